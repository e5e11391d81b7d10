// SPDX-License-Identifier: GPL-2.0-only

// Bulk TCP between an access point and its clients, who all hear each other. The tuner is told
// nothing of the connections, and is set beside the one p that was best in hindsight.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;

namespace
{

/// @param policy the type of the tuner's policy, or empty to keep @p p
PcsmaCourse
Simulate(uint32_t nClients, bool isUplink, double seconds, double p, const std::string& policy = "")
{
    const NodeContainer nodes(1 + nClients);
    PcsmaHelper mac;
    mac.SetDeviceAttribute("Probability", DoubleValue(p));
    const NetDeviceContainer devices = mac.Install(nodes, pcsma::MakeClique(nodes.GetN()));
    InternetStackHelper stack;
    stack.Install(nodes);
    stack.AssignStreams(nodes, PcsmaHelper::AssignStreams(devices, 0));
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    PcsmaRoutingHelper::PopulateRoutes(interfaces);
    if (!policy.empty())
    {
        PcsmaTunerHelper tuning;
        tuning.SetPolicy(policy);
        tuning.Install(devices);
    }

    std::vector<Ptr<PacketSink>> sinks;
    for (uint32_t client = 1; client <= nClients; ++client)
    {
        const uint32_t receiver = isUplink ? 0 : client;
        const InetSocketAddress address(interfaces.GetAddress(receiver), 9000 + client);
        PacketSinkHelper sink("ns3::TcpSocketFactory", address);
        sinks.push_back(DynamicCast<PacketSink>(sink.Install(nodes.Get(receiver)).Get(0)));
        BulkSendHelper source("ns3::TcpSocketFactory", address);
        source.SetAttribute("SendSize", UintegerValue(14480));
        source.Install(nodes.Get(isUplink ? client : 0)).Start(MilliSeconds(10 * client));
    }

    // Each client's Mb/s in the second half. Half a segment stands in for none.
    PcsmaOutcome outcome;
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
    std::vector<uint64_t> before;
    before.reserve(sinks.size());
    for (const auto& sink : sinks)
    {
        before.push_back(sink->GetTotalRx());
    }
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
    for (uint32_t i = 0; i < nClients; ++i)
    {
        const double bytes = std::max<double>(sinks[i]->GetTotalRx() - before[i], 724);
        outcome.rates.push_back(8e-6 * bytes / seconds);
    }
    return {outcome};
}

void
Run(uint32_t nClients, uint32_t nRuns, double seconds)
{
    PcsmaComparison comparison(
        nRuns,
        {PcsmaComparison::TOTAL, PcsmaComparison::WEAKEST, PcsmaComparison::GAIN});
    comparison.SetReference("best single p", "single p");
    std::cout << nClients << " clients; Mb/s, with 95% intervals\n";
    for (const bool isUplink : {false, true})
    {
        const std::string name = isUplink ? "uplink" : "downlink";
        comparison.AddBest(name,
                           "best single p",
                           {0.02, 0.035, 0.06, 0.1, 0.16, 0.25, 0.38, 0.55},
                           [&](double p) { return Simulate(nClients, isUplink, seconds, p); });
        comparison.Add(name, "auto", [&] {
            return Simulate(nClients, isUplink, seconds, 0.1, "ns3::PcsmaUtilityPolicy");
        });
        comparison.Add(name, "distributed", [&] {
            return Simulate(nClients, isUplink, seconds, 0.1, "ns3::PcsmaDistributedPolicy");
        });
        std::cout << comparison.FormatTable(name) << std::flush;
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
    uint32_t nClients = 5;
    uint32_t nRuns = 3;
    double seconds = 5;
    PcsmaCommandLine line(__FILE__);
    line.AddCount("clients", "Each has one connection", nClients, 1, 100);
    line.AddCount("runs", "The replications, from RngRun upwards", nRuns, 1, 10000);
    line.AddNumber("seconds", "The time to settle, and then to measure", seconds, 0.1, 10000);
    return line.Run(argc, argv, [&] { Run(nClients, nRuns, seconds); });
}
