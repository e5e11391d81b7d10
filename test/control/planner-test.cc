// SPDX-License-Identifier: GPL-2.0-only

// With T = 1 in a clique, node i delivers p_i times the product of the others' 1 - p. So the best p
// is a node's weight over the total.

#include "control/price-rule.h"
#include "control/saturated-planner.h"
#include "control/traffic-planner.h"
#include "pcsma-generators.h"
#include "pcsma-product-form.h"

#include <gtest/gtest.h>

#include <cmath>
#include <utility>

namespace pcsma::control
{

namespace
{

/// Nodes 0 and 1 send to node 2 at a rate, with the weights 3 and 1.
Snapshot
MakeRivals(double rate)
{
    Snapshot snapshot{MakeClique(3), 1, 1, {true, true, false}, {}};
    snapshot.goal.weights = {3, 1, 0};
    snapshot.goal.start = snapshot.untunedP = {0.1, 0.1, 0.1};
    snapshot.goal.minThroughput = snapshot.goal.minP = snapshot.minP = {0, 0, 0};
    snapshot.goal.maxP = snapshot.maxP = {0.99, 0.99, 0.99};
    snapshot.frames.txSlots = {1, 1, 1};
    const DeviceReport device{true, true, std::isinf(rate), 0.1};
    snapshot.observation = {1000, {snapshot.graph}, 1, {device, device, {}}, {}, 0.1};
    for (const uint32_t i : {0, 1})
    {
        snapshot.flows.push_back({i, {i, 2}, rate, std::isinf(rate)});
        snapshot.flows[i].weight = snapshot.goal.weights[i];
    }
    return snapshot;
}

Plan
PlanTraffic(const Snapshot& snapshot)
{
    Calibrator calibrator;
    return TrafficPlanner(nullptr).Update(snapshot, calibrator, snapshot.goal, false);
}

TEST(Planners, FindTheOptimumAndForecastBothArms)
{
    const Snapshot snapshot = MakeRivals(SATURATED_LOAD);
    ASSERT_TRUE(SaturatedPlanner::Suits(snapshot));
    SaturatedPlanner saturated(std::make_shared<ProductForm>());
    for (const Plan& plan : {saturated.Update(snapshot, {}, snapshot.goal), PlanTraffic(snapshot)})
    {
        EXPECT_NEAR(plan.p.at(0), 0.75, 0.005);
        EXPECT_NEAR(plan.p.at(1), 0.25, 0.005);
        EXPECT_NEAR(plan.forecasts.at(0).throughput[TUNED], 0.75 * 0.75, 0.005);
    }
    EXPECT_NEAR(PlanTraffic(snapshot).forecasts.at(0).throughput[UNTUNED], 0.1 * 0.9, 0.001);
}

TEST(Planners, LeaveALightLoadAlone)
{
    EXPECT_TRUE(PlanTraffic(MakeRivals(0.005)).p.empty());
}

TEST(Planners, HoldNoUnplannedFlowBack)
{
    Snapshot snapshot = MakeRivals(SATURATED_LOAD);
    snapshot.untunedP = {0.4, 0.4, 0.4};
    Calibrator calibrator;
    TrafficPlanner planner(nullptr);
    EXPECT_NEAR(planner.Update(snapshot, calibrator, snapshot.goal, false).p.at(1), 0.25, 0.005);
    snapshot.flows.push_back({2, {1, 0}, 0.1});
    snapshot.observation.seconds = 0.02; // too soon for a round
    EXPECT_EQ(planner.Update(snapshot, calibrator, snapshot.goal, false).p.at(1), 0.4);
}

TEST(Planners, GoOnWhenTheirIncomeFalls)
{
    Snapshot snapshot = MakeRivals(SATURATED_LOAD);
    Calibrator calibrator;
    TrafficPlanner planner(nullptr);
    planner.Update(snapshot, calibrator, snapshot.goal, false);
    snapshot.observation.slots = 1;
    snapshot.flows[0].weight = 1;
    EXPECT_NEAR(planner.Update(snapshot, calibrator, snapshot.goal, false).p.at(0), 0.5, 0.02);
}

TEST(Calibrator, BelievesOnlyWhatNoiseCannotExplain)
{
    // The standard error of 10,000 successes is 100.
    Calibrator calibrator;
    calibrator.AddSuccesses({0, 1}, 9850, 1e4, 1);
    calibrator.AddSuccesses({1, 0}, 5000, 1e4, 1);
    EXPECT_EQ(calibrator.GetDelivery({0, 1}), 1);
    EXPECT_NEAR(calibrator.GetDelivery({1, 0}), 0.5, 0.002);
}

TEST(PriceRule, FindsTheOptimumByMessagesAlone)
{
    std::array<PriceRule, 2> rules;
    std::array<double, 2> p{0.1, 0.1};
    std::array<AgentMessage, 2> messages;
    for (int update = 0; update < 100; ++update)
    {
        const auto heard = std::exchange(messages, {});
        const std::array before = p;
        for (const uint32_t i : {0, 1})
        {
            const double attempts = 1000 * before.at(i);
            const double successes = attempts * (1 - before.at(1 - i));
            LocalView view{i, 1000, {true, true, true, before.at(i), 1, 1, 1}};
            view.seconds = 0.1;
            view.device.links = {{1 - i, attempts, successes, attempts, 0, successes}};
            view.flows = {{i, std::nullopt, 1 - i, SATURATED_LOAD, i == 0 ? 3.0 : 1}};
            view.neighbours[1 - i] = std::make_shared<AgentMessage>(heard.at(1 - i));
            p.at(i) = rules.at(i).Decide(view, messages.at(i));
        }
    }
    EXPECT_NEAR(p[0], 0.75, 0.01);
    EXPECT_NEAR(p[1], 0.25, 0.01);
}

} // namespace

} // namespace pcsma::control
