// SPDX-License-Identifier: GPL-2.0-only

#include "recipe.h"

#include <torch/optim/adamw.h>

namespace pcsma
{

namespace
{

constexpr double PAPER_WEIGHT_DECAY = 1e-4;
constexpr uint32_t PATIENCE = 5;
constexpr double LEAST_GAIN = 1e-4; ///< relative; an epoch that gains less counts as flat
constexpr int MAX_HALVINGS = 7;

/// How often the curve has stayed flat for more than PATIENCE epochs.
int
CountPlateaus(const std::vector<EpochReport>& curve)
{
    int plateaus = 0;
    uint32_t flat = 0;
    double best = std::numeric_limits<double>::infinity();
    for (const auto& epoch : curve)
    {
        if (epoch.validationLoss < best * (1 - LEAST_GAIN))
        {
            best = epoch.validationLoss;
            flat = 0;
        }
        else if (++flat > PATIENCE)
        {
            ++plateaus;
            flat = 0;
        }
    }
    return plateaus;
}

class PaperRecipe : public TrainingRecipe
{
  public:
    PaperRecipe(const at::Tensor& parameters, double learningRate)
        : m_parameters(parameters),
          m_learningRate(learningRate),
          m_optimizer({parameters},
                      torch::optim::AdamWOptions(learningRate).weight_decay(PAPER_WEIGHT_DECAY))
    {
        // AdamW makes its state in its first step. One that moves nothing brings it into being.
        m_parameters.mutable_grad() = at::zeros_like(m_parameters);
        StepAtRate(0);
        m_parameters.mutable_grad().reset();
    }

    at::Tensor GetLoss(const at::Tensor& predicted, const BatchLabels& labels) const override
    {
        return at::mse_loss(predicted, labels.throughput);
    }

    double Step(const TrainingState& progress) override
    {
        const double rate = std::ldexp(m_learningRate, -CountPlateaus(progress.curve));
        GetAdamState().step(static_cast<int64_t>(progress.steps));
        StepAtRate(rate);
        return rate;
    }

    bool HasConverged(const TrainingState& progress) const override
    {
        return CountPlateaus(progress.curve) >= MAX_HALVINGS;
    }

    Parameters GetState() override
    {
        return {{"mean", GetAdamState().exp_avg()}, {"square", GetAdamState().exp_avg_sq()}};
    }

  private:
    void StepAtRate(double rate)
    {
        m_optimizer.param_groups()[0].options().set_lr(rate);
        m_optimizer.step();
    }

    torch::optim::AdamWParamState& GetAdamState()
    {
        return static_cast<torch::optim::AdamWParamState&>(*m_optimizer.state().begin()->second);
    }

    at::Tensor m_parameters;
    double m_learningRate;
    torch::optim::AdamW m_optimizer;
};

} // namespace

std::unique_ptr<TrainingRecipe>
MakePaperRecipe(const at::Tensor& parameters, double learningRate)
{
    return std::make_unique<PaperRecipe>(parameters, learningRate > 0 ? learningRate : 1e-3);
}

} // namespace pcsma
