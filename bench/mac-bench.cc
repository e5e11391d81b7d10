// SPDX-License-Identifier: GPL-2.0-only

// The MAC's speed and memory, each as a ratio within this run. All times are CPU time.

#include "bench/bare-slot-loop.h"
#include "bench/mac-flows.h"
#include "bench/mac-traffic.h"
#include "bench/measure.h"
#include "pcsma-generators.h"
#include "pcsma-helper.h"
#include "pcsma-stats-helper.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"

#include <cstdio>
#include <string>

using namespace ns3;
using namespace pcsma::bench;

namespace
{

struct Cost
{
    double seconds{HUGE_VAL};
    double heapBytes{0};
};

/// The least of three whole saturated scenarios at T = 5, set-up, statistics and teardown included.
Cost
MeasureSaturated(const pcsma::Graph& graph, const std::vector<double>& p, int64_t slots)
{
    Cost cost;
    for (int repeat = 0; repeat < 3; ++repeat)
    {
        const double heapBefore = GetHeapBytes();
        const double start = GetCpuSeconds();
        {
            PcsmaHelper mac;
            mac.SetDeviceAttribute("Saturated", BooleanValue(true));
            const auto devices = mac.Install(NodeContainer(graph.GetNNodes()), graph);
            PcsmaHelper::SetProbabilities(devices, p);
            const Time duration = PcsmaHelper::GetChannel(devices)->GetSlotTime() * slots;
            const PcsmaStatsHelper stats(devices, Time(0), duration);
            Simulator::Stop(duration);
            Simulator::Run();
            stats.GetStats();
            cost.heapBytes = GetHeapBytes() - heapBefore;
            Simulator::Destroy();
        }
        cost.seconds = std::min(cost.seconds, GetCpuSeconds() - start);
    }
    return cost;
}

void
BenchSaturated()
{
    std::puts("Saturated G(20, 0.5), p ~ U(0, 1), T = 5, 10^6 slots");
    const double unit = pcsma::MeasureUnitSeconds();
    double seconds = 0;
    for (uint32_t seed = 1; seed <= pcsma::UNIT_SEEDS; ++seed)
    {
        const pcsma::BenchNetwork network = pcsma::MakeBenchNetwork(20, seed);
        seconds += MeasureSaturated(network.graph, network.p, 1000000).seconds / pcsma::UNIT_SEEDS;
    }
    std::printf("  bare slot loop %.1f ms, ns-3 MAC %.1f ms\n", unit * 1e3, seconds * 1e3);
    PrintRatio("MAC / bare slot loop", seconds / unit, "at most 3");
}

void
BenchScaling()
{
    std::puts("Saturated disk graphs of mean degree 8, p ~ U(0, 1), T = 5, 20,000 slots");
    constexpr int64_t SLOTS = 20000;
    std::vector<Cost> costs;
    for (const uint32_t nNodes : {1000, 10000})
    {
        pcsma::Random random(1);
        const pcsma::Graph graph = pcsma::MakeDisk(nNodes, 8, random);
        Cost cost = MeasureSaturated(graph, random.Uniforms(nNodes), SLOTS);
        cost.seconds /= static_cast<double>(nNodes * SLOTS);
        cost.heapBytes /= static_cast<double>(nNodes + graph.GetNEdges());
        std::printf("  %5u nodes: %.2f ns per node and slot, %.0f bytes per node or edge\n",
                    nNodes,
                    cost.seconds * 1e9,
                    cost.heapBytes);
        costs.push_back(cost);
    }
    PrintRatio("time per node and slot, 10,000 / 1,000 nodes",
               costs[1].seconds / costs[0].seconds,
               "at most 2");
    PrintRatio("memory per node or edge, 10,000 / 1,000 nodes",
               costs[1].heapBytes / costs[0].heapBytes,
               "about 1");
}

void
BenchTraffic()
{
    for (const uint32_t nNodes : {10, 50})
    {
        std::printf("Unicast among %u nodes in range of each other, at one offered load\n", nNodes);
        std::vector<double> rates;
        for (const auto& [name, mac] : {std::pair{"pcsma", Mac::PCSMA},
                                        std::pair{"AlohaNoackNetDevice", Mac::ALOHA},
                                        std::pair{"ad hoc Wi-Fi", Mac::WIFI}})
        {
            const TrafficResult result = RunTraffic(mac, nNodes);
            rates.push_back(result.received / result.seconds);
            std::printf("  %-20s %5u of %5u packets received, %8.0f per second\n",
                        name,
                        result.received,
                        result.offered,
                        rates.back());
        }
        PrintRatio("pcsma / AlohaNoackNetDevice", rates[0] / rates[1], "above 1");
        PrintRatio("pcsma / ad hoc Wi-Fi", rates[0] / rates[2], "above 1");
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    const std::string wanted = argc > 1 ? argv[1] : "";
    bool ran = false;
    for (const auto& [name, run] : {std::pair{"saturated", &BenchSaturated},
                                    std::pair{"scaling", &BenchScaling},
                                    std::pair{"traffic", &BenchTraffic},
                                    std::pair{"flows", &BenchFlows},
                                    std::pair{"flow-scaling", &BenchFlowScaling},
                                    std::pair{"pooling", &BenchPooling}})
    {
        if (wanted.empty() || wanted == name)
        {
            run();
            ran = true;
        }
    }
    if (!ran)
    {
        std::fputs(
            "usage: pcsma-mac-bench [saturated|scaling|traffic|flows|flow-scaling|pooling]\n",
            stderr);
    }
    return ran ? 0 : 2;
}
