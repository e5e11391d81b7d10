// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/wifi-tally.h"

#include "dcf/wifi-stations.h"

#include <cmath>

namespace pcsma
{

WifiTally::WifiTally(const Network& network)
    : stations(network.graph.GetNNodes()),
      flows(network.traffic.flows.size())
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
    }
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        flows[i] += more.flows[i];
    }
}

WifiResult
WifiTally::Sum(const Network& network,
               const WifiTiming& timing,
               const std::vector<uint32_t>& windows,
               double duration) const
{
    const double mbpsPerPacket = timing.bits / timing.packets / duration;
    const auto mean = [](double total, double count, double otherwise) {
        return count > 0 ? total / count : otherwise;
    };
    WifiResult result;
    for (uint32_t node = 0; node < network.graph.GetNNodes(); ++node)
    {
        const Station& station = stations[node];
        result.mbps.push_back(station.sent.count * mbpsPerPacket);
        result.window.push_back(windows.empty()
                                    ? mean(station.windows, station.attempts, DCF_MIN_WINDOW)
                                    : windows[node]);
        result.success.push_back(1 - mean(station.failures, station.attempts, NAN));
        result.delay.push_back(mean(station.sent.delay / timing.slot, station.sent.count, NAN));
    }
    for (const Packets& flow : flows)
    {
        result.flowMbps.push_back(flow.count * mbpsPerPacket);
        result.flowDelay.push_back(mean(flow.delay / timing.slot, flow.count, NAN));
    }
    ClearSaturatedDelays(network, result);
    return result;
}

} // namespace pcsma
