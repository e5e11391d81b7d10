// SPDX-License-Identifier: GPL-2.0-only

// Delay as the tuner's goal: under a light load, with a weight, and within bounds.

#include "pcsma-flow-helper.h"
#include "pcsma-tuner-helper.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/double.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

/// Flows of real packets among hidden terminals, with a tuner.
struct TunedFlows : Network
{
    TunedFlows(const pcsma::Graph& graph,
               uint32_t txSlots,
               const std::vector<pcsma::Flow>& paths,
               const char* policy = "ns3::PcsmaUtilityPolicy")
        : Network(PcsmaHelper().InstallWithoutTraffic(
              NodeContainer(graph.GetNNodes()),
              {graph,
               {std::vector<uint32_t>(graph.GetNNodes(), txSlots)},
               {},
               {pcsma::Reception::HIDDEN_TERMINALS}})),
          flows(devices, paths)
    {
        flows.AssignStreams(100);
        PcsmaTunerHelper tuning;
        tuning.SetPolicy(policy);
        tuner = tuning.Install(devices);
    }

    /// What the first flow does between two slots.
    PcsmaTrafficCounters Measure(double from, double to) const
    {
        RunUntil(from);
        const PcsmaTrafficCounters before = flows.GetCounters(0);
        RunUntil(to);
        return flows.GetCounters(0) - before;
    }

    PcsmaFlowHelper flows;
    Ptr<PcsmaTuner> tuner;
};

void
LightLoadsGoQuickly()
{
    // A lone frame takes 1 / p + T - 1 slots: 17 untuned, and 8 at best. That wait has
    // a variance below 1, so the mean of 250 has a standard error below 0.06.
    for (const char* policy : {"ns3::PcsmaUtilityPolicy", "ns3::PcsmaDistributedPolicy"})
    {
        const TunedFlows scenario(pcsma::MakePath(2), 8, {{{0, 1}, 0.04}}, policy);
        const double delay = scenario.Measure(2.5e5, 3e5).delays.GetMean();
        PCSMA_EXPECT(delay >= 8 && delay < 1.1 * 8);
    }
}

void
SpeedCostsFewPackets()
{
    // At the greatest p, two hidden rivals would lose all the 15 x 0.005 = 7.5% that collide.
    const TunedFlows scenario(pcsma::MakePath(3), 8, {{{0, 1}, 0.04}, {{2, 1}, 0.04}});
    const PcsmaTrafficCounters flow = scenario.Measure(0, 4e5);
    // Of 2,000 packets, the budget is 7. Four standard deviations of a Poisson count add 11.
    PCSMA_EXPECT(flow.retryDrops <= 18);
    PCSMA_EXPECT(flow.delivered > 1800);
}

void
BoundThatHoldsCostsNothing()
{
    std::vector<double> delivered;
    for (const double bound : {0, 1000})
    {
        const TunedFlows scenario(pcsma::MakePath(3), 5, {{{0, 1, 2}}});
        scenario.tuner->SetFlowMaxDelay(0, 2, Slots(bound));
        delivered.push_back(static_cast<double>(scenario.Measure(2e4, 1e5).delivered));
    }
    PCSMA_EXPECT_NEAR(delivered[1] / delivered[0], 1, 0.03);
}

/// A light flow beside a saturated one, with T = 1.
const std::vector<pcsma::Flow> RIVALS{{{0, 2}, 0.1}, {{1, 2}}};

void
PercentileIsBounded()
{
    const TunedFlows scenario(pcsma::MakeClique(3), 1, RIVALS);
    scenario.tuner->SetAttribute("DelayPercentile", DoubleValue(95));
    scenario.tuner->SetFlowMaxDelay(0, 2, Slots(10));
    // The bound binds, and a percentile is a whole number of slots.
    PCSMA_EXPECT_NEAR(scenario.Measure(4e4, 1e5).delays.GetQuantile(0.95), 10, 1);
    const PcsmaTunerReport::Goal& goal = scenario.tuner->GetReport().goals.at(0);
    PCSMA_EXPECT_EQ(goal.quantity, "p95_delay_ms");
    PCSMA_EXPECT_NEAR(goal.limit, 1, 1e-9);
    PCSMA_EXPECT_NEAR(goal.lately, 1, 0.101);
    PCSMA_EXPECT(goal.isMet);
}

void
BoundOutOfReachGetsNearestMiss()
{
    // No frame takes less than T = 4 slots. Alone at p = 1, the mean is that of an M/D/1 queue.
    const double least = 4 * (1 + 0.1 / (2 * 0.9));
    const TunedFlows scenario(pcsma::MakeClique(3), 4, RIVALS);
    scenario.tuner->SetFlowMaxDelay(0, 2, Slots(2));
    PCSMA_EXPECT_NEAR(scenario.Measure(2e4, 8e4).delays.GetMean(), least, 0.1 * least);
    PCSMA_EXPECT(scenario.flows.GetCounters(1).delivered > 100);
    const PcsmaTunerReport& report = scenario.tuner->GetReport();
    PCSMA_EXPECT_EQ(scenario.tuner->GetNFailures(), 0);
    PCSMA_EXPECT(!report.goals.at(0).isMet);
    PCSMA_EXPECT(report.warnings.at(0).find("from device 0 to device 2") != std::string::npos);
    PCSMA_EXPECT(Show(report).find("  missed\n") != std::string::npos);
}

void
MinimumOutOfReachIsReported()
{
    // Two hops in one clique can have half of the slots at most.
    const TunedFlows scenario(pcsma::MakeClique(3), 1, {{{0, 1, 2}}});
    scenario.tuner->SetFlowMinThroughput(0, 2, 0.6);
    // With both nodes busy, p (1 - p) is at most a quarter.
    PCSMA_EXPECT(scenario.Measure(2e4, 6e4).delivered > 0.95 * 0.25 * 4e4);
    const PcsmaTunerReport::Goal& goal = scenario.tuner->GetReport().goals.at(0);
    PCSMA_EXPECT(goal.isMinimum && !goal.isMet && goal.lately < 0.5);
}

void
DelayHasAWeight()
{
    std::vector<double> delays;
    for (const double weight : {0, 1})
    {
        const TunedFlows scenario(pcsma::MakeClique(3), 1, RIVALS);
        scenario.tuner->SetAttribute("DelayWeight", DoubleValue(weight));
        delays.push_back(scenario.Measure(2e4, 6e4).delays.GetMean());
    }
    PCSMA_EXPECT(delays[1] < delays[0] / 2);
}

MacSuite g_suite("pcsma-delay-tuning",
                 {{"light loads go quickly", LightLoadsGoQuickly},
                  {"speed costs few packets", SpeedCostsFewPackets},
                  {"a bound that holds costs nothing", BoundThatHoldsCostsNothing},
                  {"a percentile is bounded", PercentileIsBounded},
                  {"a bound out of reach gets the nearest miss", BoundOutOfReachGetsNearestMiss},
                  {"a minimum out of reach is reported", MinimumOutOfReachIsReported},
                  {"delay has a weight", DelayHasAWeight}});

} // namespace

} // namespace ns3::tests
