// SPDX-License-Identifier: GPL-2.0-only

// Six ways to choose p, compared by simulation on a fixed, a mobile and a churning network.
//
// Each replication has its own RngRun, which decides the nodes' places, paths and absences. These
// are the same for every policy, so policies are also compared replication by replication.
// Throughput is scored second by second: a node gains nothing from a feast after a famine.
//
//   ./ns3 run "pcsma-compare --out=compare"
//   gnuplot compare.plt

#include "example-support.h"

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"
#include "ns3/stats-module.h"

#include <array>
#include <cstdio>
#include <numeric>
#include <optional>

using namespace ns3;

namespace
{

enum Change
{
    FIXED,
    MOBILE,
    CHURNING
};

constexpr std::array<const char*, 3> NETWORKS{"fixed", "mobile", "churning"};

enum Policy
{
    GIVEN,
    BEST_SINGLE,
    DEGREE,
    FROZEN,
    SURROGATE,
    EXACT
};

constexpr std::array<const char*, 6> POLICIES{"given p",
                                              "best single p",
                                              "1/(1 + degree)",
                                              "frozen optimum",
                                              "surrogate-tuned",
                                              "exact-tuned"};

constexpr std::array<const char*, 6> COLOURS{"#888888",
                                             "#e69f00",
                                             "#cc79a7",
                                             "#009e73",
                                             "#0072b2",
                                             "#000000"};

struct Scenario
{
    std::vector<double> weights; ///< one per node
    uint32_t txSlots{0};
    uint32_t seconds{0}; ///< that are scored; one more comes first, to settle
    double givenP{0};
    std::string model;
};

/// One second of one simulation, over the nodes that are present.
struct Second
{
    double utility;    ///< the weighted mean of log(throughput)
    double throughput; ///< the mean per node
    double fairness;
    pcsma::Graph graph;          ///< at its end
    std::vector<double> weights; ///< 0 for the absent
};

using Series = std::vector<Second>;

/// One series per replication.
using Replications = std::vector<Series>;
using Comparison = std::array<Replications, POLICIES.size()>;

/// Nodes in a square, with a range of 100 m and 5,000 square metres each.
NetDeviceContainer
BuildNetwork(const Scenario& scenario, Change change, double p)
{
    const NodeContainer nodes(scenario.weights.size());
    const std::string side = std::to_string(std::sqrt(5000.0 * nodes.GetN()));
    const StringValue coordinate("ns3::UniformRandomVariable[Min=0|Max=" + side + "]");
    const auto places = CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                                     coordinate,
                                                                                     "Y",
                                                                                     coordinate);
    int64_t stream = 1; // Stream 0 is the churn's.
    stream += places->AssignStreams(stream);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    if (change == MOBILE)
    {
        mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                                  "Speed",
                                  StringValue("ns3::UniformRandomVariable[Min=10|Max=30]"),
                                  "Pause",
                                  StringValue("ns3::ConstantRandomVariable[Constant=0]"),
                                  "PositionAllocator",
                                  PointerValue(places));
    }
    mobility.Install(nodes);
    stream += mobility.AssignStreams(nodes, stream);

    PcsmaHelper mac;
    mac.SetRange(100);
    mac.SetChannelAttribute("TxSlots", UintegerValue(scenario.txSlots));
    mac.SetDeviceAttribute("Saturated", BooleanValue(true));
    mac.SetDeviceAttribute("Probability", DoubleValue(p));
    NetDeviceContainer devices = mac.Install(nodes);
    PcsmaHelper::AssignStreams(devices, stream);
    return devices;
}

void
InstallTuner(const Scenario& scenario, Policy policy, const NetDeviceContainer& devices)
{
    PcsmaTunerHelper tuning;
    tuning.SetWeights(scenario.weights);
    tuning.SetAttribute("Interval", TimeValue(MilliSeconds(200)));
    tuning.SetAttribute("ControlDelay", TimeValue(MilliSeconds(10)));
    if (policy == DEGREE)
    {
        tuning.SetPolicy("ns3::PcsmaDegreePolicy");
    }
    else if (policy == FROZEN)
    {
        tuning.SetAttribute("Interval", TimeValue(Seconds(scenario.seconds + 1)));
        tuning.SetPolicyAttribute("Model", StringValue("exact"));
        tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(1000));
    }
    else
    {
        tuning.SetPolicyAttribute("Model", StringValue(policy == EXACT ? "exact" : scenario.model));
        tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(15));
    }
    // Out of step with the churn, which the tuner therefore sees half an interval late.
    tuning.Install(devices)->Start(MilliSeconds(100));
}

