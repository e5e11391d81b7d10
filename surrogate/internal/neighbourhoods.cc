// SPDX-License-Identifier: GPL-2.0-only

#include "neighbourhoods.h"

#include "solver/hash-index.h"

#include <algorithm>
#include <array>
#include <utility>

namespace pcsma
{

namespace
{

using counting::MAX_MEMBERS;
using Mask = uint64_t;

constexpr uint32_t NONE = UINT32_MAX;

uint32_t
GetFirst(Mask set)
{
    return __builtin_ctzll(set);
}

/// Inline, where the compiler's own would be a call on processors that may lack the instruction.
uint32_t
CountBits(Mask set)
{
    set -= (set >> 1U) & 0x5555555555555555;
    set = (set & 0x3333333333333333) + ((set >> 2U) & 0x3333333333333333);
    return (((set + (set >> 4U)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56U;
}

class BallCompiler
{
  public:
    BallCompiler(const Graph& graph, Neighbourhoods& result)
        : m_graph(graph),
          m_result(result),
          m_places(graph.GetNNodes(), NONE),
          m_links(graph.GetNNodes()),
          m_isServed(graph.GetNNodes())
    {
    }

    void Serve(uint32_t centre)
    {
        if (m_isServed[centre])
        {
            return;
        }
        const bool isWholePart = Grow(centre);
        Reorder();
        const auto size = static_cast<uint32_t>(m_members.size());
        const Mask all = (Mask{1} << size) - 1;
        m_sets.clear();
        m_index.Reset(256);
        const uint32_t whole = Solve(all);
        for (uint32_t i = 0; i < size; ++i)
        {
            const uint32_t node = m_members[i];
            const bool isOnBorder = CountBits(m_masks[i]) < m_graph.GetDegree(node);
            m_result.members.push_back(node);
            m_result.masks.push_back(m_masks[i] | (isOnBorder ? counting::ON_BORDER : 0));
            m_places[node] = NONE;
            if (isWholePart || node == centre)
            {
                m_isServed[node] = true;
                m_result.centres.push_back({i, Solve(all & ~m_masks[i] & ~(Mask{1} << i))});
            }
        }
        const auto nGates = static_cast<uint32_t>(m_sets.size());
        m_result.balls.push_back({0, size, nGates, isWholePart ? size : 1, whole, isWholePart});
        m_result.mostGates = std::max(m_result.mostGates, nGates);
    }

  private:
    /// Choose the members, and say whether they are all of a connected part.
    bool Grow(uint32_t centre)
    {
        m_members.clear();
        m_shell.assign(1, centre);
        bool fits = true;
        while (!m_shell.empty())
        {
            const std::size_t first = m_members.size();
            for (uint32_t node : m_shell)
            {
                m_places[node] = static_cast<uint32_t>(m_members.size());
                m_members.push_back(node);
            }
            m_shell.clear();
            fits = fits && FindShell(first);
        }
        return fits;
    }

    /// The next hop from the members from @p first on, and whether all of it fits.
    bool FindShell(std::size_t first)
    {
        for (std::size_t i = first; i < m_members.size(); ++i)
        {
            for (uint32_t node : m_graph.GetNeighbours(m_members[i]))
            {
                if (m_places[node] == NONE && m_links[node]++ == 0)
                {
                    m_shell.push_back(node);
                }
            }
        }
        const std::size_t room = MAX_MEMBERS - m_members.size();
        const bool fits = m_shell.size() <= room;
        uint32_t tooFew = 0;
        if (!fits)
        {
            const auto firstOut = m_shell.begin() + static_cast<std::ptrdiff_t>(room);
            std::nth_element(m_shell.begin(), firstOut, m_shell.end(), [&](uint32_t a, uint32_t b) {
                return m_links[a] > m_links[b];
            });
            tooFew = m_links[*firstOut];
        }
        const auto isOut = [&](uint32_t node) { return std::exchange(m_links[node], 0) <= tooFew; };
        m_shell.erase(std::remove_if(m_shell.begin(), m_shell.end(), isOut), m_shell.end());
        return fits;
    }

    /// Sweep the ball so that few undecided members touch decided ones, which keeps Solve() small.
    void Reorder()
    {
        const std::size_t size = m_members.size();
        std::array<Mask, MAX_MEMBERS> masks{};
        for (std::size_t i = 0; i < size; ++i)
        {
            for (uint32_t node : m_graph.GetNeighbours(m_members[i]))
            {
                masks[i] |= m_places[node] != NONE ? Mask{1} << m_places[node] : 0;
            }
        }
        std::array<uint32_t, MAX_MEMBERS> order{};
        std::array<uint32_t, MAX_MEMBERS> rank{};
        Mask left = (Mask{1} << size) - 1;
        Mask touched = 0;
        for (uint32_t step = 0; step < size; ++step)
        {
            uint32_t best = NONE; // newly touched members, then undecided neighbours, then place
            for (Mask rest = step == 0 ? left : touched & left; rest != 0; rest &= rest - 1)
            {
                const Mask ahead = masks[GetFirst(rest)] & left;
                const uint32_t cost = CountBits(ahead & ~touched) * 64 + CountBits(ahead);
                best = std::min(best, cost * 64 + GetFirst(rest));
            }
            order[step] = best % 64;
            rank[order[step]] = step;
            left &= ~(Mask{1} << order[step]);
            touched |= masks[order[step]];
        }
        m_shell = m_members;
        for (std::size_t i = 0; i < size; ++i)
        {
            m_members[i] = m_shell[order[i]];
            m_masks[i] = 0;
            for (Mask rest = masks[order[i]]; rest != 0; rest &= rest - 1)
            {
                m_masks[i] |= Mask{1} << rank[GetFirst(rest)];
            }
        }
    }

    /// The value that sums over the independent subsets of @p set.
    // NOLINTNEXTLINE(misc-no-recursion): each level decides a member.
    uint32_t Solve(Mask set)
    {
        if (set == 0)
        {
            return 0;
        }
        const uint64_t hash = set * 0x9e3779b97f4a7c15;
        const uint32_t known = m_index.Find(hash, [&](uint32_t i) { return m_sets[i] == set; });
        if (known != HashIndex::NONE)
        {
            return known + 1;
        }
        const uint32_t member = GetFirst(set);
        const uint32_t off = Solve(set & (set - 1));
        const uint32_t on = Solve(set & (set - 1) & ~m_masks[member]);
        m_result.gates.push_back({off, on << counting::MEMBER_BITS | member});
        m_index.Insert(hash, static_cast<uint32_t>(m_sets.size()));
        m_sets.push_back(set);
        return static_cast<uint32_t>(m_sets.size());
    }

    const Graph& m_graph;
    Neighbourhoods& m_result;
    std::vector<uint32_t> m_places; ///< per node, among the members
    std::vector<uint32_t> m_links;  ///< per node, to the members; 0 between uses
    std::vector<bool> m_isServed;
    std::vector<uint32_t> m_members;
    std::vector<uint32_t> m_shell;
    std::array<Mask, MAX_MEMBERS> m_masks{};
    std::vector<Mask> m_sets; ///< of each gate
    HashIndex m_index;
};

template <typename T>
void
Extend(std::vector<T>& to, const std::vector<T>& from)
{
    to.insert(to.end(), from.begin(), from.end());
}

} // namespace

Neighbourhoods::Neighbourhoods(const Graph& graph)
{
    BallCompiler compiler(graph, *this);
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        compiler.Serve(node);
    }
}

void
Neighbourhoods::Append(const Neighbourhoods& other, uint32_t base)
{
    for (Ball ball : other.balls)
    {
        ball.base += base;
        balls.push_back(ball);
    }
    Extend(members, other.members);
    Extend(masks, other.masks);
    Extend(gates, other.gates);
    Extend(centres, other.centres);
    mostGates = std::max(mostGates, other.mostGates);
}

std::size_t
Neighbourhoods::GetScratchSize(std::size_t nNodes) const
{
    return counting::SUMS * (counting::SCRATCH_PER_NODE * nNodes + 2 * (mostGates + 1));
}

BallsView
Neighbourhoods::GetView() const
{
    return {balls.size(), balls.data(), members.data(), masks.data(), gates.data(), centres.data()};
}

} // namespace pcsma
