// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/dataset-format.h"
#include "pcsma-escape.h"

namespace pcsma
{

namespace
{

/// Append a Python list of @p count items, each written by @p appendItem(index).
template <typename AppendItem>
void
AppendList(std::string& text, std::size_t count, AppendItem appendItem)
{
    text += '[';
    for (std::size_t i = 0; i < count; ++i)
    {
        text += i > 0 ? ", " : "";
        appendItem(i);
    }
    text += ']';
}

void
AppendFloats(std::string& text, const std::vector<double>& values)
{
    AppendList(text, values.size(), [&](std::size_t i) {
        const std::string digits = FormatNumber(values[i]);
        text.append(digits).append(digits.size() == 1 ? ".0" : ""); // so that Python reads a float
    });
}

void
AppendMatrix(std::string& text, const Graph& graph)
{
    std::string zeros;
    AppendList(zeros, graph.GetNNodes(), [&](std::size_t) { zeros += '0'; });
    AppendList(text, graph.GetNNodes(), [&](std::size_t node) {
        const std::size_t firstDigit = text.size() + 1;
        text += zeros;
        for (std::size_t neighbour : graph.GetNeighbours(static_cast<uint32_t>(node)))
        {
            text[firstDigit + 3 * neighbour] = '1';
        }
    });
}

void
AppendEdges(std::string& text, const Graph& graph)
{
    const auto edges = graph.GetEdges();
    AppendList(text, edges.size(), [&](std::size_t i) {
        text += '[' + std::to_string(edges[i].first) + ", " + std::to_string(edges[i].second) + ']';
    });
}

} // namespace

std::string
FormatDatasetHeader(DatasetLayout layout)
{
    const std::string labels =
        layout == DatasetLayout::NETWORK
            ? std::string(CARRIED_HEADING) + ',' + TX_SLOTS_HEADING + ',' + NETWORK_HEADING
            : std::string(THROUGHPUT_HEADING) + ',' + TX_SLOTS_HEADING;
    return std::string(layout == DatasetLayout::MATRIX ? MATRIX_HEADING : EDGES_HEADING) + ',' +
           P_HEADING + ',' + labels + '\n';
}

void
AppendSample(std::string& text, const Sample& sample, DatasetLayout layout)
{
    if (layout != DatasetLayout::NETWORK && !sample.IsPlain())
    {
        throw InputError(
            "a row with traffic, unequal frames or another rule needs the layout network");
    }
    text += '"';
    (layout == DatasetLayout::MATRIX ? AppendMatrix : AppendEdges)(text, sample.graph);
    text += "\",\"";
    AppendFloats(text, sample.p);
    text += "\",\"";
    AppendFloats(text, sample.throughput);
    text.append("\",").append(std::to_string(sample.txSlots));
    text +=
        layout == DatasetLayout::NETWORK ? ',' + EscapeCsv(FormatNetworkCell(sample)) + '\n' : "\n";
}

} // namespace pcsma
