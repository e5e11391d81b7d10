// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_BRANCH_H
#define PCSMA_SOLVER_BRANCH_H

#include "pcsma-graph.h"
#include "solver/exact/internal/circuit.h"

#include <optional>

namespace pcsma
{

constexpr uint32_t MAX_BRANCHING_NODES = 64;

/**
 * Compile a connected graph of at most MAX_BRANCHING_NODES by growing one component of the nodes on
 * air at a time, and remembering each subproblem. It suits dense graphs, where a few nodes on air
 * touch nearly all the rest, and is poor on long sparse ones.
 *
 * @return nothing when the circuit would pass @p budget bytes
 */
std::optional<Circuit> CompileByBranching(const Graph& graph, Markers markers, std::size_t budget);

} // namespace pcsma

#endif // PCSMA_SOLVER_BRANCH_H
