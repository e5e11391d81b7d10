// SPDX-License-Identifier: GPL-2.0-only

// The surrogate's accuracy and its worth for tuning, on graphs that no training has seen.

#include "bench/measure.h"
#include "bench/surrogate-bench.h"
#include "pcsma-error.h"
#include "pcsma-graph-file.h"
#include "test/support/reference.h"
#include "test/support/surrogate-trials.h"

#ifdef PCSMA_HAVE_NS3
#include "pcsma-simulate.h"
#endif

#include <map>

namespace pcsma::bench
{

namespace
{

using test::ErrorTally;
using test::TuningLoss;

/// Keeps the trials short: a graph past it is counted, and left to PrintLargeAccuracy().
constexpr std::size_t MEMORY_BUDGET = std::size_t{24} << 20U;

std::unique_ptr<BoundModel>
BindIfCheap(const Graph& graph)
try
{
    return ProductForm(MEMORY_BUDGET).Bind(graph);
}

catch (const LimitError&)
{
    return nullptr;
}

Graph
DrawDisk(double fewest, double most, Random& random)
{
    const auto n = static_cast<uint32_t>(random.LogUniform(fewest, most + 1));
    return MakeDisk(n, random.Uniform(4, 12), random);
}

uint32_t
DrawTxSlots(double shortest, double longest, Random& random)
{
    return static_cast<uint32_t>(random.LogUniform(shortest, longest + 1));
}

void
PrintNmae(const std::string& what, const ErrorTally& tally, const std::string& target)
{
    PrintRatio(what, 100 * tally.GetNmae(), target);
}

void
PrintLosses(const std::string& what, const std::vector<TuningLoss>& losses)
{
    TuningLoss sum{0, 0};
    double worst = 0;
    for (const TuningLoss& loss : losses)
    {
        sum = {sum.surrogate + loss.surrogate, sum.commonP + loss.commonP};
        worst = std::max(worst, loss.surrogate);
    }
    const double toMeanPercent = 100.0 / static_cast<double>(losses.size());
    std::printf("  %-36s %4zu cases: mean %.3f, worst %.3f; best single p: mean %.2f\n",
                what.c_str(),
                losses.size(),
                sum.surrogate * toMeanPercent,
                100 * worst,
                sum.commonP * toMeanPercent);
    std::fflush(stdout);
}

void
PrintAgainstMac([[maybe_unused]] BoundModel& bound,
                [[maybe_unused]] const Graph& graph,
                [[maybe_unused]] const std::vector<double>& p,
                [[maybe_unused]] uint32_t txSlots)
{
#ifdef PCSMA_HAVE_NS3
    const auto simulate = [&](uint64_t run) {
        return ns3::PcsmaSimulate(graph, p, txSlots, 200000 * txSlots, run).GetThroughput();
    };
    auto mean = simulate(1);
    const auto second = simulate(2);
    for (std::size_t i = 0; i < mean.size(); ++i)
    {
        mean[i] = (mean[i] + second[i]) / 2;
    }
    ErrorTally error;
    error.Add(bound.Evaluate(p, txSlots), mean);
    ErrorTally noise;
    noise.Add(second, mean);
    std::printf("T = %3u: %.2f, noise %.2f\n",
                txSlots,
                100 * error.GetNmae(),
                100 * noise.GetNmae());
#else
    throw InputError("this part needs ns-3");
#endif
}

} // namespace

void
PrintAccuracy(const Surrogate& surrogate, uint64_t seed)
{
    Random random(seed, 1);
    std::puts("NMAE against exact values, in percent");
    ErrorTally all;
    ErrorTally last;
    for (uint32_t n = 4; n <= 20; n += 2)
    {
        last = {};
        test::AddPaperGraphs(last, surrogate, n, 5, 1000, random);
        all = {all.error + last.error, all.total + last.total};
    }
    PrintNmae("the paper's distribution, T = 5, 9000 graphs", all, "<= 1");
    PrintNmae("of those, n = 20", last, "<= 2.5");

    ErrorTally shortFrames;
    ErrorTally longFrames;
    ErrorTally longest;
    constexpr int DRAWN = 60;
    int solved = 0;
    for (int i = 0; i < DRAWN; ++i)
    {
        const Graph graph = DrawDisk(50, 500, random);
        const auto exact = BindIfCheap(graph);
        if (!exact)
        {
            continue;
        }
        ++solved;
        const auto bound = surrogate.Bind(graph);
        for (const auto& [tally, txSlots] : {std::pair(&shortFrames, DrawTxSlots(2, 8, random)),
                                             std::pair(&longFrames, DrawTxSlots(9, 128, random)),
                                             std::pair(&longest, 128U)})
        {
            const auto p = test::DrawNearOptimum(*exact, graph, txSlots, random);
            tally->Add(bound->Evaluate(p, txSlots), exact->Evaluate(p, txSlots));
        }
    }
    std::printf("  %d of %d disk graphs of 50 to 500 nodes, p near the optimum:\n", solved, DRAWN);
    PrintNmae("T from 2 to 8", shortFrames, "<= 1.5");
    PrintNmae("T from 9 to 128", longFrames, "<= 3");
    PrintNmae("T = 128", longest, "<= 3");
}

void
PrintLargeAccuracy(const Surrogate& surrogate, uint64_t seed)
{
    Random random(seed, 2);
    std::puts("NMAE on disk graphs of 500 nodes, in percent, against the mean of two simulations;\n"
              "then half their difference, which is the noise in that mean");
    for (const double degree : {8, 12})
    {
        const Graph graph = MakeDisk(500, degree, random);
        const auto bound = surrogate.Bind(graph);
        for (const uint32_t txSlots : {5, 32, 128})
        {
            std::printf("  mean degree %2.0f, ", degree);
            PrintAgainstMac(*bound,
                            graph,
                            test::DrawNearOptimum(*bound, graph, txSlots, random),
                            txSlots);
        }
    }
}

void
PrintOwnOptimum(const Surrogate& surrogate, uint64_t seed)
{
    Random random(seed, 6);
    const Graph graph = MakeDisk(400, 12, random);
    const auto bound = surrogate.Bind(graph);
    std::puts(
        "NMAE on 400 nodes of mean degree 12, in percent, at the model's optimum (target: <= 2)");
    PrintAgainstMac(*bound, graph, Optimize(*bound, graph, 128, {}).p, 128);
}

void
PrintTuning(const Surrogate& surrogate, uint64_t seed)
{
    Random random(seed, 3);
    std::puts("Shortfall of the geometric-mean throughput from the exact optimum, in percent,\n"
              "with equal and with unequal weights (target: mean <= 0.5, worst <= 2)");
    for (const bool disk : {false, true})
    {
        std::map<uint32_t, std::vector<TuningLoss>> losses; // by T
        for (uint32_t i = 0; i <= 20; ++i)
        {
            const Graph graph = disk ? DrawDisk(30, 120, random) //
                                     : MakeErdosRenyi(10 + i, 0.5, random);
            const auto exact = BindIfCheap(graph);
            if (!exact)
            {
                continue;
            }
            for (const uint32_t txSlots : {2, 5, 8, 16, 32, 128})
            {
                for (const auto& weights :
                     {std::vector<double>(), test::DrawWeights(graph.GetNNodes(), random)})
                {
                    losses[txSlots].push_back(
                        test::MeasureTuningLoss(surrogate, *exact, graph, txSlots, weights));
                }
            }
        }
        const std::string family = disk ? "disk, n 30 to 120" : "G(n, 0.5), n 10 to 30";
        for (const auto& [txSlots, cases] : losses)
        {
            PrintLosses(family + ", T = " + std::to_string(txSlots), cases);
        }
    }
}

void
PrintDeployments(const Surrogate& surrogate, uint64_t seed)
{
    if (!test::HaveReference())
    {
        throw InputError("this part needs PCSMA_REFERENCE_DIR");
    }
    Random random(seed, 4);
    std::puts("At T = 5, in percent: NMAE (target: <= 1.5); then the shortfall from the exact "
              "optimum\n(target: mean <= 0.5, worst <= 2)");
    for (const std::string name : test::DEPLOYMENTS)
    {
        const Graph graph = ReadGraph(test::ReferencePath("topologies/" + name + ".edges"));
        PrintNmae(name, test::TallyDeployment(surrogate, name), "<= 1.5");
        try
        {
            const auto exact = ProductForm().Bind(graph);
            const auto weights = test::DrawWeights(graph.GetNNodes(), random);
            PrintLosses("  equal", {test::MeasureTuningLoss(surrogate, *exact, graph, 5, {})});
            PrintLosses("  unequal",
                        {test::MeasureTuningLoss(surrogate, *exact, graph, 5, weights)});
        }
        catch (const LimitError&)
        {
            std::puts("    past the exact solver");
        }
    }
}

} // namespace pcsma::bench
