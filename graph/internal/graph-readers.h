// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_GRAPH_READERS_H
#define PCSMA_INTERNAL_GRAPH_READERS_H

#include "graph/internal/table.h"

namespace pcsma
{

/// Read @p source in the format that its options name, or else that its content shows.
Graph ReadAnyGraph(const Source& source);

} // namespace pcsma

#endif // PCSMA_INTERNAL_GRAPH_READERS_H
