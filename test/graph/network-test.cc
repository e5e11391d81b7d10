// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-network.h"

#include <gmock/gmock.h>

#include <cmath>

namespace pcsma
{
namespace
{

using Path = std::vector<uint32_t>;

/// The hops between all pairs, by Floyd and Warshall; the number of nodes where there is no route.
std::vector<Path>
CountHops(const Graph& graph)
{
    const uint32_t n = graph.GetNNodes();
    std::vector<Path> hops(n, Path(n, n));
    for (uint32_t i = 0; i < n * n; ++i)
    {
        hops[i / n][i % n] = i / n == i % n ? 0 : (graph.HasEdge(i / n, i % n) ? 1 : n);
    }
    for (uint32_t i = 0; i < n * n * n; ++i)
    {
        const uint32_t via = i / (n * n);
        uint32_t& direct = hops[i / n % n][i % n];
        direct = std::min(direct, hops[i / n % n][via] + hops[via][i % n]);
    }
    return hops;
}

TEST(Routes, AreShortestAndAgreeWithTheNextHops)
{
    Random random(4);
    for (int trial = 0; trial < 20; ++trial)
    {
        const Graph graph = MakeErdosRenyi(12, 0.2, random);
        const auto hops = CountHops(graph);
        const Path next = FindNextHops(graph, 0);
        for (uint32_t source = 0; source < 12; ++source)
        {
            if (hops[source][0] == 12)
            {
                EXPECT_EQ(next[source], source);
                EXPECT_THROW(FindPath(graph, source, 0), InputError);
                continue;
            }
            const Path path = FindPath(graph, source, 0);
            ASSERT_EQ(path.size(), hops[source][0] + 1);
            for (std::size_t i = 1; i < path.size(); ++i)
            {
                EXPECT_TRUE(graph.HasEdge(path[i - 1], path[i]));
                EXPECT_EQ(path[i], next[path[i - 1]]);
            }
        }
    }
    EXPECT_EQ(FindPath(MakeGrid(3, 3), 8, 0), (Path{8, 5, 2, 1, 0}));
}

TEST(Network, CheckNamesTheCause)
{
    const std::vector<std::pair<void (*)(Network&), const char*>> faults = {
        {[](Network& n) { n.frames.txSlots.pop_back(); }, "T has 2 values"},
        {[](Network& n) { n.frames.txSlots[1] = 0; }, "T of node '1' is 0"},
        {[](Network& n) {
             n.traffic.flows = {{{0, 3}}};
         },
         "names node 3"},
        {[](Network& n) {
             n.traffic.flows = {{{0, 2}}};
         },
         "edge between '0' and '2'"},
        {[](Network& n) {
             n.traffic.flows = {{{0}}, {{0, 1, 0}}};
         },
         "flow 2 has a loop"},
        {[](Network& n) {
             n.traffic.flows = {{{0}, -1}};
         },
         "load of flow 1 is negative"},
        {[](Network& n) {
             n.traffic.flows = {{{0}, 1, NAN}};
         },
         "weight of flow 1"},
        {[](Network& n) { n.traffic.queue = 0; }, "queue"},
        {[](Network& n) {
             n.reception.losses = {{0, 1, 1.5}};
         },
         "loss from '0' to '1'"},
        {[](Network& n) { n.reception.noiseDbm = NAN; }, "noise"},
    };
    for (const auto& [fault, cause] : faults)
    {
        Network network = MakeNetwork(MakePath(3), 5);
        network.Check();
        fault(network);
        EXPECT_THAT([&] { network.Check(); },
                    testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
    }
}

TEST(Network, LimitsTheQueue)
{
    Network network = MakeNetwork(MakePath(2), 5);
    network.traffic.queue = 10000000;
    network.Check();
    ++network.traffic.queue;
    EXPECT_THROW(network.Check(), LimitError);
}

TEST(Network, LimitsThePathLength)
{
    Network network = MakeNetwork(MakePath(MAX_PATH_HOPS + 2), 5);
    network.traffic.flows = {{FindPath(network.graph, 0, MAX_PATH_HOPS)}};
    network.Check();
    network.traffic.flows[0].path.push_back(MAX_PATH_HOPS + 1);
    EXPECT_THROW(network.Check(), LimitError);
}

} // namespace
} // namespace pcsma
