// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_EXPERIMENTS_H
#define PCSMA_EXPERIMENTS_H

#include "experiments/study.h"
#include "io/report.h"
#include "pcsma-plot.h"

/// @file
/// The paper's experiments, and one on the error of its labels.

namespace pcsma
{

struct Findings
{
    Report report;
    Plot plot;
};

/// The processor time of one call of @p job, which other load hardly changes. A short job is
/// repeated.
double MeasureProcessorSeconds(const std::function<void()>& job);

/// The five architectures on exact labels, and the D-GCN on the MAC's.
Findings CompareArchitectures(const Study& study);

Findings VaryTrainingSize(const Study& study);

/// The error of D-GCN and GINE by n and T.
Findings BreakDownError(const Study& study);

Findings HoldOutLargeGraphs(const Study& study);

Findings HoldOutLongFrames(const Study& study);

/// The MAC's labels against exact ones, by n.
Findings MeasureLabelError(const Study& study);

/// The time of both exact methods and both shipped models.
Findings CompareTimes(const Study& study);

Findings OptimizeChain(const Study& study);

Findings OptimizeTenNodes(const Study& study);

} // namespace pcsma

#endif // PCSMA_EXPERIMENTS_H
