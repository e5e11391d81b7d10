// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/wifi-tally.h"

#include "dcf/wifi-rates.h"
#include "dcf/wifi-stations.h"

#include <cmath>

namespace pcsma
{

WifiTally::WifiTally(const Site& site)
    : stations(site.nodes.size()),
      flows(site.traffic.flows.size()),
      delays(flows.size()),
      slot(FindStandard(site.wifi.standard).slot)
{
}

void
WifiTally::operator+=(const WifiTally& more)
{
    for (std::size_t i = 0; i < stations.size(); ++i)
    {
        stations[i].attempts += more.stations[i].attempts;
        stations[i].failures += more.stations[i].failures;
        stations[i].windows += more.stations[i].windows;
        stations[i].sent += more.stations[i].sent;
        stations[i].beacons += more.stations[i].beacons;
    }
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        flows[i] += more.flows[i];
        delays[i] += more.delays[i];
    }
}

WifiResult
WifiTally::Sum(const Site& site, double duration) const
{
    const double mbpsPerPacket = 8.0 * site.wifi.payload / duration;
    const auto mean = [](double total, double count, double otherwise) {
        return count > 0 ? total / count : otherwise;
    };
    WifiResult result;
    for (uint32_t node = 0; node < stations.size(); ++node)
    {
        const Station& station = stations[node];
        result.mbps.push_back(station.sent.count * mbpsPerPacket);
        const uint32_t window = site.nodes[node].window;
        result.window.push_back(
            window > 0 ? window : mean(station.windows, station.attempts, DCF_MIN_WINDOW));
        const double sent = site.IsStation(node) ? stations[site.nodes[node].ap].beacons : 0;
        result.beacons.push_back(mean(station.beacons, sent, NAN));
        result.success.push_back(1 - mean(station.failures, station.attempts, NAN));
        result.delay.push_back(mean(station.sent.delay / slot, station.sent.count, NAN));
    }
    for (const Packets& flow : flows)
    {
        result.flowMbps.push_back(flow.count * mbpsPerPacket);
        result.flowDelay.push_back(mean(flow.delay / slot, flow.count, NAN));
    }
    result.flowDelays = delays;
    ClearSaturatedDelays(site.traffic.flows, result);
    return result;
}

} // namespace pcsma
