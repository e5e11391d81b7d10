// SPDX-License-Identifier: GPL-2.0-only

// Ways to choose p, compared by simulation: on saturated networks that change, and on networks with
// load, hidden terminals, flows of several hops, lossy links and the SINR rule.
//
// Each replication has its own RngRun, which decides the network. That is the same for every
// policy, so policies are also compared replication by replication.
//
//   ./ns3 run "pcsma-compare --out=compare"
//   gnuplot compare.plt

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <cstdio>
#include <optional>

using namespace ns3;
using Comparison = PcsmaComparison;
using Tuning = std::optional<PcsmaTunerHelper>;

struct Options
{
    uint32_t runs{20}, trafficRuns{3}, seconds{20}, nodes{30}, txSlots{5};
    double p{0.1}, weight{4};
    std::string model{"default"}, part{"all"}, out;
    bool quick{false};
};

/// Each second is scored alone: a node gains nothing from a feast after a famine.
static PcsmaCourse
RunSaturated(const Options& options, const std::string& kind, double p, Tuning tuning = {})
{
    const NetDeviceContainer devices = PcsmaInstallTrial(kind, options.nodes, options.txSlots, p);
    std::vector<double> weights(options.nodes, 1);
    for (std::size_t node = 0; node < weights.size(); node += 5)
    {
        weights[node] = options.weight;
    }
    if (tuning)
    {
        tuning->SetWeights(weights);
        // Out of step with the churn, which the tuner therefore sees half an interval late.
        tuning->Install(devices)->Start(MilliSeconds(100));
    }
    return PcsmaMeasureCourse(devices, Seconds(1), Seconds(1), options.seconds, weights);
}

static Comparison
CompareSaturated(const Options& options)
{
    Comparison comparison(
        options.runs,
        {Comparison::UTILITY, Comparison::THROUGHPUT, Comparison::FAIRNESS, Comparison::GAIN});
    comparison.SetReference("exact-tuned", "exact");
    std::printf("%u nodes, T = %u, %u replications", options.nodes, options.txSlots, options.runs);
    std::printf(" of %u s; means with 95%% intervals\n", options.seconds);
    for (const std::string& kind : PcsmaGetSaturatedTrials())
    {
        comparison.Add(kind, "given p", [&] { return RunSaturated(options, kind, options.p); });
        comparison.Add(kind, "best single p", [&] {
            const double p = PcsmaFindBestP(RunSaturated(options, kind, 0), options.txSlots);
            Simulator::Destroy();
            return RunSaturated(options, kind, p);
        });
        PcsmaTunerHelper tuning;
        tuning.SetAttribute("Interval", TimeValue(MilliSeconds(200)));
        tuning.SetAttribute("ControlDelay", TimeValue(MilliSeconds(10)));
        tuning.SetPolicy("ns3::PcsmaDegreePolicy");
        const auto tuned = [&] { return RunSaturated(options, kind, options.p, tuning); };
        comparison.Add(kind, "1/(1 + degree)", tuned);
        const auto add = [&](const char* name, Time interval, const std::string& model, int steps) {
            tuning.SetAttribute("Interval", TimeValue(interval));
            tuning.SetPolicy("ns3::PcsmaUtilityPolicy", "Model", StringValue(model));
            tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(steps));
            comparison.Add(kind, name, tuned);
        };
        add("frozen optimum", Seconds(options.seconds + 1), "exact", 1000);
        add("surrogate-tuned", MilliSeconds(200), options.model, 15);
        add("exact-tuned", MilliSeconds(200), "exact", 15);
        std::cout << comparison.FormatTable(kind) << std::flush;
    }
    return comparison;
}

/// The second half of the run is scored, by what the flows deliver from end to end.
static PcsmaCourse
RunTraffic(const Options& options, const std::string& kind, double p, const Tuning& tuning = {})
{
    const NetDeviceContainer devices = PcsmaInstallTrial(kind, options.nodes, options.txSlots, p);
    if (tuning)
    {
        tuning->Install(devices);
    }
    return PcsmaMeasureCourse(devices, Seconds(options.seconds), Seconds(options.seconds));
}

