// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "pcsma-generators.h"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

namespace pcsma
{
namespace
{

using Edges = std::vector<Edge>;

/// The slow twin of MakeFromPositions().
Edges
ComparePairs(const std::vector<Position>& at, double range)
{
    Edges edges;
    for (uint32_t a = 0; a < at.size(); ++a)
    {
        for (uint32_t b = a + 1; b < at.size(); ++b)
        {
            const double squared = std::pow(at[a].x - at[b].x, 2) + std::pow(at[a].y - at[b].y, 2) +
                                   std::pow(at[a].z - at[b].z, 2);
            if (squared <= range * range)
            {
                edges.emplace_back(a, b);
            }
        }
    }
    return edges;
}

TEST(Random, SeedsAndStreamsDoNotOverlap)
{
    std::set<uint64_t> seen;
    for (uint64_t seed = 0; seed < 20; ++seed)
    {
        for (uint64_t stream = 0; stream < 20; ++stream)
        {
            Random random(seed, stream);
            for (int draw = 0; draw < 20; ++draw)
            {
                seen.insert(random.Bits());
            }
        }
    }
    EXPECT_EQ(seen.size(), 20U * 20 * 20);
    EXPECT_EQ(Random(7, 3).Uniforms(5), Random(7, 3).Uniforms(5));
}

TEST(Random, DistributionsHaveTheirMoments)
{
    constexpr int DRAWS = 40000;
    Random random(1);
    double uniform = 0;
    double logUniform = 0;
    double die = 0;
    double normal = 0;
    double normalSquared = 0;
    for (int draw = 0; draw < DRAWS; ++draw)
    {
        uniform += random.Uniform(2, 3) / DRAWS;
        logUniform += std::log2(random.LogUniform(4, 8)) / DRAWS;
        die += random.Below(6) / double{DRAWS};
        const double z = random.Normal();
        normal += z / DRAWS;
        normalSquared += z * z / DRAWS;
    }
    const auto bound = [](double variance) { return 4 * std::sqrt(variance / DRAWS); };
    EXPECT_NEAR(uniform, 2.5, bound(1.0 / 12));
    EXPECT_NEAR(logUniform, 2.5, bound(1.0 / 12));
    EXPECT_NEAR(die, 2.5, bound(35.0 / 12));
    EXPECT_NEAR(normal, 0, bound(1));
    EXPECT_NEAR(normalSquared, 1, bound(2));
}

TEST(Generators, FixedShapes)
{
    EXPECT_EQ(MakePath(3).GetEdges(), (Edges{{0, 1}, {1, 2}}));
    EXPECT_EQ(MakeRing(4).GetEdges(), (Edges{{0, 1}, {0, 3}, {1, 2}, {2, 3}}));
    EXPECT_EQ(MakeStar(4).GetEdges(), (Edges{{0, 1}, {0, 2}, {0, 3}}));
    EXPECT_EQ(MakeClique(3).GetEdges(), (Edges{{0, 1}, {0, 2}, {1, 2}}));
    const Graph grid = MakeGrid(2, 3);
    EXPECT_EQ(grid.GetEdges(), (Edges{{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {4, 5}}));
    EXPECT_EQ(grid.GetEdges(), ComparePairs(grid.GetPositions(), 1));
}

TEST(Generators, TinyGraphs)
{
    Random random(1);
    for (uint32_t n : {0U, 1U, 2U})
    {
        for (const Graph& graph : {MakePath(n),
                                   MakeRing(n),
                                   MakeStar(n),
                                   MakeClique(n),
                                   MakeGrid(1, n),
                                   MakeErdosRenyi(n, 1, random),
                                   MakeDisk(n, 5, random)})
        {
            EXPECT_EQ(graph.GetNNodes(), n);
            EXPECT_EQ(graph.GetNEdges(), n / 2);
        }
    }
}

TEST(Generators, ErdosRenyiJoinsEveryPairEqually)
{
    constexpr int DRAWS = 4000;
    constexpr double Q = 0.3;
    Random random(2);
    std::vector<int> counts(25);
    for (int draw = 0; draw < DRAWS; ++draw)
    {
        for (const auto& [a, b] : MakeErdosRenyi(5, Q, random).GetEdges())
        {
            ++counts[5 * a + b];
        }
    }
    for (const auto& [a, b] : MakeClique(5).GetEdges())
    {
        EXPECT_NEAR(counts[5 * a + b], DRAWS * Q, 4 * std::sqrt(DRAWS * Q * (1 - Q)));
    }
    EXPECT_EQ(MakeErdosRenyi(9, 0, random).GetNEdges(), 0U);
    EXPECT_EQ(MakeErdosRenyi(9, 1e-300, random).GetNEdges(), 0U);
    EXPECT_EQ(MakeErdosRenyi(9, 1, random).GetNEdges(), 36U);
}

TEST(Generators, ErdosRenyiSkipsBillionsOfPairs)
{
    Random random(3);
    const double expected = 1e-6 * 200000 * 199999 / 2;
    EXPECT_NEAR(static_cast<double>(MakeErdosRenyi(200000, 1e-6, random).GetNEdges()),
                expected,
                4 * std::sqrt(expected));
}

TEST(Generators, DiskHasItsMeanDegree)
{
    constexpr int DRAWS = 1000;
    Random random(4);
    for (double degree : {1.0, 6.0, 18.8})
    {
        double mean = 0;
        double meanSquare = 0;
        for (int draw = 0; draw < DRAWS; ++draw)
        {
            const double found = static_cast<double>(MakeDisk(20, degree, random).GetNEdges()) / 10;
            mean += found / DRAWS;
            meanSquare += found * found / DRAWS;
        }
        EXPECT_NEAR(mean, degree, 4 * std::sqrt((meanSquare - mean * mean) / DRAWS));
    }
    const Graph graph = MakeDisk(100, 5, random, 30);
    EXPECT_EQ(graph.GetEdges(), ComparePairs(graph.GetPositions(), 30));
}

TEST(Generators, CellGridFindsExactlyThePairsInRange)
{
    for (uint64_t seed = 0; seed < 60; ++seed)
    {
        // Whole coordinates put many pairs at exactly the range, and some nodes in one place.
        Random random(seed);
        const auto coordinate = [&] {
            const double x = random.Uniform(-6, 6);
            return seed % 2 == 0 ? x : std::round(x);
        };
        std::vector<Position> positions(120);
        for (auto& position : positions)
        {
            position = {coordinate(), coordinate(), seed % 3 == 0 ? 0 : coordinate()};
        }
        positions.push_back({1e300, -1e300, 0});
        const double range = random.Below(6);
        EXPECT_EQ(MakeFromPositions(positions, range).GetEdges(), ComparePairs(positions, range));
    }
}

TEST(Generators, RefuseBadArguments)
{
    Random random(1);
    EXPECT_THROW(MakeErdosRenyi(3, 1.5, random), InputError);
    EXPECT_THROW(MakeErdosRenyi(3, NAN, random), InputError);
    EXPECT_THROW(MakeDisk(3, 0, random), InputError);
    EXPECT_THROW(MakeFromPositions({{0, 0, 0}}, -1), InputError);
    EXPECT_THROW(MakeFromPositions({{0, NAN, 0}}, 1), InputError);
    EXPECT_THROW(MakeFromPositions(std::vector<Position>(5), 1, 9), LimitError);
    EXPECT_THROW(MakeGrid(70000, 70000), LimitError);
}

} // namespace
} // namespace pcsma
