// SPDX-License-Identifier: GPL-2.0-only

// The exact solver and the optimiser on one thread, in units of the bare slot loop. Every job
// includes compiling its graph. The real deployments need PCSMA_REFERENCE_DIR.

#include "bench/bare-slot-loop.h"
#include "bench/measure.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-graph-file.h"
#include "pcsma-network.h"
#include "pcsma-optimizer.h"
#include "pcsma-product-form.h"
#include "test/support/paper-cases.h"
#include "test/support/reference.h"

using namespace pcsma;
using namespace pcsma::bench;

namespace
{

constexpr uint32_t TX_SLOTS = 5;
constexpr std::size_t GIBIBYTE = std::size_t{1} << 30U;

double
MeasureSolve(const BenchNetwork& network)
{
    return MeasureSeconds(
        [&] { ProductForm(GIBIBYTE).Bind(network.graph)->Evaluate(network.p, TX_SLOTS); });
}

/// The mean over several graphs.
double
MeasureDense(uint32_t nNodes, uint32_t nSeeds)
{
    double total = 0;
    for (uint32_t seed = 1; seed <= nSeeds; ++seed)
    {
        total += MeasureSolve(MakeBenchNetwork(nNodes, seed));
    }
    return total / nSeeds;
}

double
MeasureOptimize(const Graph& graph, uint32_t txSlots, const OptimizerOptions& options)
{
    return MeasureSeconds([&] { Optimize(*ProductForm().Bind(graph), graph, txSlots, options); });
}

BenchNetwork
ReadDeployment(const std::string& name)
{
    const std::string stem = test::ReferencePath("topologies/" + name);
    const Graph graph = ReadGraph(stem + ".edges");
    return {graph, ReadNodeValues(stem + ".csv", graph)};
}

void
BenchJobs()
{
    const double unit = MeasureUnitSeconds();
    std::printf("Time, in units of the bare slot loop (%.1f ms)\n", 1e3 * unit);
    PrintRatio("solve G(20, 0.5)", MeasureDense(20, UNIT_SEEDS) / unit, "at most 0.02");
    PrintRatio("solve G(40, 0.5)", MeasureDense(40, 3) / unit, "at most 10");
    PrintRatio("solve G(50, 0.5)", MeasureDense(50, 3) / unit, "at most 100");

    const test::PaperCase problem = test::GetTenNodeCase();
    OptimizerOptions options;
    options.start = problem.start;
    options.weights = problem.weights;
    const auto measure = [&] {
        return MeasureOptimize(problem.graph, test::PaperCase::TX_SLOTS, options);
    };
    PrintRatio("optimise the paper's 10 nodes", measure() / unit, "at most 0.2");
    options.engine = OptimizerEngine::GRADIENT_ASCENT;
    PrintRatio("the same, by its 250 steps of gradient ascent", measure() / unit, "at most 0.2");

    if (!test::HaveReference())
    {
        std::printf("  (no real deployments: PCSMA_REFERENCE_DIR is not set)\n");
        return;
    }
    for (const std::string name : {"intel-10m", "leipzig", "nyc-100m"})
    {
        PrintRatio("solve " + name, MeasureSolve(ReadDeployment(name)) / unit, "at most 0.5");
    }
    for (const std::string name : {"iotlab-1.5m", "nyc-300m"})
    {
        PrintRatio("solve " + name + " within 1 GiB",
                   MeasureSolve(ReadDeployment(name)) / unit,
                   "at most 50");
    }
    const Graph intel = ReadDeployment("intel-10m").graph;
    PrintRatio("optimise intel-10m", MeasureOptimize(intel, TX_SLOTS, {}) / unit, "at most 10");
}

void
BenchFrames()
{
    std::printf("A T per node from 2 to 40, with collisions of 2 slots, over one T\n");
    const auto print =
        [](const std::string& name, const BenchNetwork& network, const char* target) {
            Random random(1);
            Frames frames{std::vector<uint32_t>(network.p.size()), 2};
            std::generate(frames.txSlots.begin(), frames.txSlots.end(), [&] {
                return 2 + random.Below(39);
            });
            const double solving = MeasureSeconds([&] {
                ProductForm(GIBIBYTE).Bind(network.graph)->EvaluateFrames(network.p, frames);
            });
            PrintRatio("solve " + name, solving / MeasureSolve(network), target);

            const auto model = ProductForm(GIBIBYTE).Bind(network.graph);
            const double equal = MeasureSeconds([&] {
                model->Evaluate(network.p, TX_SLOTS);
                model->Gradient(network.p);
            });
            const double unequal = MeasureSeconds([&] {
                model->EvaluateFrames(network.p, frames);
                model->Gradient(network.p);
            });
            PrintRatio("  each further value and gradient", unequal / equal, target);
        };
    print("G(40, 0.5)", MakeBenchNetwork(40, 1), "none");
    if (test::HaveReference())
    {
        print("nyc-300m", ReadDeployment("nyc-300m"), "at most 3");
    }
}

struct Cost
{
    double seconds;
    double bytes;
};

Cost
MeasureStrip(uint32_t nNodes, bool withGradient)
{
    const Graph strip = MakeGrid(nNodes / 5, 5);
    const std::vector<double> p = Random(1).Uniforms(nNodes, 0.05, 0.5);
    const auto run = [&] {
        auto model = ProductForm().Bind(strip);
        model->Evaluate(p, TX_SLOTS);
        if (withGradient)
        {
            model->Gradient(p);
        }
        return model;
    };
    const double seconds = MeasureSeconds(run);
    const double before = GetHeapBytes();
    const auto model = run();
    return {seconds, GetHeapBytes() - before};
}

void
BenchGrowth()
{
    std::printf("A grid 5 nodes wide: the cost of 10,000 nodes over that of 1,000\n");
    for (const bool withGradient : {false, true})
    {
        const Cost small = MeasureStrip(1000, withGradient);
        const Cost large = MeasureStrip(10000, withGradient);
        const std::string job = withGradient ? "values and gradient" : "values";
        PrintRatio("time for " + job, large.seconds / small.seconds, "about 10");
        PrintRatio("memory for " + job, large.bytes / small.bytes, "about 10");
    }
}

void
PrintReach(const std::string& name, const Graph& graph)
{
    const std::vector<double> p(graph.GetNNodes(), 0.1);
    const double start = GetCpuSeconds();
    const double before = GetHeapBytes();
    std::printf("  %-40s", name.c_str());
    try
    {
        const auto model = ProductForm().Bind(graph);
        model->Evaluate(p, TX_SLOTS);
        model->Gradient(p);
        std::printf(" %8.1f MiB", (GetHeapBytes() - before) / (1U << 20U));
    }
    catch (const LimitError&)
    {
        std::printf(" %12s", "refused");
    }
    std::printf(" %8.2f s\n", GetCpuSeconds() - start);
    std::fflush(stdout);
}

void
BenchReach()
{
    std::printf("Memory and time for values and gradient, at the default budget\n");
    const auto printRandom = [](const char* name, uint32_t nNodes, double edgeProbability) {
        Random random(1);
        PrintReach(name, MakeErdosRenyi(nNodes, edgeProbability, random));
    };
    PrintReach("a path of 10,000 nodes", MakePath(10000));
    PrintReach("a star of 10,000 nodes", MakeStar(10000));
    PrintReach("a clique of 500 nodes", MakeClique(500));
    for (const uint32_t side : {8U, 11U, 30U})
    {
        PrintReach("a square grid of side " + std::to_string(side), MakeGrid(side, side));
    }
    for (const int degree : {4, 7, 12})
    {
        Random random(1);
        PrintReach("a disk graph of 500 nodes, mean degree " + std::to_string(degree),
                   MakeDisk(500, degree, random));
    }
    printRandom("G(40, 0.2)", 40, 0.2);
    printRandom("G(50, 0.5)", 50, 0.5);
    printRandom("G(64, 0.42)", 64, 0.42);
    printRandom("G(100, 0.5)", 100, 0.5);
    if (test::HaveReference())
    {
        for (const std::string name : {"iotlab-1.5m", "nyc-300m", "iotlab-2m"})
        {
            PrintReach(name, ReadDeployment(name).graph);
        }
    }
}

} // namespace

int
main(int argc, char** argv)
{
    const std::string chosen = argc > 1 ? argv[1] : "";
    bool isKnown = false;
    for (const auto& [name, run] : {std::pair("jobs", &BenchJobs),
                                    std::pair("frames", &BenchFrames),
                                    std::pair("growth", &BenchGrowth),
                                    std::pair("reach", &BenchReach)})
    {
        if (chosen.empty() || chosen == name)
        {
            isKnown = true;
            run();
        }
    }
    if (!isKnown)
    {
        std::fputs("usage: pcsma-solver-bench [jobs|frames|growth|reach]\n", stderr);
    }
    return isKnown ? 0 : 2;
}
