// SPDX-License-Identifier: GPL-2.0-only

// How soon tuners settle after a change, and what processor time they take.

#include "bench/measure.h"
#include "bench/tuning-bench.h"
#include "pcsma-comparison-trials.h"
#include "pcsma-flow-helper.h"
#include "pcsma-generators.h"
#include "pcsma-helper.h"
#include "pcsma-utility.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace pcsma::bench
{

namespace
{

/// Let the first link that can be spared break, and the flows over it take their next best paths.
std::function<void(ns3::PcsmaChannel&)>
PlanBreak(Network& network)
{
    std::vector<Flow>& flows = network.traffic.flows;
    for (const Flow& cut : flows)
    {
        const Edge edge = std::minmax(cut.path[0], cut.path[1]);
        std::vector<Edge> edges = network.graph.GetEdges();
        edges.erase(std::find(edges.begin(), edges.end(), edge));
        const Graph rest = network.graph.WithEdges(edges);
        if (FindNextHops(rest, edge.first)[edge.second] == edge.second)
        {
            continue;
        }
        std::vector<std::pair<uint32_t, double>> loads;
        for (uint32_t i = 0, nFlows = flows.size(); i < nFlows; ++i)
        {
            const Flow flow = flows[i];
            const auto isCut = [&](uint32_t a, uint32_t b) { return !rest.HasEdge(a, b); };
            if (std::adjacent_find(flow.path.begin(), flow.path.end(), isCut) != flow.path.end())
            {
                loads.insert(loads.end(), {{i, 0}, {flows.size(), flow.load}});
                flows.push_back({FindPath(rest, flow.path.front(), flow.path.back()), 0});
            }
        }
        // Without a limit, the frame at the break would block its queue for ever.
        network.traffic.retries = 7;
        return [=](ns3::PcsmaChannel& channel) {
            channel.RemoveEdge(edge.first, edge.second);
            for (const auto& [flow, load] : loads)
            {
                channel.SetLoad(flow, load);
            }
        };
    }
    return [](ns3::PcsmaChannel&) {};
}

/// The rate from 3 to 5 s after the change, over that of the periods from 15 s after it.
double
Recover(Network network, const std::string& policy, const std::string& event)
{
    constexpr uint32_t N_PERIODS = 12;
    const double load = network.traffic.flows[0].load;
    network.traffic.flows[0].load = event == "start" ? 0 : load;
    const auto change = event == "break" ? PlanBreak(network) : [&](ns3::PcsmaChannel& channel) {
        channel.SetLoad(0, event == "start" ? load : 0);
    };
    const ns3::NetDeviceContainer devices = InstallCase(network);
    InstallTuner(devices, policy);
    ns3::Simulator::Schedule(ns3::Seconds(10.05),
                             [&] { change(*ns3::PcsmaHelper::GetChannel(devices)); });
    std::vector<double> rates;
    for (const auto& outcome :
         ns3::PcsmaMeasureCourse(devices, ns3::Seconds(13.05), ns3::Seconds(2), N_PERIODS))
    {
        rates.push_back(GetGeometricMean(outcome.rates, outcome.weights));
    }
    ns3::Simulator::Destroy();
    return rates[0] / GetGeometricMean({rates.begin() + N_PERIODS / 2, rates.end()});
}

/// Leaves that do not hear each other offer their hub half as much again as it can take.
Network
MakeConvergingStar(uint32_t nNodes)
{
    Network network = MakeNetwork(MakeStar(nNodes), 5);
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    for (uint32_t leaf = 1; leaf < nNodes; ++leaf)
    {
        network.traffic.flows.push_back({{leaf, 0}, 0.3 / nNodes});
    }
    return network;
}

/// The processor time of 40 s of packets. @param policy empty for none
double
Time(const Network& network, const std::string& policy)
{
    const double start = GetCpuSeconds();
    const ns3::NetDeviceContainer devices = InstallCase(network, true);
    const ns3::PcsmaFlowHelper flows(devices, network.traffic.flows);
    if (!policy.empty())
    {
        InstallTuner(devices, policy);
    }
    ns3::Simulator::Stop(ns3::Seconds(40));
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();
    return GetCpuSeconds() - start;
}

} // namespace

void
CompareRecovery(const TuningOptions& options)
{
    std::printf("The rate from 3 to 5 s after a change, in percent of the settled rate (target: "
                "95)\n%-20s   start    stop   break\n",
                "");
    for (const std::string& kind : options.kinds)
    {
        for (const std::string& policy : options.policies)
        {
            std::printf("%-8s%-12s", kind.c_str(), policy.c_str());
            for (const std::string event : {"start", "stop", "break"})
            {
                std::vector<double> shares;
                for (uint32_t i = 0; i < options.nCases && (kind != "sinr" || event != "break");
                     ++i)
                {
                    shares.push_back(
                        Recover(DrawCase(kind, options.firstSeed + i, options.maxNodes),
                                policy,
                                event));
                }
                std::printf("%8.1f", shares.empty() ? NAN : 100 * GetGeometricMean(shares));
            }
            std::printf("\n");
        }
    }
}

void
CompareCost(const TuningOptions& options)
{
    std::printf(
        "Processor time of a tuned run over a static one: %u nodes, T = 5, 40 s of packets\n",
        options.maxNodes);
    ns3::RngSeedManager::SetRun(options.firstSeed);
    for (const std::string& kind : options.kinds)
    {
        const Network network = kind == "star" ? MakeConvergingStar(options.maxNodes)
                                               : ns3::PcsmaMakeTrial(kind, options.maxNodes, 5);
        const double untuned = Time(network, "");
        for (const std::string& policy : options.policies)
        {
            PrintRatio(std::string(kind).append(", ").append(policy),
                       Time(network, policy) / untuned,
                       "3");
        }
    }
}

} // namespace pcsma::bench
