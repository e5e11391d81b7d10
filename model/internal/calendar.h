// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CALENDAR_H
#define PCSMA_CALENDAR_H

#include "model/internal/countdown.h"

#include <map>
#include <vector>

namespace ns3
{

/// Nodes that are due in future slots. An entry for the near future costs constant time.
class PcsmaCalendar
{
  public:
    /// The first slot with an entry; PcsmaCountdown::FOREVER if there is none.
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
        if (m_spare == NONE)
        {
            m_spare = static_cast<uint32_t>(m_entries.size());
            m_entries.emplace_back();
        }
        const uint64_t page = slot % N_PAGES;
        const uint32_t entry = m_spare;
        m_spare = m_entries[entry].next;
        m_entries[entry] = {node, m_pages[page]};
        m_pages[page] = entry;
        m_filled[page / 64] |= uint64_t{1} << (page % 64);
    }

    /// Remove the entries for GetNext(). @return them as they were added, until the next call
    const std::vector<uint32_t>& Take()
    {
        const uint64_t now = m_next;
        const uint64_t page = now % N_PAGES;
        m_due.clear();
        while (m_pages[page] != NONE)
        {
            const uint32_t entry = m_pages[page];
            m_due.push_back(m_entries[entry].node);
            m_pages[page] = m_entries[entry].next;
            m_entries[entry].next = m_spare;
            m_spare = entry;
        }
        m_filled[page / 64] &= ~(uint64_t{1} << (page % 64));
        std::reverse(m_due.begin(), m_due.end());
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
    static constexpr uint64_t N_PAGES = 2048;
    static constexpr uint32_t NONE = UINT32_MAX;

    struct Entry
    {
        uint32_t node{0};
        uint32_t next{NONE};
    };

    uint64_t GetNextDistant() const
    {
        return m_distant.empty() ? PcsmaCountdown::FOREVER : m_distant.begin()->first;
    }

    uint64_t m_next{PcsmaCountdown::FOREVER};
    /// A ring with one page for each slot to come: a list of entries, the newest first.
    std::vector<uint32_t> m_pages = std::vector<uint32_t>(N_PAGES, NONE);
    std::array<uint64_t, N_PAGES / 64> m_filled{}; ///< a bit for each page that has entries
    std::vector<Entry> m_entries;
    uint32_t m_spare{NONE};                      ///< the list of unused entries
    std::multimap<uint64_t, uint32_t> m_distant; ///< what was beyond the ring when it was added
    std::vector<uint32_t> m_due;
};

} // namespace ns3

#endif // PCSMA_CALENDAR_H
