// SPDX-License-Identifier: GPL-2.0-only

#include "helper/flow-monitor.h"

#include "pcsma-net-device.h"

#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/object-map.h"
#include "ns3/packet.h"
#include "ns3/queue-item.h"
#include "ns3/simulator.h"

#if __has_include("ns3/ipv4.h")
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#define PCSMA_HAVE_IP
#endif

#include <algorithm>

namespace ns3
{

namespace
{

constexpr uint32_t ETHERNET_HEADER = 14; ///< bytes, of which the first six are the destination

Ptr<Object>
FindQueueDisc(const NetDevice& device)
{
    ObjectMapValue discs;
    if (const Ptr<Object> layer = PcsmaFindTrafficControl(device))
    {
        layer->GetAttribute("RootQueueDiscList", discs);
    }
    return discs.Get(device.GetIfIndex());
}

/// Whether the node has more than one device on a channel, which a loopback is not.
bool
IsGateway(const Node& node)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < node.GetNDevices(); ++i)
    {
        count += node.GetDevice(i)->GetChannel() ? 1 : 0;
    }
    return count > 1;
}

/// Whether the destination is an address of the node. Its calls are virtual and go unchecked, so
/// that nothing of the internet module has to be linked.
__attribute__((no_sanitize("vptr"))) bool
IsHome([[maybe_unused]] Ptr<Node> node, [[maybe_unused]] const pcsma::FlowLabel& label)
{
#ifdef PCSMA_HAVE_IP
    const uint8_t* bytes = label.destination.data();
    const bool isV6 = label.etherType == pcsma::ETHER_TYPE_IPV6;
    if (const Object* ip = PeekPointer(PcsmaFindLayer(node, isV6 ? "ns3::Ipv6" : "ns3::Ipv4")))
    {
        return (isV6 ? static_cast<const Ipv6*>(ip)->GetInterfaceForAddress(
                           Ipv6Address::Deserialize(bytes))
                     : static_cast<const Ipv4*>(ip)->GetInterfaceForAddress(
                           Ipv4Address::Deserialize(bytes))) >= 0;
    }
#endif
    return false;
}

} // namespace

Ptr<Object>
PcsmaFindLayer(Ptr<Node> node, const char* name)
{
    TypeId type;
    return node && TypeId::LookupByNameFailSafe(name, &type) ? node->GetObject<Object>(type)
                                                             : nullptr;
}

Ptr<Object>
PcsmaFindTrafficControl(const NetDevice& device)
{
    return PcsmaFindLayer(device.GetNode(), "ns3::TrafficControlLayer");
}

void
PcsmaFlowMonitor::SetLinkHeader(uint32_t bytes)
{
    m_linkHeader = bytes;
}

void
PcsmaFlowMonitor::Add(uint32_t index, Ptr<NetDevice> device)
{
    if (index == m_devices.size())
    {
        const Ptr<Node> node = device->GetNode();
        m_devices.emplace_back().node = node ? std::optional(node->GetId()) : std::nullopt;
        m_sought.clear();
        if (node && IsGateway(*node))
        {
            m_tracer.AddGateway(index);
        }
    }
    AddAddress(index, Mac48Address::ConvertFrom(device->GetAddress()));
    if (const Ptr<Object> disc = m_devices[index].hasDisc ? nullptr : FindQueueDisc(*device))
    {
        m_devices[index].hasDisc = true;
        WatchDisc(index, *disc);
    }
}

void
PcsmaFlowMonitor::Probe(uint32_t index, PcsmaNetDevice& device)
{
    SetLinkHeader(ETHERNET_HEADER);
    const auto connect = [&](const char* trace, auto report) {
        const auto call = [self = Ptr<PcsmaFlowMonitor>(this), index, report](auto frame) {
            std::array<uint8_t, 6> bytes{};
            frame->CopyData(bytes.data(), bytes.size());
            Mac48Address to;
            to.CopyFrom(bytes.data());
            ((*self).*report)(index, to, *frame);
        };
        device.TraceConnectWithoutContext(trace, Callback<void, Ptr<const Packet>>(call));
    };
    connect("MacTx", &PcsmaFlowMonitor::Offer);
    connect("MacTxOk", &PcsmaFlowMonitor::Deliver);
    connect("MacTxDrop", &PcsmaFlowMonitor::Drop);
}

void
PcsmaFlowMonitor::WatchDisc(uint32_t device, Object& disc)
{
    using Item = Ptr<const QueueDiscItem>;
    const Ptr<PcsmaFlowMonitor> self(this);
    const auto enter = [=](Item item, auto...) { self->EnterDisc(device, *item); };
    const auto drop = [=](Item item, const char*) { self->DropFromDisc(device, *item); };
    disc.TraceConnectWithoutContext("Enqueue", Callback<void, Item>(enter));
    disc.TraceConnectWithoutContext("DropBeforeEnqueue", Callback<void, Item, const char*>(enter));
    disc.TraceConnectWithoutContext("DropBeforeEnqueue", Callback<void, Item, const char*>(drop));
    disc.TraceConnectWithoutContext("DropAfterDequeue", Callback<void, Item, const char*>(drop));
}

void
PcsmaFlowMonitor::AddAddress(uint32_t device, Mac48Address address)
{
    m_indices[address] = device;
}

uint32_t
PcsmaFlowMonitor::FindDevice(const Address& address) const
{
    const auto found = Mac48Address::IsMatchingType(address)
                           ? m_indices.find(Mac48Address::ConvertFrom(address))
                           : m_indices.end();
    return found == m_indices.end() ? pcsma::BROADCAST : found->second;
}

