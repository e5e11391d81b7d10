// SPDX-License-Identifier: GPL-2.0-only

#include "helper/application-flows.h"

#include "pcsma-net-device.h"

#include "ns3/node.h"
#include "ns3/object-vector.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{

namespace
{

/// The monitor holds each packet until it is collected, so that is done after this many at most.
constexpr uint64_t MOST_PACKETS = 16384;

bool
IsOfApplication(pcsma::FlowKind kind)
{
    return kind == pcsma::FlowKind::DATAGRAMS || kind == pcsma::FlowKind::TCP;
}

} // namespace

const std::vector<uint32_t>&
PcsmaApplicationFlows::Totals::GetPath() const
{
    const auto isRarer = [](const auto& a, const auto& b) { return a.second < b.second; };
    return std::max_element(paths.begin(), paths.end(), isRarer)->first;
}

TypeId
PcsmaApplicationFlows::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaApplicationFlows").SetParent<Object>().HideFromDocumentation();
    return tid;
}

Ptr<PcsmaApplicationFlows>
PcsmaApplicationFlows::Find(Ptr<PcsmaChannel> channel)
{
    auto self = channel->GetObject<PcsmaApplicationFlows>();
    for (std::size_t i = 0; !self && i < channel->GetNDevices(); ++i)
    {
        if (PcsmaFindTrafficControl(*channel->GetDevice(i)))
        {
            self = CreateObject<PcsmaApplicationFlows>();
            channel->AggregateObject(self);
        }
    }
    for (uint32_t i = 0; self && i < channel->GetNDevices(); ++i)
    {
        const Ptr<PcsmaNetDevice> device = channel->GetPcsmaDevice(i);
        self->m_monitor->Add(i, device);
        if (i == self->m_nProbed)
        {
            ++self->m_nProbed;
            self->m_monitor->Probe(i, *device);
            self->WatchArp(i, device->GetNode());
            const auto count = [self = PeekPointer(self)](Ptr<const Packet>) {
                if (++self->m_nPackets % MOST_PACKETS == 0)
                {
                    self->Collect();
                }
            };
            device->TraceConnectWithoutContext("MacTx", Callback<void, Ptr<const Packet>>(count));
        }
    }
    if (self)
    {
        self->Collect();
    }
    return self;
}

const std::map<std::string, PcsmaApplicationFlows::Totals>&
PcsmaApplicationFlows::GetTotals() const
{
    return m_totals;
}

void
PcsmaApplicationFlows::WatchArp(uint32_t index, Ptr<Node> node)
{
    const Ptr<Object> arp = PcsmaFindLayer(node, "ns3::ArpL3Protocol");
    ObjectVectorValue caches;
    if (arp)
    {
        arp->GetAttribute("CacheList", caches);
    }
    // A drop does not say which interface it was for.
    if (caches.GetN() != 1)
    {
        return;
    }
    const Callback<void, Ptr<const Packet>> count([this, index](Ptr<const Packet> packet) {
        pcsma::PacketHead head{0x08, 0x00}; // the EtherType of IPv4
        packet->CopyData(&head[2], head.size() - 2);
        if (const pcsma::FlowLabel label = pcsma::ReadHeaders(head).label;
            IsOfApplication(label.kind))
        {
            ++m_unsent[{label.ToString(), index}];
        }
    });
    arp->TraceConnectWithoutContext("Drop", count);
    caches.Begin()->second->TraceConnectWithoutContext("Drop", count);
}

void
PcsmaApplicationFlows::Collect()
{
    const auto channel = GetObject<PcsmaChannel>();
    const double slot = channel->GetSlotTime().GetSeconds();
    const double now = Simulator::Now().GetSeconds();
    PcsmaObservation observation;
    observation.seconds = now - std::exchange(m_lastSeconds, now);
    observation.devices.resize(m_nProbed);
    m_monitor->Collect(observation);
    for (const PcsmaFlowReport& flow : observation.flows)
    {
        if (!IsOfApplication(flow.kind))
        {
            continue;
        }
        Totals& totals = m_totals[flow.name];
        PcsmaTrafficCounters& traffic = totals.traffic;
        totals.paths[flow.path] += flow.offered;
        traffic.offered = std::llround(totals.offered += flow.offered);
        traffic.otherDrops += std::llround(flow.dropped);
        traffic.delivered += flow.delaySeconds.size();
        traffic.deliveredBytes += std::llround(flow.payloadBytes);
        traffic.deliveredSlots +=
            flow.delaySeconds.size() *
            channel->GetPcsmaDevice(flow.path[0])->GetAirtime(std::lround(flow.packetBytes));
        for (const double seconds : flow.delaySeconds)
        {
            traffic.delays.Add(std::llround(seconds / slot));
        }
    }
    for (const auto& [place, count] : std::exchange(m_unsent, {}))
    {
        const auto& [name, device] = place;
        Totals& totals = m_totals[name];
        if (totals.paths.empty())
        {
            totals.paths[{device}] = 0;
        }
        // What a relay drops was offered before, and the monitor has followed it that far.
        if (totals.GetPath().front() == device)
        {
            totals.traffic.offered = std::llround(totals.offered += static_cast<double>(count));
            totals.traffic.otherDrops += count;
        }
    }
}

void
PcsmaApplicationFlows::DoDispose()
{
    m_monitor->Stop();
    Object::DoDispose();
}

} // namespace ns3
