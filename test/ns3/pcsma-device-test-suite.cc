// SPDX-License-Identifier: GPL-2.0-only

// Packets through the device. Most cases use p = 1, so that every slot can be foretold.

#include "test/ns3/mac-fixture.h"

#include "ns3/double.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-factory.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/pointer.h"
#include "ns3/socket.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <map>

namespace ns3::tests
{

namespace
{

constexpr uint32_t ALL = Network::ALL;

void
UnicastFiresTraces()
{
    Network network(pcsma::MakePath(4), 1);
    network.Watch(GetPacketTraces());
    PCSMA_EXPECT(network.Send(1, 0));
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(),
                    "0:1:MacTx 0:1:PhyTxBegin 0:1:Sniffer 0:1:PromiscSniffer "
                    "0:0:PhyRxBegin 0:2:PhyRxBegin 5:1:PhyTxEnd 5:1:MacTxOk "
                    "5:0:PhyRxEnd 5:0:PromiscSniffer 5:0:Sniffer 5:0:MacRx "
                    "5:2:PhyRxEnd 5:2:PromiscSniffer");
}

void
GroupsReachNeighbours()
{
    Network network(pcsma::Graph(5, {{0, 1}, {1, 2}, {2, 3}}), 1);
    network.Watch({"MacRx", "MacPromiscRx"});
    std::vector<int> types;
    network[2]->SetPromiscReceiveCallback(
        NetDevice::PromiscReceiveCallback([&](Ptr<NetDevice>,
                                              Ptr<const Packet> payload,
                                              uint16_t protocol,
                                              const Address& source,
                                              const Address&,
                                              NetDevice::PacketType type) {
            PCSMA_EXPECT_EQ(payload->GetSize(), 100);
            PCSMA_EXPECT_EQ(protocol, Network::PROTOCOL);
            PCSMA_EXPECT_EQ(source, network[1]->GetAddress());
            types.push_back(type);
            return true;
        }));
    network.Send(1, ALL);
    network[1]->Send(Create<Packet>(100),
                     network[1]->GetMulticast(Ipv4Address("225.1.2.3")),
                     Network::PROTOCOL);
    network.Send(1, 0);
    network.Send(1, 2);
    network.Send(4, ALL);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(),
                    "5:4:unheard 5:0:MacRx 5:2:MacPromiscRx 5:2:MacRx "
                    "10:0:MacRx 10:2:MacPromiscRx 10:2:MacRx "
                    "15:0:MacRx 15:2:MacPromiscRx 20:2:MacPromiscRx 20:2:MacRx");
    const std::vector<int> expected{NetDevice::PACKET_BROADCAST,
                                    NetDevice::PACKET_MULTICAST,
                                    NetDevice::PACKET_OTHERHOST,
                                    NetDevice::PACKET_HOST};
    PCSMA_EXPECT_EQ(types, expected);
}

void
NeighboursDefer()
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("SlotTime", TimeValue(Slots(2)));
    mac.SetChannelAttribute("TxSlots", UintegerValue(3));
    Network network(pcsma::MakePath(3), 1, mac);
    network.Watch({"PhyTxBegin"});
    network.Send(0, 1);
    RunUntil(1);
    network.Send(1, 0);
    network.Send(2, 1);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:PhyTxBegin 1:2:PhyTxBegin 4:1:PhyTxBegin");
    PCSMA_EXPECT_EQ(Simulator::Now(), Slots(14));
}

void
EventsAreFew()
{
    Network network(pcsma::MakeRing(4), 1e-6);
    network.Watch({"MacRx"});
    Simulator::Run();
    PCSMA_EXPECT_EQ(Simulator::Now(), Slots(0));
    uint64_t before = Simulator::GetEventCount();
    RunUntil(1e6);
    PCSMA_EXPECT_EQ(Simulator::GetEventCount() - before, 1); // the stop

    // About a million slots pass before the start. Afterwards the network is idle again.
    before = Simulator::GetEventCount();
    network.Send(0, 1);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network[0]->GetPacketCounts().delivered, 1);
    PCSMA_EXPECT(Simulator::GetEventCount() - before <= 5);
}

