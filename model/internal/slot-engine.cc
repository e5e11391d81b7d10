// SPDX-License-Identifier: GPL-2.0-only

#include "model/internal/slot-engine.h"

#include "pcsma-generators.h"

#include <cmath>

namespace ns3
{

namespace
{

/// Put @p value in a sorted vector, or take it out. @return whether that changed the vector
bool
SetMember(std::vector<uint32_t>& sorted, uint32_t value, bool member)
{
    const auto place = std::lower_bound(sorted.begin(), sorted.end(), value);
    if (member == (place != sorted.end() && *place == value))
    {
        return false;
    }
    if (member)
    {
        sorted.insert(place, value);
    }
    else
    {
        sorted.erase(place);
    }
    return true;
}

} // namespace

void
PcsmaSlotEngine::SetTxSlots(uint32_t txSlots)
{
    m_txSlots = txSlots;
}

uint32_t
PcsmaSlotEngine::GetTxSlots() const
{
    return m_txSlots;
}

void
PcsmaSlotEngine::SetOverlapLoss(bool enabled)
{
    m_overlapLoss = enabled;
}

bool
PcsmaSlotEngine::GetOverlapLoss() const
{
    return m_overlapLoss;
}

void
PcsmaSlotEngine::AddNode()
{
    m_timers.emplace_back();
    m_starters.emplace_back();
    m_stations.emplace_back().presentSince = m_undecided;
}

void
PcsmaSlotEngine::SetSeed(uint32_t node, uint64_t seed)
{
    m_stations[node].seed = seed;
    Restart(node);
}

void
PcsmaSlotEngine::SetProbability(uint32_t node, double p)
{
    Station& station = m_stations[node];
    if (p != station.p)
    {
        station.p = p;
        station.waitScale = p > 0 ? 1 / std::log1p(-p) : 0;
        Restart(node);
    }
}

void
PcsmaSlotEngine::SetBacklogged(uint32_t node, bool backlogged)
{
    SetActivity(node, m_stations[node].present, backlogged);
}

void
PcsmaSlotEngine::SetPresent(uint32_t node, bool present)
{
    Station& station = m_stations[node];
    if (present && !station.present)
    {
        station.presentSince = m_undecided;
    }
    SetActivity(node, present, station.backlogged);
    if (!present && station.onAir)
    {
        CutFrame(node);
    }
}

bool
PcsmaSlotEngine::IsPresent(uint32_t node) const
{
    return m_stations[node].present;
}

bool
PcsmaSlotEngine::SetEdge(uint32_t a, uint32_t b, bool joined)
{
    if (!SetMember(m_stations[a].neighbours, b, joined))
    {
        return false;
    }
    SetMember(m_stations[b].neighbours, a, joined);
    m_lateEdges.erase(std::minmax(a, b));
    for (const auto& [sender, receiver] : {pcsma::Edge{a, b}, pcsma::Edge{b, a}})
    {
        if (!IsOnAir(sender))
        {
            continue;
        }
        if (joined)
        {
            m_lateEdges[std::minmax(a, b)] = m_undecided;
            if (m_overlapLoss && m_timers[receiver].freeAt > m_now)
            {
                m_timers[receiver].cleanFrom = m_undecided;
            }
        }
        Resense(receiver);
    }
    return true;
}

const std::vector<uint32_t>&
PcsmaSlotEngine::GetNeighbours(uint32_t node) const
{
    return m_stations[node].neighbours;
}

uint64_t
PcsmaSlotEngine::GetNextSlot() const
{
    return m_frames.empty() ? m_nextStart : std::min(m_nextStart, m_frames.front().end);
}

bool
PcsmaSlotEngine::HasContenders() const
{
    return !m_contenders.empty();
}

bool
PcsmaSlotEngine::HasBegun() const
{
    return m_undecided > 0;
}

void
PcsmaSlotEngine::RunThrough(uint64_t last, Observer* observer)
{
    for (uint64_t slot = GetNextSlot(); slot <= last; slot = GetNextSlot())
    {
        m_now = slot;
        m_undecided = slot;
        EndFrames(observer);
        m_undecided = slot + 1;
        if (m_nextStart == slot)
        {
            StartFrames(observer);
        }
    }
    m_now = last;
    m_undecided = last + 1;
}

bool
PcsmaSlotEngine::IsOnAir(uint32_t node) const
{
    return m_stations[node].onAir;
}

bool
PcsmaSlotEngine::HasCollided(uint32_t node) const
{
    return m_stations[node].collided;
}

bool
PcsmaSlotEngine::Hears(uint32_t sender, uint32_t receiver) const
{
    const uint64_t start = m_timers[sender].lastStart;
    if (!m_stations[receiver].present || m_stations[receiver].presentSince > start)
    {
        return false;
    }
    const auto late = m_lateEdges.find(std::minmax(sender, receiver));
    return late == m_lateEdges.end() || late->second <= start;
}

bool
PcsmaSlotEngine::IsGarbled(uint32_t sender, uint32_t receiver) const
{
    return HasCollided(sender) || m_timers[receiver].cleanFrom > m_timers[sender].lastStart;
}

PcsmaCounters
PcsmaSlotEngine::GetCounters(uint32_t node) const
{
    const Station& station = m_stations[node];
    PcsmaCounters counters = station.counters;
    counters.slots = m_now;
    counters.airSlots += station.onAir ? m_now - m_timers[node].lastStart : 0;
    counters.backloggedSlots += station.IsActive() ? m_now - station.activeSince : 0;
    return counters;
}

void
PcsmaSlotEngine::EndFrames(Observer* observer)
{
    while (!m_frames.empty() && m_frames.front().end == m_now)
    {
        const uint32_t node = m_frames.front().node;
        m_frames.pop_front();
        const uint64_t start = m_timers[node].lastStart;
        if (!IsOnAir(node) || start + m_txSlots != m_now)
        {
            continue; // It was cut short.
        }
        m_stations[node].onAir = false;
        const uint64_t delay = start - m_stations[node].headSince;
        m_stations[node].counters.airSlots += m_txSlots;
        const PcsmaVerdict verdict = observer ? observer->OnFrameEnd(node) : JudgeBroadcast(node);

        // Taken only now, since the observer may have added nodes. Outcomes are too random to
        // predict, hence arithmetic in place of branches.
        Station& station = m_stations[node];
        const uint64_t success = verdict == PcsmaVerdict::SUCCESS;
        const uint64_t done = verdict != PcsmaVerdict::RETRY;
        station.counters.attempts += 1;
        station.counters.successes += success;
        station.counters.collisions += station.collided;
        station.counters.delaySlots += success * delay;
        station.headSince += done * (m_now - station.headSince);
    }
}

void
PcsmaSlotEngine::StartFrames(Observer* observer)
{
    const uint64_t now = m_now;
    const uint64_t end = now + m_txSlots;
    std::size_t nStarters = 0;
    for (uint32_t node : m_contenders)
    {
        m_starters[nStarters] = node;
        nStarters += m_timers[node].start == now;
    }
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        const uint32_t node = m_starters[i];
        Timer& timer = m_timers[node];
        timer.lastStart = now;
        timer.freeAt = end;
        timer.start = end + DrawWait(m_stations[node]);
        m_stations[node].onAir = true;
        m_frames.push_back({end, node});
    }
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        Occupy(m_starters[i]);
    }

    uint64_t nextStart = NEVER;
    for (uint32_t node : m_contenders)
    {
        nextStart = std::min(nextStart, m_timers[node].start);
    }
    m_nextStart = nextStart;

    for (std::size_t i = 0; observer && i < nStarters; ++i)
    {
        if (IsOnAir(m_starters[i])) // An earlier call may have made it leave.
        {
            observer->OnFrameStart(m_starters[i]);
        }
    }
}

