// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/stations.h"

#include "dcf/site-links.h"
#include "dcf/wifi-rates.h"
#include "pcsma-error.h"
#include "wifi/internal/access.h"
#include "wifi/internal/window-keeper.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/ssid.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

namespace
{

constexpr uint32_t LONGEST_FRAME = 4692480; ///< bytes, in any standard

struct Standard
{
    WifiStandard id;
    const char* modePrefix;
};

Standard
GetStandard(const pcsma::WifiTiming& timing)
{
    const std::map<std::string, Standard> standards = {
        {"802.11a", {WIFI_STANDARD_80211a, "OfdmRate"}},
        {"802.11g", {WIFI_STANDARD_80211g, "ErpOfdmRate"}},
        {"802.11n", {WIFI_STANDARD_80211n, "HtMcs"}},
        {"802.11ac", {WIFI_STANDARD_80211ac, "VhtMcs"}},
        {"802.11ax", {WIFI_STANDARD_80211ax, "HeMcs"}}};
    return standards.at(timing.standard);
}

std::string
NameMode(const std::string& prefix, double rate)
{
    return prefix + std::to_string(std::lround(rate)) + "Mbps";
}

/// Place the nodes, and make the PHYs' helper with a channel that has the site's losses.
std::shared_ptr<WifiPhyHelper>
MakePhy(const pcsma::Site& site, const NodeContainer& nodes)
{
    std::vector<Ptr<MobilityModel>> places;
    for (const pcsma::SiteNode& node : site.nodes)
    {
        const Ptr<MobilityModel> place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({node.position.x, node.position.y, node.position.z});
        nodes.Get(places.size())->AggregateObject(place);
        places.push_back(place);
    }
    const auto loss = CreateObject<MatrixPropagationLossModel>();
    loss->SetDefaultLoss(1000);
    const pcsma::Gains gains = pcsma::ListGains(site);
    for (uint32_t from = 0; from < gains.size(); ++from)
    {
        for (const pcsma::Gain& gain : gains[from])
        {
            loss->SetLoss(places[from], places[gain.to], site.GetLossDb(from, gain.to), false);
        }
    }
    const auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    if (pcsma::HasSpectrum(site))
    {
        const auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->AddPropagationLossModel(loss);
        channel->SetPropagationDelayModel(delay);
        const auto phy = std::make_shared<SpectrumWifiPhyHelper>();
        phy->SetChannel(channel);
        return phy;
    }
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(delay);
    const auto phy = std::make_shared<YansWifiPhyHelper>();
    phy->SetChannel(channel);
    return phy;
}

WifiHelper
MakeHelper(const pcsma::Wifi& wifi, const pcsma::WifiTiming& timing, double obssPdDbm)
{
    const Standard standard = GetStandard(timing);
    const std::string prefix = standard.modePrefix;
    WifiHelper helper;
    helper.SetStandard(standard.id);
    if (obssPdDbm > pcsma::MIN_OBSS_PD_DBM)
    {
        helper.SetObssPdAlgorithm("ns3::ConstantObssPdAlgorithm",
                                  "ObssPdLevel",
                                  DoubleValue(obssPdDbm));
    }
    if (wifi.rateRule == pcsma::RateRule::AUTO)
    {
        helper.SetRemoteStationManager("ns3::IdealWifiManager");
        return helper;
    }
    // 802.11n alone counts the streams into its MCS.
    const uint32_t mcs = timing.mcs + (prefix == "HtMcs" ? 8 * (wifi.streams - 1) : 0);
    helper.SetRemoteStationManager(
        "ns3::ConstantRateWifiManager",
        "DataMode",
        StringValue(timing.isQos ? prefix + std::to_string(mcs) : NameMode(prefix, timing.rate)),
        "ControlMode",
        StringValue(NameMode(timing.isQos ? "OfdmRate" : prefix, timing.ackRate)));
    return helper;
}

WifiMacHelper
MakeMac(const pcsma::Site& site, uint32_t node, bool isQos)
{
    const uint32_t ap = site.nodes[node].ap;
    WifiMacHelper mac;
    mac.SetType(ap == pcsma::AD_HOC ? "ns3::AdhocWifiMac"
                : ap == node        ? "ns3::ApWifiMac"
                                    : "ns3::StaWifiMac",
                "QosSupported",
                BooleanValue(isQos),
                "Ssid",
                SsidValue(Ssid(std::to_string(ap))),
                "ShortSlotTimeSupported", // as WifiTiming has it at 2.4 GHz
                BooleanValue(isQos));
    return mac;
}

void
Configure(const WifiNetDevice& device, const pcsma::Site& site, const pcsma::WifiTiming& timing)
{
    const Ptr<WifiMac> mac = device.GetMac();
    const Ptr<WifiRemoteStationManager> manager = device.GetRemoteStationManager();
    const UintegerValue attempts(std::min(site.traffic.retries.value_or(UINT32_MAX), 65534U) + 1);
    if (!mac->SetAttributeFailSafe("FrameRetryLimit", attempts)) // from ns-3.44
    {
        manager->SetAttribute("MaxSsrc", attempts);
        manager->SetAttribute("MaxSlrc", attempts);
    }
    manager->SetRtsCtsThreshold(site.wifi.hasRts ? 0 : LONGEST_FRAME);

    // The queue's length is kept by whoever fills it, so that saturated flows always find room. A
    // station that left its cell would empty that queue, so it stays however many beacons it
    // misses.
    const Ptr<WifiMacQueue> queue = GetBestEffort(device)->GetWifiMacQueue();
    queue->SetMaxSize(QueueSize(PACKETS, UINT32_MAX));
    queue->SetMaxDelay(Days(365));
    mac->SetAttributeFailSafe("MaxMissedBeacons", UintegerValue(100000000));

    // Beacons keep their phases, so another cell's may hide those of a station's own for good.
    Simulator::Schedule(MilliSeconds(250),
                        [mac] { mac->SetAttributeFailSafe("ActiveProbing", BooleanValue(true)); });

    if (timing.isQos)
    {
        // An access point would announce these rates for control frames.
        for (const double rate : {6, 12, 24})
        {
            if (mac->GetTypeOfStation() == ADHOC_STA)
            {
                manager->AddBasicMode(WifiMode(NameMode("OfdmRate", rate)));
            }
        }
        const uint32_t widest = pcsma::FindStandard(timing.standard).maxWidthMhz;
        const pcsma::WifiRate fastest = pcsma::ListRates(site.wifi, widest).back();
        mac->SetAttribute("BE_MaxAmpduSize",
                          UintegerValue(fastest.airtimes.size() > 1 ? fastest.bytes : 0));
        mac->SetAttributeFailSafe("MpduBufferSize", UintegerValue(64)); // from ns-3.41
        device.GetHtConfiguration()->SetAttribute("ShortGuardIntervalSupported",
                                                  BooleanValue(site.wifi.guardNs < 800));
    }
}

} // namespace

