// SPDX-License-Identifier: GPL-2.0-only

// A tour of the module. Saturated nodes keep their starting p, and their throughput is set beside
// the exact solver's and the surrogate's. Then a tuner climbs the surrogate's gradient. Without
// --graph, the network, p and weights are those of the paper's 10-node optimisation, and a last
// part tunes another network, under real traffic.

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <cstdio>

using namespace ns3;
using pcsma::Series;
using Values = std::vector<double>;

struct Options
{
    std::string graph, p, weights, model{"default"}, backend{"native"}, plot;
    double range{NAN};
    uint32_t txSlots{2}, slots{1000000};
};

static pcsma::Graph
GetGraph(Options& options)
{
    pcsma::GraphFileOptions file;
    file.range = std::isnan(options.range) ? std::nullopt : std::optional(options.range);
    if (!options.graph.empty())
    {
        return pcsma::ReadGraph(options.graph, file);
    }
    if (file.range)
    {
        throw pcsma::InputError("--range needs --graph, with a file of positions");
    }
    options.p = options.p.empty() ? "0.15,0.2,0.25,0.18,0.22,0.12,0.3,0.1,0.16,0.14" : options.p;
    std::string& weights = options.weights;
    weights = weights.empty() ? "0.8,1,0.9,1.1,0.95,1,0.85,0.9,1,1.05" : weights;
    // clang-format off
    return pcsma::Graph(10, {{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 3}, {2, 5}, {3, 6}, {4, 5}, {4, 7},
                             {5, 8}, {6, 7}, {6, 9}, {8, 9}});
    // clang-format on
}

static PcsmaStats
Measure(const NetDeviceContainer& devices, Time duration)
{
    const PcsmaStatsHelper stats(devices, Simulator::Now(), Simulator::Now() + duration);
    Simulator::Stop(duration);
    Simulator::Run();
    return stats.GetStats();
}

/// Tune for 1.2 s, in few steps per update so that a plot shows the climb. @return p every 0.1 s
static std::vector<Values>
Tune(const NetDeviceContainer& devices, const Values& weights, const Options& options)
{
    PcsmaTunerHelper tuning;
    tuning.SetAttribute("Interval", TimeValue(MilliSeconds(100)));
    tuning.SetAttribute("ControlDelay", TimeValue(MilliSeconds(50)));
    tuning.SetAttribute("MaxProbability", DoubleValue(pcsma::MAX_OPTIMIZED_P));
    tuning.SetPolicyAttribute("Model", StringValue(options.model));
    tuning.SetPolicyAttribute("Backend", StringValue(options.backend));
    tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(4));
    tuning.SetWeights(weights);
    const Ptr<PcsmaTuner> tuner = tuning.Install(devices);
    std::vector<Values> climb{PcsmaHelper::GetProbabilities(devices)};
    while (climb.size() <= 12)
    {
        Measure(devices, MilliSeconds(100));
        climb.push_back(PcsmaHelper::GetProbabilities(devices));
    }
    tuner->Stop();
    return climb;
}

/// Flows of several hops among hidden terminals, where the tuner is told nothing.
static void
ShowTraffic()
{
    const auto simulate = [](double p, bool isTuned = false) {
        const NetDeviceContainer devices = PcsmaInstallTrial("both", 12, 5, p);
        const Ptr<PcsmaTuner> tuner = isTuned ? PcsmaTunerHelper().Install(devices) : nullptr;
        return PcsmaMeasureCourse(devices, Seconds(5), Seconds(5));
    };
    using Table = PcsmaComparison;
    Table table(1, {Table::TOTAL, Table::WEAKEST, Table::DELAY, Table::GAIN});
    table.AddBest("end to end", "best single p", {0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3}, simulate);
    table.Add("end to end", "tuned", [&] { return simulate(0.1, true); });
    std::cout << "\nFlows of several hops among hidden terminals; gain in their geometric mean\n";
    std::cout << table.FormatTable("end to end");
}

