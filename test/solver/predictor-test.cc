// SPDX-License-Identifier: GPL-2.0-only

#include "checks.h"
#include "pcsma-markov-chain.h"
#include "solver/predict/internal/fixed-point.h"
#include "test/support/traffic-cases.h"

namespace pcsma::test
{
namespace
{

Network
MakeFlows(Graph graph,
          uint32_t txSlots,
          std::vector<Flow> flows,
          Reception::Rule rule = Reception::SAME_SLOT)
{
    Network network = MakeNetwork(std::move(graph), txSlots);
    network.traffic.flows = std::move(flows);
    network.reception.rule = rule;
    return network;
}

/// The throughput of a saturated node that hears no other.
double
GetLoneRate(double p, double txSlots)
{
    return txSlots * p / (1 + (txSlots - 1) * p);
}

TEST(Predictor, IsExactWithoutAKernelOnCliquesTreesAndAloha)
{
    Random random(1);
    const std::pair<Graph, uint32_t> cases[] = {{MakeClique(7), 30},
                                                {MakeStar(6), 12},
                                                {MakePath(9), 100},
                                                {MakeDisk(20, 6, random), 1}};
    for (const auto& [graph, txSlots] : cases)
    {
        const Values p = random.Uniforms(graph.GetNNodes(), 0, 0.6);
        EXPECT_TRUE(AreClose(Predictor(MakeNetwork(graph, txSlots)).Evaluate(p).throughput,
                             Solve(graph, p, txSlots),
                             1e-6));
    }
}

TEST(Predictor, MatchesTheMarkovChainOnACliqueOfUnequalColliders)
{
    const Network network{MakeClique(4), {{2, 7, 4, 7}}};
    const Values p{0.3, 0.1, 0.45, 0.2};
    EXPECT_TRUE(AreClose(Predictor(network).Evaluate(p).throughput,
                         MarkovChain().Bind(network.graph)->EvaluateFrames(p, network.frames),
                         1e-7));
}

TEST(Predictor, TakesSaturatedNodesFromAnExactKernel)
{
    Network network{MakeRing(4), {{3, 9, 5, 6}, 2}};
    const Values p{0.3, 1, 0.45, 0};
    Predictor predictor(network, std::make_shared<ProductForm>());
    const Values exact = ProductForm().Bind(network.graph)->EvaluateFrames(p, network.frames);
    EXPECT_TRUE(AreClose(predictor.Evaluate(p).throughput, exact, 1e-12));
    EXPECT_TRUE(predictor.IsExact());

    // Lossy links change no contention, so the kernel still gives the ring's answer.
    network = MakeNetwork(MakeRing(4), 20);
    network.reception.losses = {{0, 1, 0.25}};
    predictor.SetNetwork(network);
    const Values busy(4, 0.2);
    Values expected = Solve(network.graph, busy, 20);
    expected[0] *= 0.75;
    EXPECT_TRUE(AreClose(predictor.Evaluate(busy).throughput, expected, 1e-7));
    EXPECT_FALSE(predictor.IsExact());
}

TEST(Predictor, GivesALoneQueueItsPollaczekKhinchineDelay)
{
    const double p = 0.25;
    const double service = 10 + (1 - p) / p;
    const double square = service * service + (1 - p) / (p * p);
    const double rate = 0.05;
    Predictor predictor(MakeFlows(Graph(1), 10, {{{0}, 10 * rate}}));
    const Prediction& result = predictor.Evaluate({p});
    EXPECT_NEAR(result.throughput[0], 0.5, 1e-9);
    EXPECT_NEAR(result.backlog[0], rate * service, 1e-9);
    EXPECT_NEAR(result.delay[0], service + rate * square / (2 * (1 - rate * service)), 1e-6);
    EXPECT_FALSE(predictor.IsOverloaded(0));
}

TEST(Predictor, GivesOnePlaceErlangsLoss)
{
    Network network = MakeFlows(Graph(1), 4, {{{0}, 0.6}});
    network.traffic.queue = 1;
    const double offered = 0.6 / 4 * 5;
    EXPECT_NEAR(Predictor(network).Evaluate({0.5}).throughput[0], 0.6 / (1 + offered), 1e-9);
}

TEST(Predictor, MarksAnOverloadedQueueAndStaysFinite)
{
    Predictor predictor(MakeFlows(MakePath(2), 5, {{{0, 1}, 3}}));
    const Prediction& result = predictor.Evaluate({0.2, 0.9});
    EXPECT_NEAR(result.throughput[0], GetLoneRate(0.2, 5), 1e-9);
    EXPECT_NEAR(result.delay[0], 100 * 9, 9); // a full queue of services of 9 slots
    EXPECT_TRUE(predictor.IsOverloaded(0));
    EXPECT_FALSE(predictor.IsOverloaded(1));
    EXPECT_EQ(result.throughput[1], 0);
}

TEST(Predictor, LeavesASaturatedNodeWhatItsLoadedRivalDoesNotNeed)
{
    // At an effective e, the loaded node gets T e (1 - p) / (1 + (T - 1)(e + p - e p)).
    const double p = 0.2;
    const double load = 0.1;
    const double e = load * (1 + 7 * p) / (8 * (1 - p) - load * 7 * (1 - p));
    Predictor predictor(MakeFlows(MakeClique(2), 8, MakeBroadcasts({load, SATURATED_LOAD})));
    EXPECT_TRUE(
        AreClose(predictor.Evaluate({0.5, p}).throughput, Solve(MakeClique(2), {e, p}, 8), 1e-7));
    EXPECT_NEAR(predictor.GetEffectiveP(0), e, 1e-8);
}

TEST(Predictor, MatchesTheClosedFormOfAHiddenPair)
{
    // A frame needs the other sender silent in its first slot, and in each of the T - 1 after it.
    const auto getRate = [](double own, double other) {
        return GetLoneRate(own, 6) * (1 - GetLoneRate(other, 6)) * std::pow(1 - other, 5);
    };
    Network network = MakeFlows(MakePath(3), 6, {{{0, 1}}, {{2, 1}}}, Reception::HIDDEN_TERMINALS);
    const Values expected{getRate(0.1, 0.05), 0, getRate(0.05, 0.1)};
    EXPECT_TRUE(AreClose(Predictor(network).Evaluate({0.1, 0.5, 0.05}).throughput, expected, 1e-7));

    // At 30 m each is decoded, and at 60 m neither senses the other.
    network.graph.SetPositions({{0, 0, 0}, {30, 0, 0}, {60, 0, 0}});
    SetRadio(network);
    EXPECT_TRUE(AreClose(Predictor(network).Evaluate({0.1, 0.5, 0.05}).throughput, expected, 1e-7));
}

TEST(Predictor, LetsShortLinksCaptureASameSlotStart)
{
    Network network = MakeFlows(Graph(4), 6, {{{0, 1}}, {{2, 3}}});
    network.graph.SetPositions({{0, 0, 0}, {-2, 0, 0}, {40, 0, 0}, {42, 0, 0}});
    SetRadio(network);
    const double rate = 6 * 0.3 / (1 + 5 * (1 - 0.7 * 0.7));
    EXPECT_TRUE(
        AreClose(Predictor(network).Evaluate(Values(4, 0.3)).flowThroughput, {rate, rate}, 1e-7));
}

TEST(Predictor, PassesOnWhatSurvivesLossesAndRetries)
{
    Network network = MakeFlows(MakePath(2), 5, {{{0, 1}, 0.1}});
    network.reception.losses = {{0, 1, 0.4}, {1, 0, 0.9}};
    network.traffic.retries = 2;
    Predictor predictor(network);
    EXPECT_NEAR(predictor.Evaluate({0.5, 0.5}).flowThroughput[0],
                0.1 * (1 - 0.4 * 0.4 * 0.4),
                1e-9);
    EXPECT_NEAR(predictor.GetSuccess(0, 1), 0.6, 1e-12);
    EXPECT_TRUE(Throws<InputError>("no flow goes", [&] { predictor.GetSuccess(1, 0); }));
}

TEST(Predictor, HoldsAFlowToItsSlowestHop)
{
    Network network = MakeFlows(MakePath(3), 5, {{{0, 1, 2}}});
    network.frames.txSlots = {5, 10, 1};
    Predictor predictor(network);
    const Prediction& result = predictor.Evaluate({0.3, 0.05, 0.5});
    // Both are backlogged. A round is idle, or lasts the longest frame in it.
    const double round = 0.05 * 10 + 0.95 * (0.3 * 5 + 0.7);
    EXPECT_NEAR(result.flowThroughput[0], 5 * 0.05 * 0.7 / round, 1e-8);
    EXPECT_NEAR(result.flowDelay[0], result.delay[0] + result.delay[1], 1e-6);
    EXPECT_TRUE(predictor.IsOverloaded(1));
}

TEST(Predictor, SeesThatLoadedRivalsDeadlockAtAPOfOne)
{
    Predictor predictor(MakeFlows(MakeClique(2), 5, MakeBroadcasts({0.1, 0.1})));
    EXPECT_NEAR(predictor.Evaluate({0.3, 0.3}).throughput[0], 0.1, 1e-9);
    EXPECT_LT(predictor.Evaluate({1, 1}).throughput[0], 1e-4);
}

TEST(Predictor, FollowsACalibration)
{
    Network network = MakeFlows(MakePath(2), 5, {{{0, 1}}});
    network.reception.losses = {{0, 1, 0.2}};
    Predictor predictor(network);
    predictor.SetCalibration({{0.5, 1}, {2, 1}});
    EXPECT_NEAR(predictor.Evaluate({0.2, 0}).throughput[0], GetLoneRate(0.2, 5) * 0.5 * 0.64, 1e-9);
}

/// Half the exact throughput.
struct HalfModel : ThroughputModel
{
    struct Bound : BoundModel
    {
        explicit Bound(const Graph& graph)
            : BoundModel(graph.GetNNodes()),
              exact(ProductForm().Bind(graph))
        {
        }

