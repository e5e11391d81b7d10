// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_COUNTERS_H
#define PCSMA_COUNTERS_H

#include "pcsma-network.h"

#include <algorithm>
#include <array>
#include <map>

namespace pcsma
{

/**
 * What one device has done on the medium since time zero. The difference of two readings
 * describes the time between them. An attempt counts when it ends, and
 * attempts = successes + collisions + overlaps + errors + unheard.
 */
struct Counters
{
    uint64_t slots{0};           ///< whole slots that have passed
    uint64_t attempts{0};        ///< frames put on air, retries included
    uint64_t successes{0};       ///< attempts that no intended receiver lost
    uint64_t collisions{0};      ///< attempts lost to a start in the same slot
    uint64_t airSlots{0};        ///< slots spent sending
    uint64_t backloggedSlots{0}; ///< slots spent present and holding a frame, on air or not
    uint64_t delaySlots{0};      ///< total wait, from head of line to the start of each success
    uint64_t successSlots{0};    ///< the airtime of the successes
    uint64_t overlaps{0};        ///< attempts lost to a hidden terminal, or to interference
    uint64_t errors{0};          ///< attempts lost to an error model, or to a link's loss
    uint64_t unheard{0};         ///< attempts cut short, or to an addressee out of reach
};

/// What happened between two readings.
inline Counters
operator-(const Counters& later, const Counters& earlier)
{
    return {later.slots - earlier.slots,
            later.attempts - earlier.attempts,
            later.successes - earlier.successes,
            later.collisions - earlier.collisions,
            later.airSlots - earlier.airSlots,
            later.backloggedSlots - earlier.backloggedSlots,
            later.delaySlots - earlier.delaySlots,
            later.successSlots - earlier.successSlots,
            later.overlaps - earlier.overlaps,
            later.errors - earlier.errors,
            later.unheard - earlier.unheard};
}

/// What one device has sent to one receiver since time zero.
struct LinkCounters
{
    uint64_t offered{0}; ///< frames handed to the device, dropped or not; never filler
    uint64_t attempts{0};
    uint64_t successes{0};
    uint64_t successSlots{0}; ///< the airtime of the successes
    uint64_t airSlots{0};     ///< the airtime of all the attempts

    LinkCounters& operator+=(const LinkCounters& more)
    {
        offered += more.offered;
        attempts += more.attempts;
        successes += more.successes;
        successSlots += more.successSlots;
        airSlots += more.airSlots;
        return *this;
    }
};

/// A histogram of delays in slots, whose size grows with the logarithm of the longest.
class DelayHistogram
{
  public:
    void Add(uint64_t slots)
    {
        // Each doubling from 64 on is cut into 32 bins.
        const uint64_t shift = 58 - __builtin_clzll(slots | 32U);
        const uint64_t bin = 32 * shift + (slots >> shift);
        if (bin >= m_bins.size())
        {
            m_bins.resize(bin + 1);
        }
        ++m_bins[bin];
        m_sum += slots;
        m_steps += m_last == NONE ? 0 : std::max(slots, m_last) - std::min(slots, m_last);
        m_last = slots;
    }

    uint64_t GetCount() const;

    /// The exact mean; NaN if there are no delays.
    double GetMean() const;

    /**
     * The least delay that a @p share of them, in (0, 1], do not exceed; NaN if there are none.
     * It is exact below 64 slots, and within 1 part in 32 above.
     */
    double GetQuantile(double share) const;

    /// The mean size of the change from one delay to the next; NaN with fewer than two.
    double GetJitter() const;

    DelayHistogram& operator+=(const DelayHistogram& more);

    /// The delays added since @p earlier was copied from this histogram.
    DelayHistogram operator-(const DelayHistogram& earlier) const;

  private:
    static constexpr uint64_t NONE = UINT64_MAX;

    std::vector<uint64_t> m_bins;
    uint64_t m_sum{0};
    uint64_t m_steps{0}; ///< the sum of the changes
    uint64_t m_last{NONE};
};

/// What became of the frames offered to one device, or to one flow, since time zero.
struct TrafficCounters
{
    uint64_t offered{0};        ///< those neither delivered nor dropped are still queued
    uint64_t delivered{0};      ///< by a device to the next hop; by a flow to its destination
    uint64_t deliveredSlots{0}; ///< their airtime; a flow's is counted at its source's T
    uint64_t queueDrops{0};     ///< refused by a full queue
    uint64_t retryDrops{0};     ///< given up after the last allowed attempt
    uint64_t otherDrops{0};     ///< packets dropped for any other reason
    /// Of those delivered: from the first slot in which each could go, to the end of its success.
    DelayHistogram delays{};
    uint64_t deliveredBytes{0}; ///< the payload, for a flow of packets

    /// Delivered over offered; NaN if nothing was offered.
    double GetDeliveryRatio() const;
};

/// What happened between two readings.
TrafficCounters operator-(const TrafficCounters& later, const TrafficCounters& earlier);

/// What a radio draws, in watts.
struct Powers
{
    double sending{0};
    double receiving{0}; ///< while it hears any frame, its own aside
    double listening{0}; ///< to a free medium

    /// @throws InputError unless each is finite and at least 0
    void Check() const;
};

/// Where a node's time goes, in slots or as shares. An absent node's goes nowhere.
struct TimeUse : std::array<double, 7>
{
    enum State
    {
        SENDING,   ///< a frame that succeeds
        COLLIDING, ///< one that is lost to a start in the same slot
        LOST,      ///< one that is lost otherwise, as to a hidden terminal
        DEFERRING, ///< It holds a frame, and the medium is busy.
        BACKOFF,   ///< It holds a frame, and the medium is free.
        HEARING,   ///< It holds none, and the medium is busy.
        IDLE       ///< It holds none, and the medium is free.
    };

    TimeUse()
        : array{}
    {
    }

    void Add(const TimeUse& more, double factor = 1);

    /// Each time, by the power of its state. That is watts for shares, and joules for seconds.
    double Weigh(const Powers& powers) const;
};

/// What one node has cost another. Where several are the cause, they share it.
struct Harm
{
    double deferredSlots{0};
    double losses{0}; ///< attempts
};

/// One node's time, and who took it.
struct Account
{
    TimeUse slots{};
    std::map<uint32_t, Harm> harm{}; ///< by the node that did it
};

} // namespace pcsma

/// The names by which scenarios know them.
namespace ns3
{

/// In place of a receiver's channel index: all of the sender's neighbours.
constexpr uint32_t PCSMA_BROADCAST = pcsma::BROADCAST;

/// In place of a receiver's channel index: an address that no device of the channel has.
constexpr uint32_t PCSMA_NOBODY = PCSMA_BROADCAST - 1;

using PcsmaCounters = pcsma::Counters;
using PcsmaLinkCounters = pcsma::LinkCounters;
using PcsmaDelays = pcsma::DelayHistogram;
using PcsmaTrafficCounters = pcsma::TrafficCounters;

} // namespace ns3

#endif // PCSMA_COUNTERS_H
