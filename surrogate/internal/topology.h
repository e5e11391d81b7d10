// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TOPOLOGY_H
#define PCSMA_TOPOLOGY_H

#include "design.h"
#include "independent-sets.h"
#include "kernels.h"
#include "pcsma-graph.h"

namespace pcsma
{

/// Pairs of nodes that exchange messages, each with its common neighbours.
struct Pairs
{
    std::vector<uint32_t> ends;             ///< each pair once, as two entries
    std::vector<uint32_t> commonOffsets{0}; ///< pair e's common neighbours start here
    std::vector<uint32_t> common;
};

/// One graph, or several side by side, in the flat arrays that the kernels read.
struct Topology
{
    /**
     * Add a graph, numbering its nodes after those that are here already. The lists that
     * @p reach does not need stay empty.
     * @throws LimitError when the graph has too many paths of two edges to list
     */
    void Append(const Graph& graph, Reach reach);

    std::size_t GetNNodes() const;

    const Pairs& GetPairs(bool twoHops) const;

    /// Valid until the next Append().
    TopologyView GetView(bool twoHops = false) const;

    std::vector<uint32_t> offsets{0}; ///< node i's neighbours start at offsets[i]
    std::vector<uint32_t> neighbours; ///< each edge from both ends
    Pairs edges;
    Pairs twoHopPairs; ///< the nodes that share a neighbour but no edge
    IndependentSets sets;
};

/// A graph renumbered breadth first, so that neighbours lie close in memory.
struct LocalGraph
{
    explicit LocalGraph(const Graph& source);

    std::vector<uint32_t> original; ///< each node's index in the source
    Graph graph;
};

} // namespace pcsma

#endif // PCSMA_TOPOLOGY_H
