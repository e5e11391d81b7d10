// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-optimizer.h"

#include "solver/optimize/internal/search.h"

namespace pcsma
{

namespace
{

class NodeObjective : public Objective
{
  public:
    NodeObjective(BoundModel& model, uint32_t txSlots)
        : m_model(model),
          m_txSlots(txSlots)
    {
    }

    void Evaluate(const std::vector<double>& p, Outcome& outcome) override
    {
        outcome.rates = m_model.Evaluate(p, m_txSlots);
    }

    const std::vector<double>& Gradient(const Outcome& weights) override
    {
        return m_model.Gradient(weights.rates);
    }

    std::vector<std::string> GetWarnings() const override
    {
        return m_model.GetWarnings();
    }

  private:
    BoundModel& m_model;
    uint32_t m_txSlots;
};

} // namespace

OptimizerSummary
Optimize(BoundModel& model, const Graph& graph, uint32_t txSlots, const OptimizerOptions& options)
{
    const OptimizerOptions complete = CompleteOptions({graph}, options);
    NodeObjective objective(model, txSlots);
    OptimizerSummary best = Search(complete, [&](const std::vector<double>& start) {
        return Ascend(objective, complete, start);
    });
    best.message = Describe(best, {graph}, complete);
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
    options = CompleteOptions({Graph(model.GetNNodes())}, options);
    std::vector<double> slopes;
    return MinimizeOverP([&](double common) {
        const std::vector<double> p(model.GetNNodes(), common);
        return -GetLogMean(model.Evaluate(p, txSlots), options.weights, fairness, slopes);
    });
}

} // namespace pcsma
