// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_RECIPE_H
#define PCSMA_RECIPE_H

#include "architectures.h"
#include "surrogate/internal/checkpoint.h"

namespace pcsma
{

/// The labels of one batch, per node, in double precision.
struct BatchLabels
{
    at::Tensor throughput;
    at::Tensor graphMean; ///< the mean throughput of the node's graph
    at::Tensor txSlots;
};

/// Sums over the nodes that one pass through a dataset has seen.
struct Tally
{
    double nodes{0};
    double loss{0};
    double absoluteError{0};
    double throughput{0};
};

/// A loss, an optimiser and a schedule. It updates one flat tensor that holds all parameters.
class TrainingRecipe
{
  public:
    virtual ~TrainingRecipe() = default;

    /// The mean over nodes.
    virtual at::Tensor GetLoss(const at::Tensor& predicted, const BatchLabels& labels) const = 0;

    /**
     * Take a step along the parameters' gradient.
     * @return the learning rate that it used
     */
    virtual double Step(const TrainingState& progress) = 0;

    /// Whether more epochs would be of no use.
    virtual bool HasConverged(const TrainingState& progress) const = 0;

    /// The optimiser's own tensors, which a resumed run overwrites in place.
    virtual Parameters GetState() = 0;
};

/// MSE and AdamW, with the rate halved on each plateau of the validation loss.
std::unique_ptr<TrainingRecipe> MakePaperRecipe(const at::Tensor& parameters, double learningRate);

/// A robust loss and SOAP, with a warm-up and then a linear decay to 0 at @p totalSteps.
std::unique_ptr<TrainingRecipe> MakeFastRecipe(const at::Tensor& parameters,
                                               const Design& design,
                                               double learningRate,
                                               uint64_t totalSteps);

} // namespace pcsma

#endif // PCSMA_RECIPE_H
