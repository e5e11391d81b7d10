// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_PROBLEM_H
#define PCSMA_SOLVER_PROBLEM_H

#include "pcsma-optimizer.h"

namespace pcsma
{

/// The lowest p that the optimiser chooses where 0 would make a logarithm infinite.
constexpr double MIN_OPTIMIZED_P = 1e-9;

/// The rates whose utility is sought, as a function of p: those of nodes, or of flows.
class Objective
{
  public:
    struct Outcome
    {
        std::vector<double> rates;
        std::vector<double> delays; ///< one per rate, or none
        double cost{0};             ///< taken off the log mean of the rates
    };

    virtual ~Objective() = default;
    virtual void Evaluate(const std::vector<double>& p, Outcome& outcome) = 0;

    /// The derivative by p of the last outcome's values times @p weights. A measurement has none.
    virtual const std::vector<double>& Gradient(const Outcome& weights);

    virtual std::vector<std::string> GetWarnings() const;
};

/// What has a rate: each node of a graph, or each of its flows.
struct Subjects
{
    const Graph& graph;
    const std::vector<Flow>* flows{nullptr};

    std::size_t GetCount() const;
    std::string GetNoun() const;
    std::string GetName(std::size_t index) const; ///< such as "node a" or "flow 1 from a to c"
};

/**
 * The options, checked, with every default filled in and the bounds narrowed to what is searched.
 * @throws InputError naming the option and the node
 */
OptimizerOptions CompleteOptions(const Subjects& subjects, OptimizerOptions options);

/// Whether anything but bounds on p limits the search.
bool HasLimits(const OptimizerOptions& options);

/// Whether delay has a weight or a limit.
bool HeedsDelay(const OptimizerOptions& options);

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

    /// @param options completed; it and the objective must outlive this object
    Problem(Objective& objective, const OptimizerOptions& options);

    const OptimizerOptions& GetOptions() const;
    bool IsExhausted() const;

    /// Move to @p p, which the functions below then refer to. @return whether it is the best so far
    bool Visit(const std::vector<double>& p);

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

    /// Whether limit @p k may be missed at a cost, as in the elastic mode of SNOPT.
    bool IsElastic(std::size_t k) const;

    /// The slope of the merit against limit @p k, and so its next multiplier.
    double GetForce(std::size_t k, double excess, double penalty) const;

    Objective& m_objective;
    const OptimizerOptions& m_options;
    uint32_t m_nEvaluations{0};

    Objective::Outcome m_outcome;
    double m_logMean{0};            ///< less the cost
    std::vector<double> m_slopes;   ///< of the log mean, by throughput
    std::vector<double> m_excesses; ///< <= 0 when met: each minimum, each g(p), each delay
    std::vector<double> m_multipliers;
    std::vector<std::vector<double>> m_constraintGradients;

    std::vector<double> m_acceptedExcesses;
    Score m_bestScore{};
    std::vector<double> m_bestExcesses;
    OptimizerSummary m_best;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_PROBLEM_H
