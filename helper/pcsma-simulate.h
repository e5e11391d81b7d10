// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMULATE_H
#define PCSMA_SIMULATE_H

#include "pcsma-graph.h"
#include "pcsma-stats.h"

namespace ns3
{

/// The longest run of PcsmaSimulate(), well inside what ns-3's clock can count.
constexpr uint64_t PCSMA_MAX_SLOTS = 10000000000000;

/**
 * @ingroup pcsma
 * Run a saturated network from an all-idle start, as a whole ns-3 simulation of its own.
 *
 * The result depends on the arguments alone: not on RngSeed, RngRun, attribute defaults or earlier
 * calls. It is that of a scenario with RngSeed 1, RngRun @p run and AssignStreams(devices, 0).
 * ns-3 has one simulator per process, so calls cannot overlap each other or another simulation.
 *
 * @param p each node's attempt probability, in [0, 1]
 * @param txSlots T, from 1 to pcsma::MAX_TX_SLOTS
 * @param slots the length of the run, from 1 to PCSMA_MAX_SLOTS
 * @throws pcsma::InputError for an argument out of range
 * @throws std::logic_error if another simulation has been set up and not destroyed
 */
PcsmaStats PcsmaSimulate(const pcsma::Graph& graph,
                         const std::vector<double>& p,
                         uint32_t txSlots,
                         uint64_t slots,
                         uint64_t run);

} // namespace ns3

#endif // PCSMA_SIMULATE_H
