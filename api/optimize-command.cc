// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "base/quantity.h"
#include "base/text.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"
#include "pcsma-models.h"
#include "pcsma-optimizer.h"
#include "pcsma-site-plan.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-predict.h"
#include "solver/optimize/referee.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Of the fixed point: far below the noise of the measurements that check the result.
constexpr double SEARCH_TOLERANCE = 1e-5;

struct OptimizeRequest : WifiRequest
{
    OptimizeRequest();

    Report Answer() const override;

    /// One value for each flow: from a list in the order of --flows, or else that of its source.
    std::vector<double> FindFlowValues(const ValuesOption& option,
                                       const Network& network,
                                       const Site* site) const;
    OptimizerOptions GetGoal(const Network& network, const Site* site = nullptr) const;

    WindowRange GetWindowRange() const
    {
        return {static_cast<uint32_t>(minWindow.Get()),
                static_cast<uint32_t>(maxWindow.Get()),
                powersOfTwo.IsGiven()};
    }

    bool AsksOfDelay() const
    {
        return maxDelay.IsGiven() || delayWeight.IsGiven() || percentile.IsGiven();
    }

    void WarnOfNoDelays(const std::vector<Flow>& all) const
    {
        const auto hasDelay = [](const Flow& flow) { return flow.load < SATURATED_LOAD; };
        if (AsksOfDelay() && std::none_of(all.begin(), all.end(), hasDelay))
        {
            Warn("under 802.11 a saturated flow has no delay, so the goal for delay has no effect");
        }
    }

    /// The exact throughputs of saturated nodes, or none if that would pass --memory.
    std::vector<double> SolveIfItFits(const Network& network, const std::vector<double>& at) const;

    using Model = std::shared_ptr<const ThroughputModel>;
    Report OptimizeProbabilities(const Network& network,
                                 const Model& made,
                                 const OptimizerOptions& options) const;
    Report OptimizeWindows(const Network& network,
                           const Model& made,
                           const OptimizerOptions& options) const;

    Report Plan(const Site& site) const;

    static constexpr CountOption::Range COUNTS{1, UINT32_MAX - 1};

    Option model{
        this,
        "--model NAME",
        "exact; the surrogates default, paper or a weights file; or hybrid and auto, which are "
        "exact on the cheap components and else default. By default auto with traffic, unequal "
        "frames or a goal for delay, and else exact."};
    ValuesOption weights{this,
                         "--weights W",
                         "Each node's or flow's weight (column weight); by default 1.",
                         WEIGHT_COLUMN};
    NumberOption fairness{this,
                          "--fairness A",
                          "0 for total throughput, 1 for proportional, up to 100 for max-min.",
                          {},
                          1};
    ValuesOption minThroughput{this,
                               "--min-throughput M",
                               "Each node's or flow's least throughput (column min_throughput).",
                               MIN_THROUGHPUT_COLUMN};
    ValuesOption maxDelay{
        this,
        "--max-delay D",
        "Each one's greatest mean delay in slots, or 0 for any (column max_delay).",
        {"max_delay", 0, 1e18, false, "slots"}};
    NumberOption delayWeight{
        this,
        "--delay-weight W",
        "Give up W% of throughput for 1% less delay; at 0, delay settles ties.",
        {0, 100},
        0};
    NumberOption percentile{
        this,
        "--delay-percentile P",
        "Those two options then mean this percentile, such as 95, not the mean.",
        {1, 99.999}};
    Option loadGrowth{
        this,
        "--load-growth",
        "Also find the factor by which all loads may grow, and the p that carry them."};
    ValuesOption minP{this, "--min-p P", "Each node's least p (column min_p).", {"min_p", 0, 1}};
    ValuesOption maxP{this, "--max-p P", "Each node's greatest p (column max_p).", {"max_p", 0, 1}};
    CountOption starts{this,
                       "--starts N",
                       "Add random starts up to this number, and keep the best result.",
                       COUNTS,
                       1};
    CountOption seed{this,
                     "--seed N",
                     "The seed of the random starts, and of the checking runs.",
                     {},
                     1};
    Option engine{this,
                  "--engine nlopt|gradient-ascent",
                  "L-BFGS, or the paper's projected ascent.",
                  "nlopt"};
    CountOption steps{this,
                      "--steps N",
                      "The limit per start: by default 20000 for nlopt and 250 for ascent.",
                      COUNTS};
    Option trajectory{this, "--trajectory FILE", "Write the utility and p along the way, as CSV."};
    Option backend{this, "--backend native|libtorch", "What runs a surrogate.", "native"};
    MemoryOption memory{this};

