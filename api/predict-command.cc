// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "pcsma-models.h"
#include "pcsma-wifi-predict.h"

namespace pcsma
{

namespace
{

struct PredictRequest : WifiRequest
{
    Report Answer() const override;

    /// Saturated nodes with one frame length, by a surrogate alone.
    Report AskSurrogate(const Surrogate& surrogate, const Network& network) const;

    Option model{
        this,
        "--model MODEL",
        "auto, which is exact where that is cheap; the surrogates default or paper; or a weights "
        "file from train. By default auto with traffic or unequal frames, and else default."};
    Option backend{this,
                   "--backend native|libtorch",
                   "What runs it. Baselines need libtorch.",
                   "native"};
    Option attention{this,
                     "--attention",
                     "List each layer's gate on each neighbour too; in CSV, list them alone."};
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
PredictRequest::AskSurrogate(const Surrogate& surrogate, const Network& network) const
{
    const Graph& graph = network.graph;
    const std::vector<double> given = ReadValues(p, graph);
    const uint32_t length = *network.frames.GetCommonLength();
    const Stopwatch stopwatch;
    const auto bound = surrogate.Bind(graph);
    const auto& throughput = bound->Evaluate(given, length);
    Report report(graph, given, throughput, "surrogate", stopwatch.GetSeconds());
    WarnOfEach(bound->GetWarnings());
    report.AddKey("model", surrogate.GetName());
    report.AddKey("backend", backend.Get());
    report.AddKey("exact", false);
    if (attention.IsGiven())
    {
        const std::vector<Attention> gates = surrogate.GetAttention(graph, given, length);
        report.AddSection("attention", ReportAttention(graph, gates), Report::ALONE_IN_CSV);
    }
    return report;
}

Report
PredictRequest::Answer() const
{
    const bool isWifi = wifi.IsOn();
    Network network = ReadAnyNetwork();
    const bool isPlain = !isWifi && IsPlain(network);
    const std::string name = model.GetOr(isPlain ? "default" : "auto");
    const auto made = MakeModel(name, ParseBackend(backend.Get()));
    if (isWifi)
    {
        attention.RejectUnused("with --wifi");
        const std::vector<uint32_t> fixed = ReadWindows(network.graph);
        const Stopwatch stopwatch;
        const WifiResult result = PredictWifi(network, wifi.Get(), fixed, made, !model.IsGiven());
        return ReportWifi(network, wifi.Get(), result, stopwatch.GetSeconds());
    }
    if (const auto* surrogate = dynamic_cast<const Surrogate*>(made.get()); surrogate && isPlain)
    {
        return AskSurrogate(*surrogate, network);
    }
    attention.RejectUnused("unless a surrogate alone predicts saturated nodes with one T");
    const std::vector<double> given = ReadValues(p, network.graph);
    const Stopwatch stopwatch;
    Predictor predictor(std::move(network), made);
    Report report = ReportPrediction(predictor, given, stopwatch);
    report.AddKey("model", name);
    report.AddKey("backend", backend.Get());
    return report;
}

const Registration REGISTRATION(
    {MakeRequest<PredictRequest>,
     "predict",
     "GRAPH -p P -T N [options]",
     "Estimate throughput and delay without simulating",
     "For saturated nodes, a trained graph network answers where solve refuses. Load, flows, "
     "hidden terminals, SINR and unequal frames go to an analytic model with a learned "
     "correction. A delay is in slots, from the first in which a frame could go to the end of "
     "its success. A node that is offered more than it can send is marked as overloaded. Input "
     "outside a model's training draws a warning.",
     "pcsma predict campus.edges -p 0.1 -T 5\n"
     "pcsma predict campus.edges -p 0.05 -T 5 --load 0.02 --reception hidden-terminals\n"
     "pcsma predict campus.edges --wifi 802.11a --rate 54"});

} // namespace

} // namespace pcsma
