// SPDX-License-Identifier: GPL-2.0-only

// A frame's way through the device, from Send() to the neighbours' upper layers.

#include "engine/slot-engine.h"
#include "pcsma-net-device.h"

#include "ns3/abort.h"
#include "ns3/ethernet-header.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaNetDevice");

namespace
{

void
AddHeader(Packet& packet, Mac48Address source, Mac48Address destination, uint16_t protocol)
{
    EthernetHeader header;
    header.SetSource(source);
    header.SetDestination(destination);
    header.SetLengthType(protocol);
    packet.AddHeader(header);
}

NetDevice::PacketType
Classify(Mac48Address destination, Mac48Address own)
{
    if (destination.IsGroup())
    {
        return destination.IsBroadcast() ? NetDevice::PACKET_BROADCAST
                                         : NetDevice::PACKET_MULTICAST;
    }
    return destination == own ? NetDevice::PACKET_HOST : NetDevice::PACKET_OTHERHOST;
}

Mac48Address
GetDestination(const Packet& frame)
{
    EthernetHeader header;
    frame.PeekHeader(header);
    return header.GetDestination();
}

/// FlowMonitor learns of a device's losses from its queue alone.
struct QueueAccess : Queue<Packet>
{
    using Queue<Packet>::DropAfterDequeue;
};

/// For the log, by pcsma::Fate and by DropReason.
[[maybe_unused]] constexpr std::array OUTCOMES{"succeeds",
                                               "goes unheard",
                                               "is corrupted",
                                               "is overlapped",
                                               "collides"};
[[maybe_unused]] constexpr std::array DROP_REASONS{"it is larger than the MTU",
                                                   "the queue is full",
                                                   "the link is down",
                                                   "it has no retries left",
                                                   "nobody received it"};

} // namespace

template <typename Action>
void
PcsmaNetDevice::RunInContext(const Action& action)
{
    // A scenario's own call from outside any node is served at once, as by any device. Flow
    // control's, made because a packet has just left the queue, is not.
    const uint32_t context = Simulator::GetContext();
    if (!(m_channel && m_channel->m_advancing) &&
        (context == GetContext() ||
         (context == Simulator::NO_CONTEXT && m_takenAt != Simulator::Now())))
    {
        action();
        return;
    }
    Simulator::ScheduleWithContext(GetContext(),
                                   Time(0),
                                   [action, alive = Ptr<PcsmaNetDevice>(this)] { action(); });
}

void
PcsmaNetDevice::Fire(PacketTrace PcsmaNetDevice::*trace, const Ptr<const Packet>& frame)
{
    if (!(this->*trace).IsEmpty())
    {
        RunInContext([this, trace, frame] { (this->*trace)(frame); });
    }
}

uint32_t
PcsmaNetDevice::GetContext() const
{
    return m_node ? m_node->GetId() : Simulator::GetContext();
}

bool
PcsmaNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    return SendFrom(packet, m_address, destination, protocol);
}

bool
PcsmaNetDevice::SendFrom(Ptr<Packet> packet,
                         const Address& source,
                         const Address& destination,
                         uint16_t protocol)
{
    NS_LOG_FUNCTION(this << packet << source << destination << protocol);
    NS_ABORT_MSG_IF(m_channel && !m_queue, "a PcsmaNetDevice needs a TxQueue to send packets");
    Sync();
    const bool fits = packet->GetSize() <= GetMtu();
    packet = packet->Copy(); // The caller may offer its own again, if this one is refused.
    AddHeader(*packet,
              Mac48Address::ConvertFrom(source),
              Mac48Address::ConvertFrom(destination),
              protocol);
    ++m_packetCounts.offered;
    ++m_links[FindReceiver(Mac48Address::ConvertFrom(destination))].offered;
    NS_LOG_INFO("node " << GetName() << " is offered packet " << packet->GetUid() << " of "
                        << packet->GetSize() << " bytes for "
                        << Mac48Address::ConvertFrom(destination));
    Fire(&PcsmaNetDevice::m_macTxTrace, packet);
    if (!IsLinkUp() || !fits)
    {
        Drop(packet, fits ? DROP_LINK_DOWN : DROP_OVERSIZE);
        return false;
    }
    if (!m_queue->Enqueue(packet))
    {
        Drop(packet, DROP_QUEUE_FULL);
        return false;
    }
    m_queuedSince.emplace_back(PeekPointer(packet), m_channel->m_medium->GetUndecided());
    UpdateBacklog();
    return true;
}

