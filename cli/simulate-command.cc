// SPDX-License-Identifier: GPL-2.0-only

#include "base/progress.h"
#include "cli/command.h"
#include "cli/network-options.h"
#include "cli/wifi-options.h"
#include "pcsma-simulate.h"

#include <algorithm>

namespace pcsma
{

namespace
{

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

/// Append the column that @p get reads from each of @p rows.
template <typename Row, typename Get>
void
AddColumn(Report& report, const std::string& name, const std::vector<Row>& rows, const Get& get)
{
    std::vector<decltype(get(rows.front()))> values(rows.size());
    std::transform(rows.begin(), rows.end(), values.begin(), get);
    report.AddColumn(name, values);
}

/// The columns that nodes and flows share, after their mean delay.
template <typename Row>
void
AddQueueColumns(Report& report, const std::string& prefix, const std::vector<Row>& rows)
{
    const auto add = [&](const char* name, auto get) {
        AddColumn(report, prefix + name, rows, get);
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
    AddColumn(report, "flow_ci95", flows, [](const auto& flow) {
        return flow.throughput.halfWidth;
    });
    AddQueueColumns(report, "flow_", flows);
    return report;
}

Report
Simulate(const Arguments& arguments)
{
    const uint64_t slots = arguments.GetInteger("--slots", 1, ns3::PCSMA_MAX_SLOTS);
    const uint64_t seed = arguments.GetInteger("--seed");
    if (HasWifi(arguments, WifiFlags()))
    {
        return AnswerWifiSimulate(arguments, slots, seed);
    }
    const Network network = GetNetwork(arguments);
    const std::vector<double> p = GetNodeValues(arguments, network.graph);

    const Stopwatch stopwatch;
    const auto stats = ns3::PcsmaSimulate(network, p, slots, seed, ShowProgress("slot"));
    Report report(network.graph, p, stats.GetThroughput(), "ns3", stopwatch.GetSeconds());
    WarnOfFewSuccesses(stats, p);

    using Node = ns3::PcsmaNodeStats;
    const auto add = [&](const char* name, auto get) { AddColumn(report, name, stats.nodes, get); };
    add("ci95", [](const Node& node) { return node.throughput.halfWidth; });
    add("attempts", [](const Node& node) { return node.counters.attempts; });
    add("collisions", [](const Node& node) { return node.counters.collisions; });
    if (network.reception.rule != Reception::SAME_SLOT)
    {
        add("overlaps", [](const Node& node) { return node.counters.overlaps; });
    }
    add("airtime", [](const Node& node) { return node.airtime; });
    const bool queues = !network.traffic.flows.empty() || network.traffic.retries;
    if (queues)
    {
        add("backlog", [](const Node& node) { return node.backlog; });
    }
    // Scripts read the saturated CSV by position and by its header.
    if (HasTrafficFlags(arguments) || GetFormat(arguments) != Format::CSV)
    {
        add("delay", [](const Node& node) { return node.delay.mean; });
    }
    if (queues)
    {
        AddQueueColumns(report, "", stats.nodes);
    }
    if (HasPaths(network))
    {
        report.AddTable(ReportSimulatedFlows(network, stats.flows));
    }
    report.AddKey("exact", false);
    report.AddKey("jain_index", stats.GetFairness());
    report.AddKey("slots", slots);
    report.AddKey("seed", seed);
    return report;
}

Command
DescribeSimulate()
{
    Command command;
    command.name = "simulate";
    command.usage = "GRAPH -p P -T N [options]";
    command.summary = "Measure throughput and delay with the ns-3 MAC";
    command.description =
        "Runs the protocol from an idle start with empty queues. Without --load or --flows, every "
        "node always holds a frame. A delay is in slots, from the first in which a frame could go "
        "to the end of its success. Attempts are lost to collisions, which begin in one slot, and "
        "to overlaps with other frames. ci95 is the half-width of the throughput's 95% interval, "
        "from 20 batch means. It can be too narrow at high p, where a few nodes hold the medium "
        "for long: compare several seeds.";
    command.example = "pcsma simulate campus.edges -p 0.1 -T 5 --slots 1e7\n"
                      "pcsma simulate campus.edges -p 0.1 -T 5 --load 0.05 --reception "
                      "hidden-terminals";
    command.Add(NetworkOptions());
    command.Add({{"--slots", "N", "The length of the run, in slots.", "1000000"},
                 {"--seed", "N", "The replication, as ns-3's RngRun.", "1"}});
    command.Add(WifiFlags());
    command.answer = Simulate;
    return command;
}

const CommandRegistration REGISTRATION(DescribeSimulate);

} // namespace

} // namespace pcsma
