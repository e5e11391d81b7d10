// SPDX-License-Identifier: GPL-2.0-only

// The smallest scenario: saturated nodes on a conflict graph, and their throughput.

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
try
{
    std::string file;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("graph", "A conflict graph file; a ring of six without one", file);
    commandLine.Parse(argc, argv);

    // [scenario]
    auto graph = file.empty() ? pcsma::MakeRing(6) : pcsma::ReadGraph(file);
    NodeContainer nodes(graph.GetNNodes());

    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(5));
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
catch (const pcsma::InputError& error)
{
    std::cerr << "pcsma-minimal: " << error.what() << '\n';
    return 2;
}
