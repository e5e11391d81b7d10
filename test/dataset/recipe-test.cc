// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/groups.h"
#include "graph/families.h"
#include "pcsma-surrogate.h"
#include "pcsma-utility.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace pcsma
{
namespace
{

Recipe
MakeRecipe(Span nodes, Span txSlots = {5, 5})
{
    Recipe recipe;
    recipe.nodes = {nodes};
    recipe.txSlots = {txSlots};
    return recipe;
}

std::vector<Sample>
Draw(const Recipe& recipe, uint64_t nGroups)
{
    std::vector<Sample> samples;
    for (uint64_t index = 0; index < nGroups; ++index)
    {
        const Group group = MakeGroup(recipe, index);
        samples.insert(samples.end(), group.samples.begin(), group.samples.end());
    }
    return samples;
}

double
CountEdges(const std::vector<Sample>& samples)
{
    double edges = 0;
    for (const Sample& sample : samples)
    {
        edges += static_cast<double>(sample.graph.GetNEdges());
    }
    return edges;
}

TEST(Recipe, TheDefaultsAreThePapersDistribution)
{
    const auto samples = Draw(MakeRecipe({10, 10}), 400);
    const double pairs = 400 * 45;
    EXPECT_NEAR(CountEdges(samples), pairs / 2, 4.5 * std::sqrt(pairs / 4));

    std::vector<double> p;
    for (const Sample& sample : samples)
    {
        p.insert(p.end(), sample.p.begin(), sample.p.end());
    }
    std::sort(p.begin(), p.end());
    // Kolmogorov's bound, which a uniform sample passes with probability 1 - 1e-5.
    for (std::size_t i = 0; i < p.size(); ++i)
    {
        ASSERT_NEAR(p[i], i / 4000.0, 2.5 / std::sqrt(4000));
    }
}

TEST(Recipe, ErdosRenyiCanFollowAMeanDegree)
{
    Recipe recipe = MakeRecipe({13, 13});
    recipe.edgeProbabilities.clear();
    recipe.meanDegrees = {{3, 3}};
    const double expected = 200 * 13 * 3 / 2.0;
    EXPECT_NEAR(CountEdges(Draw(recipe, 200)), expected, 4.5 * std::sqrt(expected * 0.75));
}

TEST(Recipe, RangesIncludeBothEnds)
{
    std::set<uint32_t> sizes;
    std::set<uint32_t> frames;
    double ones = 0;
    for (const Sample& sample : Draw(MakeRecipe({2, 4}, {1, 3}), 1000))
    {
        sizes.insert(sample.graph.GetNNodes());
        frames.insert(sample.txSlots);
        ones += sample.txSlots == 1 ? 1 : 0;
    }
    EXPECT_EQ(sizes, (std::set<uint32_t>{2, 3, 4}));
    EXPECT_EQ(frames, (std::set<uint32_t>{1, 2, 3}));
    // In logarithm, [1, 2) is half of [1, 4).
    EXPECT_NEAR(ones, 500, 4.5 * std::sqrt(250));
}

TEST(Recipe, TheRowsOfAGroupShareOnlyTheirGraph)
{
    Recipe recipe = MakeRecipe({9, 9});
    recipe.rowsPerGraph = 2;
    const auto samples = Draw(recipe, 2);
    ASSERT_EQ(samples.size(), 4U);
    EXPECT_EQ(samples[0].graph.GetEdges(), samples[1].graph.GetEdges());
    EXPECT_NE(samples[1].graph.GetEdges(), samples[2].graph.GetEdges());
    EXPECT_NE(samples[0].p, samples[1].p);
}

TEST(Recipe, TheMixesGoWhereNetworksRun)
{
    Recipe recipe;
    recipe.graphs = {MakeClique(10)};
    recipe.txSlots = {{5, 5}};
    recipe.tuningModel = std::make_shared<Surrogate>();
    const auto getMedianUtility = [&](Mix mix) {
        recipe.mixes = {mix};
        std::vector<double> utilities;
        for (const Sample& sample : Draw(recipe, 101))
        {
            const auto [low, high] = std::minmax_element(sample.p.begin(), sample.p.end());
            EXPECT_TRUE(*low >= 0 && *high < 1);
            utilities.push_back(GetUtility(sample.throughput));
        }
        std::sort(utilities.begin(), utilities.end());
        return utilities[50];
    };
    // A clique has throughput T p q / (T - (T - 1) (1 - p) q), with q = (1 - p)^9, best at p =
    // 0.054.
    const double q = std::pow(0.946, 9);
    const double best = 10 * std::log(5 * 0.054 * q / (5 - 4 * 0.946 * q));
    const auto getShareOfBest = [&](Mix mix) {
        return std::exp((getMedianUtility(mix) - best) / 10);
    };
    EXPECT_GT(getShareOfBest(Mix::OPTIMUM), 0.7);
    EXPECT_GT(getShareOfBest(Mix::TUNED), 0.7);
    EXPECT_GT(getShareOfBest(Mix::OPERATING), 0.4);
    EXPECT_LT(getShareOfBest(Mix::UNIFORM), 0.05);
}

TEST(Recipe, TunedRowsAndTheirFingerprintFollowTheModel)
{
    Recipe recipe = MakeRecipe({8, 8});
    recipe.mixes = {Mix::TUNED};
    Recipe other = recipe;
    recipe.tuningModel = std::make_shared<Surrogate>("default");
    other.tuningModel = std::make_shared<Surrogate>("paper");
    EXPECT_NE(GetFingerprint(recipe), GetFingerprint(other));
    EXPECT_EQ(Draw(recipe, 1)[0].graph.GetEdges(), Draw(other, 1)[0].graph.GetEdges());
    EXPECT_NE(Draw(recipe, 1)[0].p, Draw(other, 1)[0].p);
}

TEST(Families, AGridHasExactlyItsNodes)
{
    EXPECT_EQ(MakeSquareGrid(12).GetEdges(), MakeGrid(3, 4).GetEdges());
    EXPECT_EQ(MakeSquareGrid(5).GetEdges(),
              (std::vector<Edge>{{0, 1}, {0, 3}, {1, 2}, {1, 4}, {3, 4}}));
}

TEST(Families, ClustersHaveTheirMeanDegree)
{
    Random random(1);
    for (const double degree : {2, 6, 12})
    {
        const Graph graph = MakeClustered(200, degree, random);
        EXPECT_NEAR(static_cast<double>(graph.GetNEdges()) / 100, degree, 0.05 * degree + 1e-12);
    }
}

TEST(Families, EverySizeIsMet)
{
    Random random(1);
    for (uint32_t n = 1; n < 40; ++n)
    {
        for (const double degree : {0.01, 4.0, 100.0})
        {
            EXPECT_EQ(MakeClustered(n, degree, random).GetNNodes(), n);
            EXPECT_EQ(MakeMesh(n, degree, random).GetNNodes(), n);
        }
        EXPECT_EQ(MakeSquareGrid(n).GetNNodes(), n);
    }
}

} // namespace
} // namespace pcsma
