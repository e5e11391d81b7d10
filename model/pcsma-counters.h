// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_COUNTERS_H
#define PCSMA_COUNTERS_H

#include <cstdint>

namespace ns3
{

/**
 * What one device has done on the medium since time zero. The difference of two readings
 * describes the time between them. An attempt counts when it ends.
 */
struct PcsmaCounters
{
    uint64_t slots{0};           ///< whole slots that have passed
    uint64_t attempts{0};        ///< frames put on air, retries included
    uint64_t successes{0};       ///< attempts that no intended receiver lost
    uint64_t collisions{0};      ///< attempts that began in the same slot as a neighbour's
    uint64_t airSlots{0};        ///< slots spent sending
    uint64_t backloggedSlots{0}; ///< slots spent present and holding a frame, on air or not
    uint64_t delaySlots{0};      ///< total wait, from head of line to the start of each success
};

/// What happened between two readings.
inline PcsmaCounters
operator-(const PcsmaCounters& later, const PcsmaCounters& earlier)
{
    return {later.slots - earlier.slots,
            later.attempts - earlier.attempts,
            later.successes - earlier.successes,
            later.collisions - earlier.collisions,
            later.airSlots - earlier.airSlots,
            later.backloggedSlots - earlier.backloggedSlots,
            later.delaySlots - earlier.delaySlots};
}

} // namespace ns3

#endif // PCSMA_COUNTERS_H
