// SPDX-License-Identifier: GPL-2.0-only

// The medium's settings, and changes to it. slot-engine-slots.cc runs its slots.

#include "engine/slot-engine.h"

#include <utility>

namespace pcsma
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

SlotEngine::SlotEngine(const Network& network, const std::vector<double>& p, uint64_t seed)
    : m_collisionSlots(network.frames.collisionSlots)
{
    for (uint32_t node = 0; node < p.size(); ++node)
    {
        const Graph::Neighbours neighbours = network.graph.GetNeighbours(node);
        AddNode();
        m_stations[node].neighbours.assign(neighbours.begin(), neighbours.end());
        SetSeed(node, RandomBits(seed, node));
        SetTxSlots(node, network.frames.txSlots[node]);
        SetProbability(node, p[node]);
    }
    SetReception(network.reception);
    AddTraffic({network.GetFlows(), network.traffic.queue, network.traffic.retries});
}

void
SlotEngine::SetCollisionSlots(uint32_t slots)
{
    m_collisionSlots = slots;
}

uint32_t
SlotEngine::GetCollisionSlots() const
{
    return m_collisionSlots;
}

void
SlotEngine::SetReception(Reception reception)
{
    std::vector<uint32_t> senders;
    for (uint32_t node = 0; node < m_stations.size(); ++node)
    {
        if (IsOnAir(node))
        {
            senders.push_back(node);
        }
    }
    m_reception.Describe(std::move(reception), senders);
    for (uint32_t node = 0; node < m_stations.size(); ++node)
    {
        Resense(node);
    }
}

const Reception&
SlotEngine::GetReception() const
{
    return m_reception.GetDescription();
}

void
SlotEngine::AddTraffic(const Traffic& traffic)
{
    m_flows.Add(traffic, static_cast<uint32_t>(m_stations.size()), m_now);
    std::vector<bool> restarted(m_stations.size());
    for (const Flow& flow : traffic.flows)
    {
        if (!restarted[flow.path.front()])
        {
            restarted[flow.path.front()] = true;
            RestartArrivals(flow.path.front());
        }
    }
}

void
SlotEngine::SetLoad(uint32_t flow, double load)
{
    m_flows.SetLoad(flow, load, m_now);
    RestartArrivals(GetTraffic().flows[flow].path.front());
}

const Traffic&
SlotEngine::GetTraffic() const
{
    return m_flows.GetTraffic();
}

void
SlotEngine::FillQueues(uint32_t nFrames)
{
    for (uint32_t node = 0; m_flows.Covers(node); ++node)
    {
        m_flows.Fill(node, nFrames, m_undecided);
        UpdateQueue(node);
    }
}

void
SlotEngine::AddNode()
{
    m_timers.emplace_back();
    m_reception.AddNode();
    m_starters.emplace_back();
    m_stations.emplace_back().presentSince = m_undecided;
    m_lastChange = m_undecided;
}

void
SlotEngine::SetSeed(uint32_t node, uint64_t seed)
{
    m_stations[node].countdown.SetSeed(seed);
    Restart(node);
    RestartArrivals(node);
}

void
SlotEngine::SetProbability(uint32_t node, double p)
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
SlotEngine::SetTxSlots(uint32_t node, uint32_t txSlots)
{
    if (std::exchange(m_stations[node].txSlots, txSlots) != txSlots)
    {
        RestartArrivals(node);
    }
}

void
SlotEngine::SetFillerReceiver(uint32_t node, uint32_t receiver)
{
    m_stations[node].fillerReceiver = receiver;
}

void
SlotEngine::SetBacklogged(uint32_t node, bool backlogged)
{
    const bool wasActive = IsActive(node);
    m_stations[node].backlogged = backlogged;
    UpdateActivity(node, wasActive);
}

bool
SlotEngine::IsActive(uint32_t node) const
{
    return m_stations[node].IsActive();
}

void
SlotEngine::SetPresent(uint32_t node, bool present)
{
    Station& station = m_stations[node];
    if (present && !station.present)
    {
        station.presentSince = m_undecided;
        m_lastChange = m_undecided;
    }
    m_nAbsent += uint32_t{station.present} - uint32_t{present};
    const bool wasActive = station.IsActive();
    station.present = present;
    UpdateActivity(node, wasActive);
    if (!present && station.onAir)
    {
        CutFrame(node);
    }
}

bool
SlotEngine::IsPresent(uint32_t node) const
{
    return m_stations[node].present;
}

bool
SlotEngine::SetEdge(uint32_t a, uint32_t b, bool joined)
{
    if (!SetMember(m_stations[a].neighbours, b, joined))
    {
        return false;
    }
    SetMember(m_stations[b].neighbours, a, joined);
    m_pathsWhole &= joined || GetTraffic().flows.empty();
    m_lateEdges.erase(std::minmax(a, b));
    for (const auto& [sender, receiver] : {Edge{a, b}, Edge{b, a}})
    {
        if (!IsOnAir(sender))
        {
            continue;
        }
        if (joined)
        {
            m_lateEdges[std::minmax(a, b)] = m_undecided;
            m_lastChange = m_undecided;
            m_reception.NoteOverlap(receiver,
                                    m_undecided,
                                    GetReception().rule == Reception::HIDDEN_TERMINALS &&
                                        m_timers[receiver].freeAt > m_now);
        }
        Resense(receiver);
    }
    return true;
}

