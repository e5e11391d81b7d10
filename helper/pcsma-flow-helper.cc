// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-flow-helper.h"

#include "graph/traffic.h"
#include "pcsma-error.h"
#include "pcsma-helper.h"

#include "ns3/ethernet-header.h"
#include "ns3/node.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace ns3
{

/// The sources, relays and sinks of all the flows. It knows a packet by its uid, which copies keep.
class PcsmaFlowHelper::Runner
{
  public:
    struct Flow
    {
        std::vector<Ptr<PcsmaNetDevice>> path;
        double load{0};
        pcsma::Arrivals arrivals;
        uint32_t size{UINT32_MAX};
        uint32_t nAtSource{0}; ///< its packets in the first device
        Ptr<UniformRandomVariable> random{CreateObject<UniformRandomVariable>()};
        EventId arrival;
        PcsmaTrafficCounters counters;
    };

    Runner(Ptr<PcsmaChannel> channel, const std::vector<pcsma::Flow>& given, uint32_t packetSize)
        : m_channel(channel)
    {
        pcsma::Network network = pcsma::MakeNetwork(channel->GetGraph(), 1);
        network.traffic.flows = given;
        network.Check();
        for (const pcsma::Flow& each : given)
        {
            Flow& flow = flows.emplace_back();
            flow.load = each.load;
            flow.arrivals = each.arrivals;
            for (const uint32_t node : each.path)
            {
                const Ptr<PcsmaNetDevice> device =
                    flow.path.emplace_back(channel->GetPcsmaDevice(node));
                Require(*device, packetSize);
                flow.size =
                    packetSize > 0 ? packetSize : std::min<uint32_t>(flow.size, device->GetMtu());
                m_sources[node];
            }
            m_sources[each.path.front()].push_back(flows.size() - 1);
        }
    }

    void Start()
    {
        for (const auto& [node, begun] : m_sources)
        {
            const Ptr<PcsmaNetDevice> device = m_channel->GetPcsmaDevice(node);
            device->GetNode()->RegisterProtocolHandler(MakeCallback(&Runner::OnReceive, this),
                                                       PROTOCOL,
                                                       device);
            device->TraceConnectWithoutContext("Drop",
                                               MakeCallback(&Runner::OnDrop, this).Bind(node));
            if (!begun.empty())
            {
                device->TraceConnectWithoutContext("MacTxOk",
                                                   MakeCallback(&Runner::OnSent, this).Bind(node));
                device->AddLinkChangeCallback(MakeCallback(&Runner::Wake, this).Bind(node));
            }
        }
        for (uint32_t flow = 0; flow < flows.size(); ++flow)
        {
            SetLoad(flow, flows[flow].load);
        }
    }

    Flow& Get(uint32_t flow)
    {
        if (flow >= flows.size())
        {
            throw pcsma::InputError("there is no flow of index " + std::to_string(flow));
        }
        return flows[flow];
    }

    void SetLoad(uint32_t index, double load)
    {
        Flow& flow = Get(index);
        if (!(load >= 0))
        {
            throw pcsma::InputError("a load cannot be negative, or not a number");
        }
        flow.load = load;
        // In an event, for the source's context, and so that streams may still be assigned.
        Simulator::ScheduleWithContext(flow.path[0]->GetNode()->GetId(),
                                       Time(0),
                                       &Runner::Restart,
                                       this,
                                       index);
    }

    std::vector<Flow> flows;

  private:
    /// A packet on its way.
    struct Journey
    {
        uint32_t flow;
        uint64_t born;   ///< the first slot in which it could go
        uint32_t slots;  ///< its airtime at the source
        uint32_t hop{0}; ///< the place on the path of the device that holds it
    };

    /// A saturated source holds a second packet, which is ready in the slot after the first ends.
    static constexpr uint32_t SATURATED_BACKLOG = 2;

    static void Require(const PcsmaNetDevice& device, uint32_t packetSize)
    {
        if (!device.GetNode() || !device.GetQueue())
        {
            throw pcsma::InputError("device " + device.GetName() + " needs a node and a queue");
        }
        if (packetSize > device.GetMtu())
        {
            throw pcsma::InputError("a packet of " + std::to_string(packetSize) +
                                    " bytes exceeds the MTU of node " + device.GetName() +
                                    ", which is " + std::to_string(device.GetMtu()));
        }
    }

    static uint32_t GetAirtime(const Flow& flow)
    {
        return flow.path[0]->GetAirtime(flow.size + EthernetHeader().GetSerializedSize());
    }

    uint64_t GetSlot() const
    {
        return Simulator::Now().GetTimeStep() / m_channel->GetSlotTime().GetTimeStep();
    }

    void Restart(uint32_t index)
    {
        flows[index].arrival.Cancel();
        AwaitArrival(index, true);
        TopUp(flows[index].path[0]->GetChannelIndex());
    }

    void AwaitArrival(uint32_t index, bool isFirst)
    {
        Flow& flow = flows[index];
        if (flow.load == 0 || flow.load == pcsma::SATURATED_LOAD)
        {
            return;
        }
        const double share = flow.random->GetValue();
        const double gaps = flow.arrivals.isPeriodic ? (isFirst ? share : 1)
                                                     : -std::log(share) * flow.arrivals.burst;
        const double slots = gaps * GetAirtime(flow) / flow.load;
        const double steps = slots * static_cast<double>(m_channel->GetSlotTime().GetTimeStep());
        // Time must pass whatever the load, and must not pass the end of the clock.
        if (steps < 0x1p62)
        {
            flow.arrival = Simulator::Schedule(TimeStep(std::max<int64_t>(std::llround(steps), 1)),
                                               &Runner::Arrive,
                                               this,
                                               index);
        }
    }

    void Arrive(uint32_t index)
    {
        const double mean = flows[index].arrivals.burst;
        for (uint64_t left = mean > 1 ? pcsma::DrawBurst(mean, flows[index].random->GetValue()) : 1;
             left > 0;
             --left)
        {
            Offer(index);
        }
        AwaitArrival(index, false);
    }

    void Offer(uint32_t index)
    {
        Flow& flow = flows[index];
        const Ptr<Packet> packet = Create<Packet>(flow.size);
        m_journeys[packet->GetUid()] = {index, GetSlot() + 1, GetAirtime(flow)};
        ++flow.counters.offered;
        ++flow.nAtSource;
        Send(flow, 0, packet);
    }

    static void Send(const Flow& flow, uint32_t hop, Ptr<Packet> packet)
    {
        const Ptr<PcsmaNetDevice> device = flow.path[hop];
        device->Send(packet,
                     flow.path.size() > 1 ? flow.path[hop + 1]->GetAddress()
                                          : device->GetBroadcast(),
                     PROTOCOL);
    }

    /// Give the node's saturated flows their packets, as far as its queue has room.
    void TopUp(uint32_t node)
    {
        const Ptr<PcsmaNetDevice> device = m_channel->GetPcsmaDevice(node);
        for (uint32_t level = 0; level < SATURATED_BACKLOG; ++level)
        {
            for (const uint32_t index : m_sources[node])
            {
                const Flow& flow = flows[index];
                if (flow.load == pcsma::SATURATED_LOAD && flow.nAtSource == level &&
                    device->IsLinkUp() &&
                    !device->GetQueue()->WouldOverflow(1,
                                                       flow.size +
                                                           EthernetHeader().GetSerializedSize()))
                {
                    Offer(index);
                }
            }
        }
    }

    void Wake(uint32_t node)
    {
        Simulator::ScheduleWithContext(m_channel->GetPcsmaDevice(node)->GetNode()->GetId(),
                                       Time(0),
                                       &Runner::TopUp,
                                       this,
                                       node);
    }

    void OnSent(uint32_t node, Ptr<const Packet> frame)
    {
        const auto found = m_journeys.find(frame->GetUid());
        if (found != m_journeys.end() && flows[found->second.flow].path.size() == 1)
        {
            Leave(found->second);
            Deliver(found->first);
        }
        TopUp(node);
    }

    void OnReceive(Ptr<NetDevice>,
                   Ptr<const Packet> packet,
                   uint16_t,
                   const Address&,
                   const Address&,
                   NetDevice::PacketType)
    {
        const auto found = m_journeys.find(packet->GetUid());
        if (found == m_journeys.end() || flows[found->second.flow].path.size() == 1)
        {
            return;
        }
        Journey& journey = found->second;
        const Flow& flow = flows[journey.flow];
        const bool isFirstHop = Leave(journey);
        if (++journey.hop + 1 == flow.path.size())
        {
            Deliver(found->first);
        }
        else
        {
            Send(flow, journey.hop, packet->Copy());
        }
        if (isFirstHop && flow.load == pcsma::SATURATED_LOAD)
        {
            Wake(flow.path[0]->GetChannelIndex());
        }
    }

    void OnDrop(uint32_t node, Ptr<const Packet> frame, PcsmaNetDevice::DropReason reason)
    {
        const auto found = m_journeys.find(frame->GetUid());
        if (found != m_journeys.end())
        {
            PcsmaTrafficCounters& counters = flows[found->second.flow].counters;
            ++(reason == PcsmaNetDevice::DROP_QUEUE_FULL    ? counters.queueDrops
               : reason == PcsmaNetDevice::DROP_RETRY_LIMIT ? counters.retryDrops
                                                            : counters.otherDrops);
            Leave(found->second);
            m_journeys.erase(found);
        }
        // Only these free a place. To answer a refusal with a new packet would never end.
        if (reason == PcsmaNetDevice::DROP_RETRY_LIMIT ||
            reason == PcsmaNetDevice::DROP_NO_RECEIVER)
        {
            TopUp(node);
        }
    }

    /// The packet has left the device that held it. @return whether that was its source
    bool Leave(const Journey& journey)
    {
        flows[journey.flow].nAtSource -= journey.hop == 0 ? 1 : 0;
        return journey.hop == 0;
    }

    void Deliver(uint64_t uid)
    {
        const Journey journey = m_journeys.extract(uid).mapped();
        PcsmaTrafficCounters& counters = flows[journey.flow].counters;
        ++counters.delivered;
        counters.deliveredSlots += journey.slots;
        counters.deliveredBytes += flows[journey.flow].size;
        counters.delays.Add(GetSlot() - journey.born);
    }

    Ptr<PcsmaChannel> m_channel;
    std::map<uint32_t, std::vector<uint32_t>>
        m_sources;                                    ///< the flows that each node on a path begins
    std::unordered_map<uint64_t, Journey> m_journeys; ///< by uid
};

PcsmaFlowHelper::PcsmaFlowHelper(const NetDeviceContainer& devices,
                                 const std::vector<pcsma::Flow>& flows,
                                 uint32_t packetSize)
    : m_runner(std::make_shared<Runner>(PcsmaHelper::GetChannel(devices), flows, packetSize))
{
    m_runner->Start();
    Simulator::ScheduleDestroy([keptAlive = m_runner] {});
}

void
PcsmaFlowHelper::SetLoad(uint32_t flow, double load)
{
    m_runner->SetLoad(flow, load);
}

PcsmaTrafficCounters
PcsmaFlowHelper::GetCounters(uint32_t flow) const
{
    return m_runner->Get(flow).counters;
}

void
PcsmaFlowHelper::AddTo(PcsmaStatsHelper& stats) const
{
    for (uint32_t flow = 0; flow < m_runner->flows.size(); ++flow)
    {
        const auto& path = m_runner->flows[flow].path;
        stats.AddFlow(path[0]->GetName() + " -> " +
                          (path.size() > 1 ? path.back()->GetName() : "all"),
                      [runner = m_runner, flow] { return runner->flows[flow].counters; });
    }
}

int64_t
PcsmaFlowHelper::AssignStreams(int64_t stream)
{
    for (Runner::Flow& flow : m_runner->flows)
    {
        flow.random->SetStream(stream++);
    }
    return static_cast<int64_t>(m_runner->flows.size());
}

} // namespace ns3
