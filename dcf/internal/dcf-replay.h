// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_INTERNAL_DCF_REPLAY_H
#define PCSMA_SOLVER_INTERNAL_DCF_REPLAY_H

#include "dcf/wifi-tally.h"

#include <functional>

namespace pcsma
{

/**
 * Play out 802.11's exchanges as start and end times alone, and count what they deliver.
 *
 * It has what the slot models lack: a receiver that is locked on another preamble, answers that
 * interfere and are lost, NAV and EIFS, and backoff that doubles. It has no packets and no error
 * curves: a part of a frame is lost when its SINR is below a threshold. Each frame costs time in
 * proportion to the number of stations.
 *
 * @param stations from ToStations()
 * @param windows fixed, for the first so many stations
 * @param duration microseconds in a batch, of which the first comes after half as long to settle
 * @param onBatch takes what each batch counted, and says whether to go on
 */
void ReplayDcf(const Network& stations,
               const WifiTiming& timing,
               const std::vector<uint32_t>& windows,
               double duration,
               uint64_t seed,
               const std::function<bool(const WifiTally&)>& onBatch);

} // namespace pcsma

#endif // PCSMA_SOLVER_INTERNAL_DCF_REPLAY_H
