// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_UNSEEN_NETWORKS_H
#define PCSMA_TEST_UNSEEN_NETWORKS_H

#include "test/support/traffic-cases.h"

/// @file
/// Families of graphs and kinds of traffic to judge predictions by. `pcsma generate` has no family
/// among the first six, and no training may add one.

namespace pcsma::test
{

constexpr std::array FAMILIES{"star",
                              "scale-free",
                              "bipartite",
                              "small-world",
                              "caterpillar",
                              "barbell",
                              "chain",
                              "grid",
                              "disk"};
constexpr std::size_t N_UNSEEN_FAMILIES = 6;

/// About @p n nodes, and at least 6.
inline Graph
DrawFamily(const std::string& family, uint32_t n, Random& random)
{
    if (family == "disk" || family == "grid")
    {
        const uint32_t rows = 2 + random.Below(static_cast<uint32_t>(std::sqrt(n)) - 1);
        return family == "grid" ? MakeGrid(rows, n / rows)
                                : MakeDisk(n, random.Uniform(4, 10), random);
    }
    std::vector<Edge> edges{{0, 1}};
    const uint32_t part = 2 + random.Below(n / 2 - 1);
    const uint32_t nTies = 1 + random.Below(3);
    for (uint32_t node = 2; node < n; ++node)
    {
        if (family == "star" || family == "chain" || family == "caterpillar")
        {
            const bool isSpine = family == "chain" || (family != "star" && node < part);
            edges.emplace_back(node,
                               isSpine            ? node - 1
                               : family == "star" ? 0
                                                  : random.Below(part));
        }
        for (uint32_t tie = 0; family == "scale-free" && tie < nTies; ++tie)
        {
            const Edge chosen = edges[random.Below(static_cast<uint32_t>(edges.size()) - tie)];
            edges.emplace_back(node, random.Below(2) == 0 ? chosen.first : chosen.second);
        }
        for (uint32_t tie = 0; family == "bipartite" && tie <= nTies; ++tie)
        {
            edges.emplace_back(node, 2 * random.Below(n / 2) + 1 - node % 2);
        }
        for (uint32_t step = 1; family == "small-world" && step <= 2; ++step)
        {
            const uint32_t far = random.Uniform() < 0.2 ? 1 + random.Below(n - 1) : step;
            edges.emplace_back(node, (node + n - far) % n);
        }
        for (uint32_t other = 0; family == "barbell" && other < node; ++other)
        {
            const uint32_t bell = std::min(part, 8U);
            if (other + 1 == node || node < bell || other >= n - bell)
            {
                edges.emplace_back(node, other);
            }
        }
    }
    return Graph(n, edges);
}

struct TrafficKind
{
    const char* name;
    unsigned features;
    double boldness; ///< the odds of each p are multiplied by up to this, once the loads are set
};

constexpr unsigned HIDDEN_FLOWS = WITH_LOAD | WITH_PATHS | WITH_HIDDEN_TERMINALS;
constexpr TrafficKind TRAFFIC_KINDS[] = {
    {"load", WITH_LOAD, 1},
    {"unequal", WITH_UNEQUAL_FRAMES, 3},
    {"hidden", WITH_LINKS | WITH_HIDDEN_TERMINALS, 2},
    {"flows", HIDDEN_FLOWS, 2},
    {"sink", HIDDEN_FLOWS, 3},
    {"retries", HIDDEN_FLOWS | WITH_RETRIES | WITH_UNEQUAL_FRAMES, 10},
    {"bold", WITH_LOAD | WITH_LINKS, 30},
};

/// A network of 6 to 40 nodes, with T from 3 to 30.
inline TrafficCase
DrawUnseen(const std::string& family, const TrafficKind& kind, Random& random)
{
    Graph graph = DrawFamily(family, static_cast<uint32_t>(random.LogUniform(6, 41)), random);
    const auto txSlots = static_cast<uint32_t>(random.LogUniform(3, 31));
    TrafficCase drawn = DrawCase(std::move(graph), txSlots, kind.features, random, 0.2, 2);
    std::vector<Flow>& flows = drawn.network.traffic.flows;
    if (std::string(kind.name) == "sink")
    {
        const uint32_t sink = flows.front().path.back();
        const std::vector<uint32_t> next = FindNextHops(drawn.network.graph, sink);
        const double load = random.LogUniform(0.02, 0.3) / static_cast<double>(next.size());
        for (uint32_t node = 0; node < next.size(); ++node)
        {
            flows.resize(node == 0 ? 0 : flows.size());
            if (next[node] != node)
            {
                flows.push_back({FindPath(drawn.network.graph, node, sink), load});
            }
        }
    }
    const double factor = random.LogUniform(1, kind.boldness);
    for (double& p : drawn.p)
    {
        p = factor * p / (1 - p + factor * p);
    }
    return drawn;
}

/// Saturated senders on a square, each with a receiver of its own 2 to 15 m away, under SINR.
inline TrafficCase
DrawPairs(Random& random)
{
    const auto nPairs = static_cast<uint32_t>(random.LogUniform(5, 41));
    const double side = random.Uniform(25, 55) * std::sqrt(nPairs);
    std::vector<Position> at;
    std::vector<Flow> flows;
    for (uint32_t pair = 0; pair < nPairs; ++pair)
    {
        const Position from{random.Uniform(0, side), random.Uniform(0, side)};
        const double length = random.Uniform(2, 15);
        const double angle = random.Uniform(0, 2 * M_PI);
        at.push_back(from);
        at.push_back({from.x + length * std::cos(angle), from.y + length * std::sin(angle)});
        flows.push_back({{2 * pair, 2 * pair + 1}});
    }
    Network network =
        MakeNetwork(Graph(2 * nPairs), static_cast<uint32_t>(random.LogUniform(5, 41)));
    network.graph.SetPositions(at);
    SetRadio(network);
    network.traffic.flows = flows;
    return {network, std::vector<double>(at.size(), random.LogUniform(0.02, 0.2))};
}

} // namespace pcsma::test

#endif // PCSMA_TEST_UNSEEN_NETWORKS_H
