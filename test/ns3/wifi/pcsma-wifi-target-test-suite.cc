// SPDX-License-Identifier: GPL-2.0-only

// What a tuner sees of 802.11 devices, and how their windows are set.

#include "test/ns3/mac-fixture.h"
#include "test/support/wifi-site.h"
#include "wifi/internal/access.h"
#include "wifi/wifi-target.h"

#include "ns3/double.h"
#include "ns3/socket.h"

namespace ns3::tests
{

namespace
{

const std::string LEFT = " is not modelled, and devices with it are left untouched";

/// A target with no tuner.
class Probe
{
  public:
    Probe(WifiSite& site, const NetDeviceContainer& devices)
        : target(CreateObject<PcsmaWifiTarget>()),
          m_site(site)
    {
        target->SetDevices(devices);
        target->Attach();
        Simulator::ScheduleNow(&PcsmaWifiTarget::Discover, target);
    }

    ~Probe()
    {
        target->Dispose();
    }

    Probe(const Probe&) = delete;
    Probe& operator=(const Probe&) = delete;

    const PcsmaObservation& ObserveAt(double seconds)
    {
        mbps = m_site.RunUntil(seconds);
        return target->Observe();
    }

    Ptr<PcsmaWifiTarget> target;
    std::vector<double> mbps; ///< between the last two observations

