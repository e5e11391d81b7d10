// SPDX-License-Identifier: GPL-2.0-only

// Unequal frames, flows and reception, against closed forms, the solvers and a plain slot loop.

#include "pcsma-markov-chain.h"
#include "pcsma-product-form.h"
#include "pcsma-radio.h"
#include "pcsma-simulate.h"
#include "test/ns3/mac-fixture.h"
#include "test/ns3/random-network.h"
#include "test/support/plain-slot-loop.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

using pcsma::Reception;
using pcsma::test::PlainTally;

void
ExpectWithin(const PcsmaEstimate& actual, double expected)
{
    PCSMA_EXPECT_NEAR(actual.mean, expected, HALF_WIDTHS * actual.halfWidth);
    PCSMA_EXPECT(actual.halfWidth <= 0.05 * expected); // or the test would show little
}

void
UnequalFramesMatchSolvers()
{
    const std::vector<double> p{0.2, 0.35, 0.1, 0.3, 0.25};
    const pcsma::Graph graph(5, {{0, 1}, {1, 2}, {0, 2}, {2, 3}, {3, 4}});
    for (const uint32_t collisionSlots : {0, 1, 3, 6})
    {
        const pcsma::Network network{graph, {{1, 5, 2, 4, 3}, collisionSlots}};
        const PcsmaStats stats = PcsmaSimulate(network, p, 400000, 1);
        std::vector<std::vector<double>> answers{
            pcsma::MarkovChain().Bind(graph)->EvaluateFrames(p, network.frames)};
        if (collisionSlots > 0)
        {
            answers.push_back(pcsma::ProductForm().Bind(graph)->EvaluateFrames(p, network.frames));
        }
        for (const std::vector<double>& exact : answers)
        {
            for (std::size_t i = 0; i < p.size(); ++i)
            {
                ExpectWithin(stats.nodes[i].throughput, exact[i]);
            }
        }
    }
}

void
LoneQueueMatchesPollaczekKhinchine()
{
    // Service takes T slots and a geometric wait. Arrivals wait for the next slot, which the delay
    // leaves out, so that the mean wait is that of an M/G/1 queue.
    constexpr double T = 4;
    for (const auto& [p, load] : {std::pair{1.0, 0.7}, std::pair{0.25, 0.35}})
    {
        pcsma::Network network = pcsma::MakeNetwork(pcsma::Graph(1), T);
        network.traffic.flows = pcsma::MakeBroadcasts({load});
        const PcsmaStats stats = PcsmaSimulate(network, {p}, 2000000, 1);
        const double rate = load / T;
        const double service = T + (1 - p) / p;
        const double square = service * service + (1 - p) / (p * p);
        const double delay = service + rate * square / (2 * (1 - rate * service));
        ExpectWithin(stats.nodes[0].throughput, load);
        ExpectWithin(stats.nodes[0].delay, delay);
        ExpectWithin(stats.flows[0].delay, delay);
    }
}

void
SaturatedDelayIsGeometric()
{
    // 0.8^13 is 0.055 and 0.8^14 is 0.044, so 95% of frames wait 13 slots or fewer.
    pcsma::Network network = pcsma::MakeNetwork(pcsma::Graph(1), 3);
    ExpectWithin(PcsmaSimulate(network, {0.2}, 1000000, 1).nodes[0].delay, 3 + 4);
    network.traffic.flows = {{{0}}};
    const PcsmaStats stats = PcsmaSimulate(network, {0.2}, 1000000, 1);
    ExpectWithin(stats.nodes[0].delay, 3 + 4);
    PCSMA_EXPECT_EQ(stats.nodes[0].delay95.mean, 3 + 13);
    PCSMA_EXPECT_EQ(stats.flows[0].delay95.mean, 3 + 13);
}

/// The share of slots in which a lone saturated node is on air.
double
GetAirtime(double p, double txSlots)
{
    return txSlots * p / (1 - p + txSlots * p);
}

/// The chance that such a node stays silent through a given run of @p slots.
double
GetSilence(double p, double txSlots, double slots)
{
    return (1 - GetAirtime(p, txSlots)) * std::pow(1 - p, slots - 1);
}

