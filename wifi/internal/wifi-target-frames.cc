// SPDX-License-Identifier: GPL-2.0-only

// How a PcsmaWifiTarget counts packets, attempts and airtime from its devices' traces.

#include "helper/flow-monitor.h"
#include "wifi/wifi-target.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"

#include <cmath>
#include <functional>
#include <utility>

namespace ns3
{

namespace
{

constexpr uint32_t LLC_HEADER = 8; ///< bytes

bool
IsBestEffort(const WifiMacHeader& header)
{
    return !header.IsQosData() || QosUtilsMapTidToAc(header.GetQosTid()) == AC_BE;
}

/// Call @p visit with each packet of a data frame.
template <typename Visit>
void
ForEachPacket(const WifiMpdu& mpdu, Visit visit)
{
    const WifiMacHeader& header = mpdu.GetHeader();
    if (!header.HasData() || header.IsMoreFragments())
    {
        return;
    }
    if (!header.IsQosData() || !header.IsQosAmsdu())
    {
        visit(header.GetAddr1(), *mpdu.GetPacket());
        return;
    }
    for (const auto& msdu : mpdu)
    {
        visit(header.GetAddr1(), *msdu.first);
    }
}

} // namespace

template <typename... Arguments, typename Member>
void
PcsmaWifiTarget::Connect(uint32_t device,
                         ObjectBase& source,
                         const std::string& trace,
                         Member member)
{
    Listen<Arguments...>(
        source,
        trace,
        [self = Ptr<PcsmaWifiTarget>(this), device, member](Arguments... arguments) {
            if (device < self->m_stations.size())
            {
                std::invoke(member, *self, device, arguments...);
            }
        });
}

void
PcsmaWifiTarget::Watch(uint32_t device)
{
    using Mpdu = Ptr<const WifiMpdu>;
    Station& station = m_stations[device];
    station.access = GetBestEffort(*station.device);
    station.keeper = PcsmaWindowKeeper::Of(station.device);
    station.polled = station.lengthChanged = Simulator::Now();
    m_survey.Add(station.device);
    GetMonitor().SetLinkHeader(LLC_HEADER);

    WifiMac& mac = *station.device->GetMac();
    for (const AcIndex ac :
         mac.GetQosSupported() ? std::vector{AC_BE, AC_BK, AC_VI, AC_VO} : std::vector{AC_BE_NQOS})
    {
        // The MAC's own report of a refusal comes before ours of the offer, so it is of no use.
        WifiMacQueue& queue = *mac.GetTxopQueue(ac);
        Connect<Mpdu>(device, queue, "Enqueue", &PcsmaWifiTarget::OnEnqueue);
        Connect<Mpdu>(device, queue, "DropBeforeEnqueue", &PcsmaWifiTarget::OnEnqueue);
        Connect<Mpdu>(device, queue, "DropBeforeEnqueue", &PcsmaWifiTarget::OnDrop);
    }
    Connect<uint32_t, uint32_t>(device,
                                *station.access->GetWifiMacQueue(),
                                "PacketsInQueue",
                                &PcsmaWifiTarget::OnQueueLength);
    Connect<uint32_t, uint8_t>(device, *station.access, "CwTrace", &PcsmaWifiTarget::OnWindow);
    Connect<Mpdu>(device, mac, "AckedMpdu", &PcsmaWifiTarget::OnAck);
    Connect<Ptr<const Packet>>(device, mac, "MacRx", &PcsmaWifiTarget::OnReceive);
    Connect<WifiMacDropReason, Mpdu>(device,
                                     mac,
                                     "DroppedMpdu",
                                     [](auto& self, auto i, auto reason, auto mpdu) {
                                         if (reason != WIFI_MAC_DROP_FAILED_ENQUEUE)
                                         {
                                             self.OnDrop(i, mpdu);
                                         }
                                     });
    for (const Ptr<WifiPhy>& phy : station.device->GetPhys())
    {
        Connect<WifiConstPsduMap, WifiTxVector, double>(
            device,
            *phy,
            "PhyTxPsduBegin",
            [](auto& self, auto i, const auto& psdus, const auto& vector, auto watts) {
                if (!vector.IsMu())
                {
                    self.OnTransmit(i, *psdus.begin()->second, vector, watts);
                }
            });
    }
}

void
PcsmaWifiTarget::OnTransmit(uint32_t device,
                            const WifiPsdu& psdu,
                            const WifiTxVector& vector,
                            double watts)
{
    const WifiMacHeader& header = psdu.GetHeader(0);
    Station& station = m_stations[device];
    if (header.IsMgt() && station.device->GetNPhys() > 1)
    {
        GetMonitor().AddAddress(device, header.GetAddr2()); // Each link has its own.
    }
    if (!header.IsRts() && !header.HasData())
    {
        return;
    }
    station.waited = Time();
    const WifiPhy& phy = *station.device->GetPhy(0);
    const Time aifs = phy.GetSifs() + station.access->GetAifsns().front() * phy.GetSlot();
    const Time length = WifiPhy::CalculateTxDuration(psdu.GetSize(), vector, phy.GetPhyBand());
    const auto toSlots = [this](Time time) { return time.GetDouble() / GetSlotTime().GetDouble(); };
    const Mac48Address to = header.GetAddr1();

    // The first frame of an exchange announces how long the rest will take.
    if (header.IsRts() || Simulator::Now() >= station.reservedTo)
    {
        const double slots = toSlots(length + header.GetDuration() + aifs);
        NotifyAttempts(device, to, 1, to.IsGroup() ? 1 : 0, slots);
        station.txSlots = std::lround(slots);
        station.rtsSlots = header.IsRts() ? std::lround(toSlots(length + aifs)) : 0;
    }
    station.reservedTo = header.IsRts() ? Simulator::Now() + length + header.GetDuration() : Time();
    if (header.IsRts())
    {
        return;
    }
    station.mpdus = psdu.GetNMpdus();
    if (to.IsGroup())
    {
        if (const auto unheard = std::exchange(station.broadcast, psdu.GetPayload(0)))
        {
            NotifyDropped(device, to, *unheard);
        }
    }
    else if (const uint32_t receiver = FindDevice(to); receiver != pcsma::BROADCAST)
    {
        m_survey.NoteFrame(device, receiver, vector, watts);
        if (station.rtsSlots > 0)
        {
            m_survey.NoteReservation(device, receiver);
        }
    }
}

void
PcsmaWifiTarget::OnReceive(uint32_t /*device*/, Ptr<const Packet> packet)
{
    // Nothing acknowledges a broadcast, so it is delivered when the first device hears it.
    for (uint32_t sender = 0; sender < m_stations.size(); ++sender)
    {
        Ptr<const Packet>& broadcast = m_stations[sender].broadcast;
        if (broadcast && broadcast->GetUid() == packet->GetUid())
        {
            NotifyDelivered(sender, Mac48Address::GetBroadcast(), *broadcast);
            broadcast = nullptr;
        }
    }
}

void
PcsmaWifiTarget::OnEnqueue(uint32_t device, Ptr<const WifiMpdu> mpdu)
{
    // An A-MSDU or a fragment takes the place of packets that were counted as they came.
    const WifiMacHeader& header = mpdu->GetHeader();
    if (header.HasData() && !(header.IsQosData() && header.IsQosAmsdu()) && !mpdu->IsFragment())
    {
        NotifyOffered(device, header.GetAddr1(), *mpdu->GetPacket());
        m_stations[device].hasOtherClasses |= !IsBestEffort(header);
        m_hasOtherClasses |= !IsBestEffort(header);
        m_hasUnicasts |= !header.GetAddr1().IsGroup();
    }
}

void
PcsmaWifiTarget::OnAck(uint32_t device, Ptr<const WifiMpdu> mpdu)
{
    if (mpdu->GetHeader().HasData())
    {
        m_survey.NoteAck(device, FindDevice(mpdu->GetHeader().GetAddr1()));
        NotifyAttempts(device, mpdu->GetHeader().GetAddr1(), 0, 1.0 / m_stations[device].mpdus, 0);
    }
    ForEachPacket(*mpdu,
                  [&](auto to, const Packet& packet) { NotifyDelivered(device, to, packet); });
}

void
PcsmaWifiTarget::OnDrop(uint32_t device, Ptr<const WifiMpdu> mpdu)
{
    ForEachPacket(*mpdu, [&](auto to, const Packet& packet) { NotifyDropped(device, to, packet); });
}

void
PcsmaWifiTarget::OnQueueLength(uint32_t device, uint32_t before, uint32_t /*after*/)
{
    Station& station = m_stations[device];
    station.backlog += before > 0 ? Simulator::Now() - station.lengthChanged : Time();
    station.lengthChanged = Simulator::Now();
}

void
PcsmaWifiTarget::OnWindow(uint32_t device, uint32_t window, uint8_t /*link*/)
{
    m_stations[device].nWindows += 1;
    m_stations[device].windows += window;
}

} // namespace ns3
