// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-comparison-trials.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-helper.h"
#include "pcsma-radio.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

namespace
{

bool
Contains(const std::vector<std::string>& names, const std::string& name)
{
    return std::find(names.begin(), names.end(), name) != names.end();
}

/// Nodes in a square, with 5,000 square metres each. @param stream the first free one, moved on
NodeContainer
PlaceNodes(uint32_t nNodes, bool isMobile, int64_t& stream)
{
    NodeContainer nodes(nNodes);
    const std::string side = std::to_string(std::sqrt(5000.0 * nNodes));
    const StringValue coordinate("ns3::UniformRandomVariable[Min=0|Max=" + side + "]");
    const auto places = CreateObject<RandomRectanglePositionAllocator>();
    places->SetAttribute("X", coordinate);
    places->SetAttribute("Y", coordinate);
    stream += places->AssignStreams(stream);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    if (isMobile)
    {
        mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                                  "Speed",
                                  StringValue("ns3::UniformRandomVariable[Min=10|Max=30]"),
                                  "Pause",
                                  StringValue("ns3::ConstantRandomVariable[Constant=0]"),
                                  "PositionAllocator",
                                  PointerValue(places));
    }
    mobility.Install(nodes);
    stream += mobility.AssignStreams(nodes, stream);
    return nodes;
}

/// A node stays for 10 s and is away for 5 s, on average. Node 0 always stays.
void
Churn(Ptr<PcsmaChannel> channel, Ptr<UniformRandomVariable> random)
{
    for (uint32_t i = 1; i < channel->GetNDevices(); ++i)
    {
        const Ptr<PcsmaNetDevice> device = channel->GetPcsmaDevice(i);
        device->SetPresent(random->GetValue() < (device->IsPresent() ? 0.9 : 0.2));
    }
    Simulator::Schedule(Seconds(1), &Churn, channel, random);
}

NetDeviceContainer
InstallSaturated(PcsmaHelper& mac, const std::string& kind, uint32_t nNodes)
{
    int64_t stream = 1;
    mac.SetRange(100);
    mac.SetDeviceAttribute("Saturated", BooleanValue(true));
    NetDeviceContainer devices = mac.Install(PlaceNodes(nNodes, kind == "mobile", stream));
    PcsmaHelper::AssignStreams(devices, stream);
    if (kind == "churning")
    {
        const auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(0);
        // Just after each second, so that whoever measures one sees the nodes that took part.
        Simulator::Schedule(Seconds(1) + TimeStep(1),
                            &Churn,
                            PcsmaHelper::GetChannel(devices),
                            random);
    }
    return devices;
}

/// From each node to one of its neighbours. In a mix, two in three offer less than a fair share.
std::vector<pcsma::Flow>
DrawLinks(const pcsma::Graph& graph, bool isMix, pcsma::Random& random)
{
    std::vector<pcsma::Flow> flows;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        const uint32_t degree = graph.GetDegree(node);
        if (degree > 0)
        {
            flows.push_back({{node, *(graph.GetNeighbours(node).begin() + random.Below(degree))}});
            if (isMix && node % 3 != 0)
            {
                flows.back().load = random.Uniform(0.1, 1) / (1 + degree);
            }
        }
    }
    return flows;
}

/// From every third node, saturated, over 2 to 4 hops; over one where it has no such path.
std::vector<pcsma::Flow>
DrawPaths(const pcsma::Graph& graph, pcsma::Random& random)
{
    std::vector<pcsma::Flow> flows;
    for (uint32_t source = 0; source < graph.GetNNodes(); source += 3)
    {
        const std::vector<uint32_t> next = pcsma::FindNextHops(graph, source);
        std::vector<uint32_t> near;
        std::vector<uint32_t> far;
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            if (node != source && next[next[next[next[node]]]] == source)
            {
                (next[node] == source ? near : far).push_back(node);
            }
        }
        const std::vector<uint32_t>& ends = far.empty() ? near : far;
        if (!ends.empty())
        {
            flows.push_back({pcsma::FindPath(graph, source, ends[random.Below(ends.size())])});
        }
    }
    return flows;
}

} // namespace

std::vector<std::string>
PcsmaGetSaturatedTrials()
{
    return {"fixed", "mobile", "churning"};
}

std::vector<std::string>
PcsmaGetTrafficTrials()
{
    return {"load", "hidden", "flows", "both", "lossy", "sinr"};
}

pcsma::Network
PcsmaMakeTrial(const std::string& kind, uint32_t nNodes, uint32_t txSlots)
{
    if (!Contains(PcsmaGetTrafficTrials(), kind))
    {
        throw pcsma::InputError("there is no trial with flows named " + pcsma::Quote(kind));
    }
    constexpr double MEAN_DEGREE = 5;
    constexpr double RANGE = 32; // metres: about as far as the default radio decodes
    pcsma::Random random(RngSeedManager::GetSeed(), RngSeedManager::GetRun());
    auto network = pcsma::MakeNetwork(pcsma::MakeDisk(nNodes, MEAN_DEGREE, random, RANGE), txSlots);
    if (kind == "sinr")
    {
        pcsma::SetRadio(network);
    }
    else if (kind == "hidden" || kind == "both")
    {
        network.reception.rule = pcsma::Reception::HIDDEN_TERMINALS;
    }
    const pcsma::Graph& graph = network.graph;
    network.traffic.flows = Contains({"flows", "both", "lossy"}, kind)
                                ? DrawPaths(graph, random)
                                : DrawLinks(graph, kind == "load", random);
    for (uint32_t node = 0; kind == "lossy" && node < nNodes; ++node)
    {
        if (node % 5 < 2)
        {
            for (const uint32_t sender : graph.GetNeighbours(node))
            {
                network.reception.losses.push_back({sender, node, 0.6});
            }
        }
    }
    return network;
}

NetDeviceContainer
PcsmaInstallTrial(const std::string& kind, uint32_t nNodes, uint32_t txSlots, double p)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(txSlots));
    mac.SetDeviceAttribute("Probability", DoubleValue(p));
    if (Contains(PcsmaGetSaturatedTrials(), kind))
    {
        return InstallSaturated(mac, kind, nNodes);
    }
    const pcsma::Network network = PcsmaMakeTrial(kind, nNodes, txSlots);
    NetDeviceContainer devices = mac.Install(NodeContainer(nNodes), network);
    PcsmaHelper::AssignStreams(devices, 0);
    return devices;
}

} // namespace ns3
