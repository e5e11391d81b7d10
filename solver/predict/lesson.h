// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_LESSON_H
#define PCSMA_SOLVER_LESSON_H

#include "pcsma-predictor.h"

#include <functional>

namespace pcsma
{

/// One network at one p, with all of a Predictor's work that comes before its Corrector done once.
class Lesson
{
  public:
    /// Turns a prediction into the derivatives of a loss by its values, or into none.
    using Judge = std::function<Prediction(const Prediction&)>;

    Lesson(const Network& network, const std::vector<double>& p, const ThroughputModel& kernel);

    const std::vector<double>& GetFeatures() const;

    /// The node of each row of features.
    const std::vector<uint32_t>& GetSenders() const;

    /// Predict with @p corrections. @return the derivatives of the loss by them
    std::vector<double> Try(const std::vector<double>& corrections, const Judge& judge) const;

  private:
    struct Impl;
    std::shared_ptr<const Impl> m_impl;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_LESSON_H
