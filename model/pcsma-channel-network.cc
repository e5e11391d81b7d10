// SPDX-License-Identifier: GPL-2.0-only

// The network on a channel: its graph, its reception and its flows.

#include "engine/slot-engine.h"
#include "pcsma-channel.h"
#include "pcsma-error.h"
#include "pcsma-net-device.h"
#include "pcsma-position-tracker.h"

#include "ns3/log.h"

#include <iterator>
#include <utility>

namespace ns3
{

namespace
{

bool
IsWhole(const pcsma::Flow& flow, const pcsma::Graph& graph)
{
    const auto isBroken = [&graph](uint32_t a, uint32_t b) {
        return b >= graph.GetNNodes() || !graph.HasEdge(a, b);
    };
    return std::adjacent_find(flow.path.begin(), flow.path.end(), isBroken) == flow.path.end();
}

} // namespace

void
PcsmaChannel::SetGraph(const pcsma::Graph& graph)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaChannel");
    NS_LOG_FUNCTION(this << graph.GetNNodes() << graph.GetNEdges());
    RequireSize(graph);
    pcsma::SlotEngine& medium = Sync();
    bool changed = false;
    std::vector<uint32_t> differing;
    // All removals come first, so that an edge on its way out garbles nothing.
    for (const bool joined : {false, true})
    {
        for (uint32_t a = 0; a < graph.GetNNodes(); ++a)
        {
            const auto wanted = graph.GetNeighbours(a);
            const auto& current = medium.GetNeighbours(a);
            differing.clear();
            std::set_symmetric_difference(wanted.begin(),
                                          wanted.end(),
                                          current.begin(),
                                          current.end(),
                                          std::back_inserter(differing));
            for (uint32_t b : differing)
            {
                changed |= medium.SetEdge(a, b, joined);
            }
        }
    }
    if (changed)
    {
        NotifyGraphChanged();
    }
}

pcsma::Graph
PcsmaChannel::GetGraph() const
{
    std::vector<pcsma::Edge> edges;
    std::vector<std::string> names;
    for (uint32_t a = 0; a < m_devices.size(); ++a)
    {
        names.push_back(m_devices[a]->GetName());
        for (uint32_t b : m_medium->GetNeighbours(a))
        {
            if (a < b && m_medium->IsPresent(a) && m_medium->IsPresent(b))
            {
                edges.emplace_back(a, b);
            }
        }
    }
    pcsma::Graph graph(static_cast<uint32_t>(m_devices.size()), edges);
    graph.SetNames(std::move(names));
    return graph;
}

uint64_t
PcsmaChannel::GetGraphVersion() const
{
    return m_graphVersion;
}

void
PcsmaChannel::AddEdge(uint32_t a, uint32_t b)
{
    SetEdge(a, b, true);
}

void
PcsmaChannel::RemoveEdge(uint32_t a, uint32_t b)
{
    SetEdge(a, b, false);
}

void
PcsmaChannel::SetEdge(uint32_t a, uint32_t b, bool joined)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaChannel");
    NS_LOG_FUNCTION(this << a << b << joined);
    if (GetPcsmaDevice(a) == GetPcsmaDevice(b))
    {
        throw pcsma::InputError("device " + std::to_string(a) + " cannot have an edge to itself");
    }
    if (Sync().SetEdge(a, b, joined))
    {
        NotifyGraphChanged();
    }
}

void
PcsmaChannel::SetReceptionRule(ReceptionRule rule)
{
    static_assert(int{SINR} == pcsma::Reception::SINR &&
                  int{HIDDEN_TERMINALS} == pcsma::Reception::HIDDEN_TERMINALS);
    if (rule == GetReceptionRule())
    {
        return;
    }
    const bool radioChanges = rule == SINR || GetReceptionRule() == SINR;
    pcsma::Reception reception = GetReception();
    reception.rule = static_cast<pcsma::Reception::Rule>(rule);
    SetReception(std::move(reception));
    if (radioChanges && !m_devices.empty())
    {
        if (const auto tracker = GetObject<PcsmaPositionTracker>())
        {
            tracker->Update();
        }
    }
}

PcsmaChannel::ReceptionRule
PcsmaChannel::GetReceptionRule() const
{
    return static_cast<ReceptionRule>(GetReception().rule);
}

void
PcsmaChannel::SetReception(pcsma::Reception reception)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaChannel");
    NS_LOG_FUNCTION(this << reception.rule << reception.powers.size() << reception.losses.size());
    pcsma::Network network = pcsma::MakeNetwork(pcsma::Graph(m_devices.size()), 1);
    network.reception = std::move(reception);
    network.Check();
    Sync().SetReception(std::move(network.reception));
    m_powersChecked = false;
    ++m_graphVersion;
    Reschedule();
}

