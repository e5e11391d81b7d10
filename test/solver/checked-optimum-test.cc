// SPDX-License-Identifier: GPL-2.0-only

#include "checks.h"
#include "engine/slot-engine.h"
#include "pcsma-markov-chain.h"
#include "pcsma-optimizer.h"
#include "pcsma-utility.h"
#include "test/support/plain-slot-loop.h"

#include <gmock/gmock.h>

namespace pcsma::test
{
namespace
{

/// Two groups of three, in which each node hears all of the other group.
Network
MakeBipartite(uint32_t txSlots)
{
    std::vector<Edge> edges;
    for (uint32_t edge = 0; edge < 9; ++edge)
    {
        edges.emplace_back(edge / 3, 3 + edge % 3);
    }
    return MakeNetwork(Graph(6, edges), txSlots);
}

/// The flows' geometric mean on a simulator that shares no code with the engine.
double
Simulate(const Network& network, const Values& p)
{
    PlainSlotLoop loop(network, p, 1);
    loop.Run(1000000);
    Values rates;
    for (const PlainTally& flow : loop.flows)
    {
        rates.push_back(static_cast<double>(flow.deliveredSlots) / 1e6);
    }
    return GetGeometricMean(rates);
}

TEST(CheckedOptimum, ReportsWhatUnequalFramesOnACycleTrulyGet)
{
    Network network = MakeBipartite(4);
    network.frames.txSlots[4] = 2;
    Predictor predictor(network, std::make_shared<ProductForm>());
    const CheckedOptimum optimum = OptimizeChecked(predictor);
    const auto chain = MarkovChain().Bind(network.graph);
    const auto solve = [&](const Values& p) {
        return GetGeometricMean(chain->EvaluateFrames(p, network.frames));
    };
    const double tuned = solve(optimum.summary.p);
    const double common = solve(Values(6, optimum.commonP));
    EXPECT_NEAR(GetGeometricMean(optimum.summary.throughput), tuned, 0.05 * tuned);
    EXPECT_NEAR(GetGeometricMean(optimum.common.prediction.throughput), common, 0.05 * common);
    EXPECT_GE(tuned, 0.99 * common);
    EXPECT_EQ(optimum.tuned.method, "engine");
}

TEST(CheckedOptimum, GivesTheDelayOfABusyQueueOnceItHasDrained)
{
    // At its bound, node 0 serves a frame in 8 slots, with a variance of 20, and is busy for 0.9 of
    // the time. By Pollaczek and Khinchine its delay is 8 + 0.1125 * 84 / 0.2. The flows beside
    // it hide its error from any mean over the flows.
    Network network = MakeNetwork(Graph(10), 4);
    network.traffic.flows = MakeBroadcasts(Values(10, 0.3));
    network.traffic.flows[0].load = 0.45;
    Predictor predictor(network);
    OptimizerOptions options;
    options.minP = options.maxP = Values(10, 0.2);
    const CheckedOptimum optimum = OptimizeChecked(predictor, options);
    EXPECT_NEAR(optimum.tuned.prediction.flowDelay[0], 55.25, 20); // 3 deviations
    EXPECT_EQ(optimum.summary.delay, optimum.tuned.prediction.flowDelay);
}

TEST(CheckedOptimum, OffersNoCommonPThatJams)
{
    Network network = MakeBipartite(8);
    network.traffic.flows = MakeBroadcasts(Values(6, 0.12));
    Predictor predictor(network, std::make_shared<ProductForm>());
    const CheckedOptimum optimum = OptimizeChecked(predictor);
    EXPECT_NEAR(Simulate(network, optimum.summary.p), 0.12, 0.002); // 5 deviations
    EXPECT_NEAR(Simulate(network, Values(6, optimum.commonP)), 0.12, 0.002);
    EXPECT_FALSE(optimum.common.jammed);
}

TEST(CheckedOptimum, NeverGivesUpTheHubOfAStar)
{
    // At the cautious p, these leaves leave the hub less than one start in 10^12 slots.
    Network network = MakeNetwork(MakeStar(16), 60);
    network.frames.txSlots[0] = 3;
    Predictor predictor(network);
    const CheckedOptimum optimum = OptimizeChecked(predictor);
    EXPECT_GT(optimum.common.prediction.throughput[0], 0);
    EXPECT_GT(optimum.summary.throughput[0], 0);
    EXPECT_LT(optimum.commonP, 0.05);

    // A light hub is idle for a while in a run from empty queues, which must not pass for service.
    network.traffic.flows = MakeBroadcasts(Values(16, 0.6));
    network.traffic.flows[0].load = 0.0005;
    predictor.SetNetwork(network);
    const CheckedOptimum light = OptimizeChecked(predictor);
    EXPECT_GT(light.summary.throughput[0], 0);
    EXPECT_LT(light.commonP, 0.05);
}

TEST(CheckedOptimum, MeetsALimitOrNamesTheFlowThatMissesIt)
{
    Network network = MakeNetwork(MakePath(4), 5);
    network.traffic.flows = {{{0, 1, 2}}, {{3, 2}}};
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    Predictor predictor(network);
    OptimizerOptions options;
    options.minThroughput = {0.15, 0};
    const OptimizerSummary met = OptimizeChecked(predictor, options).summary;
    ASSERT_TRUE(met.isFeasible) << met.message;
    PlainSlotLoop loop(network, met.p, 1);
    loop.Run(1000000); // 30,000 frames, or a deviation of 0.6%
    EXPECT_GT(static_cast<double>(loop.flows[0].deliveredSlots) / 1e6, 0.98 * 0.15);
    EXPECT_GT(loop.flows[1].delivered, 0U);

    options.minThroughput = {0.6, 0}; // A relay passes half at most.
    const OptimizerSummary missed = OptimizeChecked(predictor, options).summary;
    EXPECT_EQ(missed.reason, StopReason::INFEASIBLE);
    EXPECT_THAT(missed.message, testing::ContainsRegex("from 0 to 2 .0.3[0-9]* < 0.6"));
}

/// The share of the frames that arrive, and their mean delay, on a seed that no search has used.
std::pair<double, double>
Deliver(const Network& network, const Values& p)
{
    SlotEngine engine(network, p, 99);
    engine.RunThrough(10000000, nullptr);
    double offered = 0;
    DelayHistogram delays;
    for (uint32_t flow = 0; flow < network.traffic.flows.size(); ++flow)
    {
        offered += static_cast<double>(engine.GetFlowCounters(flow).offered);
        delays += engine.GetFlowCounters(flow).delays;
    }
    return {static_cast<double>(delays.GetCount()) / offered, delays.GetMean()};
}

TEST(CheckedOptimum, TakesTheQuickestOfThoseThatDeliver)
{
    Network network = MakeNetwork(MakeGrid(5, 5), 8);
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    network.traffic.retries = 7;
    for (uint32_t node = 1; node < 25; ++node)
    {
        network.traffic.flows.push_back({FindPath(network.graph, node, 0), 0.001});
    }
    Predictor predictor(network, std::make_shared<ProductForm>());
    const CheckedOptimum optimum = OptimizeChecked(predictor);
    EXPECT_GE(optimum.summary.utility, GetUtility(optimum.common.prediction.flowThroughput));

    // Of 30,000 frames, the share has a deviation under 0.0005, and the delay one under 1%.
    const auto [share, delay] = Deliver(network, optimum.summary.p);
    EXPECT_GT(share, 0.992);
    double quickest = HUGE_VAL;
    for (const double p : {0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.25})
    {
        const auto single = Deliver(network, Values(25, p));
        quickest = single.first >= 0.995 * share ? std::min(quickest, single.second) : quickest;
    }
    EXPECT_NEAR(delay / quickest, 0.9, 0.2);
}

TEST(CheckedOptimum, KeepsARelaysQueueShortWhereThatCostsNothing)
{
    // At a common p the relay's queue wanders over its 100 places, and a frame takes 700 slots.
    Network network = MakeNetwork(MakePath(3), 5);
    network.traffic.flows = {{{0, 1, 2}}};
    Predictor predictor(network, std::make_shared<ProductForm>());
    const CheckedOptimum optimum = OptimizeChecked(predictor);
    EXPECT_LT(Deliver(network, optimum.summary.p).second, 100);
    EXPECT_GE(optimum.summary.throughput[0], optimum.common.prediction.flowThroughput[0]);
}

/// A light flow over two hops, beside a saturated one.
Network
MakeRivals()
{
    Network network = MakeNetwork(MakePath(3), 5);
    network.traffic.flows = {{{0, 1, 2}, 0.05}, {{2, 1}}};
    return network;
}

TEST(CheckedOptimum, TradesThroughputForDelayAsItIsWeighted)
{
    Predictor predictor(MakeRivals());
    OptimizerOptions options;
    const OptimizerSummary free = OptimizeChecked(predictor, options).summary;
    options.delayWeight = 1;
    const OptimizerSummary quick = OptimizeChecked(predictor, options).summary;
    const auto getPower = [](const OptimizerSummary& summary) {
        return GetGeometricMean(summary.throughput) / GetGeometricMean(summary.delay);
    };
    EXPECT_LT(quick.throughput[1], free.throughput[1]);
    EXPECT_GT(getPower(quick), 1.05 * getPower(free));
}

TEST(CheckedOptimum, BoundsAPercentile)
{
    Predictor predictor(MakeRivals());
    OptimizerOptions options;
    options.maxDelay = {50, 0};
    options.delayPercentile = 95;
    const OptimizerSummary summary = OptimizeChecked(predictor, options).summary;
    ASSERT_TRUE(summary.isFeasible) << summary.message;
    SlotEngine engine(MakeRivals(), summary.p, 99);
    engine.RunThrough(3000000, nullptr);
    const double measured = engine.GetFlowCounters(0).delays.GetQuantile(0.95);
    EXPECT_LE(measured, 50);
    EXPECT_GT(measured, 0.8 * 50); // or throughput was given up for nothing
}

} // namespace
} // namespace pcsma::test
