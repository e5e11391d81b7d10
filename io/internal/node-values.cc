// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/node-values.h"

#include "io/internal/graph-readers.h"
#include "pcsma-error.h"

#include <cmath>

namespace pcsma
{

namespace
{

constexpr uint32_t NO_NODE = UINT32_MAX;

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

/// Finds nodes by name: exactly, or else in the one way that a spreadsheet could have changed it.
class NodeFinder
{
  public:
    /// @param first the number that the file gives to the first node of a graph without names
    NodeFinder(const Graph& graph, uint32_t first)
    {
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            const auto name = graph.HasNames() ? graph.GetName(node) : std::to_string(node + first);
            m_exact.emplace(name, node);
            if (IsFormula(name))
            {
                m_exact.insert_or_assign("'" + name, node); // as our own CSV spells it
            }
            if (const auto [entry, fresh] = m_loose.emplace(Loosen(name), node); !fresh)
            {
                entry->second = NO_NODE;
            }
        }
    }

    uint32_t Find(std::string_view name) const
    {
        if (const auto exact = m_exact.find(std::string(name)); exact != m_exact.end())
        {
            return exact->second;
        }
        const auto loose = m_loose.find(Loosen(name));
        return loose == m_loose.end() ? NO_NODE : loose->second;
    }

    /// The node that a @p row calls @p name.
    uint32_t Get(const Row& row, std::string_view name) const
    {
        const uint32_t node = Find(name);
        if (node == NO_NODE)
        {
            row.table->GetSource().Fail(
                row.line,
                "the graph has no node " + Quote(name) +
                    (IsUtf8(name) ? "" : "; name the file's code page with --encoding"));
        }
        return node;
    }

  private:
    static std::string Loosen(std::string_view name)
    {
        name.remove_prefix(StartsWith(name, "'") ? 1 : 0);
        const auto number = ParseWholeNumber(name);
        std::string loose = number ? std::to_string(*number) : ToLower(name);
        // A table never holds a no-break space, but JSON and XML can spell one in a name.
        for (auto at = loose.find("\u00A0"); at != std::string::npos; at = loose.find("\u00A0", at))
        {
            loose.replace(at, 2, " ");
        }
        return loose;
    }

    std::unordered_map<std::string, uint32_t> m_exact;
    std::unordered_map<std::string, uint32_t> m_loose;
};

/// The value in the cell @p at of @p row, in the unit of its heading.
double
GetValue(const Layout& layout, const Row& row, std::size_t at, const NodeColumn& column)
{
    double value = IsSaturated(row[at], column) ? SATURATED_LOAD
                                                : layout.table.GetNumber(row, at, column.name);
    if (IsIn(layout.GetHeading(at).unit, "% pct percent") && !EndsWith(row[at], "%"))
    {
        value = ParseNumber(std::string(row[at]) + "%").value_or(value / 100);
    }
    if (const std::string fault = CheckRange(value, column); !fault.empty())
    {
        layout.source.Fail(row.line, fault);
    }
    return value;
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
        layout.source.Fail(row.line, "expected " + wanted + ", not " + Quote(row.GetText()));
    }
    layout.headings.resize(width, Heading(""));
    layout.roles[Roles::VALUE] = width - 1;
}

