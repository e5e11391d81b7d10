// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NEIGHBOURHOODS_H
#define PCSMA_NEIGHBOURHOODS_H

#include "kernels.h"
#include "pcsma-graph.h"

namespace pcsma
{

/**
 * For each node, a ball of the nodes nearest to it, and a circuit that sums over the ball's
 * independent sets. The arrays hold one ball after another.
 *
 * A ball grows hop by hop, up to counting::MAX_MEMBERS. Of the first hop that does not fit it takes
 * the nodes with the most neighbours inside, and never some of several that tie. So it does not
 * depend on how the nodes are numbered. A connected part that fits is one ball for all its nodes.
 */
struct Neighbourhoods
{
    Neighbourhoods() = default;
    explicit Neighbourhoods(const Graph& graph);

    /// Add those of another graph, whose nodes are numbered from @p base on.
    void Append(const Neighbourhoods& other, uint32_t base);

    /// The doubles of scratch that a CountingPass needs, with @p nNodes in all the graphs.
    std::size_t GetScratchSize(std::size_t nNodes) const;

    /// Valid until the next Append().
    BallsView GetView() const;

    std::vector<Ball> balls;
    std::vector<uint32_t> members;
    std::vector<uint64_t> masks; ///< per member
    std::vector<CountingGate> gates;
    std::vector<Centre> centres;
    uint32_t mostGates{0}; ///< of one ball
};

} // namespace pcsma

#endif // PCSMA_NEIGHBOURHOODS_H
