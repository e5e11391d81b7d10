// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-builder.h"

#include "base/text.h"
#include "io/internal/csv.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

constexpr double UNKNOWN = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t MAX_NAME_BYTES = 1024;

/// What keeps @p name from being a node's name, or nothing.
const char*
CheckName(std::string_view name)
{
    if (Trim(name).empty())
    {
        return " is empty";
    }
    if (IsSpreadsheetError(name))
    {
        return " is a spreadsheet's error value";
    }
    if (!IsUtf8(name))
    {
        return " is not UTF-8; name the file's code page, as in --encoding windows-1252";
    }
    return std::any_of(name.begin(), name.end(), IsControl) ? " holds a control character"
                                                            : nullptr;
}

/// "x,y" or "x,y,z", in brackets or with Graphviz's closing "!".
Position
ParsePosition(std::string_view text)
{
    constexpr std::string_view PUNCTUATION = " ,()[]!";
    std::vector<double> values;
    for (std::size_t start = text.find_first_not_of(PUNCTUATION);
         start != std::string_view::npos && values.size() <= 3;)
    {
        const std::size_t end = text.find_first_of(PUNCTUATION, start);
        values.push_back(ParseNumber(text.substr(start, end - start)).value_or(UNKNOWN));
        start = text.find_first_not_of(PUNCTUATION, end);
    }
    if (values.size() != 2 && values.size() != 3)
    {
        return {UNKNOWN, UNKNOWN, 0};
    }
    return {values[0], values[1], values.size() == 3 ? values[2] : 0};
}

bool
IsUnknown(const Position& position)
{
    return std::isnan(position.x) || std::isnan(position.y) || std::isnan(position.z);
}

/// MakeFromPositions() within the limit on edges, with an error that names the file.
Graph
JoinWithinRange(const Source& source, std::vector<Position> positions, double range)
{
    // Decimals are rounded on reading, so 8.3 - 3.3 is a hair over 5.
    constexpr double SLACK = 1 + 1e-9;
    try
    {
        const double reach = std::isinf(range * SLACK) ? range : range * SLACK;
        return MakeFromPositions(std::move(positions), reach, MAX_FILE_EDGES);
    }
    catch (const LimitError& error)
    {
        throw LimitError(
            Locate(source.GetName(), 0, error.what() + std::string("; lower --range")));
    }
}

} // namespace

GraphBuilder::GraphBuilder(const Source& source)
    : m_source(source)
{
}

uint32_t
GraphBuilder::AddNode(std::size_t line, std::string_view name)
{
    const auto [entry, fresh] = m_index.try_emplace(std::string(name), GetNNodes());
    if (fresh)
    {
        m_source.RequireAtMost(line, m_index.size(), MAX_FILE_NODES, "nodes");
        m_source.RequireAtMost(line, name.size(), MAX_NAME_BYTES, "bytes in a name");
        if (const char* fault = CheckName(name))
        {
            m_source.Fail(line, "the node name " + Quote(name) + fault);
        }
        m_names.emplace_back(name);
        m_lines.push_back(line);
        m_positions.push_back({UNKNOWN, UNKNOWN, 0});
    }
    return entry->second;
}

uint32_t
GraphBuilder::DeclareNode(std::size_t line, std::string_view name)
{
    if (const auto node = FindNode(name))
    {
        m_source.Fail(line,
                      "node " + Quote(name) + " is already on line " +
                          std::to_string(m_lines[*node]));
    }
    return AddNode(line, name);
}

std::optional<uint32_t>
GraphBuilder::FindNode(std::string_view name) const
{
    const auto entry = m_index.find(std::string(name));
    return entry == m_index.end() ? std::nullopt : std::optional(entry->second);
}

uint32_t
GraphBuilder::GetNNodes() const
{
    return static_cast<uint32_t>(m_names.size());
}

void
GraphBuilder::AddEdge(std::size_t line, uint32_t a, uint32_t b)
{
    m_source.RequireAtMost(line, ++m_nEdges, MAX_FILE_EDGES, "edges");
    if (a != b)
    {
        m_edges.emplace_back(a, b);
    }
    else if (!m_source.GetOptions().dropSelfLoops)
    {
        m_source.Fail(
            line,
            "node " + Quote(m_names[a]) +
                " has a self-loop; --drop-self-loops ignores edges from a node to itself");
    }
}

void
GraphBuilder::SetAttribute(uint32_t node, std::string_view name, std::string_view value)
{
    const std::string key = ToLower(name);
    Position& position = m_positions[node];
    if (key == "pos" || key == "position")
    {
        position = ParsePosition(value);
    }
    else if (IsOneOf(key, {"x", "y", "z"}))
    {
        double& planar = key == "x" ? position.x : position.y;
        (key == "z" ? position.z : planar) = ParseNumber(value).value_or(UNKNOWN);
    }
}

void
GraphBuilder::SetPosition(uint32_t node, const Position& position)
{
    m_positions[node] = position;
}

Graph
GraphBuilder::Build(bool named)
{
    if (m_names.empty())
    {
        m_source.Fail(0, "holds no nodes");
    }
    if (IsOneOf(ToKey(m_names.back()), {"total", "totals", "grandtotal", "sum", "average"}))
    {
        m_source.Warn(m_lines.back(), "took " + Quote(m_names.back()) + " for a node");
    }
    const std::vector<uint32_t> order = Sort();
    std::vector<uint32_t> rank(order.size());
    std::vector<std::string> names;
    std::vector<Position> positions;
    for (const uint32_t node : order)
    {
        rank[node] = static_cast<uint32_t>(names.size());
        names.push_back(m_names[node]);
        positions.push_back(m_positions[node]);
    }
    for (auto& [a, b] : m_edges)
    {
        a = rank[a];
        b = rank[b];
    }
    Graph graph(GetNNodes(), m_edges);
    const auto unplaced = std::find_if(m_positions.begin(), m_positions.end(), IsUnknown);
    if (const auto range = m_source.GetOptions().range; range && m_edges.empty())
    {
        if (unplaced != m_positions.end())
        {
            const auto node = static_cast<std::size_t>(unplaced - m_positions.begin());
            m_source.Fail(m_lines[node],
                          "--range needs a position for node " + Quote(m_names[node]));
        }
        graph = JoinWithinRange(m_source, std::move(positions), *range);
    }
    else if (range)
    {
        m_source.Fail(0, "has edges of its own; leave out --range");
    }
    else if (unplaced == m_positions.end())
    {
        graph.SetPositions(std::move(positions));
    }
    if (named)
    {
        graph.SetNames(std::move(names));
    }
    return graph;
}

std::vector<uint32_t>
GraphBuilder::Sort() const
{
    std::vector<uint32_t> order(m_names.size());
    std::iota(order.begin(), order.end(), 0);
    std::vector<int64_t> numbers;
    for (const std::string& name : m_names)
    {
        const auto number = ParseInteger(name);
        if (!number)
        {
            return order;
        }
        numbers.push_back(*number);
    }
    std::stable_sort(order.begin(), order.end(), [&numbers](uint32_t a, uint32_t b) {
        return numbers[a] < numbers[b];
    });
    const auto twin = std::adjacent_find(order.begin(), order.end(), [&](uint32_t a, uint32_t b) {
        return numbers[a] == numbers[b];
    });
    if (twin != order.end())
    {
        m_source.Fail(m_lines[twin[1]],
                      Quote(m_names[twin[1]]) + " and " + Quote(m_names[twin[0]]) +
                          " could be one node or two; spell them alike, or rename one");
    }
    return order;
}

} // namespace pcsma
