// SPDX-License-Identifier: GPL-2.0-only

// The balls of the counting layers, and their kernel against a list of all independent sets.

#include "pcsma-generators.h"
#include "surrogate/internal/dispatch.h"
#include "surrogate/internal/topology.h"
#include "test/surrogate/comparisons.h"

#include <numeric>
#include <set>

namespace pcsma
{
namespace
{

using counting::SUMS;
using Nodes = std::set<uint32_t>;

/// Each node's ball.
std::vector<Nodes>
ListBalls(const Graph& graph)
{
    const Neighbourhoods neighbourhoods(graph);
    std::vector<Nodes> balls(graph.GetNNodes());
    auto members = neighbourhoods.members.begin();
    auto centre = neighbourhoods.centres.begin();
    for (const Ball& ball : neighbourhoods.balls)
    {
        for (uint32_t i = 0; i < ball.nCentres; ++i)
        {
            balls[members[centre++->member]].insert(members, members + ball.nMembers);
        }
        members += ball.nMembers;
    }
    return balls;
}

// NOLINTNEXTLINE(misc-no-recursion): one level per node.
double
SumIndependentSets(const Graph& graph, std::vector<uint32_t> nodes, const std::vector<double>& a)
{
    double sum = 1;
    while (!nodes.empty())
    {
        const uint32_t last = nodes.back();
        nodes.pop_back();
        std::vector<uint32_t> rest;
        std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(rest), [&](uint32_t node) {
            return !graph.HasEdge(node, last);
        });
        sum += a[last] * SumIndependentSets(graph, rest, a);
    }
    return sum;
}

/// One counting layer, on random inputs.
struct Layer
{
    Layer(Graph network, Random& random)
        : graph(std::move(network)),
          counts(graph.GetNNodes() * counting::COUNTS)
    {
        topology.Append(graph, Reach::NEIGHBOURHOODS);
        scratch.resize(topology.neighbourhoods.GetScratchSize(graph.GetNNodes()));
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            offers.push_back(static_cast<float>(random.LogUniform(0.3, 30)));
        }
        const auto drawn = random.Uniforms(offers.size() * counting::PROJECTION, -2, 2);
        inputs.assign(drawn.begin(), drawn.end());
    }

    CountingPass Run(const Kernels& kernels)
    {
        factors = inputs;
        const CountingPass pass{topology.GetView(),
                                topology.neighbourhoods.GetView(),
                                offers.data(),
                                factors.data(),
                                counts.data(),
                                scratch.data()};
        kernels.countingForward(pass);
        return pass;
    }

    /// The two counts of @p centre in one sum, from their equations.
    std::vector<double> Count(uint32_t centre, const Nodes& ball, std::size_t sum) const
    {
        const auto factor = [&](uint32_t node, std::size_t kind) {
            const double x = inputs[node * counting::PROJECTION + kind * SUMS + sum];
            return counting::MAX_FACTOR / (1 + std::exp(counting::FACTOR_SHIFT - x));
        };
        std::vector<double> a(graph.GetNNodes());
        std::vector<uint32_t> rest;
        double rivals = 0;
        for (uint32_t u : ball)
        {
            double x = 0;
            for (uint32_t k : graph.GetNeighbours(u))
            {
                x += ball.count(k) == 0 ? factor(k, 1) * offers[k] / (1 + offers[k]) : 0;
            }
            a[u] = factor(u, 0) * offers[u] / (1 + factor(u, 2) * x * (1 + factor(u, 3) * x / 8));
            rivals += graph.HasEdge(u, centre) ? a[u] : 0;
            rest.resize(rest.size() + (u != centre && !graph.HasEdge(u, centre)), u);
        }
        const double free = SumIndependentSets(graph, rest, a) /
                            SumIndependentSets(graph, {ball.begin(), ball.end()}, a);
        return {a[centre] * free, std::log((1 + a[centre] + rivals) * free) / std::log(2 + rivals)};
    }

    Graph graph;
    Topology topology;
    std::vector<float> offers;
    std::vector<float> inputs;
    std::vector<float> factors;
    std::vector<float> counts;
    std::vector<double> scratch;
};

TEST(Balls, TakeWholeHopsAndThenTheBestLinkedOrNone)
{
    EXPECT_EQ(Neighbourhoods(MakeRing(40)).balls.size(), 1U);
    EXPECT_EQ(ListBalls(MakeRing(41))[7].size(), 39U);
    // Three hops hold 25 nodes. Of the fourth's 16, all but the 4 tips have two links.
    EXPECT_EQ(ListBalls(MakeGrid(11, 11))[60].size(), 37U);
    const auto star = ListBalls(MakeStar(50));
    EXPECT_EQ(star[0], Nodes{0});
    EXPECT_EQ(star[9], (Nodes{0, 9}));
}

