// SPDX-License-Identifier: GPL-2.0-only

// Three busy 802.11a links in a row. The middle one hears both others, which do not hear each
// other. This is plain ns-3, with nothing of pcsma in it.

#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);
    NodeContainer nodes;
    nodes.Create(6);

    // The senders stand 40 m apart, and each has its receiver 5 m behind it.
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "GridWidth",
                                  UintegerValue(3),
                                  "DeltaX",
                                  DoubleValue(40),
                                  "DeltaY",
                                  DoubleValue(5));
    mobility.Install(nodes);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate12Mbps"));
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    InternetStackHelper().Install(nodes);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    for (uint32_t link = 0; link < 3; ++link)
    {
        const InetSocketAddress receiver(interfaces.GetAddress(link + 3), 9);
        PacketSinkHelper("ns3::UdpSocketFactory", receiver).Install(nodes.Get(link + 3));
        OnOffHelper sender("ns3::UdpSocketFactory", receiver);
        sender.SetConstantRate(DataRate("12Mbps"), 1400);
        sender.Install(nodes.Get(link)).Start(MilliSeconds(20 * link));
    }

    Simulator::Stop(Seconds(4));
    Simulator::Run();
    Simulator::Destroy();
}
