// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GENERATORS_H
#define PCSMA_GENERATORS_H

#include "pcsma-graph.h"

namespace pcsma
{

/**
 * Seeded random numbers (SplitMix64). Unlike the distributions of `<random>`, a seed gives the same
 * draws with every standard library.
 */
class Random
{
  public:
    /// Different seeds, and different streams of one seed, give unrelated sequences.
    explicit Random(uint64_t seed, uint64_t stream = 0);

    /// 64 random bits.
    uint64_t Bits();

    /// Uniform in [low, high).
    double Uniform(double low = 0, double high = 1);

    /// Uniform in logarithm, between two positive bounds.
    double LogUniform(double low, double high);

    /// Uniform in 0 .. count-1, where count is at least 1.
    uint32_t Below(uint32_t count);

    /// Normal, with mean 0 and variance 1.
    double Normal();

    /// @p count draws of Uniform(low, high).
    std::vector<double> Uniforms(std::size_t count, double low = 0, double high = 1);

  private:
    uint64_t m_state;
};

/// Node i hears node i + 1.
Graph MakePath(uint32_t nNodes);

/// A path whose ends hear each other.
Graph MakeRing(uint32_t nNodes);

/// Node 0 is the hub, and the other nNodes - 1 are its leaves.
Graph MakeStar(uint32_t nNodes);

/// Every node hears every other.
Graph MakeClique(uint32_t nNodes);

/**
 * A square lattice, numbered row by row, with positions 1 m apart.
 * @throws LimitError when the nodes are too many to number
 */
Graph MakeGrid(uint32_t rows, uint32_t columns);

/**
 * G(n, q): each pair is joined independently. Takes time in proportion to nodes plus edges.
 * @throws InputError unless @p edgeProbability is in [0, 1]
 */
Graph MakeErdosRenyi(uint32_t nNodes, double edgeProbability, Random& random);

/**
 * Nodes placed uniformly in a square with a corner at the origin, and joined within @p range
 * metres. The square's size gives the expected mean degree, border included; nNodes - 1 or more
 * gives a clique. The graph keeps the positions.
 * @throws InputError unless @p meanDegree and @p range are positive and finite
 */
Graph MakeDisk(uint32_t nNodes, double meanDegree, Random& random, double range = 1);

/**
 * Join the nodes that are at most @p range metres apart. Only nodes in adjacent cells of a grid
 * are compared, so the time is near linear in nodes plus edges. The graph keeps the positions.
 * @throws InputError for a negative range, or a range or coordinate that is not finite
 * @throws LimitError as soon as there are more than @p maxEdges edges
 */
Graph MakeFromPositions(std::vector<Position> positions,
                        double range,
                        std::size_t maxEdges = SIZE_MAX);

} // namespace pcsma

#endif // PCSMA_GENERATORS_H