    CountOption minWindow{&wifi,
                          "--min-cw CW",
                          "the smallest window",
                          {1, MAX_WINDOW},
                          WindowRange().min};
    CountOption maxWindow{&wifi,
                          "--max-cw CW",
                          "the largest window",
                          {1, MAX_WINDOW},
                          WindowRange().max};
    Option powersOfTwo{&wifi, "--powers-of-two", "choose only windows of 2^k - 1, as hardware has"};

    Option tune{&cells,
                "--tune LIST",
                "what to choose: any of cw, power, obss-pd and channel",
                "cw"};
    Option channels{&cells, "--channels LIST", "those from which to choose, such as 36,40,44"};
    NumberOption margin{&cells,
                        "--margin DB",
                        "what each link keeps to spare when a power is cut",
                        {0, 100},
                        PlanOptions().marginDb};
    NumberOption effort{&cells,
                        "--effort X",
                        "multiplies the length of the search",
                        {0.01, 1000},
                        1};
    CountOption threads{&cells,
                        "--threads N",
                        "by default one on each core; the plan is the same for any",
                        {1, 1024}};
};

OptimizeRequest::OptimizeRequest()
{
    Remove(windows);
    p.value = "START";
    p.help = "Where to start (column p); by default 1 / (2 + degree), or less with traffic.";
    wifi.rate.value = "R";
    wifi.rate.help += ". Without --wifi, the learning rate of gradient ascent; by default 0.01.";
}

std::vector<double>
OptimizeRequest::FindFlowValues(const ValuesOption& option,
                                const Network& network,
                                const Site* site) const
{
    std::vector<double> values;
    if (!option.IsGiven())
    {
        return values;
    }
    const std::vector<std::string> items =
        flows.IsGiven() ? option.GetItems() : std::vector<std::string>();
    if (items.size() > 1 && std::all_of(items.begin(), items.end(), ParseQuantity))
    {
        for (const std::string& item : items)
        {
            values.push_back(ParseQuantity(item)->Get(ListEqual(option.column.unit), option.name));
        }
        return values; // The optimiser checks their number and range.
    }
    // A site's flows take their values from their stations, and have Mb/s with no bound.
    NodeColumn column = option.column;
    column.max = site ? std::numeric_limits<double>::max() : column.max;
    const std::vector<double> ofNodes = ReadValues(option, column, network.graph);
    for (const Flow& flow : network.GetFlows())
    {
        values.push_back(ofNodes[site && !site->IsStation(flow.path.front()) ? flow.path.back()
                                                                             : flow.path.front()]);
    }
    return values;
}

OptimizerOptions
OptimizeRequest::GetGoal(const Network& network, const Site* site) const
{
    OptimizerOptions options;
    options.start = FindValues(p, network.graph);
    options.weights = FindFlowValues(weights, network, site);
    options.minThroughput = FindFlowValues(minThroughput, network, site);
    options.maxDelay = FindFlowValues(maxDelay, network, site);
    options.minP = FindValues(minP, network.graph);
    options.maxP = FindValues(maxP, network.graph);
    options.fairness = fairness.Get();
    options.delayWeight = delayWeight.Get();
    options.delayPercentile = percentile.Find().value_or(0);
    options.nStarts = starts.Get();
    options.seed = seed.Get();
    options.recordTrajectory = trajectory.IsGiven();
    options.maxEvaluations = steps.Find().value_or(options.maxEvaluations);
    if (engine.Get() == "gradient-ascent")
    {
        options.engine = OptimizerEngine::GRADIENT_ASCENT;
        options.learningRate =
            wifi.rate.IsGiven() ? wifi.rate.GetNumber(0.0, HUGE_VAL) : options.learningRate;
        options.nSteps = steps.Find().value_or(options.nSteps);
        options.maxEvaluations = options.nSteps + 1;
    }
    else if (wifi.rate.IsGiven() && !wifi.standard.IsGiven())
    {
        throw InputError("--rate needs --engine gradient-ascent, or --wifi");
    }
    return options;
}

