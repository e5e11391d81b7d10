// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "base/text.h"
#include "cli/labelling-options.h"
#include "pcsma-error.h"
#include "pcsma-generate.h"
#include "pcsma-models.h"

#ifdef PCSMA_HAVE_WIFI
#include "graph/wording.h"
#include "pcsma-wifi-simulate.h"
#endif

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

struct GenerateRequest : Request
{
    Report Answer() const override;
    Recipe GetRecipe() const;
    void ReadOwnGraphs(Recipe& recipe) const;
    void ReadRandomGraphs(Recipe& recipe) const;
    DatasetLayout GetLayout(const Recipe& recipe) const;

    /// Give @p recipe the frames of 802.11, and labels from ns-3's Wi-Fi.
    void LabelByWifi(Recipe& recipe) const;

    Option out{this, "-o,--out FILE", "the dataset to write"};
    Option nodes{this, "--nodes LIST", "the sizes of the graphs, in nodes"};
    CountOption count{this,
                      "--count N",
                      "the number of rows for each entry of --nodes or --graph",
                      {1, MAX_COUNT}};
    Option txSlots{this,
                   "-T LIST",
                   "frame lengths in slots, taken in turn; a range is drawn log-uniformly"};
    Option labels{
        this,
        "--labels exact|ns3",
        "label by the exact solver, or by the ns-3 MAC; by default the first, where it serves"};
    CountOption slots{this, "--slots N", "the slots simulated for each ns3 label", {}, 1000000};
    CountOption seed{this, "--seed N", "different seeds give unrelated rows", {}, 1};
    Option family{
        this,
        "--family LIST",
        "er (Erdos-Renyi), disk, grid, clustered, mesh, textbook or tree, drawn per graph",
        "er"};
    Option edgeProbability{this, "--edge-probability LIST", "for er, drawn per graph", "0.5"};
    Option degree{this,
                  "--degree LIST",
                  "the mean degree, drawn per graph; er follows it when it is given without "
                  "--edge-probability",
                  "6"};
    Option graphs{this, "--graph LIST", "your own graph files, in place of random graphs"};
    Option mix{
        this,
        "--mix LIST",
        "how to draw p, chosen per row: uniform on [0, 1], operating (around 1 / (1 + degree)), "
        "optimum (around the exact optimum), tuned (around that of --model), common (one for "
        "all), cautious (lower where a node is hidden from others), or bold (far above that)",
        "uniform"};
    Option model{this, "--model MODEL", "for tuned: default, paper, or a weights file", "default"};
    Option frames{
        this,
        "--frames LIST",
        "chosen per row: equal; unequal, each node drawing from the row's entry of -T; or rts, "
        "the same with short collisions",
        "equal"};
    Option traffic{
        this,
        "--traffic LIST",
        "chosen per row: each node sends a broadcast, or on links to any one neighbour, or to the "
        "nearest; there are flows of several hops, or all to one sink; or there are pairs of a "
        "sender and a receiver, under SINR",
        "broadcast"};
    Option load{
        this,
        "--load LIST",
        "chosen per row: saturated, or the shares of its saturated rate that each flow draws its "
        "load from",
        "saturated"};
    Option queue{this, "--queue LIST", "the frames that a node holds, drawn per row", "100"};
    Option retries{this, "--retries LIST", "unlimited, or the limit, drawn per row", "unlimited"};
    Option loss{this,
                "--loss LIST",
                "chosen per row: what each link draws its share of lost frames from",
                "0"};
    Option arrivals{this,
                    "--arrivals LIST",
                    "poisson, periodic or burst:N, chosen per row",
                    "poisson"};
    Option reception{this,
                     "--reception LIST",
                     "same-slot, hidden-terminals or sinr, chosen per row",
                     "same-slot"};
    CountOption rowsPerGraph{this,
                             "--rows-per-graph N",
                             "rows in a run that share one graph, and so one compile",
                             {1, MAX_ROWS_PER_GRAPH},
                             1};
    MemoryOption memory{this, "the exact solver's budget in each worker"};
    Option redraw{this,
                  "--redraw",
                  "replace a graph that is past --memory with another, and count these"};
    Option layout{
        this,
        "--layout auto|matrix|edges|network",
        "the paper's adjacency matrix; a compact edge list, which auto takes above 200 nodes; or "
        "that with traffic, delay and the rest",
        "auto"};
    Option restart{this, "--restart", "discard the rows that an unfinished run left"};
    CountOption workers = DeclareWorkers(this);
    WifiOptions wifi{this};
    FileOptions file{this};
};

