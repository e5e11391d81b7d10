// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/components.h"

namespace pcsma
{

std::vector<Component>
SplitComponents(const Graph& graph)
{
    constexpr uint32_t UNSEEN = UINT32_MAX;
    std::vector<uint32_t> number(graph.GetNNodes(), UNSEEN);
    std::vector<Component> components;
    std::vector<Edge> edges;
    for (uint32_t root = 0; root < graph.GetNNodes(); ++root)
    {
        if (number[root] != UNSEEN)
        {
            continue;
        }
        number[root] = 0;
        std::vector<uint32_t> nodes{root};
        edges.clear();
        for (uint32_t i = 0; i < nodes.size(); ++i)
        {
            for (uint32_t neighbour : graph.GetNeighbours(nodes[i]))
            {
                if (number[neighbour] == UNSEEN)
                {
                    number[neighbour] = static_cast<uint32_t>(nodes.size());
                    nodes.push_back(neighbour);
                }
                if (i < number[neighbour])
                {
                    edges.emplace_back(i, number[neighbour]);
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