std::unique_ptr<BoundModel>
Bind(const ThroughputModel& model, const Graph& graph)
{
    try
    {
        return model.Bind(graph);
    }
    catch (const LimitError& error)
    {
        throw LimitError(error.what() +
                         std::string(model.IsExact() ? "; to optimise, use --model default" : ""));
    }
}

void
WriteTrajectory(AtomicFile& file, const Graph& graph, const std::vector<TrajectoryPoint>& points)
{
    file.Write("step,utility");
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        file.Write("," + EscapeCsv("p_" + graph.GetName(node)));
    }
    for (const TrajectoryPoint& point : points)
    {
        file.Write("\n" + std::to_string(point.step) + "," + FormatNumber(point.utility));
        for (double p : point.p)
        {
            file.Write("," + FormatNumber(p));
        }
    }
    file.Write("\n");
    file.Commit();
}

std::vector<double>
OptimizeRequest::SolveIfItFits(const Network& network, const std::vector<double>& at) const
{
    try
    {
        const auto exact = MakeModel("exact", std::nullopt, memory.GetBytes());
        return exact->Bind(network.graph)->EvaluateFrames(at, network.frames);
    }
    catch (const LimitError&)
    {
        return {};
    }
}

/// The optimum of saturated nodes with one T, for which an exact model needs no Predictor.
CheckedOptimum
OptimizeNodes(const Network& network,
              const std::shared_ptr<const ThroughputModel>& model,
              const OptimizerOptions& options)
{
    const Graph& graph = network.graph;
    const uint32_t length = *network.frames.GetCommonLength();
    const std::unique_ptr<BoundModel> bound = Bind(*model, graph);
    CheckedOptimum optimum{Optimize(*bound, graph, length, options)};
    if (!model->IsExact() && bound->GetNExact() < graph.GetNNodes())
    {
        Predictor predictor(network, model);
        return CheckOptimum(predictor, optimum.summary, options, MakeEngineReferee(network));
    }
    optimum.tuned = {{optimum.summary.throughput}, 0, model->GetName()};
    optimum.tuned.isExact = true;
    optimum.commonP = FindBestCommonP(*bound, length, options.weights, options.fairness);
    optimum.common.prediction.flowThroughput =
        bound->Evaluate(std::vector(graph.GetNNodes(), optimum.commonP), length);
    return optimum;
}

