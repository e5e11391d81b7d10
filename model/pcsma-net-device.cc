// SPDX-License-Identifier: GPL-2.0-only

// The device's settings and its NetDevice interface. Frames are in pcsma-net-device-frames.cc.

#include "pcsma-net-device.h"

#include "engine/slot-engine.h"
#include "pcsma-error.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/ethernet-header.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/uinteger.h"

#include <functional>
#include <iostream>
#include <numeric>
#include <utility>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaNetDevice);

uint64_t
PcsmaNetDevice::PacketCounts::GetDropped() const
{
    return std::accumulate(dropped.begin(), dropped.end(), uint64_t{0});
}

TypeId
PcsmaNetDevice::GetTypeId()
{
    using Self = PcsmaNetDevice;
    constexpr auto PACKET_SIGNATURE = "ns3::Packet::TracedCallback";
    static TypeId tid =
        TypeId("ns3::PcsmaNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaNetDevice>()
            .AddAttribute("Probability",
                          "p, the chance of starting a frame in an eligible slot.",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&Self::SetProbability, &Self::GetProbability),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Saturated",
                          "Whether the device sends filler when its queue is empty.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::SetSaturated, &Self::IsSaturated),
                          MakeBooleanChecker())
            .AddAttribute(
                "FillerDestination",
                "The addressee of filler.",
                Mac48AddressValue(Mac48Address::GetBroadcast()),
                MakeMac48AddressAccessor(&Self::SetFillerDestination, &Self::GetFillerDestination),
                MakeMac48AddressChecker())
            .AddAttribute("TxSlots",
                          "The device's own T. With 0, it takes the channel's.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Self::SetTxSlots, &Self::GetTxSlots),
                          MakeUintegerChecker<uint32_t>(0, pcsma::MAX_TX_SLOTS))
            .AddAttribute("Present",
                          "Whether the device takes part in the network.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::SetPresent, &Self::IsPresent),
                          MakeBooleanChecker())
            .AddAttribute("Mtu",
                          "The largest payload in bytes. The channel's frame size also caps it.",
                          UintegerValue(1500),
                          MakeUintegerAccessor(&Self::LimitMtu, &Self::GetMtu),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute("RetryLimit",
                          "The attempts allowed to a packet after its first.",
                          UintegerValue(7),
                          MakeUintegerAccessor(&Self::m_retryLimit),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("TxQueue",
                          "The queue in which packets wait for their first attempt.",
                          PointerValue(),
                          MakePointerAccessor(&Self::m_queue),
                          MakePointerChecker<Queue<Packet>>())
            .AddAttribute(
                "ReceiveErrorModel",
                "A model that corrupts frames which would otherwise be received.",
                PointerValue(),
                MakePointerAccessor(&Self::SetReceiveErrorModel, &Self::GetReceiveErrorModel),
                MakePointerChecker<ErrorModel>())
            .AddTraceSource("MacTx",
                            "An upper layer has offered a packet.",
                            MakeTraceSourceAccessor(&Self::m_macTxTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("MacTxOk",
                            "A packet was delivered.",
                            MakeTraceSourceAccessor(&Self::m_macTxOkTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("MacTxDrop",
                            "A packet was dropped.",
                            MakeTraceSourceAccessor(&Self::m_macTxDropTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("Drop",
                            "As MacTxDrop, with the reason.",
                            MakeTraceSourceAccessor(&Self::m_dropTrace),
                            "ns3::PcsmaNetDevice::DropCallback")
            .AddTraceSource("MacRx",
                            "A packet for this device is going to the upper layers.",
                            MakeTraceSourceAccessor(&Self::m_macRxTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("MacPromiscRx",
                            "A packet is going to the promiscuous callback.",
                            MakeTraceSourceAccessor(&Self::m_macPromiscRxTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PhyTxBegin",
                            "An attempt has begun.",
                            MakeWatchAccessor(&Self::m_phyTxBeginTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PhyTxEnd",
                            "An attempt has ended, successful or not.",
                            MakeWatchAccessor(&Self::m_phyTxEndTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PhyTxDrop",
                            "An attempt was cut short because the device left.",
                            MakeWatchAccessor(&Self::m_phyTxDropTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("Collision",
                            "The attempt that has ended was lost to a start in the same slot.",
                            MakeWatchAccessor(&Self::m_collisionTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PhyRxBegin",
                            "A neighbour has begun a frame.",
                            MakeWatchAccessor(&Self::m_phyRxBeginTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PhyRxEnd",
                            "A neighbour's frame has arrived intact.",
                            MakeWatchAccessor(&Self::m_phyRxEndTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PhyRxDrop",
                            "A neighbour's frame was lost to a collision, an overlap or an error.",
                            MakeWatchAccessor(&Self::m_phyRxDropTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("Sniffer",
                            "Each attempt, and each intact frame for this device or a group.",
                            MakeWatchAccessor(&Self::m_snifferTrace),
                            PACKET_SIGNATURE)
            .AddTraceSource("PromiscSniffer",
                            "Each attempt, and each intact frame.",
                            MakeWatchAccessor(&Self::m_promiscSnifferTrace),
                            PACKET_SIGNATURE);
    return tid;
}

Ptr<const TraceSourceAccessor>
PcsmaNetDevice::MakeWatchAccessor(PacketTrace PcsmaNetDevice::*trace)
{
    class Accessor : public TraceSourceAccessor
    {
      public:
        explicit Accessor(PacketTrace PcsmaNetDevice::*trace)
            : m_trace(trace)
        {
        }

        bool ConnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
        {
            return Change(object, [&](PacketTrace& trace) { trace.ConnectWithoutContext(sink); });
        }

        bool Connect(ObjectBase* object, std::string path, const CallbackBase& sink) const override
        {
            return Change(object, [&](PacketTrace& trace) { trace.Connect(sink, path); });
        }

        bool DisconnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
        {
            return Change(object,
                          [&](PacketTrace& trace) { trace.DisconnectWithoutContext(sink); });
        }

        bool Disconnect(ObjectBase* object,
                        std::string path,
                        const CallbackBase& sink) const override
        {
            return Change(object, [&](PacketTrace& trace) { trace.Disconnect(sink, path); });
        }

      private:
        bool Change(ObjectBase* object, const std::function<void(PacketTrace&)>& change) const
        {
            auto* device = dynamic_cast<PcsmaNetDevice*>(object);
            if (device == nullptr)
            {
                return false;
            }
            device->Sync();
            change(device->*m_trace);
            device->UpdateWatching();
            return true;
        }

        PacketTrace PcsmaNetDevice::*m_trace;
    };

    return Create<Accessor>(trace);
}

PcsmaNetDevice::PcsmaNetDevice()
    : m_random(CreateObject<UniformRandomVariable>())
{
    m_random->SetAntithetic(false); // It supplies only a seed, which has no opposite.
}

PcsmaNetDevice::~PcsmaNetDevice() = default;

void
PcsmaNetDevice::DoDispose()
{
    if (m_channel)
    {
        m_channel->Retire(m_index);
    }
    m_present = false;
    m_channel = nullptr;
    m_node = nullptr;
    m_queue = nullptr;
    m_errorModel = nullptr;
    m_frame = nullptr;
    m_shown = nullptr;
    m_receiveCallback.Nullify();
    m_promiscCallback.Nullify();
    m_linkChangeCallbacks = {};
    NetDevice::DoDispose();
}

void
PcsmaNetDevice::Attach(Ptr<PcsmaChannel> channel)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaNetDevice");
    NS_LOG_FUNCTION(this << channel);
    if (m_channel)
    {
        throw pcsma::InputError("a PcsmaNetDevice can be attached to only one channel");
    }
    m_index = channel->Attach(this);
    m_channel = channel;
    m_channel->Sync().SetPresent(m_index, m_present);
    SetTxSlots(m_txSlots);
    SetProbability(m_p);
    Reseed();
    UpdateWatching();
    UpdateBacklog();
    m_channel->NotifyGraphChanged();
    m_linkChangeCallbacks();
}

Ptr<PcsmaChannel>
PcsmaNetDevice::GetPcsmaChannel() const
{
    return m_channel;
}

uint32_t
PcsmaNetDevice::GetChannelIndex() const
{
    return m_index;
}

void
PcsmaNetDevice::SetName(std::string name)
{
    m_name = std::move(name);
}

std::string
PcsmaNetDevice::GetName() const
{
    return m_name.empty() ? std::to_string(m_index) : m_name;
}

void
PcsmaNetDevice::SetProbability(double p)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaNetDevice");
    NS_LOG_FUNCTION(this << p);
    if (!(p >= 0 && p <= 1))
    {
        std::ostringstream message;
        message << "p of node " << GetName() << " is " << p << ", outside [0, 1]";
        throw pcsma::InputError(message.str());
    }
    m_p = p;
    if (m_channel)
    {
        m_channel->Sync().SetProbability(m_index, p);
        m_channel->Reschedule();
    }
}

double
PcsmaNetDevice::GetProbability() const
{
    return m_p;
}

void
PcsmaNetDevice::SetSaturated(bool saturated)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaNetDevice");
    NS_LOG_FUNCTION(this << saturated);
    Sync();
    m_saturated = saturated;
    UpdateBacklog();
}

bool
PcsmaNetDevice::IsSaturated() const
{
    return m_saturated;
}

void
PcsmaNetDevice::SetFillerDestination(Mac48Address destination)
{
    if (m_channel)
    {
        // The filler sent so far must stay with its own addressee.
        if (const PcsmaLinkCounters filler = CountFiller(); filler.attempts > 0)
        {
            m_links[FindReceiver(m_fillerDestination)] += filler;
        }
        m_channel->m_indices.clear();
    }
    m_fillerDestination = destination;
}

Mac48Address
PcsmaNetDevice::GetFillerDestination() const
{
    return m_fillerDestination;
}

void
PcsmaNetDevice::SetTxSlots(uint32_t txSlots)
{
    if (txSlots > pcsma::MAX_TX_SLOTS)
    {
        throw pcsma::InputError("T of node " + GetName() + " is " + std::to_string(txSlots) +
                                ", above " + std::to_string(pcsma::MAX_TX_SLOTS));
    }
    Sync();
    m_txSlots = txSlots;
    if (m_channel)
    {
        m_channel->m_medium->SetTxSlots(m_index, GetTxSlots());
        m_channel->Reschedule();
    }
}

uint32_t
PcsmaNetDevice::GetTxSlots() const
{
    return m_txSlots == 0 && m_channel ? m_channel->GetTxSlots() : m_txSlots;
}

uint32_t
PcsmaNetDevice::GetAirtime(uint32_t bytes) const
{
    return m_channel && m_channel->m_airtimeFromSize ? m_channel->GetAirtime(bytes) : GetTxSlots();
}

uint32_t
PcsmaNetDevice::FindReceiver(Mac48Address address) const
{
    return m_channel ? m_channel->FindDevice(address) : PCSMA_NOBODY;
}

void
PcsmaNetDevice::SetPresent(bool present)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaNetDevice");
    NS_LOG_FUNCTION(this << present);
    Sync();
    if (std::exchange(m_present, present) == present || !m_channel)
    {
        return;
    }
    ChangePresence();
    m_channel->NotifyGraphChanged();
    m_linkChangeCallbacks();
}

bool
PcsmaNetDevice::IsPresent() const
{
    return m_present;
}

bool
PcsmaNetDevice::IsBacklogged() const
{
    return m_channel ? m_channel->Sync().IsActive(m_index) : m_present && m_saturated;
}

void
PcsmaNetDevice::SetQueue(Ptr<Queue<Packet>> queue)
{
    m_queue = queue;
}

Ptr<Queue<Packet>>
PcsmaNetDevice::GetQueue() const
{
    return m_queue;
}

void
PcsmaNetDevice::SetReceiveErrorModel(Ptr<ErrorModel> model)
{
    Sync();
    m_errorModel = model;
    UpdateWatching();
}

Ptr<ErrorModel>
PcsmaNetDevice::GetReceiveErrorModel() const
{
    return m_errorModel;
}

PcsmaCounters
PcsmaNetDevice::GetCounters() const
{
    if (!m_channel)
    {
        throw std::logic_error("the device has no channel: read it before Simulator::Destroy()");
    }
    return m_channel->Sync().GetCounters(m_index);
}

PcsmaNetDevice::PacketCounts
PcsmaNetDevice::GetPacketCounts() const
{
    Sync();
    PacketCounts counts = m_packetCounts;
    counts.queued = (m_queue ? m_queue->GetNPackets() : 0) + (m_frame ? 1 : 0);
    return counts;
}

PcsmaTrafficCounters
PcsmaNetDevice::GetTrafficCounters() const
{
    PcsmaTrafficCounters counters =
        m_channel ? m_channel->Sync().GetTrafficCounters(m_index) : PcsmaTrafficCounters{};
    const auto& dropped = m_packetCounts.dropped;
    counters.offered += m_packetCounts.offered;
    counters.delivered += m_packetCounts.delivered;
    counters.deliveredSlots += m_deliveredSlots;
    counters.queueDrops += dropped[DROP_QUEUE_FULL];
    counters.retryDrops += dropped[DROP_RETRY_LIMIT];
    counters.otherDrops +=
        m_packetCounts.GetDropped() - dropped[DROP_QUEUE_FULL] - dropped[DROP_RETRY_LIMIT];
    counters.delays += m_delays;
    return counters;
}

std::map<uint32_t, PcsmaLinkCounters>
PcsmaNetDevice::GetLinkCounters() const
{
    const PcsmaLinkCounters filler = CountFiller();
    std::map<uint32_t, PcsmaLinkCounters> links = m_channel->Sync().GetLinkCounters(m_index);
    for (const auto& [receiver, link] : m_links)
    {
        links[receiver] += link;
    }
    if (filler.attempts > 0)
    {
        links[FindReceiver(m_fillerDestination)] += filler;
    }
    return links;
}

PcsmaLinkCounters
PcsmaNetDevice::CountFiller() const
{
    const PcsmaCounters all = GetCounters();
    pcsma::SlotEngine& medium = m_channel->Sync();
    PcsmaLinkCounters rest;
    for (const auto& links : {m_links, medium.GetLinkCounters(m_index)})
    {
        for (const auto& entry : links)
        {
            rest += entry.second;
        }
    }
    return {0,
            all.attempts - rest.attempts,
            all.successes - rest.successes,
            all.successSlots - rest.successSlots,
            all.airSlots - medium.GetSlotsOnAir(m_index) - rest.airSlots};
}

int64_t
PcsmaNetDevice::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    if (m_channel)
    {
        Reseed();
    }
    return 1;
}

void
PcsmaNetDevice::Reseed()
{
    // A draw from ns-3's generator costs more than all the rest of a frame, so it only seeds a
    // cheaper one. Each of its draws holds 32 bits.
    const auto high = static_cast<uint64_t>(m_random->GetValue(0, 0x1p32));
    const auto low = static_cast<uint64_t>(m_random->GetValue(0, 0x1p32));
    m_channel->Sync().SetSeed(m_index, high << 32 | low);
    m_channel->Reschedule();
}

void
PcsmaNetDevice::Sync() const
{
    if (m_channel)
    {
        m_channel->Sync();
    }
}

void
PcsmaNetDevice::UpdateBacklog()
{
    if (!m_channel)
    {
        return;
    }
    const bool carrying = m_frame || (m_queue && !m_queue->IsEmpty());
    if (std::exchange(m_carrying, carrying) != carrying)
    {
        m_channel->CountCarrier(carrying);
    }
    m_channel->m_medium->SetBacklogged(m_index, m_saturated || carrying);
    m_channel->Reschedule();
}

void
PcsmaNetDevice::UpdateWatching()
{
    bool watching = m_errorModel != nullptr;
    for (const PacketTrace* trace : {&m_phyTxBeginTrace,
                                     &m_phyTxEndTrace,
                                     &m_phyTxDropTrace,
                                     &m_collisionTrace,
                                     &m_phyRxBeginTrace,
                                     &m_phyRxEndTrace,
                                     &m_phyRxDropTrace,
                                     &m_snifferTrace,
                                     &m_promiscSnifferTrace})
    {
        watching |= !trace->IsEmpty();
    }
    if (m_channel && std::exchange(m_watching, watching) != watching)
    {
        m_channel->CountWatcher(watching);
        m_channel->Reschedule();
    }
}

void
PcsmaNetDevice::SetIfIndex(uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
PcsmaNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
PcsmaNetDevice::GetChannel() const
{
    return m_channel;
}

void
PcsmaNetDevice::SetAddress(Address address)
{
    Sync();
    m_address = Mac48Address::ConvertFrom(address);
    if (m_channel)
    {
        m_channel->m_indices.clear();
    }
}

Address
PcsmaNetDevice::GetAddress() const
{
    return m_address;
}

bool
PcsmaNetDevice::SetMtu(uint16_t mtu)
{
    const bool fits = mtu <= GetRoom();
    m_mtu = fits ? mtu : m_mtu;
    return fits;
}

void
PcsmaNetDevice::LimitMtu(uint16_t mtu)
{
    m_mtu = mtu;
}

uint16_t
PcsmaNetDevice::GetMtu() const
{
    constexpr uint16_t IPV4_MTU = 68;
    constexpr uint16_t IPV6_MTU = 1280;
    // The warning comes here because IP asks before it gives up, and says nothing itself.
    const uint16_t room = GetRoom();
    if (room < std::min(m_mtu, IPV6_MTU) && !std::exchange(m_channel->m_warnedOfMtu, true))
    {
        std::cerr << "pcsma: warning: a frame leaves node " << GetName() << " an MTU of " << room
                  << " bytes, but " << (room < IPV4_MTU ? "IPv4 needs 68 and " : "")
                  << "IPv6 needs 1280. Raise the channel's DataRate, SlotTime or TxSlots, or set "
                     "its AirtimeFromSize.\n";
    }
    return std::min(m_mtu, room);
}

uint16_t
PcsmaNetDevice::GetRoom() const
{
    if (!m_channel)
    {
        return UINT16_MAX;
    }
    static const int64_t headerSize = EthernetHeader().GetSerializedSize();
    const uint32_t slots = m_channel->m_airtimeFromSize ? pcsma::MAX_TX_SLOTS : GetTxSlots();
    return static_cast<uint16_t>(
        std::clamp<int64_t>(m_channel->GetCapacity(slots) - headerSize, 0, UINT16_MAX));
}

bool
PcsmaNetDevice::IsLinkUp() const
{
    return m_channel && m_present;
}

void
PcsmaNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChangeCallbacks.ConnectWithoutContext(callback);
}

bool
PcsmaNetDevice::IsBroadcast() const
{
    return true;
}

Address
PcsmaNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
PcsmaNetDevice::IsMulticast() const
{
    return true;
}

Address
PcsmaNetDevice::GetMulticast(Ipv4Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Address
PcsmaNetDevice::GetMulticast(Ipv6Address group) const
{
    return Mac48Address::GetMulticast(group);
}

bool
PcsmaNetDevice::IsBridge() const
{
    return false;
}

bool
PcsmaNetDevice::IsPointToPoint() const
{
    return false;
}

Ptr<Node>
PcsmaNetDevice::GetNode() const
{
    return m_node;
}

void
PcsmaNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
PcsmaNetDevice::NeedsArp() const
{
    return true;
}

void
PcsmaNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receiveCallback = callback;
}

void
PcsmaNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscCallback = callback;
}

bool
PcsmaNetDevice::SupportsSendFrom() const
{
    return false;
}

} // namespace ns3
