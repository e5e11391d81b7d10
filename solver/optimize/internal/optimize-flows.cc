// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The functions of pcsma-optimizer.h that take a Predictor. doc/optimizer.rst has the reasons.

#include "graph/traffic.h"
#include "pcsma-error.h"
#include "pcsma-predictor.h"
#include "pcsma-utility.h"
#include "solver/optimize/internal/flow-objective.h"
#include "solver/optimize/internal/search.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// The queues, in frames, with which a search finds its way, and with which it settles.
constexpr uint32_t ROUGH_QUEUE = 2;
constexpr uint32_t SOFT_QUEUE = 12;

/// OptimizerSearch::BY_BUDGET takes a search of fewer evaluations to be a local one.
constexpr uint32_t LONG_SEARCH = 200;

/// Past so many nodes, a search with queues ends with the corrections held, at an eighth of the
/// cost.
constexpr std::size_t LARGE_NETWORK = 200;

constexpr uint32_t MAX_BACKTRACKS = 12;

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
        if (round == MAX_BACKTRACKS ||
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
AscendInStages(Predictor& predictor, const OptimizerOptions& options, double caution, Values p)
{
    FlowObjective objective(predictor, options, caution);
    const std::vector<Flow>& flows = predictor.GetNetwork().traffic.flows;
    const bool hasQueues = std::any_of(flows.begin(), flows.end(), IsQueued);
    const bool isConstrained = HasLimits(options);
    const bool isLong = options.search == OptimizerSearch::BY_BUDGET
                            ? options.maxEvaluations >= LONG_SEARCH
                            : options.search == OptimizerSearch::STAGED;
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
        const bool isHeld = hasQueues && !isConstrained && p.size() > LARGE_NETWORK;
        isHeld ? loan.Soften(UINT32_MAX, p) : loan.Restore(false);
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
    return OptimizeFlows(predictor, options, 1);
}

OptimizerSummary
OptimizeFlows(Predictor& predictor, const OptimizerOptions& options, double caution)
{
    const OptimizerOptions complete = CompleteForFlows(predictor, options);
    OptimizerSummary best = Search(complete, [&](const Values& start) {
        return AscendInStages(predictor, complete, caution, start);
    });
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    best.message = Describe(best, {predictor.GetNetwork().graph, &flows}, complete);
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
