// SPDX-License-Identifier: GPL-2.0-only

// ns-3's internet stack over the device, on a chain of four nodes.

#include "test/ns3/mac-fixture.h"
#include "test/support/temporary-folder.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <cstdlib>
#include <iostream>

namespace ns3::tests
{

namespace
{

constexpr uint32_t N_NODES = 4;
constexpr uint32_t LAST = N_NODES - 1;
constexpr uint16_t PORT = 45678;
constexpr uint32_t PAYLOAD = 500;

void
RunFor(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

/// The chain, with IPv4 and IPv6 routed from hop to hop, and a UDP sink on every node.
class Chain : public Network
{
  public:
    explicit Chain(const PcsmaHelper& mac = {})
        : Network(pcsma::MakePath(N_NODES), 0.2, mac)
    {
        InternetStackHelper stack;
        stack.Install(nodes);
        stack.AssignStreams(nodes, N_NODES);
        TrafficControlHelper control;
        control.SetRootQueueDisc("ns3::FifoQueueDisc");
        queueDiscs = control.Install(devices);
        m_ipv4 = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
        m_ipv6 = Ipv6AddressHelper(Ipv6Address("fd00::"), Ipv6Prefix(64)).Assign(devices);
        for (uint32_t i = 0; i < N_NODES; ++i)
        {
            AddRoutes(i);
            for (const bool six : {false, true})
            {
                PacketSinkHelper sink("ns3::UdpSocketFactory", GetAny(six));
                m_sinks[six].Add(sink.Install(nodes.Get(i)));
            }
        }
    }

    static Address GetAny(bool six)
    {
        return six ? Address(Inet6SocketAddress(Ipv6Address::GetAny(), PORT))
                   : Address(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    }

    Address GetAddress(uint32_t node, bool six) const
    {
        return six ? Address(Inet6SocketAddress(m_ipv6.GetAddress(node, 1), PORT))
                   : Address(InetSocketAddress(m_ipv4.GetAddress(node), PORT));
    }

    /// Send @p count datagrams, with @p gap seconds after each.
    void SendUdp(uint32_t from, const Address& to, uint32_t count, double gap = 0.05) const
    {
        const auto socket = Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId());
        PCSMA_EXPECT_EQ(Inet6SocketAddress::IsMatchingType(to) ? socket->Bind6() : socket->Bind(),
                        0);
        socket->BindToNetDevice(devices.Get(from));
        socket->SetAllowBroadcast(true);
        for (uint32_t i = 0; i < count; ++i)
        {
            PCSMA_EXPECT_EQ(socket->SendTo(Create<Packet>(PAYLOAD), 0, to), PAYLOAD);
            RunFor(gap);
        }
    }

    /// The datagrams that each node has received.
    std::vector<uint64_t> CountUdp(bool six) const
    {
        std::vector<uint64_t> counts;
        for (uint32_t i = 0; i < N_NODES; ++i)
        {
            counts.push_back(DynamicCast<PacketSink>(m_sinks[six].Get(i))->GetTotalRx() / PAYLOAD);
        }
        return counts;
    }

    /// Send @p bytes over TCP from end to end. @return the bytes that arrive within 30 s
    uint64_t Transfer(bool six, uint32_t bytes) const
    {
        PacketSinkHelper sink("ns3::TcpSocketFactory", GetAny(six));
        const auto receiver = DynamicCast<PacketSink>(sink.Install(nodes.Get(LAST)).Get(0));
        BulkSendHelper source("ns3::TcpSocketFactory", GetAddress(LAST, six));
        source.SetAttribute("MaxBytes", UintegerValue(bytes));
        source.Install(nodes.Get(0));
        RunFor(30);
        return receiver->GetTotalRx();
    }

    QueueDiscContainer queueDiscs;

  private:
    void AddRoutes(uint32_t node)
    {
        const auto ipv6 = nodes.Get(node)->GetObject<Ipv6>();
        ipv6->SetForwarding(1, true);
        ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
        const auto routes6 = Ipv6StaticRoutingHelper().GetStaticRouting(ipv6);
        const auto routes4 = Ipv4StaticRoutingHelper().GetStaticRouting(m_ipv4.Get(node).first);
        routes4->SetDefaultMulticastRoute(1);
        for (uint32_t far = 0; far < N_NODES; ++far)
        {
            if (far > node + 1 || far + 1 < node)
            {
                const uint32_t next = far > node ? node + 1 : node - 1;
                routes4->AddHostRouteTo(m_ipv4.GetAddress(far), m_ipv4.GetAddress(next), 1);
                routes6->AddHostRouteTo(m_ipv6.GetAddress(far, 1), m_ipv6.GetAddress(next, 1), 1);
            }
        }
    }

    Ipv4InterfaceContainer m_ipv4;
    Ipv6InterfaceContainer m_ipv6;
    std::array<ApplicationContainer, 2> m_sinks; ///< of IPv4 and IPv6
};

/// IPv6 first checks that its addresses are unique.
constexpr double SETTLING_SECONDS = 3;

void
UdpCrossesHops()
{
    const Chain chain;
    RunFor(SETTLING_SECONDS);
    for (const bool six : {false, true})
    {
        chain.SendUdp(0, chain.GetAddress(LAST, six), 10);
        chain.SendUdp(LAST, chain.GetAddress(0, six), 5);
        RunFor(1);
        PCSMA_EXPECT_EQ(chain.CountUdp(six), "5 0 0 10");
    }
}

void
GroupsReachNeighbours()
{
    const Chain chain;
    RunFor(SETTLING_SECONDS);
    chain.SendUdp(0, InetSocketAddress(Ipv4Address::GetBroadcast(), PORT), 1);
    PCSMA_EXPECT_EQ(chain.CountUdp(false), "0 1 0 0");
    chain.SendUdp(2, InetSocketAddress(Ipv4Address("225.1.2.3"), PORT), 2);
    PCSMA_EXPECT_EQ(chain.CountUdp(false), "0 3 0 2");
    chain.SendUdp(1, Inet6SocketAddress(Ipv6Address::GetAllNodesMulticast(), PORT), 4);
    PCSMA_EXPECT_EQ(chain.CountUdp(true), "4 0 4 0");
}

void
TcpCrossesHops()
{
    for (const char* rule : {"SameSlot", "HiddenTerminals"})
    {
        PcsmaHelper mac;
        mac.SetChannelAttribute("ReceptionRule", StringValue(rule));
        const Chain chain(mac);
        RunFor(SETTLING_SECONDS);
        PCSMA_EXPECT_EQ(chain.Transfer(false, 20000), 20000);
        PCSMA_EXPECT_EQ(chain.Transfer(true, 20000), 20000);
        PCSMA_EXPECT(chain[1]->GetCounters().collisions > 0);
    }
}

void
FlowMonitorSeesFlow()
{
    const Chain chain;
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.Install(chain.nodes);
    RunFor(SETTLING_SECONDS);
    chain.SendUdp(0, chain.GetAddress(LAST, false), 20);
    PCSMA_EXPECT_EQ(monitor->GetFlowStats().size(), 1);
    for (const auto& [id, flow] : monitor->GetFlowStats())
    {
        PCSMA_EXPECT_EQ(flow.txPackets, 20);
        PCSMA_EXPECT_EQ(flow.rxPackets, 20);
        PCSMA_EXPECT_EQ(flow.timesForwarded, 2 * 20);
        PCSMA_EXPECT(flow.delaySum > Slots(20 * 3 * 5));
    }
}

void
FlowMonitorSeesLosses()
{
    const Chain chain;
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.Install(chain.nodes);
    RunFor(SETTLING_SECONDS);
    chain.SendUdp(0, chain.GetAddress(LAST, false), 3);
    chain.channel->RemoveEdge(1, 2);
    chain.SendUdp(0, chain.GetAddress(LAST, false), 5);
    PCSMA_EXPECT_EQ(chain[1]->GetPacketCounts().dropped[PcsmaNetDevice::DROP_RETRY_LIMIT], 5);
    // At once, and not only after FlowMonitor has waited 10 s for them.
    const auto getLosses = [&] {
        std::vector<uint32_t> losses;
        for (const auto& [id, flow] : monitor->GetFlowStats())
        {
            PCSMA_EXPECT_EQ(flow.rxPackets + flow.lostPackets, flow.txPackets);
            losses.push_back(flow.lostPackets);
        }
        return losses;
    };
    PCSMA_EXPECT_EQ(getLosses(), "0 5");
    chain.channel->AddEdge(1, 2);
    chain.SendUdp(0, chain.GetAddress(LAST, false), 2);
    RunFor(15);
    PCSMA_EXPECT_EQ(getLosses(), "0 5 0");
}

void
QueueDiscHoldsBurst()
{
    for (const bool flowControl : {true, false})
    {
        PcsmaHelper mac;
        mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("4p"));
        if (!flowControl)
        {
            mac.DisableFlowControl();
        }
        const Chain chain(mac);
        RunFor(SETTLING_SECONDS);
        chain.SendUdp(0, chain.GetAddress(1, false), 1); // for ARP
        chain.SendUdp(0, chain.GetAddress(1, false), 50, 0);
        PCSMA_EXPECT_EQ(chain.queueDiscs.Get(0)->GetNPackets(), flowControl ? 46 : 0);
        RunFor(1);
        PCSMA_EXPECT_EQ(chain.CountUdp(false)[1], flowControl ? 51 : 5);
        PCSMA_EXPECT_EQ(chain[0]->GetPacketCounts().dropped[PcsmaNetDevice::DROP_QUEUE_FULL],
                        flowControl ? 0 : 46);
    }
}

void
ByteLimitedQueueHoldsBurst()
{
    // Frames have 1514 bytes. In the first two queues, room is left for the payload alone.
    for (const char* size : {"9070B", "9083B", "9084B", "1514B"})
    {
        PcsmaHelper mac;
        mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(size));
        const Chain chain(mac);
        RunFor(SETTLING_SECONDS);
        chain.SendUdp(0, chain.GetAddress(1, false), 1); // for ARP
        const auto socket = Socket::CreateSocket(chain.nodes.Get(0), UdpSocketFactory::GetTypeId());
        for (int i = 0; i < 50; ++i)
        {
            socket->SendTo(Create<Packet>(1472), 0, chain.GetAddress(1, false));
        }
        RunFor(1);
        PCSMA_EXPECT_EQ(chain[0]->GetPacketCounts().dropped[PcsmaNetDevice::DROP_QUEUE_FULL], 0);
        PCSMA_EXPECT_EQ(chain.CountUdp(false)[1], 1 + 50 * 1472 / PAYLOAD);
    }
}

void
OversizePacketDoesNotStallQueue()
{
    PcsmaHelper mac;
    mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("1000B"));
    const Chain chain(mac);
    RunFor(SETTLING_SECONDS);
    PCSMA_EXPECT(!chain.Send(0, 1, 1200));
    chain.SendUdp(0, chain.GetAddress(1, false), 5);
    PCSMA_EXPECT_EQ(chain.CountUdp(false)[1], 5);
}

