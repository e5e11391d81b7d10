// SPDX-License-Identifier: GPL-2.0-only

#include "bench/mac-flows.h"

#include "bench/measure.h"
#include "pcsma-generators.h"
#include "pcsma-radio.h"
#include "pcsma-simulate.h"
#include "test/support/plain-slot-loop.h"

namespace pcsma::bench
{

namespace
{

/// In metres: how far the default radio can be decoded.
constexpr double RANGE = 32.46;

struct Case
{
    Network network;
    std::vector<double> p;
};

/// A disk graph of mean degree 8. Each node sends to a neighbour; one in four is saturated.
Case
MakeCase(uint32_t nNodes, uint32_t txSlots)
{
    Random random(1);
    Case made{MakeNetwork(MakeDisk(nNodes, 8, random, RANGE), txSlots),
              random.Uniforms(nNodes, 0.1 / txSlots, 0.75 / txSlots)};
    const Graph& graph = made.network.graph;
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        if (graph.GetDegree(node) > 0)
        {
            const uint32_t to =
                graph.GetNeighbours(node).begin()[random.Below(graph.GetDegree(node))];
            const double load = node % 4 == 0 ? SATURATED_LOAD : random.Uniform(0, 0.06);
            made.network.traffic.flows.push_back({{node, to}, load});
        }
    }
    made.network.reception.rule = Reception::HIDDEN_TERMINALS;
    return made;
}

template <typename Job>
double
MeasureOnce(const Job& job)
{
    const double start = GetCpuSeconds();
    job();
    return GetCpuSeconds() - start;
}

} // namespace

void
BenchFlows()
{
    constexpr uint64_t SLOTS = 200000;
    std::puts("100 nodes of mean degree 8 with mixed load, 200,000 slots");
    for (const bool sinr : {false, true})
    {
        for (const uint32_t txSlots : {5, 20})
        {
            Case run = MakeCase(100, txSlots);
            if (sinr)
            {
                SetRadio(run.network);
            }
            double mac = HUGE_VAL;
            double plain = HUGE_VAL;
            for (int repeat = 0; repeat < 3; ++repeat)
            {
                mac = std::min(mac, MeasureOnce([&] {
                                   ns3::PcsmaSimulate(run.network, run.p, SLOTS, 1);
                               }));
                plain = std::min(plain, MeasureOnce([&] {
                                     test::PlainSlotLoop(run.network, run.p, 1).Run(SLOTS);
                                 }));
            }
            std::printf("  %s, T = %u: plain loop %.0f ms, simulate %.0f ms\n",
                        sinr ? "SINR" : "hidden terminals",
                        txSlots,
                        plain * 1e3,
                        mac * 1e3);
            PrintRatio("simulate / plain loop", mac / plain, sinr ? "none" : "at most 0.5");
        }
    }
}

void
BenchFlowScaling()
{
    constexpr uint64_t SLOTS = 50000;
    std::puts("Mean degree 8 with mixed load, T = 20, 50,000 slots, set-up included");
    for (const bool sinr : {false, true})
    {
        std::vector<double> seconds;
        std::vector<double> bytes;
        for (const uint32_t nNodes : {1000, 10000})
        {
            const double heapBefore = GetHeapBytes();
            double heap = 0;
            Case run = MakeCase(nNodes, 20);
            seconds.push_back(
                MeasureOnce([&] {
                    if (sinr)
                    {
                        SetRadio(run.network);
                    }
                    ns3::PcsmaSimulate(run.network, run.p, SLOTS, 1, [&](uint64_t done, uint64_t) {
                        heap = done == SLOTS ? GetHeapBytes() : heap;
                    });
                }) /
                nNodes);
            bytes.push_back((heap - heapBefore) / nNodes);
            std::printf("  %s, %5u nodes: %.2f ns per node and slot, %.0f bytes per node\n",
                        sinr ? "SINR" : "hidden terminals",
                        nNodes,
                        seconds.back() / SLOTS * 1e9,
                        bytes.back());
        }
        PrintRatio("time per node, 10,000 / 1,000 nodes", seconds[1] / seconds[0], "about 1");
        PrintRatio("memory per node, 10,000 / 1,000 nodes", bytes[1] / bytes[0], "about 1");
    }
}

void
BenchPooling()
{
    constexpr uint32_t N_NODES = 1500;
    std::puts("SINR, 1,500 saturated nodes, T = 5, 30,000 slots, against every pair's power");
    Case run = MakeCase(N_NODES, 5);
    Network& network = run.network;
    for (Flow& flow : network.traffic.flows)
    {
        flow.load = SATURATED_LOAD; // The far field is then at its strongest.
    }
    const auto simulate = [&](uint64_t seed) {
        return ns3::PcsmaSimulate(network, run.p, 30000, seed).GetThroughput();
    };
    SetRadio(network, {}, N_NODES);
    const std::vector<double> truth = simulate(1);
    const auto compare = [&](const char* what) {
        const std::vector<double> throughput = simulate(2);
        double total = 0;
        double error = 0;
        double bias = 0;
        for (uint32_t node = 0; node < N_NODES; ++node)
        {
            total += truth[node];
            error += std::abs(throughput[node] - truth[node]);
            bias += throughput[node] - truth[node];
        }
        std::printf("  %-34s %4zu pairs a node, NMAE %4.1f%%, total %+5.1f%%\n",
                    what,
                    network.reception.powers.size() / N_NODES,
                    100 * error / total,
                    100 * bias / total);
    };
    compare("every pair, another seed");

    std::vector<LinkValue>& powers = network.reception.powers;
    powers.erase(std::remove_if(powers.begin(),
                                powers.end(),
                                [](const LinkValue& power) { return power.value < -104; }),
                 powers.end());
    compare("dropped 10 dB below the noise");

    SetRadio(network);
    compare("pooled, as by default");
}

} // namespace pcsma::bench
