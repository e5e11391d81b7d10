// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-comparison-trials.h"

#include "helper/devices.h"
#include "pcsma-helper.h"
#include "pcsma-optimizer.h"
#include "pcsma-product-form.h"
#include "pcsma-stats-helper.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3
{

namespace
{

void
RunFor(Time duration)
{
    Simulator::Stop(duration);
    Simulator::Run();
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

} // namespace

std::vector<std::string>
PcsmaGetSaturatedTrials()
{
    return {"fixed", "mobile", "churning"};
}

NetDeviceContainer
PcsmaInstallTrial(const std::string& kind, uint32_t nNodes, uint32_t txSlots, double p)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(txSlots));
    mac.SetDeviceAttribute("Probability", DoubleValue(p));
    return InstallSaturated(mac, kind, nNodes);
}

PcsmaCourse
PcsmaMeasureCourse(const NetDeviceContainer& devices,
                   Time settling,
                   Time period,
                   uint32_t nPeriods,
                   const std::vector<double>& weights)
{
    const Ptr<PcsmaChannel> channel = PcsmaHelper::GetChannel(devices);
    const std::vector<Ptr<PcsmaNetDevice>> members = ToPcsmaDevices(devices);
    RunFor(settling);
    PcsmaCourse course;
    while (course.size() < nPeriods)
    {
        const PcsmaStatsHelper helper(devices, Simulator::Now(), Simulator::Now() + period, 1);
        RunFor(period);
        const PcsmaStats stats = helper.GetStats();
        PcsmaOutcome& outcome = course.emplace_back();
        outcome.graph = channel->GetGraph();
        const double halfFrame =
            0.5 * channel->GetTxSlots() / static_cast<double>(stats.nodes[0].counters.slots);
        for (std::size_t i = 0; i < members.size(); ++i)
        {
            outcome.rates.push_back(std::max(stats.nodes[i].throughput.mean, halfFrame));
            outcome.weights.push_back(!members[i]->IsPresent() ? 0
                                      : weights.empty()        ? 1
                                                               : weights.at(i));
        }
    }
    return course;
}

double
PcsmaFindBestP(const PcsmaCourse& course, uint32_t txSlots)
{
    // The graphs are solved side by side, as one.
    std::vector<pcsma::Edge> edges;
    std::vector<double> weights;
    for (const PcsmaOutcome& outcome : course)
    {
        if (outcome.weights.empty() || outcome.weights.size() != outcome.graph.GetNNodes())
        {
            throw pcsma::InputError("each period needs a graph, and a weight for each node");
        }
        for (const auto& [a, b] : outcome.graph.GetEdges())
        {
            edges.emplace_back(weights.size() + a, weights.size() + b);
        }
        const double total = std::accumulate(outcome.weights.begin(), outcome.weights.end(), 0.0);
        for (const double weight : outcome.weights)
        {
            weights.push_back(weight > 0 ? weight / total : 0);
        }
    }
    const auto exact = pcsma::ProductForm().Bind(pcsma::Graph(weights.size(), edges));
    return pcsma::FindBestCommonP(*exact, txSlots, weights);
}

} // namespace ns3
