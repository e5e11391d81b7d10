// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_MAC_TRAFFIC_H
#define PCSMA_BENCH_MAC_TRAFFIC_H

#include <cstdint>

namespace ns3
{

enum class Mac
{
    PCSMA,
    ALOHA,
    WIFI
};

struct TrafficResult
{
    uint32_t offered{0};
    uint32_t received{0};
    double seconds{0}; ///< CPU time in Simulator::Run()
};

/**
 * Each node sends 1000-byte packets to the next, straight through its device. Together they offer
 * a Poisson stream of 200 a second, which is light enough for ALOHA to deliver most of it.
 */
TrafficResult RunTraffic(Mac mac, uint32_t nNodes);

} // namespace ns3

#endif // PCSMA_BENCH_MAC_TRAFFIC_H
