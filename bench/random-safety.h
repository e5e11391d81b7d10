// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_RANDOM_SAFETY_H
#define PCSMA_BENCH_RANDOM_SAFETY_H

#include "pcsma-tuner.h"
#include "test/support/random-scenario.h"

#include "ns3/rng-seed-manager.h"

#include <cstdio>

namespace pcsma::bench
{

/**
 * Print what the applications of random scenarios receive, tuned over untuned, on paired seeds.
 * @param frame whose `tune` installs the tuner
 */
inline void
MeasureSafety(const ns3::tests::ScenarioFrame& frame, uint64_t firstSeed, uint64_t nScenarios)
{
    constexpr int N_RUNS = 3;
    constexpr double HALF_PACKET = 32; // bytes of the smallest, which stand in for nothing
    ns3::tests::ScenarioFrame untuned = frame;
    untuned.tune = [](const ns3::NetDeviceContainer&) {};
    std::printf("Tuned over untuned, in %d pairs of runs (targets: 0.98 and 0.8)\n", N_RUNS);
    std::printf("  seed    mean weakest\n");
    std::vector<double> means;
    int nMisses = 0;
    for (uint64_t seed = firstSeed; seed < firstSeed + nScenarios; ++seed)
    {
        double mean = 0;
        double weakest = 0;
        for (int run = 1; run <= N_RUNS; ++run)
        {
            ns3::RngSeedManager::SetRun(run);
            const std::vector<double> a = ns3::tests::RunRandomScenario(seed, untuned);
            const std::vector<double> b = ns3::tests::RunRandomScenario(seed, frame);
            double sum = 0;
            double nFlows = 0;
            std::array least{1e300, 1e300};
            for (std::size_t i = 0; i < a.size(); ++i)
            {
                if (a[i] + b[i] > 0)
                {
                    const std::array bytes{std::max(a[i], HALF_PACKET),
                                           std::max(b[i], HALF_PACKET)};
                    sum += std::log(bytes[1] / bytes[0]);
                    ++nFlows;
                    least = {std::min(least[0], bytes[0]), std::min(least[1], bytes[1])};
                }
            }
            mean += sum / std::max(nFlows, 1.0) / N_RUNS;
            weakest += std::log(least[1] / least[0]) / N_RUNS;
        }
        const bool isMiss = std::exp(mean) < 0.98 || std::exp(weakest) < 0.8;
        nMisses += isMiss ? 1 : 0;
        means.push_back(std::exp(mean));
        std::printf("  %4lu %7.3f %7.3f%s\n",
                    seed,
                    means.back(),
                    std::exp(weakest),
                    isMiss ? "  missed" : "");
        std::fflush(stdout);
    }
    std::sort(means.begin(), means.end());
    std::printf("  %d of %zu missed; the means go from %.3f to %.3f, with the median %.3f\n",
                nMisses,
                means.size(),
                means.front(),
                means.back(),
                means[means.size() / 2]);
}

} // namespace pcsma::bench

#endif // PCSMA_BENCH_RANDOM_SAFETY_H
