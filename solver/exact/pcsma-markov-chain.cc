// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-markov-chain.h"

#include "base/interrupt.h"
#include "pcsma-network.h"
#include "solver/exact/internal/budget.h"
#include "solver/exact/internal/linear-system.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace pcsma
{

namespace
{

/// The all-idle state alone has 2^n transitions.
constexpr uint32_t MAX_NODES = 30;

/// With their shares of the matrix, its copies and its incomplete factors.
constexpr std::size_t BYTES_PER_STATE = 512;
constexpr std::size_t BYTES_PER_TRANSITION = 192;

/// The matrix and its factors number their entries with an int.
constexpr std::size_t MAX_TRANSITIONS = std::size_t{1} << 27U;

class BoundMarkovChain : public BoundModel
{
  public:
    BoundMarkovChain(const Graph& graph, std::size_t budget)
        : BoundModel(graph.GetNNodes()),
          m_budget(budget)
    {
        RequireRoom(1, std::size_t{1} << std::min(GetNNodes(), MAX_NODES));
        m_neighbours.resize(GetNNodes());
        for (const auto& [a, b] : graph.GetEdges())
        {
            m_neighbours[a] |= 1U << b;
            m_neighbours[b] |= 1U << a;
        }
    }

    std::vector<std::string> GetWarnings() const override
    {
        if (!DependsOnStart())
        {
            return {};
        }
        return {"with p = 1 the long-run throughput can depend on how the network starts; this "
                "is for a start with every node idle"};
    }

  private:
    /// The slots that remain of each node's frame; a string because it comes with a hash.
    using Timers = std::u32string;

    /// State 0 is the one with every node idle.
    struct State
    {
        uint32_t eligible;           ///< the nodes that may start, as a mask
        std::size_t firstTransition; ///< it has one for each of its Outcomes, in their order
    };

    /// One way that a slot can go.
    struct Outcome
    {
        uint32_t starters;
        double probability;
    };

    bool DependsOnStart() const
    {
        for (uint32_t node = 0; node < GetNNodes(); ++node)
        {
            if (GetTxSlots() > 1 && GetP()[node] == 1 && m_neighbours[node] != 0)
            {
                return true;
            }
        }
        return false;
    }

    void RequireRoom(std::size_t nStates, std::size_t nTransitions) const
    {
        if (nTransitions > MAX_TRANSITIONS ||
            nStates * BYTES_PER_STATE + nTransitions * BYTES_PER_TRANSITION > m_budget)
        {
            ThrowPastBudget("the Markov chain of this graph, which is far dearer than its product "
                            "form,",
                            m_budget);
        }
    }

    /// Bit k of an outcome's place in the list says whether the k-th eligible node starts.
    const std::vector<Outcome>& ListOutcomes(uint32_t eligible)
    {
        CheckInterrupt(); // Every loop over the states comes by here.
        m_outcomes.assign(1, {0, 1});
        for (; eligible != 0; eligible &= eligible - 1)
        {
            const int node = __builtin_ctz(eligible);
            for (std::size_t i = 0, size = m_outcomes.size(); i < size; ++i)
            {
                const Outcome before = m_outcomes[i];
                m_outcomes[i].probability *= 1 - GetP()[node];
                m_outcomes.push_back(
                    {before.starters | 1U << node, before.probability * GetP()[node]});
            }
        }
        return m_outcomes;
    }

    template <typename Visitor>
    void ForEachWinner(uint32_t starters, Visitor visit) const
    {
        for (uint32_t rest = starters; rest != 0; rest &= rest - 1)
        {
            const int node = __builtin_ctz(rest);
            if ((m_neighbours[node] & starters) == 0)
            {
                visit(node);
            }
        }
    }

    /// How long @p node, one of @p starters, holds the medium.
    uint32_t GetLength(uint32_t node, uint32_t starters) const
    {
        const bool collides = (m_neighbours[node] & starters) != 0;
        return collides && m_frames.collisionSlots > 0 ? m_frames.collisionSlots
                                                       : m_frames.txSlots[node];
    }

    /**
     * A bound on the ways to give the nodes from @p node on an age, or none, with neighbours on air
     * having started together. A frame has @p fewer ages than slots. Counting ends soon after
     * @p limit, so a refusal is quick and takes no room.
     */
    // NOLINTNEXTLINE(misc-no-recursion): one level per node.
    std::size_t Count(Timers& ages, uint32_t node, uint32_t fewer, std::size_t limit) const
    {
        if (node == GetNNodes())
        {
            return 1;
        }
        const char32_t colliding = GetLength(node, ~0U) - fewer;
        char32_t low = 1;
        char32_t high = std::max<char32_t>(colliding, m_frames.txSlots[node] - fewer);
        for (uint32_t rest = m_neighbours[node] & ((1U << node) - 1); rest != 0; rest &= rest - 1)
        {
            if (const char32_t age = ages[__builtin_ctz(rest)]; age > 0)
            {
                low = std::max(low, age);
                high = std::min({high, age, colliding});
            }
        }
        limit = std::min(limit, MAX_TRANSITIONS);
        ages[node] = 0;
        std::size_t count = Count(ages, node + 1, fewer, limit);
        for (char32_t age = low; age <= high && count <= limit; ++age)
        {
            ages[node] = age;
            count += Count(ages, node + 1, fewer, limit - count);
        }
        return count;
    }

    /// List the states that the idle one can reach, whatever p is.
    void Explore(const Frames& frames)
    {
        m_isExplored = false;
        m_frames = frames;
        m_states.clear();
        m_targets.clear();
        const uint32_t n = GetNNodes();
        Timers next(n, 0);
        // A transition is a state in which frames may also be just beginning.
        const std::size_t nStates = Count(next, 0, 1, m_budget / BYTES_PER_STATE);
        RequireRoom(nStates, 0);
        RequireRoom(nStates, Count(next, 0, 0, m_budget / BYTES_PER_TRANSITION));

        std::unordered_map<Timers, uint32_t> numbers{{Timers(n, 0), 0}};
        std::vector<const Timers*> found{&numbers.begin()->first};
        for (std::size_t state = 0; state < found.size(); ++state)
        {
            const Timers& timers = *found[state];
            uint32_t eligible = (1U << n) - 1;
            for (uint32_t node = 0; node < n; ++node)
            {
                eligible &= timers[node] > 0 ? ~(m_neighbours[node] | 1U << node) : ~0U;
            }
            m_states.push_back({eligible, m_targets.size()});
            for (const Outcome& outcome : ListOutcomes(eligible))
            {
                for (uint32_t node = 0; node < n; ++node)
                {
                    const bool starts = ((outcome.starters >> node) & 1U) != 0;
                    next[node] = starts ? GetLength(node, outcome.starters) - 1
                                        : std::max(timers[node], U'\1') - 1;
                }
                const auto [entry, isNew] = numbers.try_emplace(next, found.size());
                if (isNew)
                {
                    found.push_back(&entry->first);
                }
                m_targets.push_back(entry->second);
            }
        }
        m_isExplored = true;
    }

    /**
     * The transitions that can happen at this p, as (from, to, probability). Leaving out the
     * states that cannot be reached keeps the system regular where p = 1 splits the chain.
     */
    std::vector<MatrixEntry> ListTransitions(bool reachableOnly)
    {
        std::vector<uint32_t> queue(reachableOnly ? 1 : m_states.size());
        std::iota(queue.begin(), queue.end(), 0);
        std::vector<bool> isQueued(m_states.size(), !reachableOnly);
        std::vector<MatrixEntry> entries;
        for (std::size_t i = 0; i < queue.size(); ++i)
        {
            const uint32_t from = queue[i];
            std::size_t transition = m_states[from].firstTransition;
            for (const Outcome& outcome : ListOutcomes(m_states[from].eligible))
            {
                // A return to the idle state ends an excursion, and is left out.
                const uint32_t to = m_targets[transition++];
                if (outcome.probability == 0 || to == 0)
                {
                    continue;
                }
                entries.push_back({from, to, outcome.probability});
                if (!isQueued[to])
                {
                    isQueued[to] = true;
                    queue.push_back(to);
                }
            }
        }
        return entries;
    }

    void DoEvaluate(std::vector<double>& throughput) override
    {
        DoEvaluateFrames({std::vector<uint32_t>(GetNNodes(), GetTxSlots())}, throughput);
    }

    /// The stationary law is in proportion to the visits of one excursion from the idle state.
    void DoEvaluateFrames(const Frames& frames, std::vector<double>& throughput) override
    {
        if (!m_isExplored || frames.txSlots != m_frames.txSlots ||
            frames.collisionSlots != m_frames.collisionSlots)
        {
            Explore(frames);
        }
        std::vector<MatrixEntry> entries = ListTransitions(true);
        for (MatrixEntry& entry : entries)
        {
            std::swap(entry.row, entry.column);
        }
        std::vector<double> start(m_states.size());
        start[0] = 1;
        m_law = SolveFixedPoint(entries, start);
        const double length = std::accumulate(m_law.begin(), m_law.end(), 0.0);

        std::fill(throughput.begin(), throughput.end(), 0);
        for (std::size_t state = 0; state < m_states.size(); ++state)
        {
            m_law[state] = std::max(m_law[state], 0.0) / length;
            for (const Outcome& outcome : ListOutcomes(m_states[state].eligible))
            {
                ForEachWinner(outcome.starters, [&](int node) {
                    throughput[node] += frames.txSlots[node] * m_law[state] * outcome.probability;
                });
            }
        }
    }

    double GetReward(const Outcome& outcome, const std::vector<double>& weights) const
    {
        double reward = 0;
        ForEachWinner(outcome.starters,
                      [&](int node) { reward += m_frames.txSlots[node] * weights[node]; });
        return reward;
    }

    /// From each state, the reward above the average that is earned until the idle state.
    std::vector<double> FindBiases(const std::vector<double>& weights)
    {
        std::vector<double> rewards(m_states.size());
        for (std::size_t state = 0; state < m_states.size(); ++state)
        {
            for (const Outcome& outcome : ListOutcomes(m_states[state].eligible))
            {
                rewards[state] += outcome.probability * GetReward(outcome, weights);
            }
        }
        const double mean = std::inner_product(m_law.begin(), m_law.end(), rewards.begin(), 0.0);
        for (double& reward : rewards)
        {
            reward -= mean;
        }
        std::vector<double> biases = SolveFixedPoint(ListTransitions(false), rewards);
        biases[0] = 0;
        return biases;
    }

    /// The policy gradient: what each node gains, now and later, by starting over not starting.
    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        if (GetTxSlots() > 1 && std::find(GetP().begin(), GetP().end(), 1.0) != GetP().end())
        {
            throw InputError("the Markov method has no gradient at p = 1; use the product form");
        }
        const std::vector<double> biases = FindBiases(weights);
        std::fill(gradient.begin(), gradient.end(), 0);
        std::vector<double> gains;
        for (std::size_t state = 0; state < m_states.size(); ++state)
        {
            const std::vector<Outcome>& outcomes = ListOutcomes(m_states[state].eligible);
            gains.clear();
            std::size_t transition = m_states[state].firstTransition;
            for (const Outcome& outcome : outcomes)
            {
                gains.push_back(GetReward(outcome, weights) + biases[m_targets[transition++]]);
            }
            for (std::size_t bit = 1; bit < outcomes.size(); bit *= 2)
            {
                double slope = 0;
                for (std::size_t on = bit; on < outcomes.size(); on = (on + 1) | bit)
                {
                    slope += (outcomes[on].probability + outcomes[on - bit].probability) *
                             (gains[on] - gains[on - bit]);
                }
                gradient[__builtin_ctz(outcomes[bit].starters)] += m_law[state] * slope;
            }
        }
    }

    std::size_t m_budget;
    std::vector<uint32_t> m_neighbours; ///< as masks
    Frames m_frames;
    bool m_isExplored{false}; ///< for m_frames
    std::vector<State> m_states;
    std::vector<uint32_t> m_targets; ///< of each transition
    std::vector<Outcome> m_outcomes;
    std::vector<double> m_law;
};

} // namespace

MarkovChain::MarkovChain(std::size_t memoryBudget)
    : m_memoryBudget(memoryBudget)
{
}

std::string
MarkovChain::GetName() const
{
    return "markov";
}

bool
MarkovChain::IsExact() const
{
    return true;
}

std::unique_ptr<BoundModel>
MarkovChain::Bind(const Graph& graph) const
{
    return std::make_unique<BoundMarkovChain>(graph, m_memoryBudget);
}

} // namespace pcsma
