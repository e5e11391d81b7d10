// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/branch.h"

#include "base/hash-index.h"
#include "solver/exact/internal/node-set.h"

#include <cmath>

namespace pcsma
{

namespace
{

using Set = NodeSet<1>;
static_assert(Set::CAPACITY == MAX_BRANCHING_NODES);

/**
 * A subproblem is a set of undecided nodes, split into those that are `touched` by the component
 * being grown and those that are `free`. Its value is the sum of their weights over all ways to
 * decide them, with a factor T for each further component. With none touched, that is Z.
 *
 * Touched nodes that go on air all join the same component, so edges between them do not matter.
 * A subproblem is therefore a product over the parts that its other edges connect, and a touched
 * node with no free neighbour contributes p + (1 - p) = 1.
 */
class Brancher
{
  public:
    Brancher(const Graph& graph, Markers markers, std::size_t budget)
        : m_neighbours(graph.GetNNodes()),
          m_circuit(graph.GetNNodes()),
          m_markers(markers),
          m_budget(budget)
    {
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            m_all.Insert(node);
            for (uint32_t neighbour : graph.GetNeighbours(node))
            {
                m_neighbours[node].Insert(neighbour);
            }
        }
        // Growing would touch fresh pages, which cost more than all else on a graph of 20 nodes.
        const auto expected = static_cast<std::size_t>(
            std::min(10 * std::pow(1.3, graph.GetNNodes()), MOST_RESERVED));
        m_known.reserve(expected);
        m_index.Reset(expected);
        m_circuit.Reserve(5 * expected / 2);
    }

    std::optional<Circuit> Compile()
    {
        const uint32_t whole = Solve(m_all, {});
        std::vector<uint32_t> alone;
        const std::size_t nAtRoot = m_markers == Markers::FIRST_ORDER ? m_neighbours.size() : 0;
        for (uint32_t node = 0; node < nAtRoot && !m_isPastBudget; ++node)
        {
            alone.push_back(SolveAround(node, m_all));
            CheckBudget();
        }
        if (m_isPastBudget)
        {
            return std::nullopt;
        }
        const uint32_t root = m_circuit.AddValue();
        m_circuit.AddGate(root, whole, Circuit::ONE, {});
        for (uint32_t node = 0; node < alone.size(); ++node)
        {
            m_circuit.AddGate(root, alone[node], Circuit::Alone(node), {1, 0});
        }
        m_known = std::vector<Known>(); // so that Finish() can use its pages
        m_index = {};
        m_circuit.Finish();
        return std::move(m_circuit);
    }

  private:
    static constexpr double MOST_RESERVED = 2048; ///< subproblems

    struct Known
    {
        Set free;
        Set touched;
        uint32_t value;
    };

    void CheckBudget()
    {
        const std::size_t scratch = 2 * m_known.size() * sizeof(Known) + m_index.GetBytes();
        m_isPastBudget = m_isPastBudget || !m_circuit.Fits(m_budget, scratch);
    }

    uint32_t Multiply(uint32_t left, uint32_t right)
    {
        if (left == Circuit::ONE)
        {
            return right;
        }
        const uint32_t product = m_circuit.AddValue();
        m_circuit.AddGate(product, left, right, {});
        return product;
    }

    // NOLINTNEXTLINE(misc-no-recursion): each level decides a node, and Set bounds their number.
    uint32_t Solve(Set free, const Set& touched)
    {
        uint32_t product = Circuit::ONE;
        while (!free.IsEmpty() && !m_isPastBudget)
        {
            const Set part = FindPart(free, touched);
            product = Multiply(product, SolvePart(part & free, part & touched));
            free = free - part;
        }
        return product;
    }

    /// The weight of the other @p free nodes, while @p node is on air alone.
    // NOLINTNEXTLINE(misc-no-recursion): see Solve().
    uint32_t SolveAround(uint32_t node, const Set& free)
    {
        const Set silent = free & m_neighbours[node];
        uint32_t term = Solve(free - silent - Set::Of(node), {});
        silent.ForEach([&](uint32_t j) { term = Multiply(term, Circuit::Off(j)); });
        return term;
    }

    /// The nodes connected to the first free one.
    Set FindPart(const Set& free, const Set& touched) const
    {
        const Set undecided = free | touched;
        Set part = Set::Of(free.GetFirst());
        Set left = free;
        for (Set before; !left.IsEmpty() && !(left == before);)
        {
            before = left;
            // No branch in here: they would be mispredicted, and this loop is most of the time.
            before.ForEach([&](uint32_t node) {
                const Set around = (m_neighbours[node] & undecided) | Set::Of(node);
                const Set joined = around.KeptIf(!(around & part).IsEmpty());
                part |= joined;
                left = left - (joined & Set::Of(node));
            });
        }
        return part;
    }

    // NOLINTNEXTLINE(misc-no-recursion): see Solve().
    uint32_t SolvePart(const Set& free, const Set& touched)
    {
        const uint64_t hash = touched.Hash(free.Hash(0));
        const uint32_t record = m_index.Find(hash, [&](uint32_t i) {
            return m_known[i].free == free && m_known[i].touched == touched;
        });
        if (record != HashIndex::NONE)
        {
            return m_known[record].value;
        }

        const bool opens = touched.IsEmpty();
        const uint32_t node = ChooseNode(opens ? free : touched, free);
        const Set restFree = free - Set::Of(node);
        const Set restTouched = touched - Set::Of(node);
        const Set reached = restFree & m_neighbours[node];
        const uint32_t off = Solve(restFree, restTouched);
        const uint32_t on = Solve(restFree - reached, restTouched | reached);
        const bool marks = opens && m_markers == Markers::ALL;
        const uint32_t around = marks ? SolveAround(node, free) : Circuit::ONE;

        const uint32_t value = m_circuit.AddValue();
        m_circuit.AddGate(value, off, Circuit::Off(node), {});
        m_circuit.AddGate(value, on, Circuit::On(node), {opens ? 1U : 0U, 0});
        if (marks)
        {
            m_circuit.AddGate(value, around, Circuit::Alone(node), {1, 0});
        }
        m_index.Insert(hash, static_cast<uint32_t>(m_known.size()));
        m_known.push_back({free, touched, value});
        CheckBudget();
        return value;
    }

    /// The candidate that, on air, leaves the fewest nodes free.
    uint32_t ChooseNode(const Set& candidates, const Set& free) const
    {
        uint32_t best = candidates.GetFirst();
        uint32_t most = 0;
        candidates.ForEach([&](uint32_t node) {
            const uint32_t count = (m_neighbours[node] & free).GetSize();
            best = count > most ? node : best;
            most = std::max(most, count);
        });
        return best;
    }

    std::vector<Set> m_neighbours;
    Set m_all;
    std::vector<Known> m_known;
    HashIndex m_index;
    Circuit m_circuit;
    Markers m_markers;
    std::size_t m_budget;
    bool m_isPastBudget{false};
};

} // namespace

std::optional<Circuit>
CompileByBranching(const Graph& graph, Markers markers, std::size_t budget)
{
    return Brancher(graph, markers, budget).Compile();
}

} // namespace pcsma
