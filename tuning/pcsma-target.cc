// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-target.h"

#include "tuning/internal/flow-finder.h"

#include "ns3/mac48-address.h"
#include "ns3/node.h"
#include "ns3/object-map.h"
#include "ns3/packet.h"
#include "ns3/queue-item.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaTarget);

namespace
{

/// By name, since the traffic-control module need not be built.
Ptr<Object>
FindQueueDisc(Ptr<NetDevice> device)
{
    TypeId type;
    if (!device->GetNode() || !TypeId::LookupByNameFailSafe("ns3::TrafficControlLayer", &type))
    {
        return nullptr;
    }
    ObjectMapValue discs;
    if (const auto layer = device->GetNode()->GetObject<Object>(type))
    {
        layer->GetAttribute("RootQueueDiscList", discs);
    }
    return discs.Get(device->GetIfIndex());
}

} // namespace

TypeId
PcsmaTarget::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::PcsmaTarget").SetParent<Object>().SetGroupName("Pcsma");
    return tid;
}

PcsmaTarget::PcsmaTarget()
    : m_flows(std::make_unique<PcsmaFlowFinder>())
{
}

PcsmaTarget::~PcsmaTarget() = default;

void
PcsmaTarget::DoDispose()
{
    // The devices' traces may still fire, and then find nothing to count in.
    m_links.clear();
    m_observation = {};
    *m_flows = {};
    Object::DoDispose();
}

double
PcsmaTarget::Round(uint32_t /*device*/, double p) const
{
    return p;
}

void
PcsmaTarget::NotifyStopped()
{
}

void
PcsmaTarget::PollFlows(PcsmaObservation& /*observation*/)
{
}

void
PcsmaTarget::Survey()
{
    m_links.resize(GetNDevices());
    m_hasDisc.resize(m_links.size());
    m_indices.clear();
    for (uint32_t i = 0; i < m_links.size(); ++i)
    {
        m_indices.emplace(Mac48Address::ConvertFrom(GetDevice(i)->GetAddress()), i);
        if (const Ptr<Object> disc = m_hasDisc[i] ? nullptr : FindQueueDisc(GetDevice(i)))
        {
            const Ptr<PcsmaTarget> self(this);
            m_hasDisc[i] = true;
            disc->TraceConnectWithoutContext("Enqueue", MakeBoundCallback(&OnDiscEnqueue, self, i));
            disc->TraceConnectWithoutContext("DropBeforeEnqueue",
                                             MakeBoundCallback(&OnDiscRefusal, self, i));
            disc->TraceConnectWithoutContext("DropAfterDequeue",
                                             MakeBoundCallback(&OnDiscDrop, self, i));
        }
    }
}

const PcsmaObservation&
PcsmaTarget::Observe()
{
    Survey();
    const Time now = Simulator::Now();
    m_observation.slots = (now - m_lastTime.value_or(now)).GetDouble() / GetSlotTime().GetDouble();
    m_lastTime = now;
    m_observation.mediumVersion += PollMedium(m_observation.medium) ? 1 : 0;
    m_observation.devices.resize(m_links.size());
    for (uint32_t i = 0; i < m_links.size(); ++i)
    {
        m_observation.devices[i] = PollDevice(i);
        if (m_observation.devices[i].links.empty())
        {
            m_observation.devices[i].links.swap(m_links[i]);
        }
        m_links[i].clear();
    }
    m_observation.flows = m_flows->Collect(GetSlotTime().GetTimeStep());
    PollFlows(m_observation);
    return m_observation;
}

uint32_t
PcsmaTarget::FindDevice(const Address& address) const
{
    const auto found = Mac48Address::IsMatchingType(address)
                           ? m_indices.find(Mac48Address::ConvertFrom(address))
                           : m_indices.end();
    return found == m_indices.end() ? PCSMA_BROADCAST : found->second;
}

PcsmaLinkReport&
PcsmaTarget::GetLink(uint32_t device, uint32_t receiver)
{
    std::vector<PcsmaLinkReport>& links = m_links[device];
    const auto place = std::partition_point(links.begin(), links.end(), [=](const auto& link) {
        return link.receiver < receiver;
    });
    return place != links.end() && place->receiver == receiver ? *place
                                                               : *links.insert(place, {receiver});
}

void
PcsmaTarget::Offer(uint32_t device, const Address& to, const Packet& packet)
{
    if (device < m_links.size())
    {
        PcsmaLinkReport& link = GetLink(device, FindDevice(to));
        ++link.offered;
        m_flows->Offer(device,
                       link.receiver,
                       packet.GetUid(),
                       packet.GetSize(),
                       Simulator::Now().GetTimeStep());
    }
}

void
PcsmaTarget::NotifyOffered(uint32_t device, const Address& to, const Packet& packet)
{
    // A packet socket, or a call of Send(), passes by the queue disc.
    if (device < m_links.size() &&
        !(m_hasDisc[device] && m_flows->Holds(device, FindDevice(to), packet.GetUid())))
    {
        Offer(device, to, packet);
    }
}

void
PcsmaTarget::NotifyDelivered(uint32_t device, const Address& to, const Packet& packet)
{
    if (device < m_links.size())
    {
        PcsmaLinkReport& link = GetLink(device, FindDevice(to));
        ++link.delivered;
        m_flows->Deliver(device, link.receiver, packet.GetUid(), Simulator::Now().GetTimeStep());
    }
}

void
PcsmaTarget::NotifyDropped(uint32_t device, const Address& to, const Packet& packet)
{
    m_flows->Drop(device, FindDevice(to), packet.GetUid());
}

void
PcsmaTarget::NotifyAttempts(uint32_t device,
                            const Address& to,
                            double attempts,
                            double successes,
                            double airSlots)
{
    if (device < m_links.size())
    {
        PcsmaLinkReport& link = GetLink(device, FindDevice(to));
        link.attempts += attempts;
        link.successes += successes;
        link.airSlots += airSlots;
    }
}

void
PcsmaTarget::OnDiscEnqueue(Ptr<PcsmaTarget> self, uint32_t device, Ptr<const QueueDiscItem> item)
{
    self->Offer(device, item->GetAddress(), *item->GetPacket());
}

void
PcsmaTarget::OnDiscRefusal(Ptr<PcsmaTarget> self,
                           uint32_t device,
                           Ptr<const QueueDiscItem> item,
                           const char* reason)
{
    OnDiscEnqueue(self, device, item);
    OnDiscDrop(self, device, item, reason);
}

void
PcsmaTarget::OnDiscDrop(Ptr<PcsmaTarget> self,
                        uint32_t device,
                        Ptr<const QueueDiscItem> item,
                        const char* /*reason*/)
{
    self->NotifyDropped(device, item->GetAddress(), *item->GetPacket());
}

} // namespace ns3
