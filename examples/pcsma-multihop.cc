// SPDX-License-Identifier: GPL-2.0-only

// A UDP flow along a chain, measured by FlowMonitor and captured as pcap.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/flow-monitor-module.h"
#include "ns3/internet-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;

namespace
{

void
Run(uint32_t nHops, double p, bool hidden, const std::string& pcap)
{
    NodeContainer nodes(nHops + 1);
    PcsmaHelper mac;
    mac.SetChannelAttribute("ReceptionRule", StringValue(hidden ? "HiddenTerminals" : "SameSlot"));
    mac.SetDeviceAttribute("Probability", DoubleValue(p));
    NetDeviceContainer devices = mac.Install(nodes, pcsma::MakePath(nodes.GetN()));
    mac.EnablePcap(pcap, devices);

    // [routes]
    InternetStackHelper().Install(nodes);
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    PcsmaRoutingHelper::PopulateRoutes(interfaces);
    // [end]

    const InetSocketAddress address(interfaces.GetAddress(nHops), 9000);
    PacketSinkHelper("ns3::UdpSocketFactory", address).Install(nodes.Get(nHops));
    OnOffHelper source("ns3::UdpSocketFactory", address);
    source.SetConstantRate(DataRate("2Mbps"), 1000);
    source.Install(nodes.Get(0)).Stop(Seconds(2));

    FlowMonitorHelper flows;
    Ptr<FlowMonitor> monitor = flows.InstallAll();
    PcsmaStatsHelper stats(devices, Seconds(0), Seconds(2));
    Simulator::Stop(Seconds(3));
    Simulator::Run();

    stats.GetStats().PrintTable(std::cout);
    for (const auto& [id, flow] : monitor->GetFlowStats())
    {
        std::cout << "Flow " << id << ": " << flow.rxPackets << " of " << flow.txPackets
                  << " packets arrived";
        if (flow.rxPackets > 0)
        {
            std::cout << ", after " << flow.delaySum.GetSeconds() * 1000 / flow.rxPackets
                      << " ms on average";
        }
        std::cout << '\n';
    }
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t nHops = 4;
    double p = 0.2;
    bool hidden = false;
    std::string pcap = "pcsma-multihop";
    PcsmaCommandLine line(__FILE__);
    line.AddCount("hops", "The length of the chain", nHops, 1, 64); // a packet's time to live
    line.AddNumber("p", "Every node's attempt probability", p, 0, 1);
    line.AddValue("hidden", "Also lose frames to hidden terminals", hidden);
    line.AddText("pcap", "The start of the pcap files' names", pcap);
    return line.Run(argc, argv, [&] { Run(nHops, p, hidden, pcap); });
}
