// SPDX-License-Identifier: GPL-2.0-only

// The whole tuner on ns-3's own 802.11, installed with its one line.

#include "dcf/wifi-stations.h"
#include "helper/simulation-scope.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-tuner-helper.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/wifi-site.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/traffic.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::tests
{

namespace
{

uint32_t
GetWindow(Ptr<NetDevice> device)
{
    return GetBestEffort(*StaticCast<WifiNetDevice>(device))->GetMinCw(0);
}

/// The middle network hears the other three, which do not hear each other.
WifiSitePlan
MakeStar(WifiStandard standard, const std::string& mode)
{
    WifiSitePlan plan = MakePlan(standard, mode);
    plan.accessPoints = {{0, 0, 0}, {42, 0, 0}, {-21, 36.4, 0}, {-21, -36.4, 0}};
    plan.reach = 4;
    plan.mbps = 20;
    return plan;
}

/// Each flow's Mb/s over a second, from 0.55 s after the traffic starts.
std::vector<double>
Measure(const WifiSitePlan& plan, bool isTuned)
{
    WifiSite site(plan);
    const Ptr<PcsmaTuner> tuner = isTuned ? PcsmaWifiTunerHelper().Install(site.devices) : nullptr;
    site.RunUntil(0.8);
    std::vector<double> mbps = site.RunUntil(1.8);
    PCSMA_EXPECT(!tuner || tuner->GetNFailures() == 0);
    return mbps;
}

/**
 * Under plain DCF the middle of a star is free for about 1 / (1 + r)^2 of the time that the ends
 * are, where r, a frame over a mean backoff, is above 7 here. Proportional fairness gives it a
 * third of what they get. A factor of 3 is thus far beyond the noise, and far short of the gain.
 */
void
StarvedNetworksRecover()
{
    std::vector<WifiSitePlan> plans = {MakeStar(WIFI_STANDARD_80211a, "OfdmRate18Mbps"),
                                       MakeStar(WIFI_STANDARD_80211g, "ErpOfdmRate18Mbps"),
                                       MakeStar(WIFI_STANDARD_80211n, "HtMcs2"),
                                       MakeStar(WIFI_STANDARD_80211ac, "VhtMcs2"),
                                       MakeStar(WIFI_STANDARD_80211ax, "HeMcs1")};
    plans[0].isUplink = plans[0].hasRts = true;
    plans[3].isSpectrum = true;
    plans[4].isUplink = true;
    for (const WifiSitePlan& plan : plans)
    {
        const std::vector<double> dcf = Measure(plan, false);
        const std::vector<double> tuned = Measure(plan, true);
        PCSMA_EXPECT(tuned[0] > 3 * dcf[0]);
        PCSMA_EXPECT(pcsma::GetGeometricMean(tuned) > pcsma::GetGeometricMean(dcf));
    }
}

/// DCF is near its best in a small clique, so here a tuner could only do harm.
void
AnAdHocCliqueLosesNothing()
{
    const pcsma::Network clique = pcsma::MakeNetwork(pcsma::MakeClique(5), 1);
    const pcsma::Site stations = pcsma::ToStations(clique, {});
    pcsma::WifiTally tally(stations);
    const PcsmaSimulationScope scope(1);
    const NetDeviceContainer devices = InstallStations(stations);
    const WifiTraffic traffic(stations, devices, 1, tally);
    PcsmaWifiTunerHelper().Install(devices);
    scope.Run(Seconds(0.65));
    PCSMA_EXPECT(GetWindow(devices.Get(0)) > pcsma::DCF_MIN_WINDOW);
    tally = pcsma::WifiTally(stations);
    scope.Run(Seconds(1.65));

    // Plain DCF's total, from ns-3's wifi-bianchi.cc. A second's varies by about 0.5%.
    const std::vector<double> mbps = tally.Sum(stations, 1e6).flowMbps;
    PCSMA_EXPECT(5 * pcsma::GetGeometricMean(mbps) > 0.98 * 29.8324);
}

/// An RTS lasts 52 us, or nearly 6 slots. Two hidden ones with windows of 7 would always overlap.
void
HiddenRtsGetRoom()
{
    for (const double metres : {5.0, 45.0})
    {
        WifiSitePlan plan;
        plan.mode = "OfdmRate6Mbps";
        plan.nStations = 2;
        plan.isUplink = plan.hasRts = true;
        WifiSite site(plan);
        for (const uint32_t i : {0, 1})
        {
            site.stations.Get(i)->GetNode()->GetObject<MobilityModel>()->SetPosition(
                {i == 0 ? -metres : metres, 0, 0});
        }
        const Ptr<PcsmaTuner> tuner = PcsmaWifiTunerHelper().Install(site.stations);
        site.RunUntil(0.6);
        const double leastWindow = 2 / tuner->GetTarget()->Round(0, 1) - 2;
        PCSMA_EXPECT(metres > 25 ? leastWindow > 3 * 6 : leastWindow < 7.5);
    }
}

/// These windows would halve the rate, so the run must be that of plain DCF, packet for packet.
void
WorseWindowsGiveWayToDcf()
{
    WifiSitePlan plan;
    plan.mode = "OfdmRate18Mbps";
    const double dcf = Measure(plan, false)[0];
    WifiSite site(plan);
    PcsmaWifiTunerHelper helper;
    helper.SetTargetAttribute("MinWindow", UintegerValue(200));
    helper.Install(site.devices);
    site.RunUntil(0.8);
    PCSMA_EXPECT_EQ(site.RunUntil(1.8)[0], dcf);
    PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(0)), "15..1023");
}

