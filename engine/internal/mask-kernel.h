// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_MASK_KERNEL_H
#define PCSMA_MASK_KERNEL_H

#include "engine/internal/countdown.h"

#include <vector>

namespace pcsma
{

/// One saturated node, as the mask kernel sees it. Lane i is bit i of every mask.
struct Lane
{
    static constexpr std::size_t MAX_LANES = 64;

    Countdown countdown;
    uint64_t neighbours{0};  ///< a mask
    uint64_t freeAt{0};      ///< in and out: the first slot in which it is eligible
    uint64_t wait{0};        ///< in and out: what is left of its countdown
    uint64_t attempts{0};    ///< out
    uint64_t successes{0};   ///< out
    uint64_t lastSuccess{0}; ///< out: the slot in which the last one began
};

/**
 * Decide the starts of @p nBlocks times T slots from slot @p first on, under the same-slot rule.
 *
 * It makes the same draws and decisions as SlotEngine's own loop. It visits every slot, but
 * handles all of a sender's neighbours in one instruction, so it wins on small, busy networks.
 */
void RunLanes(std::vector<Lane>& lanes, uint32_t txSlots, uint64_t first, uint64_t nBlocks);

} // namespace pcsma

#endif // PCSMA_MASK_KERNEL_H
