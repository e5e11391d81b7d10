// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CALENDAR_H
#define PCSMA_CALENDAR_H

#include "engine/internal/countdown.h"

#include <map>
#include <vector>

namespace pcsma
{

/// Nodes that are due in future slots. An entry for the near future costs constant time.
class Calendar
{
  public:
    /// The first slot with an entry; Countdown::FOREVER if there is none.
    uint64_t GetNext() const
    {
        return m_next;
    }

    /// Enter @p node for @p slot. No entry may be earlier than @p now.
    void Add(uint64_t now, uint64_t slot, uint32_t node)
    {
        m_next = std::min(m_next, slot);
        if (slot - now >= N_PAGES)
        {
            m_distant.emplace(slot, node);
            return;
        }
        const uint64_t page = slot % N_PAGES;
        if (m_pages[page].capacity() == 0 && !m_spare.empty())
        {
            m_pages[page].swap(m_spare.back());
            m_spare.pop_back();
        }
        m_pages[page].push_back(node);
        m_filled[page / 64] |= uint64_t{1} << (page % 64);
    }

    /// Remove the entries for GetNext(). @return them as they were added, until the next call
    const std::vector<uint32_t>& Take()
    {
        const uint64_t now = m_next;
        const uint64_t page = now % N_PAGES;
        m_due.clear();
        if (m_due.capacity() > 0)
        {
            m_spare.emplace_back().swap(m_due);
        }
        m_due.swap(m_pages[page]);
        m_filled[page / 64] &= ~(uint64_t{1} << (page % 64));
        for (std::ptrdiff_t place = 0; GetNextDistant() == now; ++place)
        {
            m_due.insert(m_due.begin() + place, m_distant.begin()->second);
            m_distant.erase(m_distant.begin());
        }

        m_next = GetNextDistant();
        for (uint64_t slot = now; slot < now + N_PAGES; slot += 64 - slot % 64)
        {
            if (const uint64_t bits = m_filled[slot % N_PAGES / 64] >> (slot % 64))
            {
                m_next = std::min(m_next, slot + __builtin_ctzll(bits));
                break;
            }
        }
        return m_due;
    }

  private:
    static constexpr uint64_t N_PAGES = 1024;

    uint64_t GetNextDistant() const
    {
        return m_distant.empty() ? Countdown::FOREVER : m_distant.begin()->first;
    }

    uint64_t m_next{Countdown::FOREVER};
    std::vector<std::vector<uint32_t>> m_pages{N_PAGES}; ///< a ring, with a page for each slot
    std::array<uint64_t, N_PAGES / 64> m_filled{};       ///< a bit for each page that has entries
    std::vector<std::vector<uint32_t>> m_spare;  ///< used pages, whose memory is still in cache
    std::multimap<uint64_t, uint32_t> m_distant; ///< what was beyond the ring when it was added
    std::vector<uint32_t> m_due;
};

} // namespace pcsma

#endif // PCSMA_CALENDAR_H