void
StopRestoresTheWindows()
{
    for (const std::string policy : {"ns3::PcsmaUtilityPolicy", "ns3::PcsmaDegreePolicy"})
    {
        WifiSite site(MakeStar(WIFI_STANDARD_80211a, "OfdmRate18Mbps"));
        const Ptr<NetDevice> end = site.accessPoints.Get(1);
        GetBestEffort(*StaticCast<WifiNetDevice>(end))->SetMaxCw(255);
        PcsmaWifiTunerHelper helper;
        helper.SetPolicy(policy);
        helper.SetTargetAttribute("PowersOfTwo", BooleanValue(true));
        const Ptr<PcsmaTuner> tuner = helper.Install(site.accessPoints);
        site.RunUntil(0.65);
        for (uint32_t i = 0; i < site.accessPoints.GetN(); ++i)
        {
            const uint32_t window = GetWindow(site.accessPoints.Get(i));
            PCSMA_EXPECT_EQ(ShowWindows(site.accessPoints.Get(i)),
                            Show(window) + ".." + Show(window));
            PCSMA_EXPECT_EQ(window & (window + 1), 0);
            PCSMA_EXPECT_EQ(ShowWindows(site.stations.Get(i)), "15..1023");
        }
        tuner->Stop();
        site.RunUntil(0.8);
        PCSMA_EXPECT_EQ(ShowWindows(site.accessPoints.Get(0)), "15..1023");
        PCSMA_EXPECT_EQ(ShowWindows(end), "15..255");
    }
}

/// With its one window the same as the devices' own, a tuner must change nothing at all.
void
NoStreamIsDisturbed()
{
    std::vector<std::vector<double>> results;
    for (const bool isTuned : {false, true})
    {
        WifiSitePlan plan = MakeStar(WIFI_STANDARD_80211a, "OfdmRate18Mbps");
        plan.moreLoss = CreateObject<NakagamiPropagationLossModel>();
        WifiSite site(plan);
        for (uint32_t i = 0; i < site.devices.GetN(); ++i)
        {
            GetBestEffort(*StaticCast<WifiNetDevice>(site.devices.Get(i)))->SetMaxCw(15);
        }
        const uint64_t stream = RngSeedManager::GetNextStreamIndex();
        if (isTuned)
        {
            PcsmaWifiTunerHelper helper;
            helper.SetTargetAttribute("MinWindow", UintegerValue(15));
            helper.SetTargetAttribute("MaxWindow", UintegerValue(15));
            helper.Install(site.devices);
        }
        results.push_back(site.RunUntil(0.6));
        results.back().push_back(RngSeedManager::GetNextStreamIndex() - stream);
    }
    PCSMA_EXPECT(results[0][1] > 1);
    PCSMA_EXPECT_EQ(results[1], results[0]);
}

void
BadInputIsRefused()
{
    WifiSite site({});
    PcsmaWifiTunerHelper helper;
    const NetDeviceContainer ours = PcsmaHelper().Install(NodeContainer(1), pcsma::Graph(1));
    PCSMA_EXPECT_REFUSED(helper.Install({}), "no devices");
    PCSMA_EXPECT_REFUSED(helper.Install({site.devices, ours}), "device 2 is not a WifiNetDevice");
    PCSMA_EXPECT_REFUSED(helper.Install({site.devices, site.stations}), "device 2 is given twice");
    helper.SetWeights({1});
    PCSMA_EXPECT_REFUSED(helper.Install(site.devices), "1 weights given for 2 devices");
    helper.SetTargetAttribute("MinWindow", UintegerValue(2000));
    PCSMA_EXPECT_REFUSED(helper.Install(site.accessPoints), "windows from 2000 to 1023");

    // The refusals have left the devices free.
    PcsmaWifiTunerHelper().Install(site.devices);
    PCSMA_EXPECT_REFUSED(PcsmaWifiTunerHelper().Install(site.stations), "has a tuner already");
}

MacSuite g_suite("pcsma-wifi-tuner",
                 {{"starved networks recover", StarvedNetworksRecover},
                  {"an ad hoc clique loses nothing", AnAdHocCliqueLosesNothing},
                  {"hidden RTS get room", HiddenRtsGetRoom},
                  {"worse windows give way to DCF", WorseWindowsGiveWayToDcf},
                  {"Stop() restores the windows", StopRestoresTheWindows},
                  {"no random stream is disturbed", NoStreamIsDisturbed},
                  {"bad input is refused", BadInputIsRefused}});

} // namespace

} // namespace ns3::tests
