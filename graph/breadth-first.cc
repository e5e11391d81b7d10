// SPDX-License-Identifier: GPL-2.0-only

#include "graph/breadth-first.h"

#include "base/text.h"
#include "graph/wording.h"
#include "pcsma-error.h"
#include "pcsma-network.h"

#include <algorithm>
#include <numeric>

namespace pcsma
{

namespace
{

/// The component of @p root, whose nodes get their @p depth, from 1. None if they have one already.
std::vector<uint32_t>
Search(const Graph& graph, uint32_t root, std::vector<uint32_t>& depth)
{
    std::vector<uint32_t> nodes(depth[root] == 0 ? 1 : 0, root);
    depth[root] = std::max(depth[root], 1U);
    for (std::size_t head = 0; head < nodes.size(); ++head)
    {
        for (const uint32_t next : graph.GetNeighbours(nodes[head]))
        {
            if (depth[next] == 0)
            {
                depth[next] = depth[nodes[head]] + 1;
                nodes.push_back(next);
            }
        }
    }
    return nodes;
}

/// The search stops once it has settled @p source, and so every node on that one's path.
std::vector<uint32_t>
SearchFrom(const Graph& graph, uint32_t destination, std::optional<uint32_t> source)
{
    RequireNode(graph, std::max(destination, source.value_or(0)), "a route");
    std::vector<uint32_t> next(graph.GetNNodes());
    std::iota(next.begin(), next.end(), 0);
    std::vector<uint32_t> ring{destination};
    while (!ring.empty() && !(source && next[*source] != *source))
    {
        std::vector<uint32_t> outer;
        for (uint32_t node : ring)
        {
            for (uint32_t other : graph.GetNeighbours(node))
            {
                if (next[other] == other && other != destination)
                {
                    next[other] = node;
                    outer.push_back(other);
                }
            }
        }
        std::sort(outer.begin(), outer.end());
        ring = std::move(outer);
    }
    return next;
}

} // namespace

std::vector<uint32_t>
FindPath(const Graph& graph, uint32_t source, uint32_t destination)
{
    const std::vector<uint32_t> next = SearchFrom(graph, destination, source);
    std::vector<uint32_t> path{source};
    while (next[path.back()] != path.back())
    {
        path.push_back(next[path.back()]);
    }
    if (path.back() != destination)
    {
        throw InputError("there is no route from " + Quote(graph.GetName(source)) + " to " +
                         Quote(graph.GetName(destination)));
    }
    return path;
}

std::vector<uint32_t>
FindNextHops(const Graph& graph, uint32_t destination)
{
    return SearchFrom(graph, destination, std::nullopt);
}

std::vector<std::vector<uint32_t>>
ListComponents(const Graph& graph)
{
    std::vector<std::vector<uint32_t>> components;
    std::vector<uint32_t> depth(graph.GetNNodes());
    for (uint32_t root = 0; root < graph.GetNNodes(); ++root)
    {
        if (depth[root] == 0)
        {
            components.push_back(Search(graph, root, depth));
        }
    }
    return components;
}

std::size_t
BoundHops(const Graph& graph, const std::vector<Edge>& pairs)
{
    // Two nodes are at least as far apart as their distances from a third one differ.
    std::vector<uint32_t> depth(graph.GetNNodes());
    std::size_t hops = 0;
    for (const auto& [from, to] : pairs)
    {
        if (std::max(from, to) < depth.size())
        {
            Search(graph, from, depth);
            hops += std::max(depth[from], depth[to]) - std::min(depth[from], depth[to]);
        }
    }
    return hops;
}

} // namespace pcsma
