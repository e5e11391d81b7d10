// SPDX-License-Identifier: GPL-2.0-only

// The medium's slots: frames end, queues wake, and frames start.

#include "engine/internal/mask-kernel.h"
#include "engine/slot-engine.h"

namespace pcsma
{

namespace
{

/// How many frames ahead a station is prefetched. Some thousands of them outgrow a core's cache.
constexpr std::size_t AHEAD = 8;

} // namespace

void
SlotEngine::RunThrough(uint64_t last, Observer* observer)
{
    if (observer == nullptr && !m_keepsAccounts && GetNextSlot() <= last &&
        SuitsMaskKernel(last - m_undecided))
    {
        RunMaskKernel(last);
    }
    for (uint64_t slot = GetNextSlot(); slot <= last; slot = GetNextSlot())
    {
        if (m_keepsAccounts)
        {
            AccountUntil(slot);
        }
        m_now = slot;
        m_undecided = slot;
        if (m_wakes.GetNext() == slot)
        {
            for (uint32_t node : m_wakes.Take())
            {
                m_flows.Admit(node, slot);
                UpdateQueue(node);
            }
        }
        if (m_ends.GetNext() == slot)
        {
            EndFrames(observer);
            if (IsSinr())
            {
                SensePower();
            }
        }
        m_undecided = slot + 1;
        if (m_nextStart == slot)
        {
            StartFrames(observer);
        }
    }
    if (m_keepsAccounts)
    {
        AccountUntil(last);
    }
    m_now = last;
    m_undecided = last + 1;
}

void
SlotEngine::EndFrames(Observer* observer)
{
    const std::vector<uint32_t>& due = m_ends.Take();
    for (std::size_t i = 0; i < due.size(); ++i)
    {
        if (i + AHEAD < due.size())
        {
            __builtin_prefetch(&m_stations[due[i + AHEAD]].onAir);
            __builtin_prefetch(&m_stations[due[i + AHEAD]].delaySlots);
        }
        const uint32_t node = due[i];
        if (!m_stations[node].onAir || m_stations[node].GetEnd() != m_now)
        {
            continue; // It was cut short.
        }
        const Attempt frame = m_stations[node].frame;
        const uint64_t delay = m_stations[node].lastStart - m_stations[node].headSince;
        m_stations[node].onAir = false;
        m_stations[node].airSlots += frame.slots;
        if (IsSinr())
        {
            m_reception.Lower(node);
        }
        Verdict verdict{m_stations[node].collided ? Fate::COLLIDED : Fate::SUCCESS, false};
        if (observer != nullptr)
        {
            verdict = observer->OnFrameEnd(node);
        }
        else if (!m_reception.IsIdeal() || frame.receiver != BROADCAST)
        {
            verdict.outcome = Judge(node);
        }
        if (m_keepsAccounts)
        {
            AccountFor(node, verdict.outcome);
        }
        const uint64_t success = verdict.outcome == Fate::SUCCESS;
        if (frame.cargo == Cargo::FLOW)
        {
            verdict.done = FinishFlowFrame(node, success != 0);
        }

        // Taken only now, since the observer may have added nodes. Outcomes are too random to
        // predict, hence arithmetic in place of branches.
        Station& station = m_stations[node];
        ++station.Count(verdict.outcome);
        station.successSlots += success * frame.slots;
        station.delaySlots += success * delay;
        station.headSince += (success | uint64_t{verdict.done}) * (m_now - station.headSince);
    }
}

bool
SlotEngine::Hears(uint32_t sender, uint32_t receiver) const
{
    const uint64_t start = m_stations[sender].lastStart;
    if (start >= m_lastChange && m_nAbsent == 0)
    {
        return true;
    }
    if (!m_stations[receiver].present || m_stations[receiver].presentSince > start)
    {
        return false;
    }
    const auto late = m_lateEdges.find(std::minmax(sender, receiver));
    return late == m_lateEdges.end() || late->second <= start;
}

Fate
SlotEngine::JudgeAt(uint32_t sender, uint32_t receiver) const
{
    const Station& station = m_stations[sender];
    const bool garbled = m_reception.IsGarbled(sender, station.lastStart, receiver);
    // Under SINR, some may read a frame that others lose, unless the collision has ended it.
    if (station.collided && (garbled || !IsSinr() || m_collisionSlots > 0))
    {
        return Fate::COLLIDED;
    }
    if (garbled)
    {
        return Fate::OVERLAPPED;
    }
    const double loss = m_reception.GetLoss(sender, receiver);
    const bool lost = loss > 0 && RandomShare(station.countdown.GetSeed(LOSSES + receiver),
                                              station.lastStart) < loss;
    return lost ? Fate::CORRUPTED : Fate::SUCCESS;
}

Fate
SlotEngine::Judge(uint32_t sender) const
{
    const Station& station = m_stations[sender];
    const uint32_t addressee = station.frame.receiver;
    if (station.collided)
    {
        return Fate::COLLIDED;
    }
    if (addressee != BROADCAST)
    {
        const bool near =
            (m_pathsWhole && station.frame.cargo == Cargo::FLOW) ||
            std::binary_search(station.neighbours.begin(), station.neighbours.end(), addressee);
        return near && Hears(sender, addressee) ? JudgeAt(sender, addressee) : Fate::UNHEARD;
    }
    Fate outcome = Fate::SUCCESS;
    for (auto receiver = station.neighbours.begin();
         receiver != station.neighbours.end() && outcome != Fate::OVERLAPPED;
         ++receiver)
    {
        if (Hears(sender, *receiver))
        {
            outcome = std::max(outcome, JudgeAt(sender, *receiver));
        }
    }
    return outcome;
}

bool
SlotEngine::FinishFlowFrame(uint32_t node, bool success)
{
    const Attempt frame = m_stations[node].frame;
    if (!m_flows.Finish(node, success, frame.slots, m_now))
    {
        return false;
    }
    UpdateQueue(node);
    if (frame.receiver != BROADCAST)
    {
        UpdateQueue(frame.receiver);
    }
    return true;
}

void
SlotEngine::StartFrames(Observer* observer)
{
    const uint64_t now = m_now;
    std::size_t nStarters = 0;
    for (uint32_t node : m_contenders)
    {
        m_starters[nStarters] = node;
        nStarters += m_timers[node].start == now;
    }
    LoadFrames(nStarters, observer);
    if (IsSinr())
    {
        OccupyRadio(nStarters);
    }
    else
    {
        OccupyGraph(nStarters);
    }
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        const uint32_t node = m_starters[i];
        Station& station = m_stations[node];
        Timer& timer = m_timers[node];
        if (!IsSinr())
        {
            station.collided = timer.freeAt > now; // Only a neighbour's start can have held it.
        }
        timer.freeAt = std::max(timer.freeAt, station.GetEnd());
        timer.start = timer.freeAt + station.countdown.Draw(now + 1);
        m_ends.Add(now, station.GetEnd(), node);
        m_longestSlots = std::max(m_longestSlots, station.frame.slots);
    }
    if (IsSinr() && nStarters > 0)
    {
        SensePower();
    }

