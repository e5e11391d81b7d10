// SPDX-License-Identifier: GPL-2.0-only

// Two nodes are at least as far apart as their distances from a third one differ.

#include "graph/hop-bound.h"

#include <algorithm>

namespace pcsma
{

std::size_t
BoundHops(const Graph& graph, const std::vector<Edge>& pairs)
{
    std::vector<uint32_t> depth(graph.GetNNodes()); // from 1, at the first end in each component
    std::size_t hops = 0;
    for (const auto& [from, to] : pairs)
    {
        if (std::max(from, to) >= depth.size())
        {
            continue;
        }
        std::vector<uint32_t> queue(depth[from] == 0 ? 1 : 0, from);
        depth[from] = std::max(depth[from], 1U);
        for (std::size_t head = 0; head < queue.size(); ++head)
        {
            for (const uint32_t next : graph.GetNeighbours(queue[head]))
            {
                if (depth[next] == 0)
                {
                    depth[next] = depth[queue[head]] + 1;
                    queue.push_back(next);
                }
            }
        }
        hops += std::max(depth[from], depth[to]) - std::min(depth[from], depth[to]);
    }
    return hops;
}

} // namespace pcsma
