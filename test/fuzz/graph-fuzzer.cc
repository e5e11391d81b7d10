// SPDX-License-Identifier: GPL-2.0-only

// Every graph format. A last byte with its high bit set chooses options, so any plain file is a
// seed.

#include "io/streams.h"
#include "pcsma-escape.h"
#include "test/fuzz/fuzz.h"

#include <cmath>
#include <sstream>

namespace
{

using namespace pcsma;

GraphFileOptions
TakeOptions(std::string& text)
{
    GraphFileOptions options;
    options.warn = test::CheckMessage;
    if (text.empty() || static_cast<unsigned char>(text.back()) < 0x80)
    {
        return options;
    }
    const auto bits = static_cast<unsigned char>(text.back());
    text.pop_back();
    // The byte before it picks the format.
    const auto more = static_cast<unsigned char>(text.empty() ? 0 : text.back());
    text.resize(text.empty() ? 0 : text.size() - 1);
    options.format = static_cast<GraphFormat>(more < GetGraphFormatNames().size() ? more : 0);
    options.minLink = (bits & 1U) != 0 ? std::optional(-82.0) : std::nullopt;
    options.maxLink = (bits & 2U) != 0 ? std::optional(20.0) : std::nullopt;
    options.sinr = (bits & 4U) != 0;
    options.range = (bits & 8U) != 0 ? std::optional(5.0) : std::nullopt;
    options.rangeUnit = (more & 64U) != 0 ? "ft" : "";
    options.linkUnit = (more & 64U) != 0 ? (options.minLink ? "dBm" : "km") : "";
    options.symmetrize = options.dropSelfLoops = (bits & 16U) != 0;
    switch (bits >> 5U & 3U)
    {
    case 1:
        options.columns = {"name", "x", "y"};
        break;
    case 2:
        options.columns = {"source=a", "target=b"};
        break;
    case 3:
        options.skipLines = 1;
        options.encoding = "windows-1252";
        break;
    default:
        break;
    }
    return options;
}

/// What one command prints as CSV, the next must be able to take as its -p.
void
CheckNamesReadBack(const Graph& graph)
{
    std::string table = "node,weight\n";
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        table += EscapeCsv(graph.GetName(node)) + ',' + std::to_string(node) + '\n';
    }
    std::istringstream input(table);
    const auto values =
        ReadNodeValues(input, "table", graph, WEIGHT_COLUMN, "", test::CheckMessage);
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        test::Require(values[node] == node, "a value goes to the node that it names");
    }
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size)
{
    std::string text(reinterpret_cast<const char*>(data), size);
    const GraphFileOptions options = TakeOptions(text);
    std::istringstream input(text);
    std::optional<Graph> graph;
    test::AllowRefusal([&] {
        const GraphFile file = ReadGraphFile(input, "file", options);
        graph = file.graph;
        for (const LinkValue& link : file.links)
        {
            test::Require(graph->HasEdge(link.from, link.to) && std::isfinite(link.value),
                          "a weight is finite, and is of an edge");
        }
    });
    test::Require(!graph || graph->GetNNodes() > 0, "a graph has nodes");
    if (graph && graph->GetNNodes() < 100)
    {
        CheckNamesReadBack(*graph);
    }
    return 0;
}
