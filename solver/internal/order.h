// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_ORDER_H
#define PCSMA_SOLVER_ORDER_H

#include "pcsma-graph.h"

namespace pcsma
{

/// An order in which to sweep a connected graph.
std::vector<uint32_t> FindOrder(const Graph& graph);

} // namespace pcsma

#endif // PCSMA_SOLVER_ORDER_H
