// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "pcsma-explain.h"
#include "pcsma-models.h"
#include "pcsma-wifi-predict.h"

namespace pcsma
{

namespace
{

struct PredictRequest : WifiRequest
{
    Report Answer() const override;

    CheckingOptions checking{this};
    Option backend{this,
                   "--backend native|libtorch",
                   "What runs it. Baselines need libtorch.",
                   "native"};
    Option attention{this,
                     "--attention",
                     "List the surrogate's gates on each neighbour too; in CSV, list them alone."};
    EnergyOptions energy{this};
};

Report
ReportAttention(const Graph& graph, const std::vector<Attention>& gates)
{
    Report report;
    report.AddColumnOf("layer", gates, &Attention::layer);
    report.AddColumnOf("node", gates, [&](auto& gate) { return graph.GetName(gate.node); });
    report.AddColumnOf("neighbour", gates, [&](auto& gate) {
        return graph.GetName(gate.neighbour);
    });
    report.AddColumnOf("weight", gates, &Attention::weight);
    return report;
}

Report
PredictRequest::Answer() const
{
    const bool isWifi = wifi.IsOn();
    const Option& model = checking.model;
    const NumberOption& tolerance = checking.tolerance;
    if (const std::optional<Site> site = isWifi ? FindSite() : std::nullopt)
    {
        for (const Option* option :
             std::initializer_list<const Option*>{&model, &backend, &attention})
        {
            option->RejectUnused("for a site, which is always replayed");
        }
        energy.RejectUnused("with --wifi");
        RequireFlows(*site);
        const Stopwatch stopwatch;
        const WifiResult result = PredictSite(*site, tolerance.Get());
        return ReportSite(*site, result, stopwatch.GetSeconds());
    }
    const Network network = ReadAnyNetwork();
    const Graph& graph = network.graph;
    const bool isPlain = !isWifi && IsPlain(network);
    const std::string name = model.GetOr(attention.IsGiven() ? "default" : "auto");
    const auto made = MakeModel(name, ParseBackend(backend.Get()));
    const auto* surrogate = isPlain ? dynamic_cast<const Surrogate*>(made.get()) : nullptr;
    if (surrogate == nullptr)
    {
        attention.RejectUnused(
            isWifi ? "with --wifi"
                   : "unless a surrogate alone predicts saturated nodes with one T");
    }
    if (isWifi)
    {
        energy.RejectUnused("with --wifi");
        const std::vector<uint32_t> fixed = ReadWindows(graph);
        const Stopwatch stopwatch;
        const WifiResult result =
            PredictWifi(network, GetWifi(), fixed, made, !model.IsGiven(), tolerance.Get());
        return ReportWifi(network, GetWifi(), result, stopwatch.GetSeconds());
    }

    const std::vector<double> given = ReadValues(p, graph);
    const Stopwatch stopwatch;
    Predictor predictor(network, made);
    Estimate estimate = Predict(predictor, given, tolerance.Get(), GetRemedy(name));
    estimate.method = surrogate != nullptr ? "surrogate" : estimate.method;
    const auto time = energy.Find() ? PredictTimeUse(predictor, given) : std::vector<TimeUse>();
    Report report = ReportEstimate(graph, given, estimate, stopwatch);
    if (!isPlain || (model.IsGiven() && surrogate == nullptr))
    {
        AddTraffic(report, network, estimate);
    }
    if (energy.Find())
    {
        energy.AddTo(report, time, estimate.prediction.flowThroughput);
    }
    report.AddKey("model", surrogate != nullptr ? surrogate->GetName() : name);
    report.AddKey("backend", backend.Get());
    if (surrogate != nullptr && attention.IsGiven())
    {
        const auto gates = surrogate->GetAttention(graph, given, *network.frames.GetCommonLength());
        report.AddSection("attention", ReportAttention(graph, gates), Report::ALONE_IN_CSV);
    }
    return report;
}

const Registration REGISTRATION(
    {MakeRequest<PredictRequest>,
     "predict",
     "GRAPH -p P -T N [options]",
     "Estimate throughput and delay, and say how far to trust them",
     "Saturated nodes are solved exactly where that is cheap, and else by a trained graph "
     "network. Load, flows, hidden terminals, SINR and unequal frames go to an analytic model "
     "with a learned correction. error is the expected NMAE of the throughputs. A doubtful answer "
     "is checked by a short simulation, and method says what answered. A delay is in slots, from "
     "the first in which a frame could go to the end of its success. A node that is offered more "
     "than it can send is marked as overloaded.",
     "pcsma predict campus.edges -p 0.1 -T 5\n"
     "pcsma predict campus.edges -p 0.05 -T 5 --load 0.02 --reception hidden-terminals\n"
     "pcsma predict campus.edges --wifi 802.11a --rate 54\n"
     "pcsma predict floor.csv --wifi 802.11ax --downlink saturated"});

} // namespace

} // namespace pcsma
