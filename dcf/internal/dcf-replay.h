// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_INTERNAL_DCF_REPLAY_H
#define PCSMA_SOLVER_INTERNAL_DCF_REPLAY_H

#include "dcf/site-links.h"
#include "dcf/wifi-tally.h"

#include <functional>

namespace pcsma
{

/**
 * Play out 802.11's exchanges as start and end times alone, and count what they deliver.
 *
 * It has what the slot models lack: a receiver that is locked on another preamble, answers that
 * interfere and are lost, NAV and EIFS, backoff that doubles, block acks, beacons and rate control.
 * Its packets are counts, with no bytes or headers.
 *
 * @param gains of the site, or of one that differs only in its channels and in higher powers
 * @param settling microseconds before the first batch
 * @param duration microseconds in a batch
 * @param onBatch takes what each batch counted, and says whether to go on
 * @param hasProbes whether each idle station that has a flow, if only of load 0, tries a short
 * frame at the lowest rate in each beacon interval, as it would to associate or to answer ARP
 */
void ReplayDcf(const Site& site,
               const Gains& gains,
               double settling,
               double duration,
               uint64_t seed,
               const std::function<bool(const WifiTally&)>& onBatch,
               bool hasProbes = false);

} // namespace pcsma

#endif // PCSMA_SOLVER_INTERNAL_DCF_REPLAY_H