void
UnseenFillerIsFree()
{
    Network network(pcsma::MakeRing(4), 0);
    network.Saturate({0.3, 0.3, 0.3, 0.3});
    const auto countPackets = [](double untilSlot) {
        const uint64_t first = Create<Packet>()->GetUid();
        RunUntil(untilSlot);
        return Create<Packet>()->GetUid() - first - 1;
    };
    const auto sink = MakeCallback(+[](Ptr<const Packet>) {});
    network[0]->TraceConnectWithoutContext("PhyTxBegin", sink);
    PCSMA_EXPECT(countPackets(1000) > 0);

    network[0]->TraceDisconnectWithoutContext("PhyTxBegin", sink);
    const uint64_t before = Simulator::GetEventCount();
    PCSMA_EXPECT_EQ(countPackets(101000), 0);
    PCSMA_EXPECT(Simulator::GetEventCount() - before < 100);
    PCSMA_EXPECT(network[0]->GetCounters().attempts > 5000);
}

void
PacketsDisplaceFiller()
{
    Network network(pcsma::MakePath(2), 0);
    network.Saturate({1, 0});
    network.Watch({"PhyRxEnd", "MacRx"});
    RunUntil(2.5);
    network.Send(0, 1);
    RunUntil(16);
    PCSMA_EXPECT_EQ(network.TakeLog(), "5:1:PhyRxEnd 10:1:PhyRxEnd 10:1:MacRx 15:1:PhyRxEnd");
}

void
OversizeIsDropped()
{
    Network network(pcsma::MakePath(2), 1);
    network.Watch({"MacTxDrop", "MacRx"});
    network[0]->SetAttribute("Mtu", UintegerValue(600));
    PCSMA_EXPECT(network.Send(0, 1, 600));
    PCSMA_EXPECT(!network.Send(0, 1, 601));
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:MacTxDrop 0:0:oversize 5:1:MacRx");

    // 500 microseconds at 8 Mbit/s hold 500 bytes, of which the header takes 14.
    network.channel->SetAttribute("DataRate", StringValue("8Mbps"));
    PCSMA_EXPECT_EQ(network[0]->GetMtu(), 486);
    PCSMA_EXPECT(network.Send(0, 1, 486));
    PCSMA_EXPECT(!network.Send(0, 1, 487));
    network.channel->SetAttribute("DataRate", StringValue("8bps"));
    PCSMA_EXPECT_EQ(network[0]->GetMtu(), 0);
}

void
FullQueueDrops()
{
    PcsmaHelper mac;
    mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("2p"));
    mac.DisableFlowControl();
    Network network(pcsma::MakePath(2), 1, mac);
    network.Watch({"MacTxDrop", "MacRx"});
    PCSMA_EXPECT(network.Send(0, 1) && network.Send(0, 1));
    PCSMA_EXPECT(!network.Send(0, 1));
    RunUntil(1);
    PCSMA_EXPECT_EQ(network[0]->GetPacketCounts().queued, 2);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:MacTxDrop 0:0:full 5:1:MacRx 10:1:MacRx");
}

void
CollisionsAreRetried()
{
    Network network(pcsma::MakePath(2), 1);
    network[0]->SetAttribute("RetryLimit", UintegerValue(1));
    network.Watch({"Collision", "PhyRxDrop", "MacRx"});
    network.Send(0, 1);
    network.Send(1, ALL);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(),
                    "5:0:Collision 5:1:PhyRxDrop 5:1:Collision 5:0:PhyRxDrop "
                    "10:0:Collision 10:1:PhyRxDrop 10:0:retries 10:1:Collision 10:0:PhyRxDrop "
                    "15:0:MacRx");
    PCSMA_EXPECT_EQ(network[1]->GetCounters(),
                    "slots=15 attempts=3 successes=1 collisions=2 air=15 backlogged=15 delay=10");
}

/// The ends of a path send to the middle, the second from the slot after @p slot.
std::string
SendFromBothEnds(const char* rule, double slot)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("ReceptionRule", StringValue(rule));
    mac.SetDeviceAttribute("RetryLimit", UintegerValue(0));
    Network network(pcsma::MakePath(3), 1, mac);
    network.Watch({"MacRx", "PhyRxDrop", "Collision"});
    network.Send(0, 1);
    RunUntil(slot);
    network.Send(2, 1);
    Simulator::Run();
    return network.TakeLog();
}

