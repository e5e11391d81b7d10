// SPDX-License-Identifier: GPL-2.0-only

#include "checks.h"
#include "pcsma-optimizer.h"
#include "pcsma-utility.h"
#include "test/support/traffic-cases.h"

namespace pcsma::test
{
namespace
{

Network
MakeLoaded(Graph graph, uint32_t txSlots, const Values& loads)
{
    Network network = MakeNetwork(std::move(graph), txSlots);
    network.traffic.flows = MakeBroadcasts(loads);
    return network;
}

/// The most that each of a saturated pair can get: T p (1 - p) / (1 + (T - 1)(2p - p^2)).
double
GetPairRate(double txSlots)
{
    return std::sqrt(txSlots) / (2 * (std::sqrt(txSlots) + 1));
}

TEST(FlowOptimizer, FindsThePapersOptimumOfAChain)
{
    Network network = MakeLoaded(MakePath(3), 2, Values(3, SATURATED_LOAD));
    network.traffic.flows[2].weight = 0.5;
    Predictor predictor(network);
    EXPECT_TRUE(AreClose(Optimize(predictor).p, {0.4142, 0.3765, 0.2808}, 0, 1e-3));
}

TEST(FlowOptimizer, ThrottlesASourceToWhatItsRelayCanPass)
{
    Network network = MakeNetwork(MakePath(3), 9);
    network.traffic.flows = {{{0, 1, 2}}};
    Predictor predictor(network);
    for (const Values& start : {Values{0.9, 0.01, 0.3}, Values{0.01, 0.9, 0.3}})
    {
        OptimizerOptions options;
        options.start = start;
        const OptimizerSummary summary = Optimize(predictor, options);
        EXPECT_NEAR(summary.throughput[0], GetPairRate(9), 0.02 * GetPairRate(9));
        EXPECT_EQ(summary.p[2], 0.3);
        predictor.Evaluate(summary.p);
        EXPECT_FALSE(predictor.IsOverloaded(1));
    }
    EXPECT_EQ(predictor.GetNetwork().traffic.queue, 100U);
    EXPECT_FALSE(predictor.IsHolding());
}

TEST(FlowOptimizer, ThrottlesANodeThatHasNoSlopeAtTheStart)
{
    // Node 0 carries its load with ease, at the cost of a rival that weighs 20 times as much.
    Network network = MakeLoaded(MakeClique(2), 9, {0.2, SATURATED_LOAD});
    network.traffic.flows[1].weight = 20;
    Predictor predictor(network);
    OptimizerOptions options;
    options.start = {0.6, 0.05};
    const OptimizerSummary summary = Optimize(predictor, options);

    options.weights = {1, 20};
    const OptimizerSummary exact =
        Optimize(*ProductForm().Bind(network.graph), network.graph, 9, options);
    ASSERT_LT(exact.throughput[0], 0.1);
    EXPECT_TRUE(AreClose(summary.throughput, exact.throughput, 0.01));
}

TEST(FlowOptimizer, BeatsTheBestSinglePAndAnyOnAGrid)
{
    for (uint64_t seed = 0; seed < 6; ++seed)
    {
        Random random(seed);
        const unsigned features =
            WITH_LOAD | WITH_HIDDEN_TERMINALS | (seed % 2 == 0 ? WITH_PATHS : WITH_LINKS);
        const Network network =
            DrawCase(MakeDisk(12, 4, random), 10, features, random, 1, 5).network;
        const auto getMean = [&](const Values& p) {
            return GetGeometricMean(Predictor(network).Evaluate(p).flowThroughput);
        };
        Predictor predictor(network);
        const double common = getMean(Values(12, FindBestCommonP(predictor)));
        for (int step = 1; step < 20; ++step)
        {
            EXPECT_GE(1.001 * common, getMean(Values(12, std::pow(0.7, step)))) << "seed " << seed;
        }
        const OptimizerSummary summary = Optimize(predictor);
        // Where both carry every load they tie, to within the fixed point's 1e-9.
        EXPECT_GE(getMean(summary.p) / common, 1 - 1e-9) << "seed " << seed;
        EXPECT_NEAR(getMean(summary.p), GetGeometricMean(summary.throughput), 1e-6)
            << "seed " << seed;
    }
}

TEST(FlowOptimizer, MeetsMinimumRatesAndMaximumDelays)
{
    Predictor predictor(MakeLoaded(MakeClique(3), 5, {0.05, SATURATED_LOAD, SATURATED_LOAD}));
    const double unbound = predictor.Evaluate(Optimize(predictor).p).flowDelay[0];
    OptimizerOptions options;
    options.maxDelay = {unbound / 2, 0, 0};
    options.minThroughput = {0, 0.45, 0};
    const OptimizerSummary summary = Optimize(predictor, options);
    EXPECT_TRUE(summary.isFeasible) << summary.message;
    const Prediction& result = predictor.Evaluate(summary.p);
    EXPECT_LE(result.flowDelay[0], unbound / 2);
    EXPECT_GE(result.flowThroughput[1], 0.45);
    EXPECT_LT(result.flowThroughput[1], 0.451);

    options.maxDelay[0] = 4; // less than the frame itself
    const OptimizerSummary failed = Optimize(predictor, options);
    EXPECT_EQ(failed.reason, StopReason::INFEASIBLE);
    EXPECT_EQ(failed.lateFlows, std::vector<uint32_t>{0});
    EXPECT_NE(failed.message.find("maximum delay: flow 1"), std::string::npos) << failed.message;
}

TEST(FlowOptimizer, ClimbsOnInShortSearches)
{
    Random random(4);
    const TrafficCase drawn =
        DrawCase(MakeDisk(15, 5, random), 10, WITH_PATHS | WITH_HIDDEN_TERMINALS, random);
    Predictor predictor(drawn.network);
    const double best = GetGeometricMean(Optimize(predictor).throughput);
    OptimizerOptions options;
    options.maxEvaluations = 10;
    OptimizerSummary summary;
    for (int update = 0; update < 20; ++update)
    {
        options.start = summary.lastP;
        summary = Optimize(predictor, options);
    }
    EXPECT_GT(GetGeometricMean(summary.throughput), 0.95 * best);
}

TEST(FlowOptimizer, FindsHowFarLoadsMayGrow)
{
    Predictor pair(MakeLoaded(MakeClique(2), 16, {0.1, 0.1}));
    EXPECT_NEAR(FindLoadGrowth(pair).factor, GetPairRate(16) / 0.1, 0.01);

    // Slotted ALOHA's region has the edge sqrt(a) + sqrt(b) = 1.
    pair.SetNetwork(MakeLoaded(MakeClique(2), 1, {0.36, 0.04}));
    EXPECT_NEAR(FindLoadGrowth(pair).factor, 1 / 0.64, 0.005);
    EXPECT_EQ(pair.GetNetwork().traffic.flows[0].load, 0.36);

    Network chain = MakeNetwork(MakePath(3), 16);
    chain.traffic.flows = {{{0, 1, 2}, 0.8}};
    pair.SetNetwork(chain);
    EXPECT_NEAR(FindLoadGrowth(pair).factor, GetPairRate(16) / 0.8, 0.002);
}

TEST(FlowOptimizer, NamesBadInput)
{
    Predictor predictor(MakeLoaded(MakePath(3), 5, {SATURATED_LOAD, SATURATED_LOAD, 0}));
    const auto refuses = [&](const std::string& cause, const OptimizerOptions& options) {
        return Throws<InputError>(cause, [&] { Optimize(predictor, options); });
    };
    EXPECT_TRUE(refuses("the network has 3 flows", {{1, 1}, 1, {}, {}, {}, {}, {}, {}}));
    EXPECT_TRUE(refuses("no flow has a weight", {{0, 0, 1}, 1, {}, {}, {}, {}, {}, {}}));
    EXPECT_TRUE(refuses("give flow 2 the weight 0", {{}, 1, {}, {1, 0, 0}, {}, {}, {}, {}}));
    EXPECT_TRUE(Throws<InputError>("no load to grow", [&] { FindLoadGrowth(predictor); }));
}

} // namespace
} // namespace pcsma::test
