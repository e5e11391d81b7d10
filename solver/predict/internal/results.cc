// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/results.h"

#include "graph/traffic.h"
#include "pcsma-error.h"

#include <algorithm>

namespace pcsma
{

namespace
{

using Nodes = std::vector<uint32_t>;

/// Each member of a Prediction, with its counterpart on the tape.
constexpr std::pair<std::vector<double> Prediction::*, Vars Results::*> MEMBERS[] = {
    {&Prediction::throughput, &Results::throughput},
    {&Prediction::backlog, &Results::backlog},
    {&Prediction::delay, &Results::delay},
    {&Prediction::flowThroughput, &Results::flowThroughput},
    {&Prediction::flowDelay, &Results::flowDelay},
    {&Prediction::success, &Results::success}};

/// Finds the cliques whose throughputs sum to over 1, by branch and bound, and scales them down.
class CliqueLimiter
{
  public:
    CliqueLimiter(const Graph& graph, Vars& throughput)
        : m_graph(graph),
          m_throughput(throughput)
    {
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            const Graph::Neighbours all = graph.GetNeighbours(node);
            m_branchesLeft = MAX_BRANCHES;
            m_clique.assign(1, node);
            Extend({std::upper_bound(all.begin(), all.end(), node), all.end()});
        }
    }

  private:
    /// For each node. The problem is NP-hard, so past this the bound stands in for the clique.
    static constexpr int MAX_BRANCHES = 1000;

    double GetSum(const Nodes& nodes) const
    {
        double sum = 0;
        for (uint32_t node : nodes)
        {
            sum += m_throughput[node].value;
        }
        return sum;
    }

    /// No clique among @p nodes sums to more, since it has at most one node of each colour.
    double GetBound(Nodes nodes) const
    {
        double bound = 0;
        for (auto colour = nodes.begin(), end = colour; colour != nodes.end(); colour = end)
        {
            double most = 0;
            for (auto node = colour; node != nodes.end(); ++node)
            {
                if (std::none_of(colour, end, [&](uint32_t in) {
                        return m_graph.HasEdge(in, *node);
                    }))
                {
                    most = std::max(most, m_throughput[*node].value);
                    std::iter_swap(node, end++);
                }
            }
            bound += most;
        }
        return bound;
    }

    /// @param candidates joined to all of m_clique
    void Extend(Nodes candidates) // NOLINT(misc-no-recursion): as deep as a clique is large
    {
        if (GetSum(m_clique) + GetSum(candidates) <= 1)
        {
            return;
        }
        if (candidates.empty() || --m_branchesLeft < 0)
        {
            Sum total;
            total.Add(GetBound(candidates));
            for (uint32_t node : m_clique)
            {
                total.Add(m_throughput[node]);
                candidates.push_back(node);
            }
            for (uint32_t node : candidates)
            {
                m_throughput[node] = m_throughput[node] / Clamp(total.Get(), 1, HUGE_VAL);
            }
            return;
        }
        while (!candidates.empty() && GetSum(m_clique) + GetBound(candidates) > 1 + 1e-12)
        {
            m_clique.push_back(candidates.back());
            candidates.pop_back();
            Nodes joined;
            std::copy_if(candidates.begin(),
                         candidates.end(),
                         std::back_inserter(joined),
                         [&](uint32_t node) { return m_graph.HasEdge(node, m_clique.back()); });
            Extend(std::move(joined));
            m_clique.pop_back();
        }
    }

    const Graph& m_graph;
    Vars& m_throughput;
    Nodes m_clique;
    int m_branchesLeft{0};
};

} // namespace

Results
Results::FromValues(const Prediction& prediction)
{
    Results results;
    for (const auto& [values, vars] : MEMBERS)
    {
        (results.*vars).assign((prediction.*values).begin(), (prediction.*values).end());
    }
    return results;
}

Prediction
Results::GetValues() const
{
    Prediction prediction;
    for (const auto& [values, vars] : MEMBERS)
    {
        prediction.*values = pcsma::GetValues(this->*vars);
        for (double& value : prediction.*values)
        {
            value = value < 1e10 * NEXT_TO_NOTHING ? 0 : value;
        }
    }
    return prediction;
}

void
Results::Seed(const Prediction& weights, std::vector<double>& adjoints) const
{
    for (const auto& [values, vars] : MEMBERS)
    {
        const std::vector<double>& own = weights.*values;
        if (!own.empty() && own.size() != (this->*vars).size())
        {
            throw InputError(std::to_string(own.size()) + " weights are given for " +
                             std::to_string((this->*vars).size()) + " predicted values");
        }
        for (std::size_t i = 0; i < own.size(); ++i)
        {
            pcsma::Seed((this->*vars)[i], own[i], adjoints);
        }
    }
}

void
Results::Confine(const Network& network, const std::vector<Flow>& flows)
{
    const Vars claimed = throughput;
    if (network.reception.rule != Reception::SINR)
    {
        const CliqueLimiter limiter(network.graph, throughput);
    }
    std::for_each(throughput.begin(), throughput.end(), [](Var& own) { own = Clamp(own, 0, 1); });
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        Var kept = 1;
        double slots = 0;
        for (std::size_t hop = 0; hop < CountHops(flows[i].path); ++hop)
        {
            const uint32_t node = flows[i].path[hop];
            if (throughput[node].value < kept.value * claimed[node].value)
            {
                kept = throughput[node] / claimed[node];
            }
            slots += network.frames.txSlots[node];
            delay[node] = Clamp(delay[node], network.frames.txSlots[node], HUGE_VAL);
        }
        flowThroughput[i] = Clamp(flowThroughput[i] * kept, 0, flows[i].load);
        flowDelay[i] = Clamp(flowDelay[i], slots, HUGE_VAL);
    }
}

} // namespace pcsma
