// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TOPOLOGY_H
#define PCSMA_TOPOLOGY_H

#include "kernels.h"
#include "pcsma-graph.h"

namespace pcsma
{

/// One graph, or several side by side, in the flat arrays that the kernels read.
struct Topology
{
    /**
     * Add a graph, numbering its nodes after those that are here already.
     * @param triangles whether to list each edge's common neighbours, or leave the lists empty
     * @throws LimitError when those lists would pass 1 GiB
     */
    void Append(const Graph& graph, bool triangles);

    std::size_t GetNNodes() const;

    /// Valid until the next Append().
    TopologyView GetView() const;

    std::vector<uint32_t> offsets{0};       ///< node i's neighbours start at offsets[i]
    std::vector<uint32_t> neighbours;       ///< each edge from both ends
    std::vector<uint32_t> ends;             ///< each edge once, as two entries
    std::vector<uint32_t> commonOffsets{0}; ///< edge e's common neighbours start here
    std::vector<uint32_t> common;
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
