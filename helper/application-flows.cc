// SPDX-License-Identifier: GPL-2.0-only

#include "helper/application-flows.h"

#include "pcsma-net-device.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3
{

namespace
{

/// The monitor holds each packet until it is collected, so that is done after this many at most.
constexpr uint64_t MOST_PACKETS = 16384;

/// Either IP stack brings this layer. It is named, since its module need not be built.
bool
HasIp(const NetDevice& device)
{
    TypeId type;
    return device.GetNode() && TypeId::LookupByNameFailSafe("ns3::TrafficControlLayer", &type) &&
           device.GetNode()->GetObject<Object>(type);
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
        if (HasIp(*channel->GetDevice(i)))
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
        if (flow.kind != pcsma::FlowKind::DATAGRAMS && flow.kind != pcsma::FlowKind::TCP)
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
}

void
PcsmaApplicationFlows::DoDispose()
{
    m_monitor->Stop();
    Object::DoDispose();
}

} // namespace ns3
