// SPDX-License-Identifier: GPL-2.0-only

#include "topology.h"

#include "pcsma-error.h"

#include <limits>

namespace pcsma
{

namespace
{

constexpr std::size_t MAX_ENTRIES = std::size_t{1} << 28;
constexpr uint32_t NONE = std::numeric_limits<uint32_t>::max();

} // namespace

void
Topology::Append(const Graph& graph, bool triangles)
{
    const auto base = static_cast<uint32_t>(GetNNodes());
    std::vector<uint32_t> neighbourOf(graph.GetNNodes(), NONE);
    for (uint32_t u = 0; u < graph.GetNNodes(); ++u)
    {
        for (uint32_t v : graph.GetNeighbours(u))
        {
            neighbours.push_back(base + v);
            neighbourOf[v] = u;
        }
        offsets.push_back(static_cast<uint32_t>(neighbours.size()));

        for (uint32_t v : graph.GetNeighbours(u))
        {
            // The end of higher degree owns the edge, so that a hub is not scanned once per leaf.
            if (std::pair(graph.GetDegree(v), v) > std::pair(graph.GetDegree(u), u))
            {
                continue;
            }
            ends.push_back(base + u);
            ends.push_back(base + v);
            if (triangles)
            {
                std::size_t size = common.size();
                if (size > MAX_ENTRIES)
                {
                    throw LimitError("the graph has too many triangles for the surrogate (over "
                                     "89 million); use simulate");
                }
                common.resize(size + graph.GetDegree(v));
                for (uint32_t k : graph.GetNeighbours(v))
                {
                    common[size] = base + k;
                    size += neighbourOf[k] == u ? 1 : 0;
                }
                common.resize(size);
            }
            commonOffsets.push_back(static_cast<uint32_t>(common.size()));
        }
    }
}

std::size_t
Topology::GetNNodes() const
{
    return offsets.size() - 1;
}

TopologyView
Topology::GetView() const
{
    return {GetNNodes(),
            ends.size() / 2,
            offsets.data(),
            neighbours.data(),
            ends.data(),
            commonOffsets.data(),
            common.data()};
}

LocalGraph::LocalGraph(const Graph& source)
{
    std::vector<uint32_t> renumbered(source.GetNNodes(), NONE);
    const auto visit = [&](uint32_t node) {
        if (renumbered[node] == NONE)
        {
            renumbered[node] = static_cast<uint32_t>(original.size());
            original.push_back(node);
        }
    };
    std::size_t next = 0;
    for (uint32_t root = 0; root < source.GetNNodes(); ++root)
    {
        for (visit(root); next < original.size(); ++next)
        {
            for (uint32_t neighbour : source.GetNeighbours(original[next]))
            {
                visit(neighbour);
            }
        }
    }
    std::vector<Edge> edges = source.GetEdges();
    for (auto& [a, b] : edges)
    {
        a = renumbered[a];
        b = renumbered[b];
    }
    graph = Graph(source.GetNNodes(), edges);
}

} // namespace pcsma
