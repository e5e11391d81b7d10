// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-site.h"

#include "dcf/site-links.h"
#include "dcf/wifi-rates.h"
#include "pcsma-error.h"
#include "wifi/internal/access.h"
#include "wifi/internal/radio-settings.h"
#include "wifi/internal/radio-survey.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/window-keeper.h"

#include "ns3/double.h"
#include "ns3/ht-configuration.h"
#include "ns3/interference-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/names.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/sta-wifi-mac.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-acknowledgment.h"
#include "ns3/wifi-protection.h"
#include "ns3/wifi-tx-parameters.h"
#include "ns3/yans-wifi-phy.h"

#include <iostream>
#include <set>

namespace ns3
{

namespace
{

using Devices = std::vector<Ptr<WifiNetDevice>>;

Devices
ToWifi(const NetDeviceContainer& devices)
{
    Devices all;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        if (!device || !device->GetMac() || device->GetNPhys() != 1 ||
            !device->GetPhy(0)->GetChannel() || !device->GetNode()->GetObject<MobilityModel>() ||
            std::count(all.begin(), all.end(), device) > 0)
        {
            throw pcsma::InputError("device " + std::to_string(i) +
                                    " is given twice, or is not a WifiNetDevice with one "
                                    "PHY, a channel and a position");
        }
        all.push_back(device);
    }
    return all.empty() ? throw pcsma::InputError("there are no devices") : all;
}

void
WarnOnClog(const std::string& message)
{
    std::clog << "pcsma: warning: " << message << '\n';
}

/// An attribute's value, or @p otherwise if the object has none such.
template <typename Value, typename Plain>
Plain
Read(const ObjectBase& object, const std::string& name, Plain otherwise)
{
    Value value;
    return object.GetAttributeFailSafe(name, value) ? static_cast<Plain>(value.Get()) : otherwise;
}

/// The overload for a power, whose type of width differs among releases.
template <typename Width>
auto
PickSnr(double (InterferenceHelper::*getSnr)(double, double, Width, uint8_t) const)
{
    return getSnr;
}

/// A PHY has no getter for its noise figure, so this asks its receiver for the SNR of 1 mW.
double
GetNoiseDbm(const WifiPhy& phy)
{
    struct Phy : WifiPhy
    {
        using WifiPhy::m_interference;
    };

    struct Receiver : InterferenceHelper
    {
        using InterferenceHelper::CalculateSnr;
    };

    const InterferenceHelper& receiver = *(phy.*&Phy::m_interference);
    const auto getSnr = PickSnr(&Receiver::CalculateSnr);
    return -10 * std::log10((receiver.*getSnr)(1e-3, 0, 20, phy.GetNumberOfAntennas()));
}

/// Whether a full frame opens with an RTS, in the releases whose managers take its size.
template <typename Manager>
auto
NeedsRts(Manager& manager, const WifiMacHeader& header, uint32_t bytes, int /*preferred*/)
    -> decltype(manager.NeedRts(header, bytes))
{
    return manager.NeedRts(header, bytes);
}

template <typename Manager>
bool
NeedsRts(Manager& manager, const WifiMacHeader& header, uint32_t bytes, ...)
{
    std::conditional_t<std::is_class_v<Manager>, WifiTxParameters, void> parameters;
    parameters.m_txDuration = Time();
    parameters.m_txVector.SetMode(manager.GetDefaultMode());
    parameters.AddMpdu(Create<WifiMpdu>(Create<Packet>(bytes), header));
    return manager.NeedRts(header, parameters);
}

pcsma::Wifi
DescribeFrames(const WifiNetDevice& device, const pcsma::WarningHandler& warn)
{
    const std::map<WifiStandard, const char*> standards{{WIFI_STANDARD_80211a, "802.11a"},
                                                        {WIFI_STANDARD_80211g, "802.11g"},
                                                        {WIFI_STANDARD_80211n, "802.11n"},
                                                        {WIFI_STANDARD_80211ac, "802.11ac"},
                                                        {WIFI_STANDARD_80211ax, "802.11ax"}};
    if (standards.count(device.GetStandard()) == 0)
    {
        throw pcsma::InputError("a site is of 802.11a, g, n, ac or ax");
    }
    pcsma::Wifi wifi{standards.at(device.GetStandard())};
    const WifiMac& mac = *device.GetMac();
    TypeId::AttributeInformation unused;
    wifi.limitsAllRetries = WifiMac::GetTypeId().LookupAttributeByName("FrameRetryLimit", &unused);
    if (const Ptr<HtConfiguration> ht = device.GetHtConfiguration())
    {
        const Ptr<HeConfiguration> he = device.GetHeConfiguration();
        wifi.guardNs = he ? Read<TimeValue>(*he, "GuardInterval", Time()).GetNanoSeconds()
                       : Read<BooleanValue>(*ht, "ShortGuardIntervalSupported", false) ? 400
                                                                                       : 800;
        wifi.streams = device.GetPhy(0)->GetMaxSupportedTxSpatialStreams();
        constexpr uint32_t USUAL_BYTES = 65535;
        constexpr uint32_t PACKET_BYTES = 1544; // of 1,500, in an A-MPDU
        const uint32_t bytes = Read<UintegerValue>(mac, "BE_MaxAmpduSize", USUAL_BYTES);
        wifi.aggregation =
            bytes == USUAL_BYTES ? 0 : std::clamp((bytes + 2) / PACKET_BYTES, 1U, 64U);
    }

    const Ptr<WifiRemoteStationManager> manager = device.GetRemoteStationManager();
    const std::string name = manager->GetInstanceTypeId().GetName();
    wifi.rateRule = pcsma::RateRule::AUTO;
    if (name == "ns3::ConstantRateWifiManager")
    {
        const WifiMode mode = Read<WifiModeValue>(*manager, "DataMode", WifiMode());
        const bool isOld = mode.GetModulationClass() < WIFI_MOD_CLASS_HT;
        wifi.streams = mode.GetModulationClass() == WIFI_MOD_CLASS_HT ? 1 + mode.GetMcsValue() / 8
                                                                      : wifi.streams;
        wifi.rateRule = pcsma::RateRule::FIXED;
        const auto getRate = [](const auto& known, uint16_t guardNs) {
            // From ns-3.43 a guard interval is a Time.
            if constexpr (std::is_same_v<decltype(WifiTxVector().GetGuardInterval()), Time>)
            {
                return known.GetDataRate(20, NanoSeconds(guardNs), 1);
            }
            else
            {
                return known.GetDataRate(20, guardNs, 1);
            }
        };
        wifi.rate = 1e-6 * static_cast<double>(getRate(mode, isOld ? 800 : wifi.guardNs));
    }
    else if (name != "ns3::IdealWifiManager")
    {
        warn("the site takes " + name + " to choose rates as IdealWifiManager does");
    }
    const WifiMacHeader header(WIFI_MAC_DATA); // for nobody
    wifi.hasRts = NeedsRts(*manager, header, pcsma::GetWifiTiming(wifi).bytes, 0);
    return wifi;
}

pcsma::SiteNode
DescribeNode(const WifiNetDevice& device, uint32_t index)
{
    const WifiPhy& phy = *device.GetPhy(0);
    if (phy.GetPhyBand() == WIFI_PHY_BAND_6GHZ ||
        (phy.GetPhyBand() == WIFI_PHY_BAND_2_4GHZ && phy.GetChannelWidth() > 22))
    {
        throw pcsma::InputError("a site has no channels at 6 GHz, nor wide ones at 2.4 GHz");
    }
    const Vector at = device.GetNode()->GetObject<MobilityModel>()->GetPosition();
    const std::string name = Names::FindName(device.GetNode());
    const bool isAp = device.GetMac()->GetTypeOfStation() == AP;
    const RadioSettings radio = RadioSettings::Of(device);
    const Ptr<Txop> access = GetBestEffort(device);
    const uint32_t window = access->GetMinCws().front();
    return {!name.empty() ? name : (isAp ? "ap" : "sta") + std::to_string(index),
            {at.x, at.y, at.z},
            isAp ? index : pcsma::AD_HOC,
            phy.GetChannelNumber(),
            radio.powerStart,
            std::max(radio.level, pcsma::MIN_OBSS_PD_DBM),
            window == access->GetMaxCws().front() ? std::max(window, 1U) : 0};
}

uint32_t
FindOwnAp(const Devices& devices, const pcsma::Site& site, uint32_t station)
{
    const auto mac = StaticCast<StaWifiMac>(devices[station]->GetMac());
    const Ptr<WifiNetDevice> joined =
        mac->IsAssociated() ? FindAccessPoint(*devices[station]) : nullptr;
    std::pair<double, uint32_t> best{-HUGE_VAL, pcsma::AD_HOC};
    for (uint32_t ap = 0; ap < devices.size(); ++ap)
    {
        const bool isOffered = site.nodes[ap].ap == ap &&
                               site.nodes[ap].channel == site.nodes[station].channel &&
                               (mac->GetSsid().IsBroadcast() ||
                                mac->GetSsid().IsEqual(devices[ap]->GetMac()->GetSsid()));
        if (joined ? devices[ap] == joined : isOffered)
        {
            best = std::max(best, {site.GetPowerDbm(ap) - site.GetLossDb(ap, station), ap});
        }
    }
    return best.first > -HUGE_VAL
               ? best.second
               : throw pcsma::InputError("device " + std::to_string(station) +
                                         " is a station with no access point among the devices");
}

/// Whether the access points have colours of their own.
bool
HasColours(const Devices& devices)
{
    return std::all_of(devices.begin(), devices.end(), [](const Ptr<WifiNetDevice>& device) {
        const Ptr<HeConfiguration> he = device->GetHeConfiguration();
        return device->GetMac()->GetTypeOfStation() != AP ||
               (he && Read<UintegerValue>(*he, "BssColor", 0) > 0);
    });
}

/// Put a log-distance law in place of the site's losses, if one gives them all.
void
FitRadio(pcsma::Site& site)
{
    constexpr double SAME_DB = 1e-3;
    std::map<double, double> losses; // by the dB of the distance
    for (const auto& [pair, loss] : site.losses)
    {
        const pcsma::Radio unit{0, 0, 1};
        losses[unit.GetLossDb(site.nodes[pair.first].position, site.nodes[pair.second].position)] =
            loss;
    }
    if (losses.empty() || losses.begin()->second == HUGE_VAL)
    {
        return;
    }
    const auto& [near, least] = *losses.begin();
    const auto& [far, most] = *losses.rbegin();
    const auto round = [](double value) { return std::round(value * 1e5) / 1e5; };
    pcsma::Radio radio = site.radio;
    radio.exponent = far > near + SAME_DB ? round((most - least) / (far - near)) : radio.exponent;
    radio.referenceLossDb = round(least - radio.exponent * near);
    bool fits = radio.exponent > 0;
    for (uint32_t from = 0; from < site.nodes.size(); ++from)
    {
        const double deafDb = site.GetPowerDbm(from) - pcsma::WEAKEST_DBM;
        for (uint32_t to = 0; fits && to < site.nodes.size(); ++to)
        {
            const double own = site.GetLossDb(from, to);
            const double law = radio.GetLossDb(site.nodes[from].position, site.nodes[to].position);
            fits = from == to || std::abs(own - law) < SAME_DB || std::min(own, law) > deafDb;
        }
    }
    if (fits)
    {
        site.radio = radio;
        site.losses.clear();
    }
}

} // namespace

