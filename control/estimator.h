// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_ESTIMATOR_H
#define PCSMA_CONTROL_ESTIMATOR_H

#include "control/pooled-ratio.h"
#include "pcsma-snapshot.h"

#include <map>
#include <tuple>

namespace pcsma::control
{

/**
 * Turns counters into demands: it keeps each flow from one update to the next, and estimates what
 * its source wants to send, and how long each device's frames are.
 */
class Estimator
{
  public:
    /**
     * @param frames is set to the lengths that have been measured
     * @return the flows, but for those of absent devices. Only the scenario's weights are set.
     */
    std::vector<TrackedFlow> Update(const Observation& seen, Frames& frames);

    /**
     * Where a flow is answered by small packets, as under TCP, a queue in either direction holds
     * both back. So both are elastic. Replies that take much airtime are weighted to be the ones
     * that queue: a lost acknowledgement costs nothing, while a lost segment draws many more of
     * them.
     * @param flows from the last Update(), with their final weights
     */
    void PairReplies(std::vector<TrackedFlow>& flows);

  private:
    struct Entry
    {
        TrackedFlow flow;
        PooledRatio rate;      ///< packets offered per slot
        PooledRatio delivery;  ///< and delivered
        double seenAt{0};      ///< on m_clock, as is the next
        double pairedUntil{0}; ///< It counts as replies until then.
        bool isSeen{false};    ///< in this update
        bool hasData{false};   ///< It has carried more than signalling and bare acknowledgements.
    };

    /// Exponentially weighted sums and means of one device.
    struct Sender
    {
        LinkReport sent;
        double backlog{0};
        double queueLimit{0};   ///< in packets
        bool isStanding{false}; ///< Its queue does not empty.

        void Add(const DeviceReport& device, double seconds);
        uint32_t GetTxSlots(const DeviceReport& device, uint32_t collisionSlots) const;
    };

    /// The path, the kind, whether the flow is saturated, and its place among those that are alike.
    using Key = std::tuple<std::vector<uint32_t>, FlowKind, bool, uint32_t>;

    void Enter(const FlowReport& report);
    void EstimateDemand(Entry& entry, bool isSaturated, const Observation& seen) const;

    std::map<Key, Entry> m_entries;
    std::vector<Sender> m_senders;
    uint32_t m_nextId{0};
    double m_clock{0};      ///< seconds
    double m_queueSlots{0}; ///< that replies may spend in a full queue
};

/// The flows that a model can describe, and the network that they make.
struct Description
{
    Network network;
    std::vector<const TrackedFlow*> flows; ///< one for each of the network's
};

/// A flow ends before a link that is broken, and then has no weight.
Description Describe(const Snapshot& snapshot);

} // namespace pcsma::control

#endif // PCSMA_CONTROL_ESTIMATOR_H
