// SPDX-License-Identifier: GPL-2.0-only

// A tour of the module, in one simulation of a saturated network:
//
//   1. The nodes keep their starting p. Their throughput is set beside the exact solver's and the
//      surrogate's.
//   2. A tuner climbs the weighted sum of log(throughput) through the surrogate's gradient.
//   3. The nodes keep the tuned p, which is set beside the best single p and the exact optimum.
//
// Without --graph, the network, p and weights are those of the paper's 10-node optimisation.
//
//   ./ns3 run pcsma-example
//   ./ns3 run "pcsma-example --graph=campus.edges --txSlots=5 --p=0.05 --plot=tuning"

#include "example-support.h"

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"
#include "ns3/stats-module.h"

#include <algorithm>
#include <cstdio>
#include <optional>

using namespace ns3;

namespace
{

struct Options
{
    example::Argument graph;
    example::Argument range;
    example::Argument p;
    example::Argument weights;
    example::Argument txSlots{"2"};
    example::Argument slots{"1000000"};
    example::Argument model{"default"};
    example::Argument backend{"native"};
    example::Argument plot;
};

struct Network
{
    pcsma::Graph graph;
    std::vector<double> p;
    std::vector<double> weights;
    uint32_t txSlots{0};
};

/// The devices' p at one moment, in seconds from the tuner's start.
struct Moment
{
    double seconds;
    std::vector<double> p;
};

struct Results
{
    PcsmaStats before;
    std::vector<Moment> tuning;
    PcsmaStats after;
};

Network
ReadNetwork(const Options& options)
{
    Network network;
    std::string p = "0.1";
    std::string weights = "1";
    if (!options.graph.text.empty())
    {
        pcsma::GraphFileOptions file;
        if (!options.range.text.empty())
        {
            file.range = options.range.ToNumber("--range", 0, 1e9);
        }
        network.graph = pcsma::ReadGraph(options.graph.text, file);
    }
    else if (!options.range.text.empty())
    {
        throw pcsma::InputError("--range needs --graph, with a file of positions");
    }
    else
    {
        // clang-format off
        network.graph = pcsma::Graph(10, {{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 3}, {2, 5}, {3, 6},
                                          {4, 5}, {4, 7}, {5, 8}, {6, 7}, {6, 9}, {8, 9}});
        // clang-format on
        p = "0.15,0.2,0.25,0.18,0.22,0.12,0.3,0.1,0.16,0.14";
        weights = "0.8,1,0.9,1.1,0.95,1,0.85,0.9,1,1.05";
    }
    network.p = pcsma::ReadNodeValues(options.p.text.empty() ? p : options.p.text, network.graph);
    network.weights =
        pcsma::ReadNodeValues(options.weights.text.empty() ? weights : options.weights.text,
                              network.graph,
                              pcsma::WEIGHT_COLUMN);
    if (*std::max_element(network.weights.begin(), network.weights.end()) == 0)
    {
        throw pcsma::InputError("--weights are all 0, so there is nothing to tune for");
    }
    network.txSlots = options.txSlots.ToCount("--txSlots", 1, pcsma::MAX_TX_SLOTS);
    return network;
}

void
RunFor(Time duration)
{
    Simulator::Stop(duration);
    Simulator::Run();
}

PcsmaStats
Measure(const NetDeviceContainer& devices, uint32_t slots)
{
    const Time duration = PcsmaHelper::GetChannel(devices)->GetSlotTime() * slots;
    const PcsmaStatsHelper stats(devices, Simulator::Now(), Simulator::Now() + duration);
    RunFor(duration);
    return stats.GetStats();
}

std::vector<double>
GetProbabilities(const NetDeviceContainer& devices)
{
    std::vector<double> p;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        p.push_back(DynamicCast<PcsmaNetDevice>(devices.Get(i))->GetProbability());
    }
    return p;
}

