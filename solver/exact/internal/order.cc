// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/order.h"

#include "solver/exact/internal/cut-tree.h"

#include <Eigen/OrderingMethods>

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Edges that the search may look at per gate, which makes it about a third of the whole time.
constexpr double EFFORT = 4;

/// No search makes up for an order that is this many times too dear.
constexpr double HOPELESS = 1e9;

Order
MakeOrder(std::vector<uint32_t> nodes, const CutTree& tree)
{
    std::vector<double> costs(nodes.size(), 1);
    if (std::isfinite(tree.GetCost()))
    {
        for (uint32_t node = 0; node < nodes.size(); ++node)
        {
            costs[node] = tree.GetCost(node);
        }
    }
    return {std::move(nodes), std::move(costs), tree.GetCost()};
}

/// Good for graphs like trees. On wide ones its regions grow large before they meet.
std::vector<uint32_t>
OrderByMinimumDegree(const Graph& graph)
{
    const auto n = static_cast<Eigen::Index>(graph.GetNNodes());
    Eigen::SparseMatrix<float> lower(n, n);
    lower.reserve(n + static_cast<Eigen::Index>(graph.GetNEdges()));
    for (uint32_t node = 0; node < n; ++node)
    {
        lower.startVec(node);
        lower.insertBack(node, node) = 1;
        for (uint32_t neighbour : graph.GetNeighbours(node))
        {
            if (neighbour > node)
            {
                lower.insertBack(neighbour, node) = 1;
            }
        }
    }
    lower.finalize();
    Eigen::AMDOrdering<int>::PermutationType permutation;
    Eigen::AMDOrdering<int>()(lower.selfadjointView<Eigen::Lower>(), permutation);
    return {permutation.indices().begin(), permutation.indices().end()};
}

/// Grow one region from @p start, each time by the node that lengthens its border least.
std::vector<uint32_t>
OrderByGrowing(const Graph& graph, uint32_t start)
{
    // A longer border is hopeless or a hub's, and scanning all of it would take quadratic time.
    constexpr std::ptrdiff_t MAX_CANDIDATES = 128;

    const uint32_t n = graph.GetNNodes();
    std::vector<uint32_t> unseen(n);
    std::vector<uint32_t> undecided(n);
    for (uint32_t node = 0; node < n; ++node)
    {
        undecided[node] = unseen[node] = graph.GetDegree(node);
    }
    std::vector<bool> isSeen(n);
    std::vector<uint32_t> order; // the decided nodes, and then the border
    order.reserve(n);
    const auto see = [&](uint32_t node) {
        isSeen[node] = true;
        order.push_back(node);
        for (uint32_t neighbour : graph.GetNeighbours(node))
        {
            --unseen[neighbour];
        }
    };
    see(start);
    for (uint32_t i = 0; i < n; ++i)
    {
        const auto next = order.begin() + i;
        const auto last = next + std::min(order.end() - next, MAX_CANDIDATES);
        const auto best = std::min_element(next, last, [&](uint32_t a, uint32_t b) {
            return std::pair(unseen[a], undecided[a]) < std::pair(unseen[b], undecided[b]);
        });
        std::rotate(next, best, best + 1);
        for (uint32_t neighbour : graph.GetNeighbours(order[i]))
        {
            --undecided[neighbour];
            if (!isSeen[neighbour])
            {
                see(neighbour);
            }
        }
    }
    return order;
}

} // namespace

Order
FindOrder(const Graph& graph, double maxGates)
{
    const double n = graph.GetNNodes();
    const auto maxCutEdges = static_cast<std::size_t>(std::min(maxGates, 1e6 + 500 * n));
    Random random(1);
    double work = 0;
    std::vector<Order> orders;
    const auto add = [&](std::vector<uint32_t> nodes) {
        const CutTree tree(graph, nodes, maxCutEdges);
        work += 2 * tree.GetWork() + 50 * n;
        orders.push_back(MakeOrder(std::move(nodes), tree));
    };
    const auto sort = [&] {
        std::stable_sort(orders.begin(), orders.end(), [](const Order& a, const Order& b) {
            return a.cost < b.cost;
        });
    };
    const auto getAllowance = [&] { return EFFORT * std::min(orders.front().cost, maxGates); };

    // A breadth-first numbering ends at a far corner, which is a good place to begin.
    add(OrderByGrowing(graph, graph.GetNNodes() - 1));
    if (work > getAllowance() && std::isfinite(orders.front().cost))
    {
        return orders.front();
    }
    add(OrderByMinimumDegree(graph));
    sort();
    if (orders.front().cost > HOPELESS * maxGates)
    {
        return orders.front();
    }
    for (; orders.size() < 32 && 8 * work < getAllowance(); sort())
    {
        add(OrderByGrowing(graph, random.Below(graph.GetNNodes())));
    }

    // A tournament: each round anneals the better half of the orders, for twice as long.
    const double rounds = std::floor(std::log2(orders.size())) + 1;
    while (work < getAllowance())
    {
        for (Order& order : orders)
        {
            if (std::isfinite(order.cost))
            {
                CutTree tree(graph, order.nodes, SIZE_MAX);
                tree.Anneal(getAllowance() / rounds / static_cast<double>(orders.size()), random);
                work += tree.GetWork();
                if (tree.GetCost() < order.cost)
                {
                    order = MakeOrder(tree.GetOrder(), tree);
                }
            }
        }
        sort();
        orders.resize((orders.size() + 1) / 2);
    }
    return orders.front();
}

} // namespace pcsma
