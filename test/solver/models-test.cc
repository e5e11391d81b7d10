// SPDX-License-Identifier: GPL-2.0-only

// The throughput models against each other, against closed forms and against published figures.

#include "pcsma-dataset.h"
#include "pcsma-hybrid-model.h"
#include "pcsma-markov-chain.h"
#include "pcsma-renewal.h"
#include "test/solver/checks.h"
#include "test/support/paper-cases.h"

#include <numeric>

namespace pcsma::test
{

namespace
{

/// A clique alternates between idle slots and frames.
Values
SolveClique(const Values& p, double t)
{
    double idle = 1;
    for (double each : p)
    {
        idle *= 1 - each;
    }
    Values throughput;
    for (double each : p)
    {
        throughput.push_back(t * each * idle / (1 - each) / (idle + t * (1 - idle)));
    }
    return throughput;
}

Values
Join(Values a, const Values& b)
{
    a.insert(a.end(), b.begin(), b.end());
    return a;
}

Graph
Join(const Graph& a, const Graph& b)
{
    std::vector<Edge> edges = a.GetEdges();
    for (const auto& [from, to] : b.GetEdges())
    {
        edges.emplace_back(a.GetNNodes() + from, a.GetNNodes() + to);
    }
    return Graph(a.GetNNodes() + b.GetNNodes(), edges);
}

/// Central differences, whose error is about 1e-10 times a third derivative.
void
ExpectRightGradient(const ThroughputModel& model,
                    const Graph& graph,
                    uint32_t txSlots,
                    Random& random)
{
    const uint32_t n = graph.GetNNodes();
    const Values p = random.Uniforms(n, 0.05, 0.9);
    const Values weights = random.Uniforms(n, -1, 1);
    const auto bound = model.Bind(graph);
    const auto getSum = [&](uint32_t node, double step) {
        Values moved = p;
        moved[node] += step;
        const Values& throughput = bound->Evaluate(moved, txSlots);
        return std::inner_product(weights.begin(), weights.end(), throughput.begin(), 0.0);
    };
    Values differences;
    for (uint32_t node = 0; node < n; ++node)
    {
        differences.push_back((getSum(node, 1e-5) - getSum(node, -1e-5)) / 2e-5);
    }
    bound->Evaluate(p, txSlots);
    EXPECT_TRUE(AreClose(bound->Gradient(weights), differences, 1e-6, 1e-7))
        << model.GetName() << " on " << n << " nodes at T = " << txSlots;
}

class ExactMethodTest : public testing::TestWithParam<std::string>
{
  protected:
    static std::unique_ptr<BoundModel> Bind(const Graph& graph)
    {
        return GetParam() == "markov" ? MarkovChain().Bind(graph) : ProductForm().Bind(graph);
    }

