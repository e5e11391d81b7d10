// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Trust-region model management: the model proposes, and a measurement decides. doc/checking.rst
/// has the method.

#include "solver/optimize/referee.h"

#include "pcsma-utility.h"
#include "solver/optimize/internal/flow-objective.h"
#include "solver/optimize/internal/search.h"
#include "solver/predict/calibrate.h"
#include "solver/predict/measure.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// The standard error of a measured log mean, while searching. The report's is half of it.
constexpr double MEAN_PRECISION = 0.008;

/// A round that gains less than this in the log mean is not worth another.
constexpr double LEAST_GAIN = MEAN_PRECISION / 2;

/// The mean relative error of single flows at most: while searching, which a logarithm then hardly
/// biases; where limits rest on them; and in the report.
constexpr double SEARCH_PRECISION = 0.15;
constexpr double LIMIT_PRECISION = 0.02;
constexpr double REPORT_PRECISION = 0.03;

/// The model is believed where it is off by no more than this, beyond the measurement's own error.
constexpr double AGREEMENT = 0.02;

/// Past this, its slopes are doubted too, and a search without them comes first.
constexpr double DISTRUST = 0.1;

/// Where all the load arrives, delay is all that is left to gain, and has this weight. A further
/// half percent of throughput would then buy under a sixth of the delay.
constexpr double QUICK_WEIGHT = 0.03;

/// All the load arrives if the log mean falls short of it by this at most. Speed may cost no more.
constexpr double SHORTFALL = 0.006;

/// The trust region: the most by which a round changes any log odds.
constexpr double FIRST_RADIUS = 1;
constexpr double LEAST_RADIUS = 0.1;

constexpr int MAX_ROUNDS = 10;
constexpr int MAX_RETREATS = 3; ///< after the report's seed has missed what the search's met
constexpr uint32_t ROUND_EVALUATIONS = 60;

/// @p p with its log odds moved by @p step.
double
Shift(double p, double step)
{
    const double weight = std::min(p, MAX_OPTIMIZED_P) * std::exp(step);
    return std::clamp(weight / (1 - p + weight), MIN_OPTIMIZED_P, MAX_OPTIMIZED_P);
}

/// A network is judged by its jammed state, if it has one, since a burst can put it there.
const Prediction&
GetWorst(const Estimate& estimate)
{
    return estimate.jammed ? *estimate.jammed : estimate.prediction;
}

/// The delays that @p goal speaks of. A percentile that was not measured is taken from the mean.
Values
GetDelays(const Estimate& estimate, const OptimizerOptions& goal)
{
    Values delays = GetWorst(estimate).flowDelay;
    for (double& delay : delays)
    {
        delay = GetPercentile(goal.delayPercentile, delay, 0);
    }
    return estimate.jammed || estimate.flowPercentile.empty() ? delays : estimate.flowPercentile;
}

/// The referee's figures, each measured once. It has no gradient.
class Measurements : public Objective
{
  public:
    /// @param leastCost of a log delay, if @p goal gives it less weight
    Measurements(const Referee& referee,
                 const OptimizerOptions& goal,
                 double leastCost,
                 double precision,
                 uint64_t seed)
        : m_referee(referee),
          m_goal(goal),
          m_leastCost(leastCost),
          m_precision(precision),
          m_seed(seed)
    {
    }

    const Estimate& Get(const Values& p)
    {
        const auto [entry, isNew] = m_known.try_emplace(p);
        if (isNew)
        {
            entry->second = m_referee(p, m_precision, m_seed);
        }
        return entry->second;
    }

    /// Whether the utility is minus infinity at @p p.
    bool Starves(const Values& p)
    {
        const Values& rates = GetWorst(Get(p)).flowThroughput;
        const auto isServed = [](double rate, double weight) { return rate > 0 || weight == 0; };
        return m_goal.fairness >= 1 &&
               !std::equal(rates.begin(), rates.end(), m_goal.weights.begin(), isServed);
    }