std::optional<pcsma::Attempt>
PcsmaNetDevice::PeekPacket() const
{
    const Ptr<const Packet> packet = m_frame || !m_carrying ? m_frame : m_queue->Peek();
    if (!packet)
    {
        return std::nullopt;
    }
    return pcsma::Attempt{pcsma::Cargo::PACKET,
                          m_frame ? m_receiver : FindReceiver(GetDestination(*packet)),
                          GetAirtime(packet->GetSize())};
}

void
PcsmaNetDevice::AnnounceFrame()
{
    const pcsma::Attempt& attempt = m_channel->m_medium->GetFrame(m_index);
    const bool packet = attempt.cargo == pcsma::Cargo::PACKET;
    m_shown = packet && !m_frame ? m_queue->Peek() : nullptr;
    NS_LOG_INFO("node " << GetName() << " starts "
                        << (packet ? "packet " + std::to_string(GetFrame()->GetUid()) : "a frame")
                        << " in slot " << m_channel->GetSlot() << ", for " << attempt.slots
                        << " slots");
    if (m_watching)
    {
        Fire(&PcsmaNetDevice::m_phyTxBeginTrace, GetFrame());
        Fire(&PcsmaNetDevice::m_snifferTrace, GetFrame());
        Fire(&PcsmaNetDevice::m_promiscSnifferTrace, GetFrame());
    }
    const bool traced = packet && !m_channel->m_attemptTrace.IsEmpty();
    if (m_channel->m_nWatchers > 0 || traced)
    {
        for (PcsmaNetDevice* listener : GetListeners())
        {
            if (!listener->m_phyRxBeginTrace.IsEmpty())
            {
                listener->Fire(&PcsmaNetDevice::m_phyRxBeginTrace, GetFrame());
            }
            if (traced &&
                (attempt.receiver == PCSMA_BROADCAST || attempt.receiver == listener->m_index))
            {
                const Time length = m_channel->m_slotTime * attempt.slots;
                RunInContext([this,
                              length,
                              channel = m_channel,
                              frame = GetFrame(),
                              to = Ptr<NetDevice>(listener)] {
                    channel->m_attemptTrace(frame, this, to, length, length);
                });
            }
        }
    }
}

void
PcsmaNetDevice::StartFrame()
{
    if (m_frame || !m_carrying)
    {
        return;
    }
    if (m_channel->m_medium->GetFrame(m_index).cargo == pcsma::Cargo::PACKET)
    {
        TakePacket();
    }
    UpdateBacklog(); // The user may have flushed the queue.
}

void
PcsmaNetDevice::TakePacket()
{
    m_receiver = m_channel->m_medium->GetFrame(m_index).receiver;
    m_takenAt = Simulator::Now();
    m_frame = m_queue->Dequeue();
    if (!m_frame)
    {
        return;
    }
    m_destination = GetDestination(*m_frame);
    m_retries = 0;
    // It is the first, unless the user has reordered the queue or changed its contents.
    const auto entry = std::find_if(m_queuedSince.begin(), m_queuedSince.end(), [this](auto e) {
        return e.first == PeekPointer(m_frame);
    });
    m_frameSince = m_channel->GetSlot();
    if (entry != m_queuedSince.end())
    {
        m_frameSince = entry->second;
        m_queuedSince.erase(entry);
    }
    if (m_queue->IsEmpty())
    {
        m_queuedSince.clear();
    }
}

