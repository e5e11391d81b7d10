// SPDX-License-Identifier: GPL-2.0-only

#include "engine/internal/flow-queues.h"

#include "engine/internal/countdown.h"

#include <utility>

namespace pcsma
{

namespace
{

/// Frames a slot. A flow of more fills its queue as surely, and would overflow the counters.
constexpr double MAX_RATE = 1e6;

/// Arrivals closer than this, in slots, are a flood. A full queue drops them at their mean rate,
/// without a draw for each.
constexpr double FLOOD_GAP = 1.0 / 16;

} // namespace

void
FlowQueues::Add(const Traffic& traffic, uint32_t nNodes, uint64_t now)
{
    for (uint32_t node = 0; node < m_queues.size(); ++node)
    {
        Admit(node, now);
    }
    m_queues.resize(nNodes);
    m_traffic.queue = traffic.queue;
    m_traffic.retries = traffic.retries;
    for (const Flow& flow : traffic.flows)
    {
        const auto index = static_cast<uint32_t>(m_flows.size());
        m_traffic.flows.push_back(flow);
        m_flows.push_back({static_cast<uint32_t>(m_hops.size())});
        const std::size_t nHops = CountHops(flow.path);
        for (std::size_t i = 0; i < nHops; ++i)
        {
            const auto [sender, receiver] = GetHop(flow.path, i);
            m_queues[sender].hops.push_back(static_cast<uint32_t>(m_hops.size()));
            m_hops.push_back({{}, index, receiver, i == 0, i + 1 == nHops});
        }
    }
}

void
FlowQueues::SetLoad(uint32_t flow, double load, uint64_t now)
{
    Admit(m_traffic.flows[flow].path.front(), now);
    m_traffic.flows[flow].load = load;
}

void
FlowQueues::Restart(uint32_t node, uint64_t seed, uint32_t txSlots, Moment moment)
{
    Admit(node, moment.now);
    Queue& queue = m_queues[node];
    // As with the countdown, the number of changes made within one slot cannot alter a run.
    queue.seed = RandomBits(seed, moment.now);
    queue.nDraws = 0;
    queue.sources.clear();
    queue.clocks.clear();
    const auto now = static_cast<double>(moment.now);
    double rate = 0;
    for (uint32_t hop : queue.hops)
    {
        const Flow& flow = m_traffic.flows[m_hops[hop].flow];
        const double load = m_hops[hop].first ? flow.load : 0;
        if (load == SATURATED_LOAD)
        {
            Replenish(queue, hop, moment.undecided);
        }
        else if (load > 0 && flow.arrivals.isPeriodic && txSlots / load >= FLOOD_GAP)
        {
            const double period = txSlots / load;
            queue.clocks.push_back({now + period * RandomShare(~queue.seed, hop), period, hop});
        }
        else if (load > 0)
        {
            rate += std::min(load / txSlots, MAX_RATE) / flow.arrivals.burst;
            queue.sources.push_back({rate, flow.arrivals.burst, hop});
        }
    }
    std::make_heap(queue.clocks.begin(), queue.clocks.end());
    queue.meanGap = rate > 0 ? 1 / rate : HUGE_VAL;
    DrawArrival(queue, now);
}

void
FlowQueues::Fill(uint32_t node, uint32_t nFrames, uint64_t slot)
{
    std::vector<uint32_t> hops;
    for (uint32_t hop : m_queues[node].hops)
    {
        const double load = m_traffic.flows[m_hops[hop].flow].load;
        if (load > 0 && (load != SATURATED_LOAD || !m_hops[hop].first))
        {
            hops.push_back(hop);
        }
    }
    for (uint32_t i = 0; i < nFrames && !hops.empty(); ++i)
    {
        Offer(m_queues[node], hops[i % hops.size()], slot, slot);
    }
}

uint64_t
FlowQueues::GetNextArrival(uint32_t node) const
{
    const double time = m_queues[node].nextArrival;
    return time < Countdown::FOREVER ? static_cast<int64_t>(time) + 1 : Countdown::FOREVER;
}

bool
FlowQueues::Finish(uint32_t node, bool success, uint64_t slots, uint64_t now)
{
    Queue& queue = m_queues[node];
    const Frame frame = queue.frames.front();
    Hop& hop = m_hops[frame.hop];
    ++hop.link.attempts;
    hop.link.airSlots += slots;
    if (!success && !(m_traffic.retries && queue.retries++ >= *m_traffic.retries))
    {
        return false;
    }

    Admit(node, now);
    queue.frames.pop_front();
    queue.retries = 0;
    FlowState& flow = m_flows[hop.flow];
    if (frame.standing)
    {
        flow.standing = false;
        --queue.nStanding;
        Replenish(queue, frame.hop, now);
    }
    if (!success)
    {
        ++hop.retryDrops;
        return true;
    }

    ++hop.link.successes;
    hop.link.successSlots += slots;
    hop.delaySlots += now - frame.queued;
    queue.delays.Add(now - frame.queued);
    flow.sourceSlots = hop.first ? slots : flow.sourceSlots;
    if (hop.last)
    {
        flow.deliveredSlots += flow.sourceSlots;
        flow.delays.Add(now - frame.born);
    }
    else
    {
        Admit(hop.receiver, now);
        Offer(m_queues[hop.receiver], frame.hop + 1, frame.born, now);
    }
    return true;
}

void
FlowQueues::Interrupt(uint32_t node, uint64_t slots)
{
    m_hops[m_queues[node].frames.front().hop].link += {0, 1, 0, 0, slots};
}

TrafficCounters
FlowQueues::GetFlowCounters(uint32_t flow, uint64_t now)
{
    Admit(m_traffic.flows[flow].path.front(), now);
    TrafficCounters counters;
    const Hop* hop = &m_hops[m_flows[flow].firstHop];
    counters.offered = hop->link.offered;
    do
    {
        counters.delivered = hop->link.successes;
        counters.queueDrops += hop->queueDrops;
        counters.retryDrops += hop->retryDrops;
    } while (!hop++->last);
    counters.deliveredSlots = m_flows[flow].deliveredSlots;
    counters.delays = m_flows[flow].delays;
    return counters;
}

TrafficCounters
FlowQueues::GetNodeCounters(uint32_t node, uint64_t now)
{
    Admit(node, now);
    TrafficCounters counters;
    for (uint32_t index : m_queues[node].hops)
    {
        const Hop& hop = m_hops[index];
        counters.offered += hop.link.offered;
        counters.delivered += hop.link.successes;
        counters.deliveredSlots += hop.link.successSlots;
        counters.queueDrops += hop.queueDrops;
        counters.retryDrops += hop.retryDrops;
    }
    counters.delays = m_queues[node].delays;
    return counters;
}

std::map<uint32_t, LinkCounters>
FlowQueues::GetLinkCounters(uint32_t node, uint64_t now)
{
    Admit(node, now);
    std::map<uint32_t, LinkCounters> links;
    for (uint32_t hop : m_queues[node].hops)
    {
        links[m_hops[hop].receiver] += m_hops[hop].link;
    }
    return links;
}

std::vector<HopCounters>
FlowQueues::GetHopCounters(uint64_t now)
{
    for (uint32_t node = 0; node < m_queues.size(); ++node)
    {
        Admit(node, now);
    }
    return {m_hops.begin(), m_hops.end()};
}

bool
FlowQueues::IsFull(const Queue& queue) const
{
    return queue.frames.size() - queue.nStanding >= m_traffic.queue;
}

void
FlowQueues::Arrive(Queue& queue, uint64_t now)
{
    const uint64_t slot = static_cast<int64_t>(queue.nextArrival) + 1;
    const auto refuse = [this](uint32_t hop, uint64_t nFrames) {
        m_hops[hop].link.offered += nFrames;
        m_hops[hop].queueDrops += nFrames;
    };
    if (queue.nextArrival < queue.nextPoisson)
    {
        std::pop_heap(queue.clocks.begin(), queue.clocks.end());
        Clock& clock = queue.clocks.back();
        Offer(queue, clock.hop, slot, slot);
        clock.next += clock.period;
        std::push_heap(queue.clocks.begin(), queue.clocks.end());
        SetNextPoisson(queue, queue.nextPoisson);
        return;
    }
    if (queue.meanGap < FLOOD_GAP && IsFull(queue))
    {
        double rateBefore = 0;
        for (const Source& source : queue.sources)
        {
            const double rate =
                source.burst * (source.rateSoFar - std::exchange(rateBefore, source.rateSoFar));
            refuse(source.hop,
                   static_cast<uint64_t>(std::floor(rate * static_cast<double>(now)) -
                                         std::floor(rate * queue.nextArrival)));
        }
        SetNextPoisson(queue, static_cast<double>(now));
        return;
    }
    auto source = queue.sources.begin();
    if (queue.sources.size() > 1)
    {
        const double rate = RandomShare(queue.seed, queue.nDraws++) / queue.meanGap;
        source = std::partition_point(source, queue.sources.end() - 1, [rate](const Source& s) {
            return s.rateSoFar < rate;
        });
    }
    uint64_t left =
        source->burst > 1 ? DrawBurst(source->burst, RandomShare(queue.seed, queue.nDraws++)) : 1;
    for (; left > 0 && !IsFull(queue); --left)
    {
        Offer(queue, source->hop, slot, slot);
    }
    refuse(source->hop, left);
    DrawArrival(queue, queue.nextArrival);
}

void
FlowQueues::DrawArrival(Queue& queue, double from)
{
    SetNextPoisson(queue, from - queue.meanGap * std::log(RandomShare(queue.seed, queue.nDraws++)));
}

void
FlowQueues::SetNextPoisson(Queue& queue, double time)
{
    queue.nextPoisson = time;
    queue.nextArrival = queue.clocks.empty() ? time : std::min(time, queue.clocks.front().next);
}

void
FlowQueues::Offer(Queue& queue, uint32_t hop, uint64_t born, uint64_t slot)
{
    ++m_hops[hop].link.offered;
    if (IsFull(queue))
    {
        ++m_hops[hop].queueDrops;
        return;
    }
    queue.frames.push_back({born, slot, hop, m_hops[hop].receiver, false});
}

void
FlowQueues::Replenish(Queue& queue, uint32_t hop, uint64_t slot)
{
    const uint32_t flow = m_hops[hop].flow;
    if (m_traffic.flows[flow].load == SATURATED_LOAD && !m_flows[flow].standing)
    {
        m_flows[flow].standing = true;
        ++queue.nStanding;
        ++m_hops[hop].link.offered;
        queue.frames.push_back({slot, slot, hop, m_hops[hop].receiver, true});
    }
}

} // namespace pcsma
