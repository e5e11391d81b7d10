// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_PREDICTION_H
#define PCSMA_API_PREDICTION_H

#include "api/command.h"
#include "base/progress.h"
#include "pcsma-estimate.h"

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

/// Pass on the warnings, and report the throughput of each node, with its error.
Report ReportEstimate(const Graph& graph,
                      const std::vector<double>& p,
                      const Estimate& estimate,
                      const Stopwatch& stopwatch);

/// Add the delays, the queues and the flows, and a jammed state if there is one.
void AddTraffic(Report& report, const Network& network, const Estimate& estimate);

} // namespace pcsma

#endif // PCSMA_API_PREDICTION_H
