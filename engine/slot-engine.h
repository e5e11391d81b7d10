// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SLOT_ENGINE_H
#define PCSMA_SLOT_ENGINE_H

#include "engine/internal/calendar.h"
#include "engine/internal/flow-queues.h"
#include "engine/internal/reception.h"

namespace pcsma
{

/// What became of an attempt. Where several receivers lose it, the last cause here prevails.
enum class Fate : uint8_t
{
    SUCCESS,
    UNHEARD,
    CORRUPTED,
    OVERLAPPED,
    COLLIDED
};

/// An attempt's outcome, and whether its frame is then done with.
struct Verdict
{
    Fate outcome;
    bool done;
};

/// What a node has on air. It sends the last of these that it holds.
enum class Cargo : uint8_t
{
    FILLER,
    FLOW,
    PACKET
};

/// An attempt.
struct Attempt
{
    Cargo cargo{Cargo::FILLER};
    uint32_t receiver{BROADCAST};
    uint32_t slots{0};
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
class SlotEngine
{
  public:
    /// Slots from here on never come.
    static constexpr uint64_t NEVER = Countdown::FOREVER;

    /// Learns of each frame. It may change the medium, but not run it.
    class Observer
    {
      public:
        virtual ~Observer() = default;

        /// The packet, if any, that the node is about to start. This call may change nothing.
        virtual std::optional<Attempt> PeekPacket(uint32_t node) = 0;

        /// Each frame of a slot is announced before the first of them starts.
        virtual void OnFrameDue(uint32_t node) = 0;
        virtual void OnFrameStart(uint32_t node) = 0;
        virtual Verdict OnFrameEnd(uint32_t node) = 0;
    };

    SlotEngine() = default;

    /// A valid network at slot 0, whose nodes all send flows, as Network::GetFlows() lists them.
    SlotEngine(const Network& network, const std::vector<double>& p, uint64_t seed);

    /// How long a collision holds its senders; at 0, each for its own frame's length.
    void SetCollisionSlots(uint32_t slots);
    uint32_t GetCollisionSlots() const;

    void SetReception(Reception reception);
    const Reception& GetReception() const;

    /// Append flows, which the nodes send without packets.
    void AddTraffic(const Traffic& traffic);
    void SetLoad(uint32_t flow, double load);
    const Traffic& GetTraffic() const;

    /// Offer @p nFrames at once to each queue that a flow with a load passes through.
    void FillQueues(uint32_t nFrames);

    /// Begin the node's arrivals afresh, so that its periodic flows have new phases.
    void RestartArrivals(uint32_t node);

    /// Add a node that is present, idle and without edges.
    void AddNode();

    void SetSeed(uint32_t node, uint64_t seed);
    void SetProbability(uint32_t node, double p);

    /// The length of the node's filler and of its flows' frames, from its next start on.
    void SetTxSlots(uint32_t node, uint32_t txSlots);
    void SetFillerReceiver(uint32_t node, uint32_t receiver);

    /// Whether the node has packets or filler to send, whatever its flows hold.
    void SetBacklogged(uint32_t node, bool backlogged);

    /// Whether the node is present, and has anything to send.
    bool IsActive(uint32_t node) const;

    /// A node that leaves cuts its frame short, and keeps its edges for when it returns.
    void SetPresent(uint32_t node, bool present);
    bool IsPresent(uint32_t node) const;

    /// @return whether the graph changed
    bool SetEdge(uint32_t a, uint32_t b, bool joined);

    /// In rising order, absent nodes included.
    const std::vector<uint32_t>& GetNeighbours(uint32_t node) const;

    /// No frame starts, ends or wakes a node before this slot. NEVER or more when the network is
    /// idle.
    uint64_t GetNextSlot() const
    {
        return std::min(m_nextStart, std::min(m_ends.GetNext(), m_wakes.GetNext()));
    }

    /// Whether any node has a frame and a chance to send it, or waits for one of a flow.
    bool HasWork() const;

    /// The first slot whose starts are still open.
    uint64_t GetUndecided() const;

    /// Move to slot @p last, and decide its starts. Only an observer can supply packets.
    void RunThrough(uint64_t last, Observer* observer);

    bool IsOnAir(uint32_t node) const;

    /// The slots for which the node's frame has been on air; 0 if it has none.
    uint64_t GetSlotsOnAir(uint32_t node) const;

    /// The node's latest attempt.
    const Attempt& GetFrame(uint32_t node) const;

    /// Whether a start in the same slot has lost the node's latest attempt.
    bool HasCollided(uint32_t node) const;

    /// Whether a neighbour has been present and in range since the sender's latest frame began.
    bool Hears(uint32_t sender, uint32_t receiver) const;

    /// What has become of the sender's latest frame at a neighbour that hears it.
    Fate JudgeAt(uint32_t sender, uint32_t receiver) const;

    Counters GetCounters(uint32_t node) const;

    /// From now on, note where each node's time goes, and if asked, who takes it. That is slower.
    void KeepAccounts(bool withHarm);

    /// Since accounts were first kept. A frame counts as a success until it ends.
    Account GetAccount(uint32_t node) const;

    /// @name What the flows have sent
    /// @{
    TrafficCounters GetFlowCounters(uint32_t flow);
    TrafficCounters GetTrafficCounters(uint32_t node);
    std::map<uint32_t, LinkCounters> GetLinkCounters(uint32_t node);
    std::vector<HopCounters> GetHopCounters();
    /// @}

  private:
    /// What a frame touches at each neighbour, kept apart from the rest to stay in cache.
    struct Timer
    {
        uint64_t start{NEVER}; ///< when the node starts if left alone
        uint64_t freeAt{0};    ///< it is not eligible before this slot

