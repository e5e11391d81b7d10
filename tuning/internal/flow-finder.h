// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_FLOW_FINDER_H
#define PCSMA_FLOW_FINDER_H

#include "pcsma-observation.h"

#include <map>
#include <memory>

namespace ns3
{

/**
 * Finds the paths that packets take. A packet goes on when its receiver offers the same uid to a
 * device that it has not visited. An echo, which turns back, starts a flow of its own.
 * Times are in the simulator's steps.
 */
class PcsmaFlowFinder
{
  public:
    void Offer(uint32_t sender, uint32_t receiver, uint64_t uid, uint32_t bytes, int64_t now);
    void Deliver(uint32_t sender, uint32_t receiver, uint64_t uid, int64_t now);
    void Drop(uint32_t sender, uint32_t receiver, uint64_t uid);

    /// Whether the packet has been offered, and has neither arrived nor been dropped.
    bool Holds(uint32_t sender, uint32_t receiver, uint64_t uid);

    /// The flows since the last call.
    std::vector<PcsmaFlowReport> Collect(int64_t slot);

  private:
    /// The last hop of a path. The paths from one source make a tree.
    struct Hop
    {
        std::vector<uint32_t> path;
        std::map<uint32_t, std::shared_ptr<Hop>> next;
        double offered{0};
        double ended{0};
        int64_t delay{0};       ///< over those that ended
        double recentOffers{0}; ///< a fading sum, as is the next
        double recentEnds{0};
        double bytes{0}; ///< a running mean over the packets
    };

    /// A packet on one hop.
    struct Passage
    {
        std::shared_ptr<Hop> hop;
        uint32_t sender{0};
        int64_t birth{0};
        std::optional<int64_t> arrival{};
        bool isPassedOn{false};
        uint32_t age{0}; ///< in calls of Collect(), since its offer or its arrival
    };

    using Passages = std::multimap<uint64_t, Passage>;

    /// Those bound for @p receiver, by uid. Broadcasts are filed under their sender.
    Passages& GetPassages(uint32_t sender, uint32_t receiver);

    /// The oldest such passage that has not arrived, or null.
    Passage* Find(uint32_t sender, uint32_t receiver, uint64_t uid);

    /// Whether the passage is over. If the packet went no further, count its end.
    static bool Settle(Passage& passage);

    /// Share @p offered out among the paths through @p hop, report them, and start anew.
    static void Report(Hop& hop, double offered, int64_t slot, std::vector<PcsmaFlowReport>& flows);

    std::map<uint32_t, Hop> m_sources;
    std::vector<Passages> m_passages;
};

} // namespace ns3

#endif // PCSMA_FLOW_FINDER_H
