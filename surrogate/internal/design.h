// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DESIGN_H
#define PCSMA_DESIGN_H

#include "pcsma-training.h"

#include <cstdint>
#include <string>
#include <vector>

namespace pcsma
{

enum class Architecture
{
    DGCN,     ///< the paper's decoupled network
    EXTENDED, ///< the same with residual layers, triangle gates and a physical output
    GCN,
    SAGE,
    GIN,
    GINE,
    TRAFFIC ///< no model of its own, but a Corrector for a Predictor
};

/// @throws InputError that lists the valid names
Architecture ParseArchitecture(const std::string& name);

std::string ToString(Architecture architecture);

/// How much of the graph's shape the extended architecture sees. The others see its edges.
enum class Reach
{
    EDGES,
    TRIANGLES, ///< an edge's gates also see the common neighbours of its ends
    TWO_HOPS,  ///< and every third layer joins the nodes that are two hops apart
    COMPONENTS ///< and half way, a Census counts the independent sets of each small component
};

/// @throws InputError that lists the valid names
Reach ParseReach(const std::string& name);

std::string ToString(Reach reach);

/// The paper's networks take T divided by this, which keeps both features within [0, 1].
constexpr double TX_SLOTS_SCALE = 8;

/// Whether @p form is "published". @throws InputError unless it is that or "equations"
bool IsPublishedForm(const std::string& form);

/// All that settles which function a set of weights stands for.
struct Design
{
    Architecture architecture{Architecture::DGCN};
    uint32_t layers{8};
    bool txSlotsFeature{true}; ///< always true for EXTENDED
    Reach reach{Reach::EDGES};
    bool isPublished{false}; ///< a baseline as the paper's authors ran it, not as its equations say
    bool statesError{false}; ///< TRAFFIC only: whether its last output is there; 1.1 had none

    bool IsTwoHopLayer(uint32_t layer) const
    {
        return reach >= Reach::TWO_HOPS && layer % 3 == 1;
    }

    bool HasCensusBefore(uint32_t layer) const
    {
        return reach == Reach::COMPONENTS && layer == layers / 2;
    }

    /// GIN and GINE add a node to its neighbours before any weights, which would blend p away.
    bool HasLinearEncoder() const
    {
        return !isPublished &&
               (architecture == Architecture::GIN || architecture == Architecture::GINE);
    }
};

/// One tensor of a design. A matrix is [inputs, outputs], and multiplies row vectors.
struct TensorSpec
{
    std::string name;
    std::vector<int64_t> shape;
    double initialBound; ///< training starts uniformly within this of 0

    int64_t GetSize() const
    {
        return shape.size() == 1 ? shape[0] : shape[0] * shape[1];
    }
};

/// @throws InputError for a design that cannot be built
std::vector<TensorSpec> ListTensors(const Design& design);

/// The start of the names of one layer's tensors.
std::string LayerPrefix(uint32_t layer);

} // namespace pcsma

#endif // PCSMA_DESIGN_H