        static void Halve(const Values& from, Values& to)
        {
            std::transform(from.begin(), from.end(), to.begin(), [](double x) { return x / 2; });
        }

        void DoEvaluate(Values& throughput) override
        {
            Halve(exact->Evaluate(GetP(), GetTxSlots()), throughput);
        }

        void DoGradient(const Values& weights, Values& gradient) override
        {
            Halve(exact->Gradient(weights), gradient);
        }

        std::unique_ptr<BoundModel> exact;
    };

    std::string GetName() const override
    {
        return "half";
    }

    bool IsExact() const override
    {
        return false;
    }

    std::unique_ptr<BoundModel> Bind(const Graph& graph) const override
    {
        ++nBinds;
        return std::make_unique<Bound>(graph);
    }

    mutable int nBinds{0};
};

TEST(Predictor, HeedsAUsersKernelAndBindsItOncePerGraph)
{
    const auto model = std::make_shared<HalfModel>();
    const Values p(5, 0.2);
    Predictor predictor(MakeFlows(MakeRing(5), 8, MakeBroadcasts(Values(5, 0.01))), model);
    EXPECT_TRUE(AreClose(predictor.Evaluate(p).throughput, Values(5, 0.01), 1e-8));
    predictor.SetNetwork(MakeFlows(MakeRing(5), 9, MakeBroadcasts(Values(5, 2))));
    EXPECT_TRUE(AreClose(predictor.Evaluate(p).throughput,
                         Values(5, Solve(MakeRing(5), p, 9)[0] / 2),
                         1e-7));
    predictor.SetNetwork(MakeFlows(MakeRing(5), 9, {{{0, 1, 2}}}, Reception::HIDDEN_TERMINALS));
    EXPECT_EQ(model->nBinds, 1);
    predictor.SetNetwork(MakeNetwork(MakePath(5), 9));
    EXPECT_EQ(model->nBinds, 2);
}

TEST(Predictor, GradientsMatchFiniteDifferencesInAnyMixOfFeatures)
{
    for (uint64_t seed = 0; seed < 120; ++seed)
    {
        Random random(seed);
        const unsigned features = random.Below(WITH_ANY + 1);
        Graph graph = MakeDisk(3 + random.Below(12), 5, random);
        const auto [network, p] =
            DrawCase(std::move(graph), 1 + random.Below(30), features, random);
        Predictor predictor(network, seed % 2 == 0 ? std::make_shared<ProductForm>() : nullptr);
        predictor.SetTolerance(1e-12);
        const auto [slope, difference] = MeasureSlope(predictor, p, 1e-5, random);
        EXPECT_TRUE(predictor.IsConverged()) << "seed " << seed;
        EXPECT_NEAR(slope, difference, 1e-4 * (1 + std::abs(difference))) << "seed " << seed;
    }
}

TEST(Predictor, KeepsItsBoundsOnAnyGraphAndP)
{
    for (uint64_t seed = 0; seed < 100; ++seed)
    {
        Random random(seed);
        const unsigned features = random.Below(WITH_ANY + 1) & ~WITH_SINR;
        const uint32_t n = 1 + random.Below(40);
        Graph graph = MakeErdosRenyi(n, random.Uniform(), random);
        auto [network, p] = DrawCase(std::move(graph), seed % 5 == 0 ? 600 : 7, features, random);
        p[random.Below(n)] = 0;
        p[random.Below(n)] = 1;
        Predictor predictor(network);
        const Prediction& result = predictor.Evaluate(p);
        EXPECT_EQ(predictor.IsConverged(), predictor.GetWarnings().empty());
        for (uint32_t node = 0; node < n && predictor.IsConverged(); ++node)
        {
            EXPECT_LE(result.throughput[node], result.backlog[node] + 1e-6) << "seed " << seed;
            EXPECT_LE(result.backlog[node], 1 + 1e-9) << "seed " << seed;
            EXPECT_TRUE(p[node] > 0 || result.throughput[node] == 0) << "seed " << seed;
        }
        for (std::size_t i = 0; i < result.flowDelay.size(); ++i)
        {
            EXPECT_LE(result.flowThroughput[i], network.GetFlows()[i].load * (1 + 1e-6))
                << "seed " << seed;
            EXPECT_TRUE(result.flowThroughput[i] >= 0 && std::isfinite(result.flowDelay[i]))
                << "seed " << seed;
        }
    }
}

TEST(Predictor, GivesTheSameAnswerWarmAsCold)
{
    Random random(3);
    const TrafficCase first = DrawCase(MakeDisk(20, 5, random), 10, WITH_LOAD | WITH_PATHS, random);
    const TrafficCase second = DrawCase(first.network.graph,
                                        6,
                                        WITH_LINKS | WITH_COLLISION_LENGTH | WITH_HIDDEN_TERMINALS,
                                        random);
    const auto model = std::make_shared<ProductForm>();
    Predictor predictor(first.network, model);
    predictor.Evaluate(first.p);
    predictor.SetNetwork(second.network);
    const Values cold = Predictor(second.network, model).Evaluate(second.p).throughput;
    predictor.SetHolding(true); // There is nothing to hold yet for these paths.
    EXPECT_TRUE(AreClose(predictor.Evaluate(second.p).throughput, cold, 1e-7));
    EXPECT_TRUE(AreClose(predictor.Evaluate(second.p).throughput, cold, 1e-7));
}

TEST(Predictor, NamesBadInput)
{
    Predictor predictor(MakeNetwork(MakePath(3), 5));
    EXPECT_THROW(predictor.Gradient({}), std::logic_error);
    EXPECT_TRUE(Throws<InputError>("has 2 values", [&] { predictor.Evaluate({0.1, 0.1}); }));
    EXPECT_TRUE(Throws<InputError>("node '2' is 1.5", [&] { predictor.Evaluate({0, 0, 1.5}); }));
    predictor.Evaluate(Values(3, 0.1));
    EXPECT_TRUE(Throws<InputError>("1 weights", [&] { predictor.Gradient({{1}}); }));
    EXPECT_TRUE(Throws<InputError>("access", [&] { predictor.SetCalibration({{1, 0, 1}}); }));
    EXPECT_TRUE(Throws<InputError>("needs an edge", [&] {
        predictor.SetNetwork(MakeFlows(MakePath(3), 5, {{{0, 2}}}));
    }));
    EXPECT_TRUE(Predictor(Network()).Evaluate({}).throughput.empty());
}

TEST(FixedPoint, ReportsAMapThatHasNone)
{
    Tape tape;
    FixedPoint solver;
    Values x{1};
    const auto map = [](const Vars& from, Vars& image, std::vector<uint32_t>&) {
        image[0] = from[0] * 1.01;
    };
    ASSERT_TRUE(solver.Solve(tape, map, x, 1e-9));
    EXPECT_NEAR(solver.GetResidual(), std::log(1.01), 1e-12);
}

} // namespace
} // namespace pcsma::test
