// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRY_PAIRED_GAINS_H
#define PCSMA_TRY_PAIRED_GAINS_H

#include "io/report.h"
#include "pcsma-plot.h"
#include "try/paired-runs.h"

namespace pcsma
{

/// What paired runs say of the tuner. doc/trying.rst defines each figure.
struct PairedGains
{
    Report report;
    Plot plot;
    std::vector<std::string> warnings;
};

/// @throws InputError if no flow has delivered anything
PairedGains ComparePairs(const std::vector<RunPair>& pairs);

} // namespace pcsma

#endif // PCSMA_TRY_PAIRED_GAINS_H
