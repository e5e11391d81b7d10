// SPDX-License-Identifier: GPL-2.0-only

// Delay under a light load, beside the quickest single p; and bounds on delay.

#include "bench/tuning-bench.h"
#include "pcsma-flow-helper.h"
#include "pcsma-generators.h"
#include "pcsma-helper.h"
#include "pcsma-tuner-helper.h"
#include "pcsma-utility.h"

#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <cstdio>

namespace pcsma::bench
{

namespace
{

using Counters = std::vector<TrafficCounters>;
using Setup = std::function<void(const ns3::NetDeviceContainer&)>;

constexpr double SLOT_MS = 0.1;

/// Each flow's packets, from a fifth of @p seconds to their end.
Counters
Run(const Network& network, double seconds, const Setup& setup)
{
    const ns3::NetDeviceContainer devices = InstallCase(network, true);
    ns3::PcsmaFlowHelper flows(devices, network.traffic.flows);
    flows.AssignStreams(10000);
    setup(devices);
    Counters counters(network.traffic.flows.size());
    for (const double share : {0.2, 0.8})
    {
        ns3::Simulator::Stop(ns3::Seconds(share * seconds));
        ns3::Simulator::Run();
        for (uint32_t i = 0; i < counters.size(); ++i)
        {
            counters[i] = flows.GetCounters(i) - counters[i];
        }
    }
    ns3::Simulator::Destroy();
    return counters;
}

/// Every node sends to node 0, among hidden terminals.
Network
MakeConvergecast(const Graph& graph, double load, const std::string& arrivals)
{
    Network network = MakeNetwork(graph, 8);
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    for (uint32_t node = 1; node < graph.GetNNodes(); ++node)
    {
        network.traffic.flows.push_back(
            {FindPath(graph, node, 0), load, 1, Arrivals::Parse(arrivals)});
    }
    return network;
}

void
CompareQuickest(const TuningOptions& options, const char* name, const Network& network)
{
    const auto run = [&](const Setup& setup) {
        DelayHistogram delays;
        for (uint32_t i = 0; i < options.nCases; ++i)
        {
            ns3::RngSeedManager::SetRun(options.firstSeed + i);
            for (const TrafficCounters& flow : Run(network, 100, setup))
            {
                delays += flow.delays;
            }
        }
        return std::pair(static_cast<double>(delays.GetCount()), delays.GetMean());
    };
    std::map<double, std::pair<double, double>> singles;
    double most = 0;
    for (const double p : {0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4, 0.55})
    {
        singles[p] = run([&](const ns3::NetDeviceContainer& devices) {
            ns3::PcsmaHelper::SetProbabilities(devices, std::vector(devices.GetN(), p));
        });
        most = std::max(most, singles[p].first);
    }
    std::printf("%-9s%-9s", name, network.traffic.flows[0].arrivals.ToString().c_str());
    for (const std::string& policy : options.policies)
    {
        const auto [delivered, delay] =
            run([&](const ns3::NetDeviceContainer& devices) { InstallTuner(devices, policy); });
        std::pair quickest{HUGE_VAL, 0.0};
        for (const auto& [p, single] : singles)
        {
            quickest = single.first >= 0.995 * delivered ? std::min(quickest, {single.second, p})
                                                         : quickest;
        }
        std::printf("  %s %.2f (p = %.2f), %.1f%%",
                    policy.c_str(),
                    delay / quickest.first,
                    quickest.second,
                    100 * delivered / most);
    }
    std::printf("\n");
    for (const auto& [p, single] : singles)
    {
        if (options.isVerbose)
        {
            std::printf("    p = %.2f: %.1f slots, %.1f%%\n",
                        p,
                        single.second,
                        100 * single.first / most);
        }
    }
}

/// Bound the delay of the first flow, by each of @p bounds in ms. The first is 0, for none.
void
TryBounds(const char* name,
          const Network& network,
          double percentile,
          const std::vector<double>& bounds)
{
    const std::vector<uint32_t>& path = network.traffic.flows[0].path;
    std::vector<double> free;
    for (const double bound : bounds)
    {
        ns3::Ptr<ns3::PcsmaTuner> tuner;
        const Counters flows = Run(network, 30, [&](const ns3::NetDeviceContainer& devices) {
            tuner = ns3::PcsmaTunerHelper().Install(devices);
            tuner->SetAttribute("DelayPercentile", ns3::DoubleValue(percentile));
            tuner->SetFlowMaxDelay(path[0], path.back(), ns3::Seconds(bound / 1e3));
        });
        std::vector<double> shares;
        for (const TrafficCounters& flow : flows)
        {
            free.resize(std::max(free.size(), shares.size() + 1), flow.delivered);
            shares.push_back(static_cast<double>(flow.delivered) / free[shares.size()]);
        }
        const DelayHistogram& delays = flows[0].delays;
        const ns3::PcsmaTunerReport& report = tuner->GetReport();
        std::printf("%-9s%11g%7g%9.1f%11.3f%8.3f  %s\n",
                    name,
                    percentile,
                    bound,
                    SLOT_MS *
                        (percentile > 0 ? delays.GetQuantile(percentile / 100) : delays.GetMean()),
                    GetGeometricMean(shares),
                    *std::min_element(shares.begin(), shares.end()),
                    report.goals.empty()    ? ""
                    : report.goals[0].isMet ? "met"
                                            : "missed");
    }
}

} // namespace

void
CompareDelays(const TuningOptions& options)
{
    std::printf("Delay over that of the quickest single p that delivers 99.5%% as much (targets: "
                "1.1 and 1.5),\nand packets in percent of the most that a single p delivers\n");
    for (const char* arrivals : {"poisson", "periodic", "burst:4"})
    {
        CompareQuickest(options, "grid", MakeConvergecast(MakeGrid(5, 5), 0.001, arrivals));
        CompareQuickest(options, "chain", MakeConvergecast(MakePath(8), 0.004, arrivals));
        CompareQuickest(options, "star", MakeConvergecast(MakeStar(12), 0.003, arrivals));
        CompareQuickest(options, "clique", MakeConvergecast(MakeClique(15), 0.01, arrivals));
    }
}

void
CompareBounds(const TuningOptions& options)
{
    std::printf("Delays in ms, and the flows' packets over those without a bound\n"
                "          percentile  bound    delay  geometric   least\n");
    ns3::RngSeedManager::SetRun(options.firstSeed);
    Network chain = MakeNetwork(MakePath(3), 5);
    chain.traffic.flows = {{{0, 1, 2}}};
    TryBounds("chain", chain, 0, {0, 100, 10, 3});

    // A relay of the bounded flow has a heavy flow of its own.
    Network grid = MakeNetwork(MakeGrid(3, 4), 5);
    grid.reception.rule = Reception::HIDDEN_TERMINALS;
    grid.traffic.flows = {{{0, 1, 2, 3}, 0.01}, {{1, 5}, 0.3}, {{8, 9, 10}, 0.05}, {{7, 6}, 0.1}};
    TryBounds("grid", grid, 0, {0, 1000, 40, 15, 8, 5, 1});
    TryBounds("grid", grid, 95, {0, 100, 30});

    Network cell = MakeNetwork(MakeClique(6), 5);
    cell.traffic.flows = {{{1, 0}, 0.05}, {{2, 0}}, {{3, 0}}, {{4, 0}, 0.3}, {{5, 0}, 0.02}};
    TryBounds("cell", cell, 0, {0, 100, 3, 1.5, 0.5});
    TryBounds("cell", cell, 99, {0, 10});
}

} // namespace pcsma::bench
