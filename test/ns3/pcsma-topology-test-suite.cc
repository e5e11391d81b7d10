// SPDX-License-Identifier: GPL-2.0-only

// Where the graph comes from, and what its changes do to frames on air.

#include "pcsma-graph-file.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/temporary-folder.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/uinteger.h"

namespace ns3::tests
{

namespace
{

/// Nodes that stand at these distances along a line.
NodeContainer
Place(const std::vector<double>& metres)
{
    NodeContainer nodes(metres.size());
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto model = CreateObject<ConstantPositionMobilityModel>();
        model->SetPosition({metres[i], 0, 0});
        nodes.Get(i)->AggregateObject(model);
    }
    return nodes;
}

void
GraphComesFromFile()
{
    const pcsma::test::TemporaryFolder folder;
    const auto graph = pcsma::ReadGraph(folder.Write("a.edges", "hall lab\nlab roof\nshed\n"));
    const Network network(graph, 1);
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "0-1 1-2");
    PCSMA_EXPECT_EQ(network.channel->GetGraph().GetName(2), "roof");
    PCSMA_EXPECT_EQ(network[3]->GetName(), "shed");
}

void
GraphComesFromRange()
{
    PcsmaHelper mac;
    mac.SetRange(10);
    const Network network(mac.Install(Place({0, 10, 19, 29.5})));
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "0-1 1-2");

    // Nodes that stand still need no polling, and are noticed when they are moved.
    Simulator::Run();
    PCSMA_EXPECT_EQ(Simulator::Now(), Slots(0));
    network.nodes.Get(3)->GetObject<MobilityModel>()->SetPosition({0, 0, 5});
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "0-1 0-3 1-2");

    mac.Install(Place({25}), network.channel);
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "0-1 0-3 1-2 2-4");
}

void
GraphComesFromLossModel()
{
    // 40 dB at 1 m and 30 dB per decade take 20 dBm down to -80 dBm at 100 m.
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetPathLossExponent(3);
    loss->SetReference(1, 40);
    PcsmaHelper mac;
    mac.SetPropagationLossModel(loss, 20, -80);
    const NodeContainer nodes = Place({0, 99, 200, 240});
    PCSMA_EXPECT_EQ(PcsmaHelper::GetChannel(mac.Install(nodes))->GetGraph(), "0-1 2-3");
    mac.SetRange(50);
    PCSMA_EXPECT_EQ(PcsmaHelper::GetChannel(mac.Install(nodes))->GetGraph(), "2-3");
}

void
OneWayHearingMakesEdge()
{
    const NodeContainer nodes = Place({0, 1, 2});
    const auto loss = CreateObject<MatrixPropagationLossModel>();
    loss->SetLoss(nodes.Get(2)->GetObject<MobilityModel>(),
                  nodes.Get(0)->GetObject<MobilityModel>(),
                  50,
                  false);
    PcsmaHelper mac;
    mac.SetPropagationLossModel(loss, 0, -50);
    PCSMA_EXPECT_EQ(PcsmaHelper::GetChannel(mac.Install(nodes))->GetGraph(), "0-2");
}

void
GraphFollowsMobility()
{
    // The third node is within 10 m of the first from 45 to 245 ms, and of the second 300 ms later.
    NodeContainer nodes = Place({0, 30});
    nodes.Create(1);
    const auto model = CreateObject<ConstantVelocityMobilityModel>();
    model->SetPosition({-14.5, 0, 0});
    model->SetVelocity({100, 0, 0});
    nodes.Get(2)->AggregateObject(model);
    PcsmaHelper mac;
    mac.SetRange(10);
    mac.SetTrackerAttribute("UpdateInterval", TimeValue(MilliSeconds(10)));
    const Network network(mac.Install(nodes));
    std::string changes;
    network.channel->TraceConnectWithoutContext("GraphChanged", Callback<void>([&] {
                                                    changes +=
                                                        Show(Simulator::Now().GetMilliSeconds()) +
                                                        '(' + Show(network.channel->GetGraph()) +
                                                        ')';
                                                }));
    RunUntil(10000);
    PCSMA_EXPECT_EQ(changes, "50(0-2)250()350(1-2)550()");
}

