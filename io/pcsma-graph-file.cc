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

Graph
ReadGraph(const std::string& path, const GraphFileOptions& options)
{
    std::ifstream file = OpenInput(path);
    return ReadAnyGraph(Source(file, path, options));
}

std::vector<double>
ReadNodeValues(const std::string& source,
               const Graph& graph,
               const NodeColumn& column,
               const std::string& encoding)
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
    return ReadValueTable(Source(file, source, options), graph, column);
}

} // namespace pcsma
