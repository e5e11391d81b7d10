// SPDX-License-Identifier: GPL-2.0-only

// Where a surrogate is hardest pressed: textbook graphs, and long frames.

#include "bench/measure.h"
#include "bench/surrogate-bench.h"
#include "test/support/surrogate-trials.h"
#include "test/support/textbook-graphs.h"

namespace pcsma::bench
{

void
PrintTextbook(const Surrogate& surrogate, uint64_t /* seed */)
{
    constexpr std::array POINTS{std::pair(5U, 0.3), std::pair(128U, 0.12), std::pair(600U, 0.05)};
    std::puts("NMAE in percent, at T = 5 and p = 0.3; T = 128 and p = 0.12; T = 600 and p = 0.05\n"
              "(target: a mean of 1 for the first, and of 3 for the second)");
    for (const bool large : {false, true})
    {
        const auto graphs = large ? test::ListLargeTextbookGraphs() : test::ListTextbookGraphs();
        std::array<double, POINTS.size()> means{};
        for (const auto& [name, graph] : graphs)
        {
            const auto exact = ProductForm().Bind(graph);
            const auto bound = surrogate.Bind(graph);
            std::printf("  %-24s", name.c_str());
            for (std::size_t i = 0; i < POINTS.size(); ++i)
            {
                const auto [txSlots, common] = POINTS.at(i);
                const std::vector<double> p(graph.GetNNodes(), common);
                test::ErrorTally tally;
                tally.Add(bound->Evaluate(p, txSlots), exact->Evaluate(p, txSlots));
                std::printf(" %7.2f", 100 * tally.GetNmae());
                means.at(i) += 100 * tally.GetNmae() / static_cast<double>(graphs.size());
            }
            std::puts("");
        }
        std::printf("  %-24s %7.2f %7.2f %7.2f\n\n", "mean", means[0], means[1], means[2]);
    }
}

void
PrintLongTuning(const Surrogate& surrogate, uint64_t seed)
{
    Random random(seed, 5);
    std::puts("Shortfall of the geometric-mean throughput from the exact optimum, in percent");
    const auto print =
        [&](const std::string& name, uint32_t txSlots, const char* target, auto draw) {
            constexpr int GRAPHS = 12;
            double sum = 0;
            double worst = 0;
            for (int i = 0; i < GRAPHS; ++i)
            {
                const Graph graph = draw();
                const auto exact = ProductForm().Bind(graph);
                const double loss =
                    test::MeasureTuningLoss(surrogate, *exact, graph, txSlots, {}).surrogate;
                sum += loss;
                worst = std::max(worst, loss);
            }
            PrintRatio(name + ", T = " + std::to_string(txSlots) + ": mean",
                       100 * sum / GRAPHS,
                       target);
            PrintRatio("  worst", 100 * worst, "none");
        };
    const auto dense = [&] { return MakeErdosRenyi(25, 0.5, random); };
    print("G(25, 0.5)", 128, "<= 2", dense);
    print("G(25, 0.5)", 600, "none", dense);
    print("disk, 40 to 80 nodes of mean degree 6 to 10", 600, "<= 1", [&] {
        const uint32_t nNodes = 40 + random.Below(41);
        return MakeDisk(nNodes, random.Uniform(6, 10), random);
    });
}

} // namespace pcsma::bench
