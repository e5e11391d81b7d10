// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_SHARED_OPTIONS_H
#define PCSMA_CLI_SHARED_OPTIONS_H

#include "base/progress.h"
#include "cli/graph-options.h"
#include "io/report.h"

/// @file
/// The options that several commands take, each beside the function that reads it.

namespace pcsma
{

/// -p
Option ProbabilityOption();

/// -T
Option TxSlotsOption();

uint32_t GetTxSlots(const Arguments& arguments);

/// --format
Option FormatOption();

Format GetFormat(const Arguments& arguments);

} // namespace pcsma

#endif // PCSMA_CLI_SHARED_OPTIONS_H
