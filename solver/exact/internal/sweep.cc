// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/sweep.h"

#include "base/hash-index.h"
#include "solver/exact/internal/forecast.h"
#include "solver/exact/internal/node-set.h"

namespace pcsma
{

namespace
{

/// How the regions of an order meet, and which bit stands for each node on their borders.
struct Tree
{
    std::vector<uint32_t> rank;   ///< the node's place in the order
    std::vector<uint32_t> parent; ///< the next node to join the region that this node completes
    std::vector<uint32_t> bit;    ///< differs between any two nodes on one border
    uint32_t nBits{1};
};

/// @return nothing when a border has @p maxBorder nodes or more, or all are hopelessly long
std::optional<Tree>
BuildTree(const Graph& graph, const std::vector<uint32_t>& order, std::size_t maxBorder)
{
    const uint32_t n = graph.GetNNodes();
    Tree tree{std::vector<uint32_t>(n), std::vector<uint32_t>(n), std::vector<uint32_t>(n)};
    for (uint32_t i = 0; i < n; ++i)
    {
        tree.rank[order[i]] = i;
    }
    const std::size_t maxTotal = 1000000 + 32 * (n + graph.GetNEdges());
    std::size_t total = 0;
    std::vector<std::vector<uint32_t>> borders(n); // by rank, and of ranks
    for (uint32_t i = 0; i + 1 < n; ++i)
    {
        std::vector<uint32_t>& border = borders[i];
        for (uint32_t neighbour : graph.GetNeighbours(order[i]))
        {
            if (tree.rank[neighbour] > i)
            {
                border.push_back(tree.rank[neighbour]);
            }
        }
        std::sort(border.begin(), border.end());
        border.erase(std::unique(border.begin(), border.end()), border.end());
        total += border.size();
        if (border.size() >= maxBorder || total > maxTotal)
        {
            return std::nullopt;
        }
        tree.parent[order[i]] = order[border.front()];
        std::vector<uint32_t>& next = borders[border.front()];
        next.insert(next.end(), border.begin() + 1, border.end());
    }
    std::vector<bool> isTaken;
    for (uint32_t i = n; i-- > 0;)
    {
        isTaken.assign(tree.nBits + 1, false);
        for (uint32_t rank : borders[i])
        {
            isTaken[tree.bit[order[rank]]] = true;
        }
        const auto bit = std::find(isTaken.begin(), isTaken.end(), false) - isTaken.begin();
        tree.bit[order[i]] = static_cast<uint32_t>(bit);
        tree.nBits = std::max(tree.nBits, tree.bit[order[i]] + 1);
    }
    return tree;
}

/**
 * A state is a set of border nodes that must stay `silent`, and for each open component of the
 * nodes on air its `reach`: the other border nodes that it touches. A component whose reach runs
 * out closes, and pays T.
 */
template <typename Set>
class Sweeper
{
  public:
    Sweeper(const Graph& graph, const Tree& tree, Markers markers, std::size_t budget)
        : m_graph(graph),
          m_tree(tree),
          m_circuit(graph.GetNNodes()),
          m_dropsMarked(markers == Markers::FIRST_ORDER),
          m_budget(budget)
    {
    }

    std::optional<Circuit> Compile(const Order& order)
    {
        std::vector<std::vector<Table>> waiting(order.nodes.size());
        const auto inputBytes = static_cast<double>(m_circuit.GetBytes());
        Forecast forecast(order, m_tree.nBits, static_cast<double>(m_budget) - inputBytes);
        for (uint32_t node : order.nodes)
        {
            std::vector<Table> tables = std::move(waiting[node]);
            std::stable_sort(tables.begin(), tables.end(), [](const Table& a, const Table& b) {
                return a.GetSize() < b.GetSize();
            });
            Table table = tables.empty() ? MakeEmptyRegion() : std::move(tables.front());
            for (std::size_t i = 1; i < tables.size() && !m_isPastBudget; ++i)
            {
                table = Join(std::move(tables[i]), std::move(table));
            }
            table = Decide(std::move(table), node);
            const double used = static_cast<double>(m_circuit.GetBytes()) - inputBytes;
            if (m_isPastBudget || forecast.IsHopeless(used))
            {
                return std::nullopt;
            }
            waiting[m_tree.parent[node]].push_back(std::move(table));
        }
        m_circuit.Finish();
        return std::move(m_circuit);
    }

  private:
    struct Table
    {
        std::vector<Set> sets;           ///< per state: the silent set, then its reaches in order
        std::vector<uint32_t> starts{0}; ///< where each state begins in `sets`
        std::vector<uint8_t> isMarked;   ///< whether every term of the state holds a marker
        uint32_t firstValue{Circuit::ONE};