/// A node stays for 10 s and is away for 5 s, on average. Node 0 always stays.
void
Churn(const PcsmaChannel& channel, UniformRandomVariable& random)
{
    for (uint32_t i = 1; i < channel.GetNDevices(); ++i)
    {
        const Ptr<PcsmaNetDevice> device = channel.GetPcsmaDevice(i);
        device->SetPresent(random.GetValue() < (device->IsPresent() ? 0.9 : 0.2));
    }
}

Second
Score(const Scenario& scenario, const PcsmaChannel& channel, const PcsmaStats& stats)
{
    Second second{0, 0, 0, channel.GetGraph(), scenario.weights};
    std::vector<double> throughput;
    std::vector<double> weights;
    for (uint32_t i = 0; i < stats.nodes.size(); ++i)
    {
        if (!channel.GetPcsmaDevice(i)->IsPresent())
        {
            second.weights[i] = 0;
            continue;
        }
        // Half a frame stands in for none, whose logarithm would hide everything else.
        const PcsmaNodeStats& node = stats.nodes[i];
        const double least = 0.5 * scenario.txSlots / static_cast<double>(node.counters.slots);
        throughput.push_back(std::max(node.throughput.mean, least));
        weights.push_back(scenario.weights[i]);
    }
    second.utility = std::log(pcsma::GetGeometricMean(throughput, weights));
    second.throughput = PcsmaEstimateMean(throughput).mean;
    second.fairness = pcsma::GetJainIndex(throughput);
    return second;
}

Series
Simulate(const Scenario& scenario, Change change, Policy policy, double p)
{
    const NetDeviceContainer devices = BuildNetwork(scenario, change, p);
    const Ptr<PcsmaChannel> channel = PcsmaHelper::GetChannel(devices);
    if (policy != GIVEN && policy != BEST_SINGLE)
    {
        InstallTuner(scenario, policy, devices);
    }
    const auto churn = CreateObject<UniformRandomVariable>();
    churn->SetStream(0);

    Simulator::Stop(Seconds(1));
    Simulator::Run();
    Series series;
    while (series.size() < scenario.seconds)
    {
        if (change == CHURNING)
        {
            Churn(*channel, *churn);
        }
        const PcsmaStatsHelper stats(devices, Simulator::Now(), Simulator::Now() + Seconds(1), 1);
        Simulator::Stop(Seconds(1));
        Simulator::Run();
        series.push_back(Score(scenario, *channel, stats.GetStats()));
    }
    Simulator::Destroy();
    return series;
}

/// The strongest static rival: it knows every graph of the series, and solves them as one.
double
FindBestPInHindsight(const Series& series, uint32_t txSlots)
{
    std::vector<pcsma::Edge> edges;
    std::vector<double> weights;
    for (const Second& second : series)
    {
        for (const auto& [a, b] : second.graph.GetEdges())
        {
            edges.emplace_back(weights.size() + a, weights.size() + b);
        }
        const double total = std::accumulate(second.weights.begin(), second.weights.end(), 0.0);
        for (double weight : second.weights)
        {
            weights.push_back(weight / total);
        }
    }
    const auto exact = pcsma::ProductForm().Bind(pcsma::Graph(weights.size(), edges));
    return pcsma::FindBestCommonP(*exact, txSlots, weights);
}

Comparison
Compare(const Scenario& scenario, Change change, uint32_t nRuns)
{
    Comparison comparison;
    const uint64_t firstRun = RngSeedManager::GetRun();
    for (uint32_t run = 0; run < nRuns; ++run)
    {
        RngSeedManager::SetRun(firstRun + run);
        for (const Policy policy : {GIVEN, BEST_SINGLE, DEGREE, FROZEN, SURROGATE, EXACT})
        {
            const double p = policy == BEST_SINGLE
                                 ? FindBestPInHindsight(comparison[GIVEN][run], scenario.txSlots)
                                 : scenario.givenP;
            comparison[policy].push_back(Simulate(scenario, change, policy, p));
        }
    }
    RngSeedManager::SetRun(firstRun);
    return comparison;
}

