// SPDX-License-Identifier: GPL-2.0-only

// The MAC against the exact solvers and closed forms, and what its results may depend on.

#include "pcsma-markov-chain.h"
#include "pcsma-product-form.h"
#include "pcsma-simulate.h"
#include "pcsma-stats-helper.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/config.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

std::vector<double>
Solve(const pcsma::Graph& graph, const std::vector<double>& p, uint32_t txSlots)
{
    return pcsma::ProductForm().Bind(graph)->Evaluate(p, txSlots);
}

/// @return the number of nodes whose 95% interval holds the exact value
uint32_t
ExpectThroughput(const PcsmaStats& stats, const std::vector<double>& exact)
{
    PCSMA_EXPECT_EQ(stats.nodes.size(), exact.size());
    uint32_t nCovered = 0;
    for (std::size_t i = 0; i < exact.size(); ++i)
    {
        const PcsmaEstimate& estimate = stats.nodes.at(i).throughput;
        PCSMA_EXPECT_NEAR(estimate.mean, exact[i], HALF_WIDTHS * estimate.halfWidth);
        PCSMA_EXPECT_NEAR(estimate.halfWidth, 0, 0.025); // A wide interval would show nothing.
        nCovered += std::abs(estimate.mean - exact[i]) <= estimate.halfWidth;
    }
    return nCovered;
}

/// Run from now on for @p nSlots.
PcsmaStats
Measure(const Network& network, double nSlots)
{
    const PcsmaStatsHelper stats(network.devices,
                                 Simulator::Now(),
                                 Simulator::Now() + Slots(nSlots));
    Simulator::Stop(Slots(nSlots));
    Simulator::Run();
    return stats.GetStats();
}

void
AgreesWithSolver()
{
    pcsma::Random random(1);
    double nIntervals = 0;
    double nCovered = 0;
    for (uint32_t txSlots = 1; txSlots <= 8; ++txSlots)
    {
        for (const pcsma::Graph& graph : {pcsma::MakePath(5),
                                          pcsma::MakeStar(5),
                                          pcsma::MakeRing(6),
                                          pcsma::MakeClique(4),
                                          pcsma::MakeErdosRenyi(8, 0.4, random)})
        {
            const auto p = random.Uniforms(graph.GetNNodes(), 0.05, 0.5);
            const PcsmaStats stats = PcsmaSimulate(graph, p, txSlots, 100000, random.Bits() >> 40U);
            nCovered += ExpectThroughput(stats, Solve(graph, p, txSlots));
            nIntervals += graph.GetNNodes();
        }
    }
    // The nodes of a graph err together, so the variance is at most that of its 40 runs.
    PCSMA_EXPECT_NEAR(nCovered / nIntervals, 0.95, 2 * std::sqrt(0.95 * 0.05 / 40));
}

void
AgreesOnLoneAndSilentNodes()
{
    const pcsma::Graph graph(6, {{0, 1}, {1, 2}, {2, 3}});
    const std::vector<double> p{0.3, 0, 0.4, 0.2, 0.25, 0};
    for (uint32_t txSlots = 1; txSlots <= 8; ++txSlots)
    {
        const PcsmaStats stats = PcsmaSimulate(graph, p, txSlots, 50000, txSlots);
        ExpectThroughput(stats, Solve(graph, p, txSlots));
        const PcsmaNodeStats& lone = stats.nodes[4];
        PCSMA_EXPECT_NEAR(lone.throughput.mean,
                          txSlots / (txSlots + 3.0),
                          HALF_WIDTHS * lone.throughput.halfWidth);
        PCSMA_EXPECT_EQ(lone.counters.collisions, 0);
        PCSMA_EXPECT_EQ(stats.nodes[1].counters.attempts, 0);
    }
}

