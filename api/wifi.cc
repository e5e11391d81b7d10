// SPDX-License-Identifier: GPL-2.0-only

#include "api/wifi.h"

#include "base/text.h"
#include "pcsma-utility.h"

#include <numeric>

namespace pcsma
{

WifiOptions::WifiOptions(OptionGroup* owner)
    : OptionGroup(owner, "802.11")
{
}

bool
WifiOptions::IsOn(const Option* exception) const
{
    if (!standard.IsGiven())
    {
        RejectUnused("without --wifi", exception);
    }
    return standard.IsGiven();
}

Wifi
WifiOptions::Get() const
{
    Wifi wifi{standard.Get(), rate.Find().value_or(0)};
    wifi.payload = payload.Get();
    wifi.hasRts = rts.IsGiven();
    wifi.aggregation = aggregation.Find().value_or(0);
    return wifi;
}

WifiRequest::WifiRequest() = default;

Network
WifiRequest::ReadAnyNetwork() const
{
    return wifi.standard.IsGiven() ? ReadWifiNetwork(GetWifiTiming(wifi.Get()).sinrDb)
                                   : ReadNetwork();
}

std::string
WifiRequest::ListEqual(std::string_view unit) const
{
    if (!wifi.standard.IsGiven() || !IsOneOf(unit, {"share", "slots"}))
    {
        return std::string(unit);
    }
    const WifiTiming timing = GetWifiTiming(wifi.Get());
    const double pps = timing.GetCapacity() * 1e6 * timing.packets / timing.bits;
    return unit == "slots" ? "slots, " + FormatNumber(timing.slot) + " us"
                           : "share, " + FormatNumber(timing.GetCapacity()) + " Mbps, " +
                                 FormatNumber(pps) + " pps";
}

std::vector<uint32_t>
WifiRequest::ReadWindows(const Graph& graph) const
{
    const std::vector<double> values = FindValues(windows, graph);
    return {values.begin(), values.end()};
}

double
GetTotal(const WifiResult& result)
{
    return std::accumulate(result.flowMbps.begin(), result.flowMbps.end(), 0.0);
}

Report
ReportWifi(const Network& network, const Wifi& wifi, const WifiResult& result, double seconds)
{
    WarnOfEach(result.warnings);
    const WifiTiming timing = GetWifiTiming(wifi);
    std::vector<double> p;
    for (const double window : result.window)
    {
        p.push_back(WindowToProbability(window));
    }
    Report report(network.graph, p, timing.ToShares(result.mbps), result.method, seconds);
    report.AddColumn("cw", result.window);
    report.AddColumn("mbps", result.mbps);
    if (!result.halfWidth.empty())
    {
        report.AddColumn("mbps_ci95", result.halfWidth);
    }
    report.AddColumn("success", result.success);
    if (!network.traffic.flows.empty())
    {
        report.AddColumn("delay", result.delay);
    }
    if (HasPaths(network))
    {
        Report flows = ReportFlows(network, timing.ToShares(result.flowMbps), result.flowDelay);
        flows.AddColumn("flow_mbps", result.flowMbps);
        report.AddTable(flows);
    }
    report.AddKey("exact", false);
    if (result.halfWidth.empty())
    {
        report.AddKey("error", result.error);
    }
    report.AddKey("standard", timing.standard);
    report.AddKey("rate", timing.rate);
    report.AddKey("T", timing.GetSuccessSlots());
    report.AddKey("slot_us", timing.slot);
    report.AddKey("capacity_mbps", timing.GetCapacity());
    report.AddKey("total_mbps", GetTotal(result));
    report.AddKey("jain_index", GetJainIndex(result.flowMbps));
    return report;
}

} // namespace pcsma
