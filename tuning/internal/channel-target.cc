// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/channel-target.h"

#include "pcsma-net-device.h"

#include <utility>

namespace ns3
{

namespace
{

/// An Ethernet header begins with it.
Mac48Address
GetDestination(const Packet& frame)
{
    std::array<uint8_t, 6> bytes{};
    frame.CopyData(bytes.data(), bytes.size());
    Mac48Address address;
    address.CopyFrom(bytes.data());
    return address;
}

} // namespace

PcsmaChannelTarget::PcsmaChannelTarget(Ptr<PcsmaChannel> channel)
    : m_channel(channel)
{
}

void
PcsmaChannelTarget::DoDispose()
{
    m_channel = nullptr;
    PcsmaTarget::DoDispose();
}

uint32_t
PcsmaChannelTarget::GetNDevices() const
{
    return static_cast<uint32_t>(m_channel->GetNDevices());
}

Ptr<NetDevice>
PcsmaChannelTarget::GetDevice(uint32_t index) const
{
    return m_channel->GetDevice(index);
}

Time
PcsmaChannelTarget::GetSlotTime() const
{
    return m_channel->GetSlotTime();
}

void
PcsmaChannelTarget::Apply(uint32_t device, double p)
{
    const Ptr<PcsmaNetDevice> mac = m_channel->GetPcsmaDevice(device);
    if (device < m_devices.size() && !m_devices[device].untunedP)
    {
        m_devices[device].untunedP = mac->GetProbability();
    }
    mac->SetProbability(p);
}

void
PcsmaChannelTarget::Restore(uint32_t device)
{
    if (device < m_devices.size() && m_devices[device].untunedP)
    {
        m_channel->GetPcsmaDevice(device)->SetProbability(*m_devices[device].untunedP);
    }
}

bool
PcsmaChannelTarget::PollMedium(PcsmaMedium& medium)
{
    const auto rule = m_channel->GetReceptionRule() == PcsmaChannel::SAME_SLOT
                          ? pcsma::Reception::SAME_SLOT
                          : pcsma::Reception::HIDDEN_TERMINALS;
    if (m_graphVersion == m_channel->GetGraphVersion() && rule == medium.reception.rule)
    {
        return false;
    }
    m_graphVersion = m_channel->GetGraphVersion();
    medium.graph = m_channel->GetGraph();
    medium.reception.rule = rule;
    medium.txSlots = m_channel->GetTxSlots();
    return true;
}

void
PcsmaChannelTarget::Watch()
{
    const Ptr<PcsmaChannelTarget> self(this);
    const auto index = static_cast<uint32_t>(m_devices.size());
    const Ptr<PcsmaNetDevice> device = m_channel->GetPcsmaDevice(index);
    m_devices.push_back({device->GetCounters(), std::nullopt});
    const auto connect = [&](const char* trace, Notify notify) {
        device->TraceConnectWithoutContext(trace, MakeBoundCallback(&OnFrame, self, notify, index));
    };
    connect("MacTx", &PcsmaChannelTarget::NotifyOffered);
    connect("MacTxOk", &PcsmaChannelTarget::NotifyDelivered);
    connect("MacTxDrop", &PcsmaChannelTarget::NotifyDropped);
}

PcsmaDeviceReport
PcsmaChannelTarget::PollDevice(uint32_t index)
{
    if (index == m_devices.size())
    {
        Watch();
    }
    const Ptr<PcsmaNetDevice> device = m_channel->GetPcsmaDevice(index);
    const PcsmaCounters now = device->GetCounters();
    const PcsmaCounters recent = now - std::exchange(m_devices[index].counters, now);

    PcsmaDeviceReport report;
    report.isPresent = device->IsPresent();
    report.isSaturated = device->IsSaturated();
    report.p = device->GetProbability();
    report.txSlots = m_channel->GetTxSlots();
    report.queued = static_cast<uint32_t>(device->GetPacketCounts().queued);
    report.backlog = recent.slots > 0 ? static_cast<double>(recent.backloggedSlots) /
                                            static_cast<double>(recent.slots)
                                      : 0;
    if (recent.attempts > 0)
    {
        const auto attempts = static_cast<double>(recent.attempts);
        NotifyAttempts(index,
                       Mac48Address::GetBroadcast(),
                       attempts,
                       static_cast<double>(recent.successes),
                       attempts * report.txSlots);
    }
    return report;
}

void
PcsmaChannelTarget::OnFrame(Ptr<PcsmaChannelTarget> self,
                            Notify notify,
                            uint32_t device,
                            Ptr<const Packet> frame)
{
    ((*self).*notify)(device, GetDestination(*frame), *frame);
}

} // namespace ns3
