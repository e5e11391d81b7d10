// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-generators.h"
#include "surrogate/internal/census.h"
#include "test/support/textbook-graphs.h"
#include "test/surrogate/comparisons.h"

#include <numeric>

namespace pcsma
{
namespace
{

using extended::FINDINGS;
using Values = std::vector<double>;

Topology
Join(const std::vector<Graph>& graphs)
{
    Topology topology;
    for (const Graph& graph : graphs)
    {
        topology.Append(graph, Reach::COMPONENTS);
    }
    return topology;
}

Values
GetColumn(const Topology& topology, const Values& offers, Census::Column column)
{
    Census census(topology);
    census.Forward(offers.data());
    Values values;
    for (std::size_t node = 0; node < offers.size(); ++node)
    {
        values.push_back(census.GetFindings()[node * FINDINGS + column]);
    }
    return values;
}

/// Each node's share of the weight of the independent sets, by trying every subset.
Values
Enumerate(const Graph& graph, const Values& offers)
{
    const std::vector<Edge> edges = graph.GetEdges();
    Values airtime(offers.size());
    double total = 0;
    for (uint32_t set = 0; set < 1U << offers.size(); ++set)
    {
        const auto holds = [set](uint32_t node) { return (set >> node & 1U) != 0; };
        double weight = 1;
        for (const auto& [a, b] : edges)
        {
            weight = holds(a) && holds(b) ? 0 : weight;
        }
        for (uint32_t node = 0; node < offers.size(); ++node)
        {
            weight /= holds(node) ? 1 / offers[node] + 1 / IndependentSets::MAX_WEIGHT : 1;
        }
        total += weight;
        for (uint32_t node = 0; node < offers.size(); ++node)
        {
            airtime[node] += holds(node) && graph.GetDegree(node) > 0 ? weight : 0;
        }
    }
    std::for_each(airtime.begin(), airtime.end(), [total](double& value) { value /= total; });
    return airtime;
}

TEST(Census, EqualsTheSumOverEverySubset)
{
    Random random(1);
    for (int trial = 0; trial < 40; ++trial)
    {
        const Graph graph = MakeErdosRenyi(6 + random.Below(7), random.Uniform(0.2, 1), random);
        const Values offers = random.Uniforms(graph.GetNNodes(), 0.01, 30);
        test::ExpectClose(GetColumn(Join({graph}), offers, Census::AIRTIME),
                          Enumerate(graph, offers),
                          1e-12);
    }
}

TEST(Census, FindsNoMoreRoomInACliqueThanACliqueHas)
{
    for (double room : GetColumn(Join({MakeClique(4)}), {0, 0.5, 3, 1e9}, Census::LOG_ROOM))
    {
        EXPECT_NEAR(room, 0, 1e-12);
    }
}

TEST(Census, GradientEqualsFiniteDifferences)
{
    Random random(2);
    const Topology topology = Join({MakeErdosRenyi(15, 0.3, random), MakeDisk(40, 6, random)});
    const Values offers = random.Uniforms(55, 0.1, 20);
    const Values weights = random.Uniforms(55 * FINDINGS, -1, 1);
    Census census(topology);
    const auto evaluate = [&](const Values& at) {
        census.Forward(at.data());
        return census.GetFindings();
    };
    const Values differences = test::GetCentralDifferences(evaluate, offers, weights, 1e-5);
    test::ExpectClose(census.Backward(weights.data()), differences, 1e-7);
}

TEST(Census, LeavesOutJustTheComponentsThatAreTooDear)
{
    Random random(3);
    const Topology topology = Join({MakeRing(129),
                                    MakeErdosRenyi(60, 0.15, random), // too many gates
                                    MakeStar(100),                    // too wide for a mask
                                    MakeRing(128)});
    Values expected(topology.GetNNodes());
    std::fill(expected.end() - 128, expected.end(), 1);
    EXPECT_EQ(GetColumn(topology, Values(expected.size(), 1), Census::IS_COUNTED), expected);
}

TEST(Census, NoOfferOverflowsIt)
{
    for (const Graph& graph : {MakePath(128), MakeGrid(4, 32), test::MakeBipartite(20, 20)})
    {
        const Values offers(graph.GetNNodes(), 1e12);
        const Values airtime = GetColumn(Join({graph}), offers, Census::AIRTIME);
        // Half the nodes are on air, but for a few gaps.
        EXPECT_NEAR(std::accumulate(airtime.begin(), airtime.end(), 0.0) / offers.size(),
                    0.5,
                    0.01);
    }
}

TEST(Census, CostsTheSameHoweverTheNodesAreNumbered)
{
    Random random(4);
    constexpr uint32_t N = 61; // a prime, so that each stride is a permutation
    const Graph graph = MakeErdosRenyi(N, 0.5, random);
    std::vector<Edge> edges = graph.GetEdges();
    const std::size_t nGates = Join({graph}).sets.gates.size();
    EXPECT_GT(nGates, N);
    for (int round = 0; round < 5; ++round)
    {
        std::for_each(edges.begin(), edges.end(), [](Edge& edge) {
            edge = {edge.first * 7 % N, edge.second * 7 % N};
        });
        EXPECT_EQ(Join({Graph(N, edges)}).sets.gates.size(), nGates);
    }
}

} // namespace
} // namespace pcsma