        uint32_t GetSize() const
        {
            return static_cast<uint32_t>(isMarked.size());
        }

        /// Doubled for the slack of growing vectors.
        std::size_t GetBytes() const
        {
            return 2 * (sets.size() * sizeof(Set) + isMarked.size() * (sizeof(uint32_t) + 1));
        }
    };

    /// The product that a transition adds to the state it leads to.
    struct Term
    {
        uint32_t left;
        uint32_t right;
        bool isMarked;
        Circuit::Power power{};
    };

    Table MakeEmptyRegion()
    {
        Table table{{Set()}, {0, 1}, {0}};
        m_tableBytes += table.GetBytes();
        return table;
    }

    Table Decide(Table from, uint32_t node)
    {
        const uint32_t bit = m_tree.bit[node];
        const Set self = Set::Of(bit);
        Set ahead;
        for (uint32_t neighbour : m_graph.GetNeighbours(node))
        {
            if (m_tree.rank[neighbour] > m_tree.rank[node])
            {
                ahead.Insert(m_tree.bit[neighbour]);
            }
        }

        BeginTable(from.GetSize());
        for (uint32_t state = 0; state < from.GetSize() && !m_isPastBudget; ++state)
        {
            const Set silent = from.sets[from.starts[state]];
            const Set* first = from.sets.data() + from.starts[state] + 1;
            const Set* last = from.sets.data() + from.starts[state + 1];
            const uint32_t value = from.firstValue + state;
            const bool isMarked = from.isMarked[state] != 0;

            Set* reaches = GetScratch(last - first + 1);
            Set* end = std::transform(first, last, reaches, [&](const Set& r) { return r - self; });
            Emit(silent - self, reaches, end, {value, Circuit::Off(node), isMarked});
            if (silent.Contains(bit))
            {
                continue;
            }

            Set merged;
            end = reaches;
            for (const Set* reach = first; reach != last; ++reach)
            {
                if (reach->Contains(bit))
                {
                    merged |= *reach;
                }
                else
                {
                    *end++ = *reach;
                }
            }
            *end++ = (merged | ahead) - self;
            Emit(silent, reaches, end, {value, Circuit::On(node), isMarked});

            if (merged.IsEmpty() && !isMarked)
            {
                end = std::copy(first, last, reaches);
                Emit(silent | ahead,
                     reaches,
                     end,
                     {value, Circuit::Alone(node), m_dropsMarked, {1, 0}});
            }
        }
        return EndTable(from.GetBytes());
    }

    Table Join(Table a, Table b)
    {
        const auto countMarked = [](const Table& table) {
            return static_cast<std::size_t>(
                std::count(table.isMarked.begin(), table.isMarked.end(), 1));
        };
        const std::size_t nPairs =
            std::size_t{a.GetSize()} * b.GetSize() - countMarked(a) * countMarked(b);
        m_isPastBudget = nPairs > (m_budget - m_circuit.GetBytes()) / sizeof(Circuit::Gate);

        BeginTable(a.GetSize());
        for (uint32_t i = 0; i < a.GetSize() && !m_isPastBudget; ++i)
        {
            for (uint32_t j = 0; j < b.GetSize(); ++j)
            {
                if (a.isMarked[i] == 0 || b.isMarked[j] == 0)
                {
                    EmitPair(a, i, b, j);
                }
            }
        }
        return EndTable(a.GetBytes() + b.GetBytes());
    }

    void EmitPair(const Table& a, uint32_t i, const Table& b, uint32_t j)
    {
        const Set* firstA = a.sets.data() + a.starts[i];
        const Set* lastA = a.sets.data() + a.starts[i + 1];
        const Set* firstB = b.sets.data() + b.starts[j];
        const Set* lastB = b.sets.data() + b.starts[j + 1];
        Set* reaches = GetScratch((lastA - firstA) + (lastB - firstB));
        Set* end = std::copy(firstB + 1, lastB, std::copy(firstA + 1, lastA, reaches));
        const bool isMarked = a.isMarked[i] != 0 || b.isMarked[j] != 0;
        Emit(*firstA | *firstB, reaches, end, {a.firstValue + i, b.firstValue + j, isMarked});
    }

    /// Room for @p nReaches, and after them for the ever shorter copies that Emit() makes.
    Set* GetScratch(std::size_t nReaches)
    {
        if (m_scratch.size() < nReaches * nReaches)
        {
            m_scratch.resize(nReaches * nReaches);
        }
        return m_scratch.data();
    }

