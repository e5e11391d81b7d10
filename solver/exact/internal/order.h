// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_ORDER_H
#define PCSMA_SOLVER_ORDER_H

#include "pcsma-graph.h"

namespace pcsma
{

/// An order in which to sweep a connected graph.
struct Order
{
    std::vector<uint32_t> nodes;
    std::vector<double> costs; ///< per node, a guess at its gates
    double cost; ///< their sum; or infinite, with all costs 1, if guessing takes too long
};

/**
 * Search for a cheap order, for a share of the time that sweeping it would take.
 * @param maxGates bounds that time: a sweep would be stopped at about this many gates
 */
Order FindOrder(const Graph& graph, double maxGates);

} // namespace pcsma

#endif // PCSMA_SOLVER_ORDER_H
