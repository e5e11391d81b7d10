// SPDX-License-Identifier: GPL-2.0-only

#include "checks.h"
#include "engine/slot-engine.h"
#include "pcsma-estimate.h"

namespace pcsma::test
{
namespace
{

/// A node that sends at once, for 5 slots, at a load of a half.
Network
MakeLone(const std::string& arrivals)
{
    Network network = MakeNetwork(Graph(1), 5);
    network.traffic = {{{{0}, 0.5, 1, Arrivals::Parse(arrivals)}}, 10000};
    return network;
}

TrafficCounters
Simulate(const Network& network, uint64_t slots, uint32_t flow = 0)
{
    SlotEngine engine(network, {1}, 1);
    engine.RunThrough(slots, nullptr);
    return engine.GetFlowCounters(flow);
}

TEST(Arrivals, HaveNames)
{
    for (const char* name : {"poisson", "periodic", "burst:2.5"})
    {
        EXPECT_EQ(Arrivals::Parse(name).ToString(), name);
    }
    EXPECT_TRUE(Arrivals::Parse(" Burst: 1").IsPoisson());
    for (const char* name : {"", "burst", "burst:0.5", "burst:1e9", "cbr"})
    {
        EXPECT_TRUE(Throws<InputError>("burst:N", [&] { Arrivals::Parse(name); }));
    }
    Network network = MakeLone("periodic");
    network.traffic.flows[0].arrivals.burst = 2;
    EXPECT_TRUE(Throws<InputError>("bursts of flow 1", [&] { network.Check(); }));
}

TEST(Arrivals, PeriodicOnesNeverQueue)
{
    const TrafficCounters flow = Simulate(MakeLone("periodic"), 100000);
    EXPECT_NEAR(flow.offered, 10000, 1);
    EXPECT_EQ(flow.delays.GetMean(), 5);
    EXPECT_EQ(flow.delays.GetJitter(), 0);
    EXPECT_NEAR(Predictor(MakeLone("periodic")).Evaluate({1}).flowDelay[0], 5, 0.01);
}

TEST(Arrivals, BurstsWaitAsInABatchQueue)
{
    // M^X/D/1: S + (rho S / 2 + (N - 1) S) / (1 - rho). 250,000 bursts give it to about 0.7%.
    const Network network = MakeLone("burst:4");
    const TrafficCounters flow = Simulate(network, 10000000);
    EXPECT_NEAR(flow.offered, 1e6, 4 * std::sqrt(7e6));
    EXPECT_NEAR(flow.delays.GetMean(), 37.5, 0.03 * 37.5);
    Predictor predictor(network);
    EXPECT_NEAR(predictor.Evaluate({1}).flowDelay[0], 37.5, 0.01);
    const Estimate estimate = Predict(predictor, {1});
    EXPECT_EQ(estimate.method, "engine");
    EXPECT_NEAR(estimate.prediction.flowDelay[0], 37.5, 0.08 * 37.5); // 4 stated deviations
    EXPECT_FALSE(Predict(predictor, {1}, 0.05, Remedy::WARN).warnings.empty());
}

TEST(Arrivals, OfEveryKindShareAQueueAndKeepTheirRates)
{
    Network network = MakeLone("poisson");
    network.traffic = {{{{0}, 0.5, 1, {1, true}}, {{0}, 2, 1, {1000}}, {{0}, 500, 1, {1, true}}},
                       3};
    const Values expected{1e5, 4e5, 1e8};
    // A flood is counted at its mean rate, to within one for each of the 200,000 frames sent.
    const Values deviation{0.25, std::sqrt(1999 * 4e5), 5e4};
    for (uint32_t i = 0; i < 3; ++i)
    {
        const TrafficCounters flow = Simulate(network, 1000000, i);
        EXPECT_NEAR(flow.offered, expected[i], 4 * deviation[i]);
        EXPECT_LE(flow.offered - flow.delivered - flow.queueDrops, 3U);
    }
}

} // namespace
} // namespace pcsma::test
