// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/mobility-helper.h"
#include "ns3/pcsma-module.h"
#include "ns3/simulator.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

int
main()
{
    using namespace ns3;
    const NodeContainer nodes(2);
    MobilityHelper().Install(nodes);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    const NetDeviceContainer devices = WifiHelper().Install(phy, WifiMacHelper(), nodes);
    PcsmaWifiTunerHelper().Install(devices);
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    std::cout << devices.GetN() << " Wi-Fi devices\n";
    Simulator::Destroy();
}