/// Each replication's mean of one figure.
std::vector<double>
GetMeans(const Replications& replications, double Second::*figure)
{
    std::vector<double> means;
    for (const Series& series : replications)
    {
        double sum = 0;
        for (const Second& second : series)
        {
            sum += second.*figure;
        }
        means.push_back(sum / static_cast<double>(series.size()));
    }
    return means;
}

/// The gain in geometric-mean throughput over exact tuning in the same replication, in per cent.
PcsmaEstimate
GetGain(const Comparison& comparison, std::size_t policy)
{
    std::vector<double> gains = GetMeans(comparison[policy], &Second::utility);
    const std::vector<double> exact = GetMeans(comparison[EXACT], &Second::utility);
    for (std::size_t run = 0; run < gains.size(); ++run)
    {
        gains[run] = 100 * std::expm1(gains[run] - exact[run]);
    }
    return PcsmaEstimateMean(gains);
}

/// Print the table of one network. @return the same figures as rows of CSV
std::string
Report(const char* network, const Comparison& comparison)
{
    std::ostringstream csv;
    std::printf("\n%-16s %16s %16s %16s %16s\n",
                network,
                "utility",
                "throughput",
                "fairness",
                "vs exact (%)");
    for (std::size_t policy = 0; policy < POLICIES.size(); ++policy)
    {
        std::printf("%-16s", POLICIES[policy]);
        csv << network << ',' << POLICIES[policy];
        const auto add = [&](const PcsmaEstimate& estimate, int digits) {
            std::printf(" %7.*f +- %5.*f", digits, estimate.mean, digits, estimate.halfWidth);
            csv << ',' << estimate.mean << ',' << estimate.halfWidth;
        };
        for (const auto figure : {&Second::utility, &Second::throughput, &Second::fairness})
        {
            add(PcsmaEstimateMean(GetMeans(comparison[policy], figure)), 3);
        }
        add(GetGain(comparison, policy), 2);
        std::printf("\n");
        csv << '\n';
    }
    std::fflush(stdout);
    return csv.str();
}

std::string
GetColour(std::size_t policy)
{
    return std::string("linecolor '") + COLOURS[policy] + "'";
}

/// A group of points for each network.
Gnuplot
DrawGains(const std::vector<Comparison>& comparisons, double weight)
{
    std::ostringstream title;
    title
        << "Simulated geometric-mean throughput, with 95% intervals\\nEvery fifth node has weight "
        << weight;
    Gnuplot plot("", title.str());
    plot.SetLegend("network", "difference from exact tuning (%)");
    plot.AppendExtra("set xrange [-0.5:2.5]; set xtics ('fixed' 0, 'mobile' 1, 'churning' 2)");
    plot.AppendExtra("set offsets 0, 0, graph 0.02, 0; set xzeroaxis linetype -1");
    plot.AppendExtra("set pointintervalbox 0");
    for (std::size_t policy = 0; policy < EXACT; ++policy)
    {
        Gnuplot2dDataset points(POLICIES[policy]);
        points.SetStyle(Gnuplot2dDataset::POINTS);
        points.SetErrorBars(Gnuplot2dDataset::Y);
        points.SetExtra("linewidth 2 pointtype " + std::to_string(15 - 2 * policy) + " " +
                        GetColour(policy));
        for (std::size_t network = 0; network < comparisons.size(); ++network)
        {
            const PcsmaEstimate gain = GetGain(comparisons[network], policy);
            points.Add(network + 0.12 * (policy - 2.0), gain.mean, gain.halfWidth);
        }
        plot.AddDataset(points);
    }
    return plot;
}

