// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/regions.h"

#include <algorithm>
#include <random>
#include <utility>

namespace pcsma
{

namespace
{

using Nodes = std::vector<uint32_t>;

/// Disk graphs of mean degree 40 have fewer maximal cliques a node, and dense random ones far more.
constexpr std::size_t MAX_CLIQUES_PER_NODE = 6;

Nodes
GetAdjacent(const Graph& graph, const Nodes& nodes, uint32_t node)
{
    Nodes adjacent;
    adjacent.reserve(nodes.size());
    const Graph::Neighbours all = graph.GetNeighbours(node);
    if (graph.GetDegree(node) > 16 * nodes.size())
    {
        std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(adjacent), [&](uint32_t other) {
            return graph.HasEdge(other, node);
        });
        return adjacent;
    }
    std::set_intersection(nodes.begin(),
                          nodes.end(),
                          all.begin(),
                          all.end(),
                          std::back_inserter(adjacent));
    return adjacent;
}

/// Bron and Kerbosch's search with a pivot. @return false once @p found has passed @p limit
bool
Extend(const Graph& graph,
       Nodes& clique,
       Nodes open,
       Nodes closed,
       std::size_t limit,
       std::vector<Nodes>& found)
{
    if (open.empty())
    {
        if (closed.empty())
        {
            found.push_back(clique);
        }
        return found.size() <= limit;
    }
    Nodes covered;
    for (const Nodes* pivots : {&closed, &open})
    {
        const std::size_t most = open.size() - (pivots == &open ? 1 : 0);
        for (auto pivot = pivots->begin(); pivot != pivots->end() && covered.size() < most; ++pivot)
        {
            Nodes adjacent = GetAdjacent(graph, open, *pivot);
            if (adjacent.size() > covered.size())
            {
                covered = std::move(adjacent);
            }
        }
    }
    Nodes branches;
    std::set_difference(open.begin(),
                        open.end(),
                        covered.begin(),
                        covered.end(),
                        std::back_inserter(branches));
    for (uint32_t node : branches)
    {
        clique.push_back(node);
        if (!Extend(graph,
                    clique,
                    GetAdjacent(graph, open, node),
                    GetAdjacent(graph, closed, node),
                    limit,
                    found))
        {
            return false;
        }
        clique.pop_back();
        open.erase(std::find(open.begin(), open.end(), node));
        closed.insert(std::lower_bound(closed.begin(), closed.end(), node), node);
    }
    return true;
}

/// Maximal cliques, each grown from an edge that no earlier one holds.
std::vector<Nodes>
CoverEdges(const Graph& graph)
{
    std::vector<Nodes> cliques;
    std::vector<Nodes> holders(graph.GetNNodes());
    std::vector<uint32_t> coveredWith(graph.GetNNodes(), UINT32_MAX);
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        const Nodes neighbours(graph.GetNeighbours(node).begin(), graph.GetNeighbours(node).end());
        const auto isOpen = [&](uint32_t other) { return coveredWith[other] != node; };
        for (uint32_t holder : holders[node])
        {
            for (uint32_t member : cliques[holder])
            {
                coveredWith[member] = node;
            }
        }
        while (std::any_of(neighbours.begin(), neighbours.end(), isOpen))
        {
            Nodes& clique = cliques.emplace_back(1, node);
            for (Nodes open = neighbours; !open.empty();
                 open = GetAdjacent(graph, open, clique.back()))
            {
                const auto fresh = std::find_if(open.begin(), open.end(), isOpen);
                clique.push_back(fresh == open.end() ? open.front() : *fresh);
                coveredWith[clique.back()] = node;
                holders[clique.back()].push_back(static_cast<uint32_t>(cliques.size() - 1));
            }
        }
    }
    return cliques;
}

std::vector<Nodes>
FindCliques(const Graph& graph)
{
    std::vector<Nodes> cliques;
    const std::size_t limit = MAX_CLIQUES_PER_NODE * graph.GetNNodes();
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        const Graph::Neighbours all = graph.GetNeighbours(node);
        const uint32_t* later = std::lower_bound(all.begin(), all.end(), node);
        Nodes clique{node};
        if (later != all.end() &&
            !Extend(graph, clique, {later, all.end()}, {all.begin(), later}, limit, cliques))
        {
            return CoverEdges(graph);
        }
    }
    return cliques;
}

} // namespace

Regions::Regions(const Graph& graph, const std::vector<bool>& isSender)
    : m_keys(graph.GetNNodes()),
      m_terms(graph.GetNNodes()),
      m_marks(graph.GetNNodes())
{
    m_byKey.Reset(4 * m_keys.size());
    std::generate(m_keys.begin(), m_keys.end(), std::mt19937_64());
    for (const Nodes& clique : FindCliques(graph))
    {
        Include(clique);
    }
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        if (isSender[node] && graph.GetDegree(node) == 0)
        {
            Include({node});
        }
        for (Term& term : m_terms[node])
        {
            term.count = m_cliques[term.clique].count;
        }
        Keep(m_terms[node]);
    }
}