PcsmaLinkReport&
PcsmaFlowMonitor::GetLink(uint32_t device, uint32_t receiver)
{
    std::vector<PcsmaLinkReport>& links = m_devices[device].links;
    const auto place = std::partition_point(links.begin(), links.end(), [=](const auto& link) {
        return link.receiver < receiver;
    });
    return place != links.end() && place->receiver == receiver ? *place
                                                               : *links.insert(place, {receiver});
}

pcsma::PacketHeaders
PcsmaFlowMonitor::Read(const Packet& packet) const
{
    if (m_linkHeader == 0)
    {
        return {};
    }
    pcsma::PacketHead head{};
    std::array<uint8_t, ETHERNET_HEADER + sizeof(head)> bytes{};
    packet.CopyData(bytes.data(), bytes.size());
    std::copy_n(bytes.begin() + m_linkHeader - 2, head.size(), head.begin());
    return pcsma::ReadHeaders(head);
}

void
PcsmaFlowMonitor::Count(const pcsma::FlowTracer::Key& key,
                        const pcsma::FlowLabel& label,
                        uint32_t bytes)
{
    ++GetLink(key.sender, key.receiver).offered;
    m_tracer.Offer(key, label, bytes, Simulator::Now().GetSeconds());
}

void
PcsmaFlowMonitor::FindHome(const pcsma::FlowLabel& label)
{
    if (label.kind == pcsma::FlowKind::OPAQUE || !m_sought.insert(label.destination).second)
    {
        return;
    }
    for (uint32_t device = 0; device < m_devices.size(); ++device)
    {
        if (const auto node = m_devices[device].node;
            node && IsHome(NodeList::GetNode(*node), label))
        {
            m_tracer.AddHome(label.destination, device);
            return;
        }
    }
}

void
PcsmaFlowMonitor::EnterDisc(uint32_t device, const QueueDiscItem& item)
{
    if (device < m_devices.size())
    {
        const uint64_t uid = item.GetPacket()->GetUid();
        Stream& stream = m_devices[device].streams[{item.Hash(), item.GetAddress()}];
        m_devices[device].queued.emplace(uid, Queued{&stream, stream.receiver});
        if (stream.receiver)
        {
            Count({device, *stream.receiver, uid}, stream.label, item.GetSize());
        }
    }
}

void
PcsmaFlowMonitor::DropFromDisc(uint32_t device, const QueueDiscItem& item)
{
    if (device >= m_devices.size())
    {
        return;
    }
    const uint64_t uid = item.GetPacket()->GetUid();
    auto& queued = m_devices[device].queued;
    if (auto last = queued.upper_bound(uid); last != queued.begin() && (--last)->first == uid)
    {
        if (const std::optional<uint32_t> receiver = last->second.receiver)
        {
            m_tracer.Drop({device, *receiver, uid});
        }
        queued.erase(last);
    }
}

void
PcsmaFlowMonitor::Offer(uint32_t device, const Address& to, const Packet& packet)
{
    if (device >= m_devices.size())
    {
        return;
    }
    Device& self = m_devices[device];
    const pcsma::FlowTracer::Key key{device, FindDevice(to), packet.GetUid()};
    const pcsma::PacketHeaders headers = Read(packet);
    self.lastLabel = headers.isLaterFragment ? self.lastLabel : headers.label;
    FindHome(self.lastLabel);

    // A packet socket, or a call of Send(), passes by the queue disc.
    std::optional<uint32_t> counted;
    if (const auto first = self.queued.lower_bound(key.uid);
        first != self.queued.end() && first->first == key.uid)
    {
        counted = first->second.receiver;
        *first->second.stream = {key.receiver, self.lastLabel};
        self.queued.erase(first);
    }
    if (counted != key.receiver)
    {
        if (counted)
        {
            m_tracer.Drop({device, *counted, key.uid}); // The station has roamed.
        }
        Count(key, self.lastLabel, packet.GetSize());
    }
    m_tracer.Admit(key,
                   packet.GetSize() - std::min(packet.GetSize(), m_linkHeader + headers.bytes));
}

void
PcsmaFlowMonitor::Deliver(uint32_t device, const Address& to, const Packet& packet)
{
    if (device < m_devices.size())
    {
        PcsmaLinkReport& link = GetLink(device, FindDevice(to));
        ++link.delivered;
        m_tracer.Deliver({device, link.receiver, packet.GetUid()}, Simulator::Now().GetSeconds());
    }
}

void
PcsmaFlowMonitor::Drop(uint32_t device, const Address& to, const Packet& packet)
{
    m_tracer.Drop({device, FindDevice(to), packet.GetUid()});
}

void
PcsmaFlowMonitor::Attempt(uint32_t device,
                          const Address& to,
                          double attempts,
                          double successes,
                          double air)
{
    if (device < m_devices.size())
    {
        PcsmaLinkReport& link = GetLink(device, FindDevice(to));
        link.attempts += attempts;
        link.successes += successes;
        link.airSlots += air;
    }
}

void
PcsmaFlowMonitor::Collect(PcsmaObservation& observation)
{
    for (std::size_t i = 0; i < m_devices.size(); ++i)
    {
        if (observation.devices[i].links.empty())
        {
            observation.devices[i].links.swap(m_devices[i].links);
        }
        m_devices[i].links.clear();
    }
    m_tracer.Collect(Simulator::Now().GetSeconds(), observation);
}

void
PcsmaFlowMonitor::Stop()
{
    m_devices.clear();
    m_tracer = {};
}

} // namespace ns3