void
PcsmaSlotEngine::Occupy(uint32_t sender)
{
    const uint64_t now = m_now;
    const uint64_t end = now + m_txSlots;
    Station& station = m_stations[sender];
    if (m_overlapLoss)
    {
        for (uint32_t neighbour : station.neighbours)
        {
            if (m_timers[neighbour].freeAt > now)
            {
                m_timers[neighbour].cleanFrom = now + 1;
            }
        }
    }
    bool collided = false;
    for (uint32_t neighbour : station.neighbours)
    {
        Timer& timer = m_timers[neighbour];
        collided |= timer.lastStart == now;
        timer.start += end - std::max(timer.freeAt, now + 1);
        timer.freeAt = end;
    }
    station.collided = collided;
}

PcsmaVerdict
PcsmaSlotEngine::JudgeBroadcast(uint32_t sender) const
{
    if (m_overlapLoss)
    {
        for (uint32_t receiver : GetNeighbours(sender))
        {
            if (IsGarbled(sender, receiver) && Hears(sender, receiver))
            {
                return PcsmaVerdict::RETRY;
            }
        }
    }
    return HasCollided(sender) ? PcsmaVerdict::RETRY : PcsmaVerdict::SUCCESS;
}

uint64_t
PcsmaSlotEngine::DrawWait(const Station& station) const
{
    // The draw depends on the seed and the slot alone, so the order and number of the changes
    // made within one slot cannot alter a run. A draw that is replaced so was never acted on.
    const double uniform = 1 - pcsma::Random(station.seed, m_undecided).Uniform();
    const double wait = std::log(uniform) * station.waitScale;
    return wait < static_cast<double>(NEVER) ? static_cast<int64_t>(wait) : NEVER;
}