    m_nextStart = NEVER;
    for (auto node = m_contenders.begin(); node != m_contenders.end() && m_nextStart > now + 1;
         ++node)
    {
        m_nextStart = std::min(m_nextStart, m_timers[*node].start);
    }

    for (std::size_t i = 0; observer && i < nStarters; ++i)
    {
        observer->OnFrameDue(m_starters[i]);
    }
    for (std::size_t i = 0; observer && i < nStarters; ++i)
    {
        if (m_stations[m_starters[i]].onAir) // An earlier call may have made it leave.
        {
            observer->OnFrameStart(m_starters[i]);
        }
    }
}

void
SlotEngine::LoadFrames(std::size_t nStarters, Observer* observer)
{
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        if (i + AHEAD < nStarters)
        {
            __builtin_prefetch(&m_stations[m_starters[i + AHEAD]].neighbours);
            __builtin_prefetch(&m_stations[m_starters[i + AHEAD]].onAir);
        }
        const uint32_t node = m_starters[i];
        Station& station = m_stations[node];
        __builtin_prefetch(station.neighbours.data());
        station.onAir = true;
        station.lastStart = m_now;
        station.frame = station.queued
                            ? Attempt{Cargo::FLOW, m_flows.GetReceiver(node), station.txSlots}
                            : Attempt{Cargo::FILLER, station.fillerReceiver, station.txSlots};
        if (observer != nullptr)
        {
            station.frame = observer->PeekPacket(node).value_or(station.frame);
        }
    }
}

void
SlotEngine::OccupyGraph(std::size_t nStarters)
{
    const uint64_t now = m_now;
    for (std::size_t i = 0; m_collisionSlots > 0 && i < nStarters; ++i)
    {
        Station& station = m_stations[m_starters[i]];
        if (std::any_of(station.neighbours.begin(), station.neighbours.end(), [&](uint32_t other) {
                return m_timers[other].start == now;
            }))
        {
            station.frame.slots = m_collisionSlots;
        }
    }
    // One long loop lets the cache misses of a large network overlap. Many short ones would not.
    const bool hidden = m_reception.GetRule() == Reception::HIDDEN_TERMINALS;
    for (std::size_t i = 0; i < nStarters;)
    {
        const uint32_t slots = m_stations[m_starters[i]].frame.slots;
        m_held.clear();
        for (; i < nStarters && m_stations[m_starters[i]].frame.slots == slots; ++i)
        {
            const std::vector<uint32_t>& neighbours = m_stations[m_starters[i]].neighbours;
            m_held.insert(m_held.end(), neighbours.begin(), neighbours.end());
        }
        for (uint32_t node : m_held)
        {
            Timer& timer = m_timers[node];
            if (hidden)
            {
                m_reception.NoteOverlap(node, now + 1, timer.freeAt > now);
            }
            timer.Hold(now + 1, now + slots);
        }
    }
}