pcsma::Verdict
PcsmaNetDevice::EndFrame()
{
    const pcsma::SlotEngine& medium = m_channel->Sync();
    const bool collided = medium.HasCollided(m_index);
    if (m_watching)
    {
        Fire(&PcsmaNetDevice::m_phyTxEndTrace, GetFrame());
        if (collided)
        {
            Fire(&PcsmaNetDevice::m_collisionTrace, GetFrame());
        }
    }

    const uint32_t receiver = medium.GetFrame(m_index).receiver;
    const bool group = receiver == PCSMA_BROADCAST;
    bool received = false;
    pcsma::Fate outcome = group ? pcsma::Fate::SUCCESS : pcsma::Fate::UNHEARD;
    for (PcsmaNetDevice* listener : GetListeners())
    {
        const pcsma::Fate heard = listener->Hear(*this, medium.JudgeAt(m_index, listener->m_index));
        if (group ||
            (m_frame ? listener->m_address == m_destination : listener->m_index == receiver))
        {
            received |= heard == pcsma::Fate::SUCCESS;
            outcome = received && !group ? pcsma::Fate::SUCCESS : std::max(outcome, heard);
        }
    }
    outcome = collided ? pcsma::Fate::COLLIDED : outcome;
    m_shown = nullptr;
    NS_LOG_INFO("node " << GetName() << "'s attempt ends in slot " << m_channel->GetSlot()
                        << ", and " << OUTCOMES[static_cast<std::size_t>(outcome)]);
    return {outcome, m_frame && FinishPacket(outcome, received)};
}

bool
PcsmaNetDevice::FinishPacket(pcsma::Fate outcome, bool received)
{
    const uint64_t slots = m_channel->m_medium->GetFrame(m_index).slots;
    const uint64_t success = outcome == pcsma::Fate::SUCCESS;
    m_links[m_receiver] += {0, 1, success, success * slots, slots};

    // A group frame is sent again only after a collision, when nobody can get it twice.
    const bool failed = !received && (!m_destination.IsGroup() || outcome == pcsma::Fate::COLLIDED);
    if (failed && m_retries < m_retryLimit)
    {
        ++m_retries;
        return false;
    }
    const Ptr<const Packet> frame = Release();
    if (!received)
    {
        Drop(frame, failed ? DROP_RETRY_LIMIT : DROP_NO_RECEIVER);
        return true;
    }
    NS_LOG_INFO("node " << GetName() << " has delivered packet " << frame->GetUid() << " after "
                        << m_retries << " retries");
    ++m_packetCounts.delivered;
    m_deliveredSlots += slots;
    m_delays.Add(m_channel->GetSlot() - m_frameSince);
    Fire(&PcsmaNetDevice::m_macTxOkTrace, frame);
    return true;
}

void
PcsmaNetDevice::ChangePresence()
{
    pcsma::SlotEngine& medium = m_channel->Sync();
    const bool cut = medium.IsOnAir(m_index);
    const uint64_t slots = medium.GetSlotsOnAir(m_index);
    const Ptr<const Packet> frame = cut && m_watching ? GetFrame() : nullptr;
    medium.SetPresent(m_index, m_present);
    const Ptr<const Packet> packet = cut && m_frame ? Release() : nullptr;
    if (frame)
    {
        Fire(&PcsmaNetDevice::m_phyTxDropTrace, frame);
    }
    if (packet)
    {
        m_links[m_receiver] += {0, 1, 0, 0, slots};
        Drop(packet, DROP_LINK_DOWN);
    }
}

std::vector<PcsmaNetDevice*>
PcsmaNetDevice::GetListeners() const
{
    // A copy, because a trace sink may change the graph while the caller walks the list.
    const pcsma::SlotEngine& medium = m_channel->Sync();
    std::vector<PcsmaNetDevice*> listeners;
    listeners.reserve(medium.GetNeighbours(m_index).size());
    for (uint32_t neighbour : medium.GetNeighbours(m_index))
    {
        if (medium.Hears(m_index, neighbour))
        {
            listeners.push_back(PeekPointer(m_channel->m_devices[neighbour]));
        }
    }
    return listeners;
}

