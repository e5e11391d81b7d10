// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HASH_INDEX_H
#define PCSMA_HASH_INDEX_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace pcsma
{

/**
 * Finds records, kept elsewhere and numbered from 0, by their hash. It takes 8 bytes a slot
 * whatever the length of the records, and its memory is known, as the budget requires.
 */
class HashIndex
{
  public:
    static constexpr uint32_t NONE = UINT32_MAX;

    /// Forget all records, and make room for about @p expected.
    void Reset(std::size_t expected)
    {
        m_shift = 28;
        while ((std::size_t{1} << (32 - m_shift)) < 2 * expected)
        {
            --m_shift;
        }
        m_slots.assign(std::size_t{1} << (32 - m_shift), Slot{});
        m_size = 0;
    }

    /// The record with this hash for which @p matches is true, or NONE.
    template <typename Predicate>
    uint32_t Find(uint64_t hash, Predicate matches) const
    {
        const uint32_t tag = TagOf(hash);
        for (std::size_t at = tag >> m_shift; m_slots[at].record != NONE; at = Next(at))
        {
            if (m_slots[at].tag == tag && matches(m_slots[at].record))
            {
                return m_slots[at].record;
            }
        }
        return NONE;
    }

    void Insert(uint64_t hash, uint32_t record)
    {
        if (2 * ++m_size > m_slots.size())
        {
            Grow();
        }
        Place({TagOf(hash), record});
    }

    /// Includes the room that growing takes for a moment.
    std::size_t GetBytes() const
    {
        return m_slots.size() * sizeof(Slot) * 3 / 2;
    }

  private:
    struct Slot
    {
        uint32_t tag{0};
        uint32_t record{NONE};
    };

    static uint32_t TagOf(uint64_t hash)
    {
        return static_cast<uint32_t>(hash >> 32U);
    }

    std::size_t Next(std::size_t at) const
    {
        return (at + 1) & (m_slots.size() - 1);
    }

    void Place(Slot slot)
    {
        std::size_t at = slot.tag >> m_shift;
        while (m_slots[at].record != NONE)
        {
            at = Next(at);
        }
        m_slots[at] = slot;
    }

    void Grow()
    {
        std::vector<Slot> old(2 * m_slots.size());
        old.swap(m_slots);
        --m_shift;
        for (const Slot& slot : old)
        {
            if (slot.record != NONE)
            {
                Place(slot);
            }
        }
    }

    std::vector<Slot> m_slots{16};
    uint32_t m_shift{28};
    std::size_t m_size{0};
};

} // namespace pcsma

#endif // PCSMA_HASH_INDEX_H