static void
Run(Options& options)
{
    // All input is checked first, so that a mistake never costs a simulation.
    const pcsma::Graph graph = GetGraph(options);
    const uint32_t n = graph.GetNNodes(), txSlots = options.txSlots;
    const Values start = pcsma::ReadNodeValues(options.p.empty() ? "0.1" : options.p, graph);
    const std::string given = options.weights.empty() ? "1" : options.weights;
    const Values weights = pcsma::ReadNodeValues(given, graph, pcsma::WEIGHT_COLUMN);
    if (weights == Values(n, 0))
    {
        throw pcsma::InputError("--weights are all 0, so there is nothing to tune for");
    }
    const auto model = pcsma::MakeModel(options.model, pcsma::ParseBackend(options.backend));
    const auto surrogate = model->Bind(graph);
    auto script =
        options.plot.empty() ? nullptr : std::make_unique<pcsma::AtomicFile>(options.plot + ".plt");
    std::printf("%u nodes, %zu edges, frames of %u slots; ", n, graph.GetNEdges(), txSlots);
    std::printf("each measurement takes %u slots\n", options.slots);

    auto devices = PcsmaHelper().Install(NodeContainer(n), pcsma::MakeNetwork(graph, txSlots));
    PcsmaHelper::SetProbabilities(devices, start);
    PcsmaHelper::AssignStreams(devices, 0);
    const Time duration = PcsmaHelper::GetChannel(devices)->GetSlotTime() * options.slots;
    const PcsmaStats before = Measure(devices, duration);
    const std::vector<Values> climb = Tune(devices, weights, options);
    const PcsmaStats after = Measure(devices, duration);
    Simulator::Destroy();

    std::unique_ptr<pcsma::BoundModel> exact;
    try
    {
        exact = pcsma::MakeModel("exact")->Bind(graph);
    }
    catch (const pcsma::LimitError&)
    {
        std::cerr << "pcsma-example: this graph is too large for the exact solver\n";
    }
    const Values truth = exact ? exact->Evaluate(start, txSlots) : Values(n, NAN);
    const Values predicted = surrogate->Evaluate(start, txSlots);
    std::puts("\nThroughput at the starting p, as a share of all slots\n\n"
              "  node           p     simulated (95%)    exact  predicted");
    for (uint32_t i = 0; i < n; ++i)
    {
        const auto [mean, halfWidth] = before.nodes[i].throughput;
        std::printf("  %-8s %7.4f", graph.GetName(i).c_str(), start[i]);
        std::printf(" %9.4f +- %.4f %8.4f %10.4f\n", mean, halfWidth, truth[i], predicted[i]);
    }

    pcsma::BoundModel& judge = exact ? *exact : *surrogate;
    const auto print = [&](const char* label, const Values& rates) {
        const double mean = pcsma::GetGeometricMean(rates, weights);
        std::printf("  %-34s %12.6f", label, pcsma::GetUtility(rates, weights));
        std::printf(" %15.5f %9.4f\n", mean, pcsma::GetJainIndex(rates));
    };
    const char* columns = "utility  geometric mean  fairness";
    std::puts("\nTuning. Utility is the sum of weight * log(throughput), "
              "and fairness is Jain's index");
    std::printf("\n  %-39s %s\n", exact ? "by the exact solver" : "by the surrogate", columns);
    print("static starting p", judge.Evaluate(start, txSlots));
    const double common = pcsma::FindBestCommonP(judge, txSlots, weights);
    char label[40];
    std::snprintf(label, sizeof label, "best single static p (%.3g)", common);
    print(label, judge.Evaluate(Values(n, common), txSlots));
    print("surrogate-tuned p", judge.Evaluate(climb.back(), txSlots));
    pcsma::Panel utility{"", {"time since the tuner started (s)"}, {"utility"}};
    if (exact)
    {
        pcsma::OptimizerOptions goal;
        goal.weights = weights;
        const auto best = pcsma::Optimize(judge, graph, txSlots, goal);
        print("exact optimum", best.throughput);
        utility.series = {{"exact optimum", Series::DASHED, 0}};
        utility.series[0].points = {{0, best.utility}, {1.2, best.utility}};
    }
    std::printf("\n  %-39s %s\n", "by simulation", columns);
    print("static starting p", before.GetThroughput());
    print("surrogate-tuned p", after.GetThroughput());
    if (options.graph.empty())
    {
        ShowTraffic();
    }
    if (script)
    {
        pcsma::Panel p{"", {""}, {"attempt probability p"}};
        for (uint32_t i = 0; i < n; ++i)
        {
            p.series.push_back({n <= 12 ? "node " + graph.GetName(i) : "", Series::SOLID, i});
        }
        utility.series.push_back({exact ? "tuned, exact" : "tuned, predicted", Series::SOLID, 1});
        for (std::size_t step = 0; step < climb.size(); ++step)
        {
            const double value = pcsma::GetUtility(judge.Evaluate(climb[step], txSlots), weights);
            utility.series.back().points.emplace_back(0.1 * step, value);
            for (uint32_t i = 0; i < n; ++i)
            {
                p.series[i].points.emplace_back(0.1 * step, climb[step][i]);
            }
        }
        script->Write(pcsma::FormatPlot({p, utility}, options.plot + ".svg"));
        script->Commit();
        const char* name = options.plot.c_str();
        std::printf("\nWrote %s.plt, from which gnuplot draws %s.svg\n", name, name);
    }
}

int
main(int argc, char* argv[])
{
    Options options;
    PcsmaCommandLine line(__FILE__);
    line.Usage("Simulate, validate and tune a p-persistent CSMA network.");
    line.AddText("graph", "A conflict graph file; else the paper's 10 nodes", options.graph);
    line.AddNumber("range", "Read positions, and join nodes this close", options.range, 0, 1e9);
    line.AddText("p", "The starting p: a number, a list or a file; else 0.1", options.p);
    line.AddText("weights", "The utility weights, likewise; else 1", options.weights);
    line.AddCount("txSlots", "T, a frame's slots", options.txSlots, 1, pcsma::MAX_TX_SLOTS);
    line.AddCount("slots", "The length of each measurement", options.slots, 1000, 1000000000);
    line.AddText("model", "The surrogate: default, paper or a weights file", options.model);
    line.AddText("backend", "What runs it: native or libtorch", options.backend);
    line.AddText("plot", "Write a gnuplot script of the tuning to NAME.plt", options.plot);
    return line.Run(argc, argv, [&] { Run(options); });
}
