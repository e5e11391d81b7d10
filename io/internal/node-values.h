// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_NODE_VALUES_H
#define PCSMA_INTERNAL_NODE_VALUES_H

#include "io/internal/layout.h"

/// @file
/// Tables about the nodes of a graph that has been read already.

namespace pcsma
{

/// One value per node from a table of nodes and values, or from a bare list in node order.
std::vector<double> ReadValueTable(const Source& source,
                                   const Graph& graph,
                                   const NodeColumn& column);

/**
 * One value per node from @p text, which is one number or a list in node order.
 * @return nothing when @p text is not made of numbers
 */
std::optional<std::vector<double>> ParseValueList(std::string_view text,
                                                  uint32_t nNodes,
                                                  const NodeColumn& column);

/// The value in the cell @p at of @p row, in the unit of its heading. @throws InputError out of
/// range
double GetValue(const Layout& layout, const Row& row, std::size_t at, const NodeColumn& column);

std::vector<Flow> ReadFlowTable(const Source& source, const Graph& graph);

} // namespace pcsma

#endif // PCSMA_INTERNAL_NODE_VALUES_H
