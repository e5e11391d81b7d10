// SPDX-License-Identifier: GPL-2.0-only

// Frame lengths, flows and the SINR rule in scenarios, and what a scenario must be able to trust.

#include "pcsma-simulate.h"
#include "pcsma-stats-helper.h"
#include "test/ns3/mac-fixture.h"
#include "test/ns3/random-network.h"

#include "ns3/boolean.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/object-factory.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iostream>
#include <map>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace ns3::tests
{

namespace
{

void
DevicesHaveTheirOwnLengths()
{
    Network network(pcsma::MakePath(2), 1);
    network[0]->SetAttribute("TxSlots", UintegerValue(9));
    network.SetAll("RetryLimit", UintegerValue(0));
    network.Watch({"MacRx"});
    network.Send(0, 1);
    network.Send(1, 0);
    network.Send(1, 0);
    RunUntil(19.5);
    // The shorter frame's sender waits for the end of the longer one.
    PCSMA_EXPECT_EQ(network.TakeLog(), "5:1:retries 9:0:retries 14:0:MacRx");

    network.channel->SetAttribute("CollisionSlots", UintegerValue(2));
    network.Send(0, 1);
    network.Send(1, 0);
    network.Send(0, 1);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "22:0:retries 22:1:retries 31:1:MacRx");
    PCSMA_EXPECT_EQ(network[0]->GetCounters().airSlots, 9 + 2 + 9);
    PCSMA_EXPECT_EQ(network[0]->GetCounters().successSlots, 9);
    PCSMA_EXPECT_EQ(network[0]->GetTrafficCounters().delays.GetMean(), 11);
}

void
AirtimeFollowsSize()
{
    // A slot holds 100 bytes, and the header takes 14.
    PcsmaHelper mac;
    mac.SetChannelAttribute("DataRate", StringValue("8Mbps"));
    mac.SetChannelAttribute("FrameOverhead", TimeValue(Slots(1)));
    mac.SetChannelAttribute("AirtimeFromSize", BooleanValue(true));
    Network network(pcsma::MakePath(2), 1, mac);
    PCSMA_EXPECT_EQ(network[0]->GetMtu(), 1500);
    network.Watch({"MacRx"});
    for (const uint32_t size : {86, 87, 1500})
    {
        network.Send(0, 1, size);
    }
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "2:1:MacRx 5:1:MacRx 22:1:MacRx");
    PCSMA_EXPECT_EQ(network[0]->GetTrafficCounters().delays.GetMean(), (2 + 5 + 22) / 3.0);
}

void
SmallMtuIsWarnedOf()
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("DataRate", StringValue("1Mbps"));
    const Network network(pcsma::MakePath(2), 1, mac);
    std::ostringstream warnings;
    std::streambuf* const before = std::cerr.rdbuf(warnings.rdbuf());
    PCSMA_EXPECT_EQ(network[0]->GetMtu() + network[1]->GetMtu(), 2 * 48);
    std::cerr.rdbuf(before);
    PCSMA_EXPECT_EQ(warnings.str(),
                    "pcsma: warning: a frame leaves node 0 an MTU of 48 bytes, but IPv4 needs 68 "
                    "and IPv6 needs 1280. Raise the channel's DataRate, SlotTime or TxSlots, or "
                    "set its AirtimeFromSize.\n");
    PCSMA_EXPECT(network[0]->SetMtu(40));
    PCSMA_EXPECT(!network[0]->SetMtu(49));
    PCSMA_EXPECT_EQ(network[0]->GetMtu(), 40);
}

void
FillerHasAnAddressee()
{
    // Node 3 is hidden from node 1, and spoils its frames at node 2 alone.
    Network network(pcsma::MakePath(4), 0);
    network.channel->SetReceptionRule(PcsmaChannel::HIDDEN_TERMINALS);
    network.Saturate({0, 1, 0, 1});
    double slot = 0;
    for (const uint32_t to : {0, 2, 3})
    {
        network[1]->SetAttribute(
            "FillerDestination",
            Mac48AddressValue(Mac48Address::ConvertFrom(network[to]->GetAddress())));
        RunUntil((slot += 50) - 0.5);
    }
    RunUntil(150.5);
    const PcsmaCounters counters = network[1]->GetCounters();
    PCSMA_EXPECT_EQ(Show(std::vector{counters.successes, counters.overlaps, counters.unheard}),
                    "10 10 10");
    PCSMA_EXPECT(network[1]->GetLinkCounters().at(0).successes > 0);
    PCSMA_EXPECT_EQ(network[1]->GetLinkCounters().at(3).successes, 0);
}

