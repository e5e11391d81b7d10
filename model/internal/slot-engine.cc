// SPDX-License-Identifier: GPL-2.0-only

#include "model/internal/slot-engine.h"

#include "model/internal/mask-kernel.h"

namespace ns3
{

namespace
{

/// How many frames ahead a station is prefetched. Some thousands of them outgrow a core's cache.
constexpr std::size_t AHEAD = 8;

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
    m_cleanFrom.emplace_back();
    m_starters.emplace_back();
    m_stations.emplace_back().presentSince = m_undecided;
}

void
PcsmaSlotEngine::SetSeed(uint32_t node, uint64_t seed)
{
    m_stations[node].countdown.SetSeed(seed);
    Restart(node);
}

void
PcsmaSlotEngine::SetProbability(uint32_t node, double p)
{
    Station& station = m_stations[node];
    if (p != station.p)
    {
        station.p = p;
        station.countdown.SetProbability(p);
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
                m_cleanFrom[receiver] = m_undecided;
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
    if (observer == nullptr && GetNextSlot() <= last && SuitsMaskKernel(last - m_undecided))
    {
        RunMaskKernel(last);
    }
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
    const uint64_t start = m_stations[sender].lastStart;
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
    return HasCollided(sender) || m_cleanFrom[receiver] > m_stations[sender].lastStart;
}

PcsmaCounters
PcsmaSlotEngine::GetCounters(uint32_t node) const
{
    const Station& station = m_stations[node];
    PcsmaCounters counters = station.counters;
    counters.slots = m_now;
    counters.airSlots += station.onAir ? m_now - station.lastStart : 0;
    counters.backloggedSlots += station.IsActive() ? m_now - station.activeSince : 0;
    return counters;
}

void
PcsmaSlotEngine::EndFrames(Observer* observer)
{
    while (!m_frames.empty() && m_frames.front().end == m_now)
    {
        if (m_frames.size() > AHEAD)
        {
            __builtin_prefetch(&m_stations[m_frames[AHEAD].node].onAir);
            __builtin_prefetch(&m_stations[m_frames[AHEAD].node].counters.delaySlots);
        }
        const uint32_t node = m_frames.front().node;
        m_frames.pop_front();
        const uint64_t start = m_stations[node].lastStart;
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
    Occupy(nStarters);
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        const uint32_t node = m_starters[i];
        Station& station = m_stations[node];
        Timer& timer = m_timers[node];
        station.collided = timer.freeAt == end; // A neighbour's start has just held it.
        station.onAir = true;
        station.lastStart = now;
        timer.freeAt = end;
        timer.start = end + station.countdown.Draw(now + 1);
        m_frames.push_back({end, node});
    }

    m_nextStart = NEVER;
    for (auto node = m_contenders.begin(); node != m_contenders.end() && m_nextStart > now + 1;
         ++node)
    {
        m_nextStart = std::min(m_nextStart, m_timers[*node].start);
    }

    for (std::size_t i = 0; observer && i < nStarters; ++i)
    {
        if (IsOnAir(m_starters[i])) // An earlier call may have made it leave.
        {
            observer->OnFrameStart(m_starters[i]);
        }
    }
}

void
PcsmaSlotEngine::Occupy(std::size_t nStarters)
{
    // One long loop lets the cache misses of a large network overlap. Many short ones would not.
    m_held.clear();
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        if (i + 2 * AHEAD < nStarters)
        {
            __builtin_prefetch(&m_stations[m_starters[i + 2 * AHEAD]].neighbours);
            __builtin_prefetch(&m_stations[m_starters[i + 2 * AHEAD]].onAir);
            __builtin_prefetch(GetNeighbours(m_starters[i + AHEAD]).data());
        }
        const std::vector<uint32_t>& neighbours = GetNeighbours(m_starters[i]);
        m_held.insert(m_held.end(), neighbours.begin(), neighbours.end());
    }
    const uint64_t next = m_now + 1;
    const uint64_t end = m_now + m_txSlots;
    for (uint32_t node : m_held)
    {
        Timer& timer = m_timers[node];
        if (m_overlapLoss && timer.freeAt >= next)
        {
            m_cleanFrom[node] = next;
        }
        timer.start += end - std::max(timer.freeAt, next);
        timer.freeAt = end;
    }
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

bool
PcsmaSlotEngine::SuitsMaskKernel(uint64_t nSlots) const
{
    if (m_overlapLoss || !HasContenders() || m_contenders.size() > PcsmaLane::MAX_LANES)
    {
        return false;
    }
    // With long frames or a low p, skipping the quiet slots gains more.
    double sum = 0;
    for (uint32_t node : m_contenders)
    {
        sum += m_stations[node].p;
    }
    return nSlots >= 32 + 2 * m_txSlots && m_txSlots <= 128 &&
           sum >= 0.02 * static_cast<double>(m_contenders.size());
}

void
PcsmaSlotEngine::RunMaskKernel(uint64_t last)
{
    // The outcome of a frame on air is settled, and nobody can look before it ends.
    while (!m_frames.empty())
    {
        m_now = m_frames.front().end;
        EndFrames(nullptr);
    }

    std::vector<PcsmaLane> lanes;
    lanes.reserve(m_contenders.size());
    for (uint32_t node : m_contenders)
    {
        PcsmaLane& lane = lanes.emplace_back();
        lane.countdown = m_stations[node].countdown;
        lane.freeAt = m_timers[node].freeAt;
        lane.wait = GetWait(node);
        for (uint32_t neighbour : GetNeighbours(node))
        {
            const Station& other = m_stations[neighbour];
            lane.neighbours |= other.contending ? uint64_t{1} << other.rank : 0;
        }
    }
    const uint64_t nBlocks = (last - m_undecided) / m_txSlots - 1;
    PcsmaRunMaskKernel(lanes, m_txSlots, m_undecided, nBlocks);

    m_nextStart = NEVER;
    for (uint32_t node : m_contenders)
    {
        Station& station = m_stations[node];
        const PcsmaLane& lane = lanes[station.rank];
        m_timers[node].freeAt = lane.freeAt;
        m_timers[node].start = lane.freeAt + lane.wait;
        m_nextStart = std::min(m_nextStart, m_timers[node].start);
        station.counters.attempts += lane.attempts;
        station.counters.successes += lane.successes;
        station.counters.collisions += lane.attempts - lane.successes;
        station.counters.airSlots += lane.attempts * m_txSlots;
        if (lane.successes > 0)
        {
            // Up to the end of the last success, each slot was spent in a success or waiting.
            const uint64_t end = lane.lastSuccess + m_txSlots;
            station.counters.delaySlots += end - station.headSince - lane.successes * m_txSlots;
            station.headSince = end;
        }
    }
}

uint64_t
PcsmaSlotEngine::GetWait(uint32_t node) const
{
    return m_timers[node].start - std::max(m_timers[node].freeAt, m_undecided);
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
    timer.start = contending
                      ? std::max(timer.freeAt, m_undecided) + station.countdown.Draw(m_undecided)
                      : NEVER;
    m_nextStart = HasContenders() ? std::min(m_nextStart, timer.start) : NEVER;
}

void
PcsmaSlotEngine::Resense(uint32_t node)
{
    const auto endOf = [this](uint32_t sender) {
        return IsOnAir(sender) ? m_stations[sender].lastStart + m_txSlots : 0;
    };
    uint64_t freeAt = endOf(node);
    for (uint32_t neighbour : GetNeighbours(node))
    {
        freeAt = std::max(freeAt, endOf(neighbour));
    }
    Timer& timer = m_timers[node];
    if (m_stations[node].contending)
    {
        timer.start = std::max(freeAt, m_undecided) + GetWait(node);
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
    station.counters.airSlots += m_now - station.lastStart;
    Resense(node);
    for (uint32_t neighbour : station.neighbours)
    {
        Resense(neighbour);
    }
}

} // namespace ns3
