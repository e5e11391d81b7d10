// SPDX-License-Identifier: GPL-2.0-only

// A T per node, and a collision length: the Markov chain against closed forms, and the product form
// against the chain.

#include "pcsma-hybrid-model.h"
#include "pcsma-markov-chain.h"
#include "pcsma-network.h"
#include "pcsma-renewal.h"
#include "test/solver/checks.h"

#include <numeric>

namespace pcsma::test
{

namespace
{

Frames
DrawFrames(uint32_t nNodes, uint32_t longest, uint32_t collisionSlots, Random& random)
{
    Frames frames{{}, collisionSlots};
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        frames.txSlots.push_back(1 + random.Below(longest));
    }
    return frames;
}

/// Central differences of the weighted sum of the throughputs.
Values
Differentiate(BoundModel& model, const Values& p, const Frames& frames, const Values& weights)
{
    constexpr double STEP = 1e-5;
    const auto sum = [&](std::size_t node, double step) {
        Values moved = p;
        moved[node] += step;
        const Values& throughput = model.EvaluateFrames(moved, frames);
        return std::inner_product(weights.begin(), weights.end(), throughput.begin(), 0.0);
    };
    Values gradient;
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        gradient.push_back((sum(node, STEP) - sum(node, -STEP)) / (2 * STEP));
    }
    return gradient;
}

TEST(FramesTest, TheChainEqualsTheRenewalFormulaOfAPair)
{
    // Both nodes are eligible again when the longer frame, or the collision, is over.
    const double a = 0.3;
    const double b = 0.45;
    for (const uint32_t collisionSlots : {0, 1, 4, 9})
    {
        const double collision = collisionSlots == 0 ? 7 : collisionSlots;
        const double first = 2 * a * (1 - b);
        const double second = 7 * b * (1 - a);
        const double cycle = (1 - a) * (1 - b) + first + second + collision * a * b;
        EXPECT_TRUE(AreClose(
            MarkovChain().Bind(MakePath(2))->EvaluateFrames({a, b}, {{2, 7}, collisionSlots}),
            {first / cycle, second / cycle},
            1e-10));
    }
}

TEST(FramesTest, TheChainFreesACollidersNeighboursWhenItsOwnFrameEnds)
{
    // On the path a-b-c, only c's frames take two slots. When c collides with b, b stays blocked in
    // the second slot, and a is free. So a sees slotted ALOHA, with b absent in c's second slots.
    const double a = 0.4;
    const double b = 0.3;
    const double c = 0.6;
    const double second = c / (1 + c);
    const double first = 1 - second;
    EXPECT_TRUE(AreClose(
        MarkovChain().Bind(MakePath(3))->EvaluateFrames({a, b, c}, {{1, 1, 2}}),
        {a * (first * (1 - b) + second), first * b * (1 - a) * (1 - c), 2 * first * c * (1 - b)},
        1e-10));
}

TEST(FramesTest, TheProductFormEqualsTheChainInValueAndGradient)
{
    Random random(1);
    for (int trial = 0; trial < 60; ++trial)
    {
        const uint32_t n = 2 + random.Below(5);
        const Graph graph = MakeErdosRenyi(n, random.Uniform(0.3, 0.8), random);
        const Values p = random.Uniforms(n, 0, 0.95);
        const Values weights = random.Uniforms(n, -1, 1);
        const auto chain = MarkovChain().Bind(graph);
        const auto product = ProductForm().Bind(graph);
        // One bound model serves any frames, in any order.
        for (const Frames& frames : {DrawFrames(n, 4, 1 + random.Below(5), random),
                                     Frames{std::vector<uint32_t>(n, 3)},
                                     Frames{std::vector<uint32_t>(n, 3), 2}})
        {
            ASSERT_TRUE(AreClose(product->EvaluateFrames(p, frames),
                                 chain->EvaluateFrames(p, frames),
                                 1e-9))
                << trial;
            ASSERT_TRUE(AreClose(product->Gradient(weights), chain->Gradient(weights), 1e-9, 1e-9))
                << trial;
        }
    }
}

TEST(FramesTest, GradientsEqualFiniteDifferences)
{
    Random random(2);
    const auto check =
        [&](const ThroughputModel& method, const Graph& graph, const Frames& frames) {
            const Values p = random.Uniforms(graph.GetNNodes(), 0.05, 0.6);
            const Values weights = random.Uniforms(p.size(), -1, 1);
            const auto model = method.Bind(graph);
            const Values expected = Differentiate(*model, p, frames, weights);
            model->EvaluateFrames(p, frames);
            return AreClose(model->Gradient(weights), expected, 1e-6, 1e-6);
        };
    EXPECT_TRUE(check(MarkovChain(), MakeRing(5), {{1, 4, 2, 3, 2}}));
    EXPECT_TRUE(check(ProductForm(), MakeGrid(4, 9), DrawFrames(36, 40, 6, random)));
    EXPECT_TRUE(
        check(ProductForm(), MakeErdosRenyi(20, 0.5, random), DrawFrames(20, 40, 6, random)));
}

TEST(FramesTest, ALargeStarKeepsItsStarvedHubsPrecision)
{
    // The hub is silent and the leaves are independent, or it is on air, alone or in a collision.
    constexpr uint32_t LEAVES = 300;
    const double hub = 0.2;
    const double leaf = 0.3;
    for (const auto& [t, c] : {std::pair(9U, 2U), std::pair(2U, 50U)})
    {
        Frames frames{std::vector<uint32_t>(LEAVES + 1, t), c};
        frames.txSlots[0] = 5;
        const double perLeaf = 1 + (t - 1) * leaf;
        const double silence = std::pow(1 - leaf, LEAVES);
        const double rest = hub * (5 * silence + c * (1 - silence)) / std::pow(perLeaf, LEAVES);
        Values expected(LEAVES + 1, t * leaf * (1 - hub) / perLeaf / (1 - hub + rest));
        expected[0] = 5 * hub * silence / std::pow(perLeaf, LEAVES) / (1 - hub + rest);
        Values p(LEAVES + 1, leaf);
        p[0] = hub;
        EXPECT_TRUE(AreClose(ProductForm().Bind(MakeStar(LEAVES + 1))->EvaluateFrames(p, frames),
                             expected,
                             1e-9));
    }
}