void
NetworkIsReadBack()
{
    const auto [described, p] = MakeRandomNetwork(11);
    const Network network(described.graph, 0);
    PCSMA_EXPECT_EQ(network.channel->GetNetwork().GetFlows().at(0).load, 0);
    network.channel->SetNetwork(described);
    network.channel->AddTraffic(described.traffic);
    PcsmaHelper::SetProbabilities(network.devices, p);
    const pcsma::Network read = network.channel->GetNetwork();
    const PcsmaStatsHelper helper(network.devices, Slots(0), Slots(20000));
    RunUntil(20000);
    const std::vector<double> throughput = helper.GetStats().GetThroughput();
    Simulator::Destroy();
    PCSMA_EXPECT_EQ(PcsmaSimulate(described, p, 20000, 1).GetThroughput(), throughput);
    PCSMA_EXPECT_EQ(PcsmaSimulate(read, p, 20000, 1).GetThroughput(), throughput);
}

void
BadTrafficIsRefused()
{
#ifdef __SANITIZE_ADDRESS__
    const __lsan::ScopedDisabler disabler; // ns-3 leaks an event that throws.
#endif
    const Network network(pcsma::MakePath(3), 1);
    PcsmaChannel& channel = *network.channel;
    PCSMA_EXPECT_REFUSED(channel.AddTraffic({{{{0, 2}}}}), "needs an edge");
    PCSMA_EXPECT_REFUSED(channel.GetFlowCounters(0), "no flow 0");
    PCSMA_EXPECT_EQ(channel.AddTraffic({{{{0, 1}}}}), 0);
    PCSMA_EXPECT_REFUSED(channel.SetLoad(0, -1), "negative");
    PCSMA_EXPECT_REFUSED(channel.SetReception({pcsma::Reception::SINR, {{0, 3, -50}}}), "node 3");
    channel.SetReceptionRule(PcsmaChannel::SINR);
    PCSMA_EXPECT_REFUSED(RunUntil(10), "needs received powers");
}

/// What else a run of RunTrial() does, none of which may change its result.
enum class Meddling
{
    NONE,
    WATCH, ///< a trace sink makes the channel play out every frame
    READ   ///< counters are read, and the reception is set again, at odd times
};

void
ExpectAllAccountedFor(const Network& network, uint32_t queue)
{
    uint64_t flowLosses = 0;
    uint64_t flowFramesHeld = 0;
    for (uint32_t flow = 0; flow < network.channel->GetTraffic().flows.size(); ++flow)
    {
        const PcsmaTrafficCounters traffic = network.channel->GetFlowCounters(flow);
        flowLosses += traffic.queueDrops + traffic.retryDrops;
        flowFramesHeld +=
            traffic.offered - traffic.delivered - traffic.queueDrops - traffic.retryDrops;
        PCSMA_EXPECT_EQ(traffic.delays.GetCount(), traffic.delivered);
    }
    for (uint32_t i = 0; i < network.devices.GetN(); ++i)
    {
        const PcsmaTrafficCounters traffic = network[i]->GetTrafficCounters();
        const PcsmaNetDevice::PacketCounts packets = network[i]->GetPacketCounts();
        const uint64_t dropped = traffic.queueDrops + traffic.retryDrops + traffic.otherDrops;
        const uint64_t held = traffic.offered - traffic.delivered - dropped - packets.queued;
        PCSMA_EXPECT_EQ(packets.delivered + packets.GetDropped() + packets.queued, packets.offered);
        PCSMA_EXPECT(held <= queue + network.channel->GetTraffic().flows.size());
        PCSMA_EXPECT_EQ(network[i]->IsBacklogged(),
                        network[i]->IsPresent() &&
                            (held + packets.queued > 0 || network[i]->IsSaturated()));
        PCSMA_EXPECT_EQ(traffic.delays.GetCount(), traffic.delivered);
        flowFramesHeld -= held;
        flowLosses -= dropped - packets.GetDropped();

        PcsmaLinkCounters sum;
        for (const auto& entry : network[i]->GetLinkCounters())
        {
            sum += entry.second;
        }
        const PcsmaCounters counters = network[i]->GetCounters();
        PCSMA_EXPECT_EQ(sum.offered, traffic.offered);
        PCSMA_EXPECT_EQ(sum.attempts, counters.attempts);
        PCSMA_EXPECT_EQ(sum.successSlots, counters.successSlots);
        // Only node 0 sends filler, to which any attempt that was missed above would be put down.
        PCSMA_EXPECT(i == 0 || network[i]->GetLinkCounters().count(PCSMA_NOBODY) == 0);
    }
    PCSMA_EXPECT_EQ(flowFramesHeld, 0);
    PCSMA_EXPECT_EQ(flowLosses, 0);
}

