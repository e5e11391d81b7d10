// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The functions of pcsma-optimizer.h that take a Predictor. doc/optimizer.rst has the reasons.

#include "pcsma-error.h"
#include "pcsma-predictor.h"
#include "pcsma-utility.h"
#include "solver/optimize/internal/search.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// A node whose p is above the cautious one should be backlogged for this share of the time.
constexpr double LEAST_BACKLOG = 0.75;

/// What a node costs, in the log rate of one flow, if it is idle at e times the cautious odds.
constexpr double COST_OF_EAGERNESS = 0.05;

/// What a flow's log delay costs, in its log rate. It settles near ties in favour of short queues.
constexpr double COST_OF_DELAY = 0.005;

/// The queues, in frames, with which a search finds its way, and with which it settles.
constexpr uint32_t ROUGH_QUEUE = 2;
constexpr uint32_t SOFT_QUEUE = 12;

/// A search of fewer evaluations is taken to go on from an earlier one.
constexpr uint32_t LONG_SEARCH = 200;

constexpr uint32_t MAX_RETREATS = 12;

double
GetOdds(double p)
{
    return p / (1 - p);
}

bool
IsQueued(const Flow& flow)
{
    return flow.load != SATURATED_LOAD || flow.path.size() > 2;
}

/// Gives a predictor back as it was lent.
class Loan
{
  public:
    explicit Loan(Predictor& predictor)
        : m_predictor(predictor),
          m_network(predictor.GetNetwork()),
          m_wasHolding(predictor.IsHolding())
    {
    }

    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

    ~Loan()
    {
        m_predictor.SetNetwork(std::move(m_network));
        m_predictor.SetHolding(m_wasHolding);
    }

    /// Shorten the queues, and keep the corrections that hold at @p p.
    void Soften(uint32_t queue, const Values& p)
    {
        if (!m_wasHolding)
        {
            Set(m_network.traffic.queue, false);
            m_predictor.Evaluate(p);
        }
        Set(std::min(queue, m_network.traffic.queue), true);
    }

    void Restore(bool isHolding)
    {
        Set(m_network.traffic.queue, isHolding || m_wasHolding);
    }

  private:
    void Set(uint32_t queue, bool isHolding)
    {
        if (queue != m_predictor.GetNetwork().traffic.queue)
        {
            Network network = m_network;
            network.traffic.queue = queue;
            m_predictor.SetNetwork(std::move(network));
        }
        m_predictor.SetHolding(isHolding);
    }

    Predictor& m_predictor;
    Network m_network;
    bool m_wasHolding;
};

/// The flows' rates, at a small cost for delay, and for each node that is more eager than it needs
/// to be.
class FlowObjective : public Objective
{
  public:
    /// @param weights of the flows' delays; empty for none
    explicit FlowObjective(Predictor& predictor, Values weights = {})
        : m_predictor(predictor),
          m_cautious(predictor.GetCautiousP()),
          m_flows(predictor.GetNetwork().GetFlows()),
          m_weights(std::move(weights)),
          m_totalWeight(std::accumulate(m_weights.begin(), m_weights.end(), 0.0))
    {
    }

    void Evaluate(const Values& p, Outcome& outcome) override
    {
        const Prediction& prediction = m_predictor.Evaluate(p);
        outcome = {prediction.flowThroughput, prediction.flowDelay};
        const double weight = COST_OF_EAGERNESS / static_cast<double>(outcome.rates.size());
        m_costByDelay.assign(m_flows.size(), 0);
        for (std::size_t i = 0; i < m_weights.size(); ++i)
        {
            if (IsQueued(m_flows[i]) && m_weights[i] > 0)
            {
                const double share = COST_OF_DELAY * m_weights[i] / m_totalWeight;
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
                const double bold = std::log(GetOdds(std::min(p[node], MAX_OPTIMIZED_P)) /
                                             GetOdds(m_cautious[node]));
                const double idle = 1 - backlog / LEAST_BACKLOG;
                outcome.cost += weight * bold * bold * idle * idle;
                m_costByP[node] = 2 * weight * bold * idle * idle /
                                  (p[node] * std::max(1 - p[node], 1 - MAX_OPTIMIZED_P));
                m_costByBacklog[node] = -2 * weight * bold * bold * idle / LEAST_BACKLOG;
            }
        }
    }

