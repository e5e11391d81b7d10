// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_ACCESS_H
#define PCSMA_WIFI_INTERNAL_ACCESS_H

#include "ns3/abort.h"
#include "ns3/channel.h"
#include "ns3/qos-txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

/// @file
/// Handles on an 802.11 device that every supported release of ns-3 has.

namespace ns3
{

constexpr double THERMAL_NOISE_DBM = -100.966; ///< in 20 MHz, before the noise figure

/// What contends for a device's best-effort data: its DCF, or that class of its EDCA.
inline Ptr<Txop>
GetBestEffort(const WifiNetDevice& device)
{
    const Ptr<WifiMac> mac = device.GetMac();
    return mac->GetQosSupported() ? Ptr<Txop>(mac->GetQosTxop(AC_BE)) : mac->GetTxop();
}

/// The id of the first link. It need not be 0 once a multi-link device has associated.
template <typename Mac>
auto
GetFirstLink(const Mac& mac, int /*preferred*/) -> std::decay_t<decltype(*mac.GetLinkIds().begin())>
{
    return *mac.GetLinkIds().begin();
}

/// For the releases of ns-3 whose links always count from 0.
template <typename Mac>
uint8_t
GetFirstLink(const Mac& /*mac*/, ...)
{
    return 0;
}

/// Whether the device is a station that adopts its access point's windows.
inline bool
IsQosStation(const WifiNetDevice& device)
{
    return device.GetMac()->GetTypeOfStation() == STA && device.GetMac()->GetQosSupported();
}

/// The 802.11 devices on the channel object of @p device's first PHY, itself included.
inline std::vector<Ptr<WifiNetDevice>>
GetChannelMates(const WifiNetDevice& device)
{
    std::vector<Ptr<WifiNetDevice>> mates;
    const Ptr<Channel> channel = device.GetPhy(0)->GetChannel();
    for (std::size_t i = 0; i < channel->GetNDevices(); ++i)
    {
        if (const auto mate = DynamicCast<WifiNetDevice>(channel->GetDevice(i));
            mate && mate->GetMac())
        {
            mates.push_back(mate);
        }
    }
    return mates;
}

/// The access point that @p device has joined, or is; else null.
inline Ptr<WifiNetDevice>
FindAccessPoint(const WifiNetDevice& device)
{
    const Mac48Address bssid = device.GetMac()->GetBssid(GetFirstLink(*device.GetMac(), 0));
    for (const Ptr<WifiNetDevice>& mate : GetChannelMates(device))
    {
        if (mate->GetMac()->GetTypeOfStation() == AP && mate->GetMac()->GetAddress() == bssid)
        {
            return mate;
        }
    }
    return nullptr;
}

/// Connect @p listener to a trace of @p source that passes the given arguments.
template <typename... Arguments, typename Listener>
void
Listen(ObjectBase& source, const std::string& trace, Listener listener)
{
    const bool exists =
        source.TraceConnectWithoutContext(trace, Callback<void, Arguments...>(listener));
    NS_ABORT_MSG_UNLESS(exists, "this release of ns-3 has no trace " << trace);
}

/// Call @p listener whenever a frame of @p mac gets no CTS, ACK or block ack.
template <typename Listener>
void
ListenForTimeouts(WifiMac& mac, Listener listener)
{
    const auto call = [listener](auto, auto, const auto&) { listener(); };
    Listen<uint8_t, Ptr<const WifiMpdu>, const WifiTxVector&>(mac, "MpduResponseTimeout", call);
    Listen<uint8_t, Ptr<const WifiPsdu>, const WifiTxVector&>(mac, "PsduResponseTimeout", call);
}

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_ACCESS_H