  private:
    WifiSite& m_site;
};

/// The dBm from one device at another, or 0 for none.
double
GetPower(const PcsmaObservation& observation, uint32_t from, uint32_t to)
{
    for (const pcsma::LinkValue& power : observation.medium.reception.powers)
    {
        if (power.from == from && power.to == to)
        {
            return power.value;
        }
    }
    return 0;
}

void
PowersFollowLossAndChannels()
{
    for (const bool isSpectrum : {false, true})
    {
        WifiSitePlan plan;
        plan.accessPoints = {{0, 0, 0}, {10, 0, 0}, {100, 0, 0}};
        plan.channels = {36, 40};
        plan.isSpectrum = isSpectrum;
        WifiSite site(plan);
        Probe probe(site, site.accessPoints);
        const PcsmaObservation& seen = probe.ObserveAt(0.01);
        PCSMA_EXPECT_EQ(seen.devices.size(), 6);
        PCSMA_EXPECT(seen.devices[2].isTunable && !seen.devices[3].isTunable);
        PCSMA_EXPECT_NEAR(GetPower(seen, 0, 2), 16.0206 - 46.6777 - 30 * 2, 0.13);
        PCSMA_EXPECT_EQ(GetPower(seen, 0, 1), 0);
        PCSMA_EXPECT_NEAR(seen.medium.reception.senseDbm, -82, 1e-9);
        PCSMA_EXPECT_NEAR(seen.medium.reception.noiseDbm, -94, 0.1);

        const uint64_t version = seen.mediumVersion;
        PCSMA_EXPECT_EQ(probe.ObserveAt(0.02).mediumVersion, version);
        site.accessPoints.Get(2)->GetNode()->GetObject<MobilityModel>()->SetPosition({0, 10, 0});
        PCSMA_EXPECT_NEAR(GetPower(probe.ObserveAt(0.03), 0, 2), 16.0206 - 46.6777 - 30, 0.13);
        PCSMA_EXPECT_EQ(seen.mediumVersion, version + 1);
    }
}

/// The ends reach the middle with -83.2 dBm each, and only together pass its threshold of -82.
void
TheStarvedSenseWhatIsNear()
{
    WifiSitePlan plan;
    plan.accessPoints = {{0, 0, 0}, {-56.5, 0, 0}, {56.5, 0, 0}};
    WifiSite site(plan);
    site.RunUntil(0.01);
    RadioSurvey survey;
    for (uint32_t i = 0; i < 3; ++i)
    {
        survey.Add(StaticCast<WifiNetDevice>(site.accessPoints.Get(i)));
    }
    survey.NoteStarved(0);
    PcsmaObservation seen;
    seen.medium.reception = survey.Describe().reception;
    PCSMA_EXPECT_NEAR(GetPower(seen, 1, 0), -82, 1e-9);
    PCSMA_EXPECT_NEAR(GetPower(seen, 0, 1), 16.0206 - 46.6777 - 30 * std::log10(56.5), 0.13);
}

void
RandomLossIsNeverAsked()
{
    for (const std::string type : {"Nakagami", "Random"})
    {
        std::vector<std::vector<double>> results;
        for (const bool isWatched : {false, true})
        {
            ObjectFactory loss("ns3::" + type + "PropagationLossModel");
            if (type == "Random")
            {
                loss.Set("Variable", StringValue("ns3::UniformRandomVariable[Min=4|Max=6]"));
            }
            WifiSitePlan plan;
            plan.accessPoints = {{0, 0, 0}, {10, 0, 0}};
            plan.moreLoss = loss.Create<PropagationLossModel>();
            WifiSite site(plan);
            if (isWatched)
            {
                Probe probe(site, site.accessPoints);
                probe.ObserveAt(0.1);
                const double expected = 16.0206 - 46.6777 - 30 - (type == "Random" ? 5 : 0);
                PCSMA_EXPECT_NEAR(GetPower(probe.ObserveAt(0.3), 0, 1), expected, 0.6);
            }
            else
            {
                site.RunUntil(0.3);
            }
            results.push_back(site.RunUntil(0.4));
        }
        PCSMA_EXPECT(results[0][0] > 1);
        PCSMA_EXPECT_EQ(results[1], results[0]);
    }
}

void
AirtimeComesFromTheFrames()
{
    struct Case
    {
        WifiSitePlan plan;
        pcsma::Wifi wifi;
    };

    for (auto [plan, wifi] : std::vector<Case>{
             {MakePlan(WIFI_STANDARD_80211a, "OfdmRate54Mbps"), {"802.11a", 54}},
             {MakePlan(WIFI_STANDARD_80211a, "ns3::IdealWifiManager"), {"802.11a", 54, 1500, true}},
             {MakePlan(WIFI_STANDARD_80211n, "HtMcs3"), {"802.11n", 26}},
             {MakePlan(WIFI_STANDARD_80211ac, "VhtMcs2"), {"802.11ac", 19.5}}})
    {
        plan.hasRts = wifi.hasRts;
        WifiSite site(plan);
        Probe probe(site, site.devices);
        probe.ObserveAt(0.4);
        const PcsmaObservation& seen = probe.ObserveAt(0.6);
        const pcsma::WifiTiming timing = pcsma::GetWifiTiming(wifi);
        const PcsmaLinkReport link = seen.devices[0].links.at(0);
        PCSMA_EXPECT_EQ(link.receiver, 1);
        PCSMA_EXPECT_NEAR(link.airSlots / link.attempts,
                          timing.GetSuccessSlots(),
                          0.03 * timing.GetSuccessSlots());
        PCSMA_EXPECT_NEAR(link.successes, link.attempts, 1.01); // One may be on air at either end.
        PCSMA_EXPECT_NEAR(link.delivered,
                          probe.mbps[0] * 0.2e6 / (8 * 1472),
                          timing.packets + 1e-6);
        PCSMA_EXPECT_NEAR(link.offered, 32 * 0.2e6 / (8 * 1472), 1);
        PCSMA_EXPECT_NEAR(seen.devices[0].backlog, 1, 0.01);
        PCSMA_EXPECT_NEAR(seen.devices[0].p, 2.0 / 17, 1e-9);
        PCSMA_EXPECT_EQ(seen.medium.collisionSlots > 0, wifi.hasRts);
        PCSMA_EXPECT_NEAR(seen.medium.reception.sinrDb, timing.sinrDb, 0.51);
        PCSMA_EXPECT_EQ(seen.flows.at(0).path, (std::vector<uint32_t>{0, 1}));
    }
}

void
BeaconsOverwriteNothing()
{
    WifiSitePlan plan = MakePlan(WIFI_STANDARD_80211ax, "HeMcs5");
    plan.nStations = 2;
    plan.isUplink = true;
    plan.mbps = 1;
    WifiSite site(plan);
    GetBestEffort(*StaticCast<WifiNetDevice>(site.devices.Get(0)))->SetMinCw(31);
    Probe probe(site, {site.devices.Get(0), site.devices.Get(1)});

    // These come before the stations have associated, and the second station is not tuned.
    probe.target->Apply(0, pcsma::WindowToProbability(100));
    probe.target->Apply(1, pcsma::WindowToProbability(40));
    for (const double seconds : {0.35, 0.6})
    {
        probe.ObserveAt(seconds);
        PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(0)), "100..100");
        PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(1)), "40..40");
        PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(2)), "31..1023");
    }
    probe.target->NotifyStopped();
    for (uint32_t i = 0; i < 3; ++i)
    {
        PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(i)), "31..1023");
    }
}

