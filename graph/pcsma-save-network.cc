// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-save-network.h"

#include "base/text.h"
#include "graph/wording.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// Under SINR it holds the received powers, from which the readers find who hears whom.
std::string
FormatGraph(const Network& network)
{
    const Graph& graph = network.graph;
    const bool isSinr = network.reception.rule == Reception::SINR;
    const auto name = [&](uint32_t node) { return '"' + EscapeXml(graph.GetName(node)) + '"'; };
    std::string text = "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
    text += isSinr ? "<key id=\"dbm\" for=\"edge\" attr.name=\"rssi\" attr.type=\"double\"/>\n"
                     "<graph edgedefault=\"directed\">\n"
                   : "<graph edgedefault=\"undirected\">\n";
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        text += "<node id=" + name(node) + "/>\n";
    }
    for (const auto& [a, b] : isSinr ? std::vector<Edge>() : graph.GetEdges())
    {
        text += "<edge source=" + name(a) + " target=" + name(b) + "/>\n";
    }
    for (const auto& [from, to, dbm] : isSinr ? network.reception.powers : std::vector<LinkValue>())
    {
        text += "<edge source=" + name(from) + " target=" + name(to) + "><data key=\"dbm\">" +
                FormatNumber(dbm) + "</data></edge>\n";
    }
    return text + "</graph>\n</graphml>\n";
}

std::string
FormatFlows(const Network& network)
{
    const Graph& graph = network.graph;
    std::string text = "source,destination,load,weight,arrivals,path\n";
    for (const Flow& flow : network.traffic.flows)
    {
        const bool isBroadcast = flow.path.size() == 1;
        text += EscapeCsv(graph.GetName(flow.path.front())) + ',' +
                (isBroadcast ? "*" : EscapeCsv(graph.GetName(flow.path.back()))) + ',' +
                (flow.load == SATURATED_LOAD ? "saturated" : FormatNumber(flow.load)) + ',' +
                FormatNumber(flow.weight) + ',' + flow.arrivals.ToString();
        // A name with more than letters and digits could be misread in a list, so it gets a cell.
        const bool needsCells = std::any_of(flow.path.begin(), flow.path.end(), [&](uint32_t node) {
            const std::string name = graph.GetName(node);
            return ToKey(name) != ToLower(name);
        });
        for (const uint32_t node : flow.path)
        {
            text += (needsCells || node == flow.path.front() ? ',' : ' ') +
                    EscapeCsv(graph.GetName(node));
        }
        text += '\n';
    }
    return text;
}

} // namespace

std::vector<std::string>
SaveNetwork(const Network& network, const std::vector<double>& p, const std::string& prefix)
{
    const auto& [graph, frames, traffic, reception] = network;
    network.Check();
    if (p.size() != graph.GetNNodes() || !reception.losses.empty())
    {
        throw InputError("a network is saved with one p for each node, and without links' losses");
    }
    std::string nodes = "node,p,T\n";
    for (uint32_t node = 0; node < p.size(); ++node)
    {
        nodes += EscapeCsv(graph.GetName(node)) + ',' + FormatNumber(p[node]) + ',' +
                 std::to_string(frames.txSlots[node]) + '\n';
    }
    WriteFile(prefix + ".graphml", FormatGraph(network));
    WriteFile(prefix + ".nodes.csv", nodes);

    std::vector<std::string> arguments{prefix + ".graphml"};
    const auto add = [&](const char* flag, const std::string& value) {
        arguments.insert(arguments.end(), {flag, value});
    };
    add("-p", prefix + ".nodes.csv");
    add("-T", prefix + ".nodes.csv");
    if (!traffic.flows.empty())
    {
        WriteFile(prefix + ".flows.csv", FormatFlows(network));
        add("--flows", prefix + ".flows.csv");
        add("--queue", std::to_string(traffic.queue));
    }
    if (traffic.retries)
    {
        add("--retries", std::to_string(*traffic.retries));
    }
    if (frames.collisionSlots > 0)
    {
        add("--collision-slots", std::to_string(frames.collisionSlots));
    }
    add("--reception", RULE_NAMES.at(reception.rule));
    if (reception.rule == Reception::SINR)
    {
        add("--sense-threshold", FormatNumber(reception.senseDbm));
        add("--noise", FormatNumber(reception.noiseDbm));
        add("--sinr-threshold", FormatNumber(reception.sinrDb));
    }
    return arguments;
}

} // namespace pcsma
