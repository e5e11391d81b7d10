// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_STATIONS_H
#define PCSMA_WIFI_INTERNAL_STATIONS_H

#include "pcsma-network.h"
#include "pcsma-wifi.h"

#include "ns3/net-device-container.h"

namespace ns3
{

/**
 * New nodes with ad hoc 802.11 devices, which receive the network's powers from each other. They
 * use the random streams from 0 up.
 * @param network from pcsma::ToStations()
 * @param windows fixed, for the first so many devices
 */
NetDeviceContainer InstallStations(const pcsma::Network& network,
                                   const pcsma::Wifi& wifi,
                                   const std::vector<uint32_t>& windows);

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_STATIONS_H
