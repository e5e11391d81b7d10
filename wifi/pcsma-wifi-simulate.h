// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_SIMULATE_H
#define PCSMA_WIFI_SIMULATE_H

#include "pcsma-dataset.h"
#include "pcsma-site.h"

#include <functional>

namespace ns3
{

/**
 * @ingroup pcsma
 * Run ns-3's own 802.11 on a network, as a whole simulation of ad hoc stations. It takes what
 * pcsma::PredictWifi() takes, and like PcsmaSimulate() it cannot overlap another simulation.
 *
 * @param windows each node's fixed contention window, or none for plain DCF
 * @param seconds how long to measure, after a tenth as long to settle; up to 10^6
 * @param run the replication, as RngRun
 * @param progress told some ten times a second how many simulated milliseconds have passed
 * @throws pcsma::InputError for an argument out of range
 * @throws std::logic_error if another simulation has been set up and not destroyed
 */
pcsma::WifiResult PcsmaWifiSimulate(
    const pcsma::Network& network,
    const pcsma::Wifi& wifi,
    const std::vector<uint32_t>& windows,
    double seconds,
    uint64_t run,
    const std::function<void(uint64_t done, uint64_t total)>& progress = {});

/**
 * @ingroup pcsma
 * The same for a site, as infrastructure networks. Its flows start when all stations have
 * associated.
 * @throws pcsma::LimitError if one has not done so within 10 simulated seconds
 */
pcsma::WifiResult PcsmaWifiSimulate(
    const pcsma::Site& site,
    double seconds,
    uint64_t run,
    const std::function<void(uint64_t done, uint64_t total)>& progress = {});

/**
 * @ingroup pcsma
 * Labels a dataset's rows through PcsmaWifiSimulate(), with a run of @p seconds for each. It gives
 * a row the frames and retries of @p wifi, and moves each p to that of a window from 7 to 1023.
 */
pcsma::Labeller PcsmaMakeWifiLabeller(const pcsma::Wifi& wifi, double seconds);

} // namespace ns3

#endif // PCSMA_WIFI_SIMULATE_H
