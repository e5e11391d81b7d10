// SPDX-License-Identifier: GPL-2.0-only

#include "solver/optimize/internal/climb.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <stdexcept>

namespace pcsma
{

namespace
{

/// Maximises the problem's merit within the bounds, over the nodes whose p is not fixed.
class Climber
{
  public:
    Climber(Problem& problem, const std::vector<double>& start)
        : m_problem(problem),
          m_options(problem.GetOptions()),
          m_p(start.size())
    {
        for (uint32_t node = 0; node < start.size(); ++node)
        {
            const double low = m_options.minP[node];
            const double high = m_options.maxP[node];
            m_p[node] = std::clamp(std::clamp(start[node], EDGE, 1 - EDGE), low, high);
            if (low < high)
            {
                m_nodes.push_back(node);
                m_lower.push_back(ToVariable(low));
                m_upper.push_back(ToVariable(high));
                m_best.push_back(ToVariable(m_p[node]));
            }
        }
    }

    bool CanMove() const
    {
        return !m_nodes.empty();
    }

    /// Climb until the merit stops rising by more than @p tolerance.
    void Climb(double penalty, double tolerance)
    {
        m_penalty = penalty;
        m_tolerance = tolerance;
        m_bestMerit = -HUGE_VAL;
        m_markedMerit = -HUGE_VAL;
        // L-BFGS can give up early, at a bound or on noise. A restart tells the two apart.
        double before = 0;
        do
        {
            before = m_bestMerit;
        } while (!RunLbfgs() && m_bestMerit > before + tolerance && !m_problem.IsExhausted());
    }

    /// Evaluate the start, and go no further.
    void Stay()
    {
        m_problem.Visit(m_p);
        m_problem.Accept(m_p);
    }

  private:
    /// Nearer than this to 0 or 1, slopes in log odds can be too flat to start from.
    static constexpr double EDGE = 1e-4;
    static constexpr uint32_t HISTORY = 30;

    /// Log odds even out the curvature. Total throughput, though, peaks on the bounds themselves.
    bool UsesLogOdds() const
    {
        return m_options.fairness > 0;
    }

    double ToVariable(double p) const
    {
        return UsesLogOdds() ? std::log(p / (1 - p)) : p;
    }

    void Visit(const double* x)
    {
        for (std::size_t i = 0; i < m_nodes.size(); ++i)
        {
            const uint32_t node = m_nodes[i];
            const double p = UsesLogOdds() ? 1 / (1 + std::exp(-x[i])) : x[i];
            m_p[node] = std::clamp(p, m_options.minP[node], m_options.maxP[node]);
        }
        m_problem.Visit(m_p);
    }

    /// @return whether it ended for want of progress, and not by NLopt's own choice
    bool RunLbfgs()
    {
        const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimizer(
            nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(m_nodes.size())),
            &nlopt_destroy);
        if (!optimizer)
        {
            throw std::bad_alloc();
        }
        m_optimizer = optimizer.get();
        m_nIdle = 0;
        nlopt_set_min_objective(m_optimizer, &Climber::Callback, this);
        nlopt_set_lower_bounds(m_optimizer, m_lower.data());
        nlopt_set_upper_bounds(m_optimizer, m_upper.data());
        nlopt_set_vector_storage(m_optimizer, HISTORY);
        std::vector<double> x = m_best;
        double cost = 0;
        const nlopt_result result = nlopt_optimize(m_optimizer, x.data(), &cost);
        if (m_error)
        {
            std::rethrow_exception(m_error);
        }
        if (result == NLOPT_OUT_OF_MEMORY)
        {
            throw std::bad_alloc();
        }
        if (result == NLOPT_INVALID_ARGS)
        {
            throw std::runtime_error("this build of NLopt cannot run L-BFGS");
        }
        return m_nIdle >= m_options.patience;
    }

    static double Callback(unsigned n, const double* x, double* gradient, void* data)
    {
        auto& self = *static_cast<Climber*>(data);
        if (!self.m_error && !self.m_problem.IsExhausted() &&
            self.m_nIdle < self.m_options.patience &&
            std::all_of(x, x + n, [](double value) { return std::isfinite(value); }))
        {
            try
            {
                return self.GetCost(x, gradient);
            }
            catch (...)
            {
                self.m_error = std::current_exception(); // It must not unwind through C.
            }
        }
        nlopt_force_stop(self.m_optimizer);
        std::fill_n(gradient, n, 0.0);
        return HUGE_VAL;
    }

