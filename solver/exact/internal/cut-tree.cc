// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/cut-tree.h"

#include "base/interrupt.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// The fixed time of a rotation, in edges looked at.
constexpr double WORK_PER_ROTATION = 16;

/// The mean share by which a rotation may at first raise the cost of its two regions.
constexpr double FIRST_TEMPERATURE = 0.2;

/// Far past any budget, and low enough that products of sizes stay finite.
constexpr double MAX_BITS = 300;

} // namespace

CutTree::CutTree(const Graph& graph, const std::vector<uint32_t>& order, std::size_t maxCutEdges)
    : m_graph(&graph),
      m_regions(order.size()),
      m_parents(order.size(), order.back()),
      m_root(order.back()),
      m_weights(1),
      m_cutEdges(order.size())
{
    std::vector<uint32_t> rank(order.size());
    for (uint32_t i = 0; i < order.size(); ++i)
    {
        rank[order[i]] = i;
        while (m_weights.size() <= graph.GetDegree(i))
        {
            // Past the range of the fit, edges are taken to be as alike as those of a clique.
            const auto count = static_cast<double>(m_weights.size());
            m_weights.push_back({std::min(std::pow(count, -0.9), 1.3 / count),
                                 std::min(1 / std::sqrt(count), 3 / count)});
        }
    }
    std::size_t nCutEdges = 0;
    for (uint32_t node : order)
    {
        Region& region = m_regions[node];
        InheritCut(region, node);
        for (uint32_t neighbour : graph.GetNeighbours(node))
        {
            if (rank[neighbour] > rank[node])
            {
                region.cut.emplace_back(node, neighbour);
            }
        }
        nCutEdges += region.cut.size();
        if (nCutEdges > maxCutEdges)
        {
            region.cost = HUGE_VAL;
            return;
        }
        region.size = GuessSize(region.cut);
        region.cost = GuessCost(region.children, region.size);
        if (node != m_root)
        {
            for (const auto& [inner, outer] : region.cut)
            {
                m_parents[node] = rank[outer] < rank[m_parents[node]] ? outer : m_parents[node];
            }
            m_regions[m_parents[node]].children.push_back(node);
        }
    }
}

double
CutTree::GetCost() const
{
    double cost = 0;
    for (const Region& region : m_regions)
    {
        cost += region.cost;
    }
    return cost;
}

double
CutTree::GetCost(uint32_t node) const
{
    return m_regions[node].cost;
}

double
CutTree::GetWork() const
{
    return m_work;
}

std::vector<uint32_t>
CutTree::GetOrder() const
{
    std::vector<uint32_t> order;
    for (std::vector<uint32_t> stack{m_root}; !stack.empty();)
    {
        order.push_back(stack.back());
        stack.pop_back();
        const std::vector<uint32_t>& children = m_regions[order.back()].children;
        stack.insert(stack.end(), children.begin(), children.end());
    }
    std::reverse(order.begin(), order.end());
    return order;
}

void
CutTree::Anneal(double work, Random& random)
{
    const double end = m_work + work;
    while (m_work < end)
    {
        CheckInterrupt();
        const double temperature = FIRST_TEMPERATURE * (end - m_work) / work;
        // Regions that are far cheaper than the mean may change freely.
        const double floor = 0.01 * GetCost() / static_cast<double>(m_regions.size());
        for (uint32_t node = 0; node < m_regions.size() && m_work < end; ++node)
        {
            if (node != m_root)
            {
                TryRotation(node, 1 - temperature * std::log(1 - random.Uniform()), floor);
            }
            m_work += WORK_PER_ROTATION;
        }
    }
}

void
CutTree::InheritCut(Region& region, uint32_t node) const
{
    for (uint32_t child : region.children)
    {
        for (const Edge& edge : m_regions[child].cut)
        {
            if (edge.second != node)
            {
                region.cut.push_back(edge);
            }
        }
    }
}

double
CutTree::GuessSize(const std::vector<Edge>& cut)
{
    for (const auto& [inner, outer] : cut)
    {
        ++m_cutEdges[inner];
        ++m_cutEdges[outer];
    }
    double sum = 0;
    for (const auto& [inner, outer] : cut)
    {
        const uint32_t a = m_cutEdges[inner];
        const uint32_t b = m_cutEdges[outer];
        sum += m_weights[std::max(a, b)].asLarger * m_weights[std::min(a, b)].asSmaller;
    }
    for (const auto& [inner, outer] : cut)
    {
        m_cutEdges[inner] = 0;
        m_cutEdges[outer] = 0;
    }
    m_work += static_cast<double>(cut.size());
    return std::exp2(std::min(1.65 * sum, MAX_BITS));
}

double
CutTree::GuessCost(const std::vector<uint32_t>& children, double size) const
{
    double largest = 1;
    double sum = 0;
    double product = 1;
    for (uint32_t child : children)
    {
        largest = std::max(largest, m_regions[child].size);
        sum += m_regions[child].size;
        product = std::min(product * m_regions[child].size, std::exp2(2 * MAX_BITS));
    }
    // Deciding a node takes about two gates per state, and a join one per pair of states.
    if (children.size() < 2)
    {
        return 2 * largest;
    }
    const double joined = std::min(product, std::max(largest, 4 * size));
    return 2 * joined + std::min(product, joined * (sum - largest));
}

void
CutTree::TryRotation(uint32_t lower, double slack, double floor)
{
    const uint32_t upper = m_parents[lower];
    Region& below = m_regions[lower];
    Region& above = m_regions[upper];

    // `lower` takes over the whole region, so only the one that is left to `upper` is new.
    m_trial.children = above.children;
    m_trial.children.erase(std::find(m_trial.children.begin(), m_trial.children.end(), lower));
    m_kept.assign(1, upper);
    for (uint32_t child : below.children)
    {
        const std::vector<Edge>& cut = m_regions[child].cut;
        const bool touches = std::any_of(cut.begin(), cut.end(), [&](const Edge& edge) {
            return edge.second == upper;
        });
        (touches ? m_trial.children : m_kept).push_back(child);
    }
    m_work += static_cast<double>(above.children.size() + below.children.size());
    m_trial.cut.clear();
    InheritCut(m_trial, upper);
    std::copy_if(above.cut.begin(),
                 above.cut.end(),
                 std::back_inserter(m_trial.cut),
                 [&](const Edge& edge) { return edge.first == upper; });
    if (m_graph->HasEdge(upper, lower))
    {
        m_trial.cut.emplace_back(upper, lower);
    }
    m_trial.size = GuessSize(m_trial.cut);
    m_trial.cost = GuessCost(m_trial.children, m_trial.size);

    std::swap(above, m_trial);
    const double costOfWhole = GuessCost(m_kept, m_trial.size);
    if (above.cost + costOfWhole + floor > slack * (m_trial.cost + below.cost + floor))
    {
        std::swap(above, m_trial);
        return;
    }
    std::swap(below, m_trial);
    below.children = m_kept;
    below.cost = costOfWhole;

    if (upper == m_root)
    {
        m_root = lower;
    }
    else
    {
        std::vector<uint32_t>& siblings = m_regions[m_parents[upper]].children;
        *std::find(siblings.begin(), siblings.end(), upper) = lower;
        m_parents[lower] = m_parents[upper];
    }
    m_parents[upper] = lower;
    for (uint32_t child : above.children)
    {
        m_parents[child] = upper;
    }
}

} // namespace pcsma
