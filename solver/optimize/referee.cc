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
/// half percent of throughput would then buy under a tenth of the delay.
constexpr double QUICK_WEIGHT = 0.06;

/// There, a round is worth another if it gains as much as this share of the delay would.
constexpr double LEAST_SPEED_GAIN = 0.02;

/// All the load arrives if the log mean falls short of it by this at most. Speed may cost no more.
constexpr double SHORTFALL = 0.006;

/// What a log mean costs for falling below that floor by 1: far more than any delay could gain.
constexpr double COST_OF_SHORTFALL = 10;

/// What a starved flow costs for each 1 in the mean log odds: more than the others gain by those.
constexpr double COST_OF_STARVING = 2;

/// The trust region: the most by which a round changes any log odds.
constexpr double FIRST_RADIUS = 1;
constexpr double LEAST_RADIUS = 0.1;

/// The steps of a line search along all the log odds, each a third of the last. Only a delay shows
/// the finest, since a throughput is flat at its peak.
constexpr double COARSE_STEP = 0.75;
constexpr double FINE_STEP = COARSE_STEP / 3;
constexpr double FINEST_STEP = FINE_STEP / 3;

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

/// @p p with all its odds multiplied by one factor.
Values
Shift(Values p, double step)
{
    std::transform(p.begin(), p.end(), p.begin(), [step](double own) { return Shift(own, step); });
    return p;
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

/// The log mean of the @p rates, less what @p goal says that the @p delays cost.
double
GetWorth(const OptimizerOptions& goal, const Values& rates, const Values& delays)
{
    Values slopes;
    return GetLogMean(rates, goal.weights, goal.fairness, slopes) -
           goal.delayWeight * GetLogMean(delays, goal.weights, 1, slopes);
}

/// The referee's figures, each measured once. It has no gradient.
class Measurements : public Objective
{
  public:
    Measurements(const Referee& referee,
                 const OptimizerOptions& goal,
                 double precision,
                 uint64_t seed)
        : m_referee(referee),
          m_goal(goal),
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
        return m_goal.fairness >= 1 &&
               GetGeometricMean(GetWorst(Get(p)).flowThroughput, m_goal.weights) == 0;
    }

    /// @p p, or less if a flow that only just delivered on another seed does not on this one.
    Values Relieve(Values p)
    {
        for (int step = 0; step < MAX_RETREATS && Starves(p); ++step)
        {
            p = Shift(p, -FINE_STEP);
        }
        return p;
    }

    void Evaluate(const Values& p, Outcome& outcome) override
    {
        outcome = {GetWorst(Get(p)).flowThroughput, GetDelays(Get(p), m_goal)};
        Values slopes;
        const double logMean = GetLogMean(outcome.rates, m_goal.weights, m_goal.fairness, slopes);
        outcome.cost = std::max(m_goal.delayWeight, COST_OF_DELAY) *
                           GetLogMean(outcome.delays, m_goal.weights, 1, slopes) +
                       COST_OF_SHORTFALL * std::max(floor - logMean, 0.0);

        // A flow that delivers nothing shows no slope. But each gets its turn as all p fall.
        if (Starves(p))
        {
            for (const double own : p)
            {
                const double logOdds = std::log(Shift(own, 0) / (1 - Shift(own, 0)));
                outcome.cost += COST_OF_STARVING * (logOdds - std::log(MIN_OPTIMIZED_P)) /
                                static_cast<double>(p.size());
            }
        }
    }

    bool SeeksSpeed() const
    {
        return floor > -HUGE_VAL;
    }

    double floor{-HUGE_VAL}; ///< of the log mean, below which nothing is worth any speed

  private:
    const Referee& m_referee;
    const OptimizerOptions& m_goal;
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
Rescale(Problem& problem, double leastStep = FINE_STEP)
{
    const Values base = problem.Summarize().p;
    double shift = 0;
    for (const double size : {COARSE_STEP, FINE_STEP, FINEST_STEP})
    {
        for (const double step : {-size, size})
        {
            while (size >= leastStep && Try(problem, Shift(base, shift + step)))
            {
                shift += step;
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

/// @p goal for a search that need not be finer than the @p leastGain by which it will be judged.
OptimizerOptions
Roughen(OptimizerOptions goal, double leastGain = LEAST_GAIN)
{
    goal.tolerance = std::max(goal.tolerance, leastGain / 40);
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
    // At its full cost, eagerness would outweigh a small weight of delay. The referee finds a jam.
    const double caution = goal.delayWeight > 0 ? std::min(goal.delayWeight, 1.0) : 1;
    const OptimizerSummary best = OptimizeFlows(predictor, goal, caution);
    return {best.p,
            GetWorth(goal, best.throughput, best.delay) -
                GetWorth(goal, believed.rates, believed.delays)};
}

/// Improve the best p of @p problem, until the model and the measurement agree that it is the best.
void
Refine(Predictor& predictor, Problem& problem, Measurements& measurements, double precision)
{
    const Loan loan(predictor);
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    const double leastGain =
        measurements.SeeksSpeed() ? QUICK_WEIGHT * LEAST_SPEED_GAIN : LEAST_GAIN;
    OptimizerOptions goal = Roughen(problem.GetOptions(), leastGain);
    goal.maxEvaluations =
        std::min(goal.maxEvaluations, ROUND_EVALUATIONS * (HasLimits(goal) ? 4 : 1));
    double radius = FIRST_RADIUS;
    for (int round = 0; round < MAX_ROUNDS && radius >= LEAST_RADIUS; ++round)
    {
        const Values p = problem.Summarize().p;
        const Problem::Score before = problem.GetBestScore();
        const auto [next, gain] =
            Propose(predictor, Tighten(goal, flows, precision / 2), p, measurements.Get(p), radius);
        if (before.violation == 0 && std::abs(gain) < leastGain)
        {
            break;
        }
        const bool isBetter = Try(problem, next);
        const bool isWorthIt =
            before.violation > 0 || problem.GetBestScore().logMean > before.logMean + leastGain;
        radius /= isBetter && isWorthIt ? 1 : 2.5;
    }
}

/// The steps of CheckOptimum(). One seed picks a p, and a fresh one gives its figures, since the
/// best of many is flattered by its seed.
class Check
{
  public:
    Check(Predictor& predictor, const OptimizerOptions& options, const Referee& referee)
        : m_predictor(predictor),
          m_flows(predictor.GetNetwork().GetFlows()),
          m_asked(CompleteForFlows(predictor, options)),
          m_goal(m_asked),
          m_precision(std::min(MEAN_PRECISION * std::sqrt(m_flows.size()),
                               HasLimits(m_asked) ? LIMIT_PRECISION : SEARCH_PRECISION)),
          m_picking(referee, m_goal, m_precision, 2 * options.seed),
          m_reporting(referee,
                      m_goal,
                      std::min(m_precision / 2, REPORT_PRECISION),
                      2 * options.seed + 1)
    {
        m_goal.nStarts = 1;
        m_goal.recordTrajectory = false;
    }

    /// If all the load arrives at @p p, make speed the goal, for as long as that stays so.
    void SeekSpeed(const Values& p)
    {
        Values loads(m_flows.size());
        Values slopes;
        std::transform(m_flows.begin(), m_flows.end(), loads.begin(), [](const Flow& flow) {
            return std::min(flow.load, 2.0);
        });
        const double floor = GetLogMean(loads, m_goal.weights, m_goal.fairness, slopes) - SHORTFALL;
        const Values& rates = GetWorst(m_picking.Get(p)).flowThroughput;
        if (m_goal.delayWeight == 0 &&
            GetLogMean(rates, m_goal.weights, m_goal.fairness, slopes) > floor)
        {
            m_goal.delayWeight = QUICK_WEIGHT;
            m_picking.floor = floor;
        }
    }

    /// The best p for all nodes to share, regardless of limits.
    Values FindCommon(const Values& proposal)
    {
        OptimizerOptions free;
        free.weights = m_goal.weights;
        free.fairness = m_goal.fairness;
        free.onEvaluation = m_goal.onEvaluation;
        free = CompleteOptions({m_predictor.GetNetwork().graph, &m_flows}, free);
        Problem shared(m_picking, free);
        Try(shared, Values(proposal.size(), GetGeometricMean(m_predictor.GetCautiousP())));
        Try(shared, Values(proposal.size(), GetGeometricMean(proposal)));
        Rescale(shared, m_picking.SeeksSpeed() ? FINEST_STEP : FINE_STEP);
        return m_reporting.Relieve(shared.Summarize().p);
    }

    /**
     * Improve on @p p and its @p rivals. A margin lets a limit that is met on the one seed hold on
     * the other, and grows if it does not.
     * @return the best, with the fresh seed's figures
     */
    Ascent Choose(Values p, const std::vector<Values>& rivals)
    {
        const Estimate& first = m_picking.Get(p);
        const double error =
            GetDistance(Aim::EVERY_FLOW, m_predictor.Evaluate(p), GetWorst(first)) - first.error;
        Problem verdict(m_reporting, m_goal);
        for (int retreat = 0; retreat <= MAX_RETREATS; ++retreat)
        {
            const OptimizerOptions strict =
                Tighten(m_goal, m_flows, 2 * (retreat + 1) * m_precision);
            Problem problem(m_picking, strict);
            Try(problem, p);
            if (retreat == 0 && (error > DISTRUST || m_asked.delayWeight > 0))
            {
                Rescale(problem);
            }
            bool isBeaten = false;
            for (const Values& rival : rivals)
            {
                isBeaten = Try(problem, rival) || isBeaten;
            }
            if (error > AGREEMENT || isBeaten || HeedsDelay(m_goal) ||
                problem.GetBestScore().violation > 0)
            {
                Refine(m_predictor, problem, m_picking, m_precision);
            }
            p = problem.Summarize().p;
            Try(verdict, m_reporting.Relieve(p));
            if (verdict.GetBestScore().violation == 0 || Judge(m_picking, p).second.violation > 0)
            {
                break;
            }
        }
        return {verdict.Summarize(), verdict.GetBestScore()};
    }

    /**
     * The @p chosen p, or the @p common one if that meets the limits and does better. Speed that
     * was not asked for may not leave it delivering less, so it gives some up until it does not.
     */
    OptimizerSummary Settle(Ascent chosen, const Values& common)
    {
        const auto [shared, score] = Judge(m_reporting, common);
        const double least = GetWorth(m_asked, shared.throughput, shared.delay);
        for (int retreat = 0; score.violation == 0; ++retreat)
        {
            const OptimizerSummary& own = chosen.first;
            const bool isLess = GetWorth(m_asked, own.throughput, own.delay) < least;
            if (score.Beats(chosen.second) || (isLess && retreat == MAX_RETREATS))
            {
                return shared;
            }
            if (!isLess)
            {
                break;
            }
            chosen = Judge(m_reporting, Shift(own.p, -FINEST_STEP));
        }
        return chosen.first;
    }

    /// Complete the @p summary with the course of the search that led to the @p proposal.
    CheckedOptimum Report(OptimizerSummary summary,
                          const Values& common,
                          const OptimizerSummary& proposal)
    {
        summary.lastP = summary.p;
        summary.multipliers = proposal.multipliers;
        summary.trajectory = proposal.trajectory;
        summary.nEvaluations = proposal.nEvaluations;
        summary.reason = !summary.isFeasible                         ? StopReason::INFEASIBLE
                         : proposal.reason == StopReason::STEP_LIMIT ? StopReason::STEP_LIMIT
                                                                     : StopReason::CONVERGED;
        summary.message = Describe(summary, {m_predictor.GetNetwork().graph, &m_flows}, m_goal);

        Estimate tuned = m_reporting.Get(summary.p);
        if (tuned.jammed)
        {
            tuned.warnings.emplace_back("the network has two lasting states at this p, and the "
                                        "utility is that of the jammed one");
        }
        else if (tuned.error > DEFAULT_TOLERANCE)
        {
            tuned.warnings.push_back(DescribeError(tuned.error, DEFAULT_TOLERANCE) +
                                     "simulations of this network settle slowly");
        }
        return {summary, tuned, common.front(), m_reporting.Get(common)};
    }

  private:
    Ascent Judge(Measurements& measurements, const Values& p) const
    {
        Problem problem(measurements, m_goal);
        Try(problem, p);
        return {problem.Summarize(), problem.GetBestScore()};
    }

    Predictor& m_predictor;
    std::vector<Flow> m_flows;
    OptimizerOptions m_asked;
    OptimizerOptions m_goal; ///< perhaps with a weight of delay that was not asked for
    double m_precision;
    Measurements m_picking;
    Measurements m_reporting;
};

} // namespace

CheckedOptimum
CheckOptimum(Predictor& predictor,
             const OptimizerSummary& proposal,
             const OptimizerOptions& options,
             const Referee& referee,
             const std::vector<Values>& rivals)
{
    Check check(predictor, options, referee);
    check.SeekSpeed(proposal.p);
    std::vector<Values> all{check.FindCommon(proposal.p)};
    all.insert(all.end(), rivals.begin(), rivals.end());
    const Ascent chosen = check.Choose(proposal.p, all);
    return check.Report(check.Settle(chosen, all.front()), all.front(), proposal);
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
        const Network network = predictor.GetNetwork();
        CheckedOptimum optimum =
            CheckOptimum(predictor, proposal, options, MakeEngineReferee(network, options));
        if (!HeedsDelay(options))
        {
            OptimizerSummary& best = optimum.summary;
            MeasureDelays(network,
                          best.p,
                          2 * options.seed + 1,
                          options.delayPercentile,
                          optimum.tuned);
            best.delay = GetDelays(optimum.tuned, options);
        }
        return optimum;
    }
    const OptimizerSummary best = Optimize(predictor, options);
    const double common = FindBestCommonP(predictor, options.weights, options.fairness);
    const Estimate shared = Predict(predictor, Values(best.p.size(), common));
    return {best, Predict(predictor, best.p), common, shared};
}

} // namespace pcsma
