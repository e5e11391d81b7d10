// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-markov-chain.h"
#include "pcsma-optimizer.h"
#include "pcsma-renewal.h"
#include "pcsma-utility.h"
#include "test/solver/checks.h"
#include "test/support/paper-cases.h"

#include <algorithm>
#include <numeric>

namespace pcsma::test
{

namespace
{

OptimizerSummary
Maximize(const Graph& graph, uint32_t txSlots, const OptimizerOptions& options = {})
{
    return Optimize(*ProductForm().Bind(graph), graph, txSlots, options);
}

OptimizerOptions
GetOptions(const PaperCase& problem)
{
    OptimizerOptions options;
    options.start = problem.start;
    options.weights = problem.weights;
    return options;
}

/// The sum of p is at most @p limit.
Constraint
LimitSum(double limit)
{
    return [limit](const Values& p, Values& gradient) {
        std::fill(gradient.begin(), gradient.end(), 1);
        return std::accumulate(p.begin(), p.end(), -limit);
    };
}

TEST(UtilityTest, FollowsItsDefinitions)
{
    const Values throughput{0.25, 0.04, 0};
    const Values weights{2, 1, 0};
    EXPECT_DOUBLE_EQ(GetUtility(throughput, weights, 0), 0.54);
    EXPECT_DOUBLE_EQ(GetUtility(throughput, weights, 0.5), 2.4);
    EXPECT_DOUBLE_EQ(GetUtility(throughput, weights), std::log(0.0025));
    EXPECT_DOUBLE_EQ(GetUtility(throughput, weights, 2), -33);
    EXPECT_EQ(GetUtility(throughput), -HUGE_VAL);
    EXPECT_DOUBLE_EQ(GetGeometricMean({0.25, 0.04}), 0.1);
    EXPECT_DOUBLE_EQ(GetGeometricMean(throughput, weights), std::cbrt(0.0025));
    EXPECT_DOUBLE_EQ(GetJainIndex({0.3, 0, 0}), 1 / 3.0);
    EXPECT_DOUBLE_EQ(GetJainIndex({0.1, 0.3}), 0.8);
    EXPECT_EQ(GetJainIndex({0, 0}), 1);
    EXPECT_THROW(GetUtility(throughput, {1}), InputError);
}

TEST(OptimizerTest, ReachesBothOptimaOfThePaper)
{
    for (const PaperCase& problem : {GetThreeNodeCase(), GetTenNodeCase()})
    {
        const auto summary = Maximize(problem.graph, PaperCase::TX_SLOTS, GetOptions(problem));
        EXPECT_NEAR(summary.utility, problem.bestUtility, 1e-6);
        EXPECT_TRUE(AreClose(summary.p, problem.bestP, 0, 1e-4));
        EXPECT_EQ(summary.throughput, Solve(problem.graph, summary.p, PaperCase::TX_SLOTS));
        EXPECT_EQ(summary.reason, StopReason::CONVERGED);
        EXPECT_TRUE(summary.trajectory.empty());
    }
}

TEST(OptimizerTest, ThePapersGradientAscentReachesTheTenNodeOptimum)
{
    const PaperCase problem = GetTenNodeCase();
    OptimizerOptions options = GetOptions(problem);
    options.engine = OptimizerEngine::GRADIENT_ASCENT;
    options.recordTrajectory = true;
    const auto summary = Maximize(problem.graph, PaperCase::TX_SLOTS, options);
    EXPECT_NEAR(summary.utility, problem.bestUtility, 1e-5);
    EXPECT_EQ(summary.reason, StopReason::STEP_LIMIT);
    ASSERT_EQ(summary.trajectory.size(), 251U);
    EXPECT_EQ(summary.trajectory.front().p, problem.start);
}

TEST(OptimizerTest, WorksThroughAnyModel)
{
    const PaperCase problem = GetThreeNodeCase();
    const auto chain = MarkovChain().Bind(problem.graph);
    EXPECT_NEAR(Optimize(*chain, problem.graph, 2, GetOptions(problem)).utility,
                problem.bestUtility,
                1e-6);
    const Graph clique = MakeClique(5);
    EXPECT_NEAR(Optimize(*Renewal().Bind(clique), clique, 4).utility,
                Maximize(clique, 4).utility,
                1e-9);
}

TEST(OptimizerTest, FindsTheKnownOptimumOfSlottedAloha)
{
    // At T = 1 the utility separates, and p_i = w_i / (the sum of w over i and its neighbours).
    Random random(1);
    for (int trial = 0; trial < 10; ++trial)
    {
        const Graph graph = MakeDisk(40, 5, random);
        OptimizerOptions options;
        options.weights = random.Uniforms(40, 0.2, 5);
        options.start = random.Uniforms(40);
        Values expected;
        for (uint32_t node = 0; node < 40; ++node)
        {
            double sum = options.weights[node];
            for (uint32_t neighbour : graph.GetNeighbours(node))
            {
                sum += options.weights[neighbour];
            }
            expected.push_back(options.weights[node] / sum);
        }
        EXPECT_TRUE(AreClose(Maximize(graph, 1, options).p, expected, 0, 1e-4)) << trial;
    }
}

TEST(OptimizerTest, NoNearbyPointIsBetterAtAnyFairness)
{
    Random random(2);
    for (const double fairness : {0.0, 0.5, 1.0, 2.0, 10.0})
    {
        for (const uint32_t txSlots : {2U, 20U})
        {
            const Graph graph = MakeDisk(20, 4, random);
            const auto model = ProductForm().Bind(graph);
            OptimizerOptions options;
            options.fairness = fairness;
            options.weights = random.Uniforms(20, 0.5, 2);
            const auto summary = Optimize(*model, graph, txSlots, options);
            EXPECT_EQ(summary.reason, StopReason::CONVERGED);
            for (uint32_t move = 0; move < 40; ++move)
            {
                Values p = summary.p;
                p[move / 2] =
                    std::clamp(p[move / 2] + (move % 2 == 0 ? 0.01 : -0.01), 1e-9, MAX_OPTIMIZED_P);
                EXPECT_LE(GetUtility(model->Evaluate(p, txSlots), options.weights, fairness),
                          summary.utility + 1e-7 * std::abs(summary.utility))
                    << "fairness " << fairness << ", T " << txSlots << ", move " << move;
            }
        }
    }
}

TEST(OptimizerTest, FairnessRunsFromTotalThroughputToMaxMin)
{
    OptimizerOptions options;
    options.fairness = 0;
    EXPECT_TRUE(
        AreClose(Maximize(MakeStar(6), 5, options).throughput, {0, 1, 1, 1, 1, 1}, 0, 1e-5));
    options.fairness = 100;
    const Values even = Maximize(MakeStar(6), 5, options).throughput;
    EXPECT_NEAR(even[0] / even[1], 1, 0.03);
}

TEST(OptimizerTest, SeveralStartsEscapeALocalOptimum)
{
    // The hub alone is a local optimum of total throughput, worth 1; the leaves alone are worth 3.
    OptimizerOptions options;
    options.fairness = 0;
    options.start = {1, 0, 0, 0};
    EXPECT_NEAR(Maximize(MakeStar(4), 5, options).utility, 1, 1e-4);
    options.nStarts = 6;
    const auto summary = Maximize(MakeStar(4), 5, options);
    EXPECT_NEAR(summary.utility, 3, 1e-4);
    EXPECT_EQ(Maximize(MakeStar(4), 5, options).p, summary.p);
}

TEST(OptimizerTest, BothEnginesKeepToBounds)
{
    // Unbounded, each p would be 1/4, whatever the others are.
    for (const auto engine : {OptimizerEngine::NLOPT, OptimizerEngine::GRADIENT_ASCENT})
    {
        OptimizerOptions options;
        options.engine = engine;
        options.minP = {0.4, 0, 0.6, 0};
        options.maxP = {1, 0.1, 0.6, 1};
        EXPECT_TRUE(AreClose(Maximize(MakeClique(4), 1, options).p, {0.4, 0.1, 0.6, 0.25}, 1e-5));
        options.maxP = options.minP = {0.1, 0.2, 0.3, 0.4};
        EXPECT_EQ(Maximize(MakeClique(4), 1, options).p, options.minP);
    }
}

TEST(OptimizerTest, LoneAndWeightlessNodesGoToTheEdgesButNeverToOne)
{
    OptimizerOptions options;
    options.weights = {1, 0, 1};
    const auto summary = Maximize(Graph(3, {{0, 1}}), 5, options);
    EXPECT_TRUE(AreClose(summary.throughput, {1, 0, 1}, 0, 1e-5));
    EXPECT_LT(*std::max_element(summary.p.begin(), summary.p.end()), 1);
    EXPECT_TRUE(summary.warnings.empty());
}

TEST(OptimizerTest, MeetsAMinimumAtTheLeastCost)
{
    // Two ALOHA nodes can have any throughputs with sqrt(a) + sqrt(b) = 1.
    OptimizerOptions options;
    options.minThroughput = {0.49, 0};
    const auto summary = Maximize(MakePath(2), 1, options);
    EXPECT_EQ(summary.reason, StopReason::CONVERGED);
    EXPECT_GE(summary.throughput[0], 0.49);
    EXPECT_TRUE(AreClose(summary.throughput, {0.49, 0.09}, 1e-4));
}

TEST(OptimizerTest, MeetsAnyMinimumsThatSomePMeets)
{
    Random random(3);
    for (int trial = 0; trial < 12; ++trial)
    {
        const Graph graph =
            trial % 2 == 0 ? MakeDisk(25, 5, random) : MakeErdosRenyi(12, 0.5, random);
        const Values witness = Solve(graph, random.Uniforms(graph.GetNNodes(), 0.03, 0.35), 5);
        OptimizerOptions options;
        options.minThroughput = witness;
        const auto summary = Maximize(graph, 5, options);
        ASSERT_EQ(summary.reason, StopReason::CONVERGED) << trial << ": " << summary.message;
        EXPECT_TRUE(std::equal(witness.begin(),
                               witness.end(),
                               summary.throughput.begin(),
                               std::less_equal<>()));
    }
}

TEST(OptimizerTest, NamesTheNodesWhoseMinimumsCannotBeMet)
{
    Graph graph(4, {{0, 1}, {2, 3}});
    graph.SetNames({"a", "b", "c", "d"});
    OptimizerOptions options;
    options.minThroughput = {0.1, 0.1, 0.6, 0.6};
    const auto summary = Maximize(graph, 5, options);
    EXPECT_FALSE(summary.isFeasible);
    EXPECT_EQ(summary.reason, StopReason::INFEASIBLE);
    EXPECT_EQ(summary.unmetNodes, (std::vector<uint32_t>{2, 3}));
    EXPECT_NE(summary.message.find("minimum throughput: node c ("), std::string::npos);
}

TEST(OptimizerTest, MeetsGeneralConstraintsOrSaysWhichItCannot)
{
    OptimizerOptions options;
    options.constraints = {LimitSum(3), LimitSum(0.4)};
    EXPECT_TRUE(AreClose(Maximize(MakeClique(4), 1, options).p, Values(4, 0.1), 1e-4));
    options.minP.assign(4, 0.2);
    const auto summary = Maximize(MakeClique(4), 1, options);
    EXPECT_EQ(summary.reason, StopReason::INFEASIBLE);
    EXPECT_EQ(summary.unmetConstraints, std::vector<uint32_t>{1});
}

TEST(OptimizerTest, AnExceptionFromAConstraintReachesTheCaller)
{
    OptimizerOptions options;
    options.constraints = {
        [](const Values&, Values&) -> double { throw std::range_error("mine"); }};
    EXPECT_TRUE(Throws<std::range_error>("mine", [&] { Maximize(MakePath(3), 2, options); }));
    options.constraints = {[](const Values&, Values&) { return NAN; }};
    EXPECT_TRUE(Throws<InputError>("constraint 0", [&] { Maximize(MakePath(3), 2, options); }));
}

TEST(OptimizerTest, StopsAtItsLimitWithTheBestPointSoFar)
{
    const PaperCase problem = GetTenNodeCase();
    OptimizerOptions options = GetOptions(problem);
    options.maxEvaluations = 4;
    options.recordTrajectory = true;
    const auto summary = Maximize(problem.graph, PaperCase::TX_SLOTS, options);
    EXPECT_EQ(summary.reason, StopReason::STEP_LIMIT);
    EXPECT_EQ(summary.message, "reached the step limit after 4 evaluations");
    EXPECT_GT(summary.utility, summary.trajectory.front().utility);
    EXPECT_EQ(summary.p, summary.trajectory.back().p);
}

TEST(OptimizerTest, RefusesBadOptionsByName)
{
    const auto refuses = [](const std::string& cause, void (*spoil)(OptimizerOptions&)) {
        OptimizerOptions options;
        spoil(options);
        return Throws<InputError>(cause, [&] { Maximize(MakePath(2), 2, options); });
    };
    EXPECT_TRUE(refuses("weight of node 1 is -1", [](auto& o) { o.weights = {1, -1}; }));
    EXPECT_TRUE(refuses("nothing to maximise", [](auto& o) { o.weights = {0, 0}; }));
    EXPECT_TRUE(refuses("starting p has 1 values", [](auto& o) { o.start = {0.5}; }));
    EXPECT_TRUE(refuses("fairness is -1", [](auto& o) { o.fairness = -1; }));
    EXPECT_TRUE(refuses("node 0 is held at p = 0", [](auto& o) { o.maxP = {0, 1}; }));
    EXPECT_TRUE(refuses("number of starts", [](auto& o) { o.nStarts = 0; }));
    EXPECT_TRUE(refuses("another size", [](auto& o) { o.multipliers = {1}; }));
    EXPECT_TRUE(refuses("least p of node 0", [](auto& o) {
        o.minP = {0.6, 0};
        o.maxP = {0.5, 1};
    }));
    EXPECT_TRUE(refuses("NLopt", [](auto& o) {
        o.engine = OptimizerEngine::GRADIENT_ASCENT;
        o.minThroughput = {0.1, 0};
    }));
}

TEST(OptimizerTest, FindsTheBestCommonP)
{
    // For ALOHA it is n over the sum of 1 + degree.
    EXPECT_NEAR(FindBestCommonP(*ProductForm().Bind(MakeStar(5)), 1), 5 / 13.0, 1e-5);
    EXPECT_NEAR(FindBestCommonP(*ProductForm().Bind(MakeStar(5)), 1, {1, 0, 0, 0, 0}), 0.2, 1e-5);
    EXPECT_NEAR(FindBestCommonP(*ProductForm().Bind(Graph(3)), 5), MAX_OPTIMIZED_P, 1e-6);
}

} // namespace

} // namespace pcsma::test
