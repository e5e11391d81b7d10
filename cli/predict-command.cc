// SPDX-License-Identifier: GPL-2.0-only

#include "cli/command.h"
#include "cli/network-options.h"
#include "cli/prediction-report.h"
#include "cli/wifi-options.h"
#include "pcsma-models.h"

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

/// Saturated nodes with one frame length, by a surrogate alone.
Report
PredictBySurrogate(const Arguments& arguments,
                   const Surrogate& surrogate,
                   const Network& network,
                   const std::vector<double>& p)
{
    const Graph& graph = network.graph;
    const uint32_t txSlots = *network.frames.GetCommonLength();
    const Stopwatch stopwatch;
    const auto bound = surrogate.Bind(graph);
    const auto& throughput = bound->Evaluate(p, txSlots);
    Report report(graph, p, throughput, "surrogate", stopwatch.GetSeconds());
    for (const auto& warning : bound->GetWarnings())
    {
        Warn(warning);
    }
    report.AddKey("model", surrogate.GetName());
    report.AddKey("backend", arguments.GetString("--backend"));
    report.AddKey("exact", false);
    if (arguments.Has("--attention"))
    {
        Report attention = ReportAttention(graph, surrogate.GetAttention(graph, p, txSlots));
        if (GetFormat(arguments) == Format::CSV)
        {
            return attention; // A CSV file holds one table.
        }
        report.AddSection("attention", attention);
    }
    return report;
}

Report
Predict(const Arguments& arguments)
{
    if (HasWifi(arguments, WifiFlags()))
    {
        arguments.RejectUnused("--attention", "with --wifi");
        const std::string name = arguments.Has("--model") ? arguments.GetString("--model") : "auto";
        return AnswerWifiPredict(arguments,
                                 MakeModel(name, ParseBackend(arguments.GetString("--backend"))));
    }
    Network network = GetNetwork(arguments);
    const std::vector<double> p = GetNodeValues(arguments, network.graph);
    const bool isPlain = !HasTrafficFlags(arguments) && network.frames.GetCommonLength();
    const std::string name = arguments.Has("--model") ? arguments.GetString("--model")
                             : isPlain                ? "default"
                                                      : "auto";
    const auto model = MakeModel(name, ParseBackend(arguments.GetString("--backend")));
    if (isPlain && dynamic_cast<const Surrogate*>(model.get()) != nullptr)
    {
        return PredictBySurrogate(arguments, static_cast<const Surrogate&>(*model), network, p);
    }
    arguments.RejectUnused("--attention",
                           "unless a surrogate alone predicts saturated nodes with one T");
    const Stopwatch stopwatch;
    Predictor predictor(std::move(network), model);
    Report report = ReportPrediction(predictor, p, stopwatch);
    report.AddKey("model", name);
    report.AddKey("backend", arguments.GetString("--backend"));
    return report;
}

Command
DescribePredict()
{
    Command command;
    command.name = "predict";
    command.usage = "GRAPH -p P -T N [options]";
    command.summary = "Estimate throughput and delay without simulating";
    command.description =
        "For saturated nodes, a trained graph network answers where solve refuses. Load, flows, "
        "hidden terminals, SINR and unequal frames go to an analytic model with a learned "
        "correction. A delay is in slots, from the first in which a frame could go to the end of "
        "its success. A node that is offered more than it can send is marked as overloaded. Input "
        "outside a model's training draws a warning.";
    command.example =
        "pcsma predict campus.edges -p 0.1 -T 5\n"
        "pcsma predict campus.edges -p 0.05 -T 5 --load 0.02 --reception hidden-terminals\n"
        "pcsma predict campus.edges --wifi 802.11a --rate 54";
    command.Add(NetworkOptions());
    command.Add(
        {{"--model",
          "MODEL",
          "auto, which is exact where that is cheap; the surrogates default or paper; or a weights "
          "file from train. By default auto with traffic or unequal frames, and else default."},
         {"--backend", "native|libtorch", "What runs it. Baselines need libtorch.", "native"},
         {"--attention",
          "",
          "List each layer's gate on each neighbour too; in CSV, list them alone."}});
    command.Add(WifiFlags());
    command.answer = Predict;
    return command;
}

const CommandRegistration REGISTRATION(DescribePredict);

} // namespace

} // namespace pcsma
