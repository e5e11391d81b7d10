// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_FLOW_OBJECTIVE_H
#define PCSMA_SOLVER_FLOW_OBJECTIVE_H

#include "solver/optimize/internal/problem.h"

/// @file
/// A Predictor's flows as a problem for the optimiser.

namespace pcsma
{

/// What a flow's log delay costs at least, in its log rate. It settles near ties in favour of short
/// queues.
constexpr double COST_OF_DELAY = 0.005;

/// The @p percentile of a delay that is @p least, and then exponential; its @p mean for 0.
double GetPercentile(double percentile, double mean, double least);

/// CompleteOptions(), with the flows' own weights, a cautious start, and silent nodes held there.
OptimizerOptions CompleteForFlows(const Predictor& predictor, OptimizerOptions options);

/// Optimize(), with the cost of eagerness multiplied by @p caution.
OptimizerSummary OptimizeFlows(Predictor& predictor,
                               const OptimizerOptions& options,
                               double caution);

/// Gives a predictor back as it was lent.
class Loan
{
  public:
    explicit Loan(Predictor& predictor);
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan();

    /// Shorten the queues, and keep the corrections that hold at @p p.
    void Soften(uint32_t queue, const std::vector<double>& p);

    /// Give the queues their own length again.
    void Restore(bool isHolding);

  private:
    void Set(uint32_t queue, bool isHolding);

    Predictor& m_predictor;
    Network m_network;
    Calibration m_calibration;
    bool m_wasHolding;
};

/// The flows' rates, at a small cost for delay, and for each node that is more eager than it needs
/// to be.
class FlowObjective : public Objective
{
  public:
    using Values = std::vector<double>;

    /// @param goal without weights, if delays are to cost nothing
    /// @param caution multiplies the cost of eagerness
    explicit FlowObjective(Predictor& predictor,
                           const OptimizerOptions& goal = {},
                           double caution = 1);

    void Evaluate(const Values& p, Outcome& outcome) override;
    const Values& Gradient(const Outcome& weights) override;
    std::vector<std::string> GetWarnings() const override;

  private:
    Predictor& m_predictor;
    double m_caution;
    Values m_cautious;
    std::vector<Flow> m_flows;
    Values m_weights;
    double m_totalWeight;
    double m_delayWeight;
    double m_percentile;
    Values m_leastDelays;
    Values m_costByDelay;
    Values m_costByP;
    Values m_costByBacklog;
    Values m_gradient;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_FLOW_OBJECTIVE_H