pcsma::Site
PcsmaDescribeWifi(const NetDeviceContainer& devices, const pcsma::WarningHandler& warn)
{
    const Devices all = ToWifi(devices);
    const pcsma::WarningHandler tell = warn ? warn : WarnOnClog;
    const WifiPhy& phy = *all.front()->GetPhy(0);
    pcsma::Site site;
    site.wifi = DescribeFrames(*all.front(), tell);
    site.noiseDbm = std::round(GetNoiseDbm(phy) * 100) / 100;
    site.senseDbm = std::min<double>(phy.GetCcaSensitivityThreshold(), phy.GetCcaEdThreshold());
    const Ptr<Object> detection = [&phy] {
        PointerValue pointer;
        phy.GetAttribute("PreambleDetectionModel", pointer);
        return pointer.GetObject();
    }();
    const double weakest = phy.GetRxSensitivity();
    site.detectDbm = detection
                         ? std::max(weakest, Read<DoubleValue>(*detection, "MinimumRssi", weakest))
                         : weakest;
    site.hasColours = HasColours(all);
    site.hasSeparateChannels = static_cast<bool>(DynamicCast<YansWifiPhy>(all.front()->GetPhy(0)));
    site.hasLeakage = !site.hasSeparateChannels;

    std::set<std::string> omissions;
    for (uint32_t to = 0; to < all.size(); ++to)
    {
        site.nodes.push_back(DescribeNode(*all[to], to));
        const WifiPhy& own = *all[to]->GetPhy(0);
        if (all[to]->GetStandard() != all.front()->GetStandard() ||
            own.GetCcaSensitivityThreshold() != phy.GetCcaSensitivityThreshold() ||
            own.GetRxSensitivity() != weakest)
        {
            omissions.insert(
                "the site gives all devices the standard and the thresholds of the first");
        }
        if (all[to]->GetMac()->GetObject<Object>(TypeId::LookupByName("ns3::MultiUserScheduler")))
        {
            omissions.insert("the site leaves out OFDMA");
        }
        for (uint32_t from = 0; from < all.size(); ++from)
        {
            const bool isApart = from == to || all[from]->GetChannel() != all[to]->GetChannel();
            const std::optional<double> loss =
                isApart ? HUGE_VAL : FindLossDb(*all[from], *all[to]);
            if (!loss)
            {
                throw pcsma::InputError("a site needs a loss that is a fixed function of position, "
                                        "perhaps with fast fading, and no antenna model");
            }
            // On Yans, a frame below the sensitivity does not even interfere.
            if (all[from]->GetPhy(0)->GetTxPowerStart() - *loss >=
                (site.hasSeparateChannels ? weakest : pcsma::WEAKEST_DBM))
            {
                site.losses[{from, to}] = *loss;
            }
        }
    }
    if (site.losses.empty() && all.size() > 1)
    {
        site.losses[{0, 1}] = HUGE_VAL; // Else the default radio would join them.
    }
    std::for_each(omissions.begin(), omissions.end(), tell);
    for (uint32_t node = 0; node < all.size(); ++node)
    {
        if (all[node]->GetMac()->GetTypeOfStation() == STA)
        {
            site.nodes[node].ap = FindOwnAp(all, site, node);
        }
    }
    FitRadio(site);
    return site;
}

