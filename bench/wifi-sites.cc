// SPDX-License-Identifier: GPL-2.0-only

// Sites and their plans, by what ns-3's own 802.11ax delivers.

#include "bench/measure.h"
#include "bench/wifi-bench.h"
#include "dcf/site-file.h"
#include "helper/simulation-scope.h"
#include "pcsma-error.h"
#include "pcsma-site-plan.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-simulate.h"
#include "pcsma-wifi-site.h"
#include "pcsma-wifi-tuner-helper.h"
#include "test/support/wifi-floors.h"
#include "wifi/internal/access.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/traffic.h"

#include "ns3/string.h"

#include <sys/resource.h>

#include <numeric>

namespace pcsma::bench
{

namespace
{

double
Sum(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

bool
Has(const WifiRuns& runs, const char* word)
{
    return runs.kind.find(word) != std::string::npos;
}

/// Saturated downlink. The kind may add 0.5 Mb/s of uplink, or channels of 20 to 80 MHz.
Site
MakeSite(const WifiRuns& runs, uint32_t nCells, uint64_t seed, bool isMixed)
{
    Site site = test::MakeFloor(nCells, seed, isMixed);
    site.AddFlows(SATURATED_LOAD, Has(runs, "-up") ? 0.5 : 0);
    Random random(seed, 80);
    for (uint32_t node = 0; Has(runs, "wide") && node < site.nodes.size(); ++node)
    {
        site.nodes[node].channel = site.IsStation(node) ? 0 : 36 + 2 * random.Below(7);
    }
    return site;
}

WifiLabel
Simulate(const Site& site, double seconds)
{
    const std::size_t hash = std::hash<std::string>()(ReportSite(site).ToString(Format::CSV));
    const std::string name = "site-" + std::to_string(hash) + "-" +
                             std::to_string(site.traffic.flows.size()) + "-" +
                             std::to_string(seconds);
    const std::vector<double> all = Remember(name, [&] {
        const double start = GetCpuSeconds();
        WifiResult result = ns3::PcsmaWifiSimulate(site, seconds, 1);
        const double noise = Sum(result.halfWidth) / Sum(result.mbps) * 0.8 / 2.09; // E|z| over t
        result.flowMbps.insert(result.flowMbps.end(),
                               {noise, (GetCpuSeconds() - start) / (1.1 * seconds)});
        return result.flowMbps;
    });
    return {{}, site.wifi, {}, {all.begin(), all.end() - 2}, all.end()[-2], all.back()};
}

/// Print the flows' geometric mean, which it returns, and their total.
double
Show(const std::vector<double>& mbps)
{
    std::printf("  %5.1f (%4.0f)", GetGeometricMean(mbps), Sum(mbps));
    return GetGeometricMean(mbps);
}

/// The flows' Mb/s under a tuner with these @p knobs. It notes stations that leave their cell, and
/// devices that Stop() does not give back.
std::vector<double>
Tune(Site site,
     const std::string& knobs,
     double seconds,
     const std::string& policy = "ns3::PcsmaWifiPolicy")
{
    constexpr double START = 0.5; // when the stations have associated
    constexpr double SETTLED = START + 3;
    for (SiteNode& node : site.nodes)
    {
        node.obssPdDbm += knobs == "cw" ? 0 : 1e-9; // so that it has an algorithm to set
    }
    WifiTally tally(site);
    std::optional<ns3::WifiTraffic> traffic;
    const ns3::PcsmaSimulationScope scope(1);
    const ns3::NetDeviceContainer devices = ns3::InstallStations(site);
    const auto describe = [&devices] {
        return ReportSite(ns3::PcsmaDescribeWifi(devices)).ToString(Format::CSV);
    };
    const std::string given = describe();
    ns3::PcsmaWifiTunerHelper helper;
    helper.SetPolicy(policy);
    helper.SetTargetAttribute("Tune", ns3::StringValue(knobs));
    const ns3::Ptr<ns3::PcsmaTuner> tuner = helper.Install(devices);
    scope.Run(ns3::Seconds(START));

    // These stations stay whatever they miss. By default they would leave after ten beacons.
    std::vector<ns3::Time> heard(site.nodes.size(), ns3::Seconds(START));
    std::vector<bool> wouldLeave(heard.size());
    const auto note = [&](uint32_t node) {
        wouldLeave[node] =
            wouldLeave[node] || ns3::Simulator::Now() - heard[node] > ns3::MicroSeconds(1024000);
        heard[node] = ns3::Simulator::Now();
    };
    const auto forEachStation = [&site](const auto& act) {
        for (uint32_t node = 0; node < site.nodes.size(); ++node)
        {
            site.IsStation(node) ? act(node) : void();
        }
    };
    forEachStation([&](uint32_t node) {
        const auto mac = ns3::StaticCast<ns3::WifiNetDevice>(devices.Get(node))->GetMac();
        ns3::Listen<ns3::Time>(*mac, "BeaconArrival", [&note, node](auto) { note(node); });
    });

    traffic.emplace(site, devices, 1, tally);
    scope.Run(ns3::Seconds(SETTLED));
    tally = WifiTally(site);
    scope.Run(ns3::Seconds(SETTLED + seconds));
    forEachStation(note);
    tuner->Stop();
    if (const long count = std::count(wouldLeave.begin(), wouldLeave.end(), true); count > 0)
    {
        std::printf(" [%ld would leave]", count);
    }
    std::printf("%s", describe() == given ? "" : " [not given back]");
    return tally.Sum(site, 1e6 * seconds).flowMbps;
}

/// The site with the one power for all nodes that the replay finds best.
Site
WithBestPower(Site site)
{
    std::pair<double, double> best{0, site.radio.txPowerDbm};
    try
    {
        for (;; --site.radio.txPowerDbm)
        {
            best = std::max(
                best,
                {GetGeometricMean(PredictSite(site, 0.02).flowMbps), site.radio.txPowerDbm});
        }
    }
    catch (const InputError&) // A station is out of reach.
    {
        site.radio.txPowerDbm = best.second;
    }
    return site;
}

/// Each access point in turn takes the channel on which it hears least of those before it.
Site
WithGreedyChannels(Site site)
{
    for (uint32_t ap = 0; ap < site.nodes.size(); ++ap)
    {
        std::array<double, 3> heard{};
        for (uint32_t other = 0; other < ap; ++other)
        {
            heard.at((site.GetChannel(other) - 36) / 4) +=
                site.IsStation(other) ? 0 : std::pow(10, -site.GetLossDb(other, ap) / 10);
        }
        const auto least = std::min_element(heard.begin(), heard.end()) - heard.begin();
        site.nodes[ap].channel = site.IsStation(ap) ? 0 : 36 + 4 * least;
    }
    return site;
}

} // namespace

void
MeasureSites(const WifiRuns& runs)
{
    std::printf("  seed cells    NMAE   stated   total   noise  10 s of ns-3 / a prediction\n");
    for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
    {
        const uint32_t nCells = 3 + seed * 3 % 10;
        const Site site = MakeSite(runs, nCells, seed, true);
        WifiLabel label = Simulate(site, runs.seconds);
        label = label.noise < 0.03 ? label : Simulate(site, 4 * runs.seconds);
        const WifiResult result = PredictSite(site);
        double error = 0;
        for (std::size_t i = 0; i < label.flowMbps.size(); ++i)
        {
            error += std::abs(result.flowMbps[i] - label.flowMbps[i]) / Sum(label.flowMbps);
        }
        std::printf("  %4lu %5u %6.1f%% %7.1f%% %+6.1f%% %6.1f%% %8.0f\n",
                    seed,
                    nCells,
                    100 * error,
                    100 * result.error,
                    100 * (Sum(result.flowMbps) / Sum(label.flowMbps) - 1),
                    100 * label.noise,
                    10 * label.cost / MeasureSeconds([&] { PredictSite(site); }));
        std::fflush(stdout);
    }
}

void
MeasurePlans(const WifiRuns& runs)
{
    const bool hasThree = Has(runs, "three");
    const bool hasRivals = !Has(runs, "-up"); // With uplink, the site is given as the rival has it.
    std::printf("Geometric mean and (total) Mb/s in ns-3\n  seed cells  as given      %s%s"
                "planned       gain  planning / 10 s of ns-3\n",
                hasRivals && !hasThree ? "windows       " : "",
                hasRivals ? "best power    " : "");
    for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
    {
        const uint32_t nCells = 5 + seed * 3 % 8;
        const Site plain = MakeSite(runs, nCells, seed, false);
        const Site simple = WithBestPower(hasThree ? WithGreedyChannels(plain) : plain);
        const Site& site = hasRivals ? plain : simple;
        const double start = GetCpuSeconds();
        const Site planned = PlanSite(site, {{true, true, true, hasThree}, {36, 40, 44}}).site;
        const double cost = GetCpuSeconds() - start;
        std::printf("  %4lu %5u", seed, nCells);
        const auto show = [&runs](const Site& one) {
            return Show(Simulate(one, runs.seconds).flowMbps);
        };
        double rival = show(site);
        if (hasRivals)
        {
            rival = hasThree ? 0 : show(PlanSite(site).site);
            rival = std::max(rival, show(simple));
        }
        const double gain = show(planned) / rival - 1;
        std::printf(" %+5.0f%% %6.2f\n",
                    100 * gain,
                    cost / (10 * Simulate(site, runs.seconds).cost));
        std::fflush(stdout);
    }
}

void
MeasureSiteTuner(const WifiRuns& runs)
{
    std::printf("Geometric mean and (total) Mb/s in ns-3, from 3 s after the traffic starts\n"
                "  seed cells  untuned       slot model    windows       all knobs     gain\n");
    for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
    {
        const uint32_t nCells = 5 + seed * 3 % 8;
        const Site site = MakeSite(runs, nCells, seed, false);
        std::printf("  %4lu %5u", seed, nCells);
        Show(Simulate(site, runs.seconds).flowMbps);
        const double slotted = Show(Tune(site, "cw", runs.seconds, "ns3::PcsmaUtilityPolicy"));
        const double windows = std::max(slotted, Show(Tune(site, "cw", runs.seconds)));
        std::printf(" %+5.0f%%\n",
                    100 * (Show(Tune(site, "cw,power,obss-pd", runs.seconds)) / windows - 1));
        std::fflush(stdout);
    }
}

void
MeasureScale(const WifiRuns& runs)
{
    const bool isPlan = Has(runs, "plan");
    std::printf("  cells stations  seconds  peak MiB\n");
    for (const uint32_t nCells : isPlan ? std::vector{12U, 100U} : std::vector{100U, 1000U, 3000U})
    {
        Site site = test::MakeFloor(nCells, runs.firstSeed, false, 35, isPlan ? 0 : 5);
        site = Has(runs, "three") ? WithGreedyChannels(site) : site;
        site.AddFlows(SATURATED_LOAD);
        const double start = GetCpuSeconds();
        isPlan ? void(PlanSite(site, {{true, true, true}})) : void(PredictSite(site));
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        std::printf("  %5u %8zu %8.2f %9ld\n",
                    nCells,
                    site.nodes.size() - nCells,
                    GetCpuSeconds() - start,
                    usage.ru_maxrss / 1024);
        std::fflush(stdout);
    }
}

} // namespace pcsma::bench
