// SPDX-License-Identifier: GPL-2.0-only

// Where each node's time goes, and who takes it. This only reads the medium, between its events.

#include "engine/slot-engine.h"

namespace pcsma
{

template <typename Visit>
void
SlotEngine::ForEachHearer(uint32_t sender, const Visit& visit) const
{
    if (IsSinr())
    {
        m_reception.ForEachPower(sender, visit);
        return;
    }
    for (uint32_t neighbour : m_stations[sender].neighbours)
    {
        visit(neighbour, 1);
    }
}

void
SlotEngine::KeepAccounts(bool withHarm)
{
    m_keepsAccounts = true;
    m_keepsHarm |= withHarm;
}

Account
SlotEngine::GetAccount(uint32_t node) const
{
    return node < m_accounts.size() ? m_accounts[node] : Account{};
}

void
SlotEngine::AccountUntil(uint64_t until)
{
    const auto n = static_cast<uint32_t>(m_stations.size());
    const auto slots = static_cast<double>(until - std::min(m_now, until));
    const auto hearAll = [&](const auto& hear) {
        for (uint32_t sender = 0; sender < n; ++sender)
        {
            if (m_stations[sender].onAir)
            {
                ForEachHearer(sender,
                              [&](uint32_t node, double level) { hear(sender, node, level); });
            }
        }
    };
    const auto getState = [this](uint32_t node) {
        const Station& station = m_stations[node];
        const bool isBusy = IsSinr() ? m_reception.IsBusy(node) : m_heard[node] > 0;
        if (station.onAir)
        {
            return TimeUse::SENDING;
        }
        if (station.IsActive())
        {
            return isBusy ? TimeUse::DEFERRING : TimeUse::BACKOFF;
        }
        return isBusy ? TimeUse::HEARING : TimeUse::IDLE;
    };

    m_accounts.resize(n);
    m_heard.assign(n, 0);
    hearAll([this](uint32_t, uint32_t node, double level) { m_heard[node] += level; });
    for (uint32_t node = 0; node < n; ++node)
    {
        m_accounts[node].slots[getState(node)] += m_stations[node].present ? slots : 0;
    }
    if (m_keepsHarm && slots > 0)
    {
        hearAll([&](uint32_t sender, uint32_t node, double level) {
            if (getState(node) == TimeUse::DEFERRING && level > 0)
            {
                m_accounts[node].harm[sender].deferredSlots += slots * level / m_heard[node];
            }
        });
    }
}

void
SlotEngine::AccountFor(uint32_t node, Fate fate)
{
    if (fate == Fate::SUCCESS || node >= m_accounts.size())
    {
        return;
    }
    const Station& own = m_stations[node];
    TimeUse& use = m_accounts[node].slots;
    const double slots =
        std::min(static_cast<double>(m_now - own.lastStart), use[TimeUse::SENDING]);
    use[TimeUse::SENDING] -= slots;
    use[fate == Fate::COLLIDED ? TimeUse::COLLIDING : TimeUse::LOST] += slots;
    if (!m_keepsHarm || fate < Fate::OVERLAPPED)
    {
        return;
    }

    // On a graph, a collision is between senders. Any other loss happens at a receiver.
    const bool isAtSender = fate == Fate::COLLIDED && !IsSinr();
    const auto isVictim = [&](uint32_t other) {
        if (isAtSender || own.frame.receiver != BROADCAST)
        {
            return other == (isAtSender ? node : own.frame.receiver);
        }
        return std::binary_search(own.neighbours.begin(), own.neighbours.end(), other);
    };
    const double ownLevel = IsSinr() ? 1e100 : 1; // of a receiver that itself sends
    std::vector<std::pair<uint32_t, double>> culprits;
    double total = 0;
    for (uint32_t other = 0; other < m_stations.size(); ++other)
    {
        const Station& rival = m_stations[other];
        const bool overlaps = fate == Fate::COLLIDED
                                  ? rival.lastStart == own.lastStart
                                  : rival.lastStart < m_now && rival.GetEnd() > own.lastStart;
        if (other != node && overlaps)
        {
            double level = isVictim(other) ? ownLevel : 0;
            ForEachHearer(other,
                          [&](uint32_t at, double more) { level += isVictim(at) ? more : 0; });
            total += culprits.emplace_back(other, level).second;
        }
    }
    for (const auto& [other, level] : culprits)
    {
        if (level > 0)
        {
            m_accounts[node].harm[other].losses += level / total;
        }
    }
}

} // namespace pcsma
