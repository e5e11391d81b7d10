// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-readers.h"

#include "base/text.h"

namespace pcsma
{

namespace
{

/// The format of a file with a syntax of its own, or AUTO for a table.
GraphFormat
DetectSyntax(const Source& source)
{
    std::string_view text = Trim(source.GetText());
    if (IsDot(text))
    {
        return GraphFormat::DOT;
    }
    if (IsDimacs(text))
    {
        return GraphFormat::DIMACS;
    }
    if (StartsWith(text, "%%MatrixMarket"))
    {
        source.Fail(0, "is in Matrix Market format, which is not read; write an edge list");
    }
    while (StartsWith(text, "#") || StartsWith(text, "//"))
    {
        TakeLine(text);
        text = Trim(text);
    }
    const std::string start = ToLower(text.substr(0, 64));
    if (StartsWith(start, "<?xml") || StartsWith(start, "<!") || StartsWith(start, "<graphml"))
    {
        return GraphFormat::GRAPHML;
    }
    if (StartsWith(start, "{") || (StartsWith(start, "[") && StartsWith(Trim(text.substr(1)), "{")))
    {
        return GraphFormat::JSON;
    }
    if (StartsWith(start, "graph [") || StartsWith(start, "graph\n[") ||
        StartsWith(start, "*vertices") || StartsWith(start, "*network"))
    {
        source.Fail(0, "is in GML or Pajek's format, which are not read; export it as GraphML");
    }
    return GraphFormat::AUTO;
}

Graph
ReadTable(const Source& source)
{
    const GraphFileOptions& options = source.GetOptions();
    const Table table(source);
    if (table.size() == 0)
    {
        source.Fail(0, "holds no nodes");
    }
    if (options.format != GraphFormat::AUTO)
    {
        if (options.format == GraphFormat::POSITIONS)
        {
            return ReadPositions(table);
        }
        if (options.range)
        {
            source.Fail(0, "--range is for positions, but --input-format names another format");
        }
        return options.format == GraphFormat::MATRIX ? ReadMatrix(table) : ReadEdgeList(table);
    }
    if (options.range)
    {
        return ReadPositions(table);
    }
    if (HasEdgeHeader(table))
    {
        return ReadEdgeList(table);
    }
    // "x,y,z" over a square of 0 and 1 names three nodes; over other numbers, three axes.
    if (options.columns.empty() && IsMatrix(table))
    {
        return ReadMatrix(table);
    }
    return HasPositionHeader(table) ? ReadPositions(table) : ReadEdgeList(table);
}

} // namespace

Graph
ReadAnyGraph(const Source& source)
{
    const GraphFormat format = source.GetOptions().format;
    switch (format == GraphFormat::AUTO ? DetectSyntax(source) : format)
    {
    case GraphFormat::GRAPHML:
        return ReadGraphMl(source);
    case GraphFormat::DOT:
        return ReadDot(source);
    case GraphFormat::JSON:
        return ReadNodeLinkJson(source);
    case GraphFormat::DIMACS:
        return ReadDimacs(source);
    default:
        return ReadTable(source);
    }
}

} // namespace pcsma
