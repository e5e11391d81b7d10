// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "io/internal/csv.h"
#include "io/internal/graph-builder.h"
#include "io/internal/graph-readers.h"

#include <algorithm>
#include <unordered_set>

namespace pcsma
{

namespace
{

using Row = Table::Row;

/// Where a square matrix is in a table. It runs to the table's last row.
struct Layout
{
    std::size_t firstRow{0};
    std::size_t n{0};
    bool header{false};    ///< the row above names the columns
    bool rowLabels{false}; ///< the first column names the rows
};

std::optional<double>
ParseEntry(std::string_view cell)
{
    if (cell.size() <= 1)
    {
        const bool none = cell.empty() || cell == "-";
        return none || IsDigit(cell[0]) ? std::optional<double>(none ? 0 : cell[0] - '0')
                                        : std::nullopt;
    }
    const std::string word = ToLower(cell);
    return IsOneOf(word, {"true", "false"}) ? std::optional<double>(word == "true" ? 1 : 0)
                                            : ParseNumber(cell);
}

/// Whether @p cell is a number, or stands where one failed.
bool
IsValue(std::string_view cell)
{
    return ParseNumber(cell) || IsMissing(cell) || IsSpreadsheetError(cell);
}

/// A heading of the matrix. The header may have one more cell, in the corner.
std::string_view
GetHeading(const Table& table, const Layout& layout, std::size_t column)
{
    const Row& header = table[layout.firstRow - 1];
    return header[header.size() - layout.n + column];
}

bool
Fits(const Table& table, const Layout& layout)
{
    std::unordered_set<std::string_view> names;
    bool blanksAllowed = false;
    if (layout.header)
    {
        const Row& header = table[layout.firstRow - 1];
        const bool corner = layout.rowLabels && header.size() == layout.n + 1;
        if ((header.size() != layout.n && !corner) || (header.IsForeign() && !layout.rowLabels))
        {
            return false;
        }
        for (std::size_t column = 0; column < layout.n; ++column)
        {
            names.insert(GetHeading(table, layout, column));
        }
        // The first row of the path's matrix, "0 1 0", would pass for a corner and two names.
        if (names.size() != layout.n || names.count("") > 0 ||
            (corner && layout.n < 3 && IsValue(header[0])))
        {
            return false;
        }
        // Spreadsheets leave zeros blank, and only so clear a frame tells that from a ragged table.
        blanksAllowed = corner && header[0].empty();
    }
    const std::size_t width = layout.n + (layout.rowLabels ? 1 : 0);
    for (std::size_t index = layout.firstRow; index < table.size(); ++index)
    {
        const Row& row = table[index];
        if (row.size() > width || (row.size() < width && !blanksAllowed) ||
            (layout.rowLabels &&
             (layout.header ? names.erase(row[0]) == 0 : !names.insert(row[0]).second)))
        {
            return false;
        }
    }
    return true;
}

/// Whether @p row holds words where a matrix has entries.
bool
IsText(const Row& row)
{
    std::size_t words = 0;
    for (std::size_t column = 0; column < row.size(); ++column)
    {
        words += ParseEntry(row[column]) || IsValue(row[column]) ? 0 : 1;
    }
    return words > 1 || (words == 1 && (row.size() <= 2 || ParseEntry(row[0])));
}

std::optional<Layout>
FindLayout(const Table& table)
{
    for (std::size_t top = 0; top < std::min(table.size(), MAX_TITLE_ROWS); ++top)
    {
        const std::size_t rows = table.size() - top;
        for (const Layout& layout : {Layout{top + 1, rows - 1, true, true},
                                     Layout{top, rows, false, false},
                                     Layout{top + 1, rows - 1, true, false},
                                     Layout{top, rows, false, true}})
        {
            const bool framed = layout.header && layout.rowLabels && layout.n >= 3;
            if (layout.n > 0 && Fits(table, layout) && (framed || !IsText(table[layout.firstRow])))
            {
                return layout;
            }
        }
        const bool isSize = rows > 3 && table[top].GetText() == std::to_string(rows - 1);
        if (!isSize && !IsText(table[top]))
        {
            break;
        }
    }
    return std::nullopt;
}

/// How many cells of a block of the table are of each kind.
struct Census
{
    std::size_t binary{0};
    std::size_t otherNumbers{0};
    std::size_t words{0};
};

Census
CountEntries(const Table& table, std::size_t firstRow, std::size_t firstColumn)
{
    Census census;
    for (std::size_t row = firstRow; row < table.size(); ++row)
    {
        for (std::size_t column = firstColumn; column < table[row].size(); ++column)
        {
            const auto entry = ParseEntry(table[row][column]);
            std::size_t& numbers =
                entry == 0.0 || entry == 1.0 ? census.binary : census.otherNumbers;
            ++(entry ? numbers : census.words);
        }
    }
    return census;
}

std::size_t
SkipText(const Table& table)
{
    std::size_t first = 0;
    while (first + 1 < table.size() && first < MAX_TITLE_ROWS && IsText(table[first]))
    {
        ++first;
    }
    return first;
}

[[noreturn]] void
FailAsNotSquare(const Table& table)
{
    const std::size_t first = SkipText(table);
    const std::size_t width = table[first].size();
    for (std::size_t row = first; row < table.size(); ++row)
    {
        if (table[row].size() != width)
        {
            table.GetSource().Fail(table[row].GetLine(),
                                   "this row of the matrix has " +
                                       std::to_string(table[row].size()) + " fields, but line " +
                                       std::to_string(table[first].GetLine()) + " has " +
                                       std::to_string(width));
        }
    }
    table.GetSource().Fail(table[first].GetLine(),
                           "the matrix has " + std::to_string(table.size() - first) + " rows and " +
                               std::to_string(width) +
                               " columns; it must be square, with the same names on both sides "
                               "(or give --input-format edges, or --range for positions)");
}

bool
IsLink(const Table& table, const Row& row, std::size_t column)
{
    const Source& source = table.GetSource();
    const auto entry = ParseEntry(row[column]);
    if (!entry || *entry < 0)
    {
        source.Fail(row.GetLine(),
                    "the matrix entry " + Quote(row[column]) + " is not 0 or a positive number");
    }
    if (*entry != 0 && *entry != 1 && source.GetOptions().format != GraphFormat::MATRIX)
    {
        source.Fail(row.GetLine(),
                    "the square table holds " + Quote(row[column]) +
                        ", not just 0 and 1; give --input-format matrix to join nodes wherever it "
                        "is not 0, --input-format edges, or --range for positions");
    }
    return *entry != 0;
}

} // namespace

bool
IsMatrix(const Table& table)
{
    const auto layout = FindLayout(table);
    if (!layout)
    {
        const std::size_t first = SkipText(table);
        const std::size_t width = table[first].size();
        if (width < 3 || first + 1 == table.size())
        {
            return false;
        }
        const Census census = CountEntries(table, first, width > 3 ? 1 : 0);
        return census.otherNumbers == 0 && census.binary >= 3 * census.words;
    }
    const auto [firstRow, n, header, rowLabels] = *layout;
    const Census census = CountEntries(table, firstRow, rowLabels ? 1 : 0);
    if (census.words > census.binary / 3 && !(header && rowLabels))
    {
        return false;
    }
    if (n > 3 || (header && rowLabels && !ParseNumber(table[firstRow - 1][0]) && census.words == 0))
    {
        return true;
    }
    // Rows of two or three fields are also what an edge list has.
    const auto at = [&, top = firstRow](std::size_t i, std::size_t j) { return table[top + i][j]; };
    if (census.otherNumbers > 0 || census.words > 1)
    {
        return n == 3 && !rowLabels && at(0, 1) == at(1, 0) && at(0, 2) == at(2, 0) &&
               at(1, 2) == at(2, 1);
    }
    if (n == 2 && rowLabels)
    {
        return header || !ParseNumber(at(0, 0));
    }
    if (n == 2 && header)
    {
        return at(0, 1) == at(1, 0) && at(0, 0) == at(1, 1) && !ParseNumber(table[firstRow - 1][0]);
    }
    return n == 3 || (n == 2 && (at(0, 0) == at(0, 1) || at(1, 0) == at(1, 1)));
}

Graph
ReadMatrix(const Table& table)
{
    const Source& source = table.GetSource();
    const auto layout = FindLayout(table);
    if (!layout)
    {
        FailAsNotSquare(table);
    }
    const auto [firstRow, n, header, rowLabels] = *layout;
    GraphBuilder builder(source);
    std::vector<std::string> names;
    for (std::size_t i = 0; i < n; ++i)
    {
        const Row& row = table[header ? firstRow - 1 : firstRow + i];
        const std::string label = rowLabels ? std::string(row[0]) : std::to_string(i);
        names.push_back(header ? std::string(GetHeading(table, *layout, i)) : label);
        builder.DeclareNode(row.GetLine(), names.back());
    }
    // Rows that have names may come in any order.
    std::vector<const Row*> rows(n);
    for (std::size_t i = 0; i < n; ++i)
    {
        const Row& row = table[firstRow + i];
        rows[rowLabels ? *builder.FindNode(row[0]) : i] = &row;
    }
    const std::size_t offset = rowLabels ? 1 : 0;
    for (uint32_t i = 0; i < n; ++i)
    {
        for (uint32_t j = 0; j + offset < rows[i]->size(); ++j)
        {
            if (!IsLink(table, *rows[i], j + offset))
            {
                continue;
            }
            const bool mutual = IsLink(table, *rows[j], i + offset);
            if (!mutual && !source.GetOptions().symmetrize)
            {
                source.Fail(rows[i]->GetLine(),
                            "the matrix is asymmetric: " + Quote(names[i]) + " hears " +
                                Quote(names[j]) +
                                ", but not the reverse; --symmetrize joins such pairs");
            }
            if (i <= j || !mutual)
            {
                builder.AddEdge(rows[i]->GetLine(), i, j);
            }
        }
    }
    return builder.Build(header || rowLabels);
}

} // namespace pcsma
