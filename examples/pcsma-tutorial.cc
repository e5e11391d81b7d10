// SPDX-License-Identifier: GPL-2.0-only

// The tutorial's scenario: saturated nodes on the graph in a file, with or without the tuner.

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string path;
    bool tune = false;
    PcsmaCommandLine line(__FILE__);
    line.AddText("graph", "The conflict graph's file; by default a star of five nodes", path);
    line.AddValue("tune", "Whether a tuner sets each p", tune);
    return line.Run(argc, argv, [&] {
        // [scenario]
        const auto graph = path.empty() ? pcsma::MakeStar(5) : pcsma::ReadGraph(path);
        NodeContainer nodes(graph.GetNNodes());

        PcsmaHelper mac;
        mac.SetChannelAttribute("TxSlots", UintegerValue(5));
        mac.SetDeviceAttribute("Probability", DoubleValue(0.3));
        mac.SetDeviceAttribute("Saturated", BooleanValue(true));
        NetDeviceContainer devices = mac.Install(nodes, graph);
        if (tune)
        {
            PcsmaTunerHelper().Install(devices);
        }

        PcsmaStatsHelper stats(devices, Seconds(10), Seconds(100));
        Simulator::Stop(Seconds(100));
        Simulator::Run();
        stats.GetStats().PrintTable(std::cout);
        Simulator::Destroy();
        // [end]
    });
}
