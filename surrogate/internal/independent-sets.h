// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INDEPENDENT_SETS_H
#define PCSMA_INDEPENDENT_SETS_H

#include "pcsma-graph.h"

namespace pcsma
{

/**
 * A circuit that sums over the sets of nodes that can send at once, in each small component of a
 * graph. A set weighs the product of its nodes' weights. Collisions play no part, which keeps it
 * far smaller than the exact solver's circuit.
 */
struct IndependentSets
{
    static constexpr uint32_t MAX_NODES = 128;
    static constexpr uint32_t MAX_GATES_PER_NODE = 256;
    static constexpr double MAX_WEIGHT = 1e4; ///< up to this, no sum overflows

    /// The sum over the sets without a node, plus its weight times that over the rest of the
    /// others.
    struct Gate
    {
        uint32_t node;
        uint32_t without;
        uint32_t with;
    };

    /// Add the components of a graph whose nodes are numbered from @p base on.
    void Append(const Graph& graph, uint32_t base);

    std::vector<Gate> gates{Gate{}}; ///< each after its inputs; the first is the constant 1
    std::vector<uint32_t> roots;     ///< the gate that sums over each component
    std::vector<uint32_t> nodes;     ///< those of these components
};

} // namespace pcsma

#endif // PCSMA_INDEPENDENT_SETS_H