Results
Simulate(const Network& network, uint32_t slots, const Options& options)
{
    const NodeContainer nodes(network.graph.GetNNodes());
    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(network.txSlots));
    mac.SetDeviceAttribute("Saturated", BooleanValue(true));
    const NetDeviceContainer devices = mac.Install(nodes, network.graph);
    PcsmaHelper::SetProbabilities(devices, network.p);
    PcsmaHelper::AssignStreams(devices, 0);

    Results results;
    results.before = Measure(devices, slots);

    // Few steps per update, so that a plot shows the climb.
    const Time interval = MilliSeconds(100);
    PcsmaTunerHelper tuning;
    tuning.SetAttribute("Interval", TimeValue(interval));
    tuning.SetAttribute("ControlDelay", TimeValue(interval / 2));
    tuning.SetAttribute("MaxProbability", DoubleValue(pcsma::MAX_OPTIMIZED_P));
    tuning.SetPolicyAttribute("Model", StringValue(options.model.text));
    tuning.SetPolicyAttribute("Backend", StringValue(options.backend.text));
    tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(4));
    tuning.SetWeights(network.weights);
    const Ptr<PcsmaTuner> tuner = tuning.Install(devices);
    results.tuning.push_back({0, network.p});
    for (int update = 1; update <= 12; ++update)
    {
        RunFor(interval);
        results.tuning.push_back({(interval * update).GetSeconds(), GetProbabilities(devices)});
    }
    tuner->Stop();

    results.after = Measure(devices, slots);
    Simulator::Destroy();
    return results;
}

/// Null, with a note, for a graph that is past the solver's memory budget.
std::unique_ptr<pcsma::BoundModel>
BindExactSolver(const pcsma::Graph& graph)
{
    try
    {
        return pcsma::ProductForm().Bind(graph);
    }
    catch (const pcsma::LimitError&)
    {
        std::cerr << "pcsma-example: this graph is too large for the exact solver\n";
        return nullptr;
    }
}

void
PrintThroughput(const Network& network,
                const PcsmaStats& stats,
                pcsma::BoundModel* exact,
                pcsma::BoundModel& surrogate)
{
    const std::vector<double> predicted = surrogate.Evaluate(network.p, network.txSlots);
    const std::vector<double> truth = exact != nullptr ? exact->Evaluate(network.p, network.txSlots)
                                                       : std::vector<double>(network.p.size(), NAN);
    std::printf("\nThroughput at the starting p, as a share of all slots\n\n");
    std::printf("  %-8s %7s %19s %8s %10s\n", "node", "p", "simulated (95%)", "exact", "predicted");
    for (uint32_t node = 0; node < network.p.size(); ++node)
    {
        const PcsmaEstimate& simulated = stats.nodes[node].throughput;
        std::printf("  %-8s %7.4f %9.4f +- %.4f",
                    network.graph.GetName(node).c_str(),
                    network.p[node],
                    simulated.mean,
                    simulated.halfWidth);
        std::printf(" %8.4f %10.4f\n", truth[node], predicted[node]);
    }
}

void
PrintScores(const std::string& label, const Network& network, const std::vector<double>& throughput)
{
    std::printf("  %-34s %12.6f %15.5f %9.4f\n",
                label.c_str(),
                pcsma::GetUtility(throughput, network.weights),
                pcsma::GetGeometricMean(throughput, network.weights),
                pcsma::GetJainIndex(throughput));
}

/// @return the utility of the exact optimum, if the @p judge is exact
std::optional<double>
PrintTuning(const Network& network, const Results& results, pcsma::BoundModel& judge, bool isExact)
{
    const auto print = [&](const std::string& label, const std::vector<double>& p) {
        PrintScores(label, network, judge.Evaluate(p, network.txSlots));
    };
    const auto printHeading = [](const char* heading) {
        std::printf("\n  %-34s %12s %15s %9s\n", heading, "utility", "geometric mean", "fairness");
    };
    std::printf("\nTuning. Utility is the sum of weight * log(throughput), and fairness is Jain's "
                "index\n");
    printHeading(isExact ? "by the exact solver" : "by the surrogate");
    print("static starting p", network.p);
    const double common = pcsma::FindBestCommonP(judge, network.txSlots, network.weights);
    std::ostringstream label;
    label.precision(3);
    label << "best single static p (" << common << ")";
    print(label.str(), std::vector<double>(network.p.size(), common));
    print("surrogate-tuned p", results.tuning.back().p);
    std::optional<double> best;
    if (isExact)
    {
        pcsma::OptimizerOptions goal;
        goal.weights = network.weights;
        const auto optimum = pcsma::Optimize(judge, network.graph, network.txSlots, goal);
        print("exact optimum", optimum.p);
        best = optimum.utility;
    }
    printHeading("by simulation");
    PrintScores("static starting p", network, results.before.GetThroughput());
    PrintScores("surrogate-tuned p", network, results.after.GetThroughput());
    return best;
}

