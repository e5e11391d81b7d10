// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_GRAPH_OPTIONS_H
#define PCSMA_CLI_GRAPH_OPTIONS_H

#include "cli/arguments.h"
#include "pcsma-graph-file.h"

/// @file
/// The options that say how to read a graph file, and files of values for its nodes.

namespace pcsma
{

/// The GRAPH operand.
Option GraphOperand();

/// --range, --input-format and the other flags that say how to read a graph file.
std::vector<Option> GraphFileFlags();

GraphFileOptions GetGraphFileOptions(const Arguments& arguments);

/// Read GRAPH. The command must have GraphOperand() and GraphFileFlags().
GraphFile GetGraphFile(const Arguments& arguments, bool sinr = false);
Graph GetGraph(const Arguments& arguments);

/// The per-node values of the option @p name. The command must have GraphFileFlags().
std::vector<double> GetNodeValues(const Arguments& arguments,
                                  const Graph& graph,
                                  const std::string& name = "-p",
                                  const NodeColumn& column = P_COLUMN);

} // namespace pcsma

#endif // PCSMA_CLI_GRAPH_OPTIONS_H
