// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRAFFIC_COURSE_H
#define PCSMA_TRAFFIC_COURSE_H

#include "recipe.h"
#include "solver/predict/lesson.h"

namespace pcsma
{

/// The architecture TRAFFIC: from rows of features to rows of corrections, in floats.
at::Tensor Correct(const Design& design, const Parameters& parameters, const at::Tensor& features);

/**
 * Trains that architecture through the predictor's fixed point, so that its corrections are judged
 * by the throughputs and delays that come of them.
 */
class TrafficCourse
{
  public:
    TrafficCourse();

    /// A figure with the gradient of the batch's loss. The samples must outlive this object.
    at::Tensor GetLoss(const Design& design,
                       const Parameters& parameters,
                       const std::vector<const Sample*>& batch,
                       Tally& tally);

  private:
    std::shared_ptr<const ThroughputModel> m_kernel;
    std::map<const Sample*, Lesson> m_lessons;
};

} // namespace pcsma

#endif // PCSMA_TRAFFIC_COURSE_H
