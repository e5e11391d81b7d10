// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_COMPONENTS_H
#define PCSMA_SOLVER_COMPONENTS_H

#include "pcsma-network.h"

namespace pcsma
{

/// A connected component, renumbered from 0.
struct Component
{
    Graph graph;
    std::vector<uint32_t> nodes; ///< the number of each node in the whole graph
};

std::vector<Component> SplitComponents(const Graph& graph);

/// The frames of @p nodes, in their order.
Frames SelectFrames(const Frames& frames, const std::vector<uint32_t>& nodes);

} // namespace pcsma

#endif // PCSMA_SOLVER_COMPONENTS_H