std::string
NameChannel(uint32_t number, const std::string& standard)
{
    const pcsma::WifiChannel channel = pcsma::FindChannel(number, pcsma::FindStandard(standard));
    return "{" + std::to_string(number) + ", " + std::to_string(channel.widthMhz) +
           (channel.IsLowBand() ? ", BAND_2_4GHZ, 0}" : ", BAND_5GHZ, 0}");
}

NetDeviceContainer
InstallStations(const pcsma::Site& site)
{
    const pcsma::Wifi& wifi = site.wifi;
    if (wifi.rateRule == pcsma::RateRule::SENSITIVITY || wifi.sinrThresholdDb)
    {
        throw pcsma::InputError("ns-3 has neither rates by sensitivity nor one SINR threshold, so "
                                "those can only be predicted");
    }
    const pcsma::WifiTiming timing = pcsma::GetWifiTiming(wifi);
    const NodeContainer nodes(site.nodes.size());
    const std::shared_ptr<WifiPhyHelper> phy = MakePhy(site, nodes);
    phy->SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                   "MinimumRssi",
                                   DoubleValue(site.detectDbm));
    phy->Set("CcaSensitivity", DoubleValue(site.senseDbm));
    phy->Set("CcaEdThreshold", DoubleValue(std::max(-62.0, site.senseDbm)));
    phy->Set("RxNoiseFigure", DoubleValue(site.noiseDbm - THERMAL_NOISE_DBM));
    for (const char* name :
         {"Antennas", "MaxSupportedTxSpatialStreams", "MaxSupportedRxSpatialStreams"})
    {
        phy->Set(name, UintegerValue(wifi.streams));
    }

    const std::vector<uint8_t> colours = pcsma::ListColours(site);
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        phy->Set("TxPowerStart", DoubleValue(site.GetPowerDbm(i)));
        phy->Set("TxPowerEnd", DoubleValue(site.GetPowerDbm(i)));
        phy->Set("ChannelSettings", StringValue(NameChannel(site.GetChannel(i), wifi.standard)));
        devices.Add(MakeHelper(wifi, timing, site.nodes[i].obssPdDbm)
                        .Install(*phy, MakeMac(site, i, timing.isQos), nodes.Get(i)));
        const auto device = StaticCast<WifiNetDevice>(devices.Get(i));
        Configure(*device, site, timing);
        if (const Ptr<HeConfiguration> he = device->GetHeConfiguration())
        {
            he->SetAttribute("GuardInterval", TimeValue(NanoSeconds(wifi.guardNs)));
            he->SetAttribute("BssColor", UintegerValue(colours[i]));
        }
        const Ptr<PcsmaWindowKeeper> keeper = PcsmaWindowKeeper::Of(device);
        if (site.nodes[i].window > 0)
        {
            keeper->Set(site.nodes[i].window);
        }
    }
    WifiHelper().AssignStreams(devices, 0);
    return devices;
}

} // namespace ns3
