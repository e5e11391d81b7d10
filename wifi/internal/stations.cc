// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/stations.h"

#include "wifi/internal/access.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/he-configuration.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

namespace
{

constexpr double TX_POWER_DBM = 16; // any would do: the losses are made to fit

struct Standard
{
    WifiStandard id;
    const char* modePrefix;
    const char* channel;
};

Standard
GetStandard(const pcsma::WifiTiming& timing)
{
    const char* const channel = "{36, 20, BAND_5GHZ, 0}";
    const std::map<std::string, Standard> standards = {
        {"802.11a", {WIFI_STANDARD_80211a, "OfdmRate", channel}},
        {"802.11g", {WIFI_STANDARD_80211g, "ErpOfdmRate", "{1, 20, BAND_2_4GHZ, 0}"}},
        {"802.11n", {WIFI_STANDARD_80211n, "HtMcs", channel}},
        {"802.11ac", {WIFI_STANDARD_80211ac, "VhtMcs", channel}},
        {"802.11ax", {WIFI_STANDARD_80211ax, "HeMcs", channel}}};
    return standards.at(timing.standard);
}

std::string
NameMode(const std::string& prefix, double rate)
{
    return prefix + std::to_string(std::lround(rate)) + "Mbps";
}

Ptr<YansWifiChannel>
MakeChannel(const pcsma::Network& network, const NodeContainer& nodes)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    }
    const auto loss = CreateObject<MatrixPropagationLossModel>();
    loss->SetDefaultLoss(1000);
    for (const pcsma::LinkValue& power : network.reception.powers)
    {
        loss->SetLoss(nodes.Get(power.from)->GetObject<MobilityModel>(),
                      nodes.Get(power.to)->GetObject<MobilityModel>(),
                      TX_POWER_DBM - power.value,
                      false);
    }
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

void
Configure(const WifiNetDevice& device,
          const pcsma::Traffic& traffic,
          const pcsma::Wifi& wifi,
          const pcsma::WifiTiming& timing)
{
    const Ptr<WifiMac> mac = device.GetMac();
    const Ptr<WifiRemoteStationManager> manager = device.GetRemoteStationManager();
    const UintegerValue attempts(std::min(traffic.retries.value_or(UINT32_MAX), 65534U) + 1);
    if (!mac->SetAttributeFailSafe("FrameRetryLimit", attempts)) // from ns-3.44
    {
        manager->SetAttribute("MaxSsrc", attempts);
        manager->SetAttribute("MaxSlrc", attempts);
    }
    manager->SetRtsCtsThreshold(wifi.hasRts ? 0 : 65535);

    // The queue's length is kept by whoever fills it, so that saturated flows always find room.
    const Ptr<WifiMacQueue> queue = GetBestEffort(device)->GetWifiMacQueue();
    queue->SetMaxSize(QueueSize(PACKETS, UINT32_MAX));
    queue->SetMaxDelay(Days(365));

    if (timing.isQos)
    {
        // An access point would announce these rates for control frames.
        for (const double rate : {6, 12, 24})
        {
            manager->AddBasicMode(WifiMode(NameMode("OfdmRate", rate)));
        }
        mac->SetAttribute("BE_MaxAmpduSize", UintegerValue(timing.packets > 1 ? timing.bytes : 0));
        mac->SetAttributeFailSafe("MpduBufferSize", UintegerValue(64)); // from ns-3.41
    }
    if (const Ptr<HeConfiguration> he = device.GetHeConfiguration())
    {
        he->SetAttribute("GuardInterval", TimeValue(NanoSeconds(800)));
    }
}

} // namespace

NetDeviceContainer
InstallStations(const pcsma::Network& network,
                const pcsma::Wifi& wifi,
                const std::vector<uint32_t>& windows)
{
    const pcsma::WifiTiming timing = pcsma::GetWifiTiming(wifi);
    const Standard standard = GetStandard(timing);
    NodeContainer nodes;
    nodes.Create(network.graph.GetNNodes());

    YansWifiPhyHelper phy;
    const DoubleValue sense(network.reception.senseDbm);
    phy.SetChannel(MakeChannel(network, nodes));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi", sense);
    phy.Set("CcaSensitivity", sense);
    phy.Set("CcaEdThreshold", DoubleValue(std::max(-62.0, sense.Get())));
    phy.Set("RxNoiseFigure", DoubleValue(network.reception.noiseDbm - THERMAL_NOISE_DBM));
    phy.Set("TxPowerStart", DoubleValue(TX_POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(TX_POWER_DBM));
    phy.Set("ChannelSettings", StringValue(standard.channel));

    const std::string prefix = standard.modePrefix;
    WifiHelper helper;
    helper.SetStandard(standard.id);
    helper.SetRemoteStationManager(
        "ns3::ConstantRateWifiManager",
        "DataMode",
        StringValue(timing.isQos ? prefix + std::to_string(timing.mcs)
                                 : NameMode(prefix, timing.rate)),
        "ControlMode",
        StringValue(NameMode(timing.isQos ? "OfdmRate" : prefix, timing.ackRate)));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(timing.isQos));
    NetDeviceContainer devices = helper.Install(phy, mac, nodes);
    helper.AssignStreams(devices, 0);

    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = StaticCast<WifiNetDevice>(devices.Get(i));
        Configure(*device, network.traffic, wifi, timing);
        if (i < windows.size())
        {
            GetBestEffort(*device)->SetMinCw(windows[i]);
            GetBestEffort(*device)->SetMaxCw(windows[i]);
        }
    }
    return devices;
}

} // namespace ns3
