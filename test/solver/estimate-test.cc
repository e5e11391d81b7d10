// SPDX-License-Identifier: GPL-2.0-only

#include "checks.h"
#include "pcsma-estimate.h"
#include "pcsma-renewal.h"
#include "solver/predict/calibrate.h"
#include "solver/predict/measure.h"

#include <gmock/gmock.h>

#include <numeric>

namespace pcsma::test
{
namespace
{

using testing::ElementsAre;
using testing::HasSubstr;

double
Add(const Values& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

Prediction
SolveExactly(const Graph& graph, const Values& p, uint32_t txSlots)
{
    const Values throughput = Solve(graph, p, txSlots);
    return {throughput, {}, {}, throughput};
}

TEST(Measure, StatesTheErrorThatItMakes)
{
    // Each NMAE is a mean over 12 nodes, so the mean of 30 has a deviation of about 5% of itself.
    Random random(1);
    double stated = 0;
    double made = 0;
    for (uint64_t seed = 0; seed < 30; ++seed)
    {
        const Graph graph = MakeErdosRenyi(12, 0.3, random);
        const Values p(12, random.Uniform(0.05, 0.3));
        const Estimate estimate = Measure(MakeNetwork(graph, 5), p, 0.02, seed);
        EXPECT_LE(estimate.error, 0.02);
        stated += estimate.error;
        made += GetNmae(estimate.prediction, SolveExactly(graph, p, 5));
    }
    EXPECT_NEAR(made / stated, 1, 0.25);
}

TEST(Measure, FindsTheCapacityBehindAQueueThatNeverFills)
{
    // A lone node waits (1 - p) / p = 4 slots, and sends for 6.
    Network network = MakeNetwork(Graph(1), 6);
    network.traffic = {{{{0}, 0.9}}, 1000000};
    const Estimate estimate = Measure(network, {0.2}, 0.005, 1);
    EXPECT_NEAR(estimate.prediction.flowThroughput[0], 0.6, 4 * 0.005 * 0.6);
    EXPECT_TRUE(estimate.overloaded[0]);
}

TEST(Measure, ServesFlowsThatAreTooRareToCount)
{
    Network network = MakeNetwork(MakePath(2), 4);
    network.traffic = {std::vector<Flow>(5000, {{0, 1}, 1e-5}), 100, 0};
    network.reception.losses = {{0, 1, 0.25}};
    const Estimate estimate = Measure(network, {0.5, 0.5}, 0.05, 1);
    EXPECT_NEAR(Add(estimate.prediction.flowThroughput), 0.75 * 0.05, 0.05 * 0.05);
    EXPECT_THAT(estimate.prediction.flowThroughput, testing::Each(testing::Gt(0)));
}

TEST(Measure, EndsWhereNothingIsSent)
{
    const Estimate estimate = Measure(MakeNetwork(MakePath(3), 4), Values(3, 0), 0.01, 1);
    EXPECT_EQ(estimate.prediction.throughput, Values(3, 0));
    EXPECT_LT(estimate.error, 1e-4);
}

TEST(Estimate, GivesBothStatesOfSlottedAloha)
{
    Network network = MakeNetwork(MakeClique(30), 1);
    network.traffic.flows = MakeBroadcasts(Values(30, 0.002));
    Predictor predictor(network);
    const Estimate estimate = Predict(predictor, Values(30, 0.18));
    ASSERT_TRUE(estimate.jammed);
    const double jammed = 30 * 0.18 * std::pow(0.82, 29);
    EXPECT_NEAR(Add(estimate.prediction.throughput), 0.06, 0.05 * 0.06);
    EXPECT_NEAR(Add(estimate.jammed->throughput), jammed, 0.05 * jammed);
    EXPECT_THAT(estimate.warnings, ElementsAre(HasSubstr("two lasting states")));
}

TEST(Estimate, ReplacesAWrongModelOrWarnsOfIt)
{
    const Graph star = MakeStar(8);
    const Values p(8, 0.2);
    const Prediction truth = SolveExactly(star, p, 10);
    Predictor predictor(MakeNetwork(star, 10), std::make_shared<Renewal>());
    const double error = GetNmae(predictor.Evaluate(p), truth);
    ASSERT_GT(error, 0.1);

    const Estimate kept = Predict(predictor, p, 0.05, Remedy::WARN);
    EXPECT_EQ(GetNmae(kept.prediction, truth), error);
    EXPECT_NEAR(kept.error, error, 0.03);
    EXPECT_THAT(kept.warnings, ElementsAre(HasSubstr("past the tolerance of 5%")));

    const Estimate replaced = Predict(predictor, p);
    EXPECT_EQ(replaced.method, "engine");
    EXPECT_FALSE(replaced.isExact);
    EXPECT_GT(replaced.error, 0);
    EXPECT_LT(GetNmae(replaced.prediction, truth), 0.03);
    EXPECT_THAT(replaced.warnings, testing::IsEmpty());
    EXPECT_TRUE(Throws<InputError>("tolerance", [&] { Predict(predictor, p, 0); }));
}

TEST(Estimate, IsWithoutErrorOnlyIfExact)
{
    Network network = MakeNetwork(MakeRing(6), 4);
    Predictor predictor(network, std::make_shared<ProductForm>());
    EXPECT_EQ(Predict(predictor, Values(6, 0.2)).error, 0);
    network.traffic.flows = MakeBroadcasts(Values(6, 0.3));
    predictor.SetNetwork(network);
    EXPECT_GT(Predict(predictor, Values(6, 0.2)).error, 0);
}

TEST(Calibrate, BringsTheModelToAMeasurement)
{
    // Cliques know nothing of the two phases of a ring of four.
    const Network network = MakeNetwork(MakeRing(4), 40);
    const Values p{0.3, 0.2, 0.3, 0.2};
    const Prediction truth = SolveExactly(network.graph, p, 40);
    Predictor predictor(network);
    ASSERT_GT(GetNmae(predictor.Evaluate(p), truth), 0.1);
    const Estimate measured = Measure(network, p, 0.005, 1);
    EXPECT_LT(GetNmae(Calibrate(predictor, p, measured.prediction), truth), 0.03);
}

} // namespace
} // namespace pcsma::test
