// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_CALIBRATE_H
#define PCSMA_SOLVER_CALIBRATE_H

#include "pcsma-predictor.h"

namespace pcsma
{

/**
 * Set the calibration with which @p predictor gives, at @p p, about each node's @p measured success
 * and rate of service. Where the backlogs were not measured, the model's stand.
 * @return what it then predicts there
 */
const Prediction& Calibrate(Predictor& predictor,
                            const std::vector<double>& p,
                            const Prediction& measured);

} // namespace pcsma

#endif // PCSMA_SOLVER_CALIBRATE_H
