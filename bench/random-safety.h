// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_RANDOM_SAFETY_H
#define PCSMA_BENCH_RANDOM_SAFETY_H

#include "pcsma-tuner.h"
#include "test/support/random-scenario.h"

#include "ns3/rng-seed-manager.h"

#include <cstdio>

namespace pcsma::bench
{

/// The logs of tuned over untuned in one pair of runs: the flows' mean, and that of the weakest.
inline std::array<double, 2>
ComparePair(const ns3::tests::ScenarioFrame& frame, uint64_t seed)
{
    constexpr double HALF_PACKET = 32; // bytes of the smallest, which stand in for nothing
    ns3::tests::ScenarioFrame untuned = frame;
    untuned.tune = [](const ns3::NetDeviceContainer&) {};
    const std::vector<double> a = ns3::tests::RunRandomScenario(seed, untuned);
    const std::vector<double> b = ns3::tests::RunRandomScenario(seed, frame);
    double sum = 0;
    double nFlows = 0;
    std::array least{1e300, 1e300};
    for (std::size_t i = 0; i < a.size(); ++i)
    {
        if (a[i] + b[i] > 0)
        {
            const std::array bytes{std::max(a[i], HALF_PACKET), std::max(b[i], HALF_PACKET)};
            sum += std::log(bytes[1] / bytes[0]);
            ++nFlows;
            least = {std::min(least[0], bytes[0]), std::min(least[1], bytes[1])};
        }
    }
    return {sum / std::max(nFlows, 1.0), std::log(least[1] / least[0])};
}

/**
 * Print what the applications of random scenarios receive, tuned over untuned, on paired seeds.
 * Whether a routed flow finds its route is much a matter of chance, so pairs of runs are added
 * while a target is within two standard errors.
 * @param frame whose `tune` installs the tuner
 */
inline void
MeasureSafety(const ns3::tests::ScenarioFrame& frame, uint64_t firstSeed, uint64_t nScenarios)
{
    constexpr int LEAST_PAIRS = 3;
    constexpr int MOST_PAIRS = 24;
    const std::array targets{std::log(0.98), std::log(0.8)};
    std::printf("Tuned over untuned, with the standard error of its log (targets: 0.98 and 0.8)\n");
    std::printf("  seed pairs    mean  error weakest  error\n");
    for (uint64_t seed = firstSeed; seed < firstSeed + nScenarios; ++seed)
    {
        std::array<double, 2> means{};
        std::array<double, 2> squares{};
        std::array<double, 2> errors{};
        const auto isAbove = [&](double nErrors) {
            return means[0] + nErrors * errors[0] >= targets[0] &&
                   means[1] + nErrors * errors[1] >= targets[1];
        };
        int n = 0;
        while (n < LEAST_PAIRS || (n < MOST_PAIRS && !isAbove(-2)))
        {
            ns3::RngSeedManager::SetRun(++n);
            const std::array<double, 2> logs = ComparePair(frame, seed);
            for (const int i : {0, 1})
            {
                const double step = logs.at(i) - means.at(i);
                means.at(i) += step / n;
                squares.at(i) += step * (logs.at(i) - means.at(i));
                errors.at(i) = std::sqrt(squares.at(i) / std::max(n - 1, 1) / n);
            }
        }
        std::printf("  %4lu %5d %7.3f %6.3f %7.3f %6.3f%s\n",
                    seed,
                    n,
                    std::exp(means[0]),
                    errors[0],
                    std::exp(means[1]),
                    errors[1],
                    isAbove(0)   ? ""
                    : isAbove(2) ? "  missed, within the noise"
                                 : "  missed");
        std::fflush(stdout);
    }
}

} // namespace pcsma::bench

#endif // PCSMA_BENCH_RANDOM_SAFETY_H
