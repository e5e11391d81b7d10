// SPDX-License-Identifier: GPL-2.0-only

#include "topology.h"

#include "graph/breadth-first.h"
#include "pcsma-error.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// Each path of two edges is one common neighbour of one pair, and costs at most 16 bytes.
constexpr double MAX_PATHS = 1e8;

void
CheckPaths(const Graph& graph)
{
    double paths = 0;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        paths += graph.GetDegree(node) * (graph.GetDegree(node) - 1.0) / 2;
    }
    if (paths > MAX_PATHS)
    {
        throw LimitError("the graph is too dense for the surrogate: it has over 100 million paths "
                         "of two edges; use simulate");
    }
}

/// Lists, one node at a time, its pairs with the nodes after it.
class PairLister
{
  public:
    PairLister(const Graph& graph, Reach reach, Topology& topology)
        : m_graph(graph),
          m_reach(reach),
          m_topology(topology),
          m_base(static_cast<uint32_t>(topology.GetNNodes())),
          m_common(graph.GetNNodes())
    {
    }

    void List(uint32_t u)
    {
        m_reached.clear();
        if (m_reach != Reach::EDGES)
        {
            Walk(u);
        }
        for (uint32_t v : m_graph.GetNeighbours(u))
        {
            if (v > u)
            {
                Add(m_topology.edges, u, v);
            }
        }
        for (uint32_t v : m_reached)
        {
            if (m_reach >= Reach::TWO_HOPS && !m_common[v].empty())
            {
                Add(m_topology.twoHopPairs, u, v);
            }
            m_common[v].clear();
        }
    }

  private:
    void Walk(uint32_t u)
    {
        for (uint32_t k : m_graph.GetNeighbours(u))
        {
            const auto ends = m_graph.GetNeighbours(k);
            for (auto v = std::upper_bound(ends.begin(), ends.end(), u); v != ends.end(); ++v)
            {
                if (m_common[*v].empty())
                {
                    m_reached.push_back(*v);
                }
                m_common[*v].push_back(m_base + k);
            }
        }
    }

    void Add(Pairs& pairs, uint32_t u, uint32_t v)
    {
        pairs.ends.push_back(m_base + u);
        pairs.ends.push_back(m_base + v);
        pairs.common.insert(pairs.common.end(), m_common[v].begin(), m_common[v].end());
        pairs.commonOffsets.push_back(static_cast<uint32_t>(pairs.common.size()));
        m_common[v].clear();
    }

    const Graph& m_graph;
    Reach m_reach;
    Topology& m_topology;
    uint32_t m_base;
    std::vector<std::vector<uint32_t>> m_common; ///< of the current node and each other
    std::vector<uint32_t> m_reached;             ///< the nodes that have some
};

} // namespace

void
Topology::Append(const Graph& graph, Reach reach)
{
    if (reach != Reach::EDGES)
    {
        CheckPaths(graph);
    }
    const auto base = static_cast<uint32_t>(GetNNodes());
    if (reach == Reach::COMPONENTS)
    {
        sets.Append(graph, base);
    }
    PairLister lister(graph, reach, *this);
    for (uint32_t u = 0; u < graph.GetNNodes(); ++u)
    {
        for (uint32_t v : graph.GetNeighbours(u))
        {
            neighbours.push_back(base + v);
        }
        offsets.push_back(static_cast<uint32_t>(neighbours.size()));
        lister.List(u);
    }
}

std::size_t
Topology::GetNNodes() const
{
    return offsets.size() - 1;
}

const Pairs&
Topology::GetPairs(bool twoHops) const
{
    return twoHops ? twoHopPairs : edges;
}

TopologyView
Topology::GetView(bool twoHops) const
{
    const Pairs& pairs = GetPairs(twoHops);
    return {GetNNodes(),
            offsets.data(),
            neighbours.data(),
            twoHops,
            pairs.ends.size() / 2,
            pairs.ends.data(),
            pairs.commonOffsets.data(),
            pairs.common.data()};
}

LocalGraph::LocalGraph(const Graph& source)
{
    std::vector<uint32_t> renumbered(source.GetNNodes());
    for (const std::vector<uint32_t>& nodes : ListComponents(source))
    {
        for (const uint32_t node : nodes)
        {
            renumbered[node] = static_cast<uint32_t>(original.size());
            original.push_back(node);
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
