// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "bench/wifi-bench.h"
#include "dcf/wifi-stations.h"
#include "helper/simulation-scope.h"
#include "pcsma-error.h"
#include "pcsma-models.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-predict.h"
#include "pcsma-wifi-tuner-helper.h"
#include "test/support/wifi-site.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/traffic.h"

#include <numeric>

namespace pcsma::bench
{

namespace
{

constexpr double SETTLING = 1; ///< seconds from the start of the traffic until it is measured

/// The least that plain DCF is measured for on links, where its noise would hide the rest.
constexpr double DCF_SECONDS = 5;

/// A link that starves counts as if it had sent one packet. Else one such link would be everything.
constexpr double PACKET_MEGABITS = 0.012;

void
InstallTuner(const ns3::NetDeviceContainer& devices, const std::string& policy)
{
    ns3::PcsmaWifiTunerHelper tuner;
    tuner.SetTargetAttribute("PowersOfTwo", ns3::BooleanValue(policy == "tuner2"));
    if (policy.find("tuner") == 0)
    {
        tuner.Install(devices);
    }
}

std::vector<double>
RunLinks(const Network& network, const std::string& policy, double seconds)
{
    std::vector<uint32_t> windows;
    if (policy.find("optimize") == 0)
    {
        WindowRange range;
        range.isPowerOfTwo = policy == "optimize2";
        windows = OptimizeWifi(network, {}, {}, range, MakeModel("auto")).windows;
    }
    const Site stations = ToStations(network, {}, windows);
    WifiTally tally(stations);
    const ns3::PcsmaSimulationScope scope(1);
    const ns3::NetDeviceContainer devices = ns3::InstallStations(stations);
    const ns3::WifiTraffic traffic(stations, devices, 1, tally);
    InstallTuner(devices, policy);
    scope.Run(ns3::Seconds(SETTLING));
    tally = WifiTally(stations);
    scope.Run(ns3::Seconds(SETTLING + seconds));
    return tally.Sum(stations, 1e6 * seconds).flowMbps;
}

/// Five access points in a square of 110 m, with two stations each.
std::vector<double>
RunSite(const std::string& kind, uint64_t seed, const std::string& policy, double seconds)
{
    ns3::tests::WifiSitePlan plan;
    Random random(seed, 78);
    plan.accessPoints.clear();
    for (int i = 0; i < 5; ++i)
    {
        plan.accessPoints.push_back({random.Uniform(0, 110), random.Uniform(0, 110), 0});
    }
    plan.seed = seed;
    plan.nStations = 2;
    plan.reach = kind == "ax-ideal" ? 30 : 15;
    plan.isUplink = kind != "ax-down";
    plan.isTcp = kind == "tcp";
    if (kind == "minstrel")
    {
        plan.mode = "ns3::MinstrelWifiManager";
    }
    else if (!plan.isTcp)
    {
        plan.standard = ns3::WIFI_STANDARD_80211ax;
        plan.mode = kind == "ax-ideal" ? "ns3::IdealWifiManager" : "HeMcs7";
        plan.mbps = 70;
    }
    ns3::tests::WifiSite site(plan);
    InstallTuner(site.devices, policy);
    const double start = plan.start.GetSeconds() + SETTLING;
    site.RunUntil(start);
    return site.RunUntil(start + seconds);
}

} // namespace

void
MeasureGains(const WifiRuns& runs, const std::string& policy)
{
    const bool hasLinks = IsOneOf(runs.kind, {"graph", "plane", "clique"});
    const bool isSite = IsOneOf(runs.kind, {"ax-down", "ax-up", "ax-ideal", "tcp", "minstrel"});
    if (!hasLinks && (!isSite || policy.find("optimize") == 0))
    {
        throw InputError(policy + " has no layouts of the kind " + runs.kind);
    }
    std::printf("%s on %s, beside plain DCF\n", policy.c_str(), runs.kind.c_str());
    std::printf("  seed flows  geometric mean   total   weakest, Mb/s\n");
    std::vector<double> gains;
    for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
    {
        std::vector<double> dcf;
        std::vector<double> tuned;
        if (hasLinks)
        {
            const WifiLabel label =
                MakeLabel(runs.kind + "-dcf", seed, std::max(runs.seconds, DCF_SECONDS));
            dcf = label.flowMbps;
            tuned = RunLinks(label.trial.network, policy, runs.seconds);
        }
        else
        {
            const std::string name =
                runs.kind + "-dcf-" + std::to_string(seed) + "-" + std::to_string(runs.seconds);
            dcf = Remember(name, [&] { return RunSite(runs.kind, seed, "dcf", runs.seconds); });
            tuned = RunSite(runs.kind, seed, policy, runs.seconds);
        }
        for (std::size_t i = 0; i < dcf.size(); ++i)
        {
            dcf[i] = std::max(dcf[i], PACKET_MEGABITS / runs.seconds);
            tuned[i] = std::max(tuned[i], PACKET_MEGABITS / runs.seconds);
        }
        const auto sum = [](const auto& x) { return std::accumulate(x.begin(), x.end(), 0.0); };
        gains.push_back(100 * (GetGeometricMean(tuned) / GetGeometricMean(dcf) - 1));
        std::printf("  %4lu %5zu %+14.1f%% %+6.1f%%   %.2f to %.2f\n",
                    seed,
                    dcf.size(),
                    gains.back(),
                    100 * (sum(tuned) / sum(dcf) - 1),
                    *std::min_element(dcf.begin(), dcf.end()),
                    *std::min_element(tuned.begin(), tuned.end()));
        std::fflush(stdout);
    }
    std::sort(gains.begin(), gains.end());
    std::printf("  mean gain %+.1f%%, median %+.1f%%, worst %+.1f%%\n",
                std::accumulate(gains.begin(), gains.end(), 0.0) / gains.size(),
                (gains[gains.size() / 2] + gains[(gains.size() - 1) / 2]) / 2,
                gains.front());
}

} // namespace pcsma::bench
