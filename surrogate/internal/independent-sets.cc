// SPDX-License-Identifier: GPL-2.0-only

#include "independent-sets.h"

#include "base/hash-index.h"

#include <algorithm>
#include <array>

namespace pcsma
{

namespace
{

using Nodes = std::vector<uint32_t>;

constexpr uint32_t WINDOW = 64; ///< a mask spans this many nodes of the order
constexpr double MAX_SUM = 1e270;

uint64_t
Mix(uint64_t value)
{
    return (value ^ (value >> 29U)) * 0x9e3779b97f4a7c15U;
}

/// Puts the nodes of components in an order in which neighbours lie close.
class Sorter
{
  public:
    explicit Sorter(const Graph& graph)
        : m_graph(graph),
          m_keys(graph.GetNNodes()),
          m_visits(graph.GetNNodes())
    {
    }

    /// The component of @p node, or nothing if that was listed before or is too large.
    Nodes List(uint32_t node)
    {
        if (m_visits[node] > 0)
        {
            return {};
        }
        const Nodes nodes = Search(node, false);
        if (nodes.size() > IndependentSets::MAX_NODES)
        {
            return {};
        }
        MakeKeys(nodes);
        const uint32_t start = *std::min_element(nodes.begin(), nodes.end(), ByKey{m_keys});
        return Search(Search(start, true).back(), true);
    }

  private:
    struct ByKey
    {
        bool operator()(uint32_t a, uint32_t b) const
        {
            return keys[a] < keys[b];
        }

        const std::vector<uint64_t>& keys;
    };

    /**
     * A node's key is its degree, and then a hash of what lies around it. Ties are broken by these
     * and not by the nodes' numbers, lest the numbers decide whether a component is small enough.
     */
    void MakeKeys(const Nodes& nodes)
    {
        std::array<uint64_t, IndependentSets::MAX_NODES> sums{};
        for (int round = 0; round < 4; ++round)
        {
            for (std::size_t i = 0; i < nodes.size(); ++i)
            {
                for (uint32_t neighbour : m_graph.GetNeighbours(nodes[i]))
                {
                    sums[i] += Mix(m_keys[neighbour]);
                }
            }
            for (std::size_t i = 0; i < nodes.size(); ++i)
            {
                m_keys[nodes[i]] = uint64_t{m_graph.GetDegree(nodes[i])} << 56U | sums[i] >> 8U;
            }
        }
    }

    /// Breadth first; with @p sort, as Cuthill and McKee do.
    Nodes Search(uint32_t start, bool sort)
    {
        const uint8_t visit = ++m_visits[start];
        Nodes nodes{start};
        for (std::size_t i = 0; i < nodes.size(); ++i)
        {
            const auto known = static_cast<std::ptrdiff_t>(nodes.size());
            for (uint32_t neighbour : m_graph.GetNeighbours(nodes[i]))
            {
                if (m_visits[neighbour] < visit)
                {
                    m_visits[neighbour] = visit;
                    nodes.push_back(neighbour);
                }
            }
            if (sort)
            {
                std::sort(nodes.begin() + known, nodes.end(), ByKey{m_keys});
            }
        }
        return nodes;
    }

    const Graph& m_graph;
    std::vector<uint64_t> m_keys;
    std::vector<uint8_t> m_visits;
};

/// Decides node after node. All that is left of the earlier choices is which later nodes they
/// block.
class Compiler
{
  public:
    Compiler(const Graph& graph, uint32_t base, IndependentSets& sets)
        : m_graph(graph),
          m_base(base),
          m_sets(sets),
          m_places(graph.GetNNodes())
    {
    }

    /// Adds nothing if the component is too dear.
    void Add(Nodes order)
    {
        m_order = std::move(order);
        if (!MakeMasks())
        {
            return;
        }
        m_first = static_cast<uint32_t>(m_sets.gates.size());
        m_states.assign(1, {0, 1});
        m_index.Reset(8 * m_order.size());
        const uint32_t root = Build(0, 0);
        if (IsOverBudget() || !(m_states.back().most < MAX_SUM))
        {
            m_sets.gates.resize(m_first);
            return;
        }
        m_sets.roots.push_back(ToGate(root));
        for (uint32_t node : m_order)
        {
            m_sets.nodes.push_back(m_base + node);
        }
    }

  private:
    struct State
    {
        uint64_t blocked; ///< bit i is for the node i places on
        double most;      ///< its sum if each node has the greatest weight
    };

    /// @return false if an edge spans more than a mask does
    bool MakeMasks()
    {
        for (uint32_t place = 0; place < m_order.size(); ++place)
        {
            m_places[m_order[place]] = place;
        }
        m_later.assign(m_order.size(), 0);
        for (uint32_t place = 0; place < m_order.size(); ++place)
        {
            for (uint32_t neighbour : m_graph.GetNeighbours(m_order[place]))
            {
                const uint32_t other = std::max(m_places[neighbour], place);
                if (other >= place + WINDOW)
                {
                    return false;
                }
                m_later[place] |= uint64_t{1} << (other - place);
            }
        }
        return true;
    }

    bool IsOverBudget() const
    {
        return m_states.size() > IndependentSets::MAX_GATES_PER_NODE * m_order.size();
    }

    uint32_t ToGate(uint32_t state) const
    {
        return state == 0 ? 0 : m_first + state - 1;
    }

    /// The state that sums over the nodes from @p place on that are not @p blocked.
    uint32_t Build(uint32_t place, uint64_t blocked)
    {
        const auto skipped = static_cast<uint32_t>(__builtin_ctzll(~blocked));
        place += skipped;
        blocked >>= skipped;
        if (place == m_order.size() || IsOverBudget())
        {
            return 0;
        }
        const uint32_t node = m_base + m_order[place];
        const uint64_t hash = Mix(Mix(blocked) + place);
        uint32_t state = m_index.Find(hash, [&](uint32_t other) {
            return m_states[other].blocked == blocked && m_sets.gates[ToGate(other)].node == node;
        });
        if (state == HashIndex::NONE)
        {
            const uint32_t without = Build(place + 1, blocked >> 1U);
            const uint32_t with = Build(place + 1, (blocked | m_later[place]) >> 1U);
            state = static_cast<uint32_t>(m_states.size());
            m_states.push_back(
                {blocked,
                 m_states[without].most + IndependentSets::MAX_WEIGHT * m_states[with].most});
            m_sets.gates.push_back({node, ToGate(without), ToGate(with)});
            m_index.Insert(hash, state);
        }
        return state;
    }

    const Graph& m_graph;
    uint32_t m_base;
    IndependentSets& m_sets;
    Nodes m_places;

    // These are for one component.
    Nodes m_order;
    std::vector<uint64_t> m_later; ///< by place, the mask of the node's later neighbours
    uint32_t m_first{0};           ///< the gate of the first state after the empty one
    std::vector<State> m_states;
    HashIndex m_index;
};

} // namespace

void
IndependentSets::Append(const Graph& graph, uint32_t base)
{
    Sorter sorter(graph);
    Compiler compiler(graph, base, *this);
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        if (Nodes order = sorter.List(node); order.size() > 1)
        {
            compiler.Add(std::move(order));
        }
    }
}

} // namespace pcsma
