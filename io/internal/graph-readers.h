// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_GRAPH_READERS_H
#define PCSMA_INTERNAL_GRAPH_READERS_H

#include "io/internal/table.h"

/// @file
/// One reader for each format, in a file of its own, beside the test that recognises the format.

namespace pcsma
{

/// Read @p source in the format that its options name, or else that its content shows.
Graph ReadAnyGraph(const Source& source);

Graph ReadEdgeList(const Table& table);

/// Whether one of the first rows names both ends of an edge, as "source,target" does.
bool HasEdgeHeader(const Table& table);

Graph ReadMatrix(const Table& table);

/// Whether @p table is meant as a matrix, even a faulty one.
bool IsMatrix(const Table& table);

Graph ReadPositions(const Table& table);

/// Whether a header, or --columns, names coordinates above rows of numbers.
bool HasPositionHeader(const Table& table);

Graph ReadDimacs(const Source& source);
bool IsDimacs(std::string_view text);

Graph ReadDot(const Source& source);
bool IsDot(std::string_view text);

Graph ReadGraphMl(const Source& source);
Graph ReadNodeLinkJson(const Source& source);

} // namespace pcsma

#endif // PCSMA_INTERNAL_GRAPH_READERS_H