void
IpFragmentsToShortFrames()
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(2));
    mac.SetChannelAttribute("DataRate", StringValue("12Mbps")); // 300 bytes a frame
    const Network network(pcsma::MakePath(2), 0.2, mac);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.Install(network.nodes);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(network.devices);
    const auto receiver = Socket::CreateSocket(network.nodes.Get(1), UdpSocketFactory::GetTypeId());
    receiver->Bind(Chain::GetAny(false));
    RunFor(1);
    Socket::CreateSocket(network.nodes.Get(0), UdpSocketFactory::GetTypeId())
        ->SendTo(Create<Packet>(PAYLOAD), 0, InetSocketAddress(addresses.GetAddress(1), PORT));
    RunFor(1);
    PCSMA_EXPECT_EQ(receiver->GetRxAvailable(), PAYLOAD);
    PCSMA_EXPECT_EQ(network[0]->GetPacketCounts().delivered, 3); // ARP and two fragments
}

void
TsharkDecodesPcap()
{
    if (std::system("command -v tshark >/dev/null") != 0)
    {
        std::clog << "pcsma-internet: skipped the pcap check: tshark is not installed\n";
        return;
    }
    const pcsma::test::TemporaryFolder folder;
    {
        const Chain chain;
        PcsmaHelper().EnablePcap(folder.Path("a.pcap"), chain.devices.Get(1), true, true);
        RunFor(SETTLING_SECONDS);
        for (const bool six : {false, true})
        {
            chain.SendUdp(0, chain.GetAddress(LAST, six), 2);
            chain.Transfer(six, 2000);
        }
        chain[0]->SetSaturated(true);
        RunFor(0.01);
    }
    const std::string command = "cd '" + folder.Path() +
                                "' && tshark -n -r a.pcap -T fields -e frame.protocols "
                                "-e _ws.malformed -e icmpv6.type -e udp.length >out 2>err";
    PCSMA_EXPECT_EQ(std::system(command.c_str()), 0);
    const std::string decoded = folder.Read("out");
    for (const char* expected : {"eth:ethertype:arp\t",
                                 "eth:ethertype:ip:udp:data\t\t\t508",
                                 "eth:ethertype:ip:tcp\t",
                                 "eth:ethertype:ipv6:icmpv6\t\t135", // neighbour solicitation
                                 "eth:ethertype:ipv6:icmpv6\t\t136", // and advertisement
                                 "eth:ethertype:ipv6:udp:data\t\t\t508",
                                 "eth:ethertype:ipv6:tcp\t",
                                 "eth:ethertype:data\t"})
    {
        PCSMA_EXPECT_EQ(decoded.find(expected) == std::string::npos ? decoded : expected, expected);
    }
    PCSMA_EXPECT(decoded.find("alformed") == std::string::npos);
}

MacSuite g_suite("pcsma-internet",
                 {{"UDP crosses hops, with ARP and neighbour discovery", UdpCrossesHops},
                  {"broadcast and multicast reach the neighbours", GroupsReachNeighbours},
                  {"TCP crosses hops under both rules", TcpCrossesHops},
                  {"FlowMonitor sees a flow", FlowMonitorSeesFlow},
                  {"FlowMonitor sees the device's losses", FlowMonitorSeesLosses},
                  {"a queue disc holds a burst back", QueueDiscHoldsBurst},
                  {"a queue limited in bytes does too", ByteLimitedQueueHoldsBurst},
                  {"a packet too large for the queue does not stall it",
                   OversizePacketDoesNotStallQueue},
                  {"IP fragments to fit short frames", IpFragmentsToShortFrames},
                  {"tshark decodes the pcap", TsharkDecodesPcap}});

} // namespace

} // namespace ns3::tests
