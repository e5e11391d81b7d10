// SPDX-License-Identifier: GPL-2.0-only

#include "api/network.h"

namespace pcsma
{

namespace
{

/// What the readers make of a graph, its values and its flows.
struct ReadRequest : GraphRequest
{
    Report Answer() const override;

    Option values{this, "--values FILE", "A file of values per node."};
    Option column{this, "--column NAME", "Their heading."};
    Option flows{this, "--flows FILE", "A file of flows."};
};

void
AddFlows(Report& report, const std::vector<Flow>& flows)
{
    Report table;
    table.AddColumnOf("load", flows, &Flow::load);
    table.AddColumnOf("weight", flows, &Flow::weight);
    table.AddColumnOf("arrivals", flows, [](const Flow& flow) { return flow.arrivals.ToString(); });
    table.AddColumnOf("length", flows, [](const Flow& flow) { return flow.path.size(); });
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

Report
ReadRequest::Answer() const
{
    const GraphFile read = ReadGraph();
    const Graph& graph = read.graph;
    Report report;
    report.AddColumn("nodes", ListNames(graph));
    if (values.IsGiven())
    {
        const std::string heading = column.Get();
        NodeColumn any{heading, std::numeric_limits<double>::lowest(), SATURATED_LOAD};
        for (const NodeColumn& known : {TX_SLOTS_COLUMN, LOAD_COLUMN, MIN_THROUGHPUT_COLUMN})
        {
            any.unit = heading == known.name ? known.unit : any.unit;
        }
        report.AddColumn("values",
                         ReadNodeValues(values.Get(), graph, any, file.encoding.GetOr(""), Warn));
    }
    if (flows.IsGiven())
    {
        AddFlows(report, ReadFlows(flows, graph));
    }

    Report positions;
    positions.AddColumnOf("x", graph.GetPositions(), &Position::x);
    positions.AddColumnOf("y", graph.GetPositions(), &Position::y);
    positions.AddColumnOf("z", graph.GetPositions(), &Position::z);
    report.AddSection("positions", positions);

    Report edges;
    const std::vector<Edge> pairs = graph.GetEdges();
    edges.AddColumnOf("source", pairs, &Edge::first);
    edges.AddColumnOf("target", pairs, &Edge::second);
    report.AddSection("edges", edges);

    Report links;
    links.AddColumnOf("source", read.links, &LinkValue::from);
    links.AddColumnOf("target", read.links, &LinkValue::to);
    links.AddColumnOf("weight", read.links, &LinkValue::value);
    report.AddSection("links", links);
    return report;
}

const Registration REGISTRATION({MakeRequest<ReadRequest>, "read", "", "", "", ""});

} // namespace

} // namespace pcsma
