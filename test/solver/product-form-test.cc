// SPDX-License-Identifier: GPL-2.0-only

// What only the product form can do: large graphs, extreme numbers, and its two compilers.

#include "pcsma-graph-file.h"
#include "solver/exact/internal/branch.h"
#include "solver/exact/internal/components.h"
#include "solver/exact/internal/evaluator.h"
#include "solver/exact/internal/sweep.h"
#include "test/solver/checks.h"
#include "test/support/reference.h"

#include <numeric>

namespace pcsma::test
{

namespace
{

std::vector<uint32_t>
Count(uint32_t n)
{
    std::vector<uint32_t> numbers(n);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

std::vector<uint32_t>
Shuffle(uint32_t n, Random& random)
{
    std::vector<uint32_t> numbers = Count(n);
    for (uint32_t i = n; i > 1; --i)
    {
        std::swap(numbers[i - 1], numbers[random.Below(i)]);
    }
    return numbers;
}

/// The formula as it stands, summed over all 2^n sets of nodes on air.
Values
SumAllSets(const Graph& graph, const Values& p, const Frames& frames)
{
    const uint32_t n = graph.GetNNodes();
    Values alone(n);
    double total = 0;
    for (uint32_t set = 0; set < 1U << n; ++set)
    {
        const auto isOn = [set](uint32_t node) { return ((set >> node) & 1U) != 0; };
        double weight = 1;
        std::vector<Edge> edges;
        for (const Edge& edge : graph.GetEdges())
        {
            if (isOn(edge.first) && isOn(edge.second))
            {
                edges.push_back(edge);
            }
        }
        const Graph onAir(n, edges);
        for (const Component& component : SplitComponents(onAir))
        {
            const uint32_t node = component.nodes.front();
            const bool isAlone = component.nodes.size() == 1;
            weight *= !isOn(node) ? 1 : isAlone ? frames.txSlots[node] : frames.collisionSlots;
        }
        for (uint32_t node = 0; node < n; ++node)
        {
            weight *= isOn(node) ? p[node] : 1 - p[node];
        }
        total += weight;
        for (uint32_t node = 0; node < n; ++node)
        {
            alone[node] += isOn(node) && onAir.GetDegree(node) == 0 ? weight : 0;
        }
    }
    for (double& share : alone)
    {
        share /= total;
    }
    return alone;
}

Values
RunCircuit(const std::optional<Circuit>& circuit,
           const Values& p,
           uint32_t txSlots,
           const Values& ratios = {})
{
    Values throughput(p.size());
    if (circuit)
    {
        Evaluator<double>().Evaluate(*circuit, Count(p.size()), p, txSlots, ratios, throughput);
    }
    return throughput;
}

/// The hub is silent and the leaves are independent, or it is on air and there is one component.
Values
SolveStar(uint32_t nLeaves, double hub, double leaf, double t)
{
    const double perLeaf = 1 + (t - 1) * leaf;
    const double z = (1 - hub) + t * hub * std::pow(perLeaf, -1.0 * nLeaves); // over perLeaf^n
    Values throughput(nLeaves + 1, t * leaf * (1 - hub) / perLeaf / z);
    throughput[0] = t * hub * std::pow((1 - leaf) / perLeaf, nLeaves) / z;
    return throughput;
}

TEST(ProductFormTest, BothCompilersEqualTheSumOverAllSetsInAnyOrder)
{
    Random random(1);
    for (int trial = 0; trial < 100; ++trial)
    {
        const Graph whole = MakeErdosRenyi(2 + random.Below(9), random.Uniform(0.2, 0.9), random);
        const Graph graph = SplitComponents(whole).front().graph;
        const uint32_t n = graph.GetNNodes();
        const Values p = random.Uniforms(n);
        const uint32_t txSlots = 1 + random.Below(40);
        const Values expected = SumAllSets(graph, p, {std::vector<uint32_t>(n, txSlots), txSlots});
        const Order order{Shuffle(n, random), Values(n, 1), 1.0 * n};
        const auto branched =
            CompileByBranching(graph, Markers::FIRST_ORDER, DEFAULT_MEMORY_BUDGET);
        const auto swept =
            CompileBySweeping(graph, order, Markers::FIRST_ORDER, DEFAULT_MEMORY_BUDGET);
        ASSERT_TRUE(AreClose(RunCircuit(branched, p, txSlots), expected, 1e-12)) << trial;
        ASSERT_TRUE(AreClose(RunCircuit(swept, p, txSlots), expected, 1e-12)) << trial;
    }
}

TEST(ProductFormTest, BothCompilersEqualTheSumOverAllSetsWithUnequalFrames)
{
    Random random(11);
    for (int trial = 0; trial < 100; ++trial)
    {
        const Graph whole = MakeErdosRenyi(2 + random.Below(9), random.Uniform(0.2, 0.9), random);
        const Graph graph = SplitComponents(whole).front().graph;
        const uint32_t n = graph.GetNNodes();
        const Values p = random.Uniforms(n);
        const uint32_t length = 1 + random.Below(20);
        Frames frames{{}, length};
        Values ratios;
        for (uint32_t node = 0; node < n; ++node)
        {
            frames.txSlots.push_back(1 + random.Below(40));
            ratios.push_back(1.0 * frames.txSlots.back() / length);
        }
        const Values expected = SumAllSets(graph, p, frames);
        const Order order{Shuffle(n, random), Values(n, 1), 1.0 * n};
        const auto branched = CompileByBranching(graph, Markers::ALL, DEFAULT_MEMORY_BUDGET);
        const auto swept = CompileBySweeping(graph, order, Markers::ALL, DEFAULT_MEMORY_BUDGET);
        ASSERT_TRUE(AreClose(RunCircuit(branched, p, length, ratios), expected, 1e-11)) << trial;
        ASSERT_TRUE(AreClose(RunCircuit(swept, p, length, ratios), expected, 1e-11)) << trial;
    }
}

TEST(ProductFormTest, SearchedSweepsEqualBranchingOnLargerGraphs)
{
    Random random(2);
    for (int trial = 0; trial < 20; ++trial)
    {
        const Graph whole =
            trial % 2 == 0 ? MakeDisk(28, 7, random) : MakeErdosRenyi(24, 0.17, random);
        const Graph graph = SplitComponents(whole).front().graph;
        const Values p = random.Uniforms(graph.GetNNodes());
        const auto branched =
            CompileByBranching(graph, Markers::FIRST_ORDER, DEFAULT_MEMORY_BUDGET);
        const auto swept = CompileBySweeping(graph,
                                             FindOrder(graph, 1e8),
                                             Markers::FIRST_ORDER,
                                             DEFAULT_MEMORY_BUDGET);
        ASSERT_TRUE(branched && swept);
        ASSERT_TRUE(AreClose(RunCircuit(swept, p, 5), RunCircuit(branched, p, 5), 1e-11)) << trial;
    }
}

TEST(ProductFormTest, RelabellingChangesNothing)
{
    Random random(3);
    for (int trial = 0; trial < 20; ++trial)
    {
        const Graph graph =
            trial % 2 == 0 ? MakeDisk(120, 6, random) : MakeErdosRenyi(25, 0.5, random);
        const uint32_t n = graph.GetNNodes();
        const std::vector<uint32_t> label = Shuffle(n, random);
        std::vector<Edge> edges;
        for (const auto& [a, b] : graph.GetEdges())
        {
            edges.emplace_back(label[a], label[b]);
        }
        const auto relabel = [&](const Values& values) {
            Values moved(n);
            for (uint32_t node = 0; node < n; ++node)
            {
                moved[label[node]] = values[node];
            }
            return moved;
        };
        const Values p = random.Uniforms(n);
        const Values expected = relabel(Solve(graph, p, 7));
        ASSERT_TRUE(AreClose(Solve(Graph(n, edges), relabel(p), 7), expected, 1e-11)) << trial;
    }
}

TEST(ProductFormTest, SilentNodesMightAsWellBeAbsent)
{
    // Every other row of a grid is silent, which leaves paths, though the circuit is the grid's.
    Random random(4);
    Values p;
    Values expected;
    for (uint32_t row = 0; row < 7; ++row)
    {
        const Values path = row % 2 == 0 ? random.Uniforms(8) : Values(8, 0);
        const Values throughput = SumAllSets(MakePath(8), path, {std::vector<uint32_t>(8, 6), 6});
        p.insert(p.end(), path.begin(), path.end());
        expected.insert(expected.end(), throughput.begin(), throughput.end());
    }
    EXPECT_TRUE(AreClose(Solve(MakeGrid(7, 8), p, 6), expected, 1e-12));
}

TEST(ProductFormTest, ALongRingDoesNotOverflow)
{
    // Z grows by the transfer matrix's larger eigenvalue per node, and here passes 10^10000.
    const double p = 0.5;
    const double t = 1000;
    const double growth = (1 + std::sqrt(1 + 4 * (t - 1) * p * (1 - p))) / 2;
    const double expected = t * p * (1 - p) * (1 - p) / (growth * growth * (2 * growth - 1)) *
                            (growth + (t - 1) * p) / growth;
    EXPECT_TRUE(
        AreClose(Solve(MakeRing(10000), Values(10000, p), 1000), Values(10000, expected), 1e-10));
}

TEST(ProductFormTest, AStarvedHubKeepsItsDigits)
{
    for (const uint32_t nLeaves : {3U, 40U, 380U, 5000U})
    {
        Values p(nLeaves + 1, 0.5);
        p[0] = 0.3;
        const Values expected = SolveStar(nLeaves, 0.3, 0.5, 5);
        EXPECT_EQ(expected[0] > 0, nLeaves < 5000); // about 1e-296 with 380 leaves
        EXPECT_TRUE(AreClose(Solve(MakeStar(nLeaves + 1), p, 5), expected, 1e-11)) << nLeaves;
    }
}

TEST(ProductFormTest, NumbersPastTheRangeOfADoubleGiveRightValuesAndGradients)
{
    // With the hub almost never silent, states that are 10^-600 apart both matter later on.
    const uint32_t nLeaves = 120;
    const auto model = ProductForm().Bind(MakeStar(nLeaves + 1));
    for (const double leaf : {0.999, 1e-9, 0.999})
    {
        Values p(nLeaves + 1, leaf);
        p[0] = 0.25;
        const Values expected = SolveStar(nLeaves, p[0], leaf, MAX_TX_SLOTS);
        EXPECT_TRUE(AreClose(model->Evaluate(p, MAX_TX_SLOTS), expected, 1e-10));

        Values weights(nLeaves + 1);
        weights[1] = 1;
        const Values gradient = model->Gradient(weights);
        const double step = 1e-5 * leaf;
        const double slope = (SolveStar(nLeaves, p[0], leaf + step, MAX_TX_SLOTS)[1] -
                              SolveStar(nLeaves, p[0], leaf - step, MAX_TX_SLOTS)[1]) /
                             (2 * step);
        EXPECT_NEAR(std::accumulate(gradient.begin() + 1, gradient.end(), 0.0),
                    slope,
                    1e-4 * std::abs(slope));
    }
}

TEST(ProductFormTest, RefusesPastItsBudgetAndSaysWhereToTurn)
{
    Random random(5);
    const std::size_t mebibyte = 1U << 20U;
    for (const Graph& graph : {MakeErdosRenyi(45, 0.5, random),
                               MakeErdosRenyi(300, 0.5, random),
                               MakeGrid(40, 40),
                               Graph(20000)})
    {
        EXPECT_TRUE(Throws<LimitError>("budget of 1 MiB; raise the budget with --memory, or "
                                       "estimate with 'pcsma predict' or 'pcsma simulate'",
                                       [&] { ProductForm(mebibyte).Bind(graph); }));
    }
}

TEST(ProductFormTest, AcceptsWhatFitsItsBudget)
{
    Random random(6);
    for (const Graph& whole : {MakeGrid(4, 20), MakeDisk(80, 8, random), MakeRing(500)})
    {
        const Graph graph = SplitComponents(whole).front().graph;
        const Order order = FindOrder(graph, 1e8);
        const std::size_t bytes =
            CompileBySweeping(graph, order, Markers::FIRST_ORDER, SIZE_MAX).value().GetBytes();
        EXPECT_TRUE(CompileBySweeping(graph, order, Markers::FIRST_ORDER, bytes));
        EXPECT_FALSE(CompileBySweeping(graph, order, Markers::FIRST_ORDER, bytes - 1000));
    }
}

TEST(ProductFormTest, MatchesTheRealDeployments)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    for (const std::string name : {"intel-10m", "leipzig", "nyc-100m", "iotlab-1.5m", "nyc-300m"})
    {
        const std::string stem = ReferencePath("topologies/" + name);
        const Graph graph = ReadGraph(stem + ".edges");
        const Values p = ReadNodeValues(stem + ".csv", graph);
        const Values expected = ReadNodeValues(stem + ".csv", graph, {"throughput", 0, 1});
        const ProductForm withinOneGibibyte(1U << 30U);
        EXPECT_TRUE(AreClose(Solve(graph, p, 5, withinOneGibibyte), expected, 1e-9)) << name;
    }
}

} // namespace

} // namespace pcsma::test