void
NewEdgeDefersWithoutReceiving()
{
    Network network(pcsma::Graph(3, {{0, 2}}), 1);
    network.Watch({"PhyTxBegin", "MacRx"});
    network.Send(0, Network::ALL);
    RunUntil(1.5);
    network.channel->AddEdge(0, 1);
    network.Send(1, 0);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:PhyTxBegin 5:1:PhyTxBegin 5:2:MacRx 10:0:MacRx");
}

void
LostEdgeFreesAndLosesFrame()
{
    Network network(pcsma::MakePath(3), 1);
    network.SetAll("RetryLimit", UintegerValue(0));
    network.Watch({"PhyTxBegin", "MacRx"});
    network.Send(0, 1);
    RunUntil(1.5);
    network.Send(1, 2);
    network.channel->RemoveEdge(1, 0);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:PhyTxBegin 2:1:PhyTxBegin 5:0:retries 7:2:MacRx");
}

void
CollisionOutlastsEdge()
{
    Network network(pcsma::MakePath(3), 1);
    network.SetAll("RetryLimit", UintegerValue(0));
    network.Watch({"MacRx"});
    network.Send(0, 1);
    network.Send(1, 2);
    RunUntil(1.5);
    network.channel->RemoveEdge(0, 1);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "5:0:retries 5:1:retries");
}

void
LeavingCutsFrame()
{
    Network network(pcsma::MakePath(3), 1);
    network.Watch({"PhyTxBegin", "PhyTxDrop", "MacRx"});
    uint32_t nLinkChanges = 0;
    network[0]->AddLinkChangeCallback(Callback<void>([&] { ++nLinkChanges; }));
    network.Send(0, 1);
    network.Send(0, 1);
    RunUntil(1.5);
    network.Send(1, 2);
    const uint64_t version = network.channel->GetGraphVersion();
    network[0]->SetPresent(false);
    PCSMA_EXPECT(!network[0]->IsLinkUp() && !network.Send(0, 1));
    PCSMA_EXPECT(network.channel->GetGraphVersion() > version);
    PCSMA_EXPECT_EQ(network.channel->GetGraph(), "1-2");
    RunUntil(20.5);
    PCSMA_EXPECT_EQ(network.TakeLog(),
                    "0:0:PhyTxBegin 1.5:0:PhyTxDrop 1.5:0:down 1.5:0:down 2:1:PhyTxBegin "
                    "7:2:MacRx");

    // It returns to its edges and its queue.
    network[0]->SetPresent(true);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "21:0:PhyTxBegin 26:1:MacRx");
    PCSMA_EXPECT_EQ(nLinkChanges, 2);
}

void
ReturningMissesFrameOnAir()
{
    Network network(pcsma::MakePath(2), 1);
    network.Watch({"MacRx"});
    network[1]->SetPresent(false);
    network.Send(0, 1);
    RunUntil(1.5);
    network[1]->SetPresent(true);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "10:1:MacRx");
}

void
NodeJoinsDuringRun()
{
    Network network(pcsma::MakePath(2), 1);
    RunUntil(100.5);
    PcsmaHelper().Install(NodeContainer(1), network.channel);
    network.channel->AddEdge(1, 2);
    network.Watch({"MacRx"});
    network[2]->SetProbability(1);
    network.Send(2, 1);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "106:1:MacRx");
}

