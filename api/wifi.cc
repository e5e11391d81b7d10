// SPDX-License-Identifier: GPL-2.0-only

#include "api/wifi.h"

#include "base/quantity.h"
#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-utility.h"

#include <cmath>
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
WifiOptions::Get(Wifi wifi) const
{
    wifi.standard = standard.GetOr(wifi.standard);
    const std::string rule = ToLower(rate.GetOr(""));
    if (IsOneOf(rule, {"auto", "sensitivity"}))
    {
        wifi.rateRule = rule == "auto" ? RateRule::AUTO : RateRule::SENSITIVITY;
        wifi.rate = 0;
    }
    else if (rate.IsGiven())
    {
        wifi.rateRule = RateRule::FIXED;
        wifi.rate = ParseQuantity(rule) ? rate.GetNumber(1.0, HUGE_VAL)
                                        : throw InputError("--rate is a number of Mb/s, auto or "
                                                           "sensitivity, not " +
                                                           Quote(rate.Get()));
    }
    wifi.guardNs = guard.Find().value_or(wifi.guardNs);
    wifi.streams = streams.Find().value_or(wifi.streams);
    wifi.payload = payload.Find().value_or(wifi.payload);
    wifi.hasRts |= rts.IsGiven();
    wifi.aggregation = aggregation.Find().value_or(wifi.aggregation);
    return wifi;
}

WifiRequest::WifiRequest() = default;

Wifi
WifiRequest::GetWifi() const
{
    Wifi given = m_siteWifi ? wifi.Get(*m_siteWifi) : wifi.Get();
    given.sinrThresholdDb = sinrThreshold.IsGiven() ? sinrThreshold.Find() : given.sinrThresholdDb;
    given.limitsAllRetries =
        retryRules.IsGiven() ? retryRules.Get() == "3.44" : given.limitsAllRetries;
    return given;
}

Network
WifiRequest::ReadAnyNetwork() const
{
    if (!wifi.standard.IsGiven())
    {
        return ReadNetwork();
    }
    const double sinrDb = GetWifiTiming(GetWifi()).sinrDb;
    try
    {
        return ReadWifiNetwork(sinrDb);
    }
    catch (const InputError& error)
    {
        const std::string cause = error.what();
        if (cause.find("no route") == std::string::npos || file.range.IsGiven() || HasEdgesAlone())
        {
            throw;
        }
        const bool isFixed = GetWifi().rateRule == RateRule::FIXED;
        throw InputError(cause + ": the links are too long, as each must receive " +
                         FormatNumber(noise.Get() + sinrDb, 3) + " dBm" +
                         (isFixed ? " at this rate; try a lower --rate, or --rate auto" : ""));
    }
}

std::string
WifiRequest::ListEqual(std::string_view unit) const
{
    if (!(m_siteWifi || wifi.standard.IsGiven()) || !IsOneOf(unit, {"share", "slots"}))
    {
        return std::string(unit);
    }
    const WifiTiming timing = GetWifiTiming(GetWifi());
    const double pps = timing.GetCapacity() * 1e6 * timing.packets / timing.bits;
    if (m_siteWifi && unit == "share")
    {
        return "Mbps, " + FormatNumber(pps / timing.GetCapacity()) + " pps";
    }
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

std::vector<double>
GetReceived(const std::vector<Flow>& flows, const WifiResult& result)
{
    std::vector<double> received(result.mbps.size());
    for (std::size_t flow = 0; flow < flows.size(); ++flow)
    {
        received[flows[flow].path.back()] += result.flowMbps[flow];
    }
    return received;
}

void
AddPercentile(Report& flows, const WifiResult& result, double percentile)
{
    if (percentile > 0 && !result.flowDelays.empty())
    {
        flows.AddColumn("flow_delay_percentile", result.GetFlowDelays(percentile));
        flows.LeaveBlanks();
    }
}

Report
ReportWifi(const Network& network,
           const Wifi& wifi,
           const WifiResult& result,
           double seconds,
           double percentile)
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
        report.AddColumn("rx_mbps", GetReceived(network.traffic.flows, result));
        report.LeaveOut(Format::CSV); // Scripts read the columns that follow by position.
        Report flows = ReportFlows(network, timing.ToShares(result.flowMbps), result.flowDelay);
        flows.AddColumn("flow_mbps", result.flowMbps);
        AddPercentile(flows, result, percentile);
        report.AddTable(flows);
    }
    else if (percentile > 0 && !result.flowDelays.empty())
    {
        std::vector<double> delays(p.size(), NAN);
        const std::vector<double> ofFlows = result.GetFlowDelays(percentile);
        const std::vector<Flow> flows = network.GetFlows();
        for (std::size_t flow = 0; flow < flows.size(); ++flow)
        {
            delays[flows[flow].path.front()] = ofFlows[flow];
        }
        report.AddColumn("delay_percentile", delays);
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
