// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-graph-file.h"

#include "base/text.h"
#include "io/internal/graph-readers.h"
#include "io/internal/line-reader.h"
#include "io/internal/node-values.h"
#include "pcsma-error.h"

#include <filesystem>

namespace pcsma
{

const std::vector<std::string>&
GetGraphFormatNames()
{
    static const std::vector<std::string> names = {"auto",
                                                   "edges",
                                                   "matrix",
                                                   "positions",
                                                   "graphml",
                                                   "dot",
                                                   "json",
                                                   "dimacs",
                                                   "adjacency",
                                                   "gml",
                                                   "ns2"};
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
    return ReadAnyGraph(Source(file, path, options));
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
        const bool path = source.find('/') != std::string::npos && IsUtf8(source);
        throw InputError(std::string(column.name) + " is " + (path ? source : Quote(source)) +
                         ", which is not a finite number, a list of them, or a file that exists");
    }
    std::ifstream file = OpenInput(source);
    GraphFileOptions options;
    options.encoding = encoding;
    options.warn = warn;
    return ReadValueTable(Source(file, source, options), graph, column);
}

std::vector<Flow>
ReadFlows(const std::string& path,
          const Graph& graph,
          const std::string& encoding,
          const WarningHandler& warn)
{
    std::ifstream file = OpenInput(path);
    GraphFileOptions options;
    options.encoding = encoding;
    options.warn = warn;
    return ReadFlowTable(Source(file, path, options), graph);
}

} // namespace pcsma
