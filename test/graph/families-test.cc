// SPDX-License-Identifier: GPL-2.0-only

#include "graph/families.h"

#include <gtest/gtest.h>

#include <set>

namespace pcsma
{
namespace
{

TEST(Textbook, HasTheNodesAskedForAndNoneAlone)
{
    Random random(1);
    for (uint32_t trial = 0; trial < 2000; ++trial)
    {
        const uint32_t n = 1 + trial % 60;
        const Graph graph = MakeTextbook(n, random);
        ASSERT_EQ(graph.GetNNodes(), n);
        for (uint32_t node = 0; node < n && n > 1; ++node)
        {
            ASSERT_GT(graph.GetDegree(node), 0U) << "trial " << trial;
        }
    }
}

TEST(Textbook, DrawsTheFamiliarGraphs)
{
    Random random(2);
    std::set<std::vector<Edge>> drawn;
    for (int trial = 0; trial < 1000; ++trial)
    {
        drawn.insert(MakeTextbook(6, random).GetEdges());
    }
    const Graph bipartite(6,
                          {{0, 1}, {0, 3}, {0, 5}, {2, 1}, {2, 3}, {2, 5}, {4, 1}, {4, 3}, {4, 5}});
    const Graph prism(6, {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}});
    for (const Graph& graph : {MakeRing(6), MakeGrid(2, 3), bipartite, prism})
    {
        EXPECT_EQ(drawn.count(graph.GetEdges()), 1U);
    }
}

} // namespace
} // namespace pcsma
