// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HELPER_APPLICATION_FLOWS_H
#define PCSMA_HELPER_APPLICATION_FLOWS_H

#include "helper/flow-monitor.h"
#include "pcsma-channel.h"

namespace ns3
{

/// The running totals of the UDP and TCP flows on one channel, to which it is aggregated.
class PcsmaApplicationFlows : public Object
{
  public:
    struct Totals
    {
        PcsmaTrafficCounters traffic;
        std::map<std::vector<uint32_t>, double> paths; ///< the packets offered to each
        double offered{0};                             ///< their sum, before rounding

        /// The one that most packets took.
        const std::vector<uint32_t>& GetPath() const;
    };

    static TypeId GetTypeId();

    /// The channel's, made if any of its nodes has IP, and brought up to the present; or null.
    static Ptr<PcsmaApplicationFlows> Find(Ptr<PcsmaChannel> channel);

    /// By name. An entry stays where it is.
    const std::map<std::string, Totals>& GetTotals() const;

  private:
    /// Count what ARP drops on the device's node, as it does all packets to a node out of reach.
    void WatchArp(uint32_t index, Ptr<Node> node);
    void Collect();
    void DoDispose() override;

    Ptr<PcsmaFlowMonitor> m_monitor{Create<PcsmaFlowMonitor>()};
    std::map<std::string, Totals> m_totals;
    /// What ARP has dropped since the last Collect(), by flow and device.
    std::map<std::pair<std::string, uint32_t>, uint64_t> m_unsent;
    uint32_t m_nProbed{0};
    uint64_t m_nPackets{0};
    double m_lastSeconds{0};
};

} // namespace ns3

#endif // PCSMA_HELPER_APPLICATION_FLOWS_H