TEST(FramesTest, LongCollisionsAreSolvedPreciselyOrRefused)
{
    // A torus looks the same from every node, which rounding does not respect.
    std::vector<Edge> edges;
    for (uint32_t node = 0; node < 25; ++node)
    {
        edges.emplace_back(node, (node + 5) % 25);
        edges.emplace_back(node, node - node % 5 + (node + 1) % 5);
    }
    const auto model = ProductForm().Bind(Graph(25, edges));
    const auto solve = [&](double p, uint32_t collisionSlots) {
        return model->EvaluateFrames(Values(25, p), {std::vector<uint32_t>(25, 2), collisionSlots});
    };
    for (const uint32_t collisionSlots : {3, 40, 100})
    {
        for (const double p : {0.01, 0.1, 0.6})
        {
            const Values throughput = solve(p, collisionSlots);
            EXPECT_TRUE(AreClose(throughput, Values(25, throughput[0]), 0, 1e-9));
        }
    }
    EXPECT_TRUE(Throws<LimitError>("rounding", [&] { solve(0.1, 10000); }));
}

TEST(FramesTest, WithoutACollisionLengthEachConnectedPartNeedsOneT)
{
    const Graph graph(5, {{0, 1}, {2, 3}});
    const Values p(5, 0.4);
    const auto model = ProductForm().Bind(graph);
    const Frames apart{{2, 2, 3, 3, 4}};
    EXPECT_TRUE(AreClose(model->EvaluateFrames(p, apart),
                         MarkovChain().Bind(graph)->EvaluateFrames(p, apart),
                         1e-9));
    EXPECT_TRUE(Throws<InputError>("--collision-slots", [&] {
        model->EvaluateFrames(p, {{2, 3, 3, 3, 3}});
    }));
    EXPECT_THROW(model->Gradient(p), std::logic_error);
}

TEST(FramesTest, AModelThatKnowsOneTTakesFramesOfACommonLength)
{
    const Values p{0.2, 0.5, 0.3};
    const auto model = Renewal().Bind(MakePath(3));
    const Values expected = model->Evaluate(p, 4);
    EXPECT_EQ(model->EvaluateFrames(p, {{4, 4, 4}}), expected);
    EXPECT_EQ(model->EvaluateFrames(p, {{4, 4, 4}, 4}), expected);
    EXPECT_TRUE(Throws<InputError>("one length", [&] {
        model->EvaluateFrames(p, {{4, 4, 4}, 2});
    }));
}

TEST(FramesTest, BadFramesAreNamed)
{
    const auto model = ProductForm().Bind(MakePath(2));
    const auto refuses = [&](const std::string& cause, const Frames& frames) {
        return Throws<InputError>(cause, [&] { model->EvaluateFrames({0.1, 0.1}, frames); });
    };
    EXPECT_TRUE(refuses("T has 3 values", {{1, 2, 3}, 1}));
    EXPECT_TRUE(refuses("T is 0", {{0, 2}, 1}));
    EXPECT_TRUE(refuses("collision length is 1000001", {{1, 2}, MAX_TX_SLOTS + 1}));
}

TEST(FramesTest, AHybridFallsBackForJustThePartsWithNoProductForm)
{
    const Graph graph(6, {{0, 1}, {1, 2}, {3, 4}, {4, 5}});
    const Values p{0.2, 0.5, 0.3, 0.6, 0.1, 0.4};
    const auto hybrid = HybridModel(std::make_shared<MarkovChain>()).Bind(graph);
    const auto chain = MarkovChain().Bind(graph);
    for (const Frames& frames : {Frames{{2, 2, 2, 1, 3, 2}}, Frames{{2, 1, 2, 1, 3, 2}, 2}})
    {
        EXPECT_TRUE(
            AreClose(hybrid->EvaluateFrames(p, frames), chain->EvaluateFrames(p, frames), 1e-9));
        EXPECT_EQ(hybrid->GetNExact(), frames.collisionSlots == 0 ? 3U : 6U);
        EXPECT_TRUE(AreClose(hybrid->Gradient(p), chain->Gradient(p), 1e-9, 1e-9));
    }
    // This fallback takes no unequal frames, and is not asked to.
    const Frames frames{{2, 1, 2, 1, 3, 2}, 2};
    EXPECT_TRUE(
        AreClose(HybridModel(std::make_shared<Renewal>()).Bind(graph)->EvaluateFrames(p, frames),
                 chain->EvaluateFrames(p, frames),
                 1e-9));
}

TEST(FramesTest, OneTIsStillSolvedAfterUnequalFramesPassTheBudget)
{
    const Graph graph = MakeGrid(8, 8);
    const Values p(64, 0.1);
    const auto model = ProductForm(std::size_t{5} << 20U).Bind(graph);
    EXPECT_TRUE(Throws<LimitError>("--memory", [&] {
        model->EvaluateFrames(p, {std::vector<uint32_t>(64, 5), 2});
    }));
    EXPECT_TRUE(AreClose(model->Evaluate(p, 5), Solve(graph, p, 5), 1e-12));
}

} // namespace

} // namespace pcsma::test
