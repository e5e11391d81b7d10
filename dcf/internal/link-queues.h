// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_INTERNAL_LINK_QUEUES_H
#define PCSMA_DCF_INTERNAL_LINK_QUEUES_H

#include "dcf/wifi-tally.h"
#include "pcsma-generators.h"

#include <deque>
#include <queue>

namespace pcsma
{

/**
 * The replay's traffic: a queue for each sender and receiver, within one limit for each sender.
 * Arrivals are no events. A node takes in those that are due whenever its queues are looked at.
 */
class LinkQueues
{
  public:
    static constexpr uint32_t NO_LINK = UINT32_MAX;

    /// The site and @p tally must outlive the object. Times are in microseconds.
    LinkQueues(const Site& site, uint64_t seed, WifiTally& tally);

    /// The sender and the receiver of each link.
    const std::vector<Edge>& GetLinks() const
    {
        return m_ends;
    }

    uint32_t GetSize(uint32_t link) const
    {
        return m_links[link].size;
    }

    /// Poisson arrivals, given that their number is the mean: that takes most noise out of a rate.
    void OpenBatch(double now, double end);

    /// A flow of less than a packet a batch fares as all such flows from its source did together.
    void CloseBatch();

    /// The link of the oldest packet at @p node, or NO_LINK.
    uint32_t FindOldest(uint32_t node, double now);

    /// Infinite if this batch has no more for @p node.
    double GetNextArrival(uint32_t node) const;

    /**
     * Take the first @p count packets off a link, and pass them on if they have arrived.
     * @param arrivedAt when they did; none if they are lost
     */
    void Release(uint32_t link, uint32_t count, std::optional<double> arrivedAt, double now);

  private:
    /// Packets of one flow that came together.
    struct Packets
    {
        uint32_t flow;
        uint32_t hop;
        uint32_t count;
        double birth;
        double entry;
        double weight;
    };

    struct Link
    {
        std::deque<Packets> queue;
        uint32_t size{0};
    };

    struct Source
    {
        std::vector<uint32_t> links; ///< by hop
        bool isSaturated{false};
        double rate{0};   ///< packets in a microsecond, if not
        double left{0};   ///< packets yet to arrive
        double weight{1}; ///< that each stands for, so that whole packets add up to the load
        double mean{0};   ///< of the packets in this batch
        double count{0};  ///< that were drawn for it
    };

    using Due = std::pair<double, uint32_t>; ///< a time and a flow

    struct Node
    {
        std::vector<uint32_t> links;
        std::priority_queue<Due, std::vector<Due>, std::greater<>> arrivals;
        uint32_t limited{0}; ///< packets that count toward its limit
    };

    void CatchUp(uint32_t node, double now);
    void ScheduleArrival(uint32_t flow, double now);
    void Enqueue(const Packets& packets);

    const Traffic& m_traffic;
    double m_airtime; ///< of a full frame
    std::vector<Edge> m_ends;
    std::vector<Link> m_links;
    std::vector<double> m_entries; ///< of each link's first packet, close together for speed
    std::vector<Source> m_sources;
    std::vector<Node> m_nodes;
    Random m_random;
    WifiTally& m_tally;
    double m_end{0};
};

} // namespace pcsma

#endif // PCSMA_DCF_INTERNAL_LINK_QUEUES_H
