// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMULATE_H
#define PCSMA_SIMULATE_H

#include "pcsma-network.h"
#include "pcsma-stats.h"

#include <functional>

namespace ns3
{

/// The longest run of PcsmaSimulate(), well inside what ns-3's clock can count.
constexpr uint64_t PCSMA_MAX_SLOTS = 10000000000000;

/**
 * @ingroup pcsma
 * Run a network from an idle start with empty queues, as a whole ns-3 simulation of its own.
 *
 * The result depends on the arguments alone: not on RngSeed, RngRun, attribute defaults or earlier
 * calls. It is that of a scenario with RngSeed 1, RngRun @p run and AssignStreams(devices, 0).
 * ns-3 has one simulator per process, so calls cannot overlap each other or another simulation.
 *
 * @param p each node's attempt probability, in [0, 1]
 * @param slots the length of the run, from 1 to PCSMA_MAX_SLOTS
 * @param progress is told the slots done so far and @p slots, some ten times a second
 * @param powers with which to count energy, for slots of 100 microseconds
 * @return figures for each node, and for each of network.traffic.flows
 * @throws pcsma::InputError for an argument out of range, and as pcsma::Network::Check() does
 * @throws std::logic_error if another simulation has been set up and not destroyed
 */
PcsmaStats PcsmaSimulate(const pcsma::Network& network,
                         const std::vector<double>& p,
                         uint64_t slots,
                         uint64_t run,
                         const std::function<void(uint64_t, uint64_t)>& progress = {},
                         const std::optional<pcsma::Powers>& powers = std::nullopt);

/// The same for saturated nodes, whose frames all take @p txSlots.
PcsmaStats PcsmaSimulate(const pcsma::Graph& graph,
                         const std::vector<double>& p,
                         uint32_t txSlots,
                         uint64_t slots,
                         uint64_t run);

} // namespace ns3

#endif // PCSMA_SIMULATE_H
