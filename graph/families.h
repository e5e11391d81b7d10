// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_FAMILIES_H
#define PCSMA_GRAPH_FAMILIES_H

#include "pcsma-generators.h"

namespace pcsma
{

/// The most nearly square lattice of exactly @p nNodes nodes: its last row may be short.
Graph MakeSquareGrid(uint32_t nNodes);

/**
 * Nodes in round and oblong clusters of unequal size over a thin background, as in rooms,
 * corridors and streets. The range is then chosen to give about @p meanDegree.
 */
Graph MakeClustered(uint32_t nNodes, double meanDegree, Random& random);

/**
 * Like a community mesh: dense clumps, hubs with leaves and chains, joined by one or two links.
 * @p meanDegree scales the clumps and hubs; the whole graph's mean degree is lower.
 */
Graph MakeMesh(uint32_t nNodes, double meanDegree, Random& random);

/**
 * A graph of the kinds that textbooks draw: a product of paths, rings and small cliques (so also a
 * grid, torus, prism or cube); a triangular, king's or hexagonal lattice; a complete multipartite
 * graph; a circulant; or a generalised Petersen graph.
 */
Graph MakeTextbook(uint32_t nNodes, Random& random);

/// A tree, from a chain to a bush: each node joins one of the last so many before it.
Graph MakeTree(uint32_t nNodes, Random& random);

} // namespace pcsma

#endif // PCSMA_GRAPH_FAMILIES_H
