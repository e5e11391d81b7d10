// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_OPTIMIZER_H
#define PCSMA_OPTIMIZER_H

#include "pcsma-estimate.h"

#include <functional>

namespace pcsma
{

/**
 * A constraint g(p) <= 0. It returns g(p), and writes dg/dp into @c gradient, which arrives
 * with a 0 for each node. Scale g so that its values are about 1.
 */
using Constraint =
    std::function<double(const std::vector<double>& p, std::vector<double>& gradient)>;

/// How the optimiser moves.
enum class OptimizerEngine
{
    NLOPT,          ///< NLopt's L-BFGS, within an augmented Lagrangian when there are constraints
    GRADIENT_ASCENT ///< p <- clip(p + learningRate * dU/dp); takes bounds, but no other constraint
};

/// How a search through a Predictor goes. doc/optimizer.rst has the reasons.
enum class OptimizerSearch
{
    STAGED,   ///< from anywhere: first with short queues, and then with the real ones
    LOCAL,    ///< from near the optimum, as when a search is resumed
    BY_BUDGET ///< LOCAL with fewer than 200 evaluations, and else STAGED
};

/**
 * What to maximise, and how. Each vector has one entry per node, or is empty for its default.
 * With a Predictor, weights, minThroughput and maxDelay have one per flow instead.
 */
struct OptimizerOptions
{
    std::vector<double> weights;       ///< at least 0, and not all 0; by default 1
    double fairness{1};                ///< from 0 to 100; see GetUtility()
    std::vector<double> minP;          ///< in [0, 1]; by default 0
    std::vector<double> maxP;          ///< in [minP, 1]; by default 1
    std::vector<double> minThroughput; ///< in [0, 1]; by default 0
    std::vector<Constraint> constraints;

    /// In [0, 1], and moved within the bounds; by default 1 / (2 + degree).
    std::vector<double> start;
    /// Those of an earlier summary, to resume its search; by default 0.
    std::vector<double> multipliers;
    uint32_t nStarts{1}; ///< the starts after the first are random; the best result is kept
    uint64_t seed{1};    ///< for those starts

    OptimizerEngine engine{OptimizerEngine::NLOPT};
    uint32_t maxEvaluations{20000}; ///< of the model and its gradient, per start
    uint32_t nSteps{250};           ///< of gradient ascent
    double learningRate{0.01};      ///< of gradient ascent

    /// NLopt stops when `patience` evaluations in a row raise log(mean throughput) by <= tolerance.
    double tolerance{1e-12};
    uint32_t patience{20};
    /// A constraint is met when g(p) <= this. Minimums are overshot by about this share.
    double constraintTolerance{1e-6};

    bool recordTrajectory{false};

    std::vector<double> maxDelay{}; ///< mean slots, for a Predictor; by default 0, for no limit
    OptimizerSearch search{OptimizerSearch::BY_BUDGET};
    std::function<void()> onEvaluation{}; ///< called after each, to show progress

    /// For a Predictor: the share of throughput that a flow gives for a like share of its delay.
    double delayWeight{0};
    /// That weight and maxDelay are of this percentile, below 100, of the delays; 0 for the mean.
    double delayPercentile{0};
    /// If above 0, a minimum or a maximum delay may be missed, at this cost in the log of the mean
    /// throughput for each factor of e. One that is out of reach then starves no other flow.
    double costOfMiss{0};
};

/// Why the optimiser stopped.
enum class StopReason
{
    CONVERGED,  ///< at a local optimum, to the tolerance or to the model's own precision
    STEP_LIMIT, ///< it used up maxEvaluations, or the nSteps of gradient ascent
    INFEASIBLE  ///< it found no p that meets the minimums and constraints
};

/// A point on the optimiser's way.
struct TrajectoryPoint
{
    uint32_t step; ///< evaluations before this one
    double utility;
    std::vector<double> p;
};

/// The best point found: that of most utility among the feasible, or else the least infeasible.
struct OptimizerSummary
{
    std::vector<double> p;
    std::vector<double> throughput; ///< at p, by the model
    double utility{0};              ///< at p, by the model
    bool isFeasible{true};
    std::vector<uint32_t> unmetNodes;       ///< those below their minimum
    std::vector<uint32_t> unmetConstraints; ///< by their place in the options

