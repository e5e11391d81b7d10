// SPDX-License-Identifier: GPL-2.0-only

#include "engine/internal/mask-kernel.h"

#include <utility>

namespace pcsma
{

namespace
{

/// Count down the eligible lanes, and start those that are due. @return the lanes that they hold
uint64_t
RunSlot(Lane* lanes, uint64_t eligible, uint64_t slot)
{
    uint64_t starters = 0;
    for (; eligible != 0; eligible &= eligible - 1)
    {
        const int i = __builtin_ctzll(eligible);
        starters |= uint64_t{lanes[i].wait-- == 0} << i;
    }
    uint64_t held = starters;
    for (uint64_t rest = starters; rest != 0; rest &= rest - 1)
    {
        Lane& lane = lanes[__builtin_ctzll(rest)];
        const uint64_t success = (lane.neighbours & starters) == 0;
        held |= lane.neighbours;
        lane.wait = lane.countdown.Draw(slot + 1);
        lane.attempts += 1;
        lane.successes += success;
        lane.lastSuccess = std::max(lane.lastSuccess, success * slot);
    }
    return held;
}

} // namespace

void
RunLanes(std::vector<Lane>& lanes, uint32_t txSlots, uint64_t first, uint64_t nBlocks)
{
    // On entry to a block, held[k] is the lanes that earlier blocks hold in its slot k. Once that
    // slot has run, the entry is reused for the lanes that its starts hold.
    std::vector<uint64_t> held(txSlots);
    uint64_t all = 0;
    for (std::size_t i = 0; i < lanes.size(); ++i)
    {
        all |= uint64_t{1} << i;
        for (uint64_t slot = first; slot < lanes[i].freeAt; ++slot)
        {
            held[slot - first] |= uint64_t{1} << i;
        }
    }

    uint64_t slot = first;
    for (uint64_t block = 0; block < nBlocks; ++block)
    {
        uint64_t free = all;
        for (uint64_t& mask : held)
        {
            mask = RunSlot(lanes.data(), free & ~mask, slot++);
            free &= ~mask;
        }
        // A frame from slot k of this block holds the slots before k of the next.
        uint64_t later = 0;
        for (auto mask = held.rbegin(); mask != held.rend(); ++mask)
        {
            const uint64_t started = std::exchange(*mask, later);
            later |= started;
        }
    }

    for (std::size_t i = 0; i < lanes.size(); ++i)
    {
        const auto holds = [i](uint64_t mask) { return (mask >> i & 1U) != 0; };
        lanes[i].freeAt = slot + std::count_if(held.begin(), held.end(), holds);
    }
}

} // namespace pcsma
