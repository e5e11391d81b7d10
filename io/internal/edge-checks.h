// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_EDGE_CHECKS_H
#define PCSMA_INTERNAL_EDGE_CHECKS_H

#include "io/internal/graph-builder.h"
#include "io/internal/layout.h"

namespace pcsma
{

/// A table that has been read as a list of edges.
struct EdgeList
{
    const Layout& layout;
    const GraphBuilder& builder;
    const std::vector<std::size_t>& uses; ///< how often each node is named
    bool headed;                          ///< headings name the ends
    bool declared;                        ///< they, or the user, say that these are edges
    bool numeric;                         ///< every label is a number
    bool spacedNames;                     ///< some name holds a space
};

/// Warn of nodes that may be none, and of rows that were dropped but may be edges.
void CheckEdgeList(const EdgeList& list);

} // namespace pcsma

#endif // PCSMA_INTERNAL_EDGE_CHECKS_H
