// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/node-values.h"

#include <filesystem>

namespace pcsma
{

namespace
{

bool
IsRate(const Unit& unit)
{
    return unit.kind == Unit::BIT_RATE || unit.kind == Unit::FRAME_RATE;
}

/// @p quantity in the unit of @p column. @throws InputError if it is not known, or out of range
double
ToValue(const Quantity& quantity, const NodeColumn& column)
{
    if (IsRate(quantity.unit) && StartsWith(column.unit, "share") &&
        column.unit.find("Mbps") == NONE)
    {
        throw InputError(std::string(column.name) + " is in " + Quote(quantity.unit.name) +
                         ", which only --wifi can convert; else give a share of the time");
    }
    const double value = quantity.unit.name.empty()
                             ? quantity.value
                             : quantity.Get(column.unit.empty() ? Heading(column.name).unit.name
                                                                : std::string(column.unit),
                                            column.name);
    const bool within = value >= column.min && value <= column.max;
    if (within && (!column.isWhole || value == std::floor(value)))
    {
        return value;
    }
    const std::string max =
        column.isWhole ? std::to_string(std::llround(column.max)) : FormatNumber(column.max);
    throw InputError(std::string(column.name) + " is " + FormatNumber(value) +
                     (within ? ", not a whole number"
                      : column.max < std::numeric_limits<double>::max()
                          ? ", outside [" + FormatNumber(column.min) + ", " + max + "]"
                      : column.name == LOAD_COLUMN.name
                          ? ", which is negative"
                          : ", but must be at least " + FormatNumber(column.min)));
}

bool
IsSaturated(std::string_view text, const NodeColumn& column)
{
    return column.max == SATURATED_LOAD && ToLower(text) == "saturated";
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
    // Some other header, such as "node,weight", means that this is the wrong file.
    const std::size_t width = layout.rows[0]->size;
    const Heading& last = layout.GetHeading(width - 1);
    if (width > 2 ||
        (!last.key.empty() && (width > 1 || IsQuantity(last) || layout.roles.Has(Roles::NAME))))
    {
        const Row& row = layout.header ? *layout.header : *layout.rows[0];
        row.Fail("expected " + wanted + ", not " + Quote(row.GetText()));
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
    if (const auto found = find_if(known, fits); found != known.end())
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
    boost::remove_erase(keys, chosen);
    if (!keys.empty() && known.empty() &&
        layout.All(chosen, [](auto cell) { return cell.empty() || IsValue(cell); }))
    {
        layout.Warn("took the nodes from " +
                    (chosen == NO_COLUMN ? "the order of the rows" : layout.Describe(chosen)) +
                    ", not from " + layout.Describe(keys.back()) +
                    "; head the right column 'node'");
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
            row->Fail("node " + Quote((*row)[names]) + " has another " + std::string(column.name) +
                      " on line " + std::to_string(lines[node]));
        }
        values[node] = value;
        lines[node] = row->line;
    }
    if (const auto missing = boost::find(lines, 0); missing != lines.end())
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

void
FindValueColumn(Layout& layout, const NodeColumn& column)
{
    // "p_opt", "Access probability", or for a load "rate (Mbps)" and "demand".
    const auto isLike = [&column](const Heading& heading) {
        const bool isRate = IsRate(heading.unit) || heading.unit.kind == Unit::FRAMES_PER_SLOT;
        return ToKey(heading.text.substr(0, heading.text.find_first_of("_ ."))) ==
                   ToKey(column.name) ||
               (column.name == P_COLUMN.name && HasAffix(heading.key, "prob probability")) ||
               (column.name == LOAD_COLUMN.name &&
                (isRate || HasAffix(heading.key, "load demand traffic")));
    };
    const Headings& headings = layout.headings;
    std::size_t& at = layout.roles[Roles::VALUE];
    if (at == NO_COLUMN && count_if(headings, isLike) == 1)
    {
        at = find_if(headings, isLike) - headings.begin();
        layout.Warn("took " + layout.Describe(at) + " for " + std::string(column.name));
    }
    // Weights, and a caller's own columns, may be in any unit.
    const Unit& headed = layout.GetHeading(at).unit;
    if (column.unit.empty() && Heading(column.name).unit.name.empty() &&
        (column.name != P_COLUMN.name || headed.kind == Unit::OTHER))
    {
        layout.IgnoreUnit(at);
    }
    const auto isWanted = [&column](const Unit& unit) {
        return StartsWith(column.unit, "slots") ? unit.kind == Unit::TIME
                                                : !column.unit.empty() && IsRate(unit);
    };
    if (at < headings.size() && headed.name.empty())
    {
        layout.headings[at].unit = FindUnit(headings[at].text, isWanted); // "Mbps offered"
    }
    WarnOfStrayUnit(layout, at, isWanted);
}

double
GetValue(const Layout& layout, const Row& row, std::size_t at, const NodeColumn& column)
{
    const Quantity quantity = IsSaturated(row[at], column)
                                  ? Quantity{SATURATED_LOAD}
                                  : layout.GetQuantity(row, at, column.name);
    return layout.source.At(row.line, [&] { return ToValue(quantity, column); });
}

std::vector<double>
ReadNodeValues(std::istream& input,
               const std::string& name,
               const Graph& graph,
               const NodeColumn& column,
               const std::string& encoding,
               const WarningHandler& warn)
{
    const Source source(input, name, encoding, warn);
    Table table(source);
    FillTable(table);
    Layout layout(table, column.name);
    FindValueColumn(layout, column);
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
        WarnOfSwitches(layout, "value");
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
    Fields items = SplitList(text);
    JoinUnits(items);
    const auto isValue = [&](const std::string& item) {
        return ParseQuantity(item) || IsSaturated(item, column);
    };
    if (items.empty() || !all_of(items, isValue))
    {
        return std::nullopt;
    }
    if (items.size() != 1 && items.size() != nNodes)
    {
        throw InputError(DescribeLength(items.size(), nNodes, column));
    }
    std::vector<double> values;
    for (const std::string& item : items)
    {
        values.push_back(ToValue(ParseQuantity(item).value_or(Quantity{SATURATED_LOAD}), column));
    }
    values.resize(nNodes, double{values.front()});
    return values;
}

std::vector<double>
ReadNodeValues(const std::string& source,
               const Graph& graph,
               const NodeColumn& column,
               const std::string& encoding,
               const WarningHandler& warn)
{
    if (auto values = ParseValueList(source, graph.GetNNodes(), column))
    {
        return std::move(*values);
    }
    if (std::error_code ignored; !std::filesystem::exists(source, ignored))
    {
        const bool path = source.find('/') != NONE && IsUtf8(source);
        throw InputError(std::string(column.name) + " is " + (path ? source : Quote(source)) +
                         ", which is not a finite number, a list of them, or a file that exists");
    }
    std::ifstream file = OpenInput(source);
    return ReadNodeValues(file, source, graph, column, encoding, warn);
}

} // namespace pcsma
