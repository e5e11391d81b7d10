// SPDX-License-Identifier: GPL-2.0-only
// Networks, their files, and the models. Its argument is the folder of files that 1.1 stored.

#include "pcsma-dataset.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-graph-file.h"
#include "pcsma-models.h"
#include "pcsma-optimizer.h"
#include "pcsma-predictor.h"
#include "pcsma-radio.h"
#include "pcsma-wifi-predict.h"
#include "print.h"

#include <fstream>

using namespace pcsma;

namespace
{

void
PrintNetwork(const std::string& name, const Network& network)
{
    const Reception& reception = network.reception;
    Print(name + " nodes",
          network.graph.GetNEdges(),
          network.IsSaturated(),
          network.frames.txSlots,
          network.frames.collisionSlots,
          network.frames.GetCommonLength().value_or(0),
          network.traffic.queue,
          network.traffic.retries.value_or(999));
    Print(name + " reception",
          reception.rule,
          reception.senseDbm,
          reception.noiseDbm,
          reception.sinrDb);
    for (const auto* links : {&reception.powers, &reception.losses})
    {
        std::vector<double> flat;
        for (const LinkValue& link : *links)
        {
            flat.insert(flat.end(), {1.0 * link.from, 1.0 * link.to, link.value});
        }
        Print(name + " links", flat.size() / 3, flat, '.');
    }
    for (const Flow& flow : network.GetFlows())
    {
        Print(name + " flow", flow.path, flow.load, flow.weight);
    }
}

void
UseNetworks()
{
    Network network = MakeChain();
    network.Check();
    PrintNetwork("chain", network);
    Print("routes", FindPath(MakeGrid(2, 3), 0, 5), FindNextHops(MakeRing(5), 2));
    network.traffic.flows.push_back({{0, 3}});
    try
    {
        network.Check();
    }
    catch (const InputError&)
    {
        Print("refuses a path without an edge");
    }

    std::ofstream("links.csv") << "source,target,rssi\na,b,-60\nb,a,-62\nb,c,-70\na,c,-91\n";
    std::ofstream("flows.csv") << "source,destination,load,weight\na,c,0.1,2\nc,b,saturated,1\n";
    GraphFileOptions options;
    options.minLink = -80;
    const GraphFile file = ReadGraphFile("links.csv", options);
    Network read = MakeNetwork(file.graph, 3);
    read.traffic.flows = ReadFlows("flows.csv", file.graph);
    SetPowers(read, file.links);
    PrintNetwork("read", read);
    Print("values", ReadNodeValues("0.5,saturated,0", file.graph, LOAD_COLUMN));

    Network placed = MakeNetwork(MakeFromPositions({{0, 0, 0}, {10, 0, 0}, {60, 0, 0}}, 0), 2);
    placed.traffic.flows = MakeBroadcasts({0.1, 0, SATURATED_LOAD});
    SetRadio(placed, {20, 46, 3});
    PrintNetwork("placed", placed);
}

void
UseExactPredictor()
{
    const std::vector<double> p = {0.1, 0.2, 0.3, 0.15};
    Predictor predictor(MakeNetwork(MakePath(4), 5), MakeModel("exact"));
    predictor.SetTolerance(1e-10);
    Print("exact", predictor.Evaluate(p).throughput);
    Print("exact state", predictor.IsExact(), predictor.IsConverged());
    Print("exact gradient", predictor.Gradient({{1, 2, 0, 1}}));

    const Frames frames{{4, 5, 6, 5}, 2};
    Print("unequal", MakeModel("exact")->Bind(MakePath(4))->EvaluateFrames(p, frames));
}

/// The chain's loads are light, so each flow delivers its own. The other figures were simulated.
void
UsePredictor(const std::string& name, const std::shared_ptr<const ThroughputModel>& model)
{
    Predictor predictor(MakeNetwork(MakePath(4), 5), model);
    predictor.SetNetwork(MakeChain());
    predictor.SetCalibration({{1, 1, 1, 1}, {}});
    predictor.Restart();
    predictor.SetHolding(false);
    const Prediction prediction = predictor.Evaluate(std::vector(4, 0.15));
    PrintNear(name + " throughput", prediction.throughput.at(3), 0.05, 0.05);
    PrintNear(name + " flow", prediction.flowThroughput.at(0), 0.03, 0.05);
    PrintNear(name + " flow delay", prediction.flowDelay.at(0), 26.3, 0.4);
    PrintNear(name + " success", predictor.GetSuccess(3, 2), 0.834, 0.2);
    Print(name + " sizes",
          prediction.backlog.size(),
          prediction.delay.size(),
          prediction.success.size(),
          predictor.GetCautiousP().size(),
          predictor.GetNetwork().traffic.flows.size());
    Print(name + " state",
          predictor.IsExact(),
          predictor.IsOverloaded(1),
          predictor.IsHolding(),
          predictor.GetEffectiveP(0) > 0,
          predictor.GetMethod().empty(),
          predictor.GetWarnings().size() < 10);
}

void
UseOptimizer()
{
    Predictor predictor(MakeChain(), MakeModel("auto"));
    OptimizerOptions options;
    options.maxDelay = {200, 0};
    const OptimizerSummary summary = Optimize(predictor, options);
    PrintNear("optimum", summary.throughput.at(1), 0.05, 0.05);
    Print("optimum", summary.p.size(), summary.isFeasible, summary.lateFlows.size());
    Print("weights", GetWeights(MakeChain()));
    const double common = FindBestCommonP(predictor);
    const LoadGrowth growth = FindLoadGrowth(predictor);
    Print("common p and growth", common > 0 && common<1, growth.factor> 1, growth.p.size());
}

/// The figures to be near are those of ns-3's own 802.11.
void
UseWifi()
{
    const Wifi wifi{"802.11a", 54, 1500, false, 0};
    for (const Wifi& each : {wifi, Wifi{"802.11n", 65, 1000, true, 8}})
    {
        const WifiTiming timing = GetWifiTiming(each);
        Print("timing",
              timing.standard,
              timing.rate,
              timing.mcs,
              timing.packets,
              timing.slot,
              timing.data,
              timing.GetSuccessSlots(),
              timing.GetCollisionSlots(),
              timing.GetCapacity());
    }
    Print("windows", WindowToProbability(30), WindowRange{7, 255, true}.Round(0.05));

    Network cell = MakeNetwork(MakeClique(3), 1);
    const WifiResult links = PredictWifi(cell, wifi, {31, 31, 31}, MakeModel("auto"), false);
    PrintNear("Wi-Fi links", links.mbps.at(0), 10, 0.15);
    cell.traffic.flows = {{{1, 0}}, {{2, 0}}};
    const WifiResult stations = PredictWifi(cell, wifi);
    PrintNear("Wi-Fi stations", stations.flowMbps.at(0), 15.45, 0.15);
    const WifiOptimum best = OptimizeWifi(cell, wifi, {}, {7, 255, true});
    PrintNear("Wi-Fi optimum", best.tuned.flowMbps.at(0), best.dcf.flowMbps.at(0), 0.2);
    Print("Wi-Fi sizes", links.window, best.windows.size(), best.common.mbps.size(), best.weights);
}

void
UseDataset(const std::string& path)
{
    uint32_t row = 0;
    for (const Sample& sample : ReadDataset(path))
    {
        const std::string name = "row " + std::to_string(row++);
        PrintNetwork(name, sample.GetNetwork());
        Print(name + " labels", sample.IsPlain(), sample.txSlots, sample.p, sample.throughput);
        Print(name + " queues", sample.backlog, sample.delay);
        Print(name + " flows", sample.flowThroughput, sample.flowDelay);
    }
}

} // namespace

int
main(int /*argc*/, char** argv)
{
    const std::string stored = argv[1];
    UseNetworks();
    UseExactPredictor();
    UsePredictor("analytic", nullptr);
    UsePredictor("auto", MakeModel("auto"));
    UsePredictor("stored model", MakeModel(stored + "/traffic.safetensors"));
    UseOptimizer();
    UseWifi();
    UseDataset(stored + "/dataset.csv");
}
