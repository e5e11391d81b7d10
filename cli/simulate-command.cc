// SPDX-License-Identifier: GPL-2.0-only

#include "cli/command.h"
#include "cli/network-options.h"
#include "pcsma-simulate.h"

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
        if (p[i] > 0 && stats.nodes[i].counters.successes < FEW_SUCCESSES)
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

void
RunSimulate(const Arguments& arguments)
{
    const Format format = GetFormat(arguments);
    const uint32_t txSlots = GetTxSlots(arguments);
    const uint64_t slots = arguments.GetInteger("--slots", 1, ns3::PCSMA_MAX_SLOTS);
    const uint64_t seed = arguments.GetInteger("--seed");
    const Graph graph = GetGraph(arguments);
    const std::vector<double> p = GetNodeValues(arguments, graph);

    const Stopwatch stopwatch;
    const ns3::PcsmaStats stats = ns3::PcsmaSimulate(graph, p, txSlots, slots, seed);
    Report report(graph, p, stats.GetThroughput(), "ns3", stopwatch.GetSeconds());
    WarnOfFewSuccesses(stats, p);

    std::vector<double> halfWidths;
    std::vector<uint64_t> attempts;
    std::vector<uint64_t> collisions;
    std::vector<double> airtime;
    for (const ns3::PcsmaNodeStats& node : stats.nodes)
    {
        halfWidths.push_back(node.throughput.halfWidth);
        attempts.push_back(node.counters.attempts);
        collisions.push_back(node.counters.collisions);
        airtime.push_back(node.airtime);
    }
    report.AddColumn("ci95", halfWidths);
    report.AddColumn("attempts", attempts);
    report.AddColumn("collisions", collisions);
    report.AddColumn("airtime", airtime);
    report.AddKey("jain_index", stats.GetFairness());
    report.AddKey("slots", slots);
    report.AddKey("seed", seed);
    report.Print(format);
}

Command
DescribeSimulate()
{
    Command command;
    command.name = "simulate";
    command.usage = "GRAPH -p P -T N [options]";
    command.summary = "Measure saturation throughput with the ns-3 MAC";
    command.description =
        "Runs the protocol from an all-idle start, with every node always holding a frame. ci95 is "
        "the half-width of the throughput's 95% interval, from 20 batch means. It can be too "
        "narrow at high p, where a few nodes hold the medium for long: compare several seeds.";
    command.example = "pcsma simulate campus.edges -p 0.1 -T 5 --slots 1e7";
    command.Add({GraphOperand(), ProbabilityOption(), TxSlotsOption(), FormatOption()});
    command.Add(GraphFileFlags());
    command.Add({{"--slots", "N", "The length of the run, in slots.", "1000000"},
                 {"--seed", "N", "The replication, as ns-3's RngRun.", "1"}});
    command.run = RunSimulate;
    return command;
}

const CommandRegistration REGISTRATION(DescribeSimulate);

} // namespace

} // namespace pcsma