Report
OptimizeRequest::OptimizeProbabilities(const Network& network,
                                       const Model& made,
                                       const OptimizerOptions& options) const
{
    const Stopwatch stopwatch;
    std::optional<AtomicFile> output;
    if (options.recordTrajectory)
    {
        output.emplace(trajectory.Get());
    }
    const bool isPlain = IsPlain(network) && !AsksOfDelay();
    std::optional<Predictor> predictor;
    if (!isPlain)
    {
        predictor.emplace(network, made).SetTolerance(SEARCH_TOLERANCE);
    }
    CheckedOptimum optimum =
        predictor ? OptimizeChecked(*predictor, options) : OptimizeNodes(network, made, options);
    const OptimizerSummary& summary = optimum.summary;
    if (output)
    {
        WriteTrajectory(*output, network.graph, summary.trajectory);
    }
    if (!summary.isFeasible)
    {
        throw LimitError(summary.message);
    }
    if (summary.reason == StopReason::STEP_LIMIT && options.engine == OptimizerEngine::NLOPT)
    {
        Warn(summary.message + ", short of an optimum; raise --steps");
    }
    const LoadGrowth growth =
        predictor && loadGrowth.IsGiven() ? FindLoadGrowth(*predictor, options) : LoadGrowth();
    const std::vector<double> exact =
        isPlain && !made->IsExact() ? SolveIfItFits(network, summary.p) : std::vector<double>();

    const bool isMeasured = !optimum.tuned.isExact;
    if (isMeasured)
    {
        optimum.tuned.method = predictor ? predictor->GetMethod() : made->GetName();
    }
    Report report = ReportEstimate(network.graph, summary.p, optimum.tuned, stopwatch);
    if (!isPlain)
    {
        AddTraffic(report, network, optimum.tuned);
    }
    report.AddKey("measured", isMeasured);
    report.AddKey("utility", summary.utility);
    const std::vector<double> counted = GetWeights(network, options.weights);
    const Estimate& common = optimum.common;
    const std::vector<double> shared = common.jammed.value_or(common.prediction).flowThroughput;
    report.AddKey("geometric_mean", GetGeometricMean(summary.throughput, counted));
    report.AddKey("jain_index", GetJainIndex(summary.throughput));
    report.AddKey("common_p", optimum.commonP);
    report.AddKey("common_utility", GetUtility(shared, counted, options.fairness));
    report.AddKey("common_geometric_mean", GetGeometricMean(shared, counted));
    report.AddKey("evaluations", summary.nEvaluations);
    report.AddKey("stop", summary.message);
    if (!growth.p.empty())
    {
        report.AddColumn("growth_p", growth.p);
        report.AddKey("load_growth", growth.factor);
    }
    if (!exact.empty())
    {
        report.AddColumn("exact_throughput", exact);
        report.AddKey("exact_utility", GetUtility(exact, counted, options.fairness));
    }
    return report;
}

Report
OptimizeRequest::OptimizeWindows(const Network& network,
                                 const Model& made,
                                 const OptimizerOptions& options) const
{
    minP.RejectUnused("with --wifi; see --max-cw");
    maxP.RejectUnused("with --wifi; see --min-cw");
    for (const Option* option : {&engine, &trajectory, &loadGrowth})
    {
        option->RejectUnused("with --wifi");
    }

    WarnOfNoDelays(network.traffic.flows);
    const Stopwatch stopwatch;
    const WifiOptimum optimum = OptimizeWifi(network, GetWifi(), options, GetWindowRange(), made);
    Report report = ReportWifi(network,
                               GetWifi(),
                               optimum.tuned,
                               stopwatch.GetSeconds(),
                               options.delayPercentile);
    const auto getMean = [&](const WifiResult& result) {
        return GetGeometricMean(result.flowMbps, optimum.weights);
    };
    report.AddKey("measured", optimum.tuned.method == "dcf-replay");
    report.AddKey("keeps_dcf", optimum.keepsDcf);
    report.AddColumn("dcf_mbps", optimum.dcf.mbps);
    report.AddKey("geometric_mean_mbps", getMean(optimum.tuned));
    report.AddKey("dcf_total_mbps", GetTotal(optimum.dcf));
    report.AddKey("dcf_geometric_mean_mbps", getMean(optimum.dcf));
    report.AddKey("common_cw", optimum.commonWindow);
    report.AddKey("common_total_mbps", GetTotal(optimum.common));
    report.AddKey("common_geometric_mean_mbps", getMean(optimum.common));
    return report;
}

