// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_WIFI_STATIONS_H
#define PCSMA_SOLVER_WIFI_STATIONS_H

#include "pcsma-site.h"

/// @file
/// What a Network stands for under 802.11, for all that predicts or simulates it.

namespace pcsma
{

/// Whether the nodes are stations, as when flows have destinations. Otherwise each is a link.
bool HasStations(const Network& network);

/**
 * @p network with the frames of 802.11. Stations get its retry limit by default. Links get none,
 * as in Bianchi's analysis.
 * @param windows one per node, or none
 * @throws InputError for a bad network or window, or for what 802.11 has no counterpart of
 */
Network PrepareForWifi(Network network,
                       const WifiTiming& timing,
                       const std::vector<uint32_t>& windows);

/**
 * What PrepareForWifi() makes of a network, as ad hoc stations. Of n links, link i runs from
 * station i to station n + i. On a graph, all who hear each other do so equally well.
 */
Site ToStations(const Network& given, const Wifi& wifi, const std::vector<uint32_t>& windows = {});

/// Cut a result for ToStations() down to the nodes of @p network.
WifiResult KeepNodes(WifiResult result, const Network& network);

/// Set the delays of saturated flows and their sources to NaN, as their packets have no arrival.
void ClearSaturatedDelays(const std::vector<Flow>& flows, WifiResult& result);

} // namespace pcsma

#endif // PCSMA_SOLVER_WIFI_STATIONS_H
