// SPDX-License-Identifier: GPL-2.0-only

#include "checks.h"
#include "engine/slot-engine.h"
#include "pcsma-explain.h"
#include "test/support/traffic-cases.h"

#include <numeric>

namespace pcsma::test
{
namespace
{

TEST(Explain, GivesTheTimeOfAPairInClosedForm)
{
    // A cycle is an idle slot, or a frame of 4 slots: 0.56 + 0.44 * 4 = 2.32 slots in all.
    Predictor predictor(MakeNetwork(MakeClique(2), 4), std::make_shared<ProductForm>());
    const Explanation found = Explain(predictor, {0.2, 0.3});
    EXPECT_TRUE(found.estimate.isExact);
    const Values expected{4 * 0.14, 4 * 0.06, 0, 4 * 0.24, 0.56, 0, 0};
    for (std::size_t state = 0; state < expected.size(); ++state)
    {
        EXPECT_NEAR(found.time[0][state], expected[state] / 2.32, 1e-12);
    }
    EXPECT_NEAR(found.blame.at(0).gain, 0.8 / 1.6 - 0.56 / 2.32, 1e-12);
}

TEST(Explain, CallsNoMeasuredTimeExact)
{
    // The solver knows these throughputs, but only the engine knows the time of a silent node.
    Network network = MakeNetwork(MakePath(3), 4);
    network.traffic.flows = {{{0, 1}}};
    Predictor predictor(network, std::make_shared<ProductForm>());
    Explanation found = Explain(predictor, {0.2, 0.2, 0.2});
    EXPECT_FALSE(found.estimate.isExact);
    EXPECT_NEAR(found.time[1][TimeUse::HEARING], 0.8 / 1.6, 4 * 0.5 * found.estimate.error);

    // Nor does the product form know that of nodes which always collide.
    predictor.SetNetwork(MakeNetwork(MakeClique(2), 5));
    found = Explain(predictor, {1, 1});
    EXPECT_FALSE(found.estimate.isExact);
    EXPECT_GE(found.time[0][TimeUse::SENDING], 0);
    EXPECT_NEAR(found.time[0][TimeUse::COLLIDING], 1, found.estimate.error);
}

TEST(Explain, RanksByDelayWhereAllArrives)
{
    // Node 1 sends to node 2. Node 0 makes it wait, through long frames, for two fifths of the
    // time. Node 3 is hidden and all but silent, and costs it a few frames in 10,000, and no time.
    Network network = MakeNetwork(MakePath(5), 4);
    network.frames.txSlots = {200, 4, 4, 40, 4};
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    network.traffic.retries = 1;
    network.traffic.flows = {{{0}, 0.4}, {{1, 2}, 0.01}, {{3, 4}, 0.024}};
    Predictor predictor(network);
    const std::vector<Blame> blame = Explain(predictor, {0.007, 0.5, 0, 0.5, 0}, 2, 2).blame;
    ASSERT_EQ(blame.size(), 6U);
    EXPECT_EQ(blame[2].victim, 1U);
    EXPECT_EQ(blame[2].by, 0U);
    EXPECT_NEAR(blame[2].delayGain, 0.4 * 200 / 2, 10); // the rest of a frame that it finds on air
    EXPECT_GT(blame[3].gain, blame[2].gain + 1e-7);
}

TEST(Explain, AgreesWithTheSolverAndTheEngine)
{
    Random random(1);
    for (uint32_t collisionSlots : {0, 0, 2})
    {
        Network network = MakeNetwork(MakeErdosRenyi(9, 0.35, random), 4);
        network.frames.collisionSlots = collisionSlots;
        Values p(9);
        std::generate(p.begin() + 1, p.end(), [&] { return random.Uniform(0.05, 0.3); });
        Predictor predictor(network, std::make_shared<ProductForm>());
        const Explanation found = Explain(predictor, p, 8);
        const auto bound = ProductForm().Bind(network.graph);
        const Values now = bound->EvaluateFrames(p, network.frames);
        ASSERT_EQ(found.blame.size(), 72U);
        for (std::size_t i = 0; i < 72; ++i)
        {
            const auto [victim, by, gain, delayGain] = found.blame[i];
            Values without = p;
            without[by] = 0;
            EXPECT_NEAR(gain,
                        bound->EvaluateFrames(without, network.frames)[victim] - now[victim],
                        1e-12);
            EXPECT_TRUE(i % 8 == 0 || gain <= found.blame[i - 1].gain + 2e-7);
        }

        // A state lasts under 20 slots, so a share of 500,000 has a deviation under 0.003.
        SlotEngine engine(network, p, 1);
        engine.KeepAccounts(false);
        engine.RunThrough(500000, nullptr);
        for (uint32_t node = 0; node < 9; ++node)
        {
            for (std::size_t state = 0; state < TimeUse().size(); ++state)
            {
                EXPECT_NEAR(engine.GetAccount(node).slots[state] / 5e5,
                            found.time[node][state],
                            0.01);
            }
        }
    }
}

TEST(Explain, BlamesTheHiddenTerminalAndNotTheRelay)
{
    Network network = MakeNetwork(MakePath(5), 6);
    network.traffic.flows = {{{0, 1, 2}, 0.1}, {{3, 4}}};
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    Predictor predictor(network);
    const Values p{0.1, 0.1, 0.1, 0.2, 0.1};
    const Explanation found = Explain(predictor, p);
    ASSERT_EQ(found.flowBlame.at(0).by, 3U);
    EXPECT_EQ(found.flowBlame.at(1).victim, 1U);
    EXPECT_GT(found.estimate.error, 0);
    EXPECT_NEAR(found.flowBlame[0].gain + found.estimate.prediction.flowThroughput[0], 0.1, 0.005);
    EXPECT_GT(found.flowTime[0][TimeUse::LOST], 0.2);
    EXPECT_EQ(found.flowTime[1][TimeUse::LOST], 0);
}

TEST(Accounts, AddUpToTheCountersAndChangeNothing)
{
    Random random(2);
    for (int draw = 0; draw < 20; ++draw)
    {
        const unsigned features = (random.Below(WITH_ANY) & ~WITH_LOSSES) | WITH_LOAD;
        const auto [network, p] = DrawCase(MakeDisk(12, 5, random), 5, features, random);
        SlotEngine kept(network, p, draw);
        SlotEngine plain(network, p, draw);
        kept.KeepAccounts(true);
        kept.RunThrough(20000, nullptr);
        plain.RunThrough(20000, nullptr);
        for (uint32_t node = 0; node < 12; ++node)
        {
            const Counters counters = plain.GetCounters(node);
            const auto [slots, harm] = kept.GetAccount(node);
            EXPECT_EQ(std::accumulate(slots.begin(), slots.end(), 0.0), 20000);
            EXPECT_EQ(slots.Weigh({1, 0, 0}), counters.airSlots);
            EXPECT_EQ(slots[TimeUse::SENDING], counters.successSlots + plain.GetSlotsOnAir(node));
            EXPECT_EQ(20000 - slots[TimeUse::HEARING] - slots[TimeUse::IDLE],
                      counters.backloggedSlots);
            Harm all;
            for (const auto& [by, own] : harm)
            {
                all = {all.deferredSlots + own.deferredSlots, all.losses + own.losses};
                EXPECT_NE(by, node);
            }
            EXPECT_NEAR(all.deferredSlots, slots[TimeUse::DEFERRING], 1e-6);
            EXPECT_NEAR(all.losses, counters.collisions + counters.overlaps, 1e-6);
        }
    }
}

} // namespace
} // namespace pcsma::test