void
BroadcastsStayOutOfTheGoal()
{
    WifiSitePlan plan;
    plan.mbps = 1;
    plan.start = Seconds(0.5);
    WifiSite site(plan);
    Probe probe(site, site.devices);
    probe.ObserveAt(0.2);
    const Ptr<NetDevice> device = site.devices.Get(0);
    const auto getModelled = [&](double seconds) {
        for (int i = 0; i < 50; ++i)
        {
            device->Send(Create<Packet>(100), device->GetBroadcast(), 0x88b5);
        }
        std::map<std::size_t, bool> byLength;
        for (const PcsmaFlowReport& flow : probe.ObserveAt(seconds).flows)
        {
            byLength[flow.path.size()] = flow.isModelled;
            PCSMA_EXPECT(flow.path.size() > 1 || flow.delivered == 50);
        }
        return byLength;
    };
    using Modelled = std::map<std::size_t, bool>;
    PCSMA_EXPECT((getModelled(0.4) == Modelled{{1, true}})); // There is nothing else to serve.
    PCSMA_EXPECT((getModelled(0.6) == Modelled{{1, false}, {2, true}}));
}

void
TheRestIsLeftWithOneWarning()
{
    {
        WifiSitePlan plan = MakePlan(WIFI_STANDARD_80211ax, "HeMcs5");
        plan.isSpectrum = plan.hasOfdma = true;
        plan.nStations = 2;
        WifiSite site(plan);
        Probe probe(site, site.devices);
        probe.ObserveAt(0.2);
        const PcsmaObservation& seen = probe.ObserveAt(0.3);
        for (uint32_t i = 0; i < 3; ++i)
        {
            probe.target->Apply(i, 0.01);
            PCSMA_EXPECT(!seen.devices[i].isTunable);
            PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(i)), "15..1023");
        }
        PCSMA_EXPECT_EQ(seen.warnings, "OFDMA" + LEFT);
    }
    {
        WifiSite site(MakePlan(WIFI_STANDARD_80211n, "HtMcs7"));
        const Ptr<NetDevice> device = site.devices.Get(0);
        GetBestEffort(*StaticCast<WifiNetDevice>(device))->SetTxopLimit(MicroSeconds(3200));
        Probe probe(site, site.accessPoints);
        probe.target->Apply(0, 0.01);
        PCSMA_EXPECT(!probe.ObserveAt(0.01).devices[0].isTunable);
        PCSMA_EXPECT_EQ(ShowWindows(device), "15..1023");
        PCSMA_EXPECT_EQ(probe.target->Observe().warnings, "a TXOP limit on best effort" + LEFT);
    }
    WifiSite site(MakePlan(WIFI_STANDARD_80211n, "HtMcs7"));
    Probe probe(site, site.devices);
    probe.ObserveAt(0.2);
    const auto accessPoint = StaticCast<WifiNetDevice>(site.devices.Get(0));
    for (int i = 0; i < 2; ++i)
    {
        SocketPriorityTag voice;
        voice.SetPriority(6);
        const auto packet = Create<Packet>(100);
        packet->AddPacketTag(voice);
        accessPoint->Send(packet, site.devices.Get(1)->GetAddress(), 0x88b5);
        probe.ObserveAt(0.21 + 0.01 * i);
    }
    probe.target->Apply(0, 1);
    probe.target->Apply(1, 1);
    PCSMA_EXPECT_EQ(ShowWindows(accessPoint), "15..1023");
    PCSMA_EXPECT_EQ(ShowWindows(site.devices.Get(1)), "15..15"); // no quicker than video
    PCSMA_EXPECT_EQ(probe.target->Observe().warnings, "voice, video or background traffic" + LEFT);
}

void
MultiLinkIsLeft()
{
    WifiSite site({});
    SpectrumWifiPhyHelper phy(2);
    phy.SetChannel(CreateObject<MultiModelSpectrumChannel>());
    phy.Set(0, "ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
    phy.Set(1, "ChannelSettings", StringValue("{100, 20, BAND_5GHZ, 0}"));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211be);
    WifiMacHelper mac;
    mac.SetType("ns3::StaWifiMac");
    const NodeContainer node(1);
    node.Get(0)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    const NetDeviceContainer device = wifi.Install(phy, mac, node);
    Probe probe(site, {site.devices, device});
    const PcsmaObservation& seen = probe.ObserveAt(0.01);
    PCSMA_EXPECT(seen.devices[0].isTunable && !seen.devices[2].isTunable);
    probe.target->Apply(2, 0.01);
    PCSMA_EXPECT_EQ(ShowWindows(device.Get(0)), "15..1023");
    PCSMA_EXPECT_EQ(seen.warnings, "multi-link operation" + LEFT);
}

