// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "base/progress.h"
#include "graph/traffic.h"
#include "pcsma-error.h"
#include "pcsma-simulate.h"
#include "pcsma-wifi-simulate.h"

namespace pcsma
{

namespace
{

struct SimulateRequest : WifiRequest
{
    Report Answer() const override;
    Report RunMac(const Network& network) const;
    Report RunWifi() const;

    CountOption slots{this,
                      "--slots N",
                      "The length of the run, in slots.",
                      {1, ns3::PCSMA_MAX_SLOTS},
                      1000000};
    CountOption seed{this, "--seed N", "The replication, as ns-3's RngRun.", {}, 1};
    EnergyOptions energy{this};
};

/// With fewer successes than this, about one a batch, the batch means are far from normal.
constexpr uint64_t FEW_SUCCESSES = 20;

void
WarnOfFewSuccesses(const ns3::PcsmaStats& stats, const std::vector<double>& p)
{
    std::vector<std::string> names;
    for (std::size_t i = 0; i < p.size(); ++i)
    {
        const ns3::PcsmaCounters& counters = stats.nodes[i].counters;
        if (p[i] > 0 && counters.backloggedSlots > 0 && counters.successes < FEW_SUCCESSES)
        {
            names.push_back(stats.nodes[i].name);
        }
    }
    if (!names.empty())
    {
        Warn("node " + names.front() +
             (names.size() > 1 ? " and " + std::to_string(names.size() - 1) + " more" : "") +
             " had fewer than " + std::to_string(FEW_SUCCESSES) +
             " successes, too few for a sound interval; a larger --slots may help");
    }
}

/// The columns that nodes and flows share, after their mean delay.
template <typename Row>
void
AddQueueColumns(Report& report, const std::string& prefix, const std::vector<Row>& rows)
{
    const auto add = [&](const char* name, auto get) {
        report.AddColumnOf(prefix + name, rows, get);
    };
    add("delay_ci95", [](const Row& row) { return row.delay.halfWidth; });
    add("delay_p95", [](const Row& row) { return row.delay95.mean; });
    add("queue_drops", [](const Row& row) { return row.traffic.queueDrops; });
    add("retry_drops", [](const Row& row) { return row.traffic.retryDrops; });
}

Report
ReportSimulatedFlows(const Network& network, const std::vector<ns3::PcsmaFlowStats>& flows)
{
    std::vector<double> throughput;
    std::vector<double> delay;
    for (const ns3::PcsmaFlowStats& flow : flows)
    {
        throughput.push_back(flow.throughput.mean);
        delay.push_back(flow.delay.mean);
    }
    Report report = ReportFlows(network, throughput, delay);
    report.AddColumnOf("flow_ci95", flows, [](auto& flow) { return flow.throughput.halfWidth; });
    AddQueueColumns(report, "flow_", flows);
    report.AddColumnOf("flow_jitter", flows, [](auto& flow) {
        return flow.traffic.delays.GetJitter();
    });
    return report;
}

Report
SimulateRequest::RunMac(const Network& network) const
{
    const std::vector<double> given = ReadValues(p, network.graph);
    const Stopwatch stopwatch;
    const auto stats = ns3::PcsmaSimulate(network,
                                          given,
                                          slots.Get(),
                                          seed.Get(),
                                          ShowProgress("slot"),
                                          energy.Find());
    Report report(network.graph, given, stats.GetThroughput(), "ns3", stopwatch.GetSeconds());
    WarnOfFewSuccesses(stats, given);

    using Node = ns3::PcsmaNodeStats;
    const auto add = [&](const char* name, auto get) {
        report.AddColumnOf(name, stats.nodes, get);
    };
    add("ci95", [](const Node& node) { return node.throughput.halfWidth; });
    add("attempts", [](const Node& node) { return node.counters.attempts; });
    add("collisions", [](const Node& node) { return node.counters.collisions; });
    if (network.reception.rule != Reception::SAME_SLOT)
    {
        add("overlaps", [](const Node& node) { return node.counters.overlaps; });
    }
    add("airtime", [](const Node& node) { return node.airtime; });
    const bool queues = NeedsQueues(network.traffic);
    if (queues)
    {
        add("backlog", [](const Node& node) { return node.backlog; });
    }
    add("delay", [](const Node& node) { return node.delay.mean; });
    if (!traffic.IsAnyGiven())
    {
        report.LeaveOut(Format::CSV); // Scripts read the saturated CSV by position and by header.
    }
    if (queues)
    {
        AddQueueColumns(report, "", stats.nodes);
    }
    if (energy.Find())
    {
        std::vector<TimeUse> time;
        std::vector<double> delivered =
            stats.flows.empty() ? stats.GetThroughput() : std::vector<double>();
        for (const Node& node : stats.nodes)
        {
            time.push_back(node.time);
        }
        for (const ns3::PcsmaFlowStats& flow : stats.flows)
        {
            delivered.push_back(flow.throughput.mean);
        }
        energy.AddTo(report, time, delivered);
    }
    if (HasPaths(network))
    {
        report.AddTable(ReportSimulatedFlows(network, stats.flows));
    }
    report.AddKey("exact", false);
    report.AddKey("jain_index", stats.GetFairness());
    return report;
}

Report
SimulateRequest::RunWifi() const
{
#ifdef PCSMA_HAVE_WIFI
    energy.RejectUnused("with --wifi");
    retryRules.RejectUnused("in a simulation, where ns-3 has its own");
    const double seconds = 1e-6 * GetWifiTiming(GetWifi()).slot * static_cast<double>(slots.Get());
    const auto progress = ShowProgress("simulated millisecond");
    if (const std::optional<Site> site = FindSite())
    {
        RequireFlows(*site);
        const Stopwatch stopwatch;
        const auto result = ns3::PcsmaWifiSimulate(*site, seconds, seed.Get(), progress);
        return ReportSite(*site, result, stopwatch.GetSeconds());
    }
    const Network network = ReadAnyNetwork();
    const std::vector<uint32_t> fixed = ReadWindows(network.graph);
    const Stopwatch stopwatch;
    const auto result =
        ns3::PcsmaWifiSimulate(network, GetWifi(), fixed, seconds, seed.Get(), progress);
    return ReportWifi(network, GetWifi(), result, stopwatch.GetSeconds());
#else
    throw InputError(NO_WIFI);
#endif
}

Report
SimulateRequest::Answer() const
{
    Report report = wifi.IsOn() ? RunWifi() : RunMac(ReadAnyNetwork());
    report.AddKey("slots", slots.Get());
    report.AddKey("seed", seed.Get());
    return report;
}

const Registration REGISTRATION(
    {MakeRequest<SimulateRequest>,
     "simulate",
     "GRAPH -p P -T N [options]",
     "Measure throughput and delay with the ns-3 MAC",
     "Runs the protocol from an idle start with empty queues. Without --load or --flows, every "
     "node always holds a frame. A delay is in slots, from the first in which a frame could go "
     "to the end of its success. Attempts are lost to collisions, which begin in one slot, and "
     "to overlaps with other frames. ci95 is the half-width of the throughput's 95% interval, "
     "from 20 batch means. It can be too narrow at high p, where a few nodes hold the medium "
     "for long: compare several seeds.",
     "pcsma simulate campus.edges -p 0.1 -T 5 --slots 1e7\n"
     "pcsma simulate campus.edges -p 0.1 -T 5 --load 0.05 --reception "
     "hidden-terminals"});

} // namespace

} // namespace pcsma