/// Flows, packets and filler on a network that keeps changing. @return all its counters
std::string
RunTrial(uint32_t seed, Meddling meddling)
{
    const auto [described, p] = MakeRandomNetwork(seed);
    Network network(described.graph, 0);
    PcsmaChannel& channel = *network.channel;
    channel.SetNetwork(described);
    channel.AddTraffic(described.traffic);
    channel.SetAttribute("AirtimeFromSize", BooleanValue(true));
    channel.SetAttribute("DataRate", StringValue("20Mbps"));
    PcsmaHelper::SetProbabilities(network.devices, p);
    network.SetAll("FillerDestination", Mac48AddressValue("02:00:00:00:ff:ff"));
    network[0]->SetFillerDestination(Mac48Address::ConvertFrom(network[1]->GetAddress()));
    network[0]->SetSaturated(true);
    if (meddling == Meddling::WATCH)
    {
        network.Watch({"PhyRxEnd"});
    }
    pcsma::Random random(seed, 1);
    const std::vector<pcsma::Edge> edges = described.graph.GetEdges();
    for (uint32_t step = 1; step <= 300; ++step)
    {
        if (meddling == Meddling::READ)
        {
            RunUntil(37 * step - 20.5);
            ExpectAllAccountedFor(network, described.traffic.queue);
            channel.SetReception(described.reception);
        }
        RunUntil(37 * step + 0.5);
        const auto [a, b] = edges[random.Below(edges.size())];
        switch (random.Below(6))
        {
        case 0:
            network[b]->SetPresent(random.Below(4) > 0);
            break;
        case 1:
            (channel.*
             (random.Below(5) > 0 ? &PcsmaChannel::AddEdge : &PcsmaChannel::RemoveEdge))(a, b);
            break;
        case 2:
            network[a]->SetTxSlots(random.Below(9));
            break;
        case 3:
            channel.SetLoad(step % 7, random.Below(3) > 0 ? 0.05 : pcsma::SATURATED_LOAD);
            break;
        default:
            network.Send(b, step % 3 > 0 ? a : Network::ALL, 1 + random.Below(1500));
        }
    }
    ExpectAllAccountedFor(network, described.traffic.queue);
    std::string result = Show(network.GetCounters());
    for (uint32_t flow = 0; flow < described.traffic.flows.size(); ++flow)
    {
        const PcsmaTrafficCounters traffic = channel.GetFlowCounters(flow);
        result += ' ' + Show(traffic.offered) + ' ' + Show(traffic.delays.GetMean());
    }
    for (const PcsmaCounters& counters : network.GetCounters())
    {
        result += ' ' + Show(std::vector{counters.overlaps, counters.errors, counters.unheard});
    }
    return result;
}

void
EveryFrameIsAccountedFor()
{
    for (uint32_t seed = 0; seed < 12; ++seed)
    {
        const std::string result = RunTrial(seed, Meddling::NONE);
        PCSMA_EXPECT_EQ(RunTrial(seed, Meddling::WATCH), result);
        PCSMA_EXPECT_EQ(RunTrial(seed, Meddling::READ), result);
    }
}

void
SinrFollowsMobility()
{
    // Node 2 comes from afar at a metre a slot, and always sends. Node 1 is 10 m from node 0.
    NodeContainer nodes(3);
    for (uint32_t i = 0; i < 3; ++i)
    {
        const auto model = CreateObject<ConstantVelocityMobilityModel>();
        model->SetPosition({std::array{0.0, 10.0, 200.0}[i], 0, 0});
        model->SetVelocity({i == 2 ? -1e4 : 0, 0, 0});
        nodes.Get(i)->AggregateObject(model);
    }
    PcsmaHelper mac;
    mac.SetChannelAttribute("ReceptionRule", StringValue("Sinr"));
    mac.SetChannelAttribute("TxSlots", UintegerValue(1));
    mac.SetPropagationLossModel(CreateObject<LogDistancePropagationLossModel>(), 16.0206, -82);
    mac.SetTrackerAttribute("UpdateInterval", TimeValue(Slots(0.25)));
    const Network network(mac.Install(nodes));
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "0-1");
    network.Saturate({1, 0, 1});
    RunUntil(170.1);
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "0-1 0-2 1-2");

    // The noise and a sender 40.2 m away leave 18 dB. That is reached after 149.8 slots.
    PCSMA_EXPECT_NEAR(network[0]->GetCounters().successes, 149.8, 1);
}

