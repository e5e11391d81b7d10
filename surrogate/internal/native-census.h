// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NATIVE_CENSUS_H
#define PCSMA_NATIVE_CENSUS_H

#include "census.h"
#include "dense.h"

namespace pcsma
{

/// A Census in the native back end, with the layers that feed it from the state and read it back.
class NativeCensus
{
  public:
    struct Layers
    {
        Layers(const Kernels& kernels, const Weights& weights);

        Dense offer;
        Dense read;
    };

    /// Both must outlive it.
    NativeCensus(const Layers& layers, const Topology& topology);

    /// @param load (T - 1) p, which the network scales to make the node's offer
    void SetLoad(uint32_t node, double load);

    void Forward(float* state);

    bool IsCounted(uint32_t node) const;

    /// What to add to the logarithm of a node's throughput, given the head's @p outputs for it.
    double GetShift(uint32_t node, const float* outputs);

    /// Before Backward(), for each node.
    void SetShiftGradient(uint32_t node, double byShift, float* byOutputs);

    void Backward(float* byState);

    double GetLoadGradient(uint32_t node) const;

  private:
    struct Node
    {
        double load{0};
        double factor{1};
        double roomExponent{1};
        double byShift{0};
        double byLoad{0};
    };

    double GetFinding(uint32_t node, Census::Column column) const;

    const Layers& m_layers;
    Census m_census;
    std::vector<Node> m_nodes;
    std::vector<double> m_offers;
    std::vector<double> m_byFindings;
    Floats m_narrow; ///< LANES per node
};

} // namespace pcsma

#endif // PCSMA_NATIVE_CENSUS_H