void
SlotEngine::OccupyRadio(std::size_t nStarters)
{
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        m_reception.Open(m_starters[i]);
    }
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        m_reception.Raise(m_starters[i]);
    }
    for (std::size_t i = 0; i < nStarters; ++i)
    {
        Station& station = m_stations[m_starters[i]];
        const std::vector<uint32_t>& lost = m_reception.Prune(m_starters[i]);
        station.collided = std::any_of(lost.begin(), lost.end(), [&](uint32_t receiver) {
            const uint32_t addressee = station.frame.receiver;
            return (addressee == receiver || addressee == BROADCAST) &&
                   m_stations[receiver].present &&
                   std::binary_search(station.neighbours.begin(),
                                      station.neighbours.end(),
                                      receiver);
        });
        if (station.collided && m_collisionSlots > 0)
        {
            station.frame.slots = m_collisionSlots;
        }
    }
    if (nStarters > 0)
    {
        m_reception.PruneAll();
    }
}

void
SlotEngine::SensePower()
{
    const uint64_t from = m_undecided;
    const uint64_t until = m_ends.GetNext();
    if (until >= NEVER)
    {
        return;
    }
    for (uint32_t node = 0; node < m_timers.size(); ++node)
    {
        m_timers[node].Hold(from, until * uint64_t{m_reception.IsBusy(node)});
    }
}

bool
SlotEngine::SuitsMaskKernel(uint64_t nSlots) const
{
    if (!m_reception.IsIdeal() || !GetTraffic().flows.empty() || m_contenders.empty() ||
        m_contenders.size() > Lane::MAX_LANES)
    {
        return false;
    }
    const uint32_t txSlots = m_stations[m_contenders.front()].txSlots;
    double sum = 0;
    for (uint32_t node : m_contenders)
    {
        const Station& station = m_stations[node];
        if (station.txSlots != txSlots || station.fillerReceiver != BROADCAST)
        {
            return false;
        }
        sum += station.p;
    }
    // With long frames or a low p, skipping the quiet slots gains more.
    return (m_collisionSlots == 0 || m_collisionSlots == txSlots) && m_longestSlots <= txSlots &&
           nSlots >= 32 + 2 * txSlots && txSlots <= 128 &&
           sum >= 0.02 * static_cast<double>(m_contenders.size());
}

void
SlotEngine::RunMaskKernel(uint64_t last)
{
    // The outcome of a frame on air is settled, and nobody can look before it ends.
    while (m_ends.GetNext() < NEVER)
    {
        m_now = m_ends.GetNext();
        EndFrames(nullptr);
    }

    std::vector<Lane> lanes;
    lanes.reserve(m_contenders.size());
    for (uint32_t node : m_contenders)
    {
        Lane& lane = lanes.emplace_back();
        lane.countdown = m_stations[node].countdown;
        lane.freeAt = m_timers[node].freeAt;
        lane.wait = GetWait(node);
        for (uint32_t neighbour : GetNeighbours(node))
        {
            const Station& other = m_stations[neighbour];
            lane.neighbours |= other.contending ? uint64_t{1} << other.rank : 0;
        }
    }
    const uint32_t txSlots = m_stations[m_contenders.front()].txSlots;
    const uint64_t nBlocks = (last - m_undecided) / txSlots - 1;
    RunLanes(lanes, txSlots, m_undecided, nBlocks);

    m_nextStart = NEVER;
    for (uint32_t node : m_contenders)
    {
        Station& station = m_stations[node];
        const Lane& lane = lanes[station.rank];
        m_timers[node].freeAt = lane.freeAt;
        m_timers[node].start = lane.freeAt + lane.wait;
        m_nextStart = std::min(m_nextStart, m_timers[node].start);
        station.Count(Fate::SUCCESS) += lane.successes;
        station.Count(Fate::COLLIDED) += lane.attempts - lane.successes;
        station.airSlots += lane.attempts * txSlots;
        station.successSlots += lane.successes * txSlots;
        if (lane.successes > 0)
        {
            // Up to the end of the last success, each slot was spent in a success or waiting.
            const uint64_t end = lane.lastSuccess + txSlots;
            station.delaySlots += end - station.headSince - lane.successes * txSlots;
            station.headSince = end;
        }
    }
}

} // namespace pcsma