static Comparison
CompareTraffic(const Options& options)
{
    Comparison comparison(
        options.trafficRuns,
        {Comparison::TOTAL, Comparison::WEAKEST, Comparison::DELAY, Comparison::GAIN});
    comparison.SetReference("best single p", "single p");
    std::printf("\nFlows on %u nodes, T = %u, ", options.nodes, options.txSlots);
    std::printf("%u replications of %u s\n", options.trafficRuns, 2 * options.seconds);
    const std::vector<double>
        grid{0.01, 0.015, 0.022, 0.033, 0.05, 0.07, 0.1, 0.14, 0.2, 0.28, 0.4, 0.55};
    for (const std::string& kind : PcsmaGetTrafficTrials())
    {
        const auto untuned = [&](double p) { return RunTraffic(options, kind, p); };
        comparison.Add(kind, "given p", [&] { return untuned(options.p); });
        comparison.AddBest(kind, "best single p", grid, untuned);
        PcsmaTunerHelper tuning;
        const auto tuned = [&] { return RunTraffic(options, kind, options.p, tuning); };
        for (const std::string name : {"surrogate-tuned", "auto"})
        {
            tuning.SetPolicyAttribute("Model", StringValue(name == "auto" ? name : options.model));
            for (const bool isLearning : {true, false})
            {
                tuning.SetPolicyAttribute("Learning", BooleanValue(isLearning));
                comparison.Add(kind, name + (isLearning ? "" : " (no learning)"), tuned);
            }
        }
        tuning.SetPolicy("ns3::PcsmaDistributedPolicy");
        comparison.Add(kind, "distributed", tuned);
        std::cout << comparison.FormatTable(kind) << std::flush;
    }
    return comparison;
}

static void
Run(Options options)
{
    if (options.quick)
    {
        options.runs = options.trafficRuns = options.seconds = 2;
        options.nodes = 12;
    }
    // Bad input is reported now, and not after a minute.
    if (options.part != "all" && options.part != "saturated" && options.part != "traffic")
    {
        throw pcsma::InputError("--part must be all, saturated or traffic");
    }
    pcsma::MakeModel(options.model);
    const std::string& out = options.out;
    if (!out.empty())
    {
        const pcsma::AtomicFile probe(out + ".csv");
    }

    std::string script;
    const auto save = [&](const Comparison& comparison, const std::string& name) {
        const pcsma::Panel gains = comparison.PlotGains("Simulated throughput, with 95% intervals");
        script += pcsma::FormatPlot({gains}, name + ".svg");
        if (!out.empty())
        {
            pcsma::WriteFile(name + ".csv", comparison.FormatCsv());
            pcsma::WriteFile(out + ".plt", script);
            std::cerr << "Wrote " << name << ".csv and the gnuplot script " << out << ".plt\n";
        }
    };
    if (options.part != "traffic")
    {
        const Comparison result = CompareSaturated(options);
        const pcsma::Plot plot{result.PlotCourse("mobile", 1, 1),
                               result.PlotCourse("churning", 1, 1)};
        script = pcsma::FormatPlot(plot, out + "-course.svg");
        save(result, out);
    }
    if (options.part != "saturated")
    {
        save(CompareTraffic(options), out + "-traffic");
    }
}

int
main(int argc, char* argv[])
{
    Options options;
    PcsmaCommandLine line(__FILE__);
    line.Usage("Compare static and tuned choices of p, on saturated networks and under traffic.");
    line.AddText("part", "What to run: all, saturated or traffic", options.part);
    line.AddCount("runs", "The replications, from RngRun upwards", options.runs, 2, 10000);
    line.AddCount("trafficRuns", "Those under traffic", options.trafficRuns, 2, 10000);
    line.AddCount("seconds", "The time that each is scored for", options.seconds, 2, 10000);
    line.AddCount("nodes", "The number of nodes", options.nodes, 2, 10000);
    line.AddCount("txSlots", "T, the length of a frame in slots", options.txSlots, 1, 1000);
    line.AddNumber("p", "The given p, from which the tuners start too", options.p, 0, 1);
    line.AddNumber("weight", "Of every fifth saturated node; else 1", options.weight, 0.001, 1000);
    line.AddText("model", "The surrogate: default, paper or a weights file", options.model);
    line.AddText("out", "Write NAME.csv, NAME-traffic.csv and the script NAME.plt", options.out);
    line.AddValue("quick", "Set 2 runs, 2 seconds and 12 nodes, as a test", options.quick);
    return line.Run(argc, argv, [&] { Run(options); });
}
