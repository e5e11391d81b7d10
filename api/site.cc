// SPDX-License-Identifier: GPL-2.0-only

// The parts of api/wifi.h that read and report a site.

#include "api/wifi.h"
#include "dcf/site-file.h"
#include "pcsma-error.h"
#include "pcsma-utility.h"

#include <algorithm>
#include <istream>

namespace pcsma
{

namespace
{

std::optional<Site>
ReadNodes(const WifiRequest& request)
{
    const bool isSure = request.cells.IsAnyGiven();
    if (!isSure && (request.file.range.IsGiven() || request.reception.IsGiven()))
    {
        return std::nullopt;
    }
    // A file that is no site is left to the graph's reader, with its warnings and its errors.
    std::vector<std::string> warnings;
    GraphFileOptions options = request.file.Get();
    options.warn = [&warnings](const std::string& message) { warnings.push_back(message); };
    auto site = FindSite(*request.Open(), request.operand.Get(), options, isSure);
    if (site)
    {
        WarnOfEach(warnings);
    }
    return site;
}

} // namespace

std::optional<Site>
WifiRequest::FindSite() const
{
    std::optional<Site> site = ReadNodes(*this);
    if (!site)
    {
        return site;
    }
    m_siteWifi = site->wifi;
    for (const Option* option : std::initializer_list<const Option*>{&p,
                                                                     &txSlots,
                                                                     &collisionSlots,
                                                                     &reception,
                                                                     &file.range,
                                                                     &file.minLink,
                                                                     &file.maxLink})
    {
        option->RejectUnused("for a site");
    }
    arrivals.RejectUnused("for a site, where they are Poisson");
    load.RejectUnused("for a site; see --downlink and --uplink");
    site->wifi = GetWifi();
    for (const auto& [option, value] : {std::pair(&txPower, &site->radio.txPowerDbm),
                                        {&referenceLoss, &site->radio.referenceLossDb},
                                        {&exponent, &site->radio.exponent},
                                        {&lossPerMetre, &site->radio.lossPerMetreDb},
                                        {&noise, &site->noiseDbm},
                                        {&senseThreshold, &site->senseDbm},
                                        {&senseThreshold, &site->detectDbm}})
    {
        *value = option->Find().value_or(*value);
    }
    if (!site->losses.empty())
    {
        radio.RejectUnused("for a site that lists its losses", &txPower);
    }
    site->traffic.queue = queue.Find().value_or(site->traffic.queue);
    site->traffic.retries = retries.Find().value_or(DCF_RETRIES);
    site->Check();

    const Graph graph = site->GetGraph();
    const std::vector<uint32_t> fixed = ReadWindows(graph);
    const std::vector<double> down = FindValues(downlink, graph);
    const std::vector<double> up = FindValues(uplink, graph);
    std::vector<Flow>& all = site->traffic.flows;
    all = flows.IsGiven() ? ReadFlows(flows, graph) : all;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        SiteNode& own = site->nodes[node];
        own.window = own.window > 0 || fixed.empty() ? own.window : fixed[node];
        if (site->IsStation(node) && !down.empty() && down[node] > 0)
        {
            all.push_back({{own.ap, node}, down[node]});
        }
        if (site->IsStation(node) && !up.empty() && up[node] > 0)
        {
            all.push_back({{node, own.ap}, up[node]});
        }
    }
    return site;
}

void
RequireFlows(const Site& site)
{
    if (site.traffic.flows.empty())
    {
        throw InputError("the site has no traffic; give --downlink or --uplink, such as "
                         "--downlink saturated, or --flows");
    }
}

Report
ReportSite(const Site& site, const WifiResult& result, double seconds, double percentile)
{
    WarnOfEach(result.warnings);
    Report report = ReportSite(site);
    report.AddColumn("mbps", result.mbps);
    if (!result.halfWidth.empty())
    {
        report.AddColumn("mbps_ci95", result.halfWidth);
    }
    report.AddColumn("rx_mbps", GetReceived(site.traffic.flows, result));
    report.AddColumn("success", result.success);
    report.LeaveBlanks();
    if (result.halfWidth.empty())
    {
        report.AddColumn("beacons", result.beacons);
        report.LeaveBlanks();
    }

    const std::vector<Flow>& all = site.traffic.flows;
    Report flows;
    flows.AddColumnOf("flow_source", all, [&](auto& flow) {
        return site.nodes[flow.path[0]].name;
    });
    flows.AddColumnOf("flow_destination", all, [&](auto& flow) {
        return site.nodes[flow.path.back()].name;
    });
    flows.AddColumn("flow_mbps", result.flowMbps);
    flows.AddColumn("flow_delay", result.flowDelay);
    flows.LeaveBlanks();
    AddPercentile(flows, result, percentile);
    report.AddTable(flows);

    const WifiTiming timing = GetWifiTiming(site.wifi);
    report.AddKey("method", result.method);
    report.AddKey("seconds", seconds);
    report.AddKey("exact", false);
    if (result.halfWidth.empty())
    {
        report.AddKey("error", result.error);
    }
    report.AddKey("standard", timing.standard);
    report.AddKey("slot_us", timing.slot);
    report.AddKey("jain_index", GetJainIndex(result.flowMbps));
    AddSummary(report, "", result);
    return report;
}

void
AddSummary(Report& report, const std::string& prefix, const WifiResult& result)
{
    const std::vector<double>& mbps = result.flowMbps;
    report.AddKey(prefix + "total_mbps", GetTotal(result));
    report.AddKey(prefix + "geometric_mean_mbps", GetGeometricMean(mbps));
    report.AddKey(prefix + "weakest_mbps", *std::min_element(mbps.begin(), mbps.end()));
}

} // namespace pcsma
