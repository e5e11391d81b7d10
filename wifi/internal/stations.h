// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_STATIONS_H
#define PCSMA_WIFI_INTERNAL_STATIONS_H

#include "pcsma-site.h"

#include "ns3/net-device-container.h"

namespace ns3
{

/**
 * New nodes with the 802.11 devices of a valid site, in its order. They use the random streams from
 * 0 up. The PHY is Yans, unless a channel is wide or overlaps another.
 * @throws pcsma::InputError for a setting that ns-3 has no counterpart of
 */
NetDeviceContainer InstallStations(const pcsma::Site& site);

/// The value of WifiPhy::ChannelSettings for a channel's number.
std::string NameChannel(uint32_t number, const std::string& standard);

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_STATIONS_H
