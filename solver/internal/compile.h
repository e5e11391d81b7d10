// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_COMPILE_H
#define PCSMA_SOLVER_COMPILE_H

#include "pcsma-graph.h"
#include "solver/internal/circuit.h"

#include <optional>

namespace pcsma
{

/**
 * Compile a connected graph by the method that suits it.
 * @return nothing when the circuit would pass @p budget bytes
 */
std::optional<Circuit> Compile(const Graph& graph, std::size_t budget);

} // namespace pcsma

#endif // PCSMA_SOLVER_COMPILE_H
