// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_GRAPH_READERS_H
#define PCSMA_INTERNAL_GRAPH_READERS_H

#include "io/internal/graph-builder.h"
#include "io/internal/layout.h"

/// @file
/// One reader for each format, in a file of its own, beside the test that recognises the format.

namespace pcsma
{

/// Read @p table as edges, a matrix or positions.
GraphFile ReadGraphTable(const Table& table);

/// @throws InputError that names the format of @p source, if it is a known one that is not read
void RefuseForeignSyntax(const Source& source);

/// The same for XML with another @p root than GraphML's.
[[noreturn]] void RefuseForeignXml(const Source& source, std::size_t line, const std::string& root);

/// The same for the formats that look like a table.
void RefuseForeignTable(const Table& table);

/// The same if the cause of @p error is the shape of @p table, rather than one of its cells.
void RefuseForeignLayout(const Table& table, const InputError& error);

/// Also adjacency lists.
GraphFile ReadEdgeList(Layout& layout);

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

/// Where a square matrix is in a table. It runs to the table's last row.
struct Square
{
    std::size_t firstRow{0};
    std::size_t n{0};
    bool header{false};    ///< the row above names the columns
    bool rowLabels{false}; ///< the first column names the rows
};

std::optional<Square> FindSquare(const Table& table);

GraphFile ReadMatrix(const Table& table);

/// Whether @p table is meant as a matrix, even a faulty one.
bool IsMatrix(const Table& table);

/// Whether it is one beyond doubt, though its rows might be positions.
bool IsSurelyMatrix(const Table& table);

GraphFile ReadPositions(Layout& layout);

/// Place the nodes of @p builder, one for each row. That must succeed only if the options need it.
void ReadPlaces(Layout& layout, GraphBuilder& builder, bool required);

GraphFile ReadDimacs(const Source& source);
bool IsDimacs(std::string_view text);

GraphFile ReadDot(const Source& source);
bool IsDot(std::string_view text);

GraphFile ReadGml(const Source& source);
bool IsGml(std::string_view text);

GraphFile ReadJson(const Source& source);
bool IsJson(std::string_view text);

/// Fill @p table from its source: delimited text, a nested list or JSON.
void FillTable(Table& table, bool ofFlows = false);

GraphFile ReadNs2(const Source& source);
bool IsNs2(std::string_view text);

GraphFile ReadGraphMl(const Source& source);

} // namespace pcsma

#endif // PCSMA_INTERNAL_GRAPH_READERS_H