void
PcsmaSlotEngine::Restart(uint32_t node)
{
    Station& station = m_stations[node];
    const bool contending = station.IsActive() && station.p > 0;
    if (contending && !station.contending)
    {
        station.rank = static_cast<uint32_t>(m_contenders.size());
        m_contenders.push_back(node);
    }
    else if (!contending && station.contending)
    {
        m_stations[m_contenders.back()].rank = station.rank;
        m_contenders[station.rank] = m_contenders.back();
        m_contenders.pop_back();
    }
    station.contending = contending;

    Timer& timer = m_timers[node];
    timer.start = contending ? std::max(timer.freeAt, m_undecided) + DrawWait(station) : NEVER;
    m_nextStart = HasContenders() ? std::min(m_nextStart, timer.start) : NEVER;
}

void
PcsmaSlotEngine::Resense(uint32_t node)
{
    const auto endOf = [this](uint32_t sender) {
        return IsOnAir(sender) ? m_timers[sender].lastStart + m_txSlots : 0;
    };
    uint64_t freeAt = endOf(node);
    for (uint32_t neighbour : GetNeighbours(node))
    {
        freeAt = std::max(freeAt, endOf(neighbour));
    }
    Timer& timer = m_timers[node];
    if (m_stations[node].contending)
    {
        const uint64_t wait = timer.start - std::max(timer.freeAt, m_undecided);
        timer.start = std::max(freeAt, m_undecided) + wait;
        m_nextStart = std::min(m_nextStart, timer.start);
    }
    timer.freeAt = freeAt;
}

void
PcsmaSlotEngine::SetActivity(uint32_t node, bool present, bool backlogged)
{
    Station& station = m_stations[node];
    const bool wasActive = station.IsActive();
    station.present = present;
    station.backlogged = backlogged;
    if (station.IsActive() == wasActive)
    {
        return;
    }
    if (wasActive)
    {
        station.counters.backloggedSlots += m_now - station.activeSince;
    }
    else
    {
        station.activeSince = m_now;
        if (!station.onAir)
        {
            station.headSince = m_undecided;
        }
    }
    Restart(node);
}

void
PcsmaSlotEngine::CutFrame(uint32_t node)
{
    Station& station = m_stations[node];
    station.onAir = false;
    station.counters.attempts += 1;
    station.counters.collisions += station.collided;
    station.counters.airSlots += m_now - m_timers[node].lastStart;
    Resense(node);
    for (uint32_t neighbour : station.neighbours)
    {
        Resense(neighbour);
    }
}

} // namespace ns3