    const Values& Gradient(const Outcome& weights) override
    {
        Prediction all{{}, m_costByBacklog, {}, weights.rates, weights.delays};
        all.flowDelay.resize(m_flows.size());
        for (std::size_t i = 0; i < m_flows.size(); ++i)
        {
            all.flowDelay[i] += weights.cost * m_costByDelay[i];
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

    std::vector<std::string> GetWarnings() const override
    {
        return m_predictor.GetWarnings();
    }

  private:
    Predictor& m_predictor;
    Values m_cautious;
    std::vector<Flow> m_flows;
    Values m_weights;
    double m_totalWeight;
    Values m_costByDelay;
    Values m_costByP;
    Values m_costByBacklog;
    Values m_gradient;
};

/// Each flow's rate over its entry of a list.
class ShareObjective : public FlowObjective
{
  public:
    ShareObjective(Predictor& predictor, Values loads)
        : FlowObjective(predictor),
          m_loads(std::move(loads))
    {
    }

    void Evaluate(const Values& p, Outcome& outcome) override
    {
        FlowObjective::Evaluate(p, outcome);
        outcome = {Divide(outcome.rates), {}};
    }

    const Values& Gradient(const Outcome& weights) override
    {
        return FlowObjective::Gradient({Divide(weights.rates), {}});
    }

  private:
    Values Divide(Values values) const
    {
        std::transform(values.begin(),
                       values.end(),
                       m_loads.begin(),
                       values.begin(),
                       std::divides<>());
        return values;
    }

    Values m_loads;
};

/// CompleteOptions(), with the flows' own weights, a cautious start, and silent nodes held there.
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

        for (std::size_t hop = 0; hop == 0 || hop + 1 < path.size(); ++hop)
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
    options = CompleteOptions({network.graph, flows.size()}, std::move(options));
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

/**
 * Ascend(), but to a result that also holds for a network which starts with full queues. The nodes
 * that would stay jammed there are held to a lower p.
 */
Ascent
AscendSafely(Predictor& predictor, FlowObjective& objective, OptimizerOptions options, Values p)
{
    for (uint32_t nEvaluations = 0, round = 0;; ++round)
    {
        Ascent ascent = Ascend(objective, options, p);
        options.maxEvaluations -= std::min(ascent.first.nEvaluations, options.maxEvaluations - 1);
        nEvaluations = ascent.first.nEvaluations += nEvaluations;
        p = ascent.first.p;
        predictor.Restart();
        const Prediction& jammed = predictor.Evaluate(p);
        if (round == MAX_RETREATS ||
            GetGeometricMean(jammed.flowThroughput, options.weights) >=
                0.99 * GetGeometricMean(ascent.first.throughput, options.weights))
        {
            return ascent;
        }
        const Values cautious = predictor.GetCautiousP();
        for (uint32_t node = 0; node < p.size(); ++node)
        {
            if (predictor.IsOverloaded(node) && p[node] > cautious[node])
            {
                p[node] = std::max({options.minP[node], cautious[node], 0.7 * p[node]});
                options.maxP[node] = p[node];
            }
        }
    }
}

/// Climb first with short queues, which give every sender's p a slope, and then with the real ones.
Ascent
AscendInStages(Predictor& predictor, const OptimizerOptions& options, Values p)
{
    FlowObjective objective(predictor, options.weights);
    const std::vector<Flow>& flows = predictor.GetNetwork().traffic.flows;
    const bool hasQueues = std::any_of(flows.begin(), flows.end(), IsQueued);
    const bool isConstrained = Problem(objective, options).HasConstraints();
    const bool isLong = options.maxEvaluations >= LONG_SEARCH;
    if (options.engine != OptimizerEngine::NLOPT || predictor.GetNetwork().IsSaturated())
    {
        return Ascend(objective, options, p);
    }

    Loan loan(predictor);
    OptimizerOptions stage = options;
    uint32_t nEvaluations = 0;
    if (isLong)
    {
        OptimizerOptions rough = options;
        rough.minThroughput.assign(rough.minThroughput.size(), 0);
        rough.maxDelay.assign(rough.maxDelay.size(), 0);
        rough.maxEvaluations = options.maxEvaluations / 4;
        rough.tolerance = std::max(options.tolerance, 1e-4);
        for (uint32_t queue : {ROUGH_QUEUE, SOFT_QUEUE})
        {
            loan.Soften(queue, p);
            const OptimizerSummary summary = Ascend(objective, rough, p).first;
            nEvaluations += summary.nEvaluations;
            p = summary.p;
        }
        stage.maxEvaluations -= nEvaluations;
        stage.tolerance = std::max(options.tolerance, 1e-7);
        loan.Restore(false);
    }
    else
    {
        loan.Soften(isConstrained || !hasQueues ? UINT32_MAX : SOFT_QUEUE, p);
    }
    Ascent ascent = isLong && hasQueues ? AscendSafely(predictor, objective, stage, p)
                                        : Ascend(objective, stage, p);
    ascent.first.nEvaluations += nEvaluations;
    if (!isLong && !isConstrained && hasQueues)
    {
        loan.Restore(true);
        OptimizerSummary& summary = ascent.first;
        summary.throughput = predictor.Evaluate(summary.p).flowThroughput;
        summary.utility = GetUtility(summary.throughput, options.weights, options.fairness);
        summary.warnings = predictor.GetWarnings();
    }
    return ascent;
}

} // namespace

Values
GetWeights(const Network& network, Values weights)
{
    const std::vector<Flow> flows = network.GetFlows();
    for (std::size_t i = weights.empty() ? 0 : flows.size(); i < flows.size(); ++i)
    {
        weights.push_back(flows[i].weight);
    }
    for (std::size_t i = 0; i < std::min(flows.size(), weights.size()); ++i)
    {
        weights[i] = flows[i].load > 0 ? weights[i] : 0;
    }
    return weights;
}

OptimizerSummary
Optimize(Predictor& predictor, const OptimizerOptions& options)
{
    const OptimizerOptions complete = CompleteForFlows(predictor, options);
    OptimizerSummary best = Search(complete, [&](const Values& start) {
        return AscendInStages(predictor, complete, start);
    });
    best.message =
        Describe(best, {predictor.GetNetwork().graph, complete.weights.size()}, complete);
    return best;
}

double
FindBestCommonP(Predictor& predictor, const Values& weights, double fairness)
{
    OptimizerOptions options;
    options.weights = weights;
    options.fairness = fairness;
    options = CompleteForFlows(predictor, options);
    Values slopes;
    return MinimizeOverP([&](double common) {
        predictor.Restart();
        const Prediction& prediction = predictor.Evaluate(Values(options.start.size(), common));
        // Where a whole range of p carries every load, the delay decides.
        constexpr double TIE_BREAK = 1e-5;
        return TIE_BREAK * GetLogMean(prediction.flowDelay, options.weights, 1, slopes) -
               GetLogMean(prediction.flowThroughput, options.weights, fairness, slopes);
    });
}

LoadGrowth
FindLoadGrowth(Predictor& predictor, const OptimizerOptions& options)
{
    // At the limit every queue is busy. So flood each hop in proportion to its load, and raise the
    // least share that gets through.
    Network flooded = predictor.GetNetwork();
    flooded.traffic = {};
    Values loads;
    for (const Flow& flow : predictor.GetNetwork().traffic.flows)
    {
        const std::vector<uint32_t>& path = flow.path;
        const std::vector<uint32_t>& txSlots = flooded.frames.txSlots;
        for (std::size_t hop = 0;
             flow.load > 0 && flow.load != SATURATED_LOAD && (hop == 0 || hop + 1 < path.size());
             ++hop)
        {
            loads.push_back(flow.load * txSlots[path[hop]] / txSlots[path.front()]);
            flooded.traffic.flows.push_back(
                {{path.begin() + hop, path.begin() + std::min(hop + 2, path.size())}});
        }
    }
    if (loads.empty())
    {
        throw InputError("no flow has a finite load above 0, so there is no load to grow");
    }
    const double most = *std::max_element(loads.begin(), loads.end());
    for (std::size_t i = 0; i < loads.size(); ++i)
    {
        flooded.traffic.flows[i].load = 1e8 * (loads[i] / most);
    }
    const Loan loan(predictor);
    predictor.SetNetwork(std::move(flooded));

    OptimizerOptions search;
    search.minP = options.minP;
    search.maxP = options.maxP;
    search.start = options.start;
    search.fairness = 8;
    search.tolerance = 1e-6;
    search.maxEvaluations = 300;
    search = CompleteForFlows(predictor, search);
    ShareObjective objective(predictor, loads);

    // The exponential method of multipliers: weights that even out the shares lead to max-min.
    LoadGrowth growth;
    Values slopes;
    for (int round = 0; round < 30; ++round)
    {
        const OptimizerSummary summary = Ascend(objective, search, search.start).first;
        const Values& shares = summary.throughput;
        const double least = *std::min_element(shares.begin(), shares.end());
        growth = least >= growth.factor ? LoadGrowth{least, summary.p} : growth;
        if (least > 0.999 * std::exp(GetLogMean(shares, search.weights, search.fairness, slopes)))
        {
            break;
        }
        for (std::size_t i = 0; i < shares.size(); ++i)
        {
            search.weights[i] = std::max(slopes[i] * shares[i], 1e-12);
        }
        search.start = summary.p;
    }
    return growth;
}

} // namespace pcsma
