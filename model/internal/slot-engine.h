// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SLOT_ENGINE_H
#define PCSMA_SLOT_ENGINE_H

#include "model/internal/countdown.h"
#include "pcsma-counters.h"
#include "pcsma-graph.h"

#include <algorithm>
#include <deque>
#include <map>
#include <vector>

namespace ns3
{

/// What became of an attempt.
enum class PcsmaVerdict : uint8_t
{
    SUCCESS,
    RETRY,
    ABANDON
};

/**
 * The protocol's state machine, in whole slots. It knows nothing of packets or of the simulator.
 *
 * A coin tossed in each eligible slot is a geometric countdown that pauses while the medium is
 * busy. So each node keeps the slot in which it will start if left alone, and a neighbour's frame
 * pushes that slot back. This takes one random draw per frame, and skips the slots in between.
 *
 * At the boundary that opens a slot, frames end first and then new ones start. A change applies
 * from the first slot whose starts are still undecided.
 */
class PcsmaSlotEngine
{
  public:
    /// Slots from here on never come.
    static constexpr uint64_t NEVER = PcsmaCountdown::FOREVER;

    /// Learns of each frame. It may change the engine, but not run it.
    class Observer
    {
      public:
        virtual ~Observer() = default;
        virtual void OnFrameStart(uint32_t node) = 0;
        virtual PcsmaVerdict OnFrameEnd(uint32_t node) = 0;
    };

    /// T. Frames must end in the order they began, so it cannot change while one is on air.
    void SetTxSlots(uint32_t txSlots);
    uint32_t GetTxSlots() const;

    /// Whether frames that overlap at a receiver are lost there.
    void SetOverlapLoss(bool enabled);
    bool GetOverlapLoss() const;

    /// Add a node that is present, idle and without edges.
    void AddNode();

    void SetSeed(uint32_t node, uint64_t seed);
    void SetProbability(uint32_t node, double p);
    void SetBacklogged(uint32_t node, bool backlogged);

    /// A node that leaves cuts its frame short, and keeps its edges for when it returns.
    void SetPresent(uint32_t node, bool present);
    bool IsPresent(uint32_t node) const;

    /// @return whether the graph changed
    bool SetEdge(uint32_t a, uint32_t b, bool joined);

    /// In rising order, absent nodes included.
    const std::vector<uint32_t>& GetNeighbours(uint32_t node) const;

    /// No frame starts or ends before this slot. NEVER or more when the network is idle.
    uint64_t GetNextSlot() const;

    /// Whether any node has a frame to send and a chance to send it.
    bool HasContenders() const;

    /// Whether the starts of slot 0 are decided.
    bool HasBegun() const;

    /**
     * Move to slot @p last, and decide its starts. Without an observer, each frame is taken for a
     * broadcast that is retried until it succeeds.
     */
    void RunThrough(uint64_t last, Observer* observer);

    bool IsOnAir(uint32_t node) const;

    /// Whether a neighbour started together with the node's latest frame.
    bool HasCollided(uint32_t node) const;

    /// Whether a neighbour has been present and in range since the sender's latest frame began.
    bool Hears(uint32_t sender, uint32_t receiver) const;

    /// Whether the sender's latest frame is unreadable at a neighbour that hears it.
    bool IsGarbled(uint32_t sender, uint32_t receiver) const;

    PcsmaCounters GetCounters(uint32_t node) const;

  private:
    /// What a frame touches at each neighbour, kept apart from the rest to stay in cache.
    struct Timer
    {
        uint64_t start{NEVER}; ///< when the node starts if left alone
        uint64_t freeAt{0};    ///< when the last frame that it sends or hears ends
    };

    /// What a node's own frame touches comes first, so as to span few cache lines.
    struct alignas(64) Station
    {
        std::vector<uint32_t> neighbours;
        PcsmaCountdown countdown;
        uint64_t lastStart{NEVER}; ///< when its latest frame began
        uint64_t headSince{0};     ///< when the frame in service became first in line
        uint32_t rank{0};          ///< its place in m_contenders, while it is contending
        bool present{true};
        bool backlogged{false};
        bool contending{false};
        bool onAir{false};
        bool collided{false};
        PcsmaCounters counters;
        double p{0};
        uint64_t activeSince{0};  ///< when the node last became both present and backlogged
        uint64_t presentSince{0}; ///< the first slot that it heard after joining

        bool IsActive() const
        {
            return present && backlogged;
        }
    };

    struct Frame
    {
        uint64_t end;
        uint32_t node;
    };

    void EndFrames(Observer* observer);
    void StartFrames(Observer* observer);

    /// Hold the neighbours of the first @p nStarters starters back until the new frames end.
    void Occupy(std::size_t nStarters);

    PcsmaVerdict JudgeBroadcast(uint32_t sender) const;

    /// Whether RunMaskKernel() applies, and is the quicker way through @p nSlots slots.
    bool SuitsMaskKernel(uint64_t nSlots) const;

    /// Run the slots whose frames end by @p last, or nearly all of them, and count those frames.
    void RunMaskKernel(uint64_t last);

    /// What is left of a contender's countdown.
    uint64_t GetWait(uint32_t node) const;

    /// Begin the node's countdown afresh, or end it. A geometric wait has no memory to lose.
    void Restart(uint32_t node);

    /// Work out again what the node hears, keeping what is left of its countdown.
    void Resense(uint32_t node);

    void SetActivity(uint32_t node, bool present, bool backlogged);
    void CutFrame(uint32_t node);

    uint32_t m_txSlots{1};
    bool m_overlapLoss{false};
    uint64_t m_now{0};           ///< the current slot
    uint64_t m_undecided{0};     ///< the first slot whose starts are open: m_now, or the next
    uint64_t m_nextStart{NEVER}; ///< at most the earliest start of any contender
    std::vector<Timer> m_timers;
    std::vector<Station> m_stations;
    std::vector<uint64_t> m_cleanFrom; ///< by receiver: frames that began earlier overlapped there
    std::vector<uint32_t> m_contenders;
    std::vector<uint32_t> m_held;     ///< scratch space for Occupy()
    std::vector<uint32_t> m_starters; ///< scratch space for StartFrames()
    std::deque<Frame> m_frames;       ///< by end; frames that were cut short stay until then
    std::map<pcsma::Edge, uint64_t> m_lateEdges; ///< first slot of edges made in mid-frame
};

} // namespace ns3

#endif // PCSMA_SLOT_ENGINE_H
