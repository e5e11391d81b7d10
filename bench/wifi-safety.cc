// SPDX-License-Identifier: GPL-2.0-only

// The tuner in random scenarios, and in a cell that grows.

#include "bench/random-safety.h"
#include "bench/wifi-bench.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-tuner-helper.h"
#include "test/support/wifi-site.h"

namespace pcsma::bench
{

namespace
{

using namespace ns3;

/**
 * The geometric mean of the Mb/s of the stations that send, over six stages. Five more stations
 * begin in each, and all are saturated.
 * @param window fixed for all; 0 for plain DCF, or the tuner
 */
double
RunGrowingCell(const WifiRuns& runs, uint32_t window, bool isTuned)
{
    constexpr uint32_t N_STAGES = 6;
    constexpr uint32_t N_JOINING = 5;
    const NodeContainer nodes(1 + N_STAGES * N_JOINING);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    }
    const NetDeviceContainer devices = tests::InstallAdHoc(nodes, "OfdmRate18Mbps");
    tests::IpScenario scenario(devices, tests::IpScenario::ONE_HOP);
    Ipv4InterfaceContainer interfaces;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        interfaces.Add(nodes.Get(i)->GetObject<Ipv4>(), 1);
    }
    NeighborCacheHelper().PopulateNeighborCache(interfaces);
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const uint32_t stage = (i - 1) / N_JOINING;
        scenario.AddUdp({i, 0}, 350.0 / (1 + stage), 1472)
            .Start(Seconds(runs.seconds * stage + 1e-3 * i));
        if (window > 0)
        {
            GetBestEffort(*StaticCast<WifiNetDevice>(devices.Get(i)))->SetMinCw(window);
            GetBestEffort(*StaticCast<WifiNetDevice>(devices.Get(i)))->SetMaxCw(window);
        }
    }
    if (isTuned)
    {
        PcsmaWifiTunerHelper().Install(devices);
    }
    std::vector<double> means;
    std::vector<double> before(nodes.GetN());
    for (uint32_t stage = 1; stage <= N_STAGES; ++stage)
    {
        std::vector<double> bytes = scenario.RunUntil(runs.seconds * stage);
        std::vector<double> mbps(std::size_t{stage} * N_JOINING);
        for (std::size_t i = 0; i < mbps.size(); ++i)
        {
            mbps[i] = 8e-6 * std::max(bytes[i] - before[i], 736.0) / runs.seconds;
        }
        means.push_back(GetGeometricMean(mbps));
        before.swap(bytes);
    }
    return GetGeometricMean(means);
}

} // namespace

void
MeasureWifiSafety(const WifiRuns& runs)
{
    if (runs.kind == "growing")
    {
        for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
        {
            RngSeedManager::SetRun(seed);
            const auto run = [&](uint32_t window) {
                const std::string name = "growing-" + std::to_string(seed) + '-' +
                                         std::to_string(window) + '-' +
                                         std::to_string(runs.seconds);
                return Remember(name, [&] {
                    return std::vector{RunGrowingCell(runs, window, false)};
                })[0];
            };
            const double best = std::max({run(127), run(191), run(287)});
            std::printf("  seed %lu, in percent of the best fixed window: DCF %.1f, tuner %.1f\n",
                        seed,
                        100 * run(0) / best,
                        100 * RunGrowingCell(runs, 0, true) / best);
        }
        return;
    }
    const auto install = [](const NodeContainer& nodes) {
        return tests::InstallAdHoc(nodes, "OfdmRate6Mbps");
    };
    const auto tune = [](const NetDeviceContainer& all) { PcsmaWifiTunerHelper().Install(all); };
    MeasureSafety({install, tune, 600, runs.seconds, 0}, runs.firstSeed, runs.nLayouts);
}

} // namespace pcsma::bench
