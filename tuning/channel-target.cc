// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/channel-target.h"

#include "helper/flow-monitor.h"
#include "pcsma-net-device.h"

#include "ns3/data-rate.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3
{

namespace
{

double
ToDouble(uint64_t count)
{
    return static_cast<double>(count);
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
        m_devices[device].untunedP.reset();
    }
}

bool
PcsmaChannelTarget::PollMedium(PcsmaMedium& medium)
{
    medium.collisionSlots = m_channel->GetCollisionSlots();
    medium.txSlots = m_channel->GetTxSlots();
    if (std::exchange(m_graphVersion, m_channel->GetGraphVersion()) == m_channel->GetGraphVersion())
    {
        return false;
    }
    medium.graph = m_channel->GetGraph();
    medium.reception = m_channel->GetReception();
    medium.reception.losses.clear(); // No controller is told those.
    return true;
}

PcsmaDeviceReport
PcsmaChannelTarget::PollDevice(uint32_t index)
{
    const Ptr<PcsmaNetDevice> device = m_channel->GetPcsmaDevice(index);
    if (index == m_devices.size())
    {
        m_devices.push_back({device->GetCounters(),
                             device->GetLinkCounters(),
                             device->GetTrafficCounters().retryDrops,
                             std::nullopt});
        GetMonitor().Probe(index, *device);
    }
    const PcsmaCounters now = device->GetCounters();
    const PcsmaCounters recent = now - std::exchange(m_devices[index].counters, now);

    PcsmaDeviceReport report;
    report.isPresent = device->IsPresent();
    report.isSaturated = device->IsSaturated();
    report.p = device->GetProbability();
    report.txSlots = device->GetTxSlots();
    report.backlog =
        recent.slots > 0 ? ToDouble(recent.backloggedSlots) / ToDouble(recent.slots) : 0;
    const PcsmaTrafficCounters traffic = device->GetTrafficCounters();
    const uint64_t gone =
        traffic.delivered + traffic.queueDrops + traffic.retryDrops + traffic.otherDrops;
    report.queued = static_cast<uint32_t>(traffic.offered - gone);
    report.retryDrops = ToDouble(traffic.retryDrops -
                                 std::exchange(m_devices[index].retryDrops, traffic.retryDrops));
    if (device->GetPacketCounts().offered > 0 || m_channel->GetTraffic().flows.empty())
    {
        UintegerValue limit;
        device->GetAttribute("RetryLimit", limit);
        report.retries = limit.Get();
    }
    else
    {
        report.retries = m_channel->GetTraffic().retries;
        report.queueLimit = m_channel->GetTraffic().queue;
    }

    for (const auto& [receiver, link] : device->GetLinkCounters())
    {
        const PcsmaLinkCounters before = std::exchange(m_devices[index].links[receiver], link);
        const double successes = ToDouble(link.successes - before.successes);
        if (receiver != PCSMA_NOBODY &&
            (link.attempts > before.attempts || link.offered > before.offered))
        {
            report.links.push_back({receiver,
                                    ToDouble(link.attempts - before.attempts),
                                    successes,
                                    ToDouble(link.airSlots - before.airSlots),
                                    ToDouble(link.offered - before.offered),
                                    successes});
        }
    }
    return report;
}

void
PcsmaChannelTarget::PollFlows(PcsmaObservation& observation)
{
    for (uint32_t i = 0; i < m_devices.size(); ++i)
    {
        const Ptr<PcsmaNetDevice> device = m_channel->GetPcsmaDevice(i);
        const uint32_t receiver = device->FindReceiver(device->GetFillerDestination());
        if (device->IsSaturated() && receiver != PCSMA_NOBODY)
        {
            PcsmaFlowReport filler{{i, receiver}, pcsma::SATURATED_LOAD};
            filler.path.resize(receiver == pcsma::BROADCAST ? 1 : 2);
            for (const PcsmaLinkReport& link : observation.devices[i].links)
            {
                filler.delivered +=
                    link.receiver == receiver ? std::max(link.successes - link.offered, 0.0) : 0;
            }
            AddFrames(filler, observation);
        }
    }

    const std::vector<pcsma::Flow>& flows = m_channel->GetTraffic().flows;
    m_flows.resize(flows.size());
    for (uint32_t i = 0; i < flows.size(); ++i)
    {
        const PcsmaTrafficCounters now = m_channel->GetFlowCounters(i);
        // The first poll only sets the marks.
        const PcsmaTrafficCounters recent = now - (observation.slots > 0 ? m_flows[i] : now);
        m_flows[i] = now;
        const bool isSaturated = flows[i].load == pcsma::SATURATED_LOAD;
        observation.devices[flows[i].path[0]].isSaturated |= isSaturated;
        const double delivered = ToDouble(recent.delivered);
        PcsmaFlowReport report{flows[i].path,
                               isSaturated ? pcsma::SATURATED_LOAD : ToDouble(recent.offered),
                               delivered,
                               delivered > 0 ? delivered * recent.delays.GetMean() : 0,
                               flows[i].weight};
        report.frameDelays = recent.delays;
        if (report.offered > 0 || report.delivered > 0)
        {
            AddFrames(report, observation);
        }
    }
}

void
PcsmaChannelTarget::AddFrames(PcsmaFlowReport flow, PcsmaObservation& observation) const
{
    DataRateValue rate;
    m_channel->GetAttribute("DataRate", rate);
    const double airtime = observation.devices[flow.path[0]].txSlots * GetSlotTime().GetSeconds();
    flow.payloadBytes = flow.delivered * airtime * ToDouble(rate.Get().GetBitRate()) / 8;
    flow.lastSeconds = Simulator::Now().GetSeconds();
    flow.firstSeconds = flow.lastSeconds - observation.seconds;
    observation.flows.push_back(std::move(flow));
}

} // namespace ns3
