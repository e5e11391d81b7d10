// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_RANDOM_SCENARIO_H
#define PCSMA_TEST_RANDOM_SCENARIO_H

#include "pcsma-generators.h"
#include "pcsma-helper.h"

#include "ns3/aodv-helper.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/waypoint-mobility-model.h"

#include <functional>

namespace ns3::tests
{

/// IP and its applications on any devices, with fixed streams. The simulation ends with the object.
class IpScenario
{
  public:
    enum Routing
    {
        ONE_HOP,
        AODV,
        OLSR,
        DSDV
    };

    IpScenario(const NetDeviceContainer& devices, Routing routing)
    {
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            m_nodes.Add(devices.Get(i)->GetNode());
        }
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        if (routing == AODV)
        {
            stack.SetRoutingHelper(AodvHelper());
        }
        else if (routing == OLSR)
        {
            stack.SetRoutingHelper(OlsrHelper());
        }
        else if (routing == DSDV)
        {
            stack.SetRoutingHelper(DsdvHelper());
        }
        stack.Install(m_nodes);
        m_stream += stack.AssignStreams(m_nodes, m_stream);
        m_stream += AodvHelper().AssignStreams(m_nodes, m_stream);
        m_stream += OlsrHelper().AssignStreams(m_nodes, m_stream);
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            if (const auto dsdv = m_nodes.Get(i)->GetObject<dsdv::RoutingProtocol>())
            {
                m_stream += dsdv->AssignStreams(m_stream);
            }
        }
        m_interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    }

    ~IpScenario()
    {
        Simulator::Destroy();
    }

    IpScenario(const IpScenario&) = delete;
    IpScenario& operator=(const IpScenario&) = delete;

    /// UDP at a steady rate, or with pauses of @p offSeconds on average after bursts as long.
    ApplicationContainer AddUdp(pcsma::Edge ends,
                                double packetsPerSecond,
                                uint32_t bytes,
                                uint64_t maxBytes = 0,
                                double offSeconds = 0)
    {
        OnOffHelper source(UDP, AddSink(UDP, ends.second));
        source.SetConstantRate(DataRate(static_cast<uint64_t>(8 * bytes * packetsPerSecond)),
                               bytes);
        source.SetAttribute("MaxBytes", UintegerValue(maxBytes));
        for (const char* spell : {"OnTime", "OffTime"})
        {
            if (offSeconds > 0)
            {
                source.SetAttribute(spell,
                                    StringValue("ns3::ExponentialRandomVariable[Mean=" +
                                                std::to_string(offSeconds) +
                                                "|Stream=" + std::to_string(m_stream++) + "]"));
            }
        }
        return source.Install(m_nodes.Get(ends.first));
    }

    /// A bulk transfer, which is endless at 0 bytes.
    ApplicationContainer AddTcp(pcsma::Edge ends, uint64_t bytes)
    {
        BulkSendHelper source(TCP, AddSink(TCP, ends.second));
        source.SetAttribute("MaxBytes", UintegerValue(bytes));
        return source.Install(m_nodes.Get(ends.first));
    }

    /// UDP that is sent back, and counts when it returns.
    ApplicationContainer AddEcho(pcsma::Edge ends, double packetsPerSecond, uint32_t bytes)
    {
        const std::size_t flow = m_received.size();
        const auto port = static_cast<uint16_t>(FIRST_PORT + flow);
        UdpEchoServerHelper(port).Install(m_nodes.Get(ends.second));
        UdpEchoClientHelper source(m_interfaces.GetAddress(ends.second), port);
        source.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
        source.SetAttribute("Interval", TimeValue(Seconds(1 / packetsPerSecond)));
        source.SetAttribute("PacketSize", UintegerValue(bytes));
        ApplicationContainer client = source.Install(m_nodes.Get(ends.first));
        m_received.push_back(0);
        client.Get(0)->TraceConnectWithoutContext(
            "Rx",
            Callback<void, Ptr<const Packet>>(
                [this, flow](Ptr<const Packet> packet) { m_received[flow] += packet->GetSize(); }));
        return client;
    }

    /// Run until the clock reads @p seconds. @return the bytes that each flow has delivered
    std::vector<double> RunUntil(double seconds) const
    {
        Simulator::Stop(Seconds(seconds) - Simulator::Now());
        Simulator::Run();
        return m_received;
    }

  private:
    static constexpr const char* UDP = "ns3::UdpSocketFactory";
    static constexpr const char* TCP = "ns3::TcpSocketFactory";
    static constexpr uint16_t FIRST_PORT = 5000;

    InetSocketAddress AddSink(const char* protocol, uint32_t node)
    {
        const std::size_t flow = m_received.size();
        const auto port = static_cast<uint16_t>(FIRST_PORT + flow);
        m_received.push_back(0);
        PacketSinkHelper(protocol, InetSocketAddress(Ipv4Address::GetAny(), port))
            .Install(m_nodes.Get(node))
            .Get(0)
            ->TraceConnectWithoutContext(
                "Rx",
                Callback<void, Ptr<const Packet>, const Address&>(
                    [this, flow](Ptr<const Packet> packet, const Address&) {
                        m_received[flow] += packet->GetSize();
                    }));
        return {m_interfaces.GetAddress(node), port};
    }

    NodeContainer m_nodes;
    Ipv4InterfaceContainer m_interfaces;
    std::vector<double> m_received;
    int64_t m_stream{1000};
};

