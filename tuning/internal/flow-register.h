// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_FLOW_REGISTER_H
#define PCSMA_FLOW_REGISTER_H

#include "pcsma-policy.h"
#include "tuning/internal/pooled-ratio.h"

#include <map>
#include <tuple>

namespace ns3
{

/// Keeps the flows from one update to the next, and estimates what their sources want to send.
class PcsmaFlowRegister
{
  public:
    /**
     * @param frames is set to the lengths that have been measured
     * @return the flows, but for those of absent devices. Only the scenario's weights are set.
     */
    std::vector<PcsmaFlow> Update(const PcsmaObservation& seen, pcsma::Frames& frames);

    /**
     * Where a flow is answered by small packets, as under TCP, a queue in either direction holds
     * both back. So both are elastic, and the replies are weighted to be the ones that queue: a
     * lost acknowledgement costs nothing, while a lost segment draws many more of them.
     */
    void PairReplies(std::vector<PcsmaFlow>& flows);

  private:
    struct Entry
    {
        PcsmaFlow flow;
        PcsmaPooledRatio rate;
        PcsmaPooledRatio delivery;     ///< per slot
        std::optional<double> offered; ///< in this update
        uint32_t nSilent{0};           ///< the updates since it was last seen
        uint32_t nPaired{0};           ///< the updates for which it still counts as replies
    };

    /// Running means of one device.
    struct Sender
    {
        double attempts{0};
        double airSlots{0};
        double successes{0};
        double delivered{0};
        double backlog{0};
        bool isStanding{false}; ///< Its queue does not empty.

        void Add(const PcsmaDeviceReport& device);
        uint32_t GetTxSlots(const PcsmaDeviceReport& device, uint32_t collisionSlots) const;
    };

    /// The path, whether the flow is saturated, and its place among those that are alike in both.
    using Key = std::tuple<std::vector<uint32_t>, bool, uint32_t>;

    void Enter(const PcsmaFlowReport& report);

    std::map<Key, Entry> m_entries;
    std::vector<Sender> m_senders;
    uint32_t m_nextId{0};
};

} // namespace ns3

#endif // PCSMA_FLOW_REGISTER_H