    /// @p p, or less if a flow that only just delivered on another seed does not on this one.
    Values Relieve(Values p)
    {
        for (int step = 0; step < MAX_RETREATS && Starves(p); ++step)
        {
            std::transform(p.begin(), p.end(), p.begin(), [](double own) {
                return Shift(own, -0.25);
            });
        }
        return p;
    }

    void Evaluate(const Values& p, Outcome& outcome) override
    {
        outcome = {GetWorst(Get(p)).flowThroughput, GetDelays(Get(p), m_goal)};
        Values slopes;
        const double logMean = GetLogMean(outcome.rates, m_goal.weights, m_goal.fairness, slopes);
        outcome.cost = std::max(m_goal.delayWeight, m_leastCost) *
                           GetLogMean(outcome.delays, m_goal.weights, 1, slopes) +
                       10 * std::max(floor - logMean, 0.0);

        // A flow that delivers nothing shows no slope. But each gets its turn as all p fall.
        if (Starves(p))
        {
            for (const double own : p)
            {
                const double logOdds = std::log(Shift(own, 0) / (1 - Shift(own, 0)));
                outcome.cost +=
                    2 * (logOdds - std::log(MIN_OPTIMIZED_P)) / static_cast<double>(p.size());
            }
        }
    }

    double floor{-HUGE_VAL}; ///< of the log mean, below which nothing is worth any speed

  private:
    const Referee& m_referee;
    const OptimizerOptions& m_goal;
    double m_leastCost;
    double m_precision;
    uint64_t m_seed;
    std::map<Values, Estimate> m_known;
};

/// Visit @p p, moved within the bounds. @return whether it is the best so far
bool
Try(Problem& problem, Values p)
{
    const OptimizerOptions& options = problem.GetOptions();
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        p[node] = std::clamp(p[node], options.minP[node], options.maxP[node]);
    }
    return problem.Visit(p);
}

/// Multiply all the odds of the best p by one factor, for as long as that helps.
void
Rescale(Problem& problem)
{
    const Values base = problem.Summarize().p;
    double shift = 0;
    for (const double step : {-0.75, 0.75, -0.25, 0.25})
    {
        for (Values p = base;; shift += step)
        {
            std::transform(base.begin(), base.end(), p.begin(), [&](double own) {
                return Shift(own, shift + step);
            });
            if (!Try(problem, p))
            {
                break;
            }
        }
    }
}

/// @p goal with its limits tightened by @p margin, but never to more than a flow's load.
OptimizerOptions
Tighten(OptimizerOptions goal, const std::vector<Flow>& flows, double margin)
{
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        double& least = goal.minThroughput[i];
        least = std::min({least * (1 + margin), std::max(least, (least + flows[i].load) / 2), 1.0});
    }
    for (double& most : goal.maxDelay)
    {
        most /= 1 + 2 * margin; // Delays are about twice as noisy.
    }
    return goal;
}

/// @p goal for a search that need not be finer than the measurements that will judge it.
OptimizerOptions
Roughen(OptimizerOptions goal)
{
    goal.tolerance = std::max(goal.tolerance, LEAST_GAIN / 40);
    goal.patience = std::min(goal.patience, 10U);
    goal.constraintTolerance = std::max(goal.constraintTolerance, LEAST_GAIN / 10);
    return goal;
}

/**
 * What the calibrated model takes for the best p within @p radius of @p p, where it is @p known.
 * @return that, and the gain in the log mean that the model expects of it
 */
