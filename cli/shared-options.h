// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_SHARED_OPTIONS_H
#define PCSMA_CLI_SHARED_OPTIONS_H

#include "cli/arguments.h"
#include "cli/report.h"
#include "pcsma-graph-file.h"

/// @file
/// The options that several commands take, each beside the function that reads it.

namespace pcsma
{

/// GRAPH, -p, -T and --format, then GraphFileFlags(): all that solve, simulate and predict share.
std::vector<Option> NetworkOptions();

/// The GRAPH operand.
Option GraphOperand();

/// --range, --input-format and the other flags that say how to read a graph file.
std::vector<Option> GraphFileFlags();

GraphFileOptions GetGraphFileOptions(const Arguments& arguments);

/// Read GRAPH. The command must have GraphOperand() and GraphFileFlags().
Graph GetGraph(const Arguments& arguments);

/// -p
Option ProbabilityOption();

/// The per-node values of the option @p name. The command must have GraphFileFlags().
std::vector<double> GetNodeValues(const Arguments& arguments,
                                  const Graph& graph,
                                  const std::string& name = "-p",
                                  const NodeColumn& column = P_COLUMN);

/// -T
Option TxSlotsOption();

uint32_t GetTxSlots(const Arguments& arguments);

/// --format
Option FormatOption();

Format GetFormat(const Arguments& arguments);

} // namespace pcsma

#endif // PCSMA_CLI_SHARED_OPTIONS_H
