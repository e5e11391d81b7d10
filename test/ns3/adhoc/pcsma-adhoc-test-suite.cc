// SPDX-License-Identifier: GPL-2.0-only

// ns-3's ad hoc routing protocols on a chain of five nodes, whose edge 1-2 is replaced by 1-3.

#include "test/ns3/mac-fixture.h"

#include "ns3/aodv-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::tests
{

namespace
{

constexpr uint32_t N_NODES = 5;
constexpr uint16_t PORT = 45678;

/// UDP from the first device to the last.
class Stream
{
  public:
    Stream(const NodeContainer& nodes,
           const NetDeviceContainer& devices,
           const Ipv4RoutingHelper& routing)
    {
        InternetStackHelper stack;
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        int64_t stream = N_NODES + stack.AssignStreams(nodes, N_NODES);
        stream += AodvHelper().AssignStreams(nodes, stream);
        OlsrHelper().AssignStreams(nodes, stream);
        const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
        m_address = InetSocketAddress(interfaces.GetAddress(N_NODES - 1), PORT);
        m_source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
        m_sink = Socket::CreateSocket(nodes.Get(N_NODES - 1), UdpSocketFactory::GetTypeId());
        m_sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    }

    /// Send five datagrams a second for 40 s. @return whether any arrived in the last 5 s
    bool Arrives() const
    {
        bool arrives = false;
        for (int i = 0; i < 200; ++i)
        {
            Simulator::Stop(MilliSeconds(200));
            Simulator::Run();
            while (m_sink->Recv())
            {
                arrives = i >= 175;
            }
            m_source->SendTo(Create<Packet>(500), 0, m_address);
        }
        return arrives;
    }

  private:
    Address m_address;
    Ptr<Socket> m_source;
    Ptr<Socket> m_sink;
};

/// @param pause for which the source is silent after the change
bool
Recovers(const Ipv4RoutingHelper& routing, Time pause = {})
{
    const Network network(pcsma::MakePath(N_NODES), 0.1);
    const Stream stream(network.nodes, network.devices, routing);
    PCSMA_EXPECT(stream.Arrives());
    network.channel->RemoveEdge(1, 2);
    network.channel->AddEdge(1, 3);
    Simulator::Stop(pause);
    Simulator::Run();
    return stream.Arrives();
}

/// The same on ns-3's own lossless device, without any part of this module.
bool
RecoversOnSimpleDevices(const Ipv4RoutingHelper& routing)
{
    const NodeContainer nodes(N_NODES);
    const auto channel = CreateObjectWithAttributes<SimpleChannel>("Delay", TimeValue(Slots(10)));
    const NetDeviceContainer devices = SimpleNetDeviceHelper().Install(nodes, channel);
    const auto apply = [&](auto change, uint32_t a, uint32_t b) {
        const auto first = DynamicCast<SimpleNetDevice>(devices.Get(a));
        const auto second = DynamicCast<SimpleNetDevice>(devices.Get(b));
        ((*channel).*change)(first, second);
        ((*channel).*change)(second, first);
    };
    for (uint32_t a = 0; a < N_NODES; ++a)
    {
        for (uint32_t b = a + 2; b < N_NODES; ++b)
        {
            apply(&SimpleChannel::BlackList, a, b);
        }
    }
    const Stream stream(nodes, devices, routing);
    PCSMA_EXPECT(stream.Arrives());
    apply(&SimpleChannel::BlackList, 1, 2);
    apply(&SimpleChannel::UnBlackList, 1, 3);
    const bool recovers = stream.Arrives();
    Simulator::Destroy();
    return recovers;
}

void
ProactiveProtocolsRecover()
{
    PCSMA_EXPECT(Recovers(OlsrHelper()));
    PCSMA_EXPECT(Recovers(DsdvHelper()));
}

void
AodvDoesAsOnAnyDeviceButWifi()
{
    // Each packet that it forwards renews its faith in the next hop, unless a WifiMac objects.
    PCSMA_EXPECT_EQ(Recovers(AodvHelper()), RecoversOnSimpleDevices(AodvHelper()));
    PCSMA_EXPECT(Recovers(AodvHelper(), Seconds(4)));
}

MacSuite g_suite("pcsma-adhoc",
                 {{"OLSR and DSDV recover from a broken link", ProactiveProtocolsRecover},
                  {"AODV recovers only as on ns-3's simple device", AodvDoesAsOnAnyDeviceButWifi}});

} // namespace

} // namespace ns3::tests
