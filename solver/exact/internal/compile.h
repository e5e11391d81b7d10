// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_COMPILE_H
#define PCSMA_SOLVER_COMPILE_H

#include "pcsma-graph.h"
#include "solver/exact/internal/circuit.h"
#include "solver/exact/internal/order.h"

#include <optional>

namespace pcsma
{

/**
 * Compile a connected graph by the method that suits it.
 * @param order of a sweep: found if it is empty, and worth keeping for the next call
 * @return nothing when the circuit would pass @p budget bytes
 */
std::optional<Circuit> Compile(const Graph& graph,
                               Markers markers,
                               Order& order,
                               std::size_t budget);

} // namespace pcsma

#endif // PCSMA_SOLVER_COMPILE_H