std::pair<Values, double>
Propose(Predictor& predictor,
        OptimizerOptions goal,
        const Values& p,
        const Estimate& known,
        double radius)
{
    const Prediction& worst = GetWorst(known);
    const Values delays = GetDelays(known, goal);
    Calibrate(predictor, p, worst);
    Objective::Outcome believed;
    FlowObjective(predictor, goal).Evaluate(p, believed);
    const auto getRatio = [](double model, double truth) {
        return truth > 0 && model > 0 ? std::clamp(model / truth, 0.25, 4.0) : 1;
    };
    for (std::size_t i = 0; i < goal.minThroughput.size(); ++i)
    {
        const double ratio = getRatio(believed.rates[i], worst.flowThroughput[i]);
        goal.minThroughput[i] = std::min(goal.minThroughput[i] * ratio, 1.0);
    }
    for (std::size_t i = 0; i < goal.maxDelay.size(); ++i)
    {
        goal.maxDelay[i] *= getRatio(believed.delays[i], delays[i]);
    }
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        goal.minP[node] = std::clamp(Shift(p[node], -radius), goal.minP[node], p[node]);
        goal.maxP[node] = std::clamp(Shift(p[node], radius), p[node], goal.maxP[node]);
    }
    goal.start = p;
    goal.search = OptimizerSearch::LOCAL;
    const OptimizerSummary best = Optimize(predictor, Roughen(goal));
    const auto score = [&](const Values& rates, const Values& slots) {
        Values slopes;
        return GetLogMean(rates, goal.weights, goal.fairness, slopes) -
               goal.delayWeight * GetLogMean(slots, goal.weights, 1, slopes);
    };
    return {best.p, score(best.throughput, best.delay) - score(believed.rates, believed.delays)};
}

/// Improve the best p of @p problem, until the model and the measurement agree that it is the best.
void
Refine(Predictor& predictor, Problem& problem, Measurements& measurements, double precision)
{
    const Loan loan(predictor);
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    OptimizerOptions goal = problem.GetOptions();
    goal.maxEvaluations =
        std::min(goal.maxEvaluations, ROUND_EVALUATIONS * (HasLimits(goal) ? 4 : 1));
    double radius = FIRST_RADIUS;
    for (int round = 0; round < MAX_ROUNDS && radius >= LEAST_RADIUS; ++round)
    {
        const Values p = problem.Summarize().p;
        const Problem::Score before = problem.GetBestScore();
        const auto [next, gain] =
            Propose(predictor, Tighten(goal, flows, precision / 2), p, measurements.Get(p), radius);
        if (before.violation == 0 && std::abs(gain) < LEAST_GAIN)
        {
            break;
        }
        const bool isBetter = Try(problem, next);
        const bool isWorthIt =
            before.violation > 0 || problem.GetBestScore().logMean > before.logMean + LEAST_GAIN;
        radius /= isBetter && isWorthIt ? 1 : 2.5;
    }
}

} // namespace

