// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/link-queues.h"

#include "dcf/site-links.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

LinkQueues::LinkQueues(const Site& site, uint64_t seed, WifiTally& tally)
    : m_traffic(site.traffic),
      m_sources(m_traffic.flows.size()),
      m_nodes(site.nodes.size()),
      m_random(seed, NO_LINK - 1),
      m_tally(tally)
{
    const WifiTiming timing = GetWifiTiming(site.wifi);
    const uint32_t backlog = GetBacklog(site);
    m_airtime = timing.data;
    std::map<Edge, uint32_t> known;
    for (uint32_t flow = 0; flow < m_sources.size(); ++flow)
    {
        const Flow& given = m_traffic.flows[flow];
        Source& source = m_sources[flow];
        for (std::size_t hop = 0; hop + 1 < given.path.size(); ++hop)
        {
            const auto [entry, isNew] =
                known.try_emplace({given.path[hop], given.path[hop + 1]}, m_links.size());
            if (isNew)
            {
                m_nodes[given.path[hop]].links.push_back(entry->second);
                m_ends.push_back(entry->first);
                m_links.emplace_back();
                m_entries.push_back(HUGE_VAL);
            }
            source.links.push_back(entry->second);
        }
        source.isSaturated = given.load == SATURATED_LOAD;
        source.rate = source.isSaturated ? 0 : GetArrivalRate(given, timing);
        if (source.isSaturated)
        {
            Enqueue({flow, 0, backlog, 0, 0, 1});
        }
    }
}

void
LinkQueues::OpenBatch(double now, double end)
{
    m_end = end;
    double owed = m_random.Uniform(); // Each flow's fraction of a packet goes to the next.
    for (uint32_t flow = 0; flow < m_sources.size(); ++flow)
    {
        if (Source& source = m_sources[flow]; source.rate > 0)
        {
            source.mean = source.rate * (end - now);
            source.left = source.count = std::floor(owed += source.mean);
            source.weight = source.mean < 1 ? 1 : source.mean / source.count;
            owed -= source.count;
            ScheduleArrival(flow, now);
        }
    }
}

void
LinkQueues::CloseBatch()
{
    for (uint32_t node = 0; node < m_nodes.size(); ++node)
    {
        CatchUp(node, m_end);
    }
    std::vector<std::pair<double, WifiTally::Packets>> pools(m_nodes.size());
    std::vector<uint32_t> rare;
    for (uint32_t flow = 0; flow < m_sources.size(); ++flow)
    {
        if (m_sources[flow].mean > 0 && m_sources[flow].mean < 1)
        {
            auto& [sent, delivered] = pools[m_traffic.flows[flow].path.front()];
            sent += m_sources[flow].count;
            delivered += m_tally.flows[flow];
            rare.push_back(flow);
        }
    }
    for (uint32_t flow : rare)
    {
        const auto& [sent, delivered] = pools[m_traffic.flows[flow].path.front()];
        const double count =
            m_sources[flow].mean * (delivered.count < sent ? delivered.count / sent : 1);
        const double delay = delivered.count > 0 ? delivered.delay / delivered.count : m_airtime;
        m_tally.flows[flow] = {count, count * delay};
    }
}

void
LinkQueues::ScheduleArrival(uint32_t flow, double now)
{
    if (double& left = m_sources[flow].left; left > 0)
    {
        const double share = 1 - std::pow(1 - m_random.Uniform(), 1 / left--);
        m_nodes[m_traffic.flows[flow].path.front()].arrivals.emplace(
            std::min(now + share * (m_end - now), m_end),
            flow);
    }
}

void
LinkQueues::CatchUp(uint32_t node, double now)
{
    Node& self = m_nodes[node];
    while (!self.arrivals.empty() && self.arrivals.top().first <= now)
    {
        auto [time, flow] = self.arrivals.top();
        self.arrivals.pop();
        if (self.limited < m_traffic.queue)
        {
            Enqueue({flow, 0, 1, time, time, m_sources[flow].weight});
        }
        else if (time < m_end)
        {
            // All that the flow brings until now is dropped too, so only its number matters.
            double& left = m_sources[flow].left;
            left -= std::floor(left * (now - time) / (m_end - time) + m_random.Uniform());
            time = now;
        }
        ScheduleArrival(flow, time);
    }
}

void
LinkQueues::Enqueue(const Packets& packets)
{
    const Source& source = m_sources[packets.flow];
    const uint32_t link = source.links[packets.hop];
    uint32_t count = packets.count;
    const bool isEndless = packets.hop == 0 && source.isSaturated;
    if (!isEndless)
    {
        uint32_t& limited = m_nodes[m_ends[link].first].limited;
        count = std::min(count, m_traffic.queue - limited);
        limited += count;
    }
    std::deque<Packets>& queue = m_links[link].queue;
    m_links[link].size += count;
    if (isEndless && !queue.empty() && queue.back().flow == packets.flow &&
        queue.back().entry == packets.entry)
    {
        queue.back().count += count; // Else the backlog would crumble into single packets.
    }
    else if (count > 0)
    {
        queue.emplace_back(packets).count = count;
        m_entries[link] = std::min(m_entries[link], packets.entry);
    }
}

uint32_t
LinkQueues::FindOldest(uint32_t node, double now)
{
    CatchUp(node, now);
    uint32_t oldest = NO_LINK;
    double entry = HUGE_VAL;
    for (const uint32_t link : m_nodes[node].links)
    {
        if (m_entries[link] < entry)
        {
            oldest = link;
            entry = m_entries[link];
        }
    }
    return oldest;
}

double
LinkQueues::GetNextArrival(uint32_t node) const
{
    return m_nodes[node].arrivals.empty() ? HUGE_VAL : m_nodes[node].arrivals.top().first;
}

void
LinkQueues::Release(uint32_t link, uint32_t count, std::optional<double> arrivedAt, double now)
{
    const auto [from, to] = m_ends[link];
    CatchUp(from, now);
    CatchUp(to, now);
    std::deque<Packets>& queue = m_links[link].queue;
    m_links[link].size -= count;
    while (count > 0)
    {
        Packets packets = queue.front();
        packets.count = std::min(packets.count, count);
        count -= packets.count;
        if ((queue.front().count -= packets.count) == 0)
        {
            queue.pop_front();
            m_entries[link] = queue.empty() ? HUGE_VAL : queue.front().entry;
        }
        const Source& source = m_sources[packets.flow];
        if (packets.hop == 0 && source.isSaturated)
        {
            Enqueue({packets.flow, 0, packets.count, now, now, 1});
        }
        else
        {
            m_nodes[from].limited -= packets.count;
        }
        if (!arrivedAt)
        {
            continue;
        }
        const double weight = packets.weight * packets.count;
        m_tally.stations[from].sent.Add(now - packets.entry, weight);
        if (++packets.hop == source.links.size())
        {
            m_tally.Deliver(packets.flow,
                            source.isSaturated ? 0 : *arrivedAt - packets.birth,
                            weight);
        }
        else
        {
            packets.entry = now;
            Enqueue(packets);
        }
    }
}

} // namespace pcsma