/// A comma list of values and LOW:HIGH ranges, all within @p limits.
std::vector<Span>
GetSpans(const Option& option, Span limits, bool whole)
{
    const std::string& name = option.name;
    std::vector<Span> spans;
    for (const std::string& item : option.GetItems())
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
GetChoices(const Option& option, const std::vector<std::string>& words)
{
    std::vector<Choice> choices;
    for (const std::string& item : option.GetItems())
    {
        const auto word = std::find(words.begin(), words.end(), ToLower(item));
        if (word == words.end())
        {
            throw InputError(option.name + " takes " + Join(words, ", ") + ", not " + Quote(item) +
                             Suggest(item, words));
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
GenerateRequest::ReadOwnGraphs(Recipe& recipe) const
{
    for (const Option* option : {&nodes, &family, &edgeProbability, &degree, &redraw})
    {
        option->RejectUnused("with --graph");
    }
    for (const std::string& path : graphs.GetItems())
    {
        std::error_code absent;
        if (std::filesystem::equivalent(path, out.Get(), absent))
        {
            throw InputError("--out would overwrite the graph " + path);
        }
        recipe.graphs.push_back(ReadGraph(path, file.Get()));
    }
}

void
GenerateRequest::ReadRandomGraphs(Recipe& recipe) const
{
    file.RejectUnused("without --graph");
    recipe.nodes = GetSpans(nodes, {1, MAX_FILE_NODES}, true);
    recipe.families =
        GetChoices<Family>(family, {"er", "disk", "grid", "clustered", "mesh", "textbook", "tree"});
    recipe.edgeProbabilities = GetSpans(edgeProbability, {0, 1}, false);
    recipe.meanDegrees = GetSpans(degree, {MIN_MEAN_DEGREE, MAX_FILE_NODES}, false);
    recipe.redraw = redraw.IsGiven();

    const auto& families = recipe.families;
    const auto nOf = [&](Family family) {
        return static_cast<std::size_t>(std::count(families.begin(), families.end(), family));
    };
    if (nOf(Family::ERDOS_RENYI) == 0)
    {
        edgeProbability.RejectUnused("without the family er; use --degree");
    }
    if (nOf(Family::ERDOS_RENYI) == 0 || (degree.IsGiven() && !edgeProbability.IsGiven()))
    {
        recipe.edgeProbabilities.clear();
    }
    const std::size_t nByProbability =
        recipe.edgeProbabilities.empty() ? 0 : nOf(Family::ERDOS_RENYI);
    if (nOf(Family::GRID) + nOf(Family::TEXTBOOK) + nOf(Family::TREE) + nByProbability ==
        families.size())
    {
        degree.RejectUnused("on a grid, or on er beside --edge-probability");
    }

    const double n = GetHighest(recipe.nodes);
    const double highest =
        std::max(GetHighest(recipe.meanDegrees), n * GetHighest(recipe.edgeProbabilities));
    if (n * std::min(highest, n) / 2 > MAX_FILE_EDGES)
    {
        throw LimitError("the largest graphs would have over " + std::to_string(MAX_FILE_EDGES) +
                         " edges; ask for fewer nodes, or a lower --degree");
    }
}

DatasetLayout
GenerateRequest::GetLayout(const Recipe& recipe) const
{
    double n = GetHighest(recipe.nodes);
    for (const Graph& graph : recipe.graphs)
    {
        n = std::max<double>(n, graph.GetNNodes());
    }
    const std::string chosen = layout.Get();
    if (chosen == "network" || (chosen == "auto" && !recipe.IsPlain()))
    {
        return DatasetLayout::NETWORK;
    }
    if (chosen == "matrix" && n > MAX_MATRIX_NODES)
    {
        throw LimitError("--layout matrix holds at most " + FormatNumber(MAX_MATRIX_NODES) +
                         " nodes; use --layout edges");
    }
    const bool compact = chosen == "edges" || (chosen == "auto" && n > AUTO_MATRIX_NODES);
    return compact ? DatasetLayout::EDGES : DatasetLayout::MATRIX;
}

void
GenerateRequest::LabelByWifi([[maybe_unused]] Recipe& recipe) const
{
#ifdef PCSMA_HAVE_WIFI
    for (const Option* option : {&txSlots, &frames, &labels, &layout})
    {
        option->RejectUnused("with --wifi");
    }
    const WifiTiming timing = GetWifiTiming(wifi.Get());
    const double length = std::round(timing.GetSuccessSlots());
    const auto nSlots = static_cast<double>(slots.GetNumber<uint64_t>(1000, 10000000000));
    recipe.txSlots = {{length, length}};
    recipe.layout = DatasetLayout::NETWORK;
    recipe.labeller = ns3::PcsmaMakeWifiLabeller(wifi.Get(), nSlots * timing.slot / 1e6);
#else
    throw InputError(NO_WIFI);
#endif
}

Recipe
GenerateRequest::GetRecipe() const
{
    Recipe recipe;
    graphs.IsGiven() ? ReadOwnGraphs(recipe) : ReadRandomGraphs(recipe);
    recipe.count = count.Get();
    recipe.rowsPerGraph = rowsPerGraph.Get();
    const bool isWifi = wifi.IsOn();
    if (!isWifi)
    {
        recipe.txSlots = GetSpans(txSlots, {1, MAX_TX_SLOTS}, true);
    }
    recipe.mixes =
        GetChoices<Mix>(mix,
                        {"uniform", "operating", "optimum", "tuned", "common", "cautious", "bold"});
    if (std::count(recipe.mixes.begin(), recipe.mixes.end(), Mix::TUNED) > 0)
    {
        recipe.tuningModel = MakeModel(model.Get());
    }
    else
    {
        model.RejectUnused("without the mix tuned");
    }
    recipe.seed = seed.Get();
    recipe.memoryBudget = memory.GetBytes();
    recipe.frames = GetChoices<FrameKind>(frames, {"equal", "unequal", "rts"});
    recipe.traffic =
        GetChoices<TrafficKind>(traffic,
                                {"broadcast", "links", "flows", "nearest", "sink", "pairs"});
    recipe.rules = GetChoices<Reception::Rule>(reception, {RULE_NAMES.begin(), RULE_NAMES.end()});
    recipe.loads = GetSpans(load, {0, MAX_LOAD_SHARE}, false);
    recipe.queues = GetSpans(queue, {1, 1e6}, true);
    recipe.retries = GetSpans(retries, {0, 1e6}, true);
    recipe.losses = GetSpans(loss, {0, 1}, false);
    for (const std::string& kind :
         arrivals.IsGiven() ? arrivals.GetItems() : std::vector<std::string>())
    {
        recipe.arrivals.push_back(Arrivals::Parse(kind));
    }
    recipe.layout = GetLayout(recipe);
    if (isWifi)
    {
        LabelByWifi(recipe);
    }
    else if (labels.IsGiven() ? labels.Get() == "ns3" : !recipe.IsPlain())
    {
        const auto longestFrame = static_cast<uint64_t>(GetHighest(recipe.txSlots));
        recipe.labeller = GetMacLabeller(slots.GetNumber(longestFrame, MAX_LABEL_SLOTS));
        if (!recipe.labeller.label)
        {
            throw InputError(
                "labels from the ns-3 MAC are not in this build: install ns-3 and build again");
        }
    }
    return recipe;
}

Report
GenerateRequest::Answer() const
{
    const std::string path = out.Get();
    const Recipe recipe = GetRecipe();
    const Stopwatch watch;
    const GenerateSummary summary =
        GenerateDataset(recipe,
                        path,
                        {static_cast<uint32_t>(workers.Find().value_or(0)),
                         restart.IsGiven(),
                         true,
                         ShowProgress("row")});
    if (summary.rows == 0)
    {
        return {}; // Another MPI rank has the file.
    }
    std::cerr << "wrote " << summary.rows << " rows to " << path << " in "
              << FormatDuration(watch.GetSeconds());
    if (recipe.redraw)
    {
        std::cerr << "; " << summary.redraws << " of the " << summary.graphs
                  << " graphs drawn were past --memory, and were redrawn";
    }
    std::cerr << '\n';
    return {};
}

const Registration REGISTRATION(
    {MakeRequest<GenerateRequest>,
     "generate",
     "--out FILE --nodes LIST --count N -T LIST [options]",
     "write a dataset of networks and their throughput",
     "Write a CSV file of random networks, each labelled with its throughput. The file is the "
     "same for any number of workers or MPI ranks. After a kill or a full disk, the same "
     "command goes on where it stopped.\n\n"
     "A LIST has commas between its entries. Where these are numbers, an entry may be a range "
     "LOW:HIGH to draw from.",
     "pcsma generate --out paper.csv --nodes 4,6,8,10,12,14,16,18,20 --count 5000 -T 5\n"
     "pcsma generate --out disk.csv --family disk --nodes 20:60 --degree 4:8 --count 1000 \\\n"
     "    -T 1:128 --mix operating,optimum\n"
     "mpirun -n 2 pcsma generate --out mac.csv --nodes 10 --count 100 -T 2,5 --labels ns3",
     Command::PRINTS});

} // namespace

} // namespace pcsma
