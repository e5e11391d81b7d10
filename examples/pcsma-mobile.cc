// SPDX-License-Identifier: GPL-2.0-only

// Saturated nodes that walk about a square. Their conflict graph follows from path loss.

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"
#include "ns3/propagation-module.h"

#include <cstdio>
#include <numeric>

using namespace ns3;

namespace
{

void
Run(uint32_t nNodes, double threshold)
{
    // The nodes set out from the middle, so the crowd thins and throughput rises.
    NodeContainer nodes(nNodes);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::RandomDiscPositionAllocator",
                                  "Rho",
                                  StringValue("ns3::UniformRandomVariable[Max=20]"));
    mobility.SetMobilityModel("ns3::RandomDirection2dMobilityModel",
                              "Bounds",
                              RectangleValue(Rectangle(-150, 150, -150, 150)),
                              "Speed",
                              StringValue("ns3::UniformRandomVariable[Min=2|Max=12]"));
    mobility.Install(nodes);

    // [positions]
    PcsmaHelper mac;
    mac.SetDeviceAttribute("Saturated", BooleanValue(true));
    mac.SetPropagationLossModel(CreateObject<LogDistancePropagationLossModel>(), 16, threshold);
    NetDeviceContainer devices = mac.Install(nodes);
    // [end]
    Ptr<PcsmaChannel> channel = PcsmaHelper::GetChannel(devices);

    std::puts("time (s)  edges  total throughput  Jain's index");
    const Time window = Seconds(2);
    for (int i = 0; i < 10; ++i)
    {
        PcsmaStatsHelper helper(devices, Simulator::Now(), Simulator::Now() + window);
        Simulator::Stop(window);
        Simulator::Run();
        const PcsmaStats stats = helper.GetStats();
        const std::vector<double> throughput = stats.GetThroughput();
        std::printf("%8.0f %6zu %17.3f %13.3f\n",
                    Simulator::Now().GetSeconds(),
                    channel->GetGraph().GetNEdges(),
                    std::accumulate(throughput.begin(), throughput.end(), 0.0),
                    stats.GetFairness());
    }
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t nNodes = 20;
    double threshold = -82;
    PcsmaCommandLine line(__FILE__);
    line.AddCount("nodes", "The number of nodes", nNodes, 1, 1000);
    line.AddNumber("threshold", "The carrier-sense threshold, in dBm", threshold, -200, 16);
    return line.Run(argc, argv, [&] { Run(nNodes, threshold); });
}
