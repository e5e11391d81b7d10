// SPDX-License-Identifier: GPL-2.0-only

// A frame's way through the device, from Send() to the neighbours' upper layers.

#include "model/internal/slot-engine.h"
#include "pcsma-net-device.h"

#include "ns3/abort.h"
#include "ns3/ethernet-header.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaFrames");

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

} // namespace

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
    AddHeader(*packet,
              Mac48Address::ConvertFrom(source),
              Mac48Address::ConvertFrom(destination),
              protocol);
    ++m_packetCounts.offered;
    m_macTxTrace(packet);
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
    UpdateBacklog();
    return true;
}

void
PcsmaNetDevice::StartFrame()
{
    m_filler = nullptr;
    if (!m_frame && m_carrying)
    {
        m_frame = m_queue->Dequeue();
        if (m_frame)
        {
            EthernetHeader header;
            m_frame->PeekHeader(header);
            m_destination = header.GetDestination();
            m_retries = 0;
        }
        UpdateBacklog(); // The user may have flushed the queue.
    }
    if (m_watching)
    {
        const Ptr<const Packet> frame = GetFrame();
        m_phyTxBeginTrace(frame);
        m_snifferTrace(frame);
        m_promiscSnifferTrace(frame);
    }
    if (m_channel->m_nWatchers > 0)
    {
        for (PcsmaNetDevice* listener : GetListeners())
        {
            if (!listener->m_phyRxBeginTrace.IsEmpty())
            {
                listener->m_phyRxBeginTrace(GetFrame());
            }
        }
    }
}

PcsmaVerdict
PcsmaNetDevice::EndFrame()
{
    const PcsmaSlotEngine& engine = m_channel->Sync();
    const bool collided = engine.HasCollided(m_index);
    if (m_watching)
    {
        m_phyTxEndTrace(GetFrame());
        if (collided)
        {
            m_collisionTrace(GetFrame());
        }
    }

    const bool group = !m_frame || m_destination.IsGroup();
    bool anyReceived = false;
    bool anyLost = collided;
    for (PcsmaNetDevice* listener : GetListeners())
    {
        const bool intact = listener->Hear(*this, engine.IsGarbled(m_index, listener->m_index));
        if (group || listener->m_address == m_destination)
        {
            (intact ? anyReceived : anyLost) = true;
        }
    }
    m_filler = nullptr;
    const bool success = group ? !anyLost : anyReceived;
    if (!m_frame)
    {
        return success ? PcsmaVerdict::SUCCESS : PcsmaVerdict::RETRY;
    }

    // A group frame is sent again only after a collision, when nobody can get it twice.
    const bool failed = group ? collided : !anyReceived;
    NS_LOG_LOGIC("attempt " << m_retries + 1 << " of " << m_frame
                            << (failed ? " failed" : " done"));
    if (failed && m_retries < m_retryLimit)
    {
        ++m_retries;
        return PcsmaVerdict::RETRY;
    }
    const Ptr<const Packet> frame = Release();
    if (anyReceived)
    {
        ++m_packetCounts.delivered;
        m_macTxOkTrace(frame);
    }
    else
    {
        Drop(frame, failed ? DROP_RETRY_LIMIT : DROP_NO_RECEIVER);
    }
    return success ? PcsmaVerdict::SUCCESS : PcsmaVerdict::ABANDON;
}

std::vector<PcsmaNetDevice*>
PcsmaNetDevice::GetListeners() const
{
    // A copy, because a trace sink may change the graph while the caller walks the list.
    const PcsmaSlotEngine& engine = m_channel->Sync();
    std::vector<PcsmaNetDevice*> listeners;
    listeners.reserve(engine.GetNeighbours(m_index).size());
    for (uint32_t neighbour : engine.GetNeighbours(m_index))
    {
        if (engine.Hears(m_index, neighbour))
        {
            listeners.push_back(PeekPointer(m_channel->m_devices[neighbour]));
        }
    }
    return listeners;
}

Ptr<const Packet>
PcsmaNetDevice::GetFrame()
{
    if (!m_frame && !m_filler)
    {
        const Ptr<Packet> filler = Create<Packet>(GetMtu());
        AddHeader(*filler, m_address, Mac48Address::GetBroadcast(), FILLER_PROTOCOL);
        m_filler = filler;
    }
    return m_frame ? m_frame : m_filler;
}

bool
PcsmaNetDevice::Hear(PcsmaNetDevice& sender, bool garbled)
{
    if (garbled || (m_errorModel && m_errorModel->IsCorrupt(sender.GetFrame()->Copy())))
    {
        if (m_watching)
        {
            m_phyRxDropTrace(sender.GetFrame());
        }
        return false;
    }
    const bool filler = !sender.m_frame;
    const bool wanted = !filler && (!m_promiscCallback.IsNull() ||
                                    Classify(sender.m_destination, m_address) != PACKET_OTHERHOST);
    if (wanted || m_watching)
    {
        // The upper layers insist on running in their own node's context.
        Simulator::ScheduleWithContext(m_node ? m_node->GetId() : Simulator::GetContext(),
                                       Time(0),
                                       &PcsmaNetDevice::Receive,
                                       Ptr<PcsmaNetDevice>(this),
                                       sender.GetFrame(),
                                       filler);
    }
    return true;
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
    NS_LOG_FUNCTION(this << frame << reason);
    ++m_packetCounts.dropped[reason];
    m_macTxDropTrace(frame);
    m_dropTrace(frame, reason);
}

} // namespace ns3