CheckedOptimum
CheckOptimum(Predictor& predictor,
             const OptimizerSummary& proposal,
             const OptimizerOptions& options,
             const Referee& referee,
             const std::vector<Values>& rivals)
{
    OptimizerOptions goal = CompleteForFlows(predictor, options);
    goal.nStarts = 1;
    goal.recordTrajectory = false;
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    const std::size_t nNodes = proposal.p.size();
    const double precision = std::min(MEAN_PRECISION * std::sqrt(flows.size()),
                                      HasLimits(goal) ? LIMIT_PRECISION : SEARCH_PRECISION);
    Measurements picking(referee, goal, COST_OF_DELAY, precision, 2 * options.seed);

    const OptimizerOptions asked = goal;
    const Estimate& first = picking.Get(proposal.p);
    Values loads(flows.size());
    Values slopes;
    std::transform(flows.begin(), flows.end(), loads.begin(), [](const Flow& flow) {
        return std::min(flow.load, 2.0);
    });
    const double floor = GetLogMean(loads, goal.weights, goal.fairness, slopes) - SHORTFALL;
    if (goal.delayWeight == 0 &&
        GetLogMean(GetWorst(first).flowThroughput, goal.weights, goal.fairness, slopes) > floor)
    {
        goal.delayWeight = QUICK_WEIGHT;
        picking.floor = floor;
    }

    OptimizerOptions free;
    free.weights = goal.weights;
    free.fairness = goal.fairness;
    free.onEvaluation = goal.onEvaluation;
    free = CompleteOptions({predictor.GetNetwork().graph, &flows}, free);
    Problem shared(picking, free);
    Try(shared, Values(nNodes, GetGeometricMean(predictor.GetCautiousP())));
    Try(shared, Values(nNodes, GetGeometricMean(proposal.p)));
    Rescale(shared);

    const double error =
        GetDistance(Aim::EVERY_FLOW, predictor.Evaluate(proposal.p), GetWorst(first)) - first.error;

    // The best of many is flattered by its seed, so a fresh one gives the figures. The margin lets
    // a limit that is met on the one hold on the other.
    Measurements reporting(referee,
                           asked,
                           0,
                           std::min(precision / 2, REPORT_PRECISION),
                           2 * options.seed + 1);
    const Values common = reporting.Relieve(shared.Summarize().p);
    Problem verdict(reporting, goal);
    Values p = proposal.p;
    for (int retreat = 0; retreat <= MAX_RETREATS; ++retreat)
    {
        const OptimizerOptions strict = Tighten(goal, flows, 2 * (retreat + 1) * precision);
        Problem problem(picking, strict);
        Try(problem, p);
        if (retreat == 0 && (error > DISTRUST || asked.delayWeight > 0))
        {
            Rescale(problem);
        }
        bool isBeaten = Try(problem, common);
        for (const Values& rival : rivals)
        {
            isBeaten = Try(problem, rival) || isBeaten;
        }
        if (error > AGREEMENT || isBeaten || HeedsDelay(goal) ||
            problem.GetBestScore().violation > 0)
        {
            Refine(predictor, problem, picking, precision);
        }
        p = problem.Summarize().p;
        Try(verdict, reporting.Relieve(p));
        Problem lax(picking, goal);
        Try(lax, p);
        if (verdict.GetBestScore().violation == 0 || lax.GetBestScore().violation > 0)
        {
            break;
        }
    }
    Problem fallback(reporting, goal);
    Try(fallback, common);
    const Problem::Score other = fallback.GetBestScore();
    const bool isCommon = other.violation == 0 && other.Beats(verdict.GetBestScore());
    CheckedOptimum result{(isCommon ? fallback : verdict).Summarize(),
                          {},
                          common.front(),
                          reporting.Get(common)};

    OptimizerSummary& summary = result.summary;
    result.tuned = reporting.Get(summary.p);
    if (result.tuned.jammed)
    {
        result.tuned.warnings.emplace_back("the network has two lasting states at this p, and the "
                                           "utility is that of the jammed one");
    }
    else if (result.tuned.error > DEFAULT_TOLERANCE)
    {
        result.tuned.warnings.push_back(DescribeError(result.tuned.error, DEFAULT_TOLERANCE) +
                                        "simulations of this network settle slowly");
    }
    summary.lastP = summary.p;
    summary.multipliers = proposal.multipliers;
    summary.trajectory = proposal.trajectory;
    summary.nEvaluations = proposal.nEvaluations;
    summary.reason = !summary.isFeasible                         ? StopReason::INFEASIBLE
                     : proposal.reason == StopReason::STEP_LIMIT ? StopReason::STEP_LIMIT
                                                                 : StopReason::CONVERGED;
    summary.message = Describe(summary, {predictor.GetNetwork().graph, &flows}, goal);
    return result;
}

Referee
MakeEngineReferee(Network network, const OptimizerOptions& goal)
{
    const Extras extras{HeedsDelay(goal), goal.delayPercentile};
    return
        [network = std::move(network), extras](const Values& p, double precision, uint64_t seed) {
            return Measure(network, p, precision, seed, Aim::EVERY_FLOW, extras);
        };
}

CheckedOptimum
OptimizeChecked(Predictor& predictor, const OptimizerOptions& options)
{
    predictor.Evaluate(predictor.GetCautiousP());
    if (!predictor.IsExact() || options.delayPercentile > 0)
    {
        const OptimizerSummary proposal = Optimize(predictor, Roughen(options));
        return CheckOptimum(predictor,
                            proposal,
                            options,
                            MakeEngineReferee(predictor.GetNetwork(), options));
    }
    const OptimizerSummary best = Optimize(predictor, options);
    const double common = FindBestCommonP(predictor, options.weights, options.fairness);
    const Estimate shared = Predict(predictor, Values(best.p.size(), common));
    return {best, Predict(predictor, best.p), common, shared};
}

} // namespace pcsma
