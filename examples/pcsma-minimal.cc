// SPDX-License-Identifier: GPL-2.0-only

// The smallest scenario: saturated nodes on a conflict graph, and their throughput.

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    // [scenario]
    auto graph = pcsma::MakePath(4); // or pcsma::ReadGraph("campus.edges")
    NodeContainer nodes(graph.GetNNodes());

    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(5));
    mac.SetDeviceAttribute("Probability", DoubleValue(0.2));
    mac.SetDeviceAttribute("Saturated", BooleanValue(true));
    NetDeviceContainer devices = mac.Install(nodes, graph);

    PcsmaStatsHelper stats(devices, Seconds(1), Seconds(10));
    Simulator::Stop(Seconds(10));
    Simulator::Run();
    stats.GetStats().PrintTable(std::cout);
    Simulator::Destroy();
    // [end]
    return 0;
}
