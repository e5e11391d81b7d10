// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_PROBLEM_H
#define PCSMA_SOLVER_PROBLEM_H

#include "pcsma-optimizer.h"

namespace pcsma
{

/// The lowest p that the optimiser chooses where 0 would make a logarithm infinite.
constexpr double MIN_OPTIMIZED_P = 1e-9;

/**
 * The options, checked, with every default filled in and the bounds narrowed to what is searched.
 * @throws InputError naming the option and the node
 */
OptimizerOptions CompleteOptions(const Graph& graph, OptimizerOptions options);

/**
 * The logarithm of the weighted power mean of the throughputs, of exponent 1 - fairness. It rises
 * with the utility, but has the same scale for all weights and fairness, and cannot overflow.
 * @param slopes receives its derivative by each throughput
 */
double GetLogMean(const std::vector<double>& throughput,
                  const std::vector<double>& weights,
                  double fairness,
                  std::vector<double>& slopes);

/// Evaluates points for one start of either engine, and keeps the best.
class Problem
{
  public:
    /// How good a point is. Feasibility comes first.
    struct Score
    {
        double violation; ///< the sum of squares over the unmet constraints
        double logMean;

        bool Beats(const Score& other) const
        {
            return violation < other.violation ||
                   (violation == other.violation && logMean > other.logMean);
        }
    };

    /// @param options completed; it and the model must outlive this object
    Problem(BoundModel& model, uint32_t txSlots, const OptimizerOptions& options);

    const OptimizerOptions& GetOptions() const;
    bool HasConstraints() const;
    bool IsExhausted() const;

    /// Move to @p p, which the functions below then refer to.
    void Visit(const std::vector<double>& p);

    const std::vector<double>& GetUtilityGradient();

    /// The augmented Lagrangian of the log mean, to be maximised, and its @p gradient by p.
    double GetMerit(double penalty, std::vector<double>& gradient);

    /// Make @p p, which has just been visited, the point at which the search stands.
    void Accept(const std::vector<double>& p);

    /// Step the multipliers there. @return how far it is from feasible and complementary
    double UpdateMultipliers(double penalty);

    Score GetBestScore() const;

    /// The best point so far, without a reason or a message.
    OptimizerSummary Summarize() const;

  private:
    void FindExcesses(const std::vector<double>& p);

    BoundModel& m_model;
    uint32_t m_txSlots;
    const OptimizerOptions& m_options;
    uint32_t m_nEvaluations{0};

    std::vector<double> m_throughput;
    double m_logMean{0};
    std::vector<double> m_slopes;   ///< of the log mean, by throughput
    std::vector<double> m_excesses; ///< <= 0 when met: one per node's minimum, then each g(p)
    std::vector<double> m_multipliers;
    std::vector<std::vector<double>> m_constraintGradients;

    std::vector<double> m_acceptedExcesses;
    Score m_bestScore{};
    std::vector<double> m_bestExcesses;
    OptimizerSummary m_best;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_PROBLEM_H