void
HiddenPairMatchesClosedForm()
{
    pcsma::Network network{pcsma::MakePath(3), {{3, 1, 7}}, {{{{0, 1}}, {{2, 1}}}}};
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    const PcsmaStats stats = PcsmaSimulate(network, {0.1, 1, 0.05}, 1000000, 1);
    ExpectWithin(stats.flows[0].throughput, GetAirtime(0.1, 3) * GetSilence(0.05, 7, 3));
    ExpectWithin(stats.flows[1].throughput, GetAirtime(0.05, 7) * GetSilence(0.1, 3, 7));
    const PcsmaCounters& counters = stats.nodes[0].counters;
    PCSMA_EXPECT_EQ(counters.overlaps, counters.attempts - counters.successes);
    PCSMA_EXPECT_EQ(stats.nodes[1].counters.attempts, 0);
}

void
LossesAndRetriesMatchClosedForm()
{
    // Two attempts on a link that loses 60% deliver 64% of the frames.
    pcsma::Network network{pcsma::MakePath(3), {{2, 6, 1}}, {{{{1, 2}, 0.2}}, 100, 1}};
    network.reception.losses = {{1, 2, 0.6}, {1, 0, 1}};
    const PcsmaStats lone = PcsmaSimulate(network, {1, 1, 1}, 1000000, 1);
    ExpectWithin(lone.flows[0].throughput, 0.2 * 0.64);
    PCSMA_EXPECT_EQ(lone.nodes[1].counters.errors + lone.nodes[1].counters.successes,
                    lone.nodes[1].counters.attempts);
}

/// Saturated links under the default radio, each from an even node to the next, at T = 5.
PcsmaStats
SimulateLinks(const std::vector<pcsma::Position>& positions, double p)
{
    pcsma::Network network = pcsma::MakeNetwork(pcsma::Graph(positions.size()), 5);
    network.graph.SetPositions(positions);
    pcsma::SetRadio(network);
    for (uint32_t i = 0; i < positions.size(); i += 2)
    {
        network.traffic.flows.push_back({{i, i + 1}});
    }
    return PcsmaSimulate(network, std::vector<double>(positions.size(), p), 400000, 1);
}

/// Where the default radio's power has fallen to @p dbm.
double
GetDistance(double dbm)
{
    return std::pow(10, (16.0206 - 46.6777 - dbm) / 30);
}

void
SensingAndCaptureSetIn()
{
    constexpr double P = 0.2;
    const double cycle = 5 - 4 * (1 - P) * (1 - P); // of two nodes that defer to each other
    const auto simulate = [](double gap, double length) {
        return SimulateLinks({{0, 0}, {-length, 0}, {gap, 0}, {gap + length, 0}}, P);
    };
    const double sensing = GetDistance(-82);
    ExpectWithin(simulate(sensing * 1.001, 2).flows[0].throughput, GetAirtime(P, 5));
    ExpectWithin(simulate(sensing * 0.999, 2).flows[0].throughput, 5 * P / cycle);

    // A link of 10 m survives an interferer whose power, with the noise, is 18 dB below its own.
    const double bearable = std::pow(10, (16.0206 - 46.6777 - 30 - 18) / 10) - std::pow(10, -9.4);
    const double capture = GetDistance(10 * std::log10(bearable)) - 10;
    ExpectWithin(simulate(capture * 1.001, 10).flows[0].throughput, 5 * P / cycle);
    const PcsmaStats near = simulate(capture * 0.999, 10);
    ExpectWithin(near.flows[0].throughput, 5 * P * (1 - P) / cycle);
    PCSMA_EXPECT(near.nodes[0].counters.collisions > 0 && near.nodes[0].counters.overlaps == 0);
}

