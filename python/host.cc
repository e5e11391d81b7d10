// SPDX-License-Identifier: GPL-2.0-only

#include "python/host.h"

#include "base/progress.h"
#include "cli/memory-option.h"
#include "cli/network-options.h"
#include "pcsma-models.h"

namespace pcsma
{

namespace
{

/// Append the column @p name, of what @p get makes of each item.
template <typename Item, typename Get>
void
AddColumn(Report& report, const std::string& name, const std::vector<Item>& items, Get get)
{
    std::vector<std::decay_t<std::invoke_result_t<Get, const Item&>>> values;
    values.reserve(items.size());
    for (const Item& item : items)
    {
        values.push_back(std::invoke(get, item));
    }
    report.AddColumn(name, values);
}

void
AddFlows(Report& report, const std::vector<Flow>& flows)
{
    Report table;
    AddColumn(table, "load", flows, &Flow::load);
    AddColumn(table, "weight", flows, &Flow::weight);
    AddColumn(table, "length", flows, [](const Flow& flow) { return flow.path.size(); });
    report.AddSection("flows", table);

    std::vector<uint32_t> nodes;
    for (const Flow& flow : flows)
    {
        nodes.insert(nodes.end(), flow.path.begin(), flow.path.end());
    }
    Report paths;
    paths.AddColumn("paths", nodes);
    report.AddTable(paths);
}

std::vector<std::string>
GetNames(const Graph& graph)
{
    std::vector<std::string> names;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        names.push_back(graph.GetName(node));
    }
    return names;
}

Report
Read(const Arguments& arguments)
{
    const GraphFile file = GetGraphFile(arguments);
    const Graph& graph = file.graph;
    Report report;
    report.AddColumn("nodes", GetNames(graph));
    if (arguments.Has("--values"))
    {
        const std::string heading = arguments.GetString("--column");
        const NodeColumn column{heading, std::numeric_limits<double>::lowest(), SATURATED_LOAD};
        report.AddColumn("values", GetNodeValues(arguments, graph, "--values", column));
    }
    if (arguments.Has("--flows"))
    {
        const std::string encoding = GetGraphFileOptions(arguments).encoding;
        AddFlows(report, ReadFlows(arguments.GetString("--flows"), graph, encoding, Warn));
    }

    Report positions;
    AddColumn(positions, "x", graph.GetPositions(), &Position::x);
    AddColumn(positions, "y", graph.GetPositions(), &Position::y);
    AddColumn(positions, "z", graph.GetPositions(), &Position::z);
    report.AddSection("positions", positions);

    Report edges;
    const std::vector<Edge> pairs = graph.GetEdges();
    AddColumn(edges, "source", pairs, &Edge::first);
    AddColumn(edges, "target", pairs, &Edge::second);
    report.AddSection("edges", edges);

    Report links;
    AddColumn(links, "source", file.links, &LinkValue::from);
    AddColumn(links, "target", file.links, &LinkValue::to);
    AddColumn(links, "weight", file.links, &LinkValue::value);
    report.AddSection("links", links);
    return report;
}

} // namespace

Command
DescribePredictor()
{
    Command command;
    command.name = "Predictor";
    command.Add({GraphOperand(),
                 {"--model", "MODEL", "Any that optimize takes, such as exact.", "auto"},
                 MemoryOption()});
    command.Add(NetworkFlags());
    return command;
}

Predictor
MakePredictor(const Arguments& arguments)
{
    const std::size_t budget = GetMemoryBudget(arguments);
    return Predictor(GetNetwork(arguments),
                     MakeModel(arguments.GetString("--model"), std::nullopt, budget));
}

Report
ReportQuantities(Predictor& predictor, const std::vector<double>& p)
{
    const Stopwatch stopwatch;
    const Prediction& prediction = predictor.Evaluate(p);
    const Graph& graph = predictor.GetNetwork().graph;
    Report report(graph, p, prediction.throughput, predictor.GetMethod(), stopwatch.GetSeconds());
    report.AddColumn("backlog", prediction.backlog);
    report.AddColumn("delay", prediction.delay);
    report.AddColumn("success", prediction.success);
    report.AddKey("exact", predictor.IsExact());
    Report flows;
    flows.AddColumn("flow_throughput", prediction.flowThroughput);
    flows.AddColumn("flow_delay", prediction.flowDelay);
    report.AddTable(flows);
    for (const std::string& warning : predictor.GetWarnings())
    {
        Warn(warning);
    }
    return report;
}

Command
DescribeRead()
{
    Command command;
    command.name = "read";
    command.Add({GraphOperand(),
                 FormatOption(),
                 {"--values", "FILE", "A file of values per node."},
                 {"--column", "NAME", "Their heading."},
                 {"--flows", "FILE", "A file of flows."}});
    command.Add(GraphFileFlags());
    command.answer = Read;
    return command;
}

} // namespace pcsma