    double GetCost(const double* x, double* gradient)
    {
        Visit(x);
        const double merit = m_problem.GetMerit(m_penalty, m_gradient);
        if (merit >= m_bestMerit)
        {
            m_problem.Accept(m_p);
            m_bestMerit = merit;
            std::copy_n(x, m_best.size(), m_best.begin());
        }
        ++m_nIdle;
        if (merit > m_markedMerit + m_tolerance)
        {
            m_markedMerit = merit;
            m_nIdle = 0;
        }
        // A sum over the nodes, unlike a mean, has the curvature near 1 that L-BFGS first assumes.
        const double scale = -static_cast<double>(m_p.size());
        for (std::size_t i = 0; i < m_nodes.size(); ++i)
        {
            const double p = m_p[m_nodes[i]];
            gradient[i] = scale * m_gradient[m_nodes[i]] * (UsesLogOdds() ? p * (1 - p) : 1);
        }
        return scale * merit;
    }

    Problem& m_problem;
    const OptimizerOptions& m_options;
    std::vector<double> m_p;
    std::vector<double> m_gradient;
    std::vector<uint32_t> m_nodes; ///< the node of each variable
    std::vector<double> m_lower;
    std::vector<double> m_upper;
    std::vector<double> m_best;

    nlopt_opt m_optimizer{nullptr};
    std::exception_ptr m_error;
    double m_penalty{1};
    double m_tolerance{0};
    double m_bestMerit{0};
    double m_markedMerit{0}; ///< at the last rise that beat the tolerance
    uint32_t m_nIdle{0};     ///< evaluations since then
};

/**
 * The method of multipliers. NLopt has one too, but it asks for the gradient of each constraint,
 * which would cost a pass through the model for every node with a minimum.
 */
StopReason
MeetConstraints(Problem& problem, Climber& climber, double firstPenalty)
{
    const OptimizerOptions& options = problem.GetOptions();
    double penalty = firstPenalty;
    double lastResidual = HUGE_VAL;
    while (penalty <= 1e8 * firstPenalty)
    {
        // While the multipliers are far off, a rough climb does as well as a fine one.
        const double rough = 1e-4 * std::pow(std::min(lastResidual, 0.1), 2);
        climber.Climb(penalty, std::max(options.tolerance, rough));
        if (problem.IsExhausted())
        {
            // A gentle step, or searches that are resumed on a small budget would never take one.
            problem.UpdateMultipliers(firstPenalty);
            return StopReason::STEP_LIMIT;
        }
        const double residual = problem.UpdateMultipliers(penalty);
        if (std::max(residual, lastResidual) <= options.constraintTolerance)
        {
            break;
        }
        if (residual > options.constraintTolerance && residual > lastResidual / 4)
        {
            penalty *= 5;
        }
        lastResidual = residual;
    }
    return StopReason::CONVERGED;
}

} // namespace

StopReason
RunNlopt(Problem& problem, const std::vector<double>& start)
{
    Climber climber(problem, start);
    if (!climber.CanMove())
    {
        climber.Stay();
        return StopReason::CONVERGED;
    }
    if (HasLimits(problem.GetOptions()))
    {
        return MeetConstraints(problem, climber, 20.0 / static_cast<double>(start.size()));
    }
    climber.Climb(1, problem.GetOptions().tolerance);
    return problem.IsExhausted() ? StopReason::STEP_LIMIT : StopReason::CONVERGED;
}

StopReason
RunGradientAscent(Problem& problem, const std::vector<double>& start)
{
    const OptimizerOptions& options = problem.GetOptions();
    std::vector<double> p = start;
    for (uint32_t step = 0;; ++step)
    {
        for (std::size_t node = 0; node < p.size(); ++node)
        {
            p[node] = std::clamp(p[node], options.minP[node], options.maxP[node]);
        }
        problem.Visit(p);
        problem.Accept(p);
        if (step == options.nSteps || problem.IsExhausted())
        {
            return StopReason::STEP_LIMIT;
        }
        const std::vector<double>& gradient = problem.GetUtilityGradient();
        for (std::size_t node = 0; node < p.size(); ++node)
        {
            p[node] += options.learningRate * gradient[node];
        }
    }
}

} // namespace pcsma