void
SummedPowerSetsIn()
{
    // The outer senders always send. The middle one does too, until their sum makes it defer.
    const auto countAttempts = [](double gap) {
        pcsma::Network network{pcsma::Graph(3), {{3, 1000000, 1000000}}};
        network.graph.SetPositions({{0, 0}, {-gap, 0}, {gap, 0}});
        pcsma::SetRadio(network);
        return PcsmaSimulate(network, {1, 1, 1}, 300, 1).nodes[0].counters.attempts;
    };
    const double half = GetDistance(-82 - 10 * std::log10(2));
    PCSMA_EXPECT_EQ(countAttempts(half * 1.001), 100);
    PCSMA_EXPECT_EQ(countAttempts(half * 0.999), 1);

    // A link of 25 m bears either of two hidden senders, but not both at once.
    const double bearable =
        std::pow(10, (16.0206 - 46.6777 - 18) / 10) / std::pow(25, 3) - std::pow(10, -9.4);
    const double both = GetDistance(10 * std::log10(bearable / 2));
    const auto simulate = [](double gap) {
        return SimulateLinks({{25, 0}, {0, 0}, {0, gap}, {0, gap + 1}, {0, -gap}, {0, -gap - 1}},
                             1);
    };
    PCSMA_EXPECT_EQ(simulate(both * 1.001).flows[0].throughput.mean, 1);
    PCSMA_EXPECT_EQ(simulate(both * 0.999).flows[0].throughput.mean, 0);
}

void
ThresholdsMayBeMetExactly()
{
    pcsma::Network network{pcsma::Graph(3), {{1, 1, 1000}}, {{{{0, 1}}}}};
    pcsma::SetPowers(network, {{0, 1, -76}, {0, 2, -82}});
    PCSMA_EXPECT_EQ(PcsmaSimulate(network, {1, 0, 0}, 100, 1).nodes[0].counters.successes, 100);
    network.traffic.flows.push_back({{2}});
    PCSMA_EXPECT_EQ(PcsmaSimulate(network, {1, 0, 1}, 100, 1).nodes[0].counters.attempts, 1);
}

/// Compare the means of one figure over replications of the MAC and of the plain loop.
void
CompareReplications(const std::vector<PlainTally>& mac, const std::vector<PlainTally>& plain)
{
    for (const auto figure : {&PlainTally::deliveredSlots,
                              &PlainTally::delaySlots,
                              &PlainTally::queueDrops,
                              &PlainTally::retryDrops,
                              &PlainTally::collisions,
                              &PlainTally::backloggedSlots})
    {
        std::vector<double> differences;
        for (std::size_t i = 0; i < mac.size(); ++i)
        {
            differences.push_back(static_cast<double>(mac[i].*figure) -
                                  static_cast<double>(plain[i].*figure));
        }
        const PcsmaEstimate difference = PcsmaEstimateMean(differences);
        PCSMA_EXPECT_NEAR(difference.mean, 0, HALF_WIDTHS * difference.halfWidth);
    }
}

PlainTally
ToTally(const PcsmaTrafficCounters& traffic, const PcsmaCounters& counters = {})
{
    const double delay = traffic.delays.GetMean() * static_cast<double>(traffic.delivered);
    return {traffic.delivered,
            traffic.deliveredSlots,
            traffic.delivered > 0 ? static_cast<uint64_t>(std::llround(delay)) : 0,
            traffic.queueDrops,
            traffic.retryDrops,
            counters.collisions,
            counters.backloggedSlots};
}

void
MatchesPlainLoop()
{
    constexpr uint64_t SLOTS = 8000;
    for (uint32_t seed = 0; seed < 12; ++seed)
    {
        const auto [network, p] = MakeRandomNetwork(seed);
        std::vector<std::vector<PlainTally>> mac(p.size() + network.traffic.flows.size());
        auto plain = mac;
        for (uint64_t run = 1; run <= 20; ++run)
        {
            const PcsmaStats stats = PcsmaSimulate(network, p, SLOTS, run);
            pcsma::test::PlainSlotLoop loop(network, p, run);
            loop.Run(SLOTS);
            for (std::size_t i = 0; i < p.size(); ++i)
            {
                mac[i].push_back(ToTally(stats.nodes[i].traffic, stats.nodes[i].counters));
                plain[i].push_back(loop.nodes[i]);
            }
            for (std::size_t i = 0; i < stats.flows.size(); ++i)
            {
                mac[p.size() + i].push_back(ToTally(stats.flows[i].traffic));
                plain[p.size() + i].push_back(loop.flows[i]);
            }
        }
        for (std::size_t i = 0; i < mac.size(); ++i)
        {
            CompareReplications(mac[i], plain[i]);
        }
    }
}

