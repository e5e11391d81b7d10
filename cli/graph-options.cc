// SPDX-License-Identifier: GPL-2.0-only

#include "cli/graph-options.h"

#include "cli/command.h"

#include <map>

namespace pcsma
{

Option
GraphOperand()
{
    return {"GRAPH",
            "",
            "the conflict graph: an edge list, a matrix, GraphML, DOT, node-link JSON, DIMACS, or "
            "positions with --range"};
}

std::vector<Option>
GraphFileFlags()
{
    return {
        {"--range",
         "R",
         "read positions, and join nodes at most R apart (in metres, for latitude and longitude)"},
        {"--input-format",
         "auto|edges|matrix|positions|graphml|dot|json|dimacs",
         "how the file holds the graph",
         "auto"},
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
    const std::map<std::string, GraphFormat> formats = {{"auto", GraphFormat::AUTO},
                                                        {"edges", GraphFormat::EDGE_LIST},
                                                        {"matrix", GraphFormat::MATRIX},
                                                        {"positions", GraphFormat::POSITIONS},
                                                        {"graphml", GraphFormat::GRAPHML},
                                                        {"dot", GraphFormat::DOT},
                                                        {"json", GraphFormat::JSON},
                                                        {"dimacs", GraphFormat::DIMACS}};
    GraphFileOptions options;
    options.format = formats.at(arguments.GetString("--input-format"));
    if (arguments.Has("--range"))
    {
        options.range = arguments.GetNumber("--range", 0);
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
    return ReadGraphFile(path == "-" ? "/dev/stdin" : path, options);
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
                          GetGraphFileOptions(arguments).encoding);
}

} // namespace pcsma
