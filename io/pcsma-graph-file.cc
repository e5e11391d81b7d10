// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-graph-file.h"

#include "base/text.h"
#include "io/internal/graph-readers.h"
#include "io/internal/line-reader.h"
#include "io/internal/node-values.h"
#include "io/streams.h"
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
    return ReadGraphFile(file, path, options);
}

GraphFile
ReadGraphFile(std::istream& input, const std::string& name, const GraphFileOptions& options)
{
    return ReadAnyGraph(Source(input, name, options));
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
    return ReadNodeValues(file, source, graph, column, encoding, warn);
}

std::vector<double>
ReadNodeValues(std::istream& input,
               const std::string& name,
               const Graph& graph,
               const NodeColumn& column,
               const std::string& encoding,
               const WarningHandler& warn)
{
    GraphFileOptions options;
    options.encoding = encoding;
    options.warn = warn;
    return ReadValueTable(Source(input, name, options), graph, column);
}

std::vector<Flow>
ReadFlows(const std::string& path,
          const Graph& graph,
          const std::string& encoding,
          const WarningHandler& warn)
{
    std::ifstream file = OpenInput(path);
    return ReadFlows(file, path, graph, encoding, warn);
}

std::vector<Flow>
ReadFlows(std::istream& input,
          const std::string& name,
          const Graph& graph,
          const std::string& encoding,
          const WarningHandler& warn)
{
    GraphFileOptions options;
    options.encoding = encoding;
    options.warn = warn;
    return ReadFlowTable(Source(input, name, options), graph);
}

} // namespace pcsma