void
SaturatedSourceStillRelays()
{
    // The relay's one place is free for the other flow, whose every frame it must send in turn.
    const pcsma::Network network{pcsma::MakePath(3),
                                 {{1, 1, 1}},
                                 {{{{0, 1, 2}, 0.002}, {{1, 2}}}, 1}};
    const PcsmaStats stats = PcsmaSimulate(network, {0.5, 0.5, 0}, 2000000, 1);
    PCSMA_EXPECT(stats.flows[0].throughput.mean > 0.9 * 0.002);
    PCSMA_EXPECT_EQ(stats.nodes[1].backlog, 1);
}

void
FloodsAndLongWaitsAreQuick()
{
    pcsma::Network network = pcsma::MakeNetwork(pcsma::Graph(2), 5);
    network.traffic.flows = pcsma::MakeBroadcasts({5000, 1e300});
    const PcsmaStats flood = PcsmaSimulate(network, {1, 1}, 100001, 1);
    PCSMA_EXPECT_EQ(flood.flows[1].traffic.delivered, 20000);
    PCSMA_EXPECT_NEAR(flood.flows[0].traffic.offered, 1.00001e8, 5 * std::sqrt(1e8));

    network.traffic.flows = pcsma::MakeBroadcasts({5e-8, 1e-300});
    const PcsmaStats trickle = PcsmaSimulate(network, {1, 1}, 100000000000, 1);
    PCSMA_EXPECT_NEAR(trickle.flows[0].traffic.delivered, 1000, 5 * std::sqrt(1000));
    PCSMA_EXPECT_EQ(trickle.flows[0].delay.mean, 5);
    PCSMA_EXPECT_EQ(trickle.flows[1].traffic.offered, 0);
}

void
QuantilesAreNear()
{
    PcsmaDelays delays;
    PCSMA_EXPECT(std::isnan(delays.GetMean()) && std::isnan(delays.GetQuantile(0.5)));
    for (uint64_t slots = 1; slots <= 60; ++slots)
    {
        delays.Add(slots);
    }
    PCSMA_EXPECT_EQ(delays.GetQuantile(0.95), 57);
    const PcsmaDelays earlier = delays;
    for (uint64_t i = 1; i <= 100; ++i)
    {
        delays.Add(i * i * i);
    }
    PCSMA_EXPECT_EQ((delays - earlier).GetMean(), 5050 * 5050 / 100.0);
    for (const double i : {5, 50, 95, 100})
    {
        PCSMA_EXPECT_NEAR((delays - earlier).GetQuantile(i / 100), i * i * i, i * i * i / 32);
    }
}

MacSuite g_suite("pcsma-flows",
                 {{"unequal frames match both solvers", UnequalFramesMatchSolvers},
                  {"a lone queue has its closed-form delay", LoneQueueMatchesPollaczekKhinchine},
                  {"a saturated node's delay is geometric", SaturatedDelayIsGeometric},
                  {"a hidden pair matches its closed form", HiddenPairMatchesClosedForm},
                  {"losses and retries match their closed form", LossesAndRetriesMatchClosedForm},
                  {"sensing and capture set in where they should", SensingAndCaptureSetIn},
                  {"summed power sets in where it should", SummedPowerSetsIn},
                  {"a threshold may be met exactly", ThresholdsMayBeMetExactly},
                  {"random networks match a plain slot loop", MatchesPlainLoop},
                  {"a saturated source still relays", SaturatedSourceStillRelays},
                  {"floods and long waits are quick", FloodsAndLongWaitsAreQuick},
                  {"quantiles of delay are near", QuantilesAreNear}});

} // namespace

} // namespace ns3::tests
