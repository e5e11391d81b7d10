// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_BREADTH_FIRST_H
#define PCSMA_GRAPH_BREADTH_FIRST_H

#include "pcsma-graph.h"

namespace pcsma
{

/// The nodes of each connected component, in the order of a breadth-first search from its lowest.
std::vector<std::vector<uint32_t>> ListComponents(const Graph& graph);

/**
 * A lower bound on the summed hops of the shortest paths between @p pairs, for the cost of one
 * search. A pair that names no node of @p graph counts for nothing.
 */
std::size_t BoundHops(const Graph& graph, const std::vector<Edge>& pairs);

} // namespace pcsma

#endif // PCSMA_GRAPH_BREADTH_FIRST_H
