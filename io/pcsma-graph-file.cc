// SPDX-License-Identifier: GPL-2.0-only

// Tells which reader a graph file is for.

#include "pcsma-graph-file.h"

#include "io/internal/graph-readers.h"
#include "io/streams.h"

namespace pcsma
{

namespace
{

bool
IsXml(std::string_view text)
{
    const std::string start = ToLower(SkipComments(text).substr(0, 16));
    return StartsWith(start, "<?xml") || StartsWith(start, "<!") || StartsWith(start, "<graphml");
}

/// The formats that are no table, each with its test and its reader.
constexpr std::array SYNTAXES{std::tuple{GraphFormat::GRAPHML, &IsXml, &ReadGraphMl},
                              std::tuple{GraphFormat::DOT, &IsDot, &ReadDot},
                              std::tuple{GraphFormat::DIMACS, &IsDimacs, &ReadDimacs},
                              std::tuple{GraphFormat::GML, &IsGml, &ReadGml},
                              std::tuple{GraphFormat::JSON, &IsJson, &ReadJson},
                              std::tuple{GraphFormat::NS2, &IsNs2, &ReadNs2}};

/// A title, a comment or a k7 trace's JSON may count the nodes, with those that have no link.
void
CheckNodeCount(const Source& source, const Graph& graph)
{
    std::string_view text = source.GetText();
    for (std::size_t line = 1; line <= MAX_TITLE_ROWS; ++line)
    {
        const std::string top = " " + ToLower(TakeLine(text).substr(0, 4096)) + " ";
        for (const std::string_view key : {"\"node_count\":", " nodes:", " nodes =", " n =", " n="})
        {
            const std::size_t at = top.find(key);
            const auto rest =
                Trim(std::string_view(top).substr(at == NONE ? top.size() : at + key.size()));
            const auto count = ParseInteger(rest.substr(0, rest.find_first_of(" \t,}")));
            if (count > int64_t{graph.GetNNodes()})
            {
                source.Warn(line,
                            "counts " + std::to_string(*count) + " nodes, but its rows name " +
                                std::to_string(graph.GetNNodes()));
                return;
            }
        }
    }
}

GraphFile
ReadSource(const Source& source)
{
    const GraphFormat asked = source.options.format;
    // A file with a syntax of its own would only be garbled as a table.
    const bool tabular = asked <= GraphFormat::POSITIONS || asked == GraphFormat::ADJACENCY_LIST;
    for (const auto& [format, recognises, read] : SYNTAXES)
    {
        if (tabular ? recognises(source.GetText()) : format == asked)
        {
            return read(source);
        }
    }
    RefuseForeignSyntax(source);
    Table table(source);
    table.Split();
    try
    {
        GraphFile file = ReadGraphTable(table);
        CheckNodeCount(source, file.graph);
        return file;
    }
    catch (const InputError& error)
    {
        RefuseForeignLayout(table, error);
        throw;
    }
}

} // namespace

GraphFile
ReadGraphTable(const Table& table)
{
    const Source& source = table.source;
    const GraphFileOptions& options = source.options;
    if (table.rows.empty())
    {
        source.Fail(0,
                    table.doubtfulComments.empty()
                        ? "holds no nodes"
                        : "holds no nodes, as a line that starts with # is a comment");
    }
    const bool listed =
        options.format == GraphFormat::EDGE_LIST || options.format == GraphFormat::ADJACENCY_LIST;
    if (options.range && (listed || options.format == GraphFormat::MATRIX))
    {
        source.Fail(0, "--range is for positions, but --input-format names another format");
    }
    if (options.format == GraphFormat::MATRIX)
    {
        return ReadMatrix(table);
    }
    Layout layout(table);
    const Roles& roles = layout.roles;
    if (layout.headings.empty())
    {
        RefuseForeignTable(table);
    }
    // Beside coordinates, "node1,node2" are the ends of links only if the nodes come again.
    const bool linked =
        roles.HasEnds() &&
        (roles.ends == Roles::NAMED ||
         (roles.HasPlace() ? !source.Places() && !layout.IsKey(roles[Roles::SOURCE]) &&
                                 layout.Shares(roles[Roles::SOURCE], roles[Roles::TARGET])
                           : roles.ends == Roles::PAIRED));
    const bool open = options.columns.empty() && !table.hasRecords && !linked;
    if (options.range && !roles.HasPlace() && (linked || (open && IsSurelyMatrix(table))))
    {
        const Hints hints = {{"--max-link X", "in its place, to keep the links up to X long"}};
        // Two or three points may form a matrix by chance.
        if (const Square square = FindSquare(table).value_or(Square());
            linked || square.n > 3 || (square.header && square.rowLabels))
        {
            source.Fail(layout.line,
                        std::string(linked ? "lists links" : "is a matrix of links or distances") +
                            ", but --range is for positions",
                        hints);
        }
        layout.Warn("took the rows for positions, though they look like a matrix of distances",
                    hints);
    }
    if (options.range || options.format == GraphFormat::POSITIONS)
    {
        return ReadPositions(layout);
    }
    if (options.sinr && !listed)
    {
        if (open && !roles.HasPlace() && IsSurelyMatrix(table))
        {
            return ReadMatrix(table);
        }
        const auto isPower = [](std::string_view cell) {
            return cell.empty() || StartsWith(cell, "-") || StartsWith(cell, "{");
        };
        const bool links =
            linked || (layout.All(2, isPower) && (layout.Shares(0, 1) || !layout.All(1, IsValue)));
        return links && !roles.HasPlace() ? ReadEdgeList(layout) : ReadPositions(layout);
    }
    // "x,y,z" over a square of 0 and 1 names three nodes; over other numbers, three axes.
    // So do "start,end", if the ends would be nothing but 0 and 1.
    const auto isBit = [](std::string_view cell) { return cell == "0" || cell == "1"; };
    const bool bits =
        options.columns.empty() && !table.hasRecords &&
        (roles.ends != Roles::NAMED || layout.rows.size() > 3 || !layout.All(0, isBit)) &&
        layout.rows.size() >= (roles.stem.empty() ? 3 : 2) &&
        layout.All(roles[Roles::SOURCE], isBit) && layout.All(roles[Roles::TARGET], isBit);
    if (!listed && (open || (bits && FindSquare(table))) && IsMatrix(table))
    {
        return ReadMatrix(table);
    }
    return roles.HasPlace() && !linked && !listed ? ReadPositions(layout) : ReadEdgeList(layout);
}

const std::vector<std::string>&
GetGraphFormatNames()
{
    static const Fields names =
        SplitList("auto edges matrix positions graphml dot json dimacs adjacency gml ns2");
    return names;
}

Graph
ReadGraph(const std::string& path, const GraphFileOptions& options)
{
    return ReadGraphFile(path, options).graph;
}

GraphFile
ReadGraphFile(const std::string& path, const GraphFileOptions& options)
{
    std::ifstream file = OpenInput(path);
    return ReadGraphFile(file, path, options);
}

GraphFile
ReadGraphFile(std::istream& input, const std::string& name, const GraphFileOptions& options)
{
    Source source(input, name, options);
    source.read = ReadSource;
    return ReadSource(source);
}

} // namespace pcsma
