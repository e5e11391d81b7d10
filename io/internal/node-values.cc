// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/node-values.h"

#include "base/text.h"
#include "io/internal/csv.h"
#include "io/internal/table.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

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
    if (value >= column.min && value <= column.max)
    {
        return !column.isWhole || value == std::floor(value)
                   ? ""
                   : std::string(column.name) + " is " + FormatNumber(value) +
                         ", not a whole number";
    }
    const bool open = column.max >= std::numeric_limits<double>::max();
    return std::string(column.name) + " is " + FormatNumber(value) +
           (open
                ? ", but must be at least " + FormatNumber(column.min)
                : ", outside [" + FormatNumber(column.min) + ", " + FormatNumber(column.max) + "]");
}

std::string
DescribeLength(std::size_t count, uint32_t nNodes, const NodeColumn& column)
{
    return std::string(column.name) + " has " + std::to_string(count) +
           " values, but the graph has " + std::to_string(nNodes) + " nodes";
}

/// What keeps @p values from being one for all nodes or one for each, or nothing.
std::string
CheckList(const std::vector<double>& values, uint32_t nNodes, const NodeColumn& column)
{
    if (values.empty() || (values.size() != 1 && values.size() != nNodes))
    {
        return DescribeLength(values.size(), nNodes, column);
    }
    std::string fault;
    for (auto value = values.begin(); value != values.end() && fault.empty(); ++value)
    {
        fault = CheckRange(*value, column);
    }
    return fault;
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

/// Where the values are in a table.
struct Layout
{
    std::size_t firstRow{0};
    std::size_t width{0};
    std::size_t value{0};
    std::optional<std::size_t> node; ///< unset when the rows are in node order
};

std::optional<std::size_t>
FindValueColumn(const std::vector<std::string>& keys, const NodeColumn& column)
{
    const std::string key = ToKey(column.name);
    if (key == P_COLUMN.name)
    {
        return FindColumn(keys, {key, "probability", "prob", "transmissionprob", "value"});
    }
    return FindColumn(keys, {key, key + "s", "value"});
}

std::optional<Layout>
ReadHeader(const Table& table,
           const std::vector<std::string>& keys,
           std::size_t firstRow,
           const NodeColumn& column)
{
    const auto value = FindValueColumn(keys, column);
    auto node = FindNameColumn(keys);
    const bool fits = firstRow < table.size() && table[firstRow].CountNumbers() > 0;
    if (!value || (!node && (keys.size() > 2 || !fits)))
    {
        return std::nullopt;
    }
    if (std::count(keys.begin(), keys.end(), keys[*value]) > 1)
    {
        table.GetSource().Fail(firstRow == 0 ? 0 : table[firstRow - 1].GetLine(),
                               "two columns are named " + keys[*value]);
    }
    if (!node && keys.size() == 2)
    {
        node = 1 - *value;
    }
    return Layout{firstRow, keys.size(), *value, node};
}

Layout
FindLayout(const Table& table, const NodeColumn& column)
{
    // A title may hold the word "p" too, so the header is the last row that could be one.
    std::optional<Layout> layout = ReadHeader(table, table.GetCommentKeys(), 0, column);
    std::size_t first = 0;
    for (; first < table.size(); ++first)
    {
        const Table::Row& row = table[first];
        const std::size_t nNumbers = row.CountNumbers();
        const bool title = row.IsForeign() && nNumbers < row.size();
        if (nNumbers > 0 && !title)
        {
            break;
        }
        if (const auto header = ReadHeader(table, row.GetKeys(), first + 1, column))
        {
            layout = header;
        }
    }
    for (std::size_t row = first; !layout && row < table.size(); ++row)
    {
        if (table[row].size() > 1 && table[row].CountNumbers() == 0)
        {
            layout = ReadHeader(table, table[row].GetKeys(), row + 1, column);
        }
    }
    if (layout)
    {
        return *layout;
    }
    const std::string wanted = "a header with the columns node and " + std::string(column.name);
    if (first == table.size())
    {
        table.GetSource().Fail(0, "holds no values; expected " + wanted + ", and a row per node");
    }
    // Some other header, such as "node,weight", means that this is the wrong file.
    const std::size_t width = table[first].size();
    const bool headed =
        first > 0 && table[first - 1].size() == width && !table[first - 1].IsForeign() &&
        (width > 1 || IsOneOf(ToKey(table[first - 1][0]),
                              {"node", "p", "weight", "throughput", "minthroughput"}));
    if (headed || width > 2)
    {
        const Table::Row& row = table[headed ? first - 1 : first];
        table.GetSource().Fail(row.GetLine(),
                               "expected " + wanted + ", not " + Quote(row.GetText()));
    }
    // pandas heads a series that has no name with ",0".
    first += width == 2 && table[first][0].empty() && table[first][1] == "0" ? 1 : 0;
    return {first, width, width - 1, width == 2 ? std::optional<std::size_t>(0) : std::nullopt};
}

double
GetValue(const Table& table, const Table::Row& row, const Layout& layout, const NodeColumn& column)
{
    if (IsSaturated(row[layout.value], column))
    {
        return SATURATED_LOAD;
    }
    // In a table of one column, a decimal comma looks like a separator.
    const bool split = layout.width == 1 && row.size() == 2;
    const auto joined =
        split ? ParseNumber(std::string(row[0]) + "." + std::string(row[1])) : std::nullopt;
    if (row.size() > layout.width && !(joined && row[0] == "0"))
    {
        table.GetSource().Fail(row.GetLine(), DescribeWideRow(row, layout.width));
    }
    const double value = joined ? *joined : table.GetNumber(row, layout.value, column.name);
    if (const std::string fault = CheckRange(value, column); !fault.empty())
    {
        table.GetSource().Fail(row.GetLine(), fault);
    }
    return value;
}

/// Whether the rows number the nodes 1 to n, rather than 0 to n - 1.
bool
CountsFromOne(const Table& table, const Layout& layout, uint32_t nNodes)
{
    bool hasLast = false;
    for (std::size_t row = layout.firstRow; row < table.size(); ++row)
    {
        const auto number = ParseWholeNumber(table[row][*layout.node]);
        if (number == 0)
        {
            return false;
        }
        hasLast = hasLast || number == int64_t{nNodes};
    }
    return hasLast;
}

std::vector<double>
ReadByName(const Table& table, const Layout& layout, const Graph& graph, const NodeColumn& column)
{
    const Source& source = table.GetSource();
    const NodeFinder finder(graph, CountsFromOne(table, layout, graph.GetNNodes()) ? 1 : 0);
    std::vector<double> values(graph.GetNNodes());
    std::vector<std::size_t> lines(graph.GetNNodes(), 0);
    for (std::size_t index = layout.firstRow; index < table.size(); ++index)
    {
        const Table::Row& row = table[index];
        const std::string_view name = row[*layout.node];
        const uint32_t node = finder.Find(name);
        if (node == NO_NODE && layout.firstRow > 0 &&
            row.GetText() == table[layout.firstRow - 1].GetText())
        {
            continue; // the header again, where two files were joined
        }
        if (node == NO_NODE)
        {
            source.Fail(row.GetLine(),
                        "the graph has no node " + Quote(name) +
                            (IsUtf8(name) ? "" : "; name the file's code page with --encoding"));
        }
        const double value = GetValue(table, row, layout, column);
        if (lines[node] != 0 && values[node] != value)
        {
            source.Fail(row.GetLine(),
                        "node " + Quote(name) + " has another " + std::string(column.name) +
                            " on line " + std::to_string(lines[node]));
        }
        values[node] = value;
        lines[node] = row.GetLine();
    }
    if (const auto missing = std::find(lines.begin(), lines.end(), 0); missing != lines.end())
    {
        const auto others = std::count(missing + 1, lines.end(), 0);
        source.Fail(0,
                    "gives no " + std::string(column.name) + " for node " +
                        Quote(graph.GetName(static_cast<uint32_t>(missing - lines.begin()))) +
                        (others == 0 ? "" : " and " + std::to_string(others) + " more"));
    }
    return values;
}

} // namespace