/// Two access points 60 m apart reach each other with -84 dBm, and hear a station with -71 or more.
void
ThePhysSettingsCount()
{
    const auto describe = [](const std::string& attribute, const AttributeValue& value) {
        WifiSitePlan plan;
        plan.accessPoints = {{0, 0, 0}, {60, 0, 0}};
        plan.mode = "OfdmRate6Mbps";
        plan.mbps = 1;
        plan.start = Seconds(0.15);
        WifiSite site(plan);
        for (uint32_t i = 0; i < site.devices.GetN(); ++i)
        {
            StaticCast<WifiNetDevice>(site.devices.Get(i))
                ->GetPhy(0)
                ->SetAttribute(attribute, value);
        }
        Probe probe(site, site.devices);
        probe.ObserveAt(0.01);
        return probe.ObserveAt(0.3);
    };
    PCSMA_EXPECT_NEAR(GetPower(describe("RxSensitivity", DoubleValue(-101)), 0, 2), -84, 0.13);
    PCSMA_EXPECT_EQ(GetPower(describe("RxSensitivity", DoubleValue(-82)), 0, 2), 0);
    PCSMA_EXPECT_NEAR(describe("RxNoiseFigure", DoubleValue(12)).medium.reception.noiseDbm,
                      -89,
                      0.1);
    const StringValue keen("ns3::ThresholdPreambleDetectionModel[MinimumRssi=-90]");
    PCSMA_EXPECT_EQ(describe("PreambleDetectionModel", keen).medium.reception.senseDbm, -90);
}

/// The queue disc has the other station's address, and the frame that of the access point.
void
StationsTalkThroughTheAccessPoint()
{
    WifiSitePlan plan;
    plan.nStations = 2;
    plan.start = Seconds(10);
    WifiSite site(plan);
    OnOffHelper source("ns3::UdpSocketFactory", InetSocketAddress("10.0.0.3", 9002));
    source.SetConstantRate(DataRate("800kbps"), 1000);
    source.Install(site.stations.Get(0)->GetNode()).Start(Seconds(0.205));
    Probe probe(site, site.devices);
    probe.ObserveAt(0.01);
    probe.ObserveAt(0.3);
    const std::vector<PcsmaFlowReport> flows = probe.ObserveAt(0.5).flows;
    PCSMA_EXPECT_EQ(flows.size(), 1);
    PCSMA_EXPECT_EQ(flows.at(0).path, "1 0 2");
    PCSMA_EXPECT_EQ(flows.at(0).name, "udp 10.0.0.2 > 10.0.0.3:9002");
    PCSMA_EXPECT_NEAR(flows.at(0).offered, 20, 1e-9);
    PCSMA_EXPECT_EQ(flows.at(0).payloadBytes, 20000);
}

void
MediumHoldsStill()
{
    WifiSitePlan plan;
    plan.moreLoss = ObjectFactory("ns3::RandomPropagationLossModel",
                                  "Variable",
                                  StringValue("ns3::UniformRandomVariable[Min=4.5|Max=5.5]"))
                        .Create<PropagationLossModel>();
    WifiSite site(plan);
    Probe probe(site, site.devices);
    probe.ObserveAt(0.01);
    const uint64_t version = probe.ObserveAt(0.3).mediumVersion;
    for (const double seconds : {0.32, 0.34, 0.36, 0.38})
    {
        PCSMA_EXPECT_EQ(probe.ObserveAt(seconds).mediumVersion, version);
    }
}

MacSuite g_suite("pcsma-wifi-target",
                 {{"powers follow the loss model and the channels", PowersFollowLossAndChannels},
                  {"the starved sense what is near", TheStarvedSenseWhatIsNear},
                  {"a random loss model is never asked", RandomLossIsNeverAsked},
                  {"airtime comes from the frames", AirtimeComesFromTheFrames},
                  {"beacons overwrite nothing", BeaconsOverwriteNothing},
                  {"broadcasts stay out of the goal", BroadcastsStayOutOfTheGoal},
                  {"the rest is left with one warning", TheRestIsLeftWithOneWarning},
                  {"multi-link devices are left", MultiLinkIsLeft},
                  {"the PHYs' settings count", ThePhysSettingsCount},
                  {"stations talk through the access point", StationsTalkThroughTheAccessPoint},
                  {"the medium holds still under fading", MediumHoldsStill}});

} // namespace

} // namespace ns3::tests
