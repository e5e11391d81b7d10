// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/command.h"
#include "cli/memory-option.h"
#include "cli/network-options.h"
#include "cli/prediction-report.h"
#include "cli/wifi-options.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"
#include "pcsma-models.h"
#include "pcsma-optimizer.h"
#include "pcsma-utility.h"

#include <algorithm>
#include <optional>

namespace pcsma
{

namespace
{

/// One value for each flow: from a list in the order of --flows, or else that of its source.
std::vector<double>
GetFlowValues(const Arguments& arguments,
              const Network& network,
              const std::string& name,
              const NodeColumn& column)
{
    std::vector<double> values;
    if (!arguments.Has(name))
    {
        return values;
    }
    const std::vector<Flow> flows = network.GetFlows();
    const std::vector<std::string> items =
        arguments.Has("--flows") ? arguments.GetStrings(name) : std::vector<std::string>();
    if (items.size() > 1 && std::all_of(items.begin(), items.end(), [](const std::string& item) {
            return ParseNumber(item);
        }))
    {
        for (const std::string& item : items)
        {
            values.push_back(*ParseNumber(item));
        }
        return values; // The optimiser checks their number and range.
    }
    const std::vector<double> ofNodes = GetNodeValues(arguments, network.graph, name, column);
    for (const Flow& flow : flows)
    {
        values.push_back(ofNodes[flow.path.front()]);
    }
    return values;
}

OptimizerOptions
GetOptimizerOptions(const Arguments& arguments, const Network& network)
{
    const Graph& graph = network.graph;
    const auto getValues = [&](const std::string& name, const NodeColumn& column) {
        return arguments.Has(name) ? GetNodeValues(arguments, graph, name, column)
                                   : std::vector<double>();
    };
    const auto getCount = [&](const std::string& name) {
        return static_cast<uint32_t>(arguments.GetInteger(name, 1, UINT32_MAX - 1));
    };
    OptimizerOptions options;
    options.start = getValues("-p", P_COLUMN);
    options.weights = GetFlowValues(arguments, network, "--weights", WEIGHT_COLUMN);
    options.minThroughput =
        GetFlowValues(arguments, network, "--min-throughput", MIN_THROUGHPUT_COLUMN);
    options.maxDelay = GetFlowValues(arguments, network, "--max-delay", {"max_delay", 0, 1e18});
    options.minP = getValues("--min-p", {"min_p", 0, 1});
    options.maxP = getValues("--max-p", {"max_p", 0, 1});
    options.fairness = arguments.GetNumber("--fairness");
    options.nStarts = getCount("--starts");
    options.seed = arguments.GetInteger("--seed");
    options.recordTrajectory = arguments.Has("--trajectory");
    if (arguments.GetString("--engine") == "gradient-ascent")
    {
        options.engine = OptimizerEngine::GRADIENT_ASCENT;
        options.learningRate = arguments.GetNumber("--rate", 0);
        options.nSteps = arguments.Has("--steps") ? getCount("--steps") : options.nSteps;
        options.maxEvaluations = options.nSteps + 1;
    }
    else if (arguments.Has("--rate") && !arguments.Has("--wifi"))
    {
        throw InputError("--rate needs --engine gradient-ascent, or --wifi");
    }
    else if (arguments.Has("--steps"))
    {
        options.maxEvaluations = getCount("--steps");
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

/// Add what a surrogate's result is truly worth.
void
AddExactValue(Report& report,
              const Graph& graph,
              const std::vector<double>& throughput,
              const OptimizerOptions& options)
{
    report.AddColumn("exact_throughput", throughput);
    report.AddKey("exact_utility", GetUtility(throughput, options.weights, options.fairness));
    std::vector<uint32_t> unmet;
    for (uint32_t node = 0; node < options.minThroughput.size(); ++node)
    {
        if (throughput[node] < options.minThroughput[node])
        {
            unmet.push_back(node);
        }
    }
    if (!unmet.empty())
    {
        Warn("by the exact solver, node " + graph.GetName(unmet.front()) +
             (unmet.size() > 1 ? " and " + std::to_string(unmet.size() - 1) + " more are" : " is") +
             " below the minimum throughput; use --model exact, or ask for a margin");
    }
}

/// Run @p optimize, write its trajectory, and fail or warn if it fell short.
OptimizerSummary
Run(const Arguments& arguments,
    const Graph& graph,
    const OptimizerOptions& options,
    const std::function<OptimizerSummary()>& optimize)
{
    std::optional<AtomicFile> trajectory;
    if (options.recordTrajectory)
    {
        trajectory.emplace(arguments.GetString("--trajectory"));
    }
    OptimizerSummary summary = optimize();
    if (trajectory)
    {
        WriteTrajectory(*trajectory, graph, summary.trajectory);
    }
    if (!summary.isFeasible)
    {
        throw LimitError(summary.message);
    }
    if (summary.reason == StopReason::STEP_LIMIT && options.engine == OptimizerEngine::NLOPT)
    {
        Warn(summary.message + ", short of an optimum; raise --steps");
    }
    return summary;
}

/// Add the figures of the result, and those of the @p common p, which delivers @p commonRates.
void
AddSummary(Report& report,
           const OptimizerSummary& summary,
           const OptimizerOptions& options,
           double common,
           const std::vector<double>& commonRates)
{
    report.AddKey("geometric_mean", GetGeometricMean(summary.throughput, options.weights));
    report.AddKey("jain_index", GetJainIndex(summary.throughput));
    report.AddKey("common_p", common);
    report.AddKey("common_utility", GetUtility(commonRates, options.weights, options.fairness));
    report.AddKey("common_geometric_mean", GetGeometricMean(commonRates, options.weights));
    report.AddKey("evaluations", summary.nEvaluations);
    report.AddKey("stop", summary.message);
}

Report
OptimizeNodes(const Arguments& arguments,
              const Network& network,
              const ThroughputModel& model,
              const OptimizerOptions& options)
{
    const Graph& graph = network.graph;
    const uint32_t txSlots = *network.frames.GetCommonLength();
    const Stopwatch stopwatch;
    std::unique_ptr<BoundModel> bound;
    const OptimizerSummary summary = Run(arguments, graph, options, [&] {
        bound = Bind(model, graph);
        return Optimize(*bound, graph, txSlots, options);
    });
    Report report(graph, summary.p, summary.throughput, model.GetName(), stopwatch.GetSeconds());
    for (const std::string& warning : summary.warnings)
    {
        Warn(warning);
    }
    report.AddKey("exact", model.IsExact());
    report.AddKey("utility", summary.utility);
    const double common = FindBestCommonP(*bound, txSlots, options.weights, options.fairness);
    const std::vector<double> rates =
        bound->Evaluate(std::vector(graph.GetNNodes(), common), txSlots);
    bound.reset();
    if (!model.IsExact())
    {
        try
        {
            const auto exact =
                MakeModel("exact", std::nullopt, GetMemoryBudget(arguments))->Bind(graph);
            AddExactValue(report, graph, exact->Evaluate(summary.p, txSlots), options);
        }
        catch (const LimitError&)
        {
            Warn("the result is a prediction: the graph is past the exact solver's --memory");
        }
    }
    AddSummary(report, summary, options, common, rates);
    return report;
}

Report
OptimizeFlows(const Arguments& arguments,
              const Network& network,
              const std::shared_ptr<const ThroughputModel>& model,
              OptimizerOptions options)
{
    const Stopwatch stopwatch;
    Predictor predictor(network, model);
    const OptimizerSummary summary =
        Run(arguments, network.graph, options, [&] { return Optimize(predictor, options); });
    Report report = ReportPrediction(predictor, summary.p, stopwatch);
    report.AddKey("utility", summary.utility);
    options.weights = GetWeights(network, options.weights);
    const double common = FindBestCommonP(predictor, options.weights, options.fairness);
    AddSummary(report,
               summary,
               options,
               common,
               predictor.Evaluate(std::vector(summary.p.size(), common)).flowThroughput);
    if (arguments.Has("--load-growth"))
    {
        const LoadGrowth growth = FindLoadGrowth(predictor, options);
        report.AddColumn("growth_p", growth.p);
        report.AddKey("load_growth", growth.factor);
    }
    return report;
}

Report
AnswerOptimize(const Arguments& arguments)
{
    const bool isWifi = HasWifi(arguments, WifiOptimizeFlags());
    const Network network = isWifi ? GetWifiNetwork(arguments) : GetNetwork(arguments);
    const bool isPlain = !isWifi && !HasTrafficFlags(arguments) &&
                         network.frames.GetCommonLength() && !arguments.Has("--max-delay");
    if (network.traffic.flows.empty())
    {
        arguments.RejectUnused("--load-growth", "without --load or --flows");
    }
    const auto model = MakeModel(arguments.Has("--model") ? arguments.GetString("--model")
                                 : isPlain                ? "exact"
                                                          : "auto",
                                 ParseBackend(arguments.GetString("--backend")),
                                 GetMemoryBudget(arguments));
    const OptimizerOptions options = GetOptimizerOptions(arguments, network);
    if (isWifi)
    {
        return AnswerWifiOptimize(arguments, network, options, model);
    }
    return isPlain ? OptimizeNodes(arguments, network, *model, options)
                   : OptimizeFlows(arguments, network, model, options);
}

Command
DescribeOptimize()
{
    Command command;
    command.name = "optimize";
    command.usage = "GRAPH -T N [options]";
    command.summary = "Find the p that maximise a fair utility of throughput";
    command.description =
        "The utility is the weighted sum of log(throughput) at fairness 1, and else of "
        "throughput^(1 - fairness) / (1 - fairness). The result is a local optimum. Limits that "
        "cannot be met give exit status 3. A surrogate's result is also valued by the exact "
        "solver, if that fits. Each per-node option takes one number, a comma list, or a CSV file "
        "with a node column and the column that it names.\n\n"
        "With --flows, the throughputs are those that the flows deliver. A list of weights or "
        "limits then follows the flows' order, and a file gives each flow its source's value. "
        "common_p is the best p for all nodes to share, regardless of limits.";
    command.example =
        "pcsma optimize campus.edges -T 5 --weights weights.csv --min-throughput 0.02\n"
        "pcsma optimize campus.edges -T 5 --flows flows.csv --reception hidden-terminals";
    command.Add({
        GraphOperand(),

        {"--model",
         "NAME",
         "exact; the surrogates default, paper or a weights file; or hybrid and auto, which are "
         "exact on the cheap components and else default. By default auto with traffic, unequal "
         "frames or --max-delay, and else exact."},
        {"-p",
         "START",
         "Where to start (column p); by default 1 / (2 + degree), or less with traffic."},
        {"--weights", "W", "Each node's or flow's weight (column weight); by default 1."},
        {"--fairness",
         "A",
         "0 for total throughput, 1 for proportional, up to 100 for max-min.",
         "1"},
        {"--min-throughput",
         "M",
         "Each node's or flow's least throughput (column min_throughput)."},
        {"--max-delay",
         "D",
         "Each one's greatest mean delay in slots, or 0 for any (column max_delay)."},
        {"--load-growth",
         "",
         "Also find the factor by which all loads may grow, and the p that carry them."},
        {"--min-p", "P", "Each node's least p (column min_p)."},
        {"--max-p", "P", "Each node's greatest p (column max_p)."},
        {"--starts", "N", "Add random starts up to this number, and keep the best result.", "1"},
        {"--seed", "N", "The seed of the random starts.", "1"},
        {"--engine", "nlopt|gradient-ascent", "L-BFGS, or the paper's projected ascent.", "nlopt"},
        {"--steps", "N", "The limit per start: by default 20000 for nlopt and 250 for ascent."},
        {"--rate",
         "R",
         "The learning rate of gradient ascent. With --wifi, Mb/s instead, and by default the "
         "highest.",
         "0.01"},
        {"--trajectory", "FILE", "Write the utility and p along the way, as CSV."},
        {"--backend", "native|libtorch", "What runs a surrogate.", "native"},
        MemoryOption(),
        FormatOption(),
    });
    command.Add(NetworkFlags());
    command.Add(WifiOptimizeFlags());
    command.answer = AnswerOptimize;
    return command;
}

const CommandRegistration REGISTRATION(DescribeOptimize);

} // namespace

} // namespace pcsma
