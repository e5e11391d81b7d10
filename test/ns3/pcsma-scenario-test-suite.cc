// SPDX-License-Identifier: GPL-2.0-only

// A pcsma::Network in a scenario, and flows of real packets.

#include "pcsma-comparison-trials.h"
#include "pcsma-flow-helper.h"
#include "pcsma-simulate.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

std::string
Describe(const pcsma::Network& network)
{
    std::string text = Show(network.graph) + " T " + Show(network.frames.txSlots) + " C " +
                       Show(network.frames.collisionSlots) + " rule " +
                       Show(network.reception.rule) + " queue " + Show(network.traffic.queue) +
                       " retries " + Show(network.traffic.retries.value_or(999));
    for (const pcsma::Flow& flow : network.traffic.flows)
    {
        text += " (" + Show(flow.path) + ") " + Show(flow.load) + ' ' + Show(flow.weight);
    }
    for (const auto& links : {network.reception.powers, network.reception.losses})
    {
        for (const auto& [from, to, value] : links)
        {
            text += ' ' + Show(from) + '>' + Show(to) + ' ' + Show(value);
        }
    }
    return text;
}

void
InstalledNetworkIsTheSimulatedOne()
{
    std::vector<pcsma::Network> networks{pcsma::MakeNetwork(pcsma::MakeRing(9), 3)};
    for (const std::string& kind : PcsmaGetTrafficTrials())
    {
        pcsma::Network& network = networks.emplace_back(PcsmaMakeTrial(kind, 9, 3));
        network.frames.txSlots[networks.size()] = 7;
        network.frames.collisionSlots = kind == "load" ? 2 : 0;
        network.traffic.queue = 5;
        network.traffic.retries = 3;
    }
    for (const pcsma::Network& given : networks)
    {
        const PcsmaStats expected =
            PcsmaSimulate(given, std::vector<double>(9, 0.1), 5000, RngSeedManager::GetRun());
        const Network network(PcsmaHelper().Install(NodeContainer(9), given));
        RunUntil(5000);
        for (uint32_t node = 0; node < 9; ++node)
        {
            PCSMA_EXPECT_EQ(network[node]->GetCounters(), expected.nodes[node].counters);
        }
        PCSMA_EXPECT_EQ(Describe(network.channel->GetNetwork()), Describe(given));
    }
}

void
BadNetworkInstallsNothing()
{
    pcsma::Network network = pcsma::MakeNetwork(pcsma::MakePath(3), 5);
    const NodeContainer nodes(3);
    PCSMA_EXPECT_REFUSED(PcsmaHelper().Install(NodeContainer(2), network), "has 3 nodes");
    network.traffic.flows = {{{0, 2}}};
    PCSMA_EXPECT_REFUSED(PcsmaHelper().Install(nodes, network), "needs an edge");
    PCSMA_EXPECT_EQ(nodes.Get(0)->GetNDevices(), 0);
    Simulator::Destroy();
}

/// @param asPackets whether the flows of @p given go through a PcsmaFlowHelper
PcsmaStats
Measure(const pcsma::Network& given, double p, bool asPackets, double slots)
{
    PcsmaHelper mac;
    mac.SetDeviceAttribute("Probability", DoubleValue(p));
    mac.SetDeviceAttribute("RetryLimit", UintegerValue(1000));
    const NodeContainer nodes(given.graph.GetNNodes());
    const Network network(asPackets ? mac.InstallWithoutTraffic(nodes, given)
                                    : mac.Install(nodes, given));
    PcsmaStatsHelper stats(network.devices, Slots(1000), Slots(1000 + slots));
    if (asPackets)
    {
        PcsmaFlowHelper flows(network.devices, given.traffic.flows);
        flows.AssignStreams(100);
        flows.AddTo(stats);
    }
    RunUntil(1000 + slots);
    return stats.GetStats();
}

void
LoneQueueFollowsItsClosedForm()
{
    // Pollaczek and Khinchine's wait, for 0.1 arrivals a slot and a service of 5 slots. It holds in
    // slotted time too, counted from the end of the slot of arrival.
    pcsma::Network network = pcsma::MakeNetwork(pcsma::MakePath(2), 5);
    network.traffic.flows = {{{0, 1}, 0.5}};
    const PcsmaFlowStats flow = Measure(network, 1, true, 2e5).flows.at(0);
    PCSMA_EXPECT_EQ(flow.name, "0 -> 1");
    PCSMA_EXPECT_NEAR(flow.throughput.mean, 0.5, HALF_WIDTHS * flow.throughput.halfWidth);
    PCSMA_EXPECT_NEAR(flow.delay.mean,
                      5 + 0.1 * 25 / (2 * 0.5),
                      HALF_WIDTHS * flow.delay.halfWidth);
}

void
PacketsAgreeWithChannelFlows()
{
    pcsma::Network network = pcsma::MakeNetwork(pcsma::MakePath(6), 5);
    network.frames.txSlots[1] = 3;
    network.reception.rule = pcsma::Reception::HIDDEN_TERMINALS;
    network.traffic.flows = {{{0, 1, 2, 3}, 0.02}, {{3, 2, 1}, 0.02}, {{5, 4}}};
    const PcsmaStats packets = Measure(network, 0.1, true, 3e5);
    const PcsmaStats plain = Measure(network, 0.1, false, 3e5);
    const auto expectAlike = [](const PcsmaEstimate& a, const PcsmaEstimate& b) {
        PCSMA_EXPECT_NEAR(a.mean, b.mean, HALF_WIDTHS * std::hypot(a.halfWidth, b.halfWidth));
    };
    for (uint32_t flow = 0; flow < 3; ++flow)
    {
        expectAlike(packets.flows.at(flow).throughput, plain.flows.at(flow).throughput);
    }
    expectAlike(packets.flows[0].delay, plain.flows[0].delay);
    expectAlike(packets.flows[1].delay, plain.flows[1].delay);
}

