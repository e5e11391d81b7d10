// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-radio.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pcsma
{

namespace
{

double
GetDbm(const Position& a, const Position& b)
{
    const double metres = std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
    return 16.0206 - 46.6777 - 30 * std::log10(std::max(metres, 1.0));
}

/// Where the default radio's power is 18 dB above the noise.
const double RANGE = std::pow(10, (16.0206 - 46.6777 + 94 - 18) / 30);

Network
Place(const std::vector<Position>& positions, uint32_t nSources = DEFAULT_SOURCES)
{
    Network network = MakeNetwork(Graph(positions.size()), 1);
    network.graph.SetPositions(positions);
    SetRadio(network, {}, nSources);
    network.Check();
    return network;
}

TEST(Radio, SmallNetworksKeepEveryPair)
{
    Random random(1);
    const Graph disk = MakeDisk(150, 3, random, RANGE);
    const std::vector<Position>& at = disk.GetPositions();
    const Network network = Place(at);
    EXPECT_EQ(network.graph.GetEdges(), disk.GetEdges());
    ASSERT_EQ(network.reception.powers.size(), 150U * 149);
    for (const LinkValue& power : network.reception.powers)
    {
        ASSERT_NEAR(power.value, GetDbm(at[power.from], at[power.to]), 1e-9);
    }
}

TEST(Radio, PoolsKeepTheLinksAndTheFarField)
{
    Random random(2);
    const Graph disk = MakeDisk(1000, 3, random, RANGE);
    const std::vector<Position>& at = disk.GetPositions();
    const Network network = Place(at, 200);
    EXPECT_EQ(network.graph.GetEdges(), disk.GetEdges());
    EXPECT_LT(network.reception.powers.size(), 1000U * 210);

    // What each node gets from those too faint to sense, were they all to send.
    const auto getFaint = [](double dbm) { return dbm < -85 ? std::pow(10, dbm / 10) : 0; };
    std::vector<double> pooled(at.size());
    for (const LinkValue& power : network.reception.powers)
    {
        pooled[power.to] += getFaint(power.value);
    }
    for (std::size_t to = 0; to < at.size(); ++to)
    {
        double sum = 0;
        for (const Position& from : at)
        {
            sum += getFaint(GetDbm(from, at[to]));
        }
        ASSERT_NEAR(pooled[to] / sum, 1, 0.05);
    }
}

TEST(Radio, CrowdsAreNeverPooled)
{
    Random random(3);
    std::vector<Position> at(40);
    for (int i = 0; i < 40; ++i)
    {
        at.push_back({random.Uniform(0, 20), random.Uniform(0, 20), random.Uniform(0, 5)});
    }
    EXPECT_EQ(Place(at, 4).graph.GetNEdges(), 80U * 79 / 2);
}

TEST(Radio, GivenPowersAreMirroredOnlyWhereMissing)
{
    Network network{Graph(4)};
    SetPowers(network, {{0, 1, -76}, {1, 2, -60}, {2, 1, -77}, {0, 3, -200}});
    EXPECT_EQ(network.graph.GetEdges(), (std::vector<Edge>{{0, 1}}));
    EXPECT_EQ(network.reception.powers.size(), 4U);
}

TEST(Radio, RefusesBadInput)
{
    Network network = MakeNetwork(MakePath(2), 1);
    EXPECT_THROW(SetRadio(network), InputError);
    EXPECT_THROW(Place({{0, 0}, {NAN, 0}}), InputError);
    network.graph.SetPositions({{0, 0}, {1, 0}});
    EXPECT_THROW(SetRadio(network, {16, 46, 0}), InputError);
    EXPECT_TRUE(Place({}).reception.powers.empty());
    EXPECT_TRUE(Place({{1, 2}}).reception.powers.empty());
}

} // namespace

} // namespace pcsma