Report
OptimizeRequest::Plan(const Site& site) const
{
    for (const Option* option : std::initializer_list<const Option*>{&model,
                                                                     &backend,
                                                                     &memory,
                                                                     &minP,
                                                                     &maxP,
                                                                     &starts,
                                                                     &steps,
                                                                     &engine,
                                                                     &trajectory,
                                                                     &loadGrowth})
    {
        option->RejectUnused("for a site");
    }
    RequireFlows(site);
    WarnOfNoDelays(site.traffic.flows);
    PlanOptions options{ParseKnobs(tune.Get())};
    if (!options.knobs.channel)
    {
        channels.RejectUnused("unless --tune has channel");
    }
    for (const std::string& item :
         options.knobs.channel ? channels.GetItems() : std::vector<std::string>())
    {
        const int64_t number = ParseWholeNumber(item).value_or(0);
        options.channels.push_back(number > 0 && number < 256
                                       ? number
                                       : throw InputError("--channels has " + Quote(item) +
                                                          ", which is no channel's number"));
    }
    options.windows = GetWindowRange();
    options.goal = GetGoal({site.GetGraph(), {}, site.traffic}, &site);
    options.marginDb = margin.Get();
    options.effort = effort.Get();
    options.nThreads = threads.Find().value_or(0);
    options.progress = ShowProgress("generation");

    const Stopwatch stopwatch;
    const SitePlan plan = PlanSite(site, options);
    Report report =
        ReportSite(plan.site, plan.after, stopwatch.GetSeconds(), options.goal.delayPercentile);
    report.AddColumn("before_mbps", plan.before.mbps);
    report.AddColumn("before_rx_mbps", GetReceived(site.traffic.flows, plan.before));
    AddSummary(report, "before_", plan.before);
    report.AddKey("measured", true);
    report.AddKey("keeps_site", plan.keepsSite);
    report.AddKey("margin_db", options.marginDb);
    return report;
}

Report
OptimizeRequest::Answer() const
{
    const bool isWifi = wifi.IsOn(&wifi.rate);
    if (const std::optional<Site> site = isWifi ? FindSite() : std::nullopt)
    {
        return Plan(*site);
    }
    const Network network = ReadAnyNetwork();
    const bool isPlain = !isWifi && IsPlain(network) && !AsksOfDelay();
    if (network.traffic.flows.empty())
    {
        loadGrowth.RejectUnused("without --load or --flows");
    }
    const std::string name = model.GetOr(isPlain ? "exact" : "auto");
    const Model made = MakeModel(name, ParseBackend(backend.Get()), memory.GetBytes());
    OptimizerOptions options = GetGoal(network);
    Progress progress("evaluations", 0, 0);
    uint64_t nEvaluations = 0;
    options.onEvaluation = [&] { progress.Update(++nEvaluations); };
    return isWifi ? OptimizeWindows(network, made, options)
                  : OptimizeProbabilities(network, made, options);
}

const Registration REGISTRATION(
    {MakeRequest<OptimizeRequest>,
     "optimize",
     "GRAPH -T N [options]",
     "Find the p that maximise a fair utility of throughput",
     "The utility is the weighted sum of log(throughput) at fairness 1, and else of "
     "throughput^(1 - fairness) / (1 - fairness). The result is a local optimum. Limits that "
     "cannot be met give exit status 3. Unless the model is exact, the result is checked and "
     "refined by simulation, and its figures are measured on a fresh seed. Each per-node option "
     "takes one number, a comma list, or a CSV file "
     "with a node column and the column that it names.\n\n"
     "With --flows, the throughputs are those that the flows deliver. A list of weights or "
     "limits then follows the flows' order, and a file gives each flow its source's value. "
     "common_p is the best p for all nodes to share, regardless of limits.\n\n"
     "For a Wi-Fi site it chooses what --tune names, and its CSV is a site again. Minimums are in "
     "Mb/s there, and a value per node goes to that station's flows.",
     "pcsma optimize campus.edges -T 5 --weights weights.csv --min-throughput 0.02\n"
     "pcsma optimize campus.edges -T 5 --flows flows.csv --reception hidden-terminals\n"
     "pcsma optimize floor.csv --wifi ax --downlink saturated --tune cw,power,obss-pd"});

} // namespace

} // namespace pcsma
