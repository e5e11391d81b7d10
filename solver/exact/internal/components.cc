// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/components.h"

#include "graph/breadth-first.h"

namespace pcsma
{

std::vector<Component>
SplitComponents(const Graph& graph)
{
    std::vector<uint32_t> number(graph.GetNNodes());
    std::vector<Component> components;
    for (std::vector<uint32_t>& nodes : ListComponents(graph))
    {
        for (uint32_t i = 0; i < nodes.size(); ++i)
        {
            number[nodes[i]] = i;
        }
        std::vector<Edge> edges;
        for (const uint32_t node : nodes)
        {
            for (const uint32_t neighbour : graph.GetNeighbours(node))
            {
                if (number[node] < number[neighbour])
                {
                    edges.emplace_back(number[node], number[neighbour]);
                }
            }
        }
        components.push_back({Graph(static_cast<uint32_t>(nodes.size()), edges), std::move(nodes)});
    }
    return components;
}

Frames
SelectFrames(const Frames& frames, const std::vector<uint32_t>& nodes)
{
    Frames selected{{}, frames.collisionSlots};
    selected.txSlots.reserve(nodes.size());
    for (uint32_t node : nodes)
    {
        selected.txSlots.push_back(frames.txSlots[node]);
    }
    return selected;
}

} // namespace pcsma
