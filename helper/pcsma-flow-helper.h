// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_FLOW_HELPER_H
#define PCSMA_FLOW_HELPER_H

#include "pcsma-network.h"
#include "pcsma-stats-helper.h"

namespace ns3
{

/**
 * @ingroup pcsma
 * Sends flows as real packets along fixed paths, with or without IP on the nodes.
 *
 * The packets meet each device's queue, retry limit and traces. Where none of that matters,
 * PcsmaChannel::AddTraffic() runs the same flows much faster. The flows go on until
 * Simulator::Destroy(), also if the helper does not.
 */
class PcsmaFlowHelper
{
  public:
    /// The EtherType of the packets, which IEEE 802 sets aside for experiments.
    static constexpr uint16_t PROTOCOL = 0x88B6;

    /**
     * Start @p flows now. Their paths name nodes of the devices' channel. A load is packets a slot,
     * times the slots that one takes at its source. A broadcast is delivered if anybody gets it.
     *
     * @param packetSize in bytes; 0 for the least MTU of each path
     * @throws pcsma::InputError as pcsma::Network::Check() does, for a packet that does not fit,
     *         or for a device without a node or a queue
     */
    PcsmaFlowHelper(const NetDeviceContainer& devices,
                    const std::vector<pcsma::Flow>& flows,
                    uint32_t packetSize = 0);

    /**
     * Change a load, at any time: 0 stops the flow.
     * @throws pcsma::InputError for an unknown flow, or a load that is not at least 0
     */
    void SetLoad(uint32_t flow, double load);

    /// From end to end, since the start. @throws pcsma::InputError for an unknown flow
    PcsmaTrafficCounters GetCounters(uint32_t flow) const;

    /// Have @p stats measure each flow.
    void AddTo(PcsmaStatsHelper& stats) const;

    /// Give each flow a fixed random stream. @return the number of streams used
    int64_t AssignStreams(int64_t stream);

  private:
    class Runner;

    std::shared_ptr<Runner> m_runner;
};

} // namespace ns3

#endif // PCSMA_FLOW_HELPER_H
