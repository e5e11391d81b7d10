// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi.h"

#include "dcf/wifi-rates.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

double
WifiTiming::GetSuccessSlots() const
{
    return ((rts > 0 ? rts + sifs + cts + sifs : 0) + data + sifs + ack + aifs) / slot;
}

double
WifiTiming::GetCollisionSlots() const
{
    return ((rts > 0 ? rts : data) + aifs) / slot;
}

double
WifiTiming::GetCapacity() const
{
    return bits / (GetSuccessSlots() * slot);
}

std::vector<double>
WifiTiming::ToShares(std::vector<double> mbps) const
{
    for (double& rate : mbps)
    {
        rate /= GetCapacity();
    }
    return mbps;
}

WifiTiming
GetWifiTiming(const Wifi& wifi)
{
    const WifiStandard& standard = FindStandard(wifi.standard);
    const std::vector<WifiRate> rates = ListRates(wifi, 20);
    const WifiRate& rate = rates.back();
    WifiTiming timing;
    timing.standard = standard.name;
    timing.rate = rate.data.mbps;
    timing.mcs = rate.mcs;
    timing.ackRate = rate.control.mbps;
    timing.isQos = standard.isQos;
    timing.packets = rate.airtimes.size();
    timing.bytes = rate.bytes;
    timing.bits = 8.0 * wifi.payload * timing.packets;
    timing.sinrDb = wifi.sinrThresholdDb.value_or(GetNeededSinr(rates.front().bitsPerTone));
    timing.slot = standard.slot;
    timing.sifs = standard.sifs;
    timing.aifs = standard.sifs + (standard.isQos ? 3 : 2) * standard.slot;
    timing.rts = wifi.hasRts ? rate.rts : 0;
    timing.cts = wifi.hasRts ? rate.ack : 0;
    timing.data = rate.airtimes.back();
    timing.ack = timing.packets > 1 ? rate.blockAck : rate.ack;
    return timing;
}

double
GetNeededSinr(double bitsPerTone)
{
    return 10 * std::log10(std::exp2(bitsPerTone) - 1) + 4.6;
}

double
WindowToProbability(double window)
{
    return 2 / (window + 2);
}

void
WindowRange::Check() const
{
    if (min < 1 || min > max || max > MAX_WINDOW)
    {
        throw InputError("windows from " + std::to_string(min) + " to " + std::to_string(max) +
                         " are not a range within 1 to " + std::to_string(MAX_WINDOW));
    }
    if (Round(1) > max)
    {
        throw InputError("no window from " + std::to_string(min) + " to " + std::to_string(max) +
                         " is of the form 2^k - 1");
    }
}

uint32_t
WindowRange::Round(double p) const
{
    const double ideal = p > 0 ? std::clamp<double>(2 / p - 2, min, max) : max;
    if (!isPowerOfTwo)
    {
        return static_cast<uint32_t>(std::lround(ideal));
    }
    uint32_t window = 1;
    for (uint32_t next = 3; window < min || (next <= max && 1.0 * window * next < ideal * ideal);
         next = 2 * next + 1)
    {
        window = next;
    }
    return window;
}

std::vector<double>
WifiResult::GetFlowDelays(double percentile) const
{
    std::vector<double> delays = flowDelay;
    for (std::size_t i = 0; percentile > 0 && i < std::min(delays.size(), flowDelays.size()); ++i)
    {
        if (!std::isnan(delays[i]) && flowDelays[i].GetCount() > 0)
        {
            delays[i] = flowDelays[i].GetQuantile(percentile / 100);
        }
    }
    return delays;
}

} // namespace pcsma
