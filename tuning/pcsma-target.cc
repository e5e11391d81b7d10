// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-target.h"

#include "helper/flow-monitor.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaTarget);

TypeId
PcsmaTarget::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::PcsmaTarget").SetParent<Object>().SetGroupName("Pcsma");
    return tid;
}

PcsmaTarget::PcsmaTarget()
    : m_monitor(Create<PcsmaFlowMonitor>())
{
}

PcsmaTarget::~PcsmaTarget() = default;

void
PcsmaTarget::DoDispose()
{
    m_monitor->Stop();
    m_observation = {};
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

const PcsmaObservation&
PcsmaTarget::Observe()
{
    const uint32_t nDevices = GetNDevices();
    for (uint32_t i = 0; i < nDevices; ++i)
    {
        m_monitor->Add(i, GetDevice(i));
    }
    const Time elapsed = Simulator::Now() - m_lastTime.value_or(Simulator::Now());
    m_lastTime = Simulator::Now();
    m_observation.seconds = elapsed.GetSeconds();
    m_observation.slots = elapsed.GetDouble() / GetSlotTime().GetDouble();
    m_observation.mediumVersion += PollMedium(m_observation.medium) ? 1 : 0;
    m_observation.devices.resize(nDevices);
    for (uint32_t i = 0; i < nDevices; ++i)
    {
        m_observation.devices[i] = PollDevice(i);
    }
    m_monitor->Collect(m_observation);
    PollFlows(m_observation);
    return m_observation;
}

uint32_t
PcsmaTarget::FindDevice(const Address& address) const
{
    return m_monitor->FindDevice(address);
}

void
PcsmaTarget::Warn(const std::string& message)
{
    std::vector<std::string>& warnings = m_observation.warnings;
    if (std::find(warnings.begin(), warnings.end(), message) == warnings.end())
    {
        warnings.push_back(message);
    }
}

PcsmaFlowMonitor&
PcsmaTarget::GetMonitor() const
{
    return *m_monitor;
}

void
PcsmaTarget::NotifyOffered(uint32_t device, const Address& to, const Packet& packet)
{
    m_monitor->Offer(device, to, packet);
}

void
PcsmaTarget::NotifyDelivered(uint32_t device, const Address& to, const Packet& packet)
{
    m_monitor->Deliver(device, to, packet);
}

void
PcsmaTarget::NotifyDropped(uint32_t device, const Address& to, const Packet& packet)
{
    m_monitor->Drop(device, to, packet);
}

void
PcsmaTarget::NotifyAttempts(uint32_t device,
                            const Address& to,
                            double attempts,
                            double successes,
                            double airSlots)
{
    m_monitor->Attempt(device, to, attempts, successes, airSlots);
}

} // namespace ns3
