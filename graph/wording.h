// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_WORDING_H
#define PCSMA_GRAPH_WORDING_H

#include "pcsma-graph.h"

#include <array>
#include <string_view>

/// @file
/// The words about a network that files, flags and messages share.

namespace pcsma
{

/// In the order of Reception::Rule.
inline constexpr std::array RULE_NAMES{"same-slot", "hidden-terminals", "sinr"};

/// @throws InputError, which says that @p user names it, unless @p graph has that node
void RequireNode(const Graph& graph, uint32_t node, const std::string& user);

/// @throws InputError unless the list called @p what, of @p size values, has one for each node
void RequireOnePerNode(std::string_view what, std::size_t size, uint32_t nNodes);

} // namespace pcsma

#endif // PCSMA_GRAPH_WORDING_H