/// Run fifty saturated nodes that also get packets, and call @p watch for each device first.
std::vector<PcsmaCounters>
RunBusyNetwork(const std::function<void(Ptr<PcsmaNetDevice>)>& watch)
{
    pcsma::Random random(1);
    PcsmaHelper mac;
    mac.SetDeviceAttribute("RetryLimit", UintegerValue(1));
    const Network network(pcsma::MakeRing(50), 0, mac);
    network.Saturate(random.Uniforms(50, 0.001, 0.3));
    for (uint32_t i = 0; i < 50; ++i)
    {
        watch(network[i]);
    }
    Time latest;
    for (uint32_t i = 0; i < 400; ++i)
    {
        const uint32_t from = random.Below(50);
        Simulator::ScheduleWithContext(from, Slots(random.Uniform(0, 3000)), [&, from, i] {
            PCSMA_EXPECT(Simulator::Now() >= latest);
            latest = Simulator::Now();
            network.Send(from, (from + 1) % 50);
            network[(from + 7) % 50]->SetPresent(i % 5 > 0);
        });
    }
    RunUntil(3000.5);
    return network.GetCounters();
}

void
TracesFireInTheirContext()
{
    std::map<std::string, uint32_t> nRight;
    RunBusyNetwork([&](Ptr<PcsmaNetDevice> device) {
        device->SetPromiscReceiveCallback(
            NetDevice::PromiscReceiveCallback([](auto...) { return true; }));
        for (const std::string& trace : GetPacketTraces())
        {
            const uint32_t node = device->GetNode()->GetId();
            device->TraceConnectWithoutContext(
                trace,
                Callback<void, Ptr<const Packet>>([&nRight, trace, node](Ptr<const Packet>) {
                    ++nRight[Simulator::GetContext() == node ? trace : "wrong"];
                }));
        }
    });
    PCSMA_EXPECT_EQ(nRight.count("wrong"), 0);
    PCSMA_EXPECT_EQ(nRight.size(), GetPacketTraces().size());
}

void
EverySchedulerServes()
{
    const auto run = [](const std::string& scheduler) {
        Simulator::SetScheduler(ObjectFactory("ns3::" + scheduler + "Scheduler"));
        return RunBusyNetwork([](Ptr<PcsmaNetDevice>) {});
    };
    const std::vector<PcsmaCounters> expected = run("Map");
    for (const char* scheduler : {"Heap", "List", "Calendar", "PriorityQueue"})
    {
        PCSMA_EXPECT_EQ(run(scheduler), expected);
    }
}

void
StatisticsShowFlows()
{
    // The second flow begins halfway through the window.
    const Network network(pcsma::Graph(4, {{0, 1}, {2, 3}}), 1);
    network.channel->AddTraffic({{{{0, 1}}}});
    const PcsmaStatsHelper helper(network.devices, Slots(100), Slots(300), 2);
    RunUntil(199.5);
    network.channel->AddTraffic({{{{2}}}});
    RunUntil(300);
    std::ostringstream text;
    helper.GetStats().PrintFlowsCsv(text);
    PCSMA_EXPECT_EQ(text.str(),
                    "flow,throughput,ci95,offered,delivered,queue_drops,retry_drops,other_drops,"
                    "delay_slots,delay_ci95,delay_p95_slots,delay_p95_ci95\n"
                    "\"0 -> 1\",1,0,40,40,0,0,0,5,0,5,0\n"
                    "\"2 -> all\",0.5,6.353102368,21,20,0,0,0,5,,5,\n");
}

MacSuite g_suite("pcsma-channel",
                 {{"devices have their own lengths", DevicesHaveTheirOwnLengths},
                  {"airtime can follow size", AirtimeFollowsSize},
                  {"a small MTU is warned of", SmallMtuIsWarnedOf},
                  {"filler can have an addressee", FillerHasAnAddressee},
                  {"a network is read back", NetworkIsReadBack},
                  {"bad traffic is refused", BadTrafficIsRefused},
                  {"every frame is accounted for under every rule", EveryFrameIsAccountedFor},
                  {"the SINR rule follows mobility", SinrFollowsMobility},
                  {"traces fire in their node's context", TracesFireInTheirContext},
                  {"every scheduler serves", EverySchedulerServes},
                  {"statistics show flows", StatisticsShowFlows}});

} // namespace

} // namespace ns3::tests
