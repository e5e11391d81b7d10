// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-optimizer.h"

#include "pcsma-generators.h"
#include "solver/internal/climb.h"

#include <boost/math/tools/minima.hpp>

#include <cmath>
#include <sstream>

namespace pcsma
{

namespace
{

std::vector<double>
DrawStart(const OptimizerOptions& options, Random& random)
{
    std::vector<double> start = options.minP;
    for (std::size_t node = 0; node < start.size(); ++node)
    {
        start[node] = random.Uniform(options.minP[node], options.maxP[node]);
    }
    return start;
}

std::string
Describe(const OptimizerSummary& summary, const Graph& graph, const OptimizerOptions& options)
{
    std::ostringstream message;
    switch (summary.reason)
    {
    case StopReason::CONVERGED:
        message << "converged";
        break;
    case StopReason::STEP_LIMIT:
        message << "reached the step limit";
        break;
    case StopReason::INFEASIBLE:
        message << "found no feasible p";
        break;
    }
    message << " after " << summary.nEvaluations
            << (summary.nEvaluations == 1 ? " evaluation" : " evaluations");

    constexpr std::size_t MAX_NAMED = 20;
    message.precision(4);
    for (std::size_t i = 0; i < std::min(summary.unmetNodes.size(), MAX_NAMED); ++i)
    {
        const uint32_t node = summary.unmetNodes[i];
        message << (i == 0 ? "; below their minimum throughput: " : ", ") << "node "
                << graph.GetName(node) << " (" << summary.throughput[node] << " < "
                << options.minThroughput[node] << ")";
    }
    if (summary.unmetNodes.size() > MAX_NAMED)
    {
        message << " and " << summary.unmetNodes.size() - MAX_NAMED << " more";
    }
    for (uint32_t constraint : summary.unmetConstraints)
    {
        message << "; constraint " << constraint << " is not met";
    }
    return message.str();
}

} // namespace

OptimizerSummary
Optimize(BoundModel& model, const Graph& graph, uint32_t txSlots, const OptimizerOptions& options)
{
    const OptimizerOptions complete = CompleteOptions(graph, options);
    const auto run = options.engine == OptimizerEngine::NLOPT ? RunNlopt : RunGradientAscent;
    Random random(options.seed);
    OptimizerSummary best;
    Problem::Score bestScore{};
    uint32_t nEvaluations = 0;
    for (uint32_t attempt = 0; attempt < options.nStarts; ++attempt)
    {
        Problem problem(model, txSlots, complete);
        const StopReason reason =
            run(problem, attempt == 0 ? complete.start : DrawStart(complete, random));
        OptimizerSummary summary = problem.Summarize();
        summary.reason = reason == StopReason::CONVERGED && !summary.isFeasible
                             ? StopReason::INFEASIBLE
                             : reason;
        nEvaluations += summary.nEvaluations;
        if (attempt == 0 || problem.GetBestScore().Beats(bestScore))
        {
            best = std::move(summary);
            bestScore = problem.GetBestScore();
        }
    }
    best.nEvaluations = nEvaluations;
    best.message = Describe(best, graph, complete);
    return best;
}

double
FindBestCommonP(BoundModel& model,
                uint32_t txSlots,
                const std::vector<double>& weights,
                double fairness)
{
    OptimizerOptions options;
    options.weights = weights;
    options.fairness = fairness;
    options = CompleteOptions(Graph(model.GetNNodes()), options);

    const auto toP = [](double logOdds) {
        return std::min(1 / (1 + std::exp(-logOdds)), MAX_OPTIMIZED_P);
    };
    std::vector<double> slopes;
    const auto getCost = [&](double logOdds) {
        const std::vector<double> p(model.GetNNodes(), toP(logOdds));
        return -GetLogMean(model.Evaluate(p, txSlots), options.weights, fairness, slopes);
    };

    // There can be more than one peak, so a scan picks the one that Brent's method refines.
    constexpr int REACH = 14;
    std::pair<double, double> best{0, HUGE_VAL};
    for (int logOdds = -REACH; logOdds <= REACH; ++logOdds)
    {
        const double cost = getCost(logOdds);
        best = cost < best.second ? std::pair<double, double>(logOdds, cost) : best;
    }
    constexpr int BITS = 20;
    const auto refined =
        boost::math::tools::brent_find_minima(getCost, best.first - 1, best.first + 1, BITS);
    return toP(refined.second < best.second ? refined.first : best.first);
}

} // namespace pcsma
