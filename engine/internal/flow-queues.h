// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_FLOW_QUEUES_H
#define PCSMA_FLOW_QUEUES_H

#include "graph/traffic.h"
#include "pcsma-counters.h"

#include <deque>
#include <map>

namespace pcsma
{

/// What has become of the frames that reached one step of one flow.
struct HopCounters
{
    LinkCounters link{};
    uint64_t queueDrops{0};
    uint64_t retryDrops{0};
    uint64_t delaySlots{0}; ///< of the successes, from the first slot in which each could go
};

/**
 * Flows whose frames are a few numbers each, in one FIFO per node.
 *
 * A frame that arrives during slot s can go in slot s + 1. Arrivals are drawn only when somebody
 * next uses or reads the queue, with the same result as if each had come at its time. So only an
 * empty queue needs a call at GetNextArrival().
 */
class FlowQueues
{
  public:
    /// When a change is made.
    struct Moment
    {
        uint64_t now;       ///< the current slot
        uint64_t undecided; ///< the first slot in which a new frame could go
    };

    /// Append the flows of @p traffic, and take its limits. Call Restart() for their sources.
    void Add(const Traffic& traffic, uint32_t nNodes, uint64_t now);

    /// Call Restart() for the flow's source.
    void SetLoad(uint32_t flow, double load, uint64_t now);

    /// Begin the node's arrivals afresh, for its flows' loads and its frame length.
    void Restart(uint32_t node, uint64_t seed, uint32_t txSlots, Moment moment);

    /// Offer the node @p nFrames at once, in turn from the flows that can queue there.
    void Fill(uint32_t node, uint32_t nFrames, uint64_t slot);

    const Traffic& GetTraffic() const
    {
        return m_traffic;
    }

    /// Whether the node has a queue. Only then may it be passed to the other functions.
    bool Covers(uint32_t node) const
    {
        return node < m_queues.size();
    }

    /// Queue the frames that have arrived before slot @p now.
    void Admit(uint32_t node, uint64_t now)
    {
        while (m_queues[node].nextArrival < static_cast<double>(now))
        {
            Arrive(m_queues[node], now);
        }
    }

    /// The first slot in which the node's next new frame could go; 2^62 if there is none.
    uint64_t GetNextArrival(uint32_t node) const;

    bool HasFrame(uint32_t node) const
    {
        return !m_queues[node].frames.empty();
    }

    /// Of the node's first frame.
    uint32_t GetReceiver(uint32_t node) const
    {
        return m_queues[node].frames.front().receiver;
    }

    /**
     * Count an attempt of the node's first frame, which took @p slots. A success joins the
     * receiver's queue, unless it has arrived.
     * @return whether the frame has left the node
     */
    bool Finish(uint32_t node, bool success, uint64_t slots, uint64_t now);

    /// Count an attempt that was cut short. The frame stays, and loses no retry.
    void Interrupt(uint32_t node, uint64_t slots);

    TrafficCounters GetFlowCounters(uint32_t flow, uint64_t now);
    TrafficCounters GetNodeCounters(uint32_t node, uint64_t now);
    std::map<uint32_t, LinkCounters> GetLinkCounters(uint32_t node, uint64_t now);

    /// Flow after flow, each from its source on.
    std::vector<HopCounters> GetHopCounters(uint64_t now);

  private:
    struct Frame
    {
        uint64_t born;   ///< the first slot in which it could leave its source
        uint64_t queued; ///< the first slot in which it could leave this node
        uint32_t hop;
        uint32_t receiver;
        bool standing; ///< the frame that a saturated flow's source always holds
    };

    /// One step of one flow. A flow's steps are consecutive in m_hops.
    struct Hop : HopCounters
    {
        uint32_t flow{0};
        uint32_t receiver{0};
        bool first{false};
        bool last{false};
    };

    struct FlowState
    {
        uint32_t firstHop{0};
        bool standing{false};    ///< whether its source holds a standing frame
        uint64_t sourceSlots{0}; ///< the length of its latest success at the source
        uint64_t deliveredSlots{0};
        DelayHistogram delays{};
    };

    /// A flow's share of its source's Poisson process.
    struct Source
    {
        double rateSoFar; ///< bursts a slot, of this flow and those before it
        double burst;
        uint32_t hop;
    };

    /// A periodic flow.
    struct Clock
    {
        double next;
        double period;
        uint32_t hop;

        bool operator<(const Clock& other) const
        {
            return next > other.next; // A heap then has the earliest first.
        }
    };

    struct Queue
    {
        std::deque<Frame> frames;
        double nextArrival{SATURATED_LOAD}; ///< in slots; infinite if there is none
        double nextPoisson{SATURATED_LOAD}; ///< the same, without the clocks
        double meanGap{0};
        uint64_t seed{0};
        uint64_t nDraws{0};
        uint32_t nStanding{0}; ///< these frames take no room
        uint32_t retries{0};   ///< of the first frame
        std::vector<Source> sources;
        std::vector<Clock> clocks;
        std::vector<uint32_t> hops;
        DelayHistogram delays;
    };

    bool IsFull(const Queue& queue) const;

    /// Take the arrival that is due, and draw the next.
    void Arrive(Queue& queue, uint64_t now);

    /// Make the next Poisson arrival come a random time after @p from.
    static void DrawArrival(Queue& queue, double from);

    static void SetNextPoisson(Queue& queue, double time);

    /// Queue a frame for a hop, or drop it.
    void Offer(Queue& queue, uint32_t hop, uint64_t born, uint64_t slot);

    /// Give a saturated flow's source its frame, if it has none.
    void Replenish(Queue& queue, uint32_t hop, uint64_t slot);

    Traffic m_traffic;
    std::vector<FlowState> m_flows;
    std::vector<Hop> m_hops;
    std::vector<Queue> m_queues; ///< by node
};

} // namespace pcsma

#endif // PCSMA_FLOW_QUEUES_H
