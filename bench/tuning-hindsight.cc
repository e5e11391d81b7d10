// SPDX-License-Identifier: GPL-2.0-only

// The networks on which tuners are judged, and the best that static p can do on them.

#include "bench/tuning-bench.h"
#include "pcsma-comparison-trials.h"
#include "pcsma-generators.h"
#include "pcsma-simulate.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma::bench
{

namespace
{

using Values = std::vector<double>;

/// The log of each flow's rate in a run of so many frame lengths.
Values
Simulate(const Network& network, const Values& p, double lengths, uint64_t run)
{
    const auto slots = static_cast<uint64_t>(lengths * network.frames.txSlots[0]);
    Values logs;
    for (const ns3::PcsmaFlowStats& flow : ns3::PcsmaSimulate(network, p, slots, run).flows)
    {
        logs.push_back(std::log(std::max(flow.throughput.mean, 0.5 / lengths)));
    }
    return logs;
}

double
Score(const Network& network, const Values& p, double lengths, uint64_t run)
{
    const Values logs = Simulate(network, p, lengths, run);
    return std::accumulate(logs.begin(), logs.end(), 0.0) / static_cast<double>(logs.size());
}

/// Per node, the flows that come within two hops of it. The others' noise would drown its effect.
std::vector<std::vector<uint32_t>>
FindNearFlows(const Network& network)
{
    std::vector<std::vector<uint32_t>> near(network.graph.GetNNodes());
    for (uint32_t flow = 0; flow < network.traffic.flows.size(); ++flow)
    {
        std::vector<uint32_t> nodes = network.traffic.flows[flow].path;
        for (int hop = 0; hop < 2; ++hop)
        {
            for (const uint32_t node : std::vector<uint32_t>(nodes))
            {
                const auto neighbours = network.graph.GetNeighbours(node);
                nodes.insert(nodes.end(), neighbours.begin(), neighbours.end());
            }
        }
        for (uint32_t node = 0; node < near.size(); ++node)
        {
            if (network.reception.rule == Reception::SINR ||
                std::count(nodes.begin(), nodes.end(), node) > 0)
            {
                near[node].push_back(flow);
            }
        }
    }
    return near;
}

/// Simultaneous perturbation in log p. The result is the mean of the second half of the steps.
Values
Climb(const Network& network, Values p, double lengths)
{
    constexpr int N_STEPS = 150;
    constexpr double PROBE = 0.12;
    constexpr double GAIN = 0.03;
    const auto near = FindNearFlows(network);
    const auto move = [](double value, double step) {
        return std::min(value * std::exp(step), 0.99);
    };
    Random random(1);
    Values mean(p.size());
    for (int step = 0; step < N_STEPS; ++step)
    {
        Values probes;
        Values up;
        Values down;
        for (const double value : p)
        {
            probes.push_back(random.Below(2) == 0 ? PROBE : -PROBE);
            up.push_back(move(value, probes.back()));
            down.push_back(move(value, -probes.back()));
        }
        const Values above = Simulate(network, up, lengths, 100 + step);
        const Values below = Simulate(network, down, lengths, 100 + step);
        for (std::size_t node = 0; node < p.size(); ++node)
        {
            double slope = 0;
            for (const uint32_t flow : near[node])
            {
                slope += (above[flow] - below[flow]) / (2 * probes[node]);
            }
            p[node] = move(p[node], std::clamp(GAIN * slope, -PROBE, PROBE));
            mean[node] += step >= N_STEPS / 2 ? 2 * p[node] / N_STEPS : 0;
        }
    }
    return mean;
}

} // namespace

Network
DrawCase(const std::string& kind, uint32_t seed, uint32_t maxNodes)
{
    Random random(seed);
    const auto nNodes = static_cast<uint32_t>(std::lround(random.LogUniform(12, maxNodes)));
    ns3::RngSeedManager::SetRun(seed);
    Network network = ns3::PcsmaMakeTrial(kind, nNodes, 5 + random.Below(16));
    // Every other case is as packets would meet it: sources overflow, and retries run out.
    if (seed % 2 == 1)
    {
        network.traffic.retries = 7;
        for (Flow& flow : network.traffic.flows)
        {
            flow.load = std::min(flow.load, random.Uniform(0.2, 0.8));
        }
    }
    return network;
}

Hindsight
SearchOffline(const Network& network, std::vector<Values> starts)
{
    constexpr double SHORT = 8000;
    const uint32_t nNodes = network.graph.GetNNodes();
    const auto pick = [&](const std::vector<Values>& candidates, double lengths) {
        Values scores;
        for (const Values& p : candidates)
        {
            scores.push_back(Score(network, p, lengths, 1));
        }
        return candidates[std::max_element(scores.begin(), scores.end()) - scores.begin()];
    };

    std::vector<Values> singles(32);
    for (std::size_t step = 0; step < singles.size(); ++step)
    {
        singles[step].assign(nNodes, 0.6 * std::pow(0.8, step));
    }
    const Values single = pick(singles, 3 * SHORT);
    starts.push_back(single);
    const Values start = pick(starts, 6 * SHORT);
    return {single[0], pick({start, Climb(network, start, SHORT)}, 20 * SHORT)};
}

} // namespace pcsma::bench
