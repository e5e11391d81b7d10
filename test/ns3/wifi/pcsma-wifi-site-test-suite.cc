// SPDX-License-Identifier: GPL-2.0-only

// Sites in ns-3's own 802.11: as the check of their predictions, and read back from live devices.

#include "dcf/wifi-rates.h"
#include "helper/simulation-scope.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-simulate.h"
#include "pcsma-wifi-site.h"
#include "pcsma-wifi-tuner-helper.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/wifi-floors.h"
#include "test/support/wifi-site.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/traffic.h"

#include "ns3/he-phy.h"
#include "ns3/table-based-error-rate-model.h"

#include <unistd.h>

#include <filesystem>

namespace ns3::tests
{

namespace
{

void
ThresholdsAreThoseOfTheErrorTables()
{
    const auto tables = CreateObject<TableBasedErrorRateModel>();
    for (const pcsma::WifiRate& rate : pcsma::ListRates(pcsma::Site().wifi, 20))
    {
        WifiTxVector vector;
        vector.SetMode(HePhy::GetHeMcs(rate.mcs));
        vector.SetChannelWidth(20);
        PCSMA_EXPECT_NEAR(rate.least / tables->CalculateSnr(vector, 1e-6), 1, 0.02);
        PCSMA_EXPECT_NEAR(
            tables->GetChunkSuccessRate(vector.GetMode(), vector, rate.data.medianSinr, 12320),
            0.5,
            0.05);
    }
}

/// Each node must be within the run's own noise and the stated error of the prediction.
void
ExpectPredicted(const pcsma::Site& site, double seconds)
{
    const pcsma::WifiResult measured = PcsmaWifiSimulate(site, seconds, 1);
    const pcsma::WifiResult predicted = pcsma::PredictSite(site, 0.01);
    for (std::size_t node = 0; node < measured.mbps.size(); ++node)
    {
        PCSMA_EXPECT_NEAR(predicted.mbps[node],
                          measured.mbps[node],
                          measured.halfWidth[node] + predicted.error * measured.mbps[node]);
    }
}

/// The same for a site in which a later ns-3 differs from the replay. There it must draw a warning.
void
ExpectPredictedOrWarned(pcsma::Site site, [[maybe_unused]] double seconds)
{
#if !__has_include("ns3/eht-frame-exchange-manager.h") // which came after 3.37
    ExpectPredicted(site, seconds);
#endif
    site.wifi.limitsAllRetries = true;
    const std::vector<std::string> warnings = pcsma::PredictSite(site).warnings;
    PCSMA_EXPECT(!warnings.empty() && warnings.back().find("ns-3.37") != std::string::npos);
}

void
LoneCellsArePredicted()
{
    for (const auto& [standard, channel, guard, streams] :
         std::vector<std::tuple<const char*, uint32_t, uint32_t, uint32_t>>{{"a", 36, 800, 1},
                                                                            {"g", 6, 800, 1},
                                                                            {"n", 38, 400, 2},
                                                                            {"ac", 42, 800, 1},
                                                                            {"ax", 1, 3200, 2}})
    {
        pcsma::Site site = pcsma::test::MakeRow(1, 0);
        site.nodes[0].channel = channel;
        site.nodes[1].position.y = 20;
        site.wifi = {standard, 0, 1500, false, 0, pcsma::RateRule::AUTO, guard, streams};
        ExpectPredicted(site, 0.2);
    }
}

void
SpatialReuseIsPredicted()
{
    pcsma::Site site = pcsma::test::MakeRow(2, 40);
    site.wifi = {"802.11ax", 86}; // which both can keep while they send together
    for (pcsma::SiteNode& node : site.nodes)
    {
        node.obssPdDbm = -74;
    }
    ExpectPredicted(site, 0.6);

    // Under rate control, the rates swing, and a sender that fails tries again in the same frame.
    site = pcsma::test::MakeRow(2, 34);
    for (pcsma::SiteNode& node : site.nodes)
    {
        node.obssPdDbm = -74;
    }
    ExpectPredictedOrWarned(site, 4);
}

void
WideChannelsLeakIntoTheirNeighbours()
{
    pcsma::Site site = pcsma::test::MakeRow(2, 8);
    site.nodes[0].channel = 38;
    site.nodes[2].channel = 44;
    ExpectPredicted(site, 0.3);
}

/// A frame that starts in a secondary channel while the primary is busy goes unnoticed.
void
AWideCellMissesFramesBesideIt()
{
    pcsma::Site site = pcsma::test::MakeRow(3, 20);
    site.nodes[0].channel = 36;
    site.nodes[2].channel = 38;
    site.nodes[4].channel = 40;
    ExpectPredictedOrWarned(site, 1.5);
}

void
APercentileOfDelayIsPredicted()
{
    pcsma::Site site = pcsma::test::MakeRow(2, 5);
    site.wifi = {"802.11a", 54};
    site.traffic.flows[0].load = site.traffic.flows[1].load = 8;
    const pcsma::WifiResult measured = PcsmaWifiSimulate(site, 4, 1);
    const pcsma::WifiResult predicted = pcsma::PredictSite(site);
    for (const double percentile : {50, 90})
    {
        // Of 2,700 packets, in busy spells of about 3, the 90th percentile varies by 4%.
        PCSMA_EXPECT_NEAR(predicted.GetFlowDelays(percentile)[0] /
                              measured.GetFlowDelays(percentile)[0],
                          1,
                          0.2);
    }
    PCSMA_EXPECT(measured.GetFlowDelays(90)[0] > 1.5 * measured.flowDelay[0]);
}

void
ASavedScenarioKeepsItsLossesAndSettings()
{
    const std::string path =
        (std::filesystem::temp_directory_path() / ("pcsma-site-" + std::to_string(getpid())))
            .string();
    for (const bool hasWalls : {false, true})
    {
        WifiSitePlan plan = MakePlan(WIFI_STANDARD_80211ax, "HeMcs5");
        plan.accessPoints = {{0, 0, 0}, {12, 0, 0}, {30, 5, 0}};
        plan.hasRts = true;
        const auto more = CreateObject<LogDistancePropagationLossModel>();
        more->SetReference(hasWalls ? 15 : 1, 0); // from there on, 5 dB more for each decade
        more->SetPathLossExponent(0.5);
        plan.moreLoss = more;
        WifiSite scenario(plan);
        pcsma::Site site = PcsmaDescribeWifi(scenario.devices);
        pcsma::WriteSite(path, site);
        pcsma::Site read = pcsma::ReadSite(path);
        std::filesystem::remove(path);
        PCSMA_EXPECT_EQ(read.losses.empty(), !hasWalls);
        PCSMA_EXPECT(read.wifi.hasRts && read.hasSeparateChannels && !read.hasColours);
        PCSMA_EXPECT_EQ(read.wifi.guardNs, 3200U);
        PCSMA_EXPECT_NEAR(pcsma::GetWifiTiming(read.wifi).rate, 58.5, 0.01);
        const double metres = std::hypot(30, 5);
        const auto third = std::find_if(read.nodes.begin(), read.nodes.end(), [](auto& node) {
            return node.position.x == 30;
        });
        PCSMA_EXPECT_NEAR(read.GetLossDb(0, third - read.nodes.begin()),
                          46.6777 + 30 * std::log10(metres) +
                              5 * std::log10(metres / (hasWalls ? 15 : 1)),
                          0.002);
    }
}

void
DevicesAreReadBack()
{
    pcsma::Site site = pcsma::test::MakeFloor(3, 1, true);
    site.wifi = {"802.11ax", 0, 1500, true, 9, pcsma::RateRule::AUTO, 1600, 2};
    site.noiseDbm = -91;
    site.nodes[1].window = 63;
    const PcsmaSimulationScope scope(1);
    const NetDeviceContainer devices = InstallStations(site);
    for (const double seconds : {0.0, 0.3}) // before the stations have associated, and after
    {
        scope.Run(Seconds(seconds));
        const pcsma::Site read = PcsmaDescribeWifi(devices);
        PCSMA_EXPECT(read.wifi.hasRts && read.hasColours);
        PCSMA_EXPECT_EQ(pcsma::GetWifiTiming(read.wifi).data, pcsma::GetWifiTiming(site.wifi).data);
        PCSMA_EXPECT_NEAR(read.noiseDbm, -91, 0.01);
        for (uint32_t i = 0; i < site.nodes.size(); ++i)
        {
            const pcsma::SiteNode& node = site.nodes[i];
            PCSMA_EXPECT_EQ(read.nodes[i].ap, node.ap);
            PCSMA_EXPECT_EQ(read.nodes[i].window, node.window);
            PCSMA_EXPECT_EQ(read.nodes[i].obssPdDbm, node.obssPdDbm);
            PCSMA_EXPECT_EQ(read.GetChannel(i), site.GetChannel(i));
            PCSMA_EXPECT_EQ(read.GetPowerDbm(i), site.GetPowerDbm(i));
            PCSMA_EXPECT(node.ap == i ||
                         std::abs(read.GetLossDb(i, node.ap) - site.GetLossDb(i, node.ap)) < 1e-9);
        }
    }
    PCSMA_EXPECT_REFUSED(PcsmaApplyWifi(devices, site), "before the run");
    PCSMA_EXPECT_REFUSED(PcsmaDescribeWifi(devices.Get(1)), "no access point");
}

void
OneCallPlansAScenario()
{
    for (const bool isSpectrum : {false, true})
    {
        WifiSitePlan plan = MakePlan(WIFI_STANDARD_80211a, "ns3::IdealWifiManager");
        plan.accessPoints = {{0, 0, 0}, {10, 0, 0}};
        plan.isSpectrum = isSpectrum;
        WifiSite site(plan);
        PcsmaPlanWifi(site.devices, {pcsma::ParseKnobs("channel"), {40, 44}});
        site.RunUntil(0.35);
        for (const double mbps : site.RunUntil(0.5))
        {
            PCSMA_EXPECT(mbps > 27); // On one channel they would share 30.
        }
    }
}

void
TheTunerCutsPowersAndGivesThemBack()
{
    // At 16 dBm the two cells share the air, and 4 dB lower they need not.
    const pcsma::Site site = pcsma::test::MakeRow(2, 40);
    pcsma::WifiTally tally(site);
    std::optional<WifiTraffic> traffic;
    const PcsmaSimulationScope scope(1);
    const NetDeviceContainer devices = InstallStations(site);
    PcsmaWifiTunerHelper helper;
    helper.SetTargetAttribute("Tune", StringValue("power,channel"));
    PCSMA_EXPECT_REFUSED(helper.Install(devices), "during a run");
    helper.SetTargetAttribute("Tune", StringValue("cw,power,obss-pd"));
    const Ptr<PcsmaTuner> tuner = helper.Install(devices);
    scope.Run(Seconds(0.3));
    traffic.emplace(site, devices, 1, tally);
    scope.Run(Seconds(1.5));
    tally = pcsma::WifiTally(site);
    scope.Run(Seconds(2));
    PCSMA_EXPECT(pcsma::GetGeometricMean(tally.Sum(site, 5e5).flowMbps) > 1.2 * 133 / 2);
    PCSMA_EXPECT(PcsmaDescribeWifi(devices).GetPowerDbm(0) < 14);
    PCSMA_EXPECT_EQ(tuner->GetReport().warnings.size(), 1U); // They have no ObssPdAlgorithm.

    tuner->Stop();
    for (const pcsma::SiteNode& node : PcsmaDescribeWifi(devices).nodes)
    {
        PCSMA_EXPECT(node.powerDbm == site.radio.txPowerDbm && node.window == 0);
    }
}

void
TheTunerPlansBusyCellsAsASite()
{
    pcsma::Site site = pcsma::test::MakeFloor(3, 15);
    site.AddFlows(pcsma::SATURATED_LOAD);
    const double dcf = pcsma::GetGeometricMean(PcsmaWifiSimulate(site, 2, 1).flowMbps);
    pcsma::WifiTally tally(site);
    std::optional<WifiTraffic> traffic;
    const PcsmaSimulationScope scope(1);
    const NetDeviceContainer devices = InstallStations(site);
    const Ptr<PcsmaTuner> tuner = PcsmaWifiTunerHelper().Install(devices);
    scope.Run(Seconds(0.3));
    traffic.emplace(site, devices, 1, tally);
    scope.Run(Seconds(1));
    tally = pcsma::WifiTally(site);
    scope.Run(Seconds(3));

    // The replay expects 25% more. Over some 500 frames, either mean varies by 4%.
    PCSMA_EXPECT(pcsma::GetGeometricMean(tally.Sum(site, 2e6).flowMbps) > 1.1 * dcf);
    PCSMA_EXPECT_EQ(ShowWindows(devices.Get(1)), "15..15"); // a plan's, for a silent station
    PCSMA_EXPECT_EQ(PcsmaDescribeWifi(devices).GetPowerDbm(0), site.GetPowerDbm(0));
    tuner->Stop();
    PCSMA_EXPECT_EQ(ShowWindows(devices.Get(1)), "15..1023");
}

MacSuite g_suite(
    "pcsma-wifi-site",
    {{"thresholds are those of the error tables", ThresholdsAreThoseOfTheErrorTables},
     {"lone cells are predicted", LoneCellsArePredicted},
     {"spatial reuse is predicted", SpatialReuseIsPredicted},
     {"wide channels leak into their neighbours", WideChannelsLeakIntoTheirNeighbours},
     {"a wide cell misses frames beside it", AWideCellMissesFramesBesideIt},
     {"a percentile of delay is predicted", APercentileOfDelayIsPredicted},
     {"a saved scenario keeps its losses and settings", ASavedScenarioKeepsItsLossesAndSettings},
     {"devices are read back", DevicesAreReadBack},
     {"one call plans a scenario", OneCallPlansAScenario},
     {"the tuner plans busy cells as a site", TheTunerPlansBusyCellsAsASite},
     {"the tuner cuts powers and gives them back", TheTunerCutsPowersAndGivesThemBack}});

} // namespace

} // namespace ns3::tests