void
AgreesOnLargeGraphsAndLongFrames()
{
    const pcsma::Graph grid = pcsma::MakeGrid(3, 24);
    const std::vector<double> p(grid.GetNNodes(), 0.1);
    ExpectThroughput(PcsmaSimulate(grid, p, 4, 40000, 1), Solve(grid, p, 4));

    const pcsma::Graph ring = pcsma::MakeRing(5);
    const std::vector<double> low(5, 0.004);
    ExpectThroughput(PcsmaSimulate(ring, low, 200, 5000000, 1), Solve(ring, low, 200));
}

void
StartsAllIdle()
{
    // The chain is reducible here. The ends stay in step, so the middle node never succeeds.
    const pcsma::Graph path = pcsma::MakePath(3);
    const std::vector<double> p{1, 0.5, 1};
    const auto exact = pcsma::MarkovChain().Bind(path)->Evaluate(p, 2);
    PCSMA_EXPECT_NEAR(exact[0], 0.5, 1e-9);
    ExpectThroughput(PcsmaSimulate(path, p, 2, 40000, 1), exact);
}

void
FollowsChanges()
{
    pcsma::Graph graph = pcsma::MakeStar(4);
    std::vector<double> p{0.1, 0.2, 0.3, 0.1};
    Network network(graph, 0);
    network.Saturate(p);
    ExpectThroughput(Measure(network, 100000), Solve(graph, p, 5));

    p = {0.5, 0.05, 0.1, 0.2};
    PcsmaHelper::SetProbabilities(network.devices, p);
    ExpectThroughput(Measure(network, 100000), Solve(graph, p, 5));

    graph = pcsma::MakeRing(4);
    network.channel->SetGraph(graph);
    ExpectThroughput(Measure(network, 100000), Solve(graph, p, 5));

    network[0]->SetPresent(false);
    network[2]->SetSaturated(false);
    ExpectThroughput(Measure(network, 100000), Solve(graph, {0, p[1], 0, p[3]}, 5));
}

void
FullQueuesAgreeWithSolver()
{
    const pcsma::Graph graph = pcsma::MakePath(4);
    PcsmaHelper mac;
    mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("3000p"));
    Network network(graph, 0.2, mac);
    for (uint32_t i = 0; i < 4 * 3000; ++i)
    {
        network.Send(i % 4, (i % 4) ^ 1U);
    }
    const PcsmaStats stats = Measure(network, 25000);
    ExpectThroughput(stats, Solve(graph, {0.2, 0.2, 0.2, 0.2}, 5));
    PCSMA_EXPECT_EQ(network[0]->GetPacketCounts().delivered, stats.nodes[0].counters.successes);
}

void
HiddenTerminalsMatchClosedForm()
{
    // The ends are independent. A frame survives if the other end is eligible when it starts, and
    // then lets T slots pass.
    constexpr double P = 0.1;
    PcsmaHelper mac;
    mac.SetChannelAttribute("ReceptionRule", StringValue("HiddenTerminals"));
    Network network(pcsma::MakePath(3), 0, mac);
    network.Saturate({P, 0, P});
    const double eligible = 1 / (1 + 4 * P);
    const double exact = 5 * P * eligible * eligible * std::pow(1 - P, 5);
    ExpectThroughput(Measure(network, 100000), {exact, 0, exact});
}

/// A run with filler, packets, replies and changes, all at slot boundaries where order matters.
std::string
RunMixed(const char* rule, bool traced, int64_t stream = 0)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("ReceptionRule", StringValue(rule));
    Network network(pcsma::MakeGrid(2, 3), 0.3, mac);
    PCSMA_EXPECT_EQ(PcsmaHelper::AssignStreams(network.devices, stream), 6);
    network[0]->SetSaturated(true);
    network[2]->SetSaturated(true);
    network[4]->SetSaturated(true);
    std::vector<int64_t> arrivals;
    network[1]->SetReceiveCallback(NetDevice::ReceiveCallback(
        [&](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
            arrivals.push_back(Simulator::Now().GetMicroSeconds());
            return network.Send(1, 2);
        }));
    if (traced)
    {
        network.Watch(GetPacketTraces());
    }
    for (uint32_t round = 1; round <= 8; ++round)
    {
        RunUntil(400 * round);
        network.Send(0, 1);
        network.Send(4, Network::ALL);
        network[2]->SetProbability(0.05 * round);
        network[4]->SetPresent(round % 3 > 0);
    }
    RunUntil(4000);
    PCSMA_EXPECT(!arrivals.empty());
    PCSMA_EXPECT_EQ(network.TakeLog().empty(), !traced);
    return Show(arrivals) + Show(network.GetCounters());
}