void
PcsmaApplyWifi(const NetDeviceContainer& devices, const pcsma::Site& site)
{
    const Devices all = ToWifi(devices);
    if (site.nodes.size() != all.size() || !Simulator::Now().IsZero())
    {
        throw pcsma::InputError("a site is applied before the run, to one device for each node");
    }
    site.Check();
    for (uint32_t i = 0; i < all.size(); ++i)
    {
        const bool isLow =
            pcsma::FindChannel(site.GetChannel(i), pcsma::FindStandard(site.wifi.standard))
                .IsLowBand();
        if (isLow != (all[i]->GetPhy(0)->GetPhyBand() == WIFI_PHY_BAND_2_4GHZ))
        {
            throw pcsma::InputError("device " + std::to_string(i) + " cannot change its band");
        }
        if (site.nodes[i].obssPdDbm > pcsma::MIN_OBSS_PD_DBM && !FindObssPd(*all[i]))
        {
            throw pcsma::InputError("device " + std::to_string(i) + " has no ObssPdAlgorithm");
        }
    }
    for (uint32_t i = 0; i < all.size(); ++i)
    {
        if (all[i]->GetPhy(0)->GetChannelNumber() != site.GetChannel(i))
        {
            all[i]->GetPhy(0)->SetAttribute(
                "ChannelSettings",
                StringValue(NameChannel(site.GetChannel(i), site.wifi.standard)));
        }
        RadioSettings::Of(*all[i]).With(site, i).Apply(*all[i]);
        const Ptr<PcsmaWindowKeeper> keeper = PcsmaWindowKeeper::Of(all[i]);
        site.nodes[i].window > 0 ? keeper->Set(site.nodes[i].window) : keeper->Restore();
    }
}

pcsma::SitePlan
PcsmaPlanWifi(const NetDeviceContainer& devices,
              pcsma::PlanOptions options,
              double downlink,
              double uplink)
{
    pcsma::Site site = PcsmaDescribeWifi(devices);
    site.AddFlows(downlink, uplink);
    if (!FitKnobs(devices, site, options))
    {
        WarnOnClog(NO_OBSS_PD);
    }
    pcsma::SitePlan plan = pcsma::PlanSite(site, options);
    std::for_each(plan.after.warnings.begin(), plan.after.warnings.end(), WarnOnClog);
    PcsmaApplyWifi(devices, plan.site);
    return plan;
}

} // namespace ns3