/// Of the columns that might name the nodes, the first that does. Else the likeliest, or none.
std::size_t
ChooseNames(const Layout& layout, const NodeFinder& finder)
{
    std::vector<std::size_t> columns = FindNameColumns(layout.headings);
    const std::size_t other = layout.roles[Roles::VALUE] == 0 ? 1 : 0;
    if (other < layout.headings.size() && !IsQuantity(layout.headings[other]))
    {
        columns.push_back(other);
    }
    const auto found = std::find_if(columns.begin(), columns.end(), [&](std::size_t column) {
        return layout.All(column,
                          [&](std::string_view name) { return finder.Find(name) != NO_NODE; });
    });
    // An index that matches may yet be in another order than the names beside it.
    const bool trusted = found != columns.end() && (found + 1 != columns.end() || *found != other);
    return columns.empty() ? NO_COLUMN : trusted ? *found : columns[0];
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

/// The nodes in the column of paths, and past it if it is the last. A name may hold spaces.
std::vector<uint32_t>
ReadPath(const Layout& layout, const Row& row, const NodeFinder& finder)
{
    const std::size_t at = layout.roles[Roles::PATH];
    Fields words;
    for (std::size_t column = at;
         column < row.size && (column == at || at + 1 == layout.headings.size());
         ++column)
    {
        const Fields items = finder.Find(row[column]) == NO_NODE ? SplitList(row[column])
                                                                 : Fields{std::string(row[column])};
        std::copy_if(items.begin(), items.end(), std::back_inserter(words), [](auto& word) {
            return !IsIn(word, "-> > -- -");
        });
    }
    constexpr std::size_t MOST_WORDS = 8;
    std::vector<uint32_t> path;
    for (std::size_t first = 0; first < words.size();)
    {
        std::string name = words[first];
        std::string longest = name;
        for (std::size_t end = ++first, last = std::min(words.size(), end + MOST_WORDS);
             end < last;)
        {
            if (finder.Find(name.append(" ").append(words[end++])) != NO_NODE)
            {
                longest = name;
                first = end;
            }
        }
        path.push_back(finder.Get(row, longest));
    }
    return path;
}

/// The flow's path: as given, or a shortest one, or its source alone if it is a broadcast.
std::vector<uint32_t>
Route(const Layout& layout, const Row& row, const Graph& graph, const NodeFinder& finder)
{
    std::vector<uint32_t> path = ReadPath(layout, row, finder);
    const std::string_view from = row[layout.roles[Roles::SOURCE]];
    const std::string_view to = row[layout.roles[Roles::TARGET]];
    if (path.empty() && (from.empty() || to.empty()))
    {
        layout.source.Fail(row.line,
                           std::string("the ") + (from.empty() ? "source" : "destination") +
                               " is missing");
    }
    const bool broadcast = IsIn(ToLower(to), "* broadcast") && finder.Find(to) == NO_NODE;
    const uint32_t source = from.empty() ? path.front() : finder.Get(row, from);
    const uint32_t destination = broadcast    ? source
                                 : to.empty() ? path.back()
                                              : finder.Get(row, to);
    const auto name = [&graph](uint32_t node) { return Quote(graph.GetName(node)); };
    try
    {
        path = path.empty() ? FindPath(graph, source, destination) : path;
    }
    catch (const InputError& error)
    {
        layout.source.Fail(row.line, error.what());
    }
    layout.source.RequireAtMost(row.line, path.size() - 1, MAX_PATH_HOPS, "hops in a path");
    for (auto node = path.begin() + 1; node != path.end(); ++node)
    {
        if (std::find(path.begin(), node, *node) != node)
        {
            layout.source.Fail(row.line, "the path has a loop: it returns to " + name(*node));
        }
        if (!graph.HasEdge(node[-1], *node))
        {
            layout.source.Fail(row.line,
                               "the path needs an edge between " + name(node[-1]) + " and " +
                                   name(*node) + ", which the graph lacks");
        }
    }
    if (path.front() != source || path.back() != destination)
    {
        layout.source.Fail(row.line,
                           "the path must run from " + name(source) + " to " + name(destination) +
                               ", with both ends");
    }
    if (source == destination && !broadcast)
    {
        layout.source.Fail(row.line,
                           "the flow is from " + name(source) +
                               " to itself; the destination of a broadcast is *");
    }
    return path;
}

} // namespace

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
        if (const std::size_t names = ChooseNames(layout, finder); names != NO_COLUMN)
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

std::vector<Flow>
ReadFlowTable(const Source& source, const Graph& graph)
{
    Table table(source);
    FillTable(table);
    Layout layout(table, LOAD_COLUMN.name);
    Roles& roles = layout.roles;
    const NodeFinder finder(graph, 0);
    if (layout.headings.empty() && layout.GetWidth() == 3)
    {
        layout.headings = {Heading("source"), Heading("destination"), Heading("load")};
        roles = Roles(layout.headings, LOAD_COLUMN.name);
    }
    if (layout.rows.empty() || !roles.Has(Roles::VALUE) ||
        !(roles.HasEnds() || roles.Has(Roles::PATH)))
    {
        const Row* row = layout.rows.empty() ? nullptr
                         : layout.header     ? layout.header
                                             : layout.rows[0];
        source.Fail(
            row ? row->line : 0,
            (row ? "" : "holds no flows; ") +
                std::string("expected a header with the columns source, destination and load") +
                (row ? ", not " + Quote(row->GetText()) : ""));
    }
    layout.Settle(finder.Find((*layout.rows.back())[0]) == NO_NODE);
    source.RequireAtMost(0, layout.rows.size(), MAX_FLOWS, "flows");
    for (std::size_t column = 1; column < layout.headings.size(); ++column)
    {
        if (!roles.Uses(column) && layout.All(column, ParseNumber) && !layout.Counts(column))
        {
            source.Warn(layout.line,
                        "ignored " + layout.Describe(column) +
                            "; a flow has a source, a destination, a load, a weight and a path");
            break;
        }
    }
    std::vector<Flow> flows;
    for (const Row* row : layout.rows)
    {
        if (roles[Roles::PATH] + 1 != layout.headings.size())
        {
            layout.RequireAtMost(*row, layout.headings.size());
        }
        const bool weighted = !(*row)[roles[Roles::WEIGHT]].empty();
        flows.push_back(
            {Route(layout, *row, graph, finder),
             GetValue(layout, *row, roles[Roles::VALUE], LOAD_COLUMN),
             weighted ? GetValue(layout, *row, roles[Roles::WEIGHT], WEIGHT_COLUMN) : 1});
    }
    return flows;
}

} // namespace pcsma
