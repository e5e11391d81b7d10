// SPDX-License-Identifier: GPL-2.0-only

#include "solver/optimize/internal/problem.h"

#include "pcsma-error.h"
#include "pcsma-utility.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Stands in for a throughput of 0, whose logarithm and reciprocal are needed.
constexpr double LEAST_THROUGHPUT = 1e-290;
} // namespace

const std::vector<double>&
Objective::Gradient(const Outcome& /* weights */)
{
    throw std::logic_error("this objective has no gradient");
}

std::vector<std::string>
Objective::GetWarnings() const
{
    return {};
}

double
GetLogMean(const std::vector<double>& throughput,
           const std::vector<double>& weights,
           double fairness,
           std::vector<double>& slopes)
{
    const double exponent = 1 - fairness;
    const double heaviest = *std::max_element(weights.begin(), weights.end());
    slopes.resize(throughput.size());
    double peak = -HUGE_VAL;
    for (std::size_t i = 0; i < slopes.size(); ++i)
    {
        slopes[i] = std::log(std::max(throughput[i], LEAST_THROUGHPUT));
        peak = weights[i] > 0 ? std::max(peak, exponent * slopes[i]) : peak;
    }
    double totalWeight = 0;
    double totalLog = 0;
    double totalPower = 0;
    for (std::size_t i = 0; i < slopes.size(); ++i)
    {
        const double weight = weights[i] / heaviest;
        totalWeight += weight;
        totalLog += weight * slopes[i];
        slopes[i] = weight > 0 ? weight * std::exp(exponent * slopes[i] - peak) : 0;
        totalPower += slopes[i];
    }
    for (std::size_t i = 0; i < slopes.size(); ++i)
    {
        slopes[i] = slopes[i] / totalPower / std::max(throughput[i], LEAST_THROUGHPUT);
    }
    // Nearer to 0, dividing by the exponent would lose more than ignoring it does.
    return std::abs(exponent) < 1e-8 ? totalLog / totalWeight
                                     : (peak + std::log(totalPower / totalWeight)) / exponent;
}

Problem::Problem(Objective& objective, const OptimizerOptions& options)
    : m_objective(objective),
      m_options(options),
      m_excesses(options.multipliers.size()),
      m_multipliers(options.multipliers),
      m_constraintGradients(options.constraints.size())
{
    const std::size_t firstDelay = m_multipliers.size() - options.maxDelay.size();
    for (std::size_t i = 0; i < options.minThroughput.size(); ++i)
    {
        m_multipliers[i] *= options.minThroughput[i] > 0 ? 1 : 0;
    }
    for (std::size_t i = 0; i < options.maxDelay.size(); ++i)
    {
        m_multipliers[firstDelay + i] *= options.maxDelay[i] > 0 ? 1 : 0;
    }
}

const OptimizerOptions&
Problem::GetOptions() const
{
    return m_options;
}

bool
Problem::IsExhausted() const
{
    return m_nEvaluations >= m_options.maxEvaluations;
}

bool
Problem::Visit(const std::vector<double>& p)
{
    m_objective.Evaluate(p, m_outcome);
    if (!std::all_of(m_outcome.rates.begin(), m_outcome.rates.end(), [](double value) {
            return std::isfinite(value);
        }))
    {
        throw LimitError("the model gave a throughput that is not a finite number");
    }
    m_logMean = GetLogMean(m_outcome.rates, m_options.weights, m_options.fairness, m_slopes) -
                m_outcome.cost;
    FindExcesses(p);

    Score score{0, m_logMean};
    for (std::size_t k = 0; k < m_excesses.size(); ++k)
    {
        if (const double excess = m_excesses[k]; IsElastic(k))
        {
            score.logMean -= m_options.costOfMiss * std::max(excess, 0.0);
        }
        else if (excess > m_options.constraintTolerance)
        {
            score.violation += excess * excess;
        }
    }
    const bool isBest = m_nEvaluations == 0 || score.Beats(m_bestScore);
    if (isBest)
    {
        m_bestScore = score;
        m_bestExcesses = m_excesses;
        m_best.p = p;
        m_best.throughput = m_outcome.rates;
        m_best.delay = m_outcome.delays;
        m_best.warnings = m_objective.GetWarnings();
    }
    if (m_options.recordTrajectory &&
        (isBest || m_options.engine == OptimizerEngine::GRADIENT_ASCENT))
    {
        const double utility = GetUtility(m_outcome.rates, m_options.weights, m_options.fairness);
        m_best.trajectory.push_back({m_nEvaluations, utility, p});
    }
    ++m_nEvaluations;
    if (m_options.onEvaluation)
    {
        m_options.onEvaluation();
    }
    return isBest;
}

bool
Problem::IsElastic(std::size_t k) const
{
    const std::size_t n = m_options.minThroughput.size();
    return m_options.costOfMiss > 0 && (k < n || k >= n + m_options.constraints.size());
}

double
Problem::GetForce(std::size_t k, double excess, double penalty) const
{
    const double most = IsElastic(k) ? m_options.costOfMiss : HUGE_VAL;
    return std::clamp(m_multipliers[k] + penalty * excess, 0.0, most);
}

