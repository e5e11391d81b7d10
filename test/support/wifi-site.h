// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_WIFI_SITE_H
#define PCSMA_TEST_WIFI_SITE_H

#include "pcsma-generators.h"
#include "wifi/internal/access.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/ssid.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3::tests
{

/// An ordinary scenario: access points with their stations, and IP traffic between them.
struct WifiSitePlan
{
    std::vector<Vector> accessPoints{{0, 0, 0}};
    uint32_t nStations{1}; ///< for each, within `reach` metres
    double reach{10};
    uint64_t seed{1}; ///< for the stations' places
    WifiStandard standard{WIFI_STANDARD_80211a};
    std::string mode{"OfdmRate54Mbps"}; ///< or else the name of a station manager
    std::vector<int> channels{36};      ///< which the access points take in turn
    bool isSpectrum{false};
    bool hasRts{false};
    bool hasOfdma{false};
    Ptr<PropagationLossModel> moreLoss{}; ///< after log-distance
    bool isUplink{false};
    bool isTcp{false};
    double mbps{32};               ///< of UDP, offered in each network
    Time start{MilliSeconds(250)}; ///< of the traffic
};

inline WifiSitePlan
MakePlan(WifiStandard standard, const std::string& mode)
{
    WifiSitePlan plan;
    plan.standard = standard;
    plan.mode = mode;
    plan.channels = {standard == WIFI_STANDARD_80211g ? 1 : 36};
    return plan;
}

/// The least and the greatest window of best effort, as "15..1023".
inline std::string
ShowWindows(Ptr<NetDevice> device)
{
    const Ptr<Txop> access = GetBestEffort(*StaticCast<WifiNetDevice>(device));
    return std::to_string(access->GetMinCw(0)) + ".." + std::to_string(access->GetMaxCw(0));
}

/// Ad hoc 802.11a devices with ns-3's default radio, which reaches about 50 m, and fixed streams.
inline NetDeviceContainer
InstallAdHoc(const NodeContainer& nodes, const std::string& mode)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue(mode));
    NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), nodes);
    wifi.AssignStreams(devices, 0);
    return devices;
}

/// A whole simulation with fixed streams, which ends when the object dies.
class WifiSite
{
  public:
    explicit WifiSite(const WifiSitePlan& plan)
    {
        const auto loss = CreateObject<LogDistancePropagationLossModel>();
        loss->SetNext(plan.moreLoss);
        loss->AssignStreams(100000);
        YansWifiPhyHelper yans;
        SpectrumWifiPhyHelper spectrum;
        if (plan.isSpectrum)
        {
            const auto channel = CreateObject<MultiModelSpectrumChannel>();
            channel->AddPropagationLossModel(loss);
            channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
            spectrum.SetChannel(channel);
        }
        else
        {
            const auto channel = CreateObject<YansWifiChannel>();
            channel->SetPropagationLossModel(loss);
            channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
            yans.SetChannel(channel);
        }
        pcsma::Random random(plan.seed);
        for (uint32_t i = 0; i < plan.accessPoints.size(); ++i)
        {
            AddNetwork(plan,
                       plan.isSpectrum ? static_cast<WifiPhyHelper&>(spectrum) : yans,
                       i,
                       random);
        }
        NeighborCacheHelper().PopulateNeighborCache(m_interfaces);
    }

    ~WifiSite()
    {
        Simulator::Destroy();
    }

    WifiSite(const WifiSite&) = delete;
    WifiSite& operator=(const WifiSite&) = delete;

    /// Run until the clock reads @p seconds. @return each flow's Mb/s since the last call
    std::vector<double> RunUntil(double seconds)
    {
        const Time period = Seconds(seconds) - Simulator::Now();
        Simulator::Stop(period);
        Simulator::Run();
        std::vector<double> mbps;
        for (auto& [sink, bytes] : m_sinks)
        {
            mbps.push_back(8e-6 * (sink->GetTotalRx() - bytes) / period.GetSeconds());
            bytes = sink->GetTotalRx();
        }
        return mbps;
    }

    NetDeviceContainer devices; ///< each access point, and then its stations
    NetDeviceContainer accessPoints;
    NetDeviceContainer stations;