/// What a random scenario leaves to its caller.
struct ScenarioFrame
{
    /// Gives the nodes devices that reach 50 m, with fixed streams below 1,000.
    std::function<NetDeviceContainer(const NodeContainer&)> install;
    std::function<void(const NetDeviceContainer&)> tune;
    double capacity;     ///< about the packets a second that one link can carry
    double seconds;      ///< within which all flows start and stop
    double quietSeconds; ///< for which the run goes on after that
};

/// Our MAC with a range of 50 m. An odd number of nodes has hidden terminals.
inline NetDeviceContainer
InstallRandomMac(const NodeContainer& nodes, Time slot)
{
    PcsmaHelper mac;
    mac.SetRange(50);
    mac.SetChannelAttribute("SlotTime", TimeValue(slot));
    mac.SetChannelAttribute("ReceptionRule",
                            StringValue(nodes.GetN() % 2 == 1 ? "HiddenTerminals" : "SameSlot"));
    NetDeviceContainer devices = mac.Install(nodes);
    PcsmaHelper::AssignStreams(devices, 0);
    return devices;
}

/// Nodes along a strip, in range of the next; or, without routing, all in range of each other.
inline NodeContainer
PlaceRandomNodes(bool isRouted, double seconds, pcsma::Random& random)
{
    NodeContainer nodes(2 + random.Below(8));
    const double step = isRouted ? random.Uniform(12, 38) : 3;
    const double roaming = isRouted && random.Below(2) == 0 ? 25 : 0;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto model = CreateObject<WaypointMobilityModel>();
        const Vector home(step * i, random.Uniform(0, 30), 0);
        model->AddWaypoint({Time(), home});
        for (const double share : {0.5, 1.0})
        {
            const Vector shift(random.Uniform(-1, 1) * roaming, random.Uniform(-1, 1) * roaming, 0);
            model->AddWaypoint({Seconds(share * seconds), home + shift});
        }
        nodes.Get(i)->AggregateObject(model);
    }
    return nodes;
}

/**
 * Draw a scenario from @p seed, and run it. Its flows start, stop, pause, finish and answer each
 * other; its nodes may move and route; and a p-CSMA device may leave, and come back.
 * @return the bytes that each flow delivered
 */
inline std::vector<double>
RunRandomScenario(uint64_t seed, const ScenarioFrame& frame)
{
    pcsma::Random random(seed, 31);
    const auto routing = static_cast<IpScenario::Routing>(seed % 4);
    const NodeContainer nodes =
        PlaceRandomNodes(routing != IpScenario::ONE_HOP, frame.seconds, random);
    const NetDeviceContainer devices = frame.install(nodes);
    IpScenario scenario(devices, routing);
    const auto drawTime = [&](double from, double to) {
        return Seconds(frame.seconds * random.Uniform(from, to));
    };

    const uint32_t n = nodes.GetN();
    pcsma::Edge ends;
    for (uint64_t flow = 0, nFlows = 2 + random.Below(6); flow < nFlows; ++flow)
    {
        const bool isAnswer = flow > 0 && random.Below(3) == 0;
        const auto source = static_cast<uint32_t>(random.Below(n));
        ends = isAnswer ? pcsma::Edge(ends.second, ends.first)
                        : pcsma::Edge(source, (source + 1 + random.Below(n - 1)) % n);
        const double rate = frame.capacity * random.LogUniform(0.02, 1);
        const uint32_t bytes = isAnswer ? 64 : 1000;
        const uint64_t kind = random.Below(6);
        const auto size = static_cast<uint64_t>(100 * rate * frame.seconds);
        ApplicationContainer application =
            kind < 2    ? scenario.AddUdp(ends, rate, bytes)
            : kind == 2 ? scenario.AddUdp(ends, rate, bytes, 0, random.LogUniform(0.2, 2))
            : kind == 3 ? scenario.AddEcho(ends, rate / 4, bytes)
                        : scenario.AddTcp(ends, kind == 4 ? 0 : size);
        application.Start(drawTime(0, 0.4));
        application.Stop(drawTime(0.6, 1));
    }
    const auto leaver = DynamicCast<PcsmaNetDevice>(devices.Get(random.Below(n)));
    if (const uint64_t fate = random.Below(4); leaver && fate < 2)
    {
        Simulator::Schedule(drawTime(0.3, 0.6), &PcsmaNetDevice::SetPresent, leaver, false);
        Simulator::Schedule(drawTime(0.6, 0.9), &PcsmaNetDevice::SetPresent, leaver, fate == 0);
    }
    frame.tune(devices);
    return scenario.RunUntil(frame.seconds + frame.quietSeconds);
}

} // namespace ns3::tests

#endif // PCSMA_TEST_RANDOM_SCENARIO_H
