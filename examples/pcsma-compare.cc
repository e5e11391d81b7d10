// SPDX-License-Identifier: GPL-2.0-only

// Ways to choose p, compared by simulation on saturated networks that change.
//
//   ./ns3 run "pcsma-compare --out=compare"
//   gnuplot compare.plt

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <cstdio>
#include <optional>

using namespace ns3;

namespace
{

struct Options
{
    uint32_t runs{20};
    uint32_t seconds{20};
    uint32_t nodes{30};
    uint32_t txSlots{5};
    double p{0.1};
    double weight{4};
    std::string model{"default"};
    std::string out;
    bool quick{false};
};

/// Each second is scored alone: a node gains nothing from a feast after a famine.
PcsmaCourse
Simulate(const Options& options,
         const std::string& network,
         double p,
         std::optional<PcsmaTunerHelper> tuning = {})
{
    const NetDeviceContainer devices =
        PcsmaInstallTrial(network, options.nodes, options.txSlots, p);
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

PcsmaComparison
CompareSaturated(const Options& options)
{
    using C = PcsmaComparison;
    C comparison(options.runs, {C::UTILITY, C::THROUGHPUT, C::FAIRNESS, C::GAIN});
    comparison.SetReference("exact-tuned", "exact");
    for (const std::string& network : PcsmaGetSaturatedTrials())
    {
        const auto given = [&] { return Simulate(options, network, options.p); };
        comparison.Add(network, "given p", given);
        comparison.Add(network, "best single p", [&] {
            const double p = PcsmaFindBestP(given(), options.txSlots);
            Simulator::Destroy();
            return Simulate(options, network, p);
        });
        PcsmaTunerHelper tuning;
        tuning.SetAttribute("ControlDelay", TimeValue(MilliSeconds(10)));
        const auto add = [&](const char* policy, double interval, const auto&... settings) {
            tuning.SetAttribute("Interval", TimeValue(Seconds(interval)));
            tuning.SetPolicy(settings...);
            comparison.Add(network, policy, [&] {
                return Simulate(options, network, options.p, tuning);
            });
        };
        const auto addModel =
            [&](const char* policy, double interval, const std::string& model, int n) {
                add(policy,
                    interval,
                    "ns3::PcsmaUtilityPolicy",
                    "Model",
                    StringValue(model),
                    "MaxEvaluations",
                    UintegerValue(n));
            };
        add("1/(1 + degree)", 0.2, "ns3::PcsmaDegreePolicy");
        addModel("frozen optimum", options.seconds + 1, "exact", 1000);
        addModel("surrogate-tuned", 0.2, options.model, 15);
        addModel("exact-tuned", 0.2, "exact", 15);
        std::cout << comparison.FormatTable(network) << std::flush;
    }
    return comparison;
}

void
Run(Options options)
{
    if (options.quick)
    {
        options.runs = options.seconds = 2;
        options.nodes = 12;
    }
    // A bad model or path is reported now, and not after a minute.
    pcsma::MakeModel(options.model);
    const std::string& out = options.out;
    if (!out.empty())
    {
        const pcsma::AtomicFile probe(out + ".csv");
    }
    std::printf("%u nodes, T = %u, %u replications of %u s; means with 95%% intervals\n",
                options.nodes,
                options.txSlots,
                options.runs,
                options.seconds);
    const PcsmaComparison saturated = CompareSaturated(options);
    if (!out.empty())
    {
        pcsma::WriteFile(out + ".csv", saturated.FormatCsv());
        const pcsma::Plot courses{saturated.PlotCourse("mobile", 1, 1),
                                  saturated.PlotCourse("churning", 1, 1)};
        pcsma::WriteFile(
            out + ".plt",
            pcsma::FormatPlot({saturated.PlotGains("Saturated networks, with 95% intervals")},
                              out + ".svg") +
                pcsma::FormatPlot(courses, out + "-course.svg"));
        std::cerr << "Wrote " << out << ".csv and the gnuplot script " << out << ".plt\n";
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    Options options;
    PcsmaCommandLine line(__FILE__);
    line.Usage("Compare static and tuned choices of p on networks that change.");
    line.AddCount("runs", "The replications, from RngRun upwards", options.runs, 2, 10000);
    line.AddCount("seconds", "The time that each is scored for", options.seconds, 2, 10000);
    line.AddCount("nodes", "The number of nodes", options.nodes, 2, 10000);
    line.AddCount("txSlots", "T, the length of a frame in slots", options.txSlots, 1, 1000);
    line.AddNumber("p", "The given p, from which the tuners start too", options.p, 0, 1);
    line.AddNumber("weight", "Of every fifth node; the others have 1", options.weight, 0.001, 1000);
    line.AddText("model", "The surrogate: default, paper or a weights file", options.model);
    line.AddText("out", "Write NAME.csv and the gnuplot script NAME.plt", options.out);
    line.AddValue("quick", "Set 2 runs, 2 seconds and 12 nodes, as a test", options.quick);
    return line.Run(argc, argv, [&] { Run(options); });
}
