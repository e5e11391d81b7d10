// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ESTIMATE_H
#define PCSMA_ESTIMATE_H

#include "pcsma-counters.h"
#include "pcsma-predictor.h"

namespace pcsma
{

/// The error past which an answer is not given without a word.
constexpr double DEFAULT_TOLERANCE = 0.05;

/// A prediction, with how far to trust it.
struct Estimate
{
    Prediction prediction{};
    double error{0};                ///< the expected NMAE of its throughputs; 0 if they are exact
    std::string method{};           ///< "engine", or what Predictor::GetMethod() says
    std::vector<bool> overloaded{}; ///< per node: whether it is offered more than it can send
    /// A second lasting state, which full queues lead to. Then the first is that from empty ones.
    std::optional<Prediction> jammed{};
    std::vector<std::string> warnings{};
    bool isExact{false};
    bool isConverged{true}; ///< false only for a model's answer whose equations did not settle
    std::vector<double> flowPercentile{}; ///< of each flow's delays, where a goal named one
};

/// What to do with a model's answer whose error is past the tolerance.
enum class Remedy
{
    SIMULATE, ///< the slot engine answers in its place
    WARN      ///< it stands, with a warning
};

/**
 * Evaluate @p predictor from its first start, and check the answer against a short run of the slot
 * engine unless the model is sure to be well within @p tolerance. The same input gives the same
 * result.
 * @throws InputError for a bad p, or a tolerance that is not above 0
 */
Estimate Predict(Predictor& predictor,
                 const std::vector<double>& p,
                 double tolerance = DEFAULT_TOLERANCE,
                 Remedy remedy = Remedy::SIMULATE);

} // namespace pcsma

#endif // PCSMA_ESTIMATE_H
