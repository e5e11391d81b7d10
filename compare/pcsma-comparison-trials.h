// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_COMPARISON_TRIALS_H
#define PCSMA_COMPARISON_TRIALS_H

#include "pcsma-comparison.h"
#include "pcsma-network.h"

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

/// @file
/// Standard networks of PcsmaNetDevices, and their measurement, for a PcsmaComparison.

namespace ns3
{

/// The kinds of trial whose nodes are saturated: "fixed", "mobile" and "churning".
std::vector<std::string> PcsmaGetSaturatedTrials();

/// The kinds that have flows: "load", "hidden", "flows", "both", "lossy" and "sinr".
std::vector<std::string> PcsmaGetTrafficTrials();

/**
 * The network of a kind that has flows, as RngRun decides it.
 * @throws pcsma::InputError for another kind
 */
pcsma::Network PcsmaMakeTrial(const std::string& kind, uint32_t nNodes, uint32_t txSlots);

/**
 * Build one of the standard networks for comparing policies, which the manual describes. RngRun
 * decides it, and all its random streams are fixed.
 *
 * @param p every device's attempt probability
 * @throws pcsma::InputError for an unknown kind
 */
NetDeviceContainer PcsmaInstallTrial(const std::string& kind,
                                     uint32_t nNodes,
                                     uint32_t txSlots,
                                     double p);

/**
 * Run the simulation for @p settling, and then measure the devices' channel for @p nPeriods.
 *
 * The rates are the throughputs of the channel's flows, or without flows those of the devices. Half
 * a frame stands in for none, whose logarithm would hide everything else. A device that is absent
 * at a period's end is left out of it, as is a flow without load. The delay is the mean over all
 * the frames delivered, but for filler.
 *
 * @param weights one per flow or device; by default the flows' own, or 1
 * @throws pcsma::InputError for weights of the wrong length, or a period shorter than a slot
 */
PcsmaCourse PcsmaMeasureCourse(const NetDeviceContainer& devices,
                               Time settling,
                               Time period,
                               uint32_t nPeriods = 1,
                               const std::vector<double>& weights = {});

/**
 * The one p that would have served saturated devices best over all the graphs of @p course, by the
 * exact solver.
 * @throws pcsma::InputError unless each period has a graph, and a weight for each of its nodes
 * @throws pcsma::LimitError for graphs past the solver's memory budget
 */
double PcsmaFindBestP(const PcsmaCourse& course, uint32_t txSlots);

} // namespace ns3

#endif // PCSMA_COMPARISON_TRIALS_H
