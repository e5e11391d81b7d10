// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_SWEEP_H
#define PCSMA_SOLVER_SWEEP_H

#include "pcsma-graph.h"
#include "solver/exact/internal/circuit.h"
#include "solver/exact/internal/order.h"

#include <optional>

namespace pcsma
{

/**
 * Compile a connected graph by deciding its nodes in the given order. Each connected region of
 * decided nodes keeps a table of the ways in which it can bear on the rest, and tables are joined
 * where regions meet. It suits graphs with small cuts, whatever their number of nodes.
 *
 * @return nothing when the circuit would pass @p budget bytes, or is well on course to
 */
std::optional<Circuit> CompileBySweeping(const Graph& graph,
                                         const Order& order,
                                         Markers markers,
                                         std::size_t budget);

} // namespace pcsma

#endif // PCSMA_SOLVER_SWEEP_H
