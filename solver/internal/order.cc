// SPDX-License-Identifier: GPL-2.0-only

#include "solver/internal/order.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Grow one region from @p start, keeping its border short. Returns a guess at the cost.
double
Grow(const Graph& graph, uint32_t start, std::vector<uint32_t>& order)
{
    const uint32_t n = graph.GetNNodes();
    std::vector<uint32_t> unseen(n);
    std::vector<uint32_t> ahead(n);
    std::vector<bool> isSeen(n);
    std::vector<uint32_t> border;
    for (uint32_t node = 0; node < n; ++node)
    {
        ahead[node] = unseen[node] = graph.GetDegree(node);
    }
    const auto see = [&](uint32_t node) {
        isSeen[node] = true;
        border.push_back(node);
        for (uint32_t neighbour : graph.GetNeighbours(node))
        {
            --unseen[neighbour];
        }
    };
    see(start);
    order.clear();
    double cost = 0;
    while (!border.empty())
    {
        const auto best = std::min_element(border.begin(), border.end(), [&](auto a, auto b) {
            return std::pair(unseen[a], ahead[a]) < std::pair(unseen[b], ahead[b]);
        });
        order.push_back(*best);
        border.erase(best);
        for (uint32_t neighbour : graph.GetNeighbours(order.back()))
        {
            --ahead[neighbour];
            if (!isSeen[neighbour])
            {
                see(neighbour);
            }
        }
        cost += std::exp2(std::min(0.7 * static_cast<double>(border.size()), 900.0));
    }
    return cost;
}

} // namespace

std::vector<uint32_t>
FindOrder(const Graph& graph)
{
    std::vector<uint32_t> best;
    std::vector<uint32_t> order;
    double least = HUGE_VAL;
    for (uint32_t i = 0; i < 16; ++i)
    {
        const double cost =
            Grow(graph, i % 2 == 1 ? order.back() : i * graph.GetNNodes() / 16, order);
        if (cost < least)
        {
            least = cost;
            best = order;
        }
    }
    return best;
}

} // namespace pcsma
