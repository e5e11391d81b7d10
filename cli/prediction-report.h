// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_PREDICTION_REPORT_H
#define PCSMA_CLI_PREDICTION_REPORT_H

#include "base/progress.h"
#include "io/report.h"
#include "pcsma-predictor.h"

namespace pcsma
{

/// Evaluate @p p, pass on the warnings, and report each node and flow with the time so far.
Report ReportPrediction(Predictor& predictor,
                        const std::vector<double>& p,
                        const Stopwatch& stopwatch);

} // namespace pcsma

#endif // PCSMA_CLI_PREDICTION_REPORT_H
