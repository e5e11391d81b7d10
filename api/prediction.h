// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_PREDICTION_H
#define PCSMA_API_PREDICTION_H

#include "api/command.h"
#include "base/progress.h"
#include "pcsma-predictor.h"

/// @file
/// What the commands that ask a model share.

namespace pcsma
{

/// --memory
struct MemoryOption : NumberOption
{
    explicit MemoryOption(OptionGroup* owner,
                          const char* helpText = "the memory budget of the exact solver");

    std::size_t GetBytes() const;
};

/// Evaluate @p p, pass on the warnings, and report each node and flow with the time so far.
Report ReportPrediction(Predictor& predictor,
                        const std::vector<double>& p,
                        const Stopwatch& stopwatch);

} // namespace pcsma

#endif // PCSMA_API_PREDICTION_H