    /// To resume the search, on this or a like problem, pass these as `start` and `multipliers`.
    std::vector<double> lastP; ///< where it stood, which under constraints need not be the best
    std::vector<double> multipliers; ///< for each node's minimum, then each constraint

    StopReason reason{StopReason::CONVERGED};
    std::string message;               ///< one line: why it stopped, and what is unmet
    std::vector<std::string> warnings; ///< the model's, at p
    uint32_t nEvaluations{0};          ///< over all starts

    /// Of the best start, on request: each step of gradient ascent, or each new best of NLopt.
    std::vector<TrajectoryPoint> trajectory;

    std::vector<uint32_t> lateFlows{}; ///< those above their maximum delay
    std::vector<double> delay{};       ///< of each flow at p, as the options mean it
};

/**
 * Maximise the weighted alpha-fair utility over p. The problem is not convex, so the result is a
 * local optimum. The same input gives the same result.
 *
 * @param model bound to @p graph
 * @param graph gives the default start, and the nodes' names for messages
 * @param txSlots T, the frame length in slots
 * @throws InputError for bad options. An infeasible problem is reported in the summary.
 */
OptimizerSummary Optimize(BoundModel& model,
                          const Graph& graph,
                          uint32_t txSlots,
                          const OptimizerOptions& options = {});

/// The one p, shared by all nodes, of most utility. See GetUtility() for the last two arguments.
double FindBestCommonP(BoundModel& model,
                       uint32_t txSlots,
                       const std::vector<double>& weights = {},
                       double fairness = 1);

/// The flows' weights in a utility: @p weights, or else their own; but 0 for one without load.
std::vector<double> GetWeights(const Network& network, std::vector<double> weights = {});

/**
 * Maximise the utility of what the flows deliver end to end. The summary's throughput and
 * unmetNodes are per flow. The start is by default Predictor::GetCautiousP(), and a node on no path
 * keeps it. Among p of like utility, those are preferred that are no higher than cautious or
 * needed. A search climbs into its model's errors, so see OptimizeChecked().
 */
OptimizerSummary Optimize(Predictor& predictor, const OptimizerOptions& options = {});

/// The one p of most utility for the flows. @p weights are per flow; by default their own.
double FindBestCommonP(Predictor& predictor,
                       const std::vector<double>& weights = {},
                       double fairness = 1);

/// An optimum that a measurement has confirmed, beside the best p for all nodes to share.
struct CheckedOptimum
{
    OptimizerSummary summary{}; ///< with measured figures
    Estimate tuned{};           ///< at summary.p
    double commonP{0};          ///< regardless of limits
    Estimate common{};          ///< at that
};

/**
 * Optimize(), and unless the predictor is exact, run the result on the slot engine. Where the two
 * disagree, calibrate the model and search on. The result is no worse than the common p, if that
 * meets the limits, and its figures come from a run that had no part in choosing it.
 */
CheckedOptimum OptimizeChecked(Predictor& predictor, const OptimizerOptions& options = {});

/// How much more a network can carry.
struct LoadGrowth
{
    double factor{0};        ///< on every load; below 1 if the present loads do not fit
    std::vector<double> p{}; ///< that carries them
};

/**
 * The largest factor by which all finite loads may grow, before some queue is offered more than
 * it can send whatever the p. Of @p options, it heeds the bounds on p and the start.
 * @throws InputError if no flow has a finite load above 0
 */
LoadGrowth FindLoadGrowth(Predictor& predictor, const OptimizerOptions& options = {});

} // namespace pcsma

#endif // PCSMA_OPTIMIZER_H
