// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/pcsma-module.h"
#include "ns3/simulator.h"

#include <iostream>

int
main()
{
    ns3::NodeContainer nodes(2);
    ns3::PcsmaHelper mac;
    std::cout << mac.Install(nodes, pcsma::Graph(2, {{0, 1}})).GetN() << " devices\n";
    ns3::Simulator::Destroy();
}
