// SPDX-License-Identifier: GPL-2.0-only

#include "cli/data/recipe.h"

#include "base/text.h"
#include "cli/data/mixes.h"
#include "graph/families.h"
#include "pcsma-error.h"
#include "pcsma-product-form.h"

#ifdef PCSMA_HAVE_NS3
#include "pcsma-simulate.h"
#endif

#include <algorithm>
#include <cmath>
#include <sstream>

namespace pcsma
{

namespace
{

constexpr uint32_t MAX_REDRAWS = 200;

template <typename T>
const T&
Pick(const std::vector<T>& choices, Random& random)
{
    return choices[random.Below(static_cast<uint32_t>(choices.size()))];
}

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
    case Family::ERDOS_RENYI:
        break;
    }
    const double edgeProbability = recipe.edgeProbabilities.empty()
                                       ? degree / std::max(n - 1.0, degree)
                                       : DrawReal(recipe.edgeProbabilities, random);
    return MakeErdosRenyi(n, edgeProbability, random);
}

std::vector<double>
Simulate([[maybe_unused]] const Sample& sample,
         [[maybe_unused]] uint64_t slots,
         [[maybe_unused]] uint64_t run)
{
#ifdef PCSMA_HAVE_NS3
    return ns3::PcsmaSimulate(sample.graph, sample.p, sample.txSlots, slots, run).GetThroughput();
#else
    throw InputError(
        "labels from the ns-3 MAC are not in this build: install ns-3 and build again");
#endif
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
        const auto [low, high] = recipe.txSlots[row++ % recipe.txSlots.size()];
        sample.txSlots = static_cast<uint32_t>(std::min(random.LogUniform(low, high + 1), high));
        switch (Pick(recipe.mixes, random))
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
        case Mix::TUNED:
            sample.p = DrawTunedP(graph, *recipe.tuningModel->Bind(graph), sample.txSlots, random);
            break;
        }
        // Drawn for either kind of label, so that both kinds label the same networks.
        const uint64_t run = random.Bits();
        sample.throughput = recipe.labels == Labels::EXACT
                                ? solver().Evaluate(sample.p, sample.txSlots)
                                : Simulate(sample, recipe.slots, run);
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

} // namespace

uint64_t
Recipe::GetNSizes() const
{
    return graphs.empty() ? nodes.size() : graphs.size();
}

uint64_t
Recipe::GetNGroups() const
{
    return count / rowsPerGraph * GetNSizes();
}

std::string
Recipe::GetFingerprint() const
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

    text << "pcsma " PCSMA_VERSION "\n";
    list("nodes", nodes, ends);
    list("graphs", graphs, HashGraph);
    list("family", families, code);
    list("edge-probability", edgeProbabilities, ends);
    list("degree", meanDegrees, ends);
    list("T", txSlots, ends);
    list("mix", mixes, code);
    if (tuningModel)
    {
        // A prediction tells weights apart, and processors that round differently too.
        const auto probe = tuningModel->Bind(MakePath(4));
        list("model", probe->Evaluate({0.1, 0.2, 0.3, 0.4}, 5), [](double value) {
            return FormatNumber(value);
        });
    }
    text << "rows-per-graph " << rowsPerGraph << "\nseed " << seed << "\nlayout " << code(layout)
         << "\nslots " << (labels == Labels::NS3 ? slots : 0) << "\nredraw "
         << (redraw ? memoryBudget : 0) << '\n';
    return text.str();
}

Group
MakeGroup(const Recipe& recipe, uint64_t index)
{
    const uint64_t size = index % recipe.GetNSizes();
    const uint64_t firstOfSize = index / recipe.GetNSizes() * recipe.rowsPerGraph;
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
