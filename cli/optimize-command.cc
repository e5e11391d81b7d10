// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/command.h"
#include "cli/memory-option.h"
#include "cli/shared-options.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"
#include "pcsma-models.h"
#include "pcsma-optimizer.h"
#include "pcsma-utility.h"

#include <optional>

namespace pcsma
{

namespace
{

OptimizerOptions
GetOptimizerOptions(const Arguments& arguments, const Graph& graph)
{
    const auto getValues = [&](const std::string& name, const NodeColumn& column) {
        return arguments.Has(name) ? GetNodeValues(arguments, graph, name, column)
                                   : std::vector<double>();
    };
    const auto getCount = [&](const std::string& name) {
        return static_cast<uint32_t>(arguments.GetInteger(name, 1, UINT32_MAX - 1));
    };
    OptimizerOptions options;
    options.start = getValues("-p", P_COLUMN);
    options.weights = getValues("--weights", WEIGHT_COLUMN);
    options.minThroughput = getValues("--min-throughput", MIN_THROUGHPUT_COLUMN);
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
    else if (arguments.Has("--rate"))
    {
        throw InputError("--rate needs --engine gradient-ascent");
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

void
RunOptimize(const Arguments& arguments)
{
    const Format format = GetFormat(arguments);
    const uint32_t txSlots = GetTxSlots(arguments);
    const std::size_t budget = GetMemoryBudget(arguments);
    const Backend backend = ParseBackend(arguments.GetString("--backend"));
    const auto model = MakeModel(arguments.GetString("--model"), backend, budget);
    const Graph graph = GetGraph(arguments);
    const OptimizerOptions options = GetOptimizerOptions(arguments, graph);
    std::optional<AtomicFile> trajectory;
    if (options.recordTrajectory)
    {
        trajectory.emplace(arguments.GetString("--trajectory"));
    }

    const Stopwatch stopwatch;
    const OptimizerSummary summary = Optimize(*Bind(*model, graph), graph, txSlots, options);
    const double seconds = stopwatch.GetSeconds();

    if (trajectory)
    {
        WriteTrajectory(*trajectory, graph, summary.trajectory);
    }
    if (!summary.isFeasible)
    {
        throw LimitError(summary.message);
    }
    for (const std::string& warning : summary.warnings)
    {
        Warn(warning);
    }
    if (summary.reason == StopReason::STEP_LIMIT && options.engine == OptimizerEngine::NLOPT)
    {
        Warn(summary.message + ", short of an optimum; raise --steps");
    }

    Report report(graph, summary.p, summary.throughput, model->GetName(), seconds);
    report.AddKey("utility", summary.utility);
    if (!model->IsExact())
    {
        try
        {
            const auto exact = MakeModel("exact", backend, budget)->Bind(graph);
            AddExactValue(report, graph, exact->Evaluate(summary.p, txSlots), options);
        }
        catch (const LimitError&)
        {
            Warn("the result is a prediction: the graph is past the exact solver's --memory");
        }
    }
    report.AddKey("geometric_mean", GetGeometricMean(summary.throughput, options.weights));
    report.AddKey("jain_index", GetJainIndex(summary.throughput));
    report.AddKey("evaluations", summary.nEvaluations);
    report.AddKey("stop", summary.message);
    report.Print(format);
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
        "throughput^(1 - fairness) / (1 - fairness). The result is a local optimum. Minimums that "
        "cannot be met give exit status 3. A surrogate's result is also valued by the exact "
        "solver, if that fits. Each per-node option takes one number, a comma list, or a CSV file "
        "with a node column and the column that it names.";
    command.example =
        "pcsma optimize campus.edges -T 5 --weights weights.csv --min-throughput 0.02";
    command.Add({
        GraphOperand(),
        TxSlotsOption(),
        {"--model",
         "NAME",
         "exact; the surrogates default, paper or a weights file; or hybrid, which is exact on "
         "the cheap components and else default.",
         "exact"},
        {"-p", "START", "Where to start (column p); by default 1 / (2 + degree)."},
        {"--weights", "W", "Each node's weight (column weight); by default 1."},
        {"--fairness",
         "A",
         "0 for total throughput, 1 for proportional, up to 100 for max-min.",
         "1"},
        {"--min-throughput", "M", "Each node's least throughput (column min_throughput)."},
        {"--min-p", "P", "Each node's least p (column min_p)."},
        {"--max-p", "P", "Each node's greatest p (column max_p)."},
        {"--starts", "N", "Add random starts up to this number, and keep the best result.", "1"},
        {"--seed", "N", "The seed of the random starts.", "1"},
        {"--engine", "nlopt|gradient-ascent", "L-BFGS, or the paper's projected ascent.", "nlopt"},
        {"--steps", "N", "The limit per start: by default 20000 for nlopt and 250 for ascent."},
        {"--rate", "R", "The learning rate of gradient ascent.", "0.01"},
        {"--trajectory", "FILE", "Write the utility and p along the way, as CSV."},
        {"--backend", "native|libtorch", "What runs a surrogate.", "native"},
        MemoryOption(),
        FormatOption(),
    });
    command.Add(GraphFileFlags());
    command.run = RunOptimize;
    return command;
}

const CommandRegistration REGISTRATION(DescribeOptimize);

} // namespace

} // namespace pcsma
