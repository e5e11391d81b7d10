// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-graph.h"

#include "pcsma-error.h"

#include <algorithm>
#include <numeric>

namespace pcsma
{

namespace
{

void
RequireCount(std::size_t count, uint32_t nNodes, const std::string& what)
{
    if (count != nNodes)
    {
        throw InputError(std::to_string(count) + " " + what + " given for " +
                         std::to_string(nNodes) + " nodes");
    }
}

} // namespace

Graph::Graph(uint32_t nNodes, const std::vector<Edge>& edges)
    : m_offsets(std::size_t{nNodes} + 1, 0)
{
    for (const auto& [a, b] : edges)
    {
        if (a >= nNodes || b >= nNodes)
        {
            throw InputError("an edge names node " + std::to_string(std::max(a, b)) +
                             ", but the graph has " + std::to_string(nNodes) + " nodes");
        }
        if (a == b)
        {
            throw InputError("node " + std::to_string(a) + " has an edge to itself");
        }
        ++m_offsets[a];
        ++m_offsets[b];
    }
    // Each offset starts at the end of its row, and filling the row backwards moves it to the
    // start.
    std::partial_sum(m_offsets.begin(), m_offsets.end(), m_offsets.begin());
    m_neighbours.resize(2 * edges.size());
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge)
    {
        m_neighbours[--m_offsets[edge->first]] = edge->second;
        m_neighbours[--m_offsets[edge->second]] = edge->first;
    }

    std::size_t kept = 0;
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        uint32_t* first = m_neighbours.data() + m_offsets[node];
        uint32_t* last = m_neighbours.data() + m_offsets[node + 1];
        std::sort(first, last);
        last = std::unique(first, last);
        m_offsets[node] = kept;
        while (first != last)
        {
            m_neighbours[kept++] = *first++;
        }
    }
    m_offsets[nNodes] = kept;
    m_neighbours.resize(kept);
}

bool
Graph::HasEdge(uint32_t a, uint32_t b) const
{
    const auto neighbours = GetNeighbours(a);
    return std::binary_search(neighbours.begin(), neighbours.end(), b);
}

std::vector<Edge>
Graph::GetEdges() const
{
    std::vector<Edge> edges;
    edges.reserve(GetNEdges());
    for (uint32_t a = 0; a < GetNNodes(); ++a)
    {
        for (uint32_t b : GetNeighbours(a))
        {
            if (a < b)
            {
                edges.emplace_back(a, b);
            }
        }
    }
    return edges;
}

Graph
Graph::WithEdges(const std::vector<Edge>& edges) const
{
    Graph graph(GetNNodes(), edges);
    graph.m_names = m_names;
    graph.m_positions = m_positions;
    return graph;
}

bool
Graph::HasNames() const
{
    return !m_names.empty();
}

std::string
Graph::GetName(uint32_t node) const
{
    return m_names.empty() ? std::to_string(node) : m_names[node];
}

void
Graph::SetNames(std::vector<std::string> names)
{
    RequireCount(names.size(), GetNNodes(), "names");
    m_names = std::move(names);
}

const std::vector<Position>&
Graph::GetPositions() const
{
    return m_positions;
}

void
Graph::SetPositions(std::vector<Position> positions)
{
    RequireCount(positions.size(), GetNNodes(), "positions");
    m_positions = std::move(positions);
}

} // namespace pcsma