const pcsma::Reception&
PcsmaChannel::GetReception() const
{
    return m_medium->GetReception();
}

void
PcsmaChannel::SetNetwork(const pcsma::Network& network)
{
    RequireSize(network.graph);
    network.Check();
    // One length becomes the channel's T while that may still change, so that all can read it.
    const std::vector<uint32_t>& txSlots = network.frames.txSlots;
    if (!txSlots.empty() && !HasBegun() && pcsma::Frames{txSlots}.GetCommonLength())
    {
        SetTxSlots(txSlots.front());
    }
    for (uint32_t i = 0; i < m_devices.size(); ++i)
    {
        m_devices[i]->SetName(network.graph.GetName(i));
        m_devices[i]->SetTxSlots(txSlots[i] == m_txSlots ? 0 : txSlots[i]);
    }
    SetCollisionSlots(network.frames.collisionSlots);
    SetReception(network.reception);
    SetGraph(network.graph);
}

pcsma::Network
PcsmaChannel::GetNetwork() const
{
    pcsma::Network network{GetGraph(), {{}, GetCollisionSlots()}, GetTraffic(), GetReception()};
    std::vector<pcsma::Flow>& flows = network.traffic.flows;
    bool allBroadcast = flows.empty();
    for (const auto& device : m_devices)
    {
        network.frames.txSlots.push_back(device->GetTxSlots());
        const uint32_t receiver = device->FindReceiver(device->GetFillerDestination());
        allBroadcast &= device->IsSaturated() && device->IsPresent() && receiver == PCSMA_BROADCAST;
        if (device->IsSaturated())
        {
            flows.push_back({{device->m_index, receiver}});
            flows.back().path.resize(receiver == PCSMA_BROADCAST ? 1 : 2);
        }
    }
    const auto isLeftOut = [&](const pcsma::Flow& flow) {
        return allBroadcast || !m_medium->IsPresent(flow.path.front()) ||
               !IsWhole(flow, network.graph);
    };
    flows.erase(std::remove_if(flows.begin(), flows.end(), isLeftOut), flows.end());
    if (flows.empty() && !allBroadcast)
    {
        flows.push_back({{0}, 0}); // No flows at all would mean that every node is saturated.
    }
    return network;
}

uint32_t
PcsmaChannel::AddTraffic(const pcsma::Traffic& traffic)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaChannel");
    NS_LOG_FUNCTION(this << traffic.flows.size() << traffic.queue);
    pcsma::Network network = pcsma::MakeNetwork(GetGraph(), 1);
    network.traffic = traffic;
    network.Check();
    const auto first = static_cast<uint32_t>(GetTraffic().flows.size());
    Sync().AddTraffic(traffic);
    Reschedule();
    return first;
}

const pcsma::Traffic&
PcsmaChannel::GetTraffic() const
{
    return m_medium->GetTraffic();
}

void
PcsmaChannel::SetLoad(uint32_t flow, double load)
{
    NS_LOG_STATIC_TEMPLATE_DEFINE("PcsmaChannel");
    NS_LOG_FUNCTION(this << flow << load);
    RequireFlow(flow);
    if (!(load >= 0))
    {
        throw pcsma::InputError("a flow's load cannot be negative, and must be a number");
    }
    Sync().SetLoad(flow, load);
    Reschedule();
}

PcsmaTrafficCounters
PcsmaChannel::GetFlowCounters(uint32_t flow)
{
    RequireFlow(flow);
    return Sync().GetFlowCounters(flow);
}

void
PcsmaChannel::KeepAccounts(bool withHarm)
{
    Sync().KeepAccounts(withHarm);
}

pcsma::Account
PcsmaChannel::GetAccount(uint32_t index)
{
    return Sync().GetAccount(index);
}

void
PcsmaChannel::RequireSize(const pcsma::Graph& graph) const
{
    if (graph.GetNNodes() != m_devices.size())
    {
        throw pcsma::InputError("the graph has " + std::to_string(graph.GetNNodes()) +
                                " nodes, but the channel has " + std::to_string(m_devices.size()) +
                                " devices");
    }
}

void
PcsmaChannel::RequirePowers()
{
    if (!std::exchange(m_powersChecked, true) && GetReceptionRule() == SINR &&
        GetReception().powers.empty() && GetGraph().GetNEdges() > 0)
    {
        throw pcsma::InputError("the Sinr rule needs received powers: install the devices with a "
                                "PropagationLossModel or a Network, or call SetReception()");
    }
}

void
PcsmaChannel::RequireFlow(uint32_t flow) const
{
    if (flow >= GetTraffic().flows.size())
    {
        throw pcsma::InputError("there is no flow " + std::to_string(flow) + " on a channel of " +
                                std::to_string(GetTraffic().flows.size()));
    }
}

} // namespace ns3