Ptr<const Packet>
PcsmaNetDevice::GetFrame()
{
    if (!m_frame && !m_shown)
    {
        const uint32_t receiver = m_channel->m_medium->GetFrame(m_index).receiver;
        const Ptr<Packet> filler = Create<Packet>(std::min(m_mtu, GetRoom()));
        AddHeader(*filler,
                  m_address,
                  receiver < PCSMA_NOBODY    ? m_channel->m_devices[receiver]->m_address
                  : receiver == PCSMA_NOBODY ? m_fillerDestination
                                             : Mac48Address::GetBroadcast(),
                  FILLER_PROTOCOL);
        m_shown = filler;
    }
    return m_frame ? m_frame : m_shown;
}

pcsma::Fate
PcsmaNetDevice::Hear(PcsmaNetDevice& sender, pcsma::Fate outcome)
{
    if (outcome == pcsma::Fate::SUCCESS && m_errorModel &&
        m_errorModel->IsCorrupt(sender.GetFrame()->Copy()))
    {
        outcome = pcsma::Fate::CORRUPTED;
    }
    if (outcome != pcsma::Fate::SUCCESS)
    {
        NS_LOG_LOGIC("at node " << GetName() << ", the frame of node " << sender.GetName() << ' '
                                << OUTCOMES[static_cast<std::size_t>(outcome)]);
        if (m_watching)
        {
            Fire(&PcsmaNetDevice::m_phyRxDropTrace, sender.GetFrame());
        }
        return outcome;
    }
    const bool filler = !sender.m_frame;
    const bool wanted = !filler && (!m_promiscCallback.IsNull() ||
                                    Classify(sender.m_destination, m_address) != PACKET_OTHERHOST);
    if (wanted || m_watching)
    {
        // The upper layers insist on running in their own node's context.
        sender.m_channel->m_receptions.emplace_back(GetContext(),
                                                    MakeEvent(&PcsmaNetDevice::Receive,
                                                              Ptr<PcsmaNetDevice>(this),
                                                              sender.GetFrame(),
                                                              filler));
    }
    return outcome;
}

void
PcsmaNetDevice::Receive(Ptr<const Packet> frame, bool filler)
{
    NS_LOG_FUNCTION(this << frame);
    const Ptr<Packet> payload = frame->Copy();
    EthernetHeader header;
    payload->RemoveHeader(header);
    const PacketType type = Classify(header.GetDestination(), m_address);

    m_phyRxEndTrace(frame);
    m_promiscSnifferTrace(frame);
    if (type != PACKET_OTHERHOST)
    {
        m_snifferTrace(frame);
    }
    if (filler)
    {
        return;
    }
    if (!m_promiscCallback.IsNull())
    {
        m_macPromiscRxTrace(frame);
        m_promiscCallback(this,
                          payload,
                          header.GetLengthType(),
                          header.GetSource(),
                          header.GetDestination(),
                          type);
    }
    if (type != PACKET_OTHERHOST && !m_receiveCallback.IsNull())
    {
        NS_LOG_INFO("node " << GetName() << " receives packet " << frame->GetUid() << " from "
                            << header.GetSource());
        m_macRxTrace(frame);
        m_receiveCallback(this, payload, header.GetLengthType(), header.GetSource());
    }
}

Ptr<const Packet>
PcsmaNetDevice::Release()
{
    const Ptr<const Packet> frame = m_frame;
    m_frame = nullptr;
    UpdateBacklog();
    return frame;
}

void
PcsmaNetDevice::Drop(Ptr<const Packet> frame, DropReason reason)
{
    NS_LOG_INFO("node " << GetName() << " drops packet " << frame->GetUid() << ": "
                        << DROP_REASONS[reason]);
    ++m_packetCounts.dropped[reason];
    RunInContext([this, frame, reason] {
        if (m_queue && reason != DROP_QUEUE_FULL) // The queue has told of that one itself.
        {
            (*m_queue.*&QueueAccess::DropAfterDequeue)(ConstCast<Packet>(frame));
        }
        m_macTxDropTrace(frame);
        m_dropTrace(frame, reason);
    });
}

} // namespace ns3
