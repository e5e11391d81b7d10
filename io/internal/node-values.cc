// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/node-values.h"

#include "io/internal/graph-readers.h"
#include "io/internal/node-finder.h"
#include "pcsma-error.h"

#include <cmath>

namespace pcsma
{

namespace
{

bool
IsSaturated(std::string_view text, const NodeColumn& column)
{
    return column.max == SATURATED_LOAD && ToLower(text) == "saturated";
}

/// What is wrong with @p value, or nothing.
std::string
CheckRange(double value, const NodeColumn& column)
{
    const std::string fact = std::string(column.name) + " is " + FormatNumber(value);
    if (value >= column.min && value <= column.max)
    {
        return column.isWhole && value != std::floor(value) ? fact + ", not a whole number" : "";
    }
    return column.max >= std::numeric_limits<double>::max()
               ? fact + (value < 0 && column.name == LOAD_COLUMN.name
                             ? ", which is negative"
                             : ", but must be at least " + FormatNumber(column.min))
               : fact + ", outside [" + FormatNumber(column.min) + ", " +
                     (column.isWhole ? std::to_string(std::llround(column.max))
                                     : FormatNumber(column.max)) +
                     "]";
}

std::string
DescribeLength(std::size_t count, uint32_t nNodes, const NodeColumn& column)
{
    return std::string(column.name) + " has " + std::to_string(count) +
           " values, but the graph has " + std::to_string(nNodes) + " nodes";
}

/// Without a known heading, the rows are values, or pairs of node and value.
void
InferRoles(Layout& layout, const NodeColumn& column)
{
    const std::string wanted = "a header with the columns node and " + std::string(column.name);
    if (layout.rows.empty())
    {
        layout.source.Fail(0, "holds no values; expected " + wanted + ", and a row per node");
    }
    // "p_opt" or "Access probability", if there is one such column.
    const auto isLike = [&column](const Heading& heading) {
        return ToKey(heading.text.substr(0, heading.text.find_first_of("_ ."))) ==
                   ToKey(column.name) ||
               (column.name == P_COLUMN.name && HasAffix(heading.key, "prob probability"));
    };
    const Headings& headings = layout.headings;
    if (std::count_if(headings.begin(), headings.end(), isLike) == 1)
    {
        const std::size_t at =
            std::find_if(headings.begin(), headings.end(), isLike) - headings.begin();
        layout.source.Warn(layout.line,
                           "took " + layout.Describe(at) + " for " + std::string(column.name));
        layout.roles[Roles::VALUE] = at;
        return;
    }
    // Some other header, such as "node,weight", means that this is the wrong file.
    const std::size_t width = layout.rows[0]->size;
    const Heading& last = layout.GetHeading(width - 1);
    if (width > 2 ||
        (!last.key.empty() && (width > 1 || IsQuantity(last) || layout.roles.Has(Roles::NAME))))
    {
        const Row& row = layout.header ? *layout.header : *layout.rows[0];
        layout.source.Fail(row.line, "expected " + wanted + ", not " + Quote(row.GetText()));
    }
    layout.headings.resize(width);
    layout.roles[Roles::VALUE] = width - 1;
}

/// Of the columns that might name the nodes, the first that does. Else the likeliest, or none.
std::size_t
ChooseNames(const Layout& layout, const Graph& graph, const NodeFinder& finder)
{
    const auto fits = [&](std::size_t column) {
        return layout.All(column, [&](auto name) { return finder.Find(name) != NO_NODE; }) ||
               (!graph.HasNames() && layout.IsShuffled(column));
    };
    const std::vector<std::size_t> known = FindNameColumns(layout.headings);
    if (const auto found = std::find_if(known.begin(), known.end(), fits); found != known.end())
    {
        return *found;
    }
    // A column that counts the rows may fit by chance, beside names that are in another order.
    const std::size_t first = layout.roles[Roles::VALUE] == 0 ? 1 : 0;
    std::vector<std::size_t> keys;
    std::size_t chosen = known.empty() ? NO_COLUMN : known[0];
    for (std::size_t column = layout.headings.size(); column-- > 0;)
    {
        if (column == layout.roles[Roles::VALUE] || IsQuantity(layout.headings[column]))
        {
            continue;
        }
        const bool isKey = layout.IsKey(column) && !layout.Counts(column);
        if (isKey && (fits(column) || !layout.All(column, IsValue)))
        {
            keys.push_back(column);
        }
        chosen =
            (isKey && fits(column)) || (column == first && chosen == NO_COLUMN) ? column : chosen;
    }
    keys.erase(std::remove(keys.begin(), keys.end(), chosen), keys.end());
    if (!keys.empty() && known.empty() &&
        layout.All(chosen, [](auto cell) { return cell.empty() || IsValue(cell); }))
    {
        layout.source.Warn(
            layout.line,
            "took the nodes from " +
                (chosen == NO_COLUMN ? "the order of the rows" : layout.Describe(chosen)) +
                ", not from " + layout.Describe(keys.back()) + "; head the right column 'node'");
    }
    return chosen;
}

std::vector<double>
ReadByName(const Layout& layout, std::size_t names, const Graph& graph, const NodeColumn& column)
{
    // A graph without names may be counted from 1.
    const auto isNot = [](int64_t number) {
        return [number](auto cell) { return ParseWholeNumber(cell) != number; };
    };
    const NodeFinder finder(
        graph,
        layout.All(names, isNot(0)) && !layout.All(names, isNot(graph.GetNNodes())) ? 1 : 0);
    std::vector<double> values(graph.GetNNodes());
    std::vector<std::size_t> lines(graph.GetNNodes(), 0);
    for (const Row* row : layout.rows)
    {
        const uint32_t node = finder.Get(*row, (*row)[names]);
        layout.RequireAtMost(*row, layout.headings.size());
        const double value = GetValue(layout, *row, layout.roles[Roles::VALUE], column);
        if (lines[node] != 0 && values[node] != value)
        {
            layout.source.Fail(row->line,
                               "node " + Quote((*row)[names]) + " has another " +
                                   std::string(column.name) + " on line " +
                                   std::to_string(lines[node]));
        }
        values[node] = value;
        lines[node] = row->line;
    }
    if (const auto missing = std::find(lines.begin(), lines.end(), 0); missing != lines.end())
    {
        const auto others = std::count(missing + 1, lines.end(), 0);
        layout.source.Fail(
            0,
            "gives no " + std::string(column.name) + " for node " +
                Quote(graph.GetName(static_cast<uint32_t>(missing - lines.begin()))) +
                (others == 0 ? "" : " and " + std::to_string(others) + " more"));
    }
    return values;
}

} // namespace

double
GetValue(const Layout& layout, const Row& row, std::size_t at, const NodeColumn& column)
{
    double value = IsSaturated(row[at], column) ? SATURATED_LOAD
                                                : layout.table.GetNumber(row, at, column.name);
    const Heading& heading = layout.GetHeading(at);
    if (heading.unit == "%" && !EndsWith(row[at], "%"))
    {
        value = ParseNumber(std::string(row[at]) + "%").value_or(value / 100);
    }
    value /= heading.text.find("\u2030") == std::string::npos ? 1 : 1000; // per mille
    if (const std::string fault = CheckRange(value, column); !fault.empty())
    {
        layout.source.Fail(row.line, fault);
    }
    return value;
}

std::vector<double>
ReadValueTable(const Source& source, const Graph& graph, const NodeColumn& column)
{
    Table table(source);
    FillTable(table);
    Layout layout(table, column.name);
    const NodeFinder finder(graph, 0);
    std::vector<double> values;
    // A single row is a list, unless it can be the one node of the graph and its value.
    if (const Row* row = layout.rows.size() == 1 ? layout.rows[0] : nullptr;
        row && layout.headings.size() < 2 && row->CountValues() == row->size &&
        (row->size != 2 || graph.GetNNodes() != 1))
    {
        for (std::size_t at = 0; at < row->size; ++at)
        {
            values.push_back(GetValue(layout, *row, at, column));
        }
        values.resize(row->size == 1 && !layout.header ? graph.GetNNodes() : row->size,
                      double{values[0]});
    }
    else
    {
        if (!layout.roles.Has(Roles::VALUE) || layout.rows.empty())
        {
            InferRoles(layout, column);
        }
        layout.Settle(finder.Find((*layout.rows.back())[0]) == NO_NODE);
        if (const std::size_t names = ChooseNames(layout, graph, finder); names != NO_COLUMN)
        {
            return ReadByName(layout, names, graph, column);
        }
        for (const Row* row : layout.rows)
        {
            // In a table of one column, a decimal comma looks like a separator.
            const bool split = layout.headings.size() == 1 && row->size == 2 && (*row)[0] == "0";
            Table joined(source);
            row = split ? &joined.AddRow(row->line, {"0." + std::string((*row)[1])}) : row;
            layout.RequireAtMost(*row, layout.headings.size());
            values.push_back(GetValue(layout, *row, layout.roles[Roles::VALUE], column));
        }
    }
    if (values.size() != graph.GetNNodes())
    {
        source.Fail(layout.rows.size() == 1 ? layout.rows[0]->line : 0,
                    DescribeLength(values.size(), graph.GetNNodes(), column));
    }
    return values;
}

std::optional<std::vector<double>>
ParseValueList(std::string_view text, uint32_t nNodes, const NodeColumn& column)
{
    std::vector<double> values;
    for (const std::string& item : SplitList(text))
    {
        values.push_back(IsSaturated(item, column) ? SATURATED_LOAD
                                                   : ParseNumber(item).value_or(UNKNOWN));
    }
    if (values.empty() ||
        std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); }))
    {
        return std::nullopt;
    }
    if (values.size() != 1 && values.size() != nNodes)
    {
        throw InputError(DescribeLength(values.size(), nNodes, column));
    }
    for (const double value : values)
    {
        if (const std::string fault = CheckRange(value, column); !fault.empty())
        {
            throw InputError(fault);
        }
    }
    values.resize(nNodes, double{values.front()});
    return values;
}

} // namespace pcsma
