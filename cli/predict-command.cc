// SPDX-License-Identifier: GPL-2.0-only

#include "cli/command.h"
#include "cli/network-options.h"
#include "pcsma-surrogate.h"

namespace pcsma
{

namespace
{

Report
ReportAttention(const Graph& graph, const std::vector<Attention>& attention)
{
    std::vector<uint32_t> layers;
    std::vector<std::string> nodes;
    std::vector<std::string> neighbours;
    std::vector<double> weights;
    for (const auto& gate : attention)
    {
        layers.push_back(gate.layer);
        nodes.push_back(graph.GetName(gate.node));
        neighbours.push_back(graph.GetName(gate.neighbour));
        weights.push_back(gate.weight);
    }
    Report report;
    report.AddColumn("layer", layers);
    report.AddColumn("node", nodes);
    report.AddColumn("neighbour", neighbours);
    report.AddColumn("weight", weights);
    return report;
}

void
RunPredict(const Arguments& arguments)
{
    const Format format = GetFormat(arguments);
    const uint32_t txSlots = GetTxSlots(arguments);
    const Graph graph = GetGraph(arguments);
    const std::vector<double> p = GetNodeValues(arguments, graph);
    const std::string backend = arguments.GetString("--backend");
    const Surrogate surrogate(arguments.GetString("--model"),
                              backend == "native" ? Backend::NATIVE : Backend::LIBTORCH);

    const Stopwatch stopwatch;
    const auto bound = surrogate.Bind(graph);
    const auto& throughput = bound->Evaluate(p, txSlots);
    Report report(graph, p, throughput, "surrogate", stopwatch.GetSeconds());
    report.AddKey("model", surrogate.GetName());
    report.AddKey("backend", backend);
    if (arguments.Has("--attention"))
    {
        const Report attention = ReportAttention(graph, surrogate.GetAttention(graph, p, txSlots));
        if (format == Format::CSV)
        {
            report = attention; // A CSV file holds one table.
        }
        else
        {
            report.AddSection("attention", attention);
        }
    }
    for (const auto& warning : bound->GetWarnings())
    {
        Warn(warning);
    }
    report.Print(format);
}

Command
DescribePredict()
{
    Command command;
    command.name = "predict";
    command.usage = "GRAPH -p P -T N [options]";
    command.summary = "Estimate throughput with a trained graph network";
    command.description = "Use it where solve refuses: its cost grows with the sum of the "
                          "squared degrees, and not exponentially. Input outside the model's "
                          "trained range draws a warning.";
    command.example = "pcsma predict campus.edges -p 0.1 -T 5";
    command.Add({GraphOperand(), ProbabilityOption(), TxSlotsOption(), FormatOption()});
    command.Add(GraphFileFlags());
    command.Add(
        {{"--model", "MODEL", "default, paper, or a weights file from train.", "default"},
         {"--backend", "native|libtorch", "What runs it. Baselines need libtorch.", "native"},
         {"--attention",
          "",
          "List each layer's gate on each neighbour too; in CSV, list them alone."}});
    command.run = RunPredict;
    return command;
}

const CommandRegistration REGISTRATION(DescribePredict);

} // namespace

} // namespace pcsma
