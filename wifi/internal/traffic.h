// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_TRAFFIC_H
#define PCSMA_WIFI_INTERNAL_TRAFFIC_H

#include "dcf/wifi-tally.h"
#include "pcsma-generators.h"

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

namespace ns3
{

class WifiMpdu;

/// Feeds a site's flows to 802.11 devices, relays them, and counts what becomes of them.
class WifiTraffic
{
  public:
    /**
     * The object and @p tally must outlive the run.
     * @param devices one for each node of @p site
     */
    WifiTraffic(const pcsma::Site& site,
                const NetDeviceContainer& devices,
                uint64_t run,
                pcsma::WifiTally& tally);
    WifiTraffic(const WifiTraffic&) = delete;
    WifiTraffic& operator=(const WifiTraffic&) = delete;

  private:
    void Watch(uint32_t node);

    /// Send a new packet of a flow with finite load, and schedule the next.
    void Arrive(uint32_t flow);
    void ScheduleArrival(uint32_t flow);

    /// Hand a packet to the node at place @p hop of the flow's path.
    void Send(uint32_t flow, uint32_t hop, Time birth);
    void Receive(const Packet& packet);

    /// The sender is done with a packet.
    void Release(const WifiMpdu& mpdu, bool isAcked);

    bool IsEndless(uint32_t flow, uint32_t hop) const;

    pcsma::Traffic m_traffic;
    uint32_t m_payload;
    pcsma::WifiTiming m_timing;
    NetDeviceContainer m_devices;
    pcsma::Random m_random;
    pcsma::WifiTally& m_tally;
    std::vector<uint32_t> m_queued; ///< per node, but for the packets of its saturated flows
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_TRAFFIC_H