void
HiddenTerminalsDependOnRule()
{
    PCSMA_EXPECT_EQ(SendFromBothEnds("SameSlot", 3.5), "5:1:MacRx 9:1:MacRx");
    PCSMA_EXPECT_EQ(SendFromBothEnds("HiddenTerminals", 3.5),
                    "5:1:PhyRxDrop 5:0:retries 9:1:PhyRxDrop 9:2:retries");
    PCSMA_EXPECT_EQ(SendFromBothEnds("HiddenTerminals", 4.5), "5:1:MacRx 10:1:MacRx");
}

void
SendingReceiverLosesFrame()
{
    Network network(pcsma::MakePath(3), 1);
    network.channel->SetReceptionRule(PcsmaChannel::HIDDEN_TERMINALS);
    network.SetAll("RetryLimit", UintegerValue(0));
    network.Watch({"MacRx"});
    network.Send(0, 1);
    network.Send(1, 2);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "5:0:retries 5:1:retries");
}

void
ErrorModelCorrupts()
{
    Network network(pcsma::MakePath(3), 1);
    const auto errors = CreateObject<ReceiveListErrorModel>();
    errors->SetList({0, 2});
    network[0]->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    network.Watch({"MacRx", "PhyRxDrop"});
    network.Send(1, 0);
    network.Send(1, ALL);
    Simulator::Run();
    // The broadcast is not sent again, since one neighbour has it.
    PCSMA_EXPECT_EQ(network.TakeLog(), "5:0:PhyRxDrop 10:0:MacRx 15:0:PhyRxDrop 15:2:MacRx");
    PCSMA_EXPECT_EQ(network[1]->GetPacketCounts().delivered, 2);
}

/// Follows each packet by its traces alone.
class Ledger
{
  public:
    explicit Ledger(const Network& network)
    {
        for (uint32_t i = 0; i < network.devices.GetN(); ++i)
        {
            for (const std::string trace : {"MacTx", "MacTxOk", "MacTxDrop", "MacRx"})
            {
                network[i]->TraceConnectWithoutContext(
                    trace,
                    Callback<void, Ptr<const Packet>>([this, trace](Ptr<const Packet> frame) {
                        m_histories[frame->GetUid()] += trace + ' ';
                    }));
            }
        }
    }

    /// The number of packets whose traces were just these.
    uint64_t Count(const std::string& history) const
    {
        uint64_t count = 0;
        for (const auto& entry : m_histories)
        {
            count += entry.second == history;
        }
        return count;
    }

  private:
    std::map<uint64_t, std::string> m_histories;
};

void
EveryPacketIsAccountedFor()
{
    constexpr uint32_t N_PACKETS = 3000;
    PcsmaHelper mac;
    mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("3p"));
    mac.SetChannelAttribute("ReceptionRule", StringValue("HiddenTerminals"));
    mac.SetDeviceAttribute("RetryLimit", UintegerValue(2));
    Network network(pcsma::MakeRing(6), 0.2, mac);
    network[3]->SetSaturated(true);
    const Ledger ledger(network);
    pcsma::Random random(1);
    for (uint32_t i = 0; i < N_PACKETS; ++i)
    {
        RunUntil(3.25 * i);
        const uint32_t node = random.Below(6);
        network.Send(node, (node + 1) % 6, 1 + random.Below(1600));
        network[random.Below(6)]->SetPresent(random.Below(10) > 0);
        const auto change =
            random.Below(10) > 0 ? &PcsmaChannel::AddEdge : &PcsmaChannel::RemoveEdge;
        (*network.channel.*change)(node, (node + 1) % 6);
    }
    RunUntil(3.25 * N_PACKETS + 0.5);

    PcsmaNetDevice::PacketCounts total;
    for (uint32_t i = 0; i < 6; ++i)
    {
        const auto counts = network[i]->GetPacketCounts();
        PCSMA_EXPECT_EQ(counts.delivered + counts.GetDropped() + counts.queued, counts.offered);
        total.delivered += counts.delivered;
        total.queued += counts.queued;
        for (int reason = 0; reason < PcsmaNetDevice::DROP_NO_RECEIVER; ++reason)
        {
            PCSMA_EXPECT(counts.dropped.at(reason) > 0);
            total.dropped.at(reason) += counts.dropped.at(reason);
        }
    }
    PCSMA_EXPECT(total.delivered > 0 && total.queued > 0);
    PCSMA_EXPECT_EQ(total.delivered + total.GetDropped() + total.queued, N_PACKETS);
    PCSMA_EXPECT_EQ(ledger.Count("MacTx MacTxOk MacRx "), total.delivered);
    PCSMA_EXPECT_EQ(ledger.Count("MacTx MacTxDrop "), total.GetDropped());
    PCSMA_EXPECT_EQ(ledger.Count("MacTx "), total.queued);
}