const std::vector<uint32_t>&
SlotEngine::GetNeighbours(uint32_t node) const
{
    return m_stations[node].neighbours;
}

bool
SlotEngine::HasWork() const
{
    return !m_contenders.empty() || m_wakes.GetNext() < NEVER;
}

uint64_t
SlotEngine::GetUndecided() const
{
    return m_undecided;
}

bool
SlotEngine::IsOnAir(uint32_t node) const
{
    return m_stations[node].onAir;
}

uint64_t
SlotEngine::GetSlotsOnAir(uint32_t node) const
{
    return IsOnAir(node) ? m_now - m_stations[node].lastStart : 0;
}

const Attempt&
SlotEngine::GetFrame(uint32_t node) const
{
    return m_stations[node].frame;
}

bool
SlotEngine::HasCollided(uint32_t node) const
{
    return m_stations[node].collided;
}

Counters
SlotEngine::GetCounters(uint32_t node) const
{
    const Station& station = m_stations[node];
    const auto [successes, unheard, errors, overlaps, collisions] = station.outcomes;
    return {m_now,
            successes + unheard + errors + overlaps + collisions,
            successes,
            collisions,
            station.airSlots + GetSlotsOnAir(node),
            station.backloggedSlots + (station.IsActive() ? m_now - station.activeSince : 0),
            station.delaySlots,
            station.successSlots,
            overlaps,
            errors,
            unheard};
}

TrafficCounters
SlotEngine::GetFlowCounters(uint32_t flow)
{
    return m_flows.GetFlowCounters(flow, m_now);
}

TrafficCounters
SlotEngine::GetTrafficCounters(uint32_t node)
{
    return m_flows.Covers(node) ? m_flows.GetNodeCounters(node, m_now) : TrafficCounters{};
}

std::map<uint32_t, LinkCounters>
SlotEngine::GetLinkCounters(uint32_t node)
{
    return m_flows.Covers(node) ? m_flows.GetLinkCounters(node, m_now)
                                : std::map<uint32_t, LinkCounters>{};
}

std::vector<HopCounters>
SlotEngine::GetHopCounters()
{
    return m_flows.GetHopCounters(m_now);
}

uint64_t
SlotEngine::GetWait(uint32_t node) const
{
    return m_timers[node].start - std::max(m_timers[node].freeAt, m_undecided);
}

void
SlotEngine::Restart(uint32_t node)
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
    m_nextStart = m_contenders.empty() ? NEVER : std::min(m_nextStart, timer.start);
}

void
SlotEngine::Resense(uint32_t node)
{
    const auto endOf = [this](uint32_t sender) {
        return IsOnAir(sender) ? m_stations[sender].GetEnd() : 0;
    };
    uint64_t freeAt = endOf(node);
    if (!IsSinr())
    {
        for (uint32_t neighbour : GetNeighbours(node))
        {
            freeAt = std::max(freeAt, endOf(neighbour));
        }
    }
    else if (m_undecided > m_now && m_ends.GetNext() < NEVER && m_reception.IsBusy(node))
    {
        freeAt = std::max(freeAt, m_ends.GetNext());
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
SlotEngine::UpdateActivity(uint32_t node, bool wasActive)
{
    Station& station = m_stations[node];
    if (station.IsActive() == wasActive)
    {
        return;
    }
    if (wasActive)
    {
        station.backloggedSlots += m_now - station.activeSince;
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
SlotEngine::UpdateQueue(uint32_t node)
{
    Station& station = m_stations[node];
    if (station.queued != m_flows.HasFrame(node))
    {
        const bool wasActive = station.IsActive();
        station.queued = !station.queued;
        UpdateActivity(node, wasActive);
    }
    if (!station.queued)
    {
        const uint64_t slot = m_flows.GetNextArrival(node);
        if (std::exchange(station.wakeAt, slot) != slot && slot < NEVER)
        {
            m_wakes.Add(m_now, slot, node);
        }
    }
}

void
SlotEngine::RestartArrivals(uint32_t node)
{
    if (m_flows.Covers(node))
    {
        const Station& station = m_stations[node];
        m_flows.Restart(node,
                        station.countdown.GetSeed(ARRIVALS),
                        station.txSlots,
                        {m_now, m_undecided});
        UpdateQueue(node);
    }
}

void
SlotEngine::CutFrame(uint32_t node)
{
    Station& station = m_stations[node];
    station.onAir = false;
    ++station.Count(station.collided ? Fate::COLLIDED : Fate::UNHEARD);
    station.airSlots += m_now - station.lastStart;
    if (m_keepsAccounts)
    {
        AccountFor(node, station.collided ? Fate::COLLIDED : Fate::UNHEARD);
    }
    if (station.frame.cargo == Cargo::FLOW)
    {
        m_flows.Interrupt(node, m_now - station.lastStart);
    }
    Resense(node);
    if (IsSinr())
    {
        m_reception.Lower(node);
        for (uint32_t other = 0; other < m_stations.size(); ++other)
        {
            Resense(other);
        }
    }
    for (uint32_t neighbour : station.neighbours)
    {
        Resense(neighbour);
    }
}

} // namespace pcsma
