// SPDX-License-Identifier: GPL-2.0-only

#include "control/estimator.h"
#include "pcsma-generators.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pcsma::control
{

namespace
{

/// An estimator on a clique of three, with 10,000 slots in a second.
struct Bench
{
    /// Show it the same flows, given per second, for @p seconds.
    std::vector<TrackedFlow> Run(double seconds, std::vector<FlowReport> reports)
    {
        seen.slots = 1e4 * seen.seconds;
        seen.medium.graph = MakeClique(3);
        for (FlowReport& report : reports)
        {
            report.offered *= seen.seconds;
            report.delivered *= seen.seconds;
        }
        seen.flows = std::move(reports);
        std::vector<TrackedFlow> flows;
        for (int update = 0; update < std::lround(seconds / seen.seconds); ++update)
        {
            Frames frames;
            flows = estimator.Update(seen, frames);
            estimator.PairReplies(flows);
        }
        return flows;
    }

    Estimator estimator;
    Observation seen{0, {}, 0, std::vector<DeviceReport>(3), {}, 0.1};
};

FlowReport
MakeTcp(std::vector<uint32_t> path, double rate, double payload)
{
    return {std::move(path), rate, rate, 0, 1, 50 + payload, FlowKind::TCP, "", payload};
}

TEST(PooledRatio, PoolsASteadyRateAndForgetsItAtAChange)
{
    PooledRatio ratio;
    for (int batch = 0; batch < 50; ++batch)
    {
        ratio.Add(batch % 2 == 0 ? 90 : 110, 1000, 0.1);
    }
    EXPECT_EQ(ratio.GetCount(), 5000);
    ratio.Add(200, 1000, 0.1);
    EXPECT_NEAR(ratio.Get(), 0.2, 1e-9);
}

TEST(Estimator, KeepsAFlowForTenSecondsAtAnyInterval)
{
    for (const double interval : {0.02, 0.1, 0.5})
    {
        Bench bench;
        bench.seen.seconds = interval;
        EXPECT_NEAR(bench.Run(2, {{{0, 1}, 200, 200}}).at(0).rate, 0.02, 1e-9);
        EXPECT_TRUE(bench.Run(9, {}).at(0).isStray);
        EXPECT_TRUE(bench.Run(2, {}).empty());
    }
}

TEST(Estimator, TellsAnElasticFlowFromAnOverload)
{
    Bench bench;
    bench.seen.devices[0].backlog = bench.seen.devices[1].backlog = 1;
    bench.seen.devices[0].queued = bench.seen.devices[1].queued = 100;
    const std::vector<TrackedFlow> flows = bench.Run(2, {{{0, 2}, 500, 490}, {{1, 2}, 500, 250}});
    EXPECT_TRUE(flows.at(0).isElastic);
    EXPECT_FALSE(flows.at(1).isElastic);

    // Losses from a queue that stays short are the link's, and not an overflow.
    bench.seen.devices[1].queued = 2;
    EXPECT_TRUE(bench.Run(1, {{{0, 2}, 500, 490}, {{1, 2}, 500, 250}}).at(1).isElastic);
}

TEST(Estimator, LetsRepliesQueueOnlyWhereNoDataWouldWait)
{
    Bench bench;
    bench.seen.devices[0].backlog = 1;
    std::vector reports{MakeTcp({0, 1}, 500, 1000), MakeTcp({1, 0}, 250, 0)};
    EXPECT_LT(bench.Run(2, reports).at(1).weight, 0.5); // the replies to a packet
    bench.seen.devices[1].queueLimit = 500;             // two seconds of replies
    EXPECT_GT(bench.Run(1, reports).at(1).weight, 1);
    bench.seen.devices[1].queueLimit = 100;
    reports.push_back({{1, 2}, 100, 100, 0, 1, 1000, FlowKind::DATAGRAMS});
    EXPECT_GT(bench.Run(1, reports).at(1).weight, 0.5);

    // Either half of the pair may outlive the other.
    EXPECT_EQ(bench.Run(12, {reports[1]}).size(), 1);
}

TEST(Estimator, PairsTcpRepliesHoweverManyTheyAre)
{
    // A receiver answers each segment while it recovers from a loss.
    Bench bench;
    bench.seen.devices[0].backlog = 1;
    EXPECT_TRUE(bench.Run(2, {MakeTcp({0, 1}, 500, 1000), MakeTcp({1, 0}, 500, 0)}).at(0).isPaced);
}

TEST(Estimator, EndsAFlowAtABrokenLink)
{
    Snapshot snapshot;
    snapshot.observation.medium.graph = Graph(3, {{0, 1}});
    snapshot.observation.devices.resize(3);
    snapshot.maxP = {1, 1, 1};
    snapshot.flows = {{0, {0, 1, 2}, 0.1}, {1, {1, 0}, 0.1}};
    const std::vector<Flow> flows = Describe(snapshot).network.traffic.flows;
    EXPECT_EQ(flows.at(0).path, (std::vector<uint32_t>{0, 1}));
    EXPECT_EQ(flows.at(0).weight, 0);
    EXPECT_EQ(flows.at(1).weight, 1);
}

} // namespace

} // namespace pcsma::control
