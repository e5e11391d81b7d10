// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// How fast the paper's dataset is written: exact labels against the MAC's, and two workers against
/// one. Workers are processes, so these are wall-clock times, and need two idle cores.

#include "base/progress.h"
#include "bench/measure.h"
#include "cli/labelling-options.h"
#include "experiments/study.h"
#include "pcsma-generate.h"
#include "test/support/temporary-folder.h"

#include <array>

namespace pcsma
{

namespace
{

constexpr uint64_t PAPER_COUNT = 5000;

/// The whole dataset takes the MAC ten minutes. Its rows are independent, so a sample will do.
constexpr uint64_t MAC_COUNT = 12;

/// The seconds that the paper's dataset takes with one worker and with two.
std::array<double, 2>
TimeDataset(const char* name, const DataSpec& spec, int repeats, const std::string& path)
{
    Recipe recipe = spec.GetRecipe();
    recipe.labeller = spec.isSimulated ? GetMacLabeller(StudyOptions().slots) : Labeller();
    std::array<double, 2> least = {HUGE_VAL, HUGE_VAL};
    for (int repeat = 0; repeat < repeats; ++repeat)
    {
        for (const uint32_t workers : {1, 2})
        {
            const Stopwatch watch;
            GenerateDataset(recipe, path, {workers, true});
            const double seconds = watch.GetSeconds() * PAPER_COUNT / spec.count;
            least[workers - 1] = std::min(least[workers - 1], seconds);
        }
    }
    std::printf("  %s labels, timed on %zu rows: %.4g s with 1 worker, %.4g s with 2\n",
                name,
                static_cast<std::size_t>(spec.count * PAPER_SIZES.size()),
                least[0],
                least[1]);
    bench::PrintRatio(std::string("speed-up of 2 workers, ") + name + " labels",
                      least[0] / least[1],
                      "at least 1.7");
    return least;
}

} // namespace

} // namespace pcsma

int
main()
{
    using namespace pcsma;
    const test::TemporaryFolder folder;
    const std::string path = folder.Path("data.csv");

    std::printf("The paper's 45,000 graphs, drawn, labelled and written to disk\n");
    [[maybe_unused]] const auto exact = TimeDataset("exact", {PAPER_COUNT}, 3, path);
    const double reading = bench::GetCpuSeconds();
    ForEachSample(path, std::nullopt, [](Sample&&) {});
    std::printf("  reading them back: %.2g s\n", bench::GetCpuSeconds() - reading);
#ifdef PCSMA_HAVE_NS3
    const auto mac = TimeDataset("MAC", {MAC_COUNT, 5, 5, true}, 2, path);
    bench::PrintRatio("speed-up of exact labels over the MAC's", mac[0] / exact[0], "at least 100");
#else
    std::printf("  this build lacks ns-3, and so the MAC's labels\n");
#endif
}
