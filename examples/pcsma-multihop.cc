// SPDX-License-Identifier: GPL-2.0-only

// A UDP flow along a chain, measured by FlowMonitor and captured as pcap.

#include "example-support.h"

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

    // By default ARP holds only three packets while it waits for an answer.
    Config::SetDefault("ns3::ArpCache::PendingQueueSize", UintegerValue(100));

    // [routes]
    InternetStackHelper().Install(nodes);
    auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    const Ipv4Address destination = interfaces.GetAddress(nHops);
    for (uint32_t i = 0; i + 1 < nHops; ++i)
    {
        const auto [ipv4, interface] = interfaces.Get(i);
        auto routing = Ipv4StaticRoutingHelper().GetStaticRouting(ipv4);
        routing->AddHostRouteTo(destination, interfaces.GetAddress(i + 1), interface);
    }
    // [end]

    const InetSocketAddress address(destination, 9000);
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
    example::Argument hops{"4"};
    example::Argument p{"0.2"};
    example::Argument pcap{"pcsma-multihop"};
    bool hidden = false;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("hops", "The length of the chain", hops);
    commandLine.AddValue("p", "Every node's attempt probability", p);
    commandLine.AddValue("hidden", "Also lose frames to hidden terminals", hidden);
    commandLine.AddValue("pcap", "The start of the pcap files' names", pcap);
    commandLine.Parse(argc, argv);
    return example::ReportErrors("pcsma-multihop", [&] {
        // A packet's time to live is 64 hops.
        Run(hops.ToCount("--hops", 1, 64), p.ToNumber("--p", 0, 1), hidden, pcap.text);
    });
}