void
TraceSinksChangeNothing()
{
    for (const char* rule : {"SameSlot", "HiddenTerminals"})
    {
        PCSMA_EXPECT_EQ(RunMixed(rule, true), RunMixed(rule, false));
    }
}

void
FollowsRunAndStreams()
{
    const std::string first = RunMixed("SameSlot", false);
    PCSMA_EXPECT(RunMixed("SameSlot", false, 100) != first);

    const uint64_t run = RngSeedManager::GetRun();
    RngSeedManager::SetRun(run + 1);
    PCSMA_EXPECT(RunMixed("SameSlot", false) != first);
    RngSeedManager::SetRun(run);
    PCSMA_EXPECT_EQ(RunMixed("SameSlot", false), first);
}

void
SimulateDependsOnArgumentsAlone()
{
    const pcsma::Graph graph = pcsma::MakeRing(5);
    const std::vector<double> p{0.1, 0.3, 0.5, 0.7, 0.9};
    const uint64_t run = RngSeedManager::GetRun();
    std::vector<double> expected;
    {
        Network network(graph, 0);
        network.Saturate(p);
        expected = Measure(network, 5000).GetThroughput();
        PCSMA_EXPECT_REFUSED(PcsmaSimulate(graph, p, 5, 5000, run), "inside another simulation");
    }
    RngSeedManager::SetRun(run + 7);
    Config::SetDefault("ns3::PcsmaChannel::ReceptionRule", StringValue("HiddenTerminals"));
    PCSMA_EXPECT_EQ(PcsmaSimulate(graph, p, 5, 5000, run).GetThroughput(), expected);
    PCSMA_EXPECT_EQ(RngSeedManager::GetRun(), run + 7);
    Config::SetDefault("ns3::PcsmaChannel::ReceptionRule", StringValue("SameSlot"));
    RngSeedManager::SetRun(run);

    PCSMA_EXPECT_REFUSED(PcsmaSimulate(graph, {0.1}, 5, 10, 1), "p has 1 values");
    PCSMA_EXPECT_REFUSED(PcsmaSimulate(graph, p, 0, 10, 1), "T is 0");
    PCSMA_EXPECT_REFUSED(PcsmaSimulate(graph, p, 5, 0, 1), "the run is 0 slots");
    PCSMA_EXPECT_REFUSED(PcsmaSimulate(graph, {0, 0, 2, 0, 0}, 5, 10, 1), "p of node 2 is 2");
    PCSMA_EXPECT_EQ(PcsmaSimulate(graph, p, 5, 5000, run).GetThroughput(), expected);
}

MacSuite g_suite("pcsma-validation",
                 {{"five families agree with the solver for T from 1 to 8", AgreesWithSolver},
                  {"lone and silent nodes agree", AgreesOnLoneAndSilentNodes},
                  {"large graphs and long frames agree", AgreesOnLargeGraphsAndLongFrames},
                  {"a run starts all idle", StartsAllIdle},
                  {"throughput follows p, edges and absence", FollowsChanges},
                  {"full queues agree with the solver", FullQueuesAgreeWithSolver},
                  {"hidden terminals match a closed form", HiddenTerminalsMatchClosedForm},
                  {"trace sinks change nothing", TraceSinksChangeNothing},
                  {"results follow RngRun and the streams alone", FollowsRunAndStreams},
                  {"PcsmaSimulate depends on its arguments", SimulateDependsOnArgumentsAlone}});

} // namespace

} // namespace ns3::tests