void
Problem::FindExcesses(const std::vector<double>& p)
{
    // Aiming beyond a limit by the tolerance means that one which counts as met truly is.
    const auto getExcess = [this](double limit, double lesser, double greater) {
        return limit > 0 ? std::log(lesser / std::max(greater, LEAST_THROUGHPUT)) +
                               m_options.constraintTolerance
                         : 0;
    };
    const std::size_t n = m_outcome.rates.size();
    for (std::size_t i = 0; i < n; ++i)
    {
        m_excesses[i] =
            getExcess(m_options.minThroughput[i], m_options.minThroughput[i], m_outcome.rates[i]);
    }
    for (std::size_t i = 0; i < m_options.maxDelay.size(); ++i)
    {
        m_excesses[n + m_options.constraints.size() + i] =
            getExcess(m_options.maxDelay[i], m_outcome.delays[i], m_options.maxDelay[i]);
    }
    for (std::size_t k = 0; k < m_options.constraints.size(); ++k)
    {
        m_constraintGradients[k].assign(p.size(), 0);
        m_excesses[n + k] = m_options.constraints[k](p, m_constraintGradients[k]);
        if (!std::isfinite(m_excesses[n + k]) || m_constraintGradients[k].size() != p.size())
        {
            throw InputError("constraint " + std::to_string(k) +
                             " must give a finite value, and a gradient with one entry per node");
        }
    }
}

const std::vector<double>&
Problem::GetUtilityGradient()
{
    std::vector<double> slopes(m_outcome.rates.size());
    for (std::size_t i = 0; i < slopes.size(); ++i)
    {
        const double slope = std::pow(m_outcome.rates[i], -m_options.fairness);
        slopes[i] = m_options.weights[i] * std::min(slope, 1 / LEAST_THROUGHPUT);
    }
    return m_objective.Gradient({std::move(slopes), {}});
}

double
Problem::GetMerit(double penalty, std::vector<double>& gradient)
{
    const std::size_t n = m_outcome.rates.size();
    const auto getForce = [&](std::size_t k) { return GetForce(k, m_excesses[k], penalty); };
    double merit = m_logMean;
    for (std::size_t k = 0; k < m_excesses.size(); ++k)
    {
        const double step = getForce(k) - m_multipliers[k];
        merit -= (getForce(k) > 0 ? getForce(k) * m_excesses[k] : 0) - step * step / penalty / 2;
    }
    // All the minimums and delays share one vector-Jacobian product with the utility.
    Objective::Outcome slopes{m_slopes, {}, -1};
    for (std::size_t i = 0; i < n; ++i)
    {
        slopes.rates[i] += getForce(i) / std::max(m_outcome.rates[i], LEAST_THROUGHPUT);
    }
    for (std::size_t i = 0; i < m_options.maxDelay.size(); ++i)
    {
        slopes.delays.push_back(-getForce(n + m_constraintGradients.size() + i) /
                                m_outcome.delays[i]);
    }
    gradient = m_objective.Gradient(slopes);
    for (std::size_t k = 0; k < m_constraintGradients.size(); ++k)
    {
        for (std::size_t node = 0; node < gradient.size(); ++node)
        {
            gradient[node] -= getForce(n + k) * m_constraintGradients[k][node];
        }
    }
    return merit;
}

void
Problem::Accept(const std::vector<double>& p)
{
    m_best.lastP = p;
    m_acceptedExcesses = m_excesses;
}

double
Problem::UpdateMultipliers(double penalty)
{
    double residual = 0;
    for (std::size_t k = 0; k < m_acceptedExcesses.size(); ++k)
    {
        const double force = GetForce(k, m_acceptedExcesses[k], penalty);
        residual = std::max(residual, std::abs(force - m_multipliers[k]) / penalty);
        m_multipliers[k] = force;
    }
    return residual;
}

Problem::Score
Problem::GetBestScore() const
{
    return m_bestScore;
}

OptimizerSummary
Problem::Summarize() const
{
    OptimizerSummary summary = m_best;
    const auto n = static_cast<uint32_t>(summary.throughput.size());
    const auto firstDelay = static_cast<uint32_t>(n + m_options.constraints.size());
    summary.utility = GetUtility(summary.throughput, m_options.weights, m_options.fairness);
    for (uint32_t k = 0; k < m_bestExcesses.size(); ++k)
    {
        if (m_bestExcesses[k] > m_options.constraintTolerance && k >= firstDelay)
        {
            summary.lateFlows.push_back(k - firstDelay);
        }
        else if (m_bestExcesses[k] > m_options.constraintTolerance)
        {
            (k < n ? summary.unmetNodes : summary.unmetConstraints).push_back(k < n ? k : k - n);
        }
    }
    summary.isFeasible =
        summary.lateFlows.empty() && summary.unmetNodes.empty() && summary.unmetConstraints.empty();
    summary.multipliers = m_multipliers;
    summary.nEvaluations = m_nEvaluations;
    return summary;
}

} // namespace pcsma