void
CallersPacketIsUnchanged()
{
    // An application offers a refused packet again, and checks that its size is as it was.
    const Network network(pcsma::MakePath(2), 0.5);
    network[0]->GetQueue()->SetMaxSize(QueueSize("1p"));
    const auto packet = Create<Packet>(100);
    for (const bool isTaken : {true, false})
    {
        PCSMA_EXPECT_EQ(network[0]->Send(packet, network[1]->GetAddress(), 1), isTaken);
        PCSMA_EXPECT_EQ(packet->GetSize(), 100);
    }
    PCSMA_EXPECT_EQ(network[0]->GetQueue()->Peek()->GetUid(), packet->GetUid());
}

void
PacketSocketsWork()
{
    Network network(pcsma::MakePath(2), 0.5);
    PacketSocketHelper().Install(network.nodes);
    PacketSocketAddress address;
    address.SetSingleDevice(0);
    address.SetPhysicalAddress(network[1]->GetAddress());
    address.SetProtocol(1);
    const auto open = [&](uint32_t node) {
        const auto socket =
            Socket::CreateSocket(network.nodes.Get(node), PacketSocketFactory::GetTypeId());
        socket->Bind(address);
        return socket;
    };
    const Ptr<Socket> receiver = open(1);
    const std::string text = "conflict";
    open(0)->SendTo(reinterpret_cast<const uint8_t*>(text.data()), text.size(), 0, address);
    Simulator::Run();

    std::string arrived(receiver->GetRxAvailable(), ' ');
    receiver->Recv(reinterpret_cast<uint8_t*>(arrived.data()), arrived.size(), 0);
    PCSMA_EXPECT_EQ(arrived, text);
}

void
BadSettingsAreRefused()
{
    Network network(pcsma::MakePath(2), 1);
    PCSMA_EXPECT_REFUSED(network[1]->SetProbability(1.5), "p of node 1 is 1.5, outside [0, 1]");
    PCSMA_EXPECT_REFUSED(network[1]->SetProbability(NAN), "outside [0, 1]");
    PCSMA_EXPECT(!network[1]->SetAttributeFailSafe("Probability", DoubleValue(-0.1)));
    PCSMA_EXPECT_EQ(network[1]->GetProbability(), 1);
    PCSMA_EXPECT_REFUSED(PcsmaHelper::SetProbabilities(network.devices, {1}), "1 values for 2");
    PCSMA_EXPECT_REFUSED(network[1]->Attach(network.channel), "only one channel");
    PCSMA_EXPECT_REFUSED(network.channel->SetSlotTime(Time(0)), "must be positive");
    PCSMA_EXPECT_REFUSED(network.channel->SetTxSlots(0), "T is 0");
    RunUntil(1);
    PCSMA_EXPECT_REFUSED(network.channel->SetTxSlots(2), "TxSlots cannot change");
    PCSMA_EXPECT_REFUSED(network.channel->SetSlotTime(Slots(2)), "SlotTime cannot change");
}

MacSuite g_suite("pcsma-device",
                 {{"a unicast fires the traces in order", UnicastFiresTraces},
                  {"broadcast and multicast reach the neighbours", GroupsReachNeighbours},
                  {"neighbours defer, and others do not", NeighboursDefer},
                  {"idle and quiet slots cost no event", EventsAreFew},
                  {"filler that nobody sees is never made", UnseenFillerIsFree},
                  {"packets go ahead of filler", PacketsDisplaceFiller},
                  {"an oversize packet is dropped", OversizeIsDropped},
                  {"a full queue drops", FullQueueDrops},
                  {"collisions are retried up to the limit", CollisionsAreRetried},
                  {"hidden terminals depend on the rule", HiddenTerminalsDependOnRule},
                  {"a receiver that sends loses the frame", SendingReceiverLosesFrame},
                  {"an error model corrupts frames", ErrorModelCorrupts},
                  {"every packet is accounted for", EveryPacketIsAccountedFor},
                  {"the caller's packet is unchanged", CallersPacketIsUnchanged},
                  {"packet sockets work", PacketSocketsWork},
                  {"bad settings are refused", BadSettingsAreRefused}});

} // namespace

} // namespace ns3::tests
