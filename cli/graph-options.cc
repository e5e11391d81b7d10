// SPDX-License-Identifier: GPL-2.0-only

#include "cli/graph-options.h"

#include "cli/command.h"

#include <algorithm>
#include <limits>

namespace pcsma
{

Option
GraphOperand()
{
    return {"GRAPH",
            "",
            "the conflict graph: a list of edges or neighbours, a matrix, GraphML, GML, DOT, JSON, "
            "DIMACS, or positions with --range; gzip is unpacked"};
}

std::vector<Option>
GraphFileFlags()
{
    std::string formats;
    for (const std::string& name : GetGraphFormatNames())
    {
        formats.append(formats.empty() ? "" : "|").append(name);
    }
    return {
        {"--range",
         "R",
         "read positions, and join nodes at most R apart (in metres, for latitude and longitude)"},
        {"--min-link", "X", "keep the links whose weight, such as RSSI or delivery, is at least X"},
        {"--max-link", "X", "keep the links whose weight, such as loss or distance, is at most X"},
        {"--input-format", formats, "how the file holds the graph", "auto"},
        {"--columns",
         "LIST",
         "what a table's columns hold: name,-,x,y from the left, or x=east,y=north by heading"},
        {"--skip-lines", "N", "the number of title lines above a table, when it cannot be told"},
        {"--encoding", "NAME", "the code page of files that are not Unicode, such as windows-1252"},
        {"--symmetrize", "", "in an asymmetric matrix, join nodes of which either hears the other"},
        {"--drop-self-loops", "", "ignore edges from a node to itself"},
    };
}

GraphFileOptions
GetGraphFileOptions(const Arguments& arguments)
{
    const std::vector<std::string>& formats = GetGraphFormatNames();
    GraphFileOptions options;
    options.format = static_cast<GraphFormat>(
        std::find(formats.begin(), formats.end(), arguments.GetString("--input-format")) -
        formats.begin());
    if (arguments.Has("--range"))
    {
        options.range = arguments.GetNumber("--range", 0);
    }
    for (const auto& [name, bound] :
         {std::pair{"--min-link", &options.minLink}, {"--max-link", &options.maxLink}})
    {
        if (arguments.Has(name))
        {
            *bound = arguments.GetNumber(name, std::numeric_limits<double>::lowest());
        }
    }
    if (arguments.Has("--columns"))
    {
        options.columns = arguments.GetStrings("--columns");
    }
    if (arguments.Has("--skip-lines"))
    {
        options.skipLines =
            static_cast<uint32_t>(arguments.GetInteger("--skip-lines", 0, MAX_FILE_BYTES));
    }
    if (arguments.Has("--encoding"))
    {
        options.encoding = arguments.GetString("--encoding");
    }
    options.symmetrize = arguments.Has("--symmetrize");
    options.dropSelfLoops = arguments.Has("--drop-self-loops");
    options.warn = Warn;
    return options;
}

GraphFile
GetGraphFile(const Arguments& arguments, bool sinr)
{
    const std::string path = arguments.GetString("GRAPH");
    GraphFileOptions options = GetGraphFileOptions(arguments);
    options.sinr = sinr;
    GraphFile file = ReadGraphFile(path == "-" ? "/dev/stdin" : path, options);
    if (!arguments.nodeNames.empty())
    {
        file.graph.SetNames(arguments.nodeNames);
    }
    return file;
}

Graph
GetGraph(const Arguments& arguments)
{
    return GetGraphFile(arguments).graph;
}

std::vector<double>
GetNodeValues(const Arguments& arguments,
              const Graph& graph,
              const std::string& name,
              const NodeColumn& column)
{
    return ReadNodeValues(arguments.GetString(name),
                          graph,
                          column,
                          GetGraphFileOptions(arguments).encoding,
                          Warn);
}

} // namespace pcsma