std::vector<double>
ReadValueTable(const Source& source, const Graph& graph, const NodeColumn& column)
{
    const Table table(source);
    // A single row is a list, unless it can be the one node of the graph and its value.
    if (table.size() == 1 && table[0].CountNumbers() == table[0].size() &&
        (table[0].size() != 2 || graph.GetNNodes() != 1))
    {
        std::vector<double> values;
        for (std::size_t item = 0; item < table[0].size(); ++item)
        {
            values.push_back(table.GetNumber(table[0], item, column.name));
        }
        if (const std::string fault = CheckList(values, graph.GetNNodes(), column); !fault.empty())
        {
            source.Fail(table[0].GetLine(), fault);
        }
        values.resize(graph.GetNNodes(), double{values.front()});
        return values;
    }
    const Layout layout = FindLayout(table, column);
    if (layout.node)
    {
        return ReadByName(table, layout, graph, column);
    }
    std::vector<double> values;
    for (std::size_t row = layout.firstRow; row < table.size(); ++row)
    {
        values.push_back(GetValue(table, table[row], layout, column));
    }
    if (values.size() != graph.GetNNodes())
    {
        source.Fail(0, DescribeLength(values.size(), graph.GetNNodes(), column));
    }
    return values;
}

std::vector<Flow>
ReadFlowTable(const Source& source, const Graph& graph)
{
    const Table table(source);
    const auto keys = table.size() > 1 ? table[0].GetKeys() : std::vector<std::string>();
    const auto from = FindColumn(keys, {"source"});
    const auto to = FindColumn(keys, {"destination"});
    const auto load = FindColumn(keys, {"load"});
    if (!from || !to || !load)
    {
        source.Fail(0, "expected the header source,destination,load, and a row per flow");
    }
    const std::size_t weight = FindColumn(keys, {"weight"}).value_or(keys.size());
    const std::size_t path = FindColumn(keys, {"path"}).value_or(keys.size());
    const NodeFinder finder(graph, 0);
    std::vector<Flow> flows;
    for (std::size_t index = 1; index < table.size(); ++index)
    {
        const Table::Row& row = table[index];
        const auto find = [&](std::string_view name) {
            const uint32_t node = finder.Find(name);
            if (node == NO_NODE)
            {
                source.Fail(row.GetLine(), "the graph has no node " + Quote(name));
            }
            return node;
        };
        Flow& flow = flows.emplace_back();
        flow.load = GetValue(table, row, {1, keys.size(), *load, from}, LOAD_COLUMN);
        flow.weight = row[weight].empty()
                          ? 1
                          : GetValue(table, row, {1, keys.size(), weight, from}, WEIGHT_COLUMN);
        std::vector<std::string> names;
        SplitRecord(row[path], BLANKS, names);
        std::transform(names.begin(), names.end(), std::back_inserter(flow.path), find);
        if (flow.path.empty())
        {
            flow.path = FindPath(graph, find(row[*from]), find(row[*to]));
        }
    }
    return flows;
}

std::optional<std::vector<double>>
ParseValueList(std::string_view text, uint32_t nNodes, const NodeColumn& column)
{
    text = Trim(text);
    if (StartsWith(text, "[") && EndsWith(text, "]"))
    {
        text = text.substr(1, text.size() - 2);
    }
    const char separator = DetectSeparator(text);
    std::vector<std::string> items;
    SplitRecord(text, separator != 0 ? separator : BLANKS, items);
    std::vector<double> values;
    for (const std::string& item : items)
    {
        if (const auto value = IsSaturated(item, column) ? SATURATED_LOAD : ParseNumber(item))
        {
            values.push_back(*value);
        }
    }
    if (values.empty() || values.size() != items.size())
    {
        return std::nullopt;
    }
    if (const std::string fault = CheckList(values, nNodes, column); !fault.empty())
    {
        throw InputError(fault);
    }
    values.resize(nNodes, double{values.front()});
    return values;
}

} // namespace pcsma
