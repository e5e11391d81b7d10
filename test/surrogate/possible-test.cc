// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// No model gives an impossible answer, and none that auto gives is far out in silence.

#include "pcsma-error.h"
#include "pcsma-models.h"
#include "solver/predict/measure.h"
#include "test/support/plain-slot-loop.h"
#include "test/support/unseen-networks.h"

#include <gtest/gtest.h>

namespace pcsma::test
{
namespace
{

/// The greatest sum of @p values over a clique, from all subsets of the nodes.
double
FindHeaviestClique(const Graph& graph, const std::vector<double>& values)
{
    std::vector<double> sums{0}; // by subset; minus infinity for one that is no clique
    for (uint32_t node = 0; node < values.size(); ++node)
    {
        uint32_t neighbours = 0;
        for (uint32_t other : graph.GetNeighbours(node))
        {
            neighbours |= 1U << other;
        }
        for (uint32_t set = 0; set < 1U << node; ++set)
        {
            sums.push_back((set & ~neighbours) == 0 ? sums[set] + values[node] : -HUGE_VAL);
        }
    }
    return *std::max_element(sums.begin(), sums.end());
}

void
ExpectPossible(const Network& network, const Prediction& prediction)
{
    EXPECT_LE(FindHeaviestClique(network.graph, prediction.throughput), 1 + 1e-9);
    for (const auto& values : {prediction.throughput, prediction.backlog, prediction.success})
    {
        for (double value : values)
        {
            EXPECT_TRUE(value >= 0 && value <= 1 + 1e-9) << value;
        }
    }
    const std::vector<Flow> flows = network.GetFlows();
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        EXPECT_GE(prediction.flowThroughput[i], 0);
        EXPECT_LE(prediction.flowThroughput[i], flows[i].load);
        const uint32_t source = flows[i].path.front();
        EXPECT_GE(prediction.flowDelay[i], network.frames.txSlots[source]);
        EXPECT_GE(prediction.delay[source], network.frames.txSlots[source]);
    }
}

class EveryModel : public testing::TestWithParam<const char*>
{
};

TEST_P(EveryModel, GivesOnlyPossibleAnswers)
{
    const auto model = *GetParam() == '\0' ? nullptr : MakeModel(GetParam());
    Random random(1);
    for (int draw = 0; draw < 30; ++draw)
    {
        SCOPED_TRACE(draw);
        const char* family = FAMILIES[random.Below(FAMILIES.size())];
        const unsigned features = draw % 3 == 0 ? 0 : random.Below(WITH_ANY) & ~WITH_SINR;
        const Graph graph = DrawFamily(family, 6 + random.Below(5), random);
        TrafficCase drawn = DrawCase(graph, 1 + random.Below(40), features, random, 0.1, 5);
        Predictor predictor(drawn.network, model);
        for (const double extreme : {0.0, 0.3, 1.0}) // the share of the p that are 0 or 1
        {
            for (double& p : drawn.p)
            {
                p = random.Uniform() < extreme ? std::min(random.Below(4), 1U) : random.Uniform();
            }
            ExpectPossible(drawn.network, predictor.Evaluate(drawn.p));
        }
    }
}

INSTANTIATE_TEST_SUITE_P(BuiltIn,
                         EveryModel,
                         testing::Values("",
                                         "auto",
                                         "default",
                                         "paper",
                                         "hybrid",
                                         "exact",
                                         "renewal",
                                         "renewal-clique"));

TEST(Auto, KnowsThatHiddenRivalsSpendTheirRetriesTogether)
{
    Network network = MakeNetwork(MakePath(3), 10);
    network.traffic = {{{{0, 1}, 0.05}, {{2, 1}, 0.05}}, 100, 7};
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    const std::vector<double> p(3, 0.9);
    PlainSlotLoop loop(network, p, 1);
    loop.Run(3000000); // 15,000 frames a flow, or a deviation of 0.8%
    const double truth = static_cast<double>(loop.flows[0].deliveredSlots) / 3e6;
    ASSERT_LT(truth, 0.047);
    EXPECT_NEAR(Predictor(network, MakeModel("auto")).Evaluate(p).flowThroughput[0],
                truth,
                0.04 * truth);
}

TEST(Auto, IsRightOrWarnsOnUnseenFamilies)
{
    // At the 2% that the manual allows, three or more of 28 have a chance of 2 in 100.
    const auto model = MakeModel("auto");
    Random random(5);
    int nSilent = 0;
    int nJudged = 0;
    for (std::size_t draw = 0; draw < 4 * std::size(TRAFFIC_KINDS); ++draw)
    {
        const TrafficCase drawn = DrawUnseen(FAMILIES[draw % N_UNSEEN_FAMILIES],
                                             TRAFFIC_KINDS[draw % std::size(TRAFFIC_KINDS)],
                                             random);
        Predictor predictor(drawn.network, model);
        const Estimate estimate = Predict(predictor, drawn.p);
        if (!estimate.warnings.empty())
        {
            continue;
        }
        constexpr uint64_t N_SLOTS = 1000000;
        PlainSlotLoop loop(drawn.network, drawn.p, 1);
        loop.Run(N_SLOTS);
        double error = 0;
        double noise = 0; // the deviations of the counts, were they Poisson
        double total = 0;
        for (std::size_t node = 0; node < drawn.p.size(); ++node)
        {
            const double truth = static_cast<double>(loop.nodes[node].deliveredSlots) / N_SLOTS;
            error += std::abs(estimate.prediction.throughput[node] - truth);
            noise += truth / std::sqrt(loop.nodes[node].delivered + 1);
            total += truth;
        }
        ++nJudged;
        nSilent += error > 0.06 * total + noise ? 1 : 0;
    }
    EXPECT_LE(nSilent, 2);
    EXPECT_GE(nJudged, 18); // A fifth may warn: 22 are left, with a deviation of 2.
}

} // namespace
} // namespace pcsma::test