std::string
DrawTuning(const std::string& path,
           const Network& network,
           const std::vector<Moment>& tuning,
           pcsma::BoundModel& judge,
           std::optional<double> best)
{
    // Each node has a key of its own while there are few enough to tell apart.
    const bool isSmall = network.p.size() <= 12;
    Gnuplot probabilities;
    probabilities.SetLegend("", "attempt probability p");
    probabilities.AppendExtra("set lmargin 11; set rmargin 28");
    for (uint32_t node = 0; node < network.p.size(); ++node)
    {
        const std::string name = "node " + pcsma::EscapeGnuplot(network.graph.GetName(node));
        Gnuplot2dDataset line(isSmall ? name : node == 0 ? "one line per node" : "");
        line.SetExtra(isSmall ? "linewidth 2 dashtype " + std::to_string(1 + node / 8)
                              : "linecolor '#990072b2'");
        for (const Moment& moment : tuning)
        {
            line.Add(moment.seconds, moment.p[node]);
        }
        probabilities.AddDataset(line);
    }

    Gnuplot utilities;
    utilities.SetLegend("time since the tuner started (s)", "utility");
    utilities.AppendExtra("set offsets 0, 0, graph 0.05, 0");
    Gnuplot2dDataset line(best ? "tuned, exact value" : "tuned, predicted");
    line.SetExtra("linewidth 2 linecolor '#0072b2'");
    for (const Moment& moment : tuning)
    {
        const std::vector<double>& throughput = judge.Evaluate(moment.p, network.txSlots);
        line.Add(moment.seconds, pcsma::GetUtility(throughput, network.weights));
    }
    utilities.AddDataset(line);
    if (best)
    {
        Gnuplot2dFunction optimum("exact optimum", std::to_string(*best));
        optimum.SetExtra("linewidth 2 dashtype 2 linecolor 'black'");
        utilities.AddDataset(optimum);
    }
    return example::DrawPanels(path, 620, {probabilities, utilities});
}

void
Run(const Options& options)
{
    // All input is checked first, so that a mistake never costs a simulation.
    const Network network = ReadNetwork(options);
    const uint32_t slots = options.slots.ToCount("--slots", 1000, 1000000000);
    const auto model =
        CreateObjectWithAttributes<PcsmaUtilityPolicy>("Model",
                                                       StringValue(options.model.text),
                                                       "Backend",
                                                       StringValue(options.backend.text))
            ->GetModel();
    const auto surrogate = model->Bind(network.graph);
    std::optional<pcsma::AtomicFile> script;
    if (!options.plot.text.empty())
    {
        script.emplace(options.plot.text + ".plt");
    }

    std::printf("%u nodes, %zu edges, frames of %u slots; each measurement takes %u slots\n",
                network.graph.GetNNodes(),
                network.graph.GetNEdges(),
                network.txSlots,
                slots);
    const Results results = Simulate(network, slots, options);
    const auto exact = BindExactSolver(network.graph);
    pcsma::BoundModel& judge = exact ? *exact : *surrogate;
    PrintThroughput(network, results.before, exact.get(), *surrogate);
    const std::optional<double> best = PrintTuning(network, results, judge, exact != nullptr);

    if (script)
    {
        const std::string& name = options.plot.text;
        script->Write(DrawTuning(name + ".svg", network, results.tuning, judge, best));
        script->Commit();
        std::printf("\nWrote %s.plt, from which gnuplot draws %s.svg\n",
                    name.c_str(),
                    name.c_str());
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    Options options;
    CommandLine commandLine(__FILE__);
    commandLine.Usage("Simulate, validate and tune a saturated p-persistent CSMA network.");
    commandLine.AddValue("graph",
                         "A conflict graph file; else the paper's 10 nodes",
                         options.graph);
    commandLine.AddValue("range", "Read positions, and join nodes this close", options.range);
    commandLine.AddValue("p", "The starting p: a number, a list or a file; else 0.1", options.p);
    commandLine.AddValue("weights", "The utility weights, likewise; else 1", options.weights);
    commandLine.AddValue("txSlots", "T, the length of a frame in slots", options.txSlots);
    commandLine.AddValue("slots", "The length of each measurement", options.slots);
    commandLine.AddValue("model", "The surrogate: default, paper or a weights file", options.model);
    commandLine.AddValue("backend", "What runs it: native or libtorch", options.backend);
    commandLine.AddValue("plot", "Write a gnuplot script of the tuning to NAME.plt", options.plot);
    commandLine.Parse(argc, argv);
    return example::ReportErrors("pcsma-example", [&] { Run(options); });
}
