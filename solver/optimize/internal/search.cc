// SPDX-License-Identifier: GPL-2.0-only

#include "solver/optimize/internal/search.h"

#include "pcsma-generators.h"
#include "solver/optimize/internal/climb.h"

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

} // namespace

OptimizerSummary
Search(const OptimizerOptions& options, const Ascender& attempt)
{
    Random random(options.seed);
    OptimizerSummary best;
    Problem::Score bestScore{};
    uint32_t nEvaluations = 0;
    for (uint32_t start = 0; start < options.nStarts; ++start)
    {
        auto [summary, score] = attempt(start == 0 ? options.start : DrawStart(options, random));
        nEvaluations += summary.nEvaluations;
        if (start == 0 || score.Beats(bestScore))
        {
            best = std::move(summary);
            bestScore = score;
        }
    }
    best.nEvaluations = nEvaluations;
    return best;
}

Ascent
Ascend(Objective& objective, const OptimizerOptions& options, const std::vector<double>& start)
{
    Problem problem(objective, options);
    const auto run = options.engine == OptimizerEngine::NLOPT ? RunNlopt : RunGradientAscent;
    const StopReason reason = run(problem, start);
    OptimizerSummary summary = problem.Summarize();
    summary.reason =
        reason == StopReason::CONVERGED && !summary.isFeasible ? StopReason::INFEASIBLE : reason;
    return {std::move(summary), problem.GetBestScore()};
}

std::string
Describe(const OptimizerSummary& summary, const Subjects& subjects, const OptimizerOptions& options)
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

    message.precision(4);
    const auto list = [&](const char* what,
                          const std::vector<uint32_t>& missed,
                          const std::vector<double>& values,
                          const std::vector<double>& limits) {
        constexpr std::size_t MAX_NAMED = 20;
        for (std::size_t i = 0; i < std::min(missed.size(), MAX_NAMED); ++i)
        {
            const double value = values[missed[i]];
            const double limit = limits[missed[i]];
            message << (i == 0 ? what : ", ") << subjects.GetName(missed[i]) << " (" << value
                    << (value < limit ? " < " : " > ") << limit << ")";
        }
        if (missed.size() > MAX_NAMED)
        {
            message << " and " << missed.size() - MAX_NAMED << " more";
        }
    };
    list("; below their minimum throughput: ",
         summary.unmetNodes,
         summary.throughput,
         options.minThroughput);
    for (uint32_t constraint : summary.unmetConstraints)
    {
        message << "; constraint " << constraint << " is not met";
    }
    list("; above their maximum delay: ", summary.lateFlows, summary.delay, options.maxDelay);
    return message.str();
}

double
MinimizeOverP(const std::function<double(double)>& getCost)
{
    const auto toP = [](double logOdds) {
        return std::min(1 / (1 + std::exp(-logOdds)), MAX_OPTIMIZED_P);
    };
    const auto getCostAt = [&](double logOdds) { return getCost(toP(logOdds)); };

    // There can be more than one peak, so a scan picks the one that Brent's method refines.
    constexpr int REACH = 14;
    std::pair<double, double> best{0, HUGE_VAL};
    for (int logOdds = -REACH; logOdds <= REACH; ++logOdds)
    {
        const double cost = getCostAt(logOdds);
        best = cost < best.second ? std::pair<double, double>(logOdds, cost) : best;
    }
    constexpr int BITS = 20;
    const auto refined =
        boost::math::tools::brent_find_minima(getCostAt, best.first - 1, best.first + 1, BITS);
    return toP(refined.second < best.second ? refined.first : best.first);
}

} // namespace pcsma
