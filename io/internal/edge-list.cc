// SPDX-License-Identifier: GPL-2.0-only

// Nearly any table parses as an edge list, so most of this file looks for signs that the table is
// something else: positions, adjacency lists, or edges under a line of counts.

#include "base/text.h"
#include "io/internal/csv.h"
#include "io/internal/edge-header.h"
#include "io/internal/graph-builder.h"
#include "io/internal/graph-readers.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace pcsma
{

namespace
{

using Row = Table::Row;
using Labels = std::unordered_set<std::string_view>;

class EdgeListReader
{
  public:
    explicit EdgeListReader(const Table& table)
        : m_source(table.GetSource()),
          m_layout(FindEdgeLayout(table)),
          m_declared(m_layout.width > 0 || m_source.GetOptions().format == GraphFormat::EDGE_LIST),
          m_builder(m_source)
    {
        for (std::size_t index = m_layout.firstRow; index < table.size(); ++index)
        {
            const Row& row = table[index];
            // Joining two files repeats the header.
            const bool headed = m_layout.width > 0 && m_layout.firstRow > 0;
            if (!headed || row[0] != table[m_layout.firstRow - 1][0] ||
                row.GetText() != table[m_layout.firstRow - 1].GetText())
            {
                m_rows.push_back(&row);
            }
        }
    }

    Graph Read()
    {
        SurveyLabels();
        if (!m_declared)
        {
            CheckExtraColumns();
        }
        for (const Row* row : m_rows)
        {
            Add(*row);
        }
        Graph graph = m_builder.Build();
        if (!m_declared)
        {
            CheckCountLine(graph);
            WarnOfOddShape(graph);
            WarnOfLoneFirstRow();
        }
        WarnOfLetterCase(graph);
        return graph;
    }

  private:
    static bool HasArrow(const Row& row)
    {
        return row.size() > 2 && IsOneOf(row[1], {"--", "->", "<->", "-"});
    }

    /// The labels of a row; the second is empty for a lone node.
    std::pair<std::string_view, std::string_view> GetEnds(const Row& row) const
    {
        return {row[m_layout.source], row[HasArrow(row) ? 2 : m_layout.target]};
    }

    void SurveyLabels()
    {
        const bool anyForeign =
            std::any_of(m_rows.begin(), m_rows.end(), [](auto* row) { return row->IsForeign(); });
        for (const Row* row : m_rows)
        {
            const auto [a, b] = GetEnds(*row);
            for (const std::string_view label : {a, b})
            {
                m_numeric = m_numeric && (label.empty() || ParseNumber(label) || IsMissing(label));
                m_anyInteger = m_anyInteger || ParseInteger(label);
                if (anyForeign && !row->IsForeign())
                {
                    m_known.insert(label);
                    m_spacedNames = m_spacedNames || label.find(' ') != std::string_view::npos;
                }
            }
        }
    }

    /// Without a header, the two labels may be followed by NetworkX's attributes or by a weight.
    void CheckExtraColumns() const
    {
        std::size_t nEdges = 0;
        std::vector<const Row*> weighted;
        for (const Row* row : m_rows)
        {
            if (row->IsForeign() && row->IsSplitAtBlanks() && !m_numeric)
            {
                continue;
            }
            nEdges += row->size() > 1 ? 1 : 0;
            if (row->size() == 3 && ParseNumber((*row)[2]) && !HasArrow(*row))
            {
                weighted.push_back(row);
            }
            else if ((row->size() > 2 && !StartsWith((*row)[2], "{") &&
                      !(HasArrow(*row) && row->size() == 3)) ||
                     EndsWith((*row)[0], ":"))
            {
                FailAsUnclear(*row, "is not one or two labels");
            }
        }
        if (!weighted.empty() && weighted.size() != nEdges)
        {
            FailAsUnclear(*weighted.front(), "has a third field, which other edges lack");
        }
        const auto isDimacs = [](const Row* row) { return (*row)[0] == "e"; };
        if (!weighted.empty() && std::all_of(weighted.begin(), weighted.end(), isDimacs))
        {
            FailAsUnclear(*weighted.front(), "looks like DIMACS without its 'p edge' line");
        }
        if (!weighted.empty() && CouldBeOneRowPerNode(weighted))
        {
            FailAsUnclear(*weighted.front(),
                          "could be a weighted edge, a position or a list of neighbours");
        }
    }

    /// Whether rows of "a b number" could be "name x y" or "node neighbour neighbour".
    static bool CouldBeOneRowPerNode(const std::vector<const Row*>& rows)
    {
        Labels firsts;
        for (const Row* row : rows)
        {
            if (!ParseNumber((*row)[1]) || !firsts.insert((*row)[0]).second)
            {
                return false;
            }
        }
        const auto count = [&](auto test) {
            return static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), test));
        };
        const std::size_t n = rows.size();
        const bool numbered =
            count([](auto* row) { return ParseNumber((*row)[0]).has_value(); }) == n;
        const bool unitWeights =
            count([](auto* row) { return ParseNumber((*row)[2]) == 1.0; }) == n;
        const std::size_t linked = count([&](auto* row) { return firsts.count((*row)[1]) > 0; });
        const std::size_t whole =
            count([](auto* row) { return ParseInteger((*row)[2]).has_value(); });
        return !numbered || (!unitWeights && (linked + 1 < n || whole == n));
    }

    [[noreturn]] void FailAsUnclear(const Row& row, const std::string& cause) const
    {
        m_source.Fail(row.GetLine(),
                      Quote(row.GetText()) + " " + cause +
                          "; give --range for positions, or --input-format edges to read the "
                          "first two fields as an edge");
    }

    void Add(const Row& row)
    {
        const auto [a, b] = GetEnds(row);
        if (row.IsForeign() && IsOneName(row))
        {
            m_builder.AddNode(row.GetLine(), Trim(row.GetText()));
            return;
        }
        if (m_layout.width > 0 && row.size() > m_layout.width && !HasArrow(row) &&
            !StartsWith(row[m_layout.width], "{"))
        {
            m_source.Fail(row.GetLine(), DescribeWideRow(row, m_layout.width));
        }
        const uint32_t node = AddNode(row, a);
        if (b.empty())
        {
            return;
        }
        const uint32_t other = AddNode(row, b);
        if (node == other && m_numeric && !m_declared && !m_source.GetOptions().dropSelfLoops)
        {
            m_source.Fail(row.GetLine(),
                          "node " + Quote(a) +
                              " has a self-loop; give --drop-self-loops to ignore it, or --range "
                              "if the rows are positions");
        }
        m_builder.AddEdge(row.GetLine(), node, other);
        if (row.size() == 3 && !HasArrow(row) && m_layout.source + m_layout.target == 1 &&
            ParseNumber(row[2]) == 0.0 && !std::exchange(m_anyZeroWeight, true))
        {
            m_source.Warn(row.GetLine(), "took the row for an edge, though its third field is 0");
        }
    }

    /// Whether a row without the file's separator is a lone node with a space in its name.
    bool IsOneName(const Row& row) const
    {
        const auto isNode = [this](std::string_view label) {
            return m_known.count(label) > 0 || ParseInteger(label);
        };
        if (row.IsSplitAtBlanks() && m_known.count(row.GetText()) > 0)
        {
            return true;
        }
        const bool spaced = row.IsSplitAtBlanks() || row[0].find(' ') != std::string_view::npos ||
                            row[1].find(' ') != std::string_view::npos;
        if (!spaced || (isNode(row[0]) && isNode(row[1]) && (row.size() == 2 || m_numeric)))
        {
            return false;
        }
        if (!row.IsSplitAtBlanks() || !m_spacedNames)
        {
            m_source.Fail(row.GetLine(),
                          Quote(row.GetText()) +
                              " is not separated as the other lines are; use one "
                              "separator, and quote names that hold spaces");
        }
        return true;
    }

    uint32_t AddNode(const Row& row, std::string_view label)
    {
        if (!m_declared && label.find_first_of("{<") == 0)
        {
            FailAsUnclear(row, "looks like markup, not nodes");
        }
        if (!m_numeric || label.empty() || ParseInteger(label))
        {
            return m_builder.AddNode(row.GetLine(), label);
        }
        if (m_anyInteger && CouldBeGrouped(label))
        {
            m_source.Fail(row.GetLine(),
                          "node " + Quote(label) +
                              " may have a thousands mark; save the file without them, or give "
                              "--range if the rows are positions");
        }
        if (const auto whole = ParseWholeNumber(label))
        {
            return m_builder.AddNode(row.GetLine(), std::to_string(*whole));
        }
        if (IsMissing(label))
        {
            m_source.Fail(row.GetLine(),
                          "a node is " + Quote(label) + ", which marks a missing value");
        }
        if (!m_declared && label.find_first_of(".,") != std::string_view::npos)
        {
            FailAsUnclear(row, "looks like a position");
        }
        return m_builder.AddNode(row.GetLine(), label);
    }

    /// Many programs write the numbers of nodes and of edges on the first line.
    void CheckCountLine(const Graph& graph) const
    {
        const Row& row = *m_rows.front();
        const auto nNodes = ParseInteger(row[0]);
        if (m_source.GetOptions().skipLines || !m_numeric || row.size() != 2 || nNodes < 3 ||
            ParseInteger(row[1]) != static_cast<int64_t>(m_rows.size()) - 1)
        {
            return;
        }
        int64_t highest = 0;
        for (std::size_t index = 1; index < m_rows.size(); ++index)
        {
            const auto [a, b] = GetEnds(*m_rows[index]);
            highest = std::max({highest, ParseInteger(a).value_or(0), ParseInteger(b).value_or(0)});
        }
        if (highest <= *nNodes && *nNodes <= int64_t{graph.GetNNodes()} + 1)
        {
            m_source.Fail(row.GetLine(),
                          Quote(row.GetText()) +
                              " could be an edge, or the numbers of nodes and edges; give "
                              "--input-format edges or --skip-lines " +
                              std::to_string(row.GetLine()));
        }
    }

    void WarnOfLetterCase(const Graph& graph) const
    {
        std::unordered_set<std::string> folded;
        for (uint32_t node = 0; node < graph.GetNNodes() && !m_numeric; ++node)
        {
            if (!folded.insert(ToLower(graph.GetName(node))).second)
            {
                m_source.Warn(0,
                              Quote(graph.GetName(node)) +
                                  " and another node differ only in letter case");
                return;
            }
        }
    }

    void WarnOfOddShape(const Graph& graph) const
    {
        const uint32_t n = graph.GetNNodes();
        std::vector<uint32_t> named;
        for (uint32_t node = 0; node < n && !m_numeric; ++node)
        {
            if (!ParseInteger(graph.GetName(node)))
            {
                named.push_back(node);
            }
        }
        const auto isLeaf = [&graph](uint32_t node) { return graph.GetDegree(node) <= 1; };
        const auto highest = ParseInteger(graph.GetName(n - 1));
        // A matrix without separators, such as 010, has as many digits in a row as it has rows.
        const bool packed = m_rows.size() > 2 && (*m_rows[0])[0].size() == m_rows.size();
        if (graph.GetNEdges() == 0 && (!m_numeric || packed) && n > 1)
        {
            m_source.Warn(0, "found no edges, and took each line for a lone node");
        }
        else if (!named.empty() && named.size() <= 2 && n >= named.size() + 3 &&
                 std::all_of(named.begin(), named.end(), isLeaf))
        {
            m_source.Warn(0,
                          "took " + Quote(graph.GetName(named[0])) +
                              " for a node, though most are numbers");
        }
        else if (m_numeric && m_rows.size() >= 3 && graph.GetNEdges() == m_rows.size() &&
                 graph.GetNEdges() < n - 1 && highest > int64_t{2} * n)
        {
            m_source.Warn(0, "took the rows for edges; give --range if they are positions");
        }
    }

    /// A title or a count that was taken for nodes leaves them cut off from all the others.
    void WarnOfLoneFirstRow() const
    {
        const Row& first = *m_rows.front();
        if (m_source.GetOptions().skipLines || m_rows.size() < 3 || first.IsForeign() ||
            first.size() > (m_numeric ? 1 : 2))
        {
            return;
        }
        std::unordered_map<std::string_view, std::size_t> uses;
        for (const Row* row : m_rows)
        {
            const auto [a, b] = GetEnds(*row);
            ++uses[a];
            ++uses[b];
        }
        uses.erase("");
        const auto isAlike = [&](const Row* row) {
            const auto [a, b] = GetEnds(*row);
            return row->size() == first.size() && uses.at(a) == 1 && (b.empty() || uses.at(b) == 1);
        };
        const bool setApart = m_rows[1]->GetLine() > first.GetLine() + 1;
        const bool isCount = first[0] == std::to_string(uses.size() - 1) ||
                             first[0] == std::to_string(m_rows.size() - 1);
        if (isAlike(&first) && (!m_numeric || isCount) &&
            (setApart || std::none_of(m_rows.begin() + 1, m_rows.end(), isAlike)))
        {
            m_source.Warn(first.GetLine(),
                          "took " + Quote(first.GetText()) +
                              " for nodes; if it is a title, give --skip-lines " +
                              std::to_string(first.GetLine()));
        }
    }

    const Source& m_source;
    EdgeLayout m_layout;
    bool m_declared; ///< a header or the user says that these are edges
    GraphBuilder m_builder;
    std::vector<const Row*> m_rows;
    Labels m_known;            ///< labels of the ordinary rows, if some rows are foreign
    bool m_spacedNames{false}; ///< one of those holds a space
    bool m_numeric{true};      ///< every label is a number, or stands for a missing one
    bool m_anyInteger{false};
    bool m_anyZeroWeight{false};
};

} // namespace

Graph
ReadEdgeList(const Table& table)
{
    return EdgeListReader(table).Read();
}

} // namespace pcsma
