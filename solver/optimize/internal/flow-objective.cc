// SPDX-License-Identifier: GPL-2.0-only

#include "solver/optimize/internal/flow-objective.h"

#include "graph/traffic.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

/// A node whose p is above the cautious one should be backlogged for this share of the time.
constexpr double LEAST_BACKLOG = 0.75;

/// What a node costs, in the log rate of one flow, if it is idle at e times the cautious odds.
constexpr double COST_OF_EAGERNESS = 0.05;

double
GetOdds(double p)
{
    return p / (1 - p);
}

} // namespace

double
GetPercentile(double percentile, double mean, double least)
{
    return percentile > 0 ? least - (mean - least) * std::log1p(-percentile / 100) : mean;
}

OptimizerOptions
CompleteForFlows(const Predictor& predictor, OptimizerOptions options)
{
    const Network& network = predictor.GetNetwork();
    const std::vector<Flow> flows = network.GetFlows();
    options.weights = GetWeights(network, options.weights);
    std::vector<bool> isSender(network.graph.GetNNodes());
    for (std::size_t i = 0; i < std::min(flows.size(), options.weights.size()); ++i)
    {
        const std::vector<uint32_t>& path = flows[i].path;
        for (std::size_t hop = 0; hop < CountHops(path); ++hop)
        {
            isSender[path[hop]] = true;
            if (options.weights[i] > 0 && options.fairness >= 1 &&
                path[hop] < options.maxP.size() && options.maxP[path[hop]] == 0)
            {
                throw InputError("node " + network.graph.GetName(path[hop]) +
                                 " is held at p = 0, so the utility is minus infinity; give flow " +
                                 std::to_string(i + 1) + " the weight 0");
            }
        }
    }
    options.start = options.start.empty() ? predictor.GetCautiousP() : options.start;
    options = CompleteOptions({network.graph, &flows}, std::move(options));
    for (std::size_t node = 0; node < isSender.size(); ++node)
    {
        if (!isSender[node] && options.constraints.empty())
        {
            options.minP[node] =
                std::clamp(options.start[node], options.minP[node], options.maxP[node]);
            options.maxP[node] = options.minP[node];
        }
    }
    return options;
}

Loan::Loan(Predictor& predictor)
    : m_predictor(predictor),
      m_network(predictor.GetNetwork()),
      m_calibration(predictor.GetCalibration()),
      m_wasHolding(predictor.IsHolding())
{
}

Loan::~Loan()
{
    m_predictor.SetNetwork(std::move(m_network));
    m_predictor.SetCalibration(std::move(m_calibration));
    m_predictor.SetHolding(m_wasHolding);
}

void
Loan::Soften(uint32_t queue, const std::vector<double>& p)
{
    if (!m_wasHolding)
    {
        Set(m_network.traffic.queue, false);
        m_predictor.Evaluate(p);
    }
    Set(std::min(queue, m_network.traffic.queue), true);
}

void
Loan::Restore(bool isHolding)
{
    Set(m_network.traffic.queue, isHolding || m_wasHolding);
}

void
Loan::Set(uint32_t queue, bool isHolding)
{
    if (queue != m_predictor.GetNetwork().traffic.queue)
    {
        Network network = m_network;
        network.traffic.queue = queue;
        m_predictor.SetNetwork(std::move(network));
    }
    m_predictor.SetHolding(isHolding);
}

FlowObjective::FlowObjective(Predictor& predictor, const OptimizerOptions& goal, double caution)
    : m_predictor(predictor),
      m_caution(caution),
      m_cautious(predictor.GetCautiousP()),
      m_flows(predictor.GetNetwork().GetFlows()),
      m_weights(goal.weights),
      m_totalWeight(std::accumulate(m_weights.begin(), m_weights.end(), 0.0)),
      m_delayWeight(goal.delayWeight),
      m_percentile(goal.delayPercentile)
{
    for (const Flow& flow : m_flows)
    {
        double& least = m_leastDelays.emplace_back();
        std::for_each_n(flow.path.begin(), CountHops(flow.path), [&](uint32_t node) {
            least += predictor.GetNetwork().frames.txSlots[node];
        });
    }
}

void
FlowObjective::Evaluate(const Values& p, Outcome& outcome)
{
    const Prediction& prediction = m_predictor.Evaluate(p);
    outcome = {prediction.flowThroughput, prediction.flowDelay};
    const double weight = m_caution * COST_OF_EAGERNESS / static_cast<double>(outcome.rates.size());
    m_costByDelay.assign(m_flows.size(), 0);
    for (std::size_t i = 0; i < m_weights.size(); ++i)
    {
        outcome.delays[i] = GetPercentile(m_percentile, outcome.delays[i], m_leastDelays[i]);
        const double cost = std::max(m_delayWeight, IsQueued(m_flows[i]) ? COST_OF_DELAY : 0);
        if (cost * m_weights[i] > 0)
        {
            const double share = cost * m_weights[i] / m_totalWeight;
            outcome.cost += share * std::log(outcome.delays[i]);
            m_costByDelay[i] = share / outcome.delays[i];
        }
    }
    m_costByP.assign(p.size(), 0);
    m_costByBacklog.assign(p.size(), 0);
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        const double backlog = prediction.backlog[node];
        if (p[node] > m_cautious[node] && backlog > 0 && backlog < LEAST_BACKLOG)
        {
            const double bold =
                std::log(GetOdds(std::min(p[node], MAX_OPTIMIZED_P)) / GetOdds(m_cautious[node]));
            const double idle = 1 - backlog / LEAST_BACKLOG;
            outcome.cost += weight * bold * bold * idle * idle;
            m_costByP[node] = 2 * weight * bold * idle * idle /
                              (p[node] * std::max(1 - p[node], 1 - MAX_OPTIMIZED_P));
            m_costByBacklog[node] = -2 * weight * bold * bold * idle / LEAST_BACKLOG;
        }
    }
}

const std::vector<double>&
FlowObjective::Gradient(const Outcome& weights)
{
    Prediction all{{}, m_costByBacklog, {}, weights.rates, weights.delays};
    all.flowDelay.resize(m_flows.size());
    for (std::size_t i = 0; i < m_flows.size(); ++i)
    {
        all.flowDelay[i] += weights.cost * m_costByDelay[i];
        all.flowDelay[i] *= GetPercentile(m_percentile, 1, 0);
    }
    for (double& weight : all.backlog)
    {
        weight *= weights.cost;
    }
    m_gradient = m_predictor.Gradient(all);
    for (std::size_t node = 0; node < m_gradient.size(); ++node)
    {
        m_gradient[node] += weights.cost * m_costByP[node];
    }
    return m_gradient;
}

std::vector<std::string>
FlowObjective::GetWarnings() const
{
    return m_predictor.GetWarnings();
}

} // namespace pcsma