    /**
     * Bring a state to its normal form, and add the term to it. A component whose reach lies
     * within another's only adds a factor, of T if that reach stays silent and else of 1. So it
     * is replaced by 1 + (T - 1) [the reach is silent], which keeps hubs and trees cheap.
     */
    // NOLINTNEXTLINE(misc-no-recursion): each level has one reach fewer.
    void Emit(const Set& silent, Set* first, Set* last, Term term)
    {
        Set* end = first;
        for (const Set* next = first; next != last; ++next)
        {
            const Set reach = *next - silent;
            if (reach.IsEmpty())
            {
                ++term.power.a;
                continue;
            }
            Set* place = end++;
            for (; place != first && reach < place[-1]; --place)
            {
                *place = place[-1];
            }
            *place = reach;
        }
        for (Set* reach = first; reach != end && !m_isPastBudget;)
        {
            const Set inner = *reach;
            if (std::none_of(reach + 1, end, [&](const Set& r) { return inner.IsSubsetOf(r); }))
            {
                ++reach;
                continue;
            }
            end = std::copy(reach + 1, end, reach);
            Term silenced = term;
            ++silenced.power.b;
            Emit(silent | inner, end, std::copy(first, end, end), silenced);
        }
        m_circuit.AddGate(m_table.firstValue + FindState(silent, first, end, term.isMarked),
                          term.left,
                          term.right,
                          term.power);
        const std::size_t scratch = m_tableBytes + m_table.GetBytes() + m_index.GetBytes();
        m_isPastBudget = m_isPastBudget || !m_circuit.Fits(m_budget, scratch);
    }

    /// The state's number in the table being built, which gains it if it is new.
    uint32_t FindState(const Set& silent, const Set* first, const Set* last, bool isMarked)
    {
        uint64_t hash = silent.Hash(0);
        std::for_each(first, last, [&](const Set& reach) { hash = reach.Hash(hash); });
        uint32_t state = m_index.Find(hash, [&](uint32_t known) {
            const Set* sets = m_table.sets.data() + m_table.starts[known];
            const Set* end = m_table.sets.data() + m_table.starts[known + 1];
            return *sets == silent && std::equal(first, last, sets + 1, end);
        });
        if (state == HashIndex::NONE)
        {
            state = m_circuit.AddValue() - m_table.firstValue;
            m_index.Insert(hash, state);
            m_table.sets.push_back(silent);
            std::for_each(first, last, [&](const Set& reach) { m_table.sets.push_back(reach); });
            m_table.starts.push_back(static_cast<uint32_t>(m_table.sets.size()));
            m_table.isMarked.push_back(1);
        }
        m_table.isMarked[state] &= static_cast<uint8_t>(isMarked);
        return state;
    }

    void BeginTable(std::size_t expected)
    {
        m_table = Table();
        m_table.sets.reserve(4 * expected);
        m_table.starts.reserve(2 * expected);
        m_table.isMarked.reserve(2 * expected);
        m_table.firstValue = m_circuit.GetNValues();
        m_index.Reset(expected);
    }

    Table EndTable(std::size_t bytesFreed)
    {
        m_circuit.EndBlock(m_table.firstValue);
        m_tableBytes += m_table.GetBytes() - bytesFreed;
        return std::move(m_table);
    }

    const Graph& m_graph;
    const Tree& m_tree;
    Circuit m_circuit;
    Table m_table; ///< the one being built
    HashIndex m_index;
    std::vector<Set> m_scratch;
    bool m_dropsMarked; ///< whether terms with two markers may go; if not, none counts as marked
    std::size_t m_budget;
    std::size_t m_tableBytes{0}; ///< of the finished tables that are still needed
    bool m_isPastBudget{false};
};

} // namespace

std::optional<Circuit>
CompileBySweeping(const Graph& graph, const Order& order, Markers markers, std::size_t budget)
{
    using Widest = NodeSet<64>;
    const std::optional<Tree> tree = BuildTree(graph, order.nodes, Widest::CAPACITY);
    if (!tree)
    {
        return std::nullopt;
    }
    if (tree->nBits <= NodeSet<1>::CAPACITY)
    {
        return Sweeper<NodeSet<1>>(graph, *tree, markers, budget).Compile(order);
    }
    if (tree->nBits <= NodeSet<4>::CAPACITY)
    {
        return Sweeper<NodeSet<4>>(graph, *tree, markers, budget).Compile(order);
    }
    if (tree->nBits <= NodeSet<16>::CAPACITY)
    {
        return Sweeper<NodeSet<16>>(graph, *tree, markers, budget).Compile(order);
    }
    return Sweeper<Widest>(graph, *tree, markers, budget).Compile(order);
}

} // namespace pcsma