  private:
    void AddNetwork(const WifiSitePlan& plan,
                    WifiPhyHelper& phy,
                    uint32_t index,
                    pcsma::Random& random)
    {
        NodeContainer nodes;
        nodes.Create(1 + plan.nStations);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const double length = i == 0 ? 0 : random.Uniform(2, plan.reach);
            const double angle = random.Uniform(0, 2 * M_PI);
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition(plan.accessPoints[index] +
                               Vector(length * std::cos(angle), length * std::sin(angle), 0));
            nodes.Get(i)->AggregateObject(place);
        }

        const int channel = plan.channels[index % plan.channels.size()];
        const std::string band = channel < 36 ? "BAND_2_4GHZ" : "BAND_5GHZ";
        phy.Set("ChannelSettings",
                StringValue("{" + std::to_string(channel) + ", 20, " + band + ", 0}"));
        WifiHelper wifi;
        wifi.SetStandard(plan.standard);
        const UintegerValue threshold(plan.hasRts ? 0 : 65535);
        if (plan.mode.find("ns3::") == 0)
        {
            wifi.SetRemoteStationManager(plan.mode, "RtsCtsThreshold", threshold);
        }
        else
        {
            wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                         "DataMode",
                                         StringValue(plan.mode),
                                         "RtsCtsThreshold",
                                         threshold);
        }
        const SsidValue ssid(Ssid("network-" + std::to_string(index)));
        WifiMacHelper mac;
        mac.SetType("ns3::ApWifiMac", "Ssid", ssid);
        if (plan.hasOfdma)
        {
            mac.SetMultiUserScheduler("ns3::RrMultiUserScheduler");
        }
        NetDeviceContainer added = wifi.Install(phy, mac, nodes.Get(0));
        accessPoints.Add(added);
        mac.SetType("ns3::StaWifiMac", "Ssid", ssid, "MaxMissedBeacons", UintegerValue(100000));
        for (uint32_t i = 1; i < nodes.GetN(); ++i)
        {
            added.Add(wifi.Install(phy, mac, nodes.Get(i)));
            stations.Add(added.Get(i));
        }
        devices.Add(added);

        InternetStackHelper internet;
        internet.SetIpv6StackInstall(false);
        internet.Install(nodes);
        m_stream += wifi.AssignStreams(added, m_stream);
        m_stream += internet.AssignStreams(nodes, m_stream);
        const std::string subnet = "10.0." + std::to_string(index) + ".0";
        const Ipv4InterfaceContainer interfaces =
            Ipv4AddressHelper(subnet.c_str(), "255.255.255.0").Assign(added);
        m_interfaces.Add(interfaces);
        for (uint32_t i = 1; i < nodes.GetN(); ++i)
        {
            const uint32_t to = plan.isUplink ? 0 : i;
            const Time start = plan.start + MicroSeconds(random.Below(10000));
            AddFlow(plan,
                    nodes.Get(i - to),
                    nodes.Get(to),
                    {interfaces.GetAddress(to), static_cast<uint16_t>(9000 + i)},
                    start);
        }
    }

    void AddFlow(const WifiSitePlan& plan,
                 Ptr<Node> from,
                 Ptr<Node> to,
                 InetSocketAddress address,
                 Time start)
    {
        const std::string protocol = plan.isTcp ? "ns3::TcpSocketFactory" : "ns3::UdpSocketFactory";
        Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
        m_sinks.emplace_back(
            DynamicCast<PacketSink>(PacketSinkHelper(protocol, address).Install(to).Get(0)),
            0);
        if (plan.isTcp)
        {
            BulkSendHelper source(protocol, address);
            source.SetAttribute("SendSize", UintegerValue(8 * 1448));
            source.Install(from).Start(start);
            return;
        }
        OnOffHelper source(protocol, address);
        source.SetConstantRate(DataRate(static_cast<uint64_t>(1e6 * plan.mbps / plan.nStations)),
                               1472);
        source.Install(from).Start(start);
    }

    std::vector<std::pair<Ptr<PacketSink>, uint64_t>> m_sinks; ///< with their bytes so far
    Ipv4InterfaceContainer m_interfaces;
    int64_t m_stream{0};
};

} // namespace ns3::tests

#endif // PCSMA_TEST_WIFI_SITE_H