void
SaturatedFlowsLeaveNoSlotEmpty()
{
    const Network network(pcsma::MakePath(2), 1);
    PcsmaFlowHelper flows(network.devices, {{{0, 1}}, {{0}}});
    const auto countUntil = [&](double slot) {
        const auto count = [&](uint32_t flow) { return flows.GetCounters(flow).delivered; };
        const std::vector<uint64_t> before{count(0), count(1)};
        RunUntil(slot);
        return std::vector<uint64_t>{count(0) - before[0], count(1) - before[1]};
    };
    PCSMA_EXPECT_EQ(countUntil(102), "10 10");
    flows.SetLoad(1, 0);
    countUntil(202);
    PCSMA_EXPECT_EQ(countUntil(302), "20 0");
    network[0]->SetPresent(false);
    PCSMA_EXPECT_EQ(countUntil(402), "0 0");
    network[0]->SetPresent(true);
    PCSMA_EXPECT_EQ(countUntil(504), "20 0");
}

void
FlowsAccountForEveryPacket()
{
    pcsma::Random random(3);
    PcsmaTrafficCounters all;
    for (const std::string& kind : PcsmaGetTrafficTrials())
    {
        pcsma::Network given = PcsmaMakeTrial(kind, 12, 3);
        given.traffic.flows.push_back({{0}, 0.5});
        PcsmaHelper mac;
        mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("3p"));
        mac.SetDeviceAttribute("RetryLimit", UintegerValue(2));
        const Network network(mac.InstallWithoutTraffic(NodeContainer(12), given));
        PcsmaFlowHelper flows(network.devices, given.traffic.flows);
        flows.AssignStreams(100);
        for (int step = 1; step <= 20; ++step)
        {
            RunUntil(200 * step + 0.5);
            uint64_t queued = 0;
            for (uint32_t node = 0; node < 12; ++node)
            {
                queued += network[node]->GetPacketCounts().queued;
            }
            uint64_t missing = 0;
            for (uint32_t flow = 0; flow < given.traffic.flows.size(); ++flow)
            {
                const PcsmaTrafficCounters c = flows.GetCounters(flow);
                missing += c.offered - c.delivered - c.queueDrops - c.retryDrops - c.otherDrops;
                all.queueDrops += c.queueDrops;
                all.retryDrops += c.retryDrops;
                all.otherDrops += c.otherDrops;
            }
            PCSMA_EXPECT_EQ(missing, queued);
            network[random.Below(12)]->SetPresent(random.Below(3) > 0);
        }
    }
    PCSMA_EXPECT(all.queueDrops > 0 && all.retryDrops > 0 && all.otherDrops > 0);
}

void
LoadCountsThePacketsAirtime()
{
    // 114 bytes at 1 Mb/s take 10 slots.
    PcsmaHelper mac;
    mac.SetChannelAttribute("AirtimeFromSize", BooleanValue(true));
    mac.SetChannelAttribute("DataRate", StringValue("1Mbps"));
    const Network network(pcsma::MakePath(2), 1, mac);
    PcsmaFlowHelper flows(network.devices, {{{0, 1}, 0.2}}, 100);
    flows.AssignStreams(100);
    RunUntil(1e5);
    const PcsmaTrafficCounters counters = flows.GetCounters(0);
    PCSMA_EXPECT_NEAR(counters.offered, 2000, 5 * std::sqrt(2000));
    PCSMA_EXPECT_EQ(counters.deliveredSlots, 10 * counters.delivered);
}

void
BadFlowsAreRefused()
{
    const Network network(pcsma::MakePath(3), 0.1);
    const auto install = [&](const pcsma::Flow& flow, uint32_t size = 0) {
        return PcsmaFlowHelper(network.devices, {flow}, size);
    };
    PCSMA_EXPECT_REFUSED(install({{0, 2}}), "needs an edge");
    PCSMA_EXPECT_REFUSED(install({{0, 1, 0}}), "loop");
    PCSMA_EXPECT_REFUSED(install({{0, 1}, -1}), "negative");
    PCSMA_EXPECT_REFUSED(install({{0, 1}}, 1501), "exceeds the MTU of node 0");
    PCSMA_EXPECT_REFUSED(install({{0, 1}, 1e-300}).SetLoad(1, 0), "no flow");
    PCSMA_EXPECT_REFUSED(install({{0, 1}, 0}).SetLoad(0, NAN), "not a number");
    RunUntil(100);
    PCSMA_EXPECT_EQ(network[0]->GetPacketCounts().offered, 0);
}

MacSuite g_suite("pcsma-scenario",
                 {{"an installed network runs as simulated, and reads back",
                   InstalledNetworkIsTheSimulatedOne},
                  {"a bad network installs nothing", BadNetworkInstallsNothing},
                  {"a lone queue follows its closed form", LoneQueueFollowsItsClosedForm},
                  {"packets agree with the channel's flows", PacketsAgreeWithChannelFlows},
                  {"saturated flows leave no slot empty", SaturatedFlowsLeaveNoSlotEmpty},
                  {"every packet is accounted for", FlowsAccountForEveryPacket},
                  {"a load counts the packet's airtime", LoadCountsThePacketsAirtime},
                  {"bad flows are refused", BadFlowsAreRefused}});

} // namespace

} // namespace ns3::tests
