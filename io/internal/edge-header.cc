// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/edge-header.h"

#include "base/text.h"
#include "io/internal/graph-readers.h"

#include <algorithm>

namespace pcsma
{

namespace
{

using Row = Table::Row;

/// Whether @p test holds for a label in the first two columns of a row from @p first on.
template <typename Test>
bool
AnyLabel(const Table& table, std::size_t first, Test test)
{
    for (std::size_t row = first; row < table.size(); ++row)
    {
        if (test(table[row][0]) || (table[row].size() > 1 && test(table[row][1])))
        {
            return true;
        }
    }
    return false;
}

bool
IsNumeric(const Row& row)
{
    return ParseNumber(row[0]) && (row.size() == 1 || ParseNumber(row[1]));
}

/// Whether a word of the row @p index is a node in a later row, other than a copy of that row.
bool
Recurs(const Table& table, std::size_t index)
{
    const Row& row = table[index];
    const std::string whole = row.GetText();
    const bool split = !row.IsForeign() || !row.IsSplitAtBlanks();
    const auto matches = [&](std::string_view label) {
        return !label.empty() &&
               (label == whole || (split && (label == row[0] || label == row[1]))) &&
               !ParseNumber(label);
    };
    for (std::size_t other = index + 1; other < table.size(); ++other)
    {
        const Row& later = table[other];
        if ((matches(later[0]) || matches(later[1])) && later.GetText() != whole)
        {
            return true;
        }
    }
    return false;
}

/// The columns under headings that nobody would give to nodes.
std::optional<EdgeLayout>
FindNamedEnds(const std::vector<std::string>& keys, std::size_t firstRow)
{
    const auto source = FindColumn(keys,
                                   {"source",
                                    "from",
                                    "src",
                                    "sourceid",
                                    "fromnode",
                                    "fromnodeid",
                                    "sourcenode",
                                    "sender",
                                    "tx"});
    const auto target = FindColumn(keys,
                                   {"target",
                                    "to",
                                    "dst",
                                    "dest",
                                    "destination",
                                    "targetid",
                                    "tonode",
                                    "tonodeid",
                                    "targetnode",
                                    "receiver",
                                    "rx"});
    if (source && target)
    {
        return EdgeLayout{firstRow, *source, *target, keys.size()};
    }
    const auto node = FindColumn(keys, {"node"});
    const auto neighbour = FindColumn(keys, {"neighbour", "neighbor"});
    if (node && neighbour)
    {
        return EdgeLayout{firstRow, *node, *neighbour, keys.size()};
    }
    return std::nullopt;
}

/// The columns under "u,v" or "node1,node2", unless the nodes below have such names too.
std::optional<EdgeLayout>
FindPairedEnds(const Table& table, std::size_t index)
{
    const std::vector<std::string> keys = table[index].GetKeys();
    // pandas and R leave the heading of their index column empty.
    const std::size_t first = table[index][0].empty() ? 1 : 0;
    if (keys.size() < first + 2 || keys[first].empty() || keys[first + 1].empty())
    {
        return std::nullopt;
    }
    const std::string& a = keys[first];
    const std::string& b = keys[first + 1];
    const std::string stem = a.substr(0, a.size() - 1);
    const std::string endings = {a.back(), b.back()};
    bool found = first == 1 && a == "0" && b == "1";
    if (b == stem + b.back() && stem.empty())
    {
        found = found || IsOneOf(endings, {"uv", "ij"});
    }
    else if (b == stem + b.back() && IsOneOf(endings, {"12", "ab", "uv", "ij"}) &&
             IsOneOf(stem, {"node", "vertex", "id", "v", "n", "ap", "end", "station"}))
    {
        found = !AnyLabel(table, index + 1, [&stem](std::string_view label) {
            return StartsWith(ToKey(label), stem);
        });
    }
    return found && index + 1 < table.size()
               ? std::optional(EdgeLayout{index + 1, first, first + 1, keys.size()})
               : std::nullopt;
}

/// The first header, if all the rows above it could be titles.
std::optional<EdgeLayout>
FindHeader(const Table& table, std::size_t nCandidates)
{
    for (std::size_t index = 0; index < std::min(table.size(), nCandidates); ++index)
    {
        const Row& row = table[index];
        if (IsNumeric(row))
        {
            break;
        }
        const auto named = FindNamedEnds(row.GetKeys(), index + 1);
        const auto layout = named ? named : FindPairedEnds(table, index);
        // A title such as "Links from A to B" is wider than the table.
        const bool prose = row.IsSplitAtBlanks() && index + 1 < table.size() && row.size() > 3 &&
                           row.size() > table[index + 1].size();
        if (row.size() <= 3 && Recurs(table, index))
        {
            break;
        }
        if (layout && !prose)
        {
            return layout;
        }
    }
    return std::nullopt;
}

/// Whether all rows below the words at the top have numbers for labels.
bool
HasNumericBody(const Table& table)
{
    std::size_t first = 0;
    while (first < table.size() && !IsNumeric(table[first]))
    {
        ++first;
    }
    return first < table.size() && first <= MAX_TITLE_ROWS &&
           !AnyLabel(table, first, [](std::string_view label) {
               return !label.empty() && !ParseNumber(label);
           });
}

/// Whether "0,1", as pandas calls columns without names, stands above nodes that are all words.
bool
HasNumberedHeadings(const Table& table)
{
    return table.size() > 1 && table[0].GetText() == "0 1" && !table[0].IsSplitAtBlanks() &&
           !AnyLabel(table, 1, [](std::string_view label) { return ParseNumber(label); });
}

/// Whether the row @p index, which has only titles above it, is one too.
bool
IsTitle(const Table& table, std::size_t index, bool numericBody)
{
    const Row& row = table[index];
    const Source& source = table.GetSource();
    if (IsNumeric(row) || Recurs(table, index) || StartsWith(row[2], "{") ||
        IsOneOf(row[1], {"--", "->", "<->"}))
    {
        return false;
    }
    const std::string text = Quote(row.GetText());
    if (numericBody && row.size() == 2 && row.CountNumbers() == 1 && !row.IsForeign())
    {
        source.Fail(row.GetLine(),
                    text + " could be a title or an edge; give --skip-lines " +
                        std::to_string(row.GetLine()) + " or --skip-lines " +
                        std::to_string(row.GetLine() - 1));
    }
    const std::size_t bodyWidth = std::max<std::size_t>(table[table.size() - 1].size(), 2);
    const bool spaced = row.IsForeign() && row.IsSplitAtBlanks();
    const bool spacedNames = spaced && AnyLabel(table, index + 1, [](std::string_view label) {
                                 return label.find(' ') != std::string_view::npos;
                             });
    const bool wide = row.size() > bodyWidth && (row.size() > 3 || !ParseNumber(row[2]));
    const bool title =
        numericBody || EndsWith(row[row.size() - 1], ":") || (spaced ? !spacedNames : wide);
    if (title && row.size() <= 2)
    {
        source.Warn(row.GetLine(),
                    "took " + text + " for a title; --skip-lines 0 reads it as nodes");
    }
    if (!title && spaced)
    {
        source.Warn(row.GetLine(),
                    "took " + text + " for nodes; if it is a title, give --skip-lines " +
                        std::to_string(row.GetLine()));
    }
    return title;
}

} // namespace

bool
HasEdgeHeader(const Table& table)
{
    const auto layout = FindHeader(table, MAX_TITLE_ROWS);
    return layout && FindNamedEnds(table[layout->firstRow - 1].GetKeys(), 0);
}

EdgeLayout
FindEdgeLayout(const Table& table)
{
    const Source& source = table.GetSource();
    const GraphFileOptions& options = source.GetOptions();
    if (!options.columns.empty())
    {
        const Header header = ApplyColumnsOption(table);
        if (const auto layout = FindNamedEnds(header.keys, header.firstRow))
        {
            return {layout->firstRow, layout->source, layout->target, SIZE_MAX};
        }
        source.Fail(0, "--columns must name source and target, or x and y with --range");
    }
    if (const auto layout = FindHeader(table, options.skipLines ? 1 : MAX_TITLE_ROWS))
    {
        const Row& row = table[layout->firstRow - 1];
        const bool sure = FindNamedEnds(row.GetKeys(), 0) || row[0].empty();
        if (!sure && !options.skipLines && !HasNumericBody(table))
        {
            source.Warn(row.GetLine(),
                        "took " + Quote(row.GetText()) +
                            " for a header; --skip-lines 0 reads it as nodes");
        }
        if (sure || !options.skipLines)
        {
            return *layout;
        }
    }
    if (!options.skipLines && HasNumberedHeadings(table))
    {
        source.Warn(table[0].GetLine(),
                    "took '0 1' for a header; --skip-lines 0 reads it as nodes");
        return {1, 0, 1, 0};
    }
    EdgeLayout layout = FindNamedEnds(table.GetCommentKeys(), 0).value_or(EdgeLayout{});
    const bool numericBody = HasNumericBody(table);
    while (!options.skipLines && layout.firstRow + 1 < std::min(table.size(), MAX_TITLE_ROWS + 1) &&
           IsTitle(table, layout.firstRow, numericBody))
    {
        ++layout.firstRow;
    }
    return layout;
}

} // namespace pcsma