void
Regions::Include(const Nodes& members)
{
    uint64_t key = 0;
    for (uint32_t node : members)
    {
        m_marks[node] = 1;
        key += m_keys[node];
    }
    Terms changes = GetTouched(members);
    for (Term& change : changes)
    {
        change = {Restrict(change.clique, 1), -change.count};
    }
    changes.push_back({Intern(key, members), 1});
    Merge(changes);
    for (const Term& change : changes)
    {
        Clique& clique = m_cliques[change.clique];
        for (uint32_t node : clique.members)
        {
            Terms& terms = m_terms[node];
            if (clique.count == 0)
            {
                terms.push_back(change);
            }
            else if (clique.count == -change.count)
            {
                terms.erase(std::find_if(terms.begin(), terms.end(), [&](const Term& term) {
                    return term.clique == change.clique;
                }));
            }
        }
        clique.count += change.count;
    }
    for (uint32_t node : members)
    {
        m_marks[node] = 0;
    }
}

Regions::Exposure
Regions::Expose(const Graph& graph, uint32_t sender, const Nodes& hidden)
{
    const auto mark = [&](uint8_t ofHidden, uint8_t ofHeard) {
        for (uint32_t node : hidden)
        {
            m_marks[node] = ofHidden;
        }
        for (uint32_t node : graph.GetNeighbours(sender))
        {
            m_marks[node] = ofHeard;
        }
    };
    mark(1, 2);
    Exposure exposure;
    const Terms touched = GetTouched(hidden);
    exposure.silence.resize(2 * touched.size());
    for (std::size_t i = 0; i < touched.size(); ++i)
    {
        const auto [clique, count] = touched[i];
        exposure.silence[2 * i] = {Restrict(clique, 1), count};
        exposure.silence[2 * i + 1] = {Restrict(clique, 2), -count};
        m_cliques[clique].scratch = static_cast<int32_t>(exposure.silence[2 * i].clique);
    }
    exposure.hidden.reserve(hidden.size());
    for (uint32_t node : hidden)
    {
        for (Term& term : exposure.hidden.emplace_back(m_terms[node]))
        {
            term.clique = static_cast<uint32_t>(m_cliques[term.clique].scratch);
        }
    }
    for (const Term& term : touched)
    {
        m_cliques[term.clique].scratch = 0;
    }
    mark(0, 0);
    Keep(exposure.silence);
    for (Terms& terms : exposure.hidden)
    {
        Keep(terms);
    }
    return exposure;
}

std::vector<Nodes>
Regions::TakeCliques()
{
    std::vector<Nodes> cliques;
    cliques.reserve(m_cliques.size());
    for (Clique& clique : m_cliques)
    {
        cliques.push_back(clique.isKept ? std::move(clique.members) : Nodes());
    }
    return cliques;
}

uint32_t
Regions::Restrict(uint32_t clique, uint8_t mark)
{
    uint64_t key = 0;
    m_part.clear();
    for (uint32_t node : m_cliques[clique].members)
    {
        if (m_marks[node] >= mark)
        {
            key += m_keys[node];
            m_part.push_back(node);
        }
    }
    if (m_part.empty())
    {
        return NONE;
    }
    return m_part.size() == m_cliques[clique].members.size() ? clique : Intern(key, m_part);
}

uint32_t
Regions::Intern(uint64_t key, const Nodes& members)
{
    uint32_t clique =
        m_byKey.Find(key, [&](uint32_t other) { return m_cliques[other].key == key; });
    if (clique == HashIndex::NONE)
    {
        clique = static_cast<uint32_t>(m_cliques.size());
        m_cliques.push_back({members, key});
        m_byKey.Insert(key, clique);
    }
    return clique;
}

Terms
Regions::GetTouched(const Nodes& nodes)
{
    Terms touched;
    for (uint32_t node : nodes)
    {
        for (const Term& term : m_terms[node])
        {
            if (std::exchange(m_cliques[term.clique].scratch, 1) == 0)
            {
                touched.push_back({term.clique, m_cliques[term.clique].count});
            }
        }
    }
    for (const Term& term : touched)
    {
        m_cliques[term.clique].scratch = 0;
    }
    return touched;
}

void
Regions::Merge(Terms& terms)
{
    for (const Term& term : terms)
    {
        if (term.clique != NONE)
        {
            m_cliques[term.clique].scratch += term.count;
        }
    }
    std::size_t size = 0;
    for (const Term term : terms)
    {
        if (term.clique != NONE && m_cliques[term.clique].scratch != 0)
        {
            terms[size++] = {term.clique, std::exchange(m_cliques[term.clique].scratch, 0)};
        }
    }
    terms.resize(size);
}

void
Regions::Keep(Terms& terms)
{
    Merge(terms);
    for (const Term& term : terms)
    {
        m_cliques[term.clique].isKept = true;
    }
}

} // namespace pcsma