TEST(Balls, DoNotDependOnNodeOrder)
{
    Random random(1);
    constexpr uint32_t N = 101; // a prime, so that a stride is a permutation
    const auto move = [](uint32_t node) { return node * 37 % N; };
    for (const Graph& graph : {MakeDisk(N, 12, random), MakeErdosRenyi(N, 0.05, random)})
    {
        std::vector<Edge> edges;
        for (const auto& [a, b] : graph.GetEdges())
        {
            edges.emplace_back(move(a), move(b));
        }
        const auto balls = ListBalls(graph);
        const auto moved = ListBalls(Graph(N, edges));
        for (uint32_t node = 0; node < N; ++node)
        {
            Nodes expected;
            std::transform(balls[node].begin(),
                           balls[node].end(),
                           std::inserter(expected, expected.end()),
                           move);
            ASSERT_EQ(moved[move(node)], expected);
        }
    }
}

TEST(CountingKernel, EqualsTheListOfAllIndependentSets)
{
    Random random(2);
    for (const Graph& graph : {MakeErdosRenyi(14, 0.15, random), MakeDisk(70, 16, random)})
    {
        Layer layer(graph, random);
        const auto balls = ListBalls(graph);
        for (uint32_t node = 0; node < graph.GetNNodes(); node += 3)
        {
            const std::size_t sum = node % SUMS;
            const auto expected = layer.Count(node, balls[node], sum);
            for (const Kernels* kernels : ListKernels())
            {
                layer.Run(*kernels);
                const float* counts = &layer.counts[node * counting::COUNTS + sum];
                EXPECT_NEAR(counts[0], expected[0], 1e-5) << kernels->name << ", node " << node;
                EXPECT_NEAR(counts[SUMS], expected[1], 1e-5) << kernels->name << ", node " << node;
            }
        }
    }
}

TEST(CountingKernel, GradientEqualsFiniteDifferences)
{
    Random random(3);
    Layer layer(MakeDisk(70, 9, random), random);
    const auto drawn = random.Uniforms(layer.counts.size(), -1, 1);
    const std::vector<float> byCounts(drawn.begin(), drawn.end());
    for (const Kernels* kernels : ListKernels())
    {
        std::vector<float> byInputs(layer.inputs.size());
        std::vector<float> byOffers(layer.offers.size());
        kernels->countingBackward(layer.Run(*kernels),
                                  byCounts.data(),
                                  byInputs.data(),
                                  byOffers.data());
        const auto differentiate = [&](float& value) {
            const float before = value;
            const auto getSum = [&](float step) {
                value = before + step;
                layer.Run(*kernels);
                value = before;
                return std::inner_product(drawn.begin(), drawn.end(), layer.counts.begin(), 0.0);
            };
            return (getSum(0.01F) - getSum(-0.01F)) / 0.02;
        };
        // The stride visits each factor of each sum. Rounding of 1e-6 over the step is 1e-4.
        for (std::size_t i = 0; i < byInputs.size(); i += 67)
        {
            EXPECT_NEAR(byInputs[i], differentiate(layer.inputs[i]), 2e-4) << kernels->name;
        }
        for (std::size_t node = 0; node < byOffers.size(); node += 7)
        {
            EXPECT_NEAR(byOffers[node], differentiate(layer.offers[node]), 1e-3) << kernels->name;
        }
    }
}

TEST(CountingKernel, StaysFiniteAtTheLargestWeights)
{
    Random random(4);
    Layer layer(MakeStar(counting::MAX_MEMBERS), random);
    std::fill(layer.offers.begin(), layer.offers.end(), MAX_TX_SLOTS);
    std::fill(layer.inputs.begin(), layer.inputs.end(), 1e9F);
    const std::vector<float> byCounts(layer.counts.size(), 1);
    std::vector<float> byInputs(layer.inputs.size());
    std::vector<float> byOffers(layer.offers.size());
    GetBestKernels().countingBackward(layer.Run(GetBestKernels()),
                                      byCounts.data(),
                                      byInputs.data(),
                                      byOffers.data());
    for (const auto* values : {&layer.counts, &byInputs, &byOffers})
    {
        EXPECT_TRUE(std::isfinite(std::accumulate(values->begin(), values->end(), 0.0)));
    }
}

} // namespace
} // namespace pcsma
