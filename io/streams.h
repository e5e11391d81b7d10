// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_IO_STREAMS_H
#define PCSMA_IO_STREAMS_H

#include "pcsma-graph-file.h"

#include <iosfwd>

/// @file
/// The readers of pcsma-graph-file.h, for content that need not lie in a file. Messages call it by
/// the name that is given.

namespace pcsma
{

GraphFile ReadGraphFile(std::istream& input,
                        const std::string& name,
                        const GraphFileOptions& options);

std::vector<double> ReadNodeValues(std::istream& input,
                                   const std::string& name,
                                   const Graph& graph,
                                   const NodeColumn& column,
                                   const std::string& encoding,
                                   const WarningHandler& warn);

std::vector<Flow> ReadFlows(std::istream& input,
                            const std::string& name,
                            const Graph& graph,
                            const std::string& encoding,
                            const WarningHandler& warn,
                            const NodeColumn& load = LOAD_COLUMN);

} // namespace pcsma

#endif // PCSMA_IO_STREAMS_H