        /// Pause the countdown from slot @p from until slot @p until, where it was not paused.
        void Hold(uint64_t from, uint64_t until)
        {
            const uint64_t free = std::max(freeAt, from);
            freeAt = std::max(free, until);
            start += freeAt - free;
        }
    };

    /// What a node's own frame touches comes first, so as to span few cache lines.
    struct alignas(64) Station
    {
        std::vector<uint32_t> neighbours;
        Countdown countdown;
        uint64_t lastStart{NEVER}; ///< when its latest frame began
        uint64_t headSince{0};     ///< when the frame in service became first in line
        Attempt frame;             ///< its latest
        uint32_t txSlots{1};
        uint32_t fillerReceiver{BROADCAST};
        bool present{true};
        bool backlogged{false}; ///< with packets or filler
        bool queued{false};     ///< whether its flows hold a frame
        bool contending{false};
        bool onAir{false};
        bool collided{false};
        uint32_t rank{0};                   ///< its place in m_contenders, while it is contending
        std::array<uint64_t, 5> outcomes{}; ///< its attempts, by Fate
        uint64_t airSlots{0};
        uint64_t successSlots{0};
        uint64_t delaySlots{0};
        uint64_t backloggedSlots{0};
        uint64_t wakeAt{NEVER}; ///< its latest entry in m_wakes
        double p{0};
        uint64_t activeSince{0};  ///< when the node last became both present and backlogged
        uint64_t presentSince{0}; ///< the first slot that it heard after joining

        bool IsActive() const
        {
            return present && (backlogged || queued);
        }

        uint64_t GetEnd() const
        {
            return lastStart + frame.slots;
        }

        uint64_t& Count(Fate outcome)
        {
            return outcomes[static_cast<std::size_t>(outcome)];
        }
    };

    /// @name A slot, in slot-engine-slots.cc
    /// @{

    void EndFrames(Observer* observer);

    /// What has become of the sender's latest frame at those it was meant for.
    Fate Judge(uint32_t sender) const;

    /// Pass a flow's frame on, or keep it for a retry. @return whether it has left the node
    bool FinishFlowFrame(uint32_t node, bool success);

    void StartFrames(Observer* observer);

    /// Settle what the first @p nStarters starters send.
    void LoadFrames(std::size_t nStarters, Observer* observer);

    /// Give those that collide the collision length, and hold all their neighbours.
    void OccupyGraph(std::size_t nStarters);

    /// Find which of them collide, and put their power on air.
    void OccupyRadio(std::size_t nStarters);

    /// Under SINR, hold the nodes that sense the medium, from m_undecided until a frame ends.
    void SensePower();

    /// Whether RunMaskKernel() applies, and is the quicker way through @p nSlots slots.
    bool SuitsMaskKernel(uint64_t nSlots) const;

    /// Run the slots whose frames end by @p last, or nearly all of them, and count those frames.
    void RunMaskKernel(uint64_t last);

    /// @}

    /// @name Accounts, in slot-engine-accounts.cc
    /// @{

    /// Note the slots from the current one up to @p until, in which nothing changes.
    void AccountUntil(uint64_t until);

    /// Note the fate of the frame that the node has just ended.
    void AccountFor(uint32_t node, Fate fate);

    /// Call @p visit with each node that hears the sender, and how loudly.
    template <typename Visit>
    void ForEachHearer(uint32_t sender, const Visit& visit) const;

    /// @}

    bool IsSinr() const
    {
        return m_reception.GetRule() == Reception::SINR;
    }

    /// What is left of a contender's countdown.
    uint64_t GetWait(uint32_t node) const;

    /// Begin the node's countdown afresh, or end it. A geometric wait has no memory to lose.
    void Restart(uint32_t node);

    /// Work out again what the node hears, keeping what is left of its countdown.
    void Resense(uint32_t node);

    /// Follow a change to what IsActive() reads.
    void UpdateActivity(uint32_t node, bool wasActive);

    /// Follow the node's flows: contend if they hold a frame, or else wait for one.
    void UpdateQueue(uint32_t node);

    void CutFrame(uint32_t node);

    /// The uses of Countdown::GetSeed(). A link's is LOSSES plus its receiver.
    enum Purpose : uint64_t
    {
        ARRIVALS,
        LOSSES
    };

    uint32_t m_collisionSlots{0};
    uint32_t m_nAbsent{0};
    bool m_pathsWhole{true};     ///< no edge has gone since there were flows
    uint64_t m_lastChange{0};    ///< no node or edge has joined a frame that began in or after it
    uint32_t m_longestSlots{0};  ///< of all the frames begun
    uint64_t m_now{0};           ///< the current slot
    uint64_t m_undecided{0};     ///< the first slot whose starts are open: m_now, or the next
    uint64_t m_nextStart{NEVER}; ///< at most the earliest start of any contender
    std::vector<Timer> m_timers;
    std::vector<Station> m_stations;
    std::vector<uint32_t> m_contenders;
    std::vector<uint32_t> m_held;     ///< scratch space for OccupyGraph()
    std::vector<uint32_t> m_starters; ///< scratch space for StartFrames()
    Calendar m_ends;                  ///< a frame that was cut short stays until its end was due
    Calendar m_wakes;                 ///< when frames reach empty queues
    Receivers m_reception;
    FlowQueues m_flows;
    std::map<Edge, uint64_t> m_lateEdges; ///< first slot of edges made in mid-frame
    bool m_keepsAccounts{false};
    bool m_keepsHarm{false};
    std::vector<Account> m_accounts;
    std::vector<double> m_heard; ///< scratch space for AccountUntil()
};

} // namespace pcsma

#endif // PCSMA_SLOT_ENGINE_H