    static Values Get(const Graph& graph, const Values& p, uint32_t txSlots)
    {
        return Bind(graph)->Evaluate(p, txSlots);
    }
};

INSTANTIATE_TEST_SUITE_P(Both,
                         ExactMethodTest,
                         testing::Values("product_form", "markov"),
                         [](const auto& info) { return info.param; });

TEST_P(ExactMethodTest, MatchesTheAuthorsMarkovCode)
{
    const std::vector<Sample> samples =
        ReadDataset(PCSMA_SOURCE_DIR "/test/solver/data/markov.csv");
    ASSERT_EQ(samples.size(), 56U);
    for (const auto& [graph, txSlots, p, throughput] : samples)
    {
        EXPECT_TRUE(AreClose(Get(graph, p, txSlots), throughput, 0, 1e-9));
    }
}

TEST_P(ExactMethodTest, MatchesTheMarkovColumnsOfThePapersTable)
{
    const auto model = Bind(GetTenNodeCase().graph);
    // clang-format off
    EXPECT_TRUE(AreClose(
        model->Evaluate({.2697, .2911, .2525, .3116, .2782, .2801, .2523, .3038, .3082, .3360}, 2),
                        {.1919, .1624, .1300, .1795, .1319, .1486, .1006, .2487, .1976, .2432},
        0, 2e-4));
    // clang-format on
}

TEST_P(ExactMethodTest, ACliqueEqualsTheClosedForm)
{
    Random random(1);
    for (uint32_t n = 1; n <= 7; ++n)
    {
        const Values p = random.Uniforms(n);
        const uint32_t txSlots = 1 + random.Below(12);
        EXPECT_TRUE(AreClose(Get(MakeClique(n), p, txSlots), SolveClique(p, txSlots), 1e-10));
    }
}

TEST_P(ExactMethodTest, DisjointGraphsAreIndependent)
{
    Random random(2);
    for (int trial = 0; trial < 10; ++trial)
    {
        const Graph a = MakeErdosRenyi(4, 0.6, random);
        const Graph b = MakeErdosRenyi(3, 0.6, random);
        const Values pA = random.Uniforms(4);
        const Values pB = random.Uniforms(3);
        const Values expected = Join(Get(a, pA, 3), Get(b, pB, 3));
        EXPECT_TRUE(AreClose(Get(Join(a, b), Join(pA, pB), 3), expected, 1e-9));
    }
}

TEST_P(ExactMethodTest, DegenerateCasesHaveTheirDocumentedResults)
{
    // A lone node, and so an edgeless graph: T p / (1 + (T - 1) p).
    EXPECT_TRUE(AreClose(Get(Graph(1), {0.25}, 5), {0.625}, 1e-12));
    EXPECT_TRUE(AreClose(Get(Graph(3), {0, 0.25, 1}, 5), {0, 0.625, 1}, 1e-12));
    EXPECT_EQ(Get(Graph(0), {}, 5), Values());
    // p = 0 takes a node out.
    EXPECT_TRUE(AreClose(Get(MakePath(3), {0.25, 0, 0.25}, 5), {0.625, 0, 0.625}, 1e-12));
    EXPECT_EQ(Get(MakeRing(4), Values(4, 0), 5), Values(4, 0));
    // T = 1 is slotted ALOHA.
    EXPECT_TRUE(AreClose(Get(MakePath(3), {0.5, 0.2, 1}, 1), {0.4, 0, 0.8}, 1e-12));
    // Neighbours that always send always collide.
    EXPECT_EQ(Get(MakePath(2), {1, 1}, 5), Values(2, 0));
}

TEST_P(ExactMethodTest, WarnsWhereTheResultDependsOnTheStart)
{
    const auto model = Bind(MakePath(3));
    const double end = GetParam() == "markov" ? 1 / 2.0 : 2 / 3.0; // from idle; or the limit
    EXPECT_TRUE(AreClose(model->Evaluate({1, 0.5, 1}, 2), {end, 0, end}, 1e-12));
    EXPECT_EQ(model->GetWarnings().size(), 1U);
    EXPECT_NEAR(model->Evaluate({1 - 1e-4, 0.5, 1 - 1e-4}, 2)[0], 2 / 3.0, 1e-3);
    EXPECT_TRUE(model->GetWarnings().empty());
    model->Evaluate({1, 0.5, 1}, 1);
    EXPECT_TRUE(model->GetWarnings().empty());
}

TEST_P(ExactMethodTest, RefusesBadArguments)
{
    const auto model = Bind(MakePath(2));
    EXPECT_THROW(model->Gradient({1, 1}), std::logic_error);
    EXPECT_TRUE(Throws<InputError>("has 1 values", [&] { model->Evaluate({0.5}, 2); }));
    EXPECT_TRUE(Throws<InputError>("p[1] is 1.5", [&] { model->Evaluate({0.5, 1.5}, 2); }));
    EXPECT_TRUE(Throws<InputError>("p[0] is nan", [&] { model->Evaluate({NAN, 0.5}, 2); }));
    EXPECT_TRUE(Throws<InputError>("T is 0", [&] { model->Evaluate({0.5, 0.5}, 0); }));
    model->Evaluate({0.5, 0.5}, 2);
    EXPECT_TRUE(Throws<InputError>("has 3 values", [&] { model->Gradient({1, 1, 1}); }));
}

TEST(MarkovChainTest, EqualsTheProductFormInValuesAndGradients)
{
    Random random(3);
    for (int trial = 0; trial < 60; ++trial)
    {
        const uint32_t n = 1 + random.Below(6);
        const Graph graph = MakeErdosRenyi(n, random.Uniform(0.3, 0.9), random);
        const auto chain = MarkovChain().Bind(graph);
        const auto form = ProductForm().Bind(graph);
        for (int reuse = 0; reuse < 2; ++reuse)
        {
            Values p = random.Uniforms(n);
            p[0] = trial % 5 == 0 ? 0 : p[0];
            const Values weights = random.Uniforms(n, -1, 1);
            const uint32_t t = 1 + random.Below(4);
            ASSERT_TRUE(AreClose(chain->Evaluate(p, t), form->Evaluate(p, t), 0, 1e-11)) << trial;
            ASSERT_TRUE(AreClose(chain->Gradient(weights), form->Gradient(weights), 0, 1e-9))
                << trial;
        }
    }
}

TEST(MarkovChainTest, SolvesTenNodesWithFramesOfThreeSlots)
{
    Random random(4);
    for (const Graph& graph : {GetTenNodeCase().graph, MakeErdosRenyi(10, 0.5, random)})
    {
        const Values p = random.Uniforms(10);
        EXPECT_TRUE(AreClose(Solve(graph, p, 3, MarkovChain()), Solve(graph, p, 3), 0, 1e-11));
    }
}

TEST(MarkovChainTest, RefusesPastItsBudget)
{
    EXPECT_TRUE(Throws<LimitError>("pcsma predict", [] { MarkovChain().Bind(MakePath(100)); }));
    const auto chain = MarkovChain(1U << 20U).Bind(MakePath(6));
    const Values p(6, 0.3);
    EXPECT_TRUE(Throws<LimitError>("1 MiB", [&] { chain->Evaluate(p, MAX_TX_SLOTS); }));
    EXPECT_TRUE(AreClose(chain->Evaluate(p, 2), Solve(MakePath(6), p, 2), 1e-10));
}

TEST(ModelsTest, LargeCliquesEqualTheClosedForm)
{
    // The sizes cross each width of bit set that the product form has.
    Random random(5);
    for (const uint32_t n : {20U, 64U, 65U, 200U, 300U, 1100U})
    {
        const Values p = random.Uniforms(n, 0, 2.0 / n);
        const Graph clique = MakeClique(n);
        const Values expected = SolveClique(p, 50);
        EXPECT_TRUE(AreClose(Solve(clique, p, 50), expected, 1e-11)) << n;
        EXPECT_TRUE(AreClose(Solve(clique, p, 50, Renewal()), expected, 1e-11)) << n;
    }
}

TEST(ModelsTest, GradientsEqualFiniteDifferences)
{
    Random random(6);
    for (const uint32_t txSlots : {1U, 2U, 5U, 30U})
    {
        const Graph sparse = MakeDisk(60, 5, random);
        const Graph dense = MakeErdosRenyi(18, 0.5, random);
        for (const Graph& graph : {sparse, dense, MakeStar(30), MakeGrid(4, 8)})
        {
            ExpectRightGradient(ProductForm(), graph, txSlots, random);
            ExpectRightGradient(Renewal(), graph, txSlots, random);
        }
        ExpectRightGradient(Renewal(Renewal::Domain::NETWORK), MakePath(4), txSlots, random);
        ExpectRightGradient(MarkovChain(), MakeRing(4), std::min(txSlots, 6U), random);
    }
}

TEST(RenewalTest, SetsEachNodeAgainstItsNeighboursOrAgainstAll)
{
    const Values p{0.1, 0.2, 0.3};
    const Values all = SolveClique(p, 5);
    const Values local{SolveClique({0.1, 0.2}, 5)[0], all[1], SolveClique({0.2, 0.3}, 5)[1]};
    EXPECT_TRUE(AreClose(Solve(MakePath(3), p, 5, Renewal()), local, 1e-13));
    EXPECT_TRUE(AreClose(Solve(MakePath(3), p, 5, Renewal(Renewal::Domain::NETWORK)), all, 1e-13));
    EXPECT_TRUE(AreClose(Solve(MakePath(2), {1, 0.25}, 5, Renewal()), {0.75, 0}, 1e-13));
    EXPECT_FALSE(Renewal().IsExact());
}

TEST(HybridModelTest, IsExactOnCheapComponentsAndFallsBackOnTheRest)
{
    Random random(7);
    const Graph cheap = MakeRing(30);
    const Graph dear = MakeErdosRenyi(45, 0.5, random);
    const Values pCheap = random.Uniforms(30);
    const Values pDear = random.Uniforms(45, 0, 0.1);
    const HybridModel hybrid(std::make_shared<Renewal>());
    const Values expected = Join(Solve(dear, pDear, 5, Renewal()), Solve(cheap, pCheap, 5));
    EXPECT_TRUE(
        AreClose(Solve(Join(dear, cheap), Join(pDear, pCheap), 5, hybrid), expected, 1e-12));
    ExpectRightGradient(hybrid, Join(dear, cheap), 5, random);
    EXPECT_FALSE(hybrid.IsExact());
    EXPECT_THROW(HybridModel(nullptr), InputError);
}

} // namespace

} // namespace pcsma::test
