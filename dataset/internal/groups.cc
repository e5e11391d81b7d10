// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/groups.h"

#include "base/text.h"
#include "dataset/internal/mixes.h"
#include "dataset/internal/traffic.h"
#include "graph/families.h"
#include "pcsma-error.h"
#include "pcsma-product-form.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace pcsma
{

namespace
{

constexpr uint32_t MAX_REDRAWS = 200;

double
DrawReal(const std::vector<Span>& spans, Random& random)
{
    const Span span = Pick(spans, random);
    return random.Uniform(span.low, span.high);
}

Graph
DrawGraph(const Recipe& recipe, uint64_t size, Random& random)
{
    if (!recipe.graphs.empty())
    {
        return recipe.graphs[size];
    }
    const auto [low, high] = recipe.nodes[size];
    const auto n = static_cast<uint32_t>(low + random.Below(static_cast<uint32_t>(high - low + 1)));
    const double degree = DrawReal(recipe.meanDegrees, random);
    switch (Pick(recipe.families, random))
    {
    case Family::DISK:
        return MakeDisk(n, degree, random);
    case Family::GRID:
        return MakeSquareGrid(n);
    case Family::CLUSTERED:
        return MakeClustered(n, degree, random);
    case Family::MESH:
        return MakeMesh(n, degree, random);
    case Family::TEXTBOOK:
        return MakeTextbook(n, random);
    case Family::TREE:
        return MakeTree(n, random);
    case Family::ERDOS_RENYI:
        break;
    }
    const double edgeProbability = recipe.edgeProbabilities.empty()
                                       ? degree / std::max(n - 1.0, degree)
                                       : DrawReal(recipe.edgeProbabilities, random);
    return MakeErdosRenyi(n, edgeProbability, random);
}

/// The rows of one graph, of which the first is row @p firstOfSize among those of its size.
std::vector<Sample>
DrawRows(const Recipe& recipe, const Graph& graph, uint64_t firstOfSize, Random& random)
{
    std::unique_ptr<BoundModel> compiled;
    const auto solver = [&]() -> BoundModel& {
        if (!compiled)
        {
            compiled = ProductForm(recipe.memoryBudget).Bind(graph);
        }
        return *compiled;
    };

    std::vector<Sample> samples(recipe.rowsPerGraph);
    uint64_t row = firstOfSize;
    for (Sample& sample : samples)
    {
        sample.graph = graph;
        const Span txSlots = recipe.txSlots[row++ % recipe.txSlots.size()];
        sample.txSlots = DrawTxSlots(txSlots, random);
        const Mix mix = Pick(recipe.mixes, random);
        switch (mix)
        {
        case Mix::UNIFORM:
            sample.p = random.Uniforms(graph.GetNNodes());
            break;
        case Mix::OPERATING:
            sample.p = DrawOperatingP(graph, random);
            break;
        case Mix::OPTIMUM:
            sample.p = DrawOptimumP(graph, solver(), sample.txSlots, random);
            break;
        case Mix::COMMON:
            sample.p.assign(graph.GetNNodes(), random.LogUniform(0.01, 0.6));
            break;
        case Mix::TUNED:
            if (recipe.IsPlain())
            {
                sample.p =
                    DrawTunedP(graph, *recipe.tuningModel->Bind(graph), sample.txSlots, random);
            }
            break; // With traffic, this and the next wait for the rest of the network.
        case Mix::CAUTIOUS:
        case Mix::BOLD:
            if (recipe.IsPlain())
            {
                sample.p = DrawCautiousP(Predictor(sample.GetNetwork()), random);
            }
            break;
        }
        // Drawn for either kind of label, so that both kinds label the same networks.
        const uint64_t run = random.Bits();
        if (!recipe.IsPlain())
        {
            DrawTraffic(recipe, txSlots, mix, sample, random);
        }
        if (mix == Mix::BOLD)
        {
            sample.p = Embolden(std::move(sample.p), random);
        }
        if (recipe.labeller.label)
        {
            recipe.labeller.label(sample, run);
        }
        else
        {
            sample.throughput = solver().Evaluate(sample.p, sample.txSlots);
        }
    }
    return samples;
}

[[noreturn]] void
RefuseGraph(const Recipe& recipe, uint64_t index, const Graph& graph)
{
    const bool wantsOptimum =
        std::find(recipe.mixes.begin(), recipe.mixes.end(), Mix::OPTIMUM) != recipe.mixes.end();
    throw LimitError(
        "row " + std::to_string(index * recipe.rowsPerGraph + 1) + " (" +
        std::to_string(graph.GetNNodes()) + " nodes, " + std::to_string(graph.GetNEdges()) +
        " edges) is past the exact solver's budget" +
        (recipe.redraw ? ", even after " + std::to_string(MAX_REDRAWS) + " redraws" : "") +
        "; raise --memory, or use " +
        (recipe.redraw || !recipe.graphs.empty() ? "" : "--redraw or ") + "--labels ns3" +
        (wantsOptimum ? " without --mix optimum" : ""));
}

uint64_t
HashGraph(const Graph& graph)
{
    uint64_t hash = graph.GetNNodes();
    for (const auto& [a, b] : graph.GetEdges())
    {
        hash = Random(hash, uint64_t{a} << 32U | b).Bits();
    }
    return hash;
}

uint64_t
CountSizes(const Recipe& recipe)
{
    return recipe.graphs.empty() ? recipe.nodes.size() : recipe.graphs.size();
}

} // namespace

uint64_t
CountGroups(const Recipe& recipe)
{
    return recipe.count / recipe.rowsPerGraph * CountSizes(recipe);
}

std::string
GetFingerprint(const Recipe& recipe)
{
    std::ostringstream text;
    const auto list = [&text](const char* name, const auto& items, auto describe) {
        text << name;
        for (const auto& item : items)
        {
            text << ' ' << describe(item);
        }
        text << '\n';
    };
    const auto ends = [](Span span) {
        return FormatNumber(span.low) + ':' + FormatNumber(span.high);
    };
    const auto code = [](auto choice) { return static_cast<int>(choice); };

    text << "release " PCSMA_VERSION "\n";
    list("--nodes", recipe.nodes, ends);
    list("--graph", recipe.graphs, HashGraph);
    list("--family", recipe.families, code);
    list("--edge-probability", recipe.edgeProbabilities, ends);
    list("--degree", recipe.meanDegrees, ends);
    list("-T", recipe.txSlots, ends);
    list("--mix", recipe.mixes, code);
    list("--frames", recipe.frames, code);
    list("--traffic", recipe.traffic, code);
    list("--reception", recipe.rules, code);
    list("--load", recipe.loads, ends);
    list("--queue", recipe.queues, ends);
    list("--retries", recipe.retries, ends);
    list("--loss", recipe.losses, ends);
    list("--arrivals", recipe.arrivals, [](const Arrivals& kind) { return kind.ToString(); });
    // A prediction tells weights apart, and processors that round differently too.
    list("--model",
         recipe.tuningModel
             ? recipe.tuningModel->Bind(MakePath(4))->Evaluate({0.1, 0.2, 0.3, 0.4}, 5)
             : std::vector<double>(),
         [](double value) { return FormatNumber(value); });
    text << "--rows-per-graph " << recipe.rowsPerGraph << "\n--seed " << recipe.seed
         << "\n--layout " << code(recipe.layout) << "\n--labels/--slots " << recipe.labeller.name
         << "\n--redraw/--memory " << (recipe.redraw ? recipe.memoryBudget : 0) << '\n';
    return text.str();
}

Group
MakeGroup(const Recipe& recipe, uint64_t index)
{
    const uint64_t size = index % CountSizes(recipe);
    const uint64_t firstOfSize = index / CountSizes(recipe) * recipe.rowsPerGraph;
    Random attempts(recipe.seed, index);
    for (uint32_t redraws = 0;; ++redraws)
    {
        Random random(attempts.Bits());
        const Graph graph = DrawGraph(recipe, size, random);
        try
        {
            return {DrawRows(recipe, graph, firstOfSize, random), redraws};
        }
        catch (const LimitError&)
        {
            if (!recipe.redraw || redraws == MAX_REDRAWS)
            {
                RefuseGraph(recipe, index, graph);
            }
        }
    }
}

} // namespace pcsma
