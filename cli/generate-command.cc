// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/command.h"
#include "cli/labelling-options.h"
#include "cli/shared-options.h"
#include "cli/wifi-options.h"
#include "pcsma-error.h"
#include "pcsma-generate.h"
#include "pcsma-models.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>

namespace pcsma
{

namespace
{

constexpr uint64_t MAX_COUNT = 1000000000000;
constexpr uint64_t MAX_ROWS_PER_GRAPH = 1000;
constexpr double MAX_LOAD_SHARE = 100;

/// Above this a matrix is over 100 kB a row, nearly all of it zeros.
constexpr double AUTO_MATRIX_NODES = 200;

/// Above this a matrix would be a longer line than the reader takes.
constexpr double MAX_MATRIX_NODES = 9000;

/// A comma list of values and LOW:HIGH ranges, all within @p limits.
std::vector<Span>
GetSpans(const Arguments& arguments, const std::string& name, Span limits, bool whole)
{
    std::vector<Span> spans;
    for (const std::string& item : arguments.GetStrings(name))
    {
        if (ToLower(item) == (name == "--load" ? "saturated" : "unlimited") &&
            IsOneOf(name, {"--load", "--retries"}))
        {
            spans.push_back({SATURATED_LOAD, SATURATED_LOAD});
            continue;
        }
        const std::size_t colon = item.find(':');
        const auto low = ParseNumber(item.substr(0, colon));
        const auto high = colon == std::string::npos ? low : ParseNumber(item.substr(colon + 1));
        if (!low || !high || *low < limits.low || *low > *high || *high > limits.high ||
            (whole && (*low != std::floor(*low) || *high != std::floor(*high))))
        {
            throw InputError(name + " takes " + (whole ? "whole " : "") + "numbers from " +
                             FormatNumber(limits.low, 9) + " to " + FormatNumber(limits.high, 9) +
                             ", or ranges LOW:HIGH of them, not " + Quote(item));
        }
        spans.push_back({*low, *high});
    }
    return spans;
}

/// A comma list of @p words, which are in the order of the enumeration.
template <typename Choice>
std::vector<Choice>
GetChoices(const Arguments& arguments,
           const std::string& name,
           const std::vector<std::string>& words)
{
    std::vector<Choice> choices;
    for (const std::string& item : arguments.GetStrings(name))
    {
        const auto word = std::find(words.begin(), words.end(), ToLower(item));
        if (word == words.end())
        {
            std::string message = name + " takes ";
            for (const std::string& known : words)
            {
                message.append(known).append(", ");
            }
            throw InputError(message + "not " + Quote(item) + Suggest(item, words));
        }
        choices.push_back(static_cast<Choice>(word - words.begin()));
    }
    return choices;
}

double
GetHighest(const std::vector<Span>& spans)
{
    double highest = 0;
    for (const Span& span : spans)
    {
        highest = std::max(highest, span.high);
    }
    return highest;
}

void
ReadOwnGraphs(const Arguments& arguments, Recipe& recipe)
{
    for (const char* name : {"--nodes", "--family", "--edge-probability", "--degree", "--redraw"})
    {
        arguments.RejectUnused(name, "with --graph");
    }
    for (const std::string& path : arguments.GetStrings("--graph"))
    {
        std::error_code absent;
        if (std::filesystem::equivalent(path, arguments.GetString("--out"), absent))
        {
            throw InputError("--out would overwrite the graph " + path);
        }
        recipe.graphs.push_back(ReadGraph(path, GetGraphFileOptions(arguments)));
    }
}

void
ReadRandomGraphs(const Arguments& arguments, Recipe& recipe)
{
    for (const Option& flag : GraphFileFlags())
    {
        arguments.RejectUnused(flag.name, "without --graph");
    }
    recipe.nodes = GetSpans(arguments, "--nodes", {1, MAX_FILE_NODES}, true);
    recipe.families = GetChoices<Family>(arguments,
                                         "--family",
                                         {"er", "disk", "grid", "clustered", "mesh", "textbook"});
    recipe.edgeProbabilities = GetSpans(arguments, "--edge-probability", {0, 1}, false);
    recipe.meanDegrees = GetSpans(arguments, "--degree", {MIN_MEAN_DEGREE, MAX_FILE_NODES}, false);
    recipe.redraw = arguments.Has("--redraw");

    const auto& families = recipe.families;
    const auto nOf = [&](Family family) {
        return static_cast<std::size_t>(std::count(families.begin(), families.end(), family));
    };
    if (nOf(Family::ERDOS_RENYI) == 0)
    {
        arguments.RejectUnused("--edge-probability", "without the family er; use --degree");
    }
    if (nOf(Family::ERDOS_RENYI) == 0 ||
        (arguments.Has("--degree") && !arguments.Has("--edge-probability")))
    {
        recipe.edgeProbabilities.clear();
    }
    const std::size_t nByProbability =
        recipe.edgeProbabilities.empty() ? 0 : nOf(Family::ERDOS_RENYI);
    if (nOf(Family::GRID) + nOf(Family::TEXTBOOK) + nByProbability == families.size())
    {
        arguments.RejectUnused("--degree", "on a grid, or on er beside --edge-probability");
    }

    const double n = GetHighest(recipe.nodes);
    const double degree =
        std::max(GetHighest(recipe.meanDegrees), n * GetHighest(recipe.edgeProbabilities));
    if (n * std::min(degree, n) / 2 > MAX_FILE_EDGES)
    {
        throw LimitError("the largest graphs would have over " + std::to_string(MAX_FILE_EDGES) +
                         " edges; ask for fewer nodes, or a lower --degree");
    }
}

DatasetLayout
GetLayout(const Arguments& arguments, const Recipe& recipe)
{
    double n = GetHighest(recipe.nodes);
    for (const Graph& graph : recipe.graphs)
    {
        n = std::max<double>(n, graph.GetNNodes());
    }
    const std::string layout = arguments.GetString("--layout");
    if (layout == "network" || (layout == "auto" && !recipe.IsPlain()))
    {
        return DatasetLayout::NETWORK;
    }
    if (layout == "matrix" && n > MAX_MATRIX_NODES)
    {
        throw LimitError("--layout matrix holds at most " + FormatNumber(MAX_MATRIX_NODES) +
                         " nodes; use --layout edges");
    }
    const bool compact = layout == "edges" || (layout == "auto" && n > AUTO_MATRIX_NODES);
    return compact ? DatasetLayout::EDGES : DatasetLayout::MATRIX;
}

Recipe
GetRecipe(const Arguments& arguments)
{
    Recipe recipe;
    (arguments.Has("--graph") ? ReadOwnGraphs : ReadRandomGraphs)(arguments, recipe);
    recipe.count = arguments.GetInteger("--count", 1, MAX_COUNT);
    recipe.rowsPerGraph =
        static_cast<uint32_t>(arguments.GetInteger("--rows-per-graph", 1, MAX_ROWS_PER_GRAPH));
    const bool isWifi = HasWifi(arguments, WifiLabelFlags());
    if (!isWifi)
    {
        recipe.txSlots = GetSpans(arguments, "-T", {1, MAX_TX_SLOTS}, true);
    }
    recipe.mixes =
        GetChoices<Mix>(arguments,
                        "--mix",
                        {"uniform", "operating", "optimum", "tuned", "common", "cautious"});
    if (std::count(recipe.mixes.begin(), recipe.mixes.end(), Mix::TUNED) > 0)
    {
        recipe.tuningModel = MakeModel(arguments.GetString("--model"));
    }
    else
    {
        arguments.RejectUnused("--model", "without the mix tuned");
    }
    recipe.seed = arguments.GetInteger("--seed");
    recipe.memoryBudget =
        static_cast<std::size_t>(arguments.GetNumber("--memory", 0.01, 1e9) * (1 << 20));
    recipe.frames = GetChoices<FrameKind>(arguments, "--frames", {"equal", "unequal", "rts"});
    recipe.traffic =
        GetChoices<TrafficKind>(arguments, "--traffic", {"broadcast", "links", "flows", "nearest"});
    recipe.rules = GetChoices<Reception::Rule>(arguments,
                                               "--reception",
                                               {"same-slot", "hidden-terminals", "sinr"});
    recipe.loads = GetSpans(arguments, "--load", {0, MAX_LOAD_SHARE}, false);
    recipe.queues = GetSpans(arguments, "--queue", {1, 1e6}, true);
    recipe.retries = GetSpans(arguments, "--retries", {0, 1e6}, true);
    recipe.losses = GetSpans(arguments, "--loss", {0, 1}, false);
    recipe.layout = GetLayout(arguments, recipe);
    if (isWifi)
    {
        LabelByWifi(arguments, recipe);
    }
    else if (arguments.Has("--labels") ? arguments.GetString("--labels") == "ns3"
                                       : !recipe.IsPlain())
    {
        const auto longestFrame = static_cast<uint64_t>(GetHighest(recipe.txSlots));
        recipe.labeller =
            GetMacLabeller(arguments.GetInteger("--slots", longestFrame, MAX_LABEL_SLOTS));
        if (!recipe.labeller.label)
        {
            throw InputError(
                "labels from the ns-3 MAC are not in this build: install ns-3 and build again");
        }
    }
    return recipe;
}

void
RunGenerate(const Arguments& arguments)
{
    const std::string path = arguments.GetString("--out");
    const Recipe recipe = GetRecipe(arguments);
    const Stopwatch watch;
    const GenerateSummary summary = GenerateDataset(
        recipe,
        path,
        {GetNWorkers(arguments), arguments.Has("--restart"), true, ShowProgress("row")});
    if (summary.rows == 0)
    {
        return; // Another MPI rank has the file.
    }
    std::cerr << "wrote " << summary.rows << " rows to " << path << " in "
              << FormatDuration(watch.GetSeconds());
    if (recipe.redraw)
    {
        std::cerr << "; " << summary.redraws << " of the " << summary.graphs
                  << " graphs drawn were past --memory, and were redrawn";
    }
    std::cerr << '\n';
}

Command
DescribeGenerate()
{
    Command command;
    command.name = "generate";
    command.usage = "--out FILE --nodes LIST --count N -T LIST [options]";
    command.summary = "write a dataset of networks and their throughput";
    command.description =
        "Write a CSV file of random networks, each labelled with its throughput. The file is the "
        "same for any number of workers or MPI ranks. After a kill or a full disk, the same "
        "command goes on where it stopped.\n\n"
        "A LIST has commas between its entries. Where these are numbers, an entry may be a range "
        "LOW:HIGH to draw from.";
    command.example =
        "pcsma generate --out paper.csv --nodes 4,6,8,10,12,14,16,18,20 --count 5000 -T 5\n"
        "pcsma generate --out disk.csv --family disk --nodes 20:60 --degree 4:8 --count 1000 \\\n"
        "    -T 1:128 --mix operating,optimum\n"
        "mpirun -n 2 pcsma generate --out mac.csv --nodes 10 --count 100 -T 2,5 --labels ns3";
    command.options = {
        {"-o,--out", "FILE", "the dataset to write"},
        {"--nodes", "LIST", "the sizes of the graphs, in nodes"},
        {"--count", "N", "the number of rows for each entry of --nodes or --graph"},
        {"-T", "LIST", "frame lengths in slots, taken in turn; a range is drawn log-uniformly"},
        {"--labels",
         "exact|ns3",
         "label by the exact solver, or by the ns-3 MAC; by default the first, where it serves"},
        {"--slots", "N", "the slots simulated for each ns3 label", "1000000"},
        {"--seed", "N", "different seeds give unrelated rows", "1"},
        {"--family",
         "LIST",
         "er (Erdos-Renyi), disk, grid, clustered, mesh or textbook, drawn per graph",
         "er"},
        {"--edge-probability", "LIST", "for er, drawn per graph", "0.5"},
        {"--degree",
         "LIST",
         "the mean degree, drawn per graph; er follows it when it is given without "
         "--edge-probability",
         "6"},
        {"--graph", "LIST", "your own graph files, in place of random graphs"},
        {"--mix",
         "LIST",
         "how to draw p, chosen per row: uniform on [0, 1], operating (around 1 / (1 + degree)), "
         "optimum (around the exact optimum), tuned (around that of --model), common (one for "
         "all), or cautious (lower where a node is hidden from others)",
         "uniform"},
        {"--model", "MODEL", "for tuned: default, paper, or a weights file", "default"},
        {"--frames",
         "LIST",
         "chosen per row: equal; unequal, each node drawing from the row's entry of -T; or rts, "
         "the same with short collisions",
         "equal"},
        {"--traffic",
         "LIST",
         "chosen per row: each node sends a broadcast, or on links to any one neighbour, or to the "
         "nearest; or there are "
         "flows of several hops",
         "broadcast"},
        {"--load",
         "LIST",
         "chosen per row: saturated, or the shares of its saturated rate that each flow draws its "
         "load from",
         "saturated"},
        {"--queue", "LIST", "the frames that a node holds, drawn per row", "100"},
        {"--retries", "LIST", "unlimited, or the limit, drawn per row", "unlimited"},
        {"--loss",
         "LIST",
         "chosen per row: what each link draws its share of lost frames from",
         "0"},
        {"--reception", "LIST", "same-slot, hidden-terminals or sinr, chosen per row", "same-slot"},
        {"--rows-per-graph", "N", "rows in a run that share one graph, and so one compile", "1"},
        {"--memory", "MIB", "the exact solver's budget in each worker", "2048"},
        {"--redraw", "", "replace a graph that is past --memory with another, and count these"},
        {"--layout",
         "auto|matrix|edges|network",
         "the paper's adjacency matrix; a compact edge list, which auto takes above 200 nodes; or "
         "that with traffic, delay and the rest",
         "auto"},
        WorkersOption(),
        {"--restart", "", "discard the rows that an unfinished run left"},
    };
    command.Add(WifiLabelFlags());
    command.Add(GraphFileFlags());
    command.run = RunGenerate;
    return command;
}

const CommandRegistration REGISTRATION(DescribeGenerate);

} // namespace

} // namespace pcsma