/// Each policy second by second, over all replications.
Gnuplot
DrawCourse(const char* network, const Comparison& comparison)
{
    Gnuplot plot("", std::string("The ") + network + " network");
    plot.SetLegend("time (s)", "geometric-mean throughput");
    for (std::size_t policy = 0; policy < POLICIES.size(); ++policy)
    {
        Gnuplot2dDataset line(POLICIES[policy]);
        line.SetExtra((policy == EXACT ? "dashtype 2 linewidth 2 " : "linewidth 3 ") +
                      GetColour(policy));
        for (std::size_t second = 0; second < comparison[policy].front().size(); ++second)
        {
            std::vector<double> utilities;
            for (const Series& series : comparison[policy])
            {
                utilities.push_back(series[second].utility);
            }
            line.Add(second + 1.5, std::exp(PcsmaEstimateMean(utilities).mean));
        }
        plot.AddDataset(line);
    }
    return plot;
}

struct Options
{
    example::Argument runs{"20"};
    example::Argument seconds{"20"};
    example::Argument nodes{"30"};
    example::Argument txSlots{"5"};
    example::Argument p{"0.1"};
    example::Argument weight{"4"};
    example::Argument model{"default"};
    example::Argument out;
    bool quick{false};
};

void
Run(const Options& options)
{
    const uint32_t nRuns = options.quick ? 2 : options.runs.ToCount("--runs", 2, 10000);
    Scenario scenario;
    scenario.seconds = options.quick ? 2 : options.seconds.ToCount("--seconds", 2, 10000);
    scenario.weights.assign(options.quick ? 12 : options.nodes.ToCount("--nodes", 2, 10000), 1);
    for (std::size_t node = 0; node < scenario.weights.size(); node += 5)
    {
        scenario.weights[node] = options.weight.ToNumber("--weight", 0.001, 1000);
    }
    scenario.txSlots = options.txSlots.ToCount("--txSlots", 1, 1000);
    scenario.givenP = options.p.ToNumber("--p", 0, 1);
    scenario.model = options.model.text;
    // A bad model or path is reported now, and not after a minute.
    CreateObjectWithAttributes<PcsmaUtilityPolicy>("Model", StringValue(scenario.model))
        ->GetModel();
    const std::string& out = options.out.text;
    std::optional<pcsma::AtomicFile> csv;
    if (!out.empty())
    {
        csv.emplace(out + ".csv");
    }

    std::printf("%zu nodes, T = %u, %u replications of %u s; means with 95%% intervals\n",
                scenario.weights.size(),
                scenario.txSlots,
                nRuns,
                scenario.seconds);
    std::string rows = "network,policy,utility,utility_ci95,throughput,throughput_ci95,fairness,"
                       "fairness_ci95,percent_vs_exact,percent_vs_exact_ci95\n";
    std::vector<Comparison> comparisons;
    for (const Change change : {FIXED, MOBILE, CHURNING})
    {
        comparisons.push_back(Compare(scenario, change, nRuns));
        rows += Report(NETWORKS[change], comparisons.back());
    }
    if (csv)
    {
        csv->Write(rows);
        csv->Commit();
        pcsma::WriteFile(
            out + ".plt",
            example::DrawPanels(out + ".svg", 400, {DrawGains(comparisons, scenario.weights[0])}) +
                example::DrawPanels(out + "-course.svg",
                                    640,
                                    {DrawCourse("mobile", comparisons[MOBILE]),
                                     DrawCourse("churning", comparisons[CHURNING])}));
        std::cerr << "Wrote " << out << ".csv and the gnuplot script " << out << ".plt\n";
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    Options options;
    CommandLine commandLine(__FILE__);
    commandLine.Usage("Compare static and tuned choices of p on networks that change.");
    commandLine.AddValue("runs", "The replications, from RngRun upwards", options.runs);
    commandLine.AddValue("seconds", "The simulated time that each is scored for", options.seconds);
    commandLine.AddValue("nodes", "The number of nodes", options.nodes);
    commandLine.AddValue("txSlots", "T, the length of a frame in slots", options.txSlots);
    commandLine.AddValue("p", "The given p, from which the tuners start too", options.p);
    commandLine.AddValue("weight", "Of every fifth node; the others have 1", options.weight);
    commandLine.AddValue("model", "The surrogate: default, paper or a weights file", options.model);
    commandLine.AddValue("out", "Write NAME.csv and the gnuplot script NAME.plt", options.out);
    commandLine.AddValue("quick", "Set 2 runs, 2 seconds and 12 nodes, as a test", options.quick);
    commandLine.Parse(argc, argv);
    return example::ReportErrors("pcsma-compare", [&] { Run(options); });
}
