// SPDX-License-Identifier: GPL-2.0-only

// Routes from the conflict graph, judged by the datagrams that arrive and the frames they take.

#include "pcsma-routing-helper.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/internet-module.h"
#include "ns3/simple-net-device-helper.h"

#include <array>

namespace ns3::tests
{

namespace
{

constexpr uint16_t SINK_PORT = 45678;

void
Advance(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

/// A network whose nodes get both versions of IP, and routes, as they are added.
class Routed : public Network
{
  public:
    Routed(const pcsma::Graph& graph, uint32_t nWithIp)
        : Network(graph, 0.5)
    {
        AddIp(nWithIp);
    }

    void AddIp(uint32_t count)
    {
        NodeContainer hosts;
        NetDeviceContainer added;
        for (std::size_t i = m_sinks[0].size(); hosts.GetN() < count; ++i)
        {
            hosts.Add(nodes.Get(i));
            added.Add(devices.Get(i));
        }
        InternetStackHelper stack;
        stack.Install(hosts);
        stack.AssignStreams(hosts, 1000 * (1 + static_cast<int64_t>(m_sinks[0].size())));
        const Ipv4InterfaceContainer four = m_ipv4.Assign(added);
        const Ipv6InterfaceContainer six = m_ipv6.Assign(added);
        PcsmaRoutingHelper::PopulateRoutes(four);
        PcsmaRoutingHelper::PopulateRoutes(six);
        for (uint32_t i = 0; i < count; ++i)
        {
            hosts.Get(i)->Initialize(); // ns-3 does not, for a stack added during a run.
            Listen(false, hosts.Get(i), InetSocketAddress(four.GetAddress(i), SINK_PORT));
            Listen(true, hosts.Get(i), Inet6SocketAddress(six.GetAddress(i, 1), SINK_PORT));
        }
        Advance(3); // IPv6 first checks that its addresses are unique.
    }

    /// Send a datagram over each version. @return the frames that each took; 0 if it was lost
    std::vector<uint64_t> CountHops(uint32_t from, uint32_t to) const
    {
        std::vector<uint64_t> hops;
        for (const auto& sinks : m_sinks)
        {
            const uint64_t before = CountFrames();
            sinks[from].first->SendTo(Create<Packet>(100), 0, sinks[to].second);
            Advance(0.05);
            hops.push_back(sinks[to].first->Recv() ? CountFrames() - before : 0);
        }
        return hops;
    }

  private:
    void Listen(bool six, Ptr<Node> node, const Address& address)
    {
        const auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(address);
        m_sinks[six].emplace_back(socket, address);
    }

    uint64_t CountFrames() const
    {
        uint64_t count = 0;
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            count += (*this)[i]->GetPacketCounts().offered;
        }
        return count;
    }

    Ipv4AddressHelper m_ipv4{"10.0.0.0", "255.255.255.0"};
    Ipv6AddressHelper m_ipv6{Ipv6Address("fd00::"), Ipv6Prefix(64)};
    std::array<std::vector<std::pair<Ptr<Socket>, Address>>, 2> m_sinks; ///< of IPv4 and IPv6
};

/// By Floyd and Warshall; 0 where there is no path.
std::vector<std::vector<uint64_t>>
GetDistances(const pcsma::Graph& graph)
{
    const uint32_t n = graph.GetNNodes();
    std::vector<std::vector<uint64_t>> d(n, std::vector<uint64_t>(n));
    for (const auto& [a, b] : graph.GetEdges())
    {
        d[a][b] = d[b][a] = 1;
    }
    for (uint32_t k = 0; k < n; ++k)
    {
        for (uint32_t a = 0; a < n; ++a)
        {
            for (uint32_t b = 0; b < n; ++b)
            {
                if (d[a][k] > 0 && d[k][b] > 0 && (d[a][b] == 0 || d[a][k] + d[k][b] < d[a][b]))
                {
                    d[a][b] = d[a][k] + d[k][b];
                }
            }
        }
    }
    return d;
}

void
RoutesStayShortest()
{
    constexpr uint32_t N_NODES = 8;
    pcsma::Random random(5);
    const Routed network(pcsma::MakePath(N_NODES), N_NODES);
    for (int change = 0; change < 6; ++change)
    {
        const auto distances = GetDistances(network.channel->GetGraph());
        for (uint32_t from = 0; from < N_NODES; ++from)
        {
            for (uint32_t to = 0; to < N_NODES; ++to)
            {
                if (from != to && distances[from][to] > 0)
                {
                    PCSMA_EXPECT_EQ(network.CountHops(from, to),
                                    std::vector<uint64_t>(2, distances[from][to]));
                }
            }
        }
        network.channel->SetGraph(pcsma::MakeErdosRenyi(N_NODES, 0.3, random));
        Advance(0.001);
    }
}

void
RoutesFollowAbsence()
{
    const Routed network(pcsma::MakeRing(5), 5);
    const auto setPresent = [&](uint32_t node, bool present) {
        network[node]->SetPresent(present);
        Advance(0.001);
    };
    PCSMA_EXPECT_EQ(network.CountHops(0, 2), "2 2");
    setPresent(1, false);
    PCSMA_EXPECT_EQ(network.CountHops(0, 2), "3 3");
    // ARP gives up on node 1, and would by itself not ask again for 100 s.
    PCSMA_EXPECT_EQ(network.CountHops(0, 1), "0 0");
    Advance(10);
    setPresent(1, true);
    PCSMA_EXPECT_EQ(network.CountHops(0, 1), "1 1");
    PCSMA_EXPECT_EQ(network.CountHops(0, 2), "2 2");
}

void
OnlyGivenInterfacesRelay()
{
    Routed network(pcsma::MakeRing(5), 4);
    PCSMA_EXPECT_EQ(network.CountHops(0, 3), "3 3");
    network.AddIp(1);
    PCSMA_EXPECT_EQ(network.CountHops(0, 3), "2 2");
    PCSMA_EXPECT_EQ(network.CountHops(4, 1), "2 2");
}

void
OtherRoutesStay()
{
    const Routed network(pcsma::MakePath(3), 3);
    const auto table =
        Ipv4StaticRoutingHelper().GetStaticRouting(network.nodes.Get(0)->GetObject<Ipv4>());
    table->AddHostRouteTo("192.0.2.1", "10.0.0.2", 1);
    const uint32_t count = table->GetNRoutes();
    network.channel->AddEdge(0, 2);
    Advance(0.001);
    PCSMA_EXPECT_EQ(network.CountHops(0, 2), "1 1");
    PCSMA_EXPECT_EQ(table->GetNRoutes(), count);
}

void
BadInterfacesAreRefused()
{
    const Network network(pcsma::MakePath(3), 0.5);
    InternetStackHelper().Install(network.nodes);
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    const auto foreign = addresses.Assign(SimpleNetDeviceHelper().Install(network.nodes));
    PCSMA_EXPECT_REFUSED(PcsmaRoutingHelper::PopulateRoutes(foreign), "not a PcsmaNetDevice");
    const auto linkLocal = Ipv6AddressHelper().AssignWithoutAddress(network.devices);
    PCSMA_EXPECT_REFUSED(PcsmaRoutingHelper::PopulateRoutes(linkLocal), "no routable address");
}

MacSuite g_suite("pcsma-routing",
                 {{"every pair takes the fewest hops, as the graph changes", RoutesStayShortest},
                  {"routes follow a node that leaves and returns", RoutesFollowAbsence},
                  {"only the given interfaces relay", OnlyGivenInterfacesRelay},
                  {"other routes stay, and ours do not pile up", OtherRoutesStay},
                  {"bad interfaces are refused", BadInterfacesAreRefused}});

} // namespace

} // namespace ns3::tests