void
SinksMayChangeNetwork()
{
    Network network(pcsma::MakeClique(3), 1);
    network.Watch({"MacRx"});
    network[1]->TraceConnectWithoutContext(
        "PhyRxBegin",
        Callback<void, Ptr<const Packet>>([&](Ptr<const Packet>) {
            network[0]->SetPresent(false);
            PcsmaHelper().Install(NodeContainer(20), network.channel);
        }));
    network.Send(0, 1);
    RunUntil(0.5);
    network.Send(2, 1);
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:down 6:1:MacRx");
    PCSMA_EXPECT_EQ(network.channel->GetNDevices(), 43);
}

void
DisposedDeviceLeaves()
{
    Network network(pcsma::MakePath(3), 1);
    network.Watch({"PhyTxBegin", "MacRx"});
    network.Send(0, 1);
    RunUntil(0.5);
    network.Send(1, 2);
    RunUntil(3.5);
    network[0]->Dispose();
    Simulator::Run();
    PCSMA_EXPECT_EQ(network.TakeLog(), "0:0:PhyTxBegin 4:1:PhyTxBegin 9:2:MacRx");
}

void
TeardownReleasesAll()
{
    for (const double slot : {0.0, 3.5, 5.0})
    {
        PcsmaHelper mac;
        mac.SetRange(10);
        Ptr<PcsmaChannel> channel;
        Ptr<PcsmaNetDevice> device;
        {
            Network network(mac.Install(Place({0, 5, 10})));
            network.Saturate({1, 0.5, 0.5});
            network.Watch(GetPacketTraces());
            network.Send(0, 1);
            network.Send(0, 1);
            RunUntil(slot);
            channel = network.channel;
            device = network[0];
        }
        PCSMA_EXPECT_EQ(channel->GetReferenceCount(), 1);
        PCSMA_EXPECT_EQ(device->GetReferenceCount(), 1);
        PCSMA_EXPECT_REFUSED(device->GetCounters(), "before Simulator::Destroy()");
    }
}

void
BadGraphsAreRefused()
{
    const Network network(pcsma::MakePath(2), 1);
    PCSMA_EXPECT_REFUSED(network.channel->AddEdge(0, 2), "no device 2");
    PCSMA_EXPECT_REFUSED(network.channel->RemoveEdge(1, 1), "edge to itself");
    PCSMA_EXPECT_REFUSED(network.channel->SetGraph(pcsma::MakePath(3)), "has 2 devices");
    PcsmaHelper mac;
    PCSMA_EXPECT_REFUSED(mac.Install(network.nodes, pcsma::MakePath(3)), "container has 2");
    PCSMA_EXPECT_REFUSED(mac.Install(Place({0})), "needs a Range");
    PCSMA_EXPECT_REFUSED(mac.SetRange(-1), "must be positive");
    mac.SetRange(1);
    PCSMA_EXPECT_REFUSED(mac.Install(network.nodes), "node 0 has no MobilityModel");
}

MacSuite g_suite("pcsma-topology",
                 {{"a graph comes from a file", GraphComesFromFile},
                  {"a graph comes from a range", GraphComesFromRange},
                  {"a graph comes from a loss model", GraphComesFromLossModel},
                  {"hearing one way makes an edge", OneWayHearingMakesEdge},
                  {"the graph follows mobility", GraphFollowsMobility},
                  {"a new edge defers without receiving", NewEdgeDefersWithoutReceiving},
                  {"a lost edge frees the medium and loses the frame", LostEdgeFreesAndLosesFrame},
                  {"a collision outlasts its edge", CollisionOutlastsEdge},
                  {"leaving cuts a frame short", LeavingCutsFrame},
                  {"a node that returns misses the frame on air", ReturningMissesFrameOnAir},
                  {"a node joins during a run", NodeJoinsDuringRun},
                  {"trace sinks may change the network", SinksMayChangeNetwork},
                  {"a disposed device leaves", DisposedDeviceLeaves},
                  {"teardown releases everything", TeardownReleasesAll},
                  {"bad graphs are refused", BadGraphsAreRefused}});

} // namespace

} // namespace ns3::tests
