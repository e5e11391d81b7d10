// SPDX-License-Identifier: GPL-2.0-only

// The statistics of ordinary applications, against ns-3's FlowMonitor.

#include "pcsma-comparison.h"
#include "pcsma-flow-helper.h"
#include "pcsma-routing-helper.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-module.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::tests
{

namespace
{

/// A chain of four with hidden terminals: UDP from end to end, and another flow back.
class UdpChain : public Network
{
  public:
    explicit UdpChain(bool isTcp)
        : Network(pcsma::MakePath(4), 0.08)
    {
        channel->SetReceptionRule(PcsmaChannel::HIDDEN_TERMINALS);
        SetAll("RetryLimit", UintegerValue(isTcp ? 7 : 1));
        InternetStackHelper stack;
        stack.Install(nodes);
        stack.AssignStreams(nodes, 4);
        const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
        PcsmaRoutingHelper::PopulateRoutes(interfaces);

        const char* udp = "ns3::UdpSocketFactory";
        const char* back = isTcp ? "ns3::TcpSocketFactory" : udp;
        const InetSocketAddress far(interfaces.GetAddress(3), 9);
        const InetSocketAddress near(interfaces.GetAddress(1), 10);
        PacketSinkHelper(udp, far).Install(nodes.Get(3));
        PacketSinkHelper(back, near).Install(nodes.Get(1));
        OnOffHelper source(udp, far);
        source.SetConstantRate(DataRate("400kbps"), 500);
        source.Install(nodes.Get(0)).Stop(Seconds(5));
        OnOffHelper other(back, near);
        other.SetConstantRate(DataRate("270kbps"), 500);
        other.Install(nodes.Get(3)).Stop(Seconds(5));
    }
};

void
FlowsAgreeWithFlowMonitor()
{
    for (const bool isTcp : {false, true})
    {
        UdpChain chain(isTcp);
        FlowMonitorHelper theirs;
        theirs.SetMonitorAttribute("DelayBinWidth", StringValue("0.00001"));
        const Ptr<FlowMonitor> monitor = theirs.InstallAll();
        const PcsmaStatsHelper helper(chain.devices, Seconds(0), Seconds(7));
        RunUntil(70000);
        const PcsmaStats stats = helper.GetStats();
        PCSMA_EXPECT_EQ(stats.flows.size(), monitor->GetFlowStats().size());
        const auto classifier = DynamicCast<Ipv4FlowClassifier>(theirs.GetClassifier());
        for (auto [id, flow] : monitor->GetFlowStats())
        {
            const Ipv4FlowClassifier::FiveTuple ends = classifier->FindFlow(id);
            const std::string name =
                Show(ends.sourceAddress) + " > " + Show(ends.destinationAddress);
            const auto ours = std::find_if(stats.flows.begin(), stats.flows.end(), [&](auto& own) {
                return own.name.find(name) != std::string::npos;
            });
            const PcsmaTrafficCounters& traffic =
                stats.flows.at(ours - stats.flows.begin()).traffic;
            PCSMA_EXPECT_EQ(traffic.offered, flow.txPackets);
            PCSMA_EXPECT_EQ(traffic.delivered, flow.rxPackets);
            PCSMA_EXPECT_EQ(traffic.otherDrops, flow.txPackets - flow.rxPackets);

            // Ours are rounded to whole slots, and the quantile to a part in 32.
            const double count = flow.rxPackets;
            PCSMA_EXPECT_NEAR(traffic.delays.GetMean(),
                              1e4 * flow.delaySum.GetSeconds() / count,
                              0.5);
            PCSMA_EXPECT_NEAR(traffic.delays.GetJitter(),
                              1e4 * flow.jitterSum.GetSeconds() / (count - 1),
                              1);
            uint32_t bin = 0;
            for (double below = 0; below < 0.9 * count; ++bin)
            {
                below += flow.delayHistogram.GetBinCount(bin);
            }
            PCSMA_EXPECT_NEAR(traffic.delays.GetQuantile(0.9), bin / 10.0, 1 + bin / 320.0);
        }
        PCSMA_EXPECT(isTcp || PcsmaScoreFlows(stats).delivery < 0.99);
    }
}

void
FewPacketsScoreTheirOwnJitter()
{
    PcsmaStats stats{{{"a", {100}, {}}}, std::vector<PcsmaFlowStats>(3), 1};
    for (const auto& [flow, delay] : {std::pair{0, 10}, {0, 14}, {1, 50}, {1, 48}, {2, 7}})
    {
        stats.flows[flow].traffic.delays.Add(delay);
    }
    PCSMA_EXPECT_EQ(PcsmaScoreFlows(stats).jitter, (4 + 2) / 2);
}

void
AScenarioIsANetwork()
{
    UdpChain chain(false);
    PcsmaStatsHelper helper(chain.devices, Seconds(1), Seconds(4));
    RunUntil(40000);
    const pcsma::Traffic traffic = helper.GetNetwork().traffic;
    PCSMA_EXPECT_EQ(traffic.flows.size(), 2);
    PCSMA_EXPECT_EQ(traffic.flows.at(0).path, "0 1 2 3");
    PCSMA_EXPECT_EQ(traffic.flows.at(1).path, "3 2 1");
    PCSMA_EXPECT_NEAR(traffic.flows[0].load, 100 * 5e-4, 5e-4 / 3); // to a packet
    PCSMA_EXPECT_EQ(traffic.retries.value_or(0), 1);

    // A program that lists flows of its own sees only those.
    helper.AddFlow("mine", [] { return PcsmaTrafficCounters(); });
    PCSMA_EXPECT_EQ(helper.GetStats().flows.size(), 1);
    helper.SetApplicationFlows(true);
    PcsmaStats stats = helper.GetStats();
    PCSMA_EXPECT_EQ(stats.PlotDelays().series.size(), 2);
    // The key has room for a line, and for the 26 characters of "udp 10.0.0.4 > 10.0.0.2:10".
    PCSMA_EXPECT(pcsma::FormatPlot({stats.PlotDelays()}, "a.svg").find("rmargin 33\n") !=
                 std::string::npos);
    stats.percentiles = {99.9};
    std::ostringstream csv;
    stats.PrintFlowsCsv(csv);
    PCSMA_EXPECT(csv.str().find("delivery_ratio,jitter_slots,delay_p99.9_slots\n") !=
                 std::string::npos);
    stats.percentiles = {150};
    PCSMA_EXPECT_REFUSED(stats.PrintFlowsCsv(csv), "from 0 to 100, not 150");
}

void
AFlowThatIsCutOffLosesItsPackets()
{
    // Node 0 leaves, as on an empty battery: before its flow begins, or half way through it.
    for (const double seconds : {0.0, 2.5})
    {
        UdpChain chain(false);
        chain[0]->SetPresent(seconds > 0);
        Simulator::Schedule(Seconds(seconds), [&] { chain[0]->SetPresent(false); });
        FlowMonitorHelper theirs;
        const Ptr<FlowMonitor> monitor = theirs.InstallAll();
        const PcsmaStatsHelper helper(chain.devices, Seconds(0), Seconds(10));
        RunUntil(100000); // ARP holds the first packets for four seconds.
        const PcsmaTrafficCounters traffic = helper.GetStats().flows.at(0).traffic;
        const FlowMonitor::FlowStats flow = monitor->GetFlowStats().at(1);
        PCSMA_EXPECT_NEAR(flow.txPackets, 500, 1);
        PCSMA_EXPECT_EQ(traffic.offered, flow.txPackets);
        PCSMA_EXPECT_EQ(traffic.delivered, flow.rxPackets);
        PCSMA_EXPECT_EQ(traffic.otherDrops, flow.txPackets - flow.rxPackets);
        const std::vector<pcsma::Flow> left = helper.GetNetwork().traffic.flows;
        PCSMA_EXPECT_EQ(left.size(), 1);
        PCSMA_EXPECT_EQ(left.at(0).path, "3 2 1");
    }
}

void
APacketThatARelayDropsIsNotDelivered()
{
    // Node 3 sends nothing that could show where it is, and node 2 passes nothing on.
    UdpChain chain(false);
    chain.nodes.Get(3)->GetApplication(1)->SetStartTime(Seconds(99));
    chain.nodes.Get(2)->GetObject<Ipv4>()->SetForwarding(1, false);
    const PcsmaStatsHelper helper(chain.devices, Seconds(0), Seconds(2));
    RunUntil(20000);
    const PcsmaTrafficCounters traffic = helper.GetStats().flows.at(0).traffic;
    PCSMA_EXPECT_NEAR(traffic.offered, 200, 1);
    PCSMA_EXPECT_EQ(traffic.delivered, 0);
}

void
BlameNamesTheHiddenTerminal()
{
    Network network(pcsma::MakePath(4), 0.1);
    network.channel->SetReceptionRule(PcsmaChannel::HIDDEN_TERMINALS);
    const PcsmaFlowHelper flows(network.devices, {{{0, 1}, 0.1}, {{2, 3}, 0.1}});
    PcsmaStatsHelper helper(network.devices, Seconds(0.5), Seconds(2));
    helper.CountBlame();
    RunUntil(20000);
    const PcsmaNodeStats victim = helper.GetStats().nodes[0];
    PCSMA_EXPECT(victim.counters.overlaps > 20);
    PCSMA_EXPECT_EQ(victim.blame.size(), 1);
    PCSMA_EXPECT_EQ(victim.blame.at(0).first, "2");
    PCSMA_EXPECT_EQ(victim.blame.at(0).second.losses, victim.counters.overlaps);
    std::ostringstream csv;
    helper.GetStats().PrintBlameCsv(csv);
    const std::string first =
        "node,by,deferred_slots,losses\n0,2,0," + Show(victim.counters.overlaps) + '\n';
    PCSMA_EXPECT_EQ(csv.str().substr(0, first.size()), first);
}

void
PacketsArriveAsTheirFlowsSay()
{
    // As in test/solver/arrivals-test.cc; 10,000 bursts give the delay to about 3.5%.
    Network network(pcsma::Graph(4, {{0, 1}, {2, 3}}), 1);
    const PcsmaFlowHelper flows(network.devices,
                                {{{0, 1}, 0.5, 1, {1, true}}, {{2, 3}, 0.5, 1, {4}}});
    RunUntil(400000);
    PCSMA_EXPECT_NEAR(flows.GetCounters(0).offered, 40000, 1);
    PCSMA_EXPECT_EQ(flows.GetCounters(0).delays.GetMean(), 5);
    PCSMA_EXPECT_NEAR(flows.GetCounters(1).delays.GetMean(), 37.5, 0.14 * 37.5);
}

MacSuite g_suite("pcsma-statistics",
                 {{"flows agree with FlowMonitor", FlowsAgreeWithFlowMonitor},
                  {"few packets score their own jitter", FewPacketsScoreTheirOwnJitter},
                  {"a scenario is a network", AScenarioIsANetwork},
                  {"a flow that is cut off loses its packets", AFlowThatIsCutOffLosesItsPackets},
                  {"a packet that a relay drops is not delivered",
                   APacketThatARelayDropsIsNotDelivered},
                  {"blame names the hidden terminal", BlameNamesTheHiddenTerminal},
                  {"packets arrive as their flows say", PacketsArriveAsTheirFlowsSay}});

} // namespace

} // namespace ns3::tests
