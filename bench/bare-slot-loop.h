// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_BARE_SLOT_LOOP_H
#define PCSMA_BENCH_BARE_SLOT_LOOP_H

#include "pcsma-graph.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <ctime>
#include <random>
#include <vector>

namespace pcsma
{

/**
 * The protocol with nothing around it: bit masks, one pass per slot, and one draw from a quick
 * generator per eligible node. The graph has at most 64 nodes.
 * @return each node's throughput
 */
inline std::vector<double>
RunBareSlotLoop(const Graph& graph, const std::vector<double>& p, uint32_t txSlots, uint64_t slots)
{
    const uint32_t n = graph.GetNNodes();
    std::vector<uint64_t> neighbours(n);
    std::vector<uint64_t> thresholds(n);
    uint64_t all = 0;
    for (uint32_t node = 0; node < n; ++node)
    {
        all |= uint64_t{1} << node;
        thresholds[node] = static_cast<uint64_t>(std::ldexp(p[node], 53));
        for (uint32_t neighbour : graph.GetNeighbours(node))
        {
            neighbours[node] |= uint64_t{1} << neighbour;
        }
    }

    std::vector<uint64_t> heldBy(txSlots); // the nodes held by the starts of each recent slot
    std::vector<uint64_t> successes(n);
    uint64_t random = 1;
    uint32_t phase = 0;
    for (uint64_t slot = 0; slot < slots; ++slot)
    {
        heldBy[phase] = 0;
        uint64_t eligible = all;
        for (uint64_t held : heldBy)
        {
            eligible &= ~held;
        }
        uint64_t starters = 0;
        for (; eligible != 0; eligible &= eligible - 1)
        {
            const int node = __builtin_ctzll(eligible);
            random = random * 6364136223846793005U + 1442695040888963407U;
            starters |= static_cast<uint64_t>((random >> 11U) < thresholds[node]) << node;
        }
        uint64_t held = starters;
        for (uint64_t rest = starters; rest != 0; rest &= rest - 1)
        {
            const int node = __builtin_ctzll(rest);
            held |= neighbours[node];
            successes[node] += static_cast<uint64_t>((neighbours[node] & starters) == 0);
        }
        heldBy[phase] = held;
        phase = phase + 1 == txSlots ? 0 : phase + 1;
    }

    std::vector<double> throughput(n);
    for (uint32_t node = 0; node < n; ++node)
    {
        throughput[node] =
            static_cast<double>(successes[node] * txSlots) / static_cast<double>(slots);
    }
    return throughput;
}

/// A graph with an attempt probability for each node.
struct BenchNetwork
{
    Graph graph;
    std::vector<double> p;
};

/// G(n, 0.5) with p ~ U(0, 1), the same on every platform.
inline BenchNetwork
MakeBenchNetwork(uint32_t nNodes, uint32_t seed)
{
    std::mt19937 random(seed);
    std::vector<Edge> edges;
    std::vector<double> p;
    for (uint32_t a = 0; a < nNodes; ++a)
    {
        p.push_back(std::ldexp(static_cast<double>(random()), -32));
        for (uint32_t b = 0; b < a; ++b)
        {
            if (random() % 2 == 0)
            {
                edges.emplace_back(a, b);
            }
        }
    }
    return {Graph(nNodes, edges), p};
}

/// The benchmarks' unit is the mean over MakeBenchNetwork(20, seed) for the seeds 1 to this.
constexpr uint32_t UNIT_SEEDS = 8;

/// The unit: CPU seconds of the bare loop for 10^6 slots of G(20, 0.5) at T = 5.
inline double
MeasureUnitSeconds()
{
    double total = 0;
    for (uint32_t seed = 1; seed <= UNIT_SEEDS; ++seed)
    {
        const BenchNetwork network = MakeBenchNetwork(20, seed);
        double least = HUGE_VAL;
        for (int repeat = 0; repeat < 3; ++repeat)
        {
            const std::clock_t start = std::clock();
            // Storing a result keeps the compiler from dropping the loop.
            [[maybe_unused]] const volatile double kept =
                RunBareSlotLoop(network.graph, network.p, 5, 1000000).front();
            least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        }
        total += least;
    }
    return total / UNIT_SEEDS;
}

} // namespace pcsma

#endif // PCSMA_BENCH_BARE_SLOT_LOOP_H
