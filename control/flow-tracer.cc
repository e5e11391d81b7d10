// SPDX-License-Identifier: GPL-2.0-only

#include "control/flow-tracer.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace pcsma
{

namespace
{

/// Seconds: the time constant with which a flow's packets are shared out among its routes.
constexpr double ROUTE_MEMORY = 0.3;

/// The share of a flow's recent packets below which an unused route is forgotten.
constexpr double NEGLIGIBLE_SHARE = 0.02;

/// Seconds that a known relay may take to pass a packet on: twice the jitter of ns-3's routing.
constexpr double RELAY_TIME = 0.02;

/// Seconds after which a packet has vanished, as from a flushed queue. No time-out is longer.
constexpr double PACKET_LIFETIME = 100;

/// Seconds after which an ARP request has been given up. It is repeated each second until then.
constexpr double REQUEST_LIFETIME = 1.5;

constexpr uint8_t ARP_REQUEST = 1;

bool
Contains(const std::vector<uint32_t>& path, uint32_t device)
{
    return std::find(path.begin(), path.end(), device) != path.end();
}

} // namespace

FlowTracer::Passages&
FlowTracer::GetPassages(const Key& key)
{
    const uint32_t index = key.receiver == BROADCAST ? key.sender : key.receiver;
    m_passages.resize(std::max<std::size_t>(m_passages.size(), index + 1));
    return m_passages[index];
}

const FlowTracer::Passage*
FlowTracer::FindInbound(const Key& key)
{
    // Fragments share a uid, so the last passage serves again when all have been passed on.
    Passage* before = nullptr;
    Passages& inbound = GetPassages({key.sender, key.sender, key.uid});
    for (auto it = inbound.lower_bound(key.uid); it != inbound.end() && it->first == key.uid; ++it)
    {
        const std::vector<uint32_t>& path = it->second.hop->path;
        if (path.size() > 1 && path.size() <= MAX_PATH_HOPS && !Contains(path, key.receiver))
        {
            before = &it->second;
            if (!std::exchange(before->isPassedOn, true))
            {
                break;
            }
        }
    }
    return before;
}

void
FlowTracer::Offer(const Key& key, const FlowLabel& label, uint32_t bytes, double now)
{
    const Passage* before = key.receiver == BROADCAST ? nullptr : FindInbound(key);
    Hop& from = before ? *before->hop : m_roots[{key.sender, label}];
    std::shared_ptr<Hop>& hop = from.next[key.receiver];
    if (!hop)
    {
        hop = std::make_shared<Hop>();
        hop->root = before ? from.root : &from;
        hop->label = before ? from.label : label;
        hop->path = before ? from.path : std::vector{key.sender};
        if (key.receiver != BROADCAST)
        {
            hop->path.push_back(key.receiver);
        }
        if (label.kind != FlowKind::OPAQUE)
        {
            m_homes.try_emplace(label.source, key.sender);
        }
    }
    ++hop->counts.offered;
    hop->counts.offers = hop->counts.offers | Span{now, now};
    hop->bytes += (bytes - hop->bytes) / (hop->recentOffers + hop->counts.offered);
    const Passage passage{hop, key.sender, before ? before->birth : now};
    GetPassages(key).emplace(key.uid, passage);

    if (label.etherType == ETHER_TYPE_ARP && label.protocol == ARP_REQUEST)
    {
        Span& request = m_requests[{label.source, label.destination}];
        request = request | Span{now, now};
    }
}

template <typename Test>
FlowTracer::Passage*
FlowTracer::Find(const Key& key, Test accepts)
{
    Passages& passages = GetPassages(key);
    for (auto it = passages.lower_bound(key.uid); it != passages.end() && it->first == key.uid;
         ++it)
    {
        if (it->second.sender == key.sender && !it->second.arrival && accepts(it->second))
        {
            return &it->second;
        }
    }
    return nullptr;
}

void
FlowTracer::Admit(const Key& key, uint32_t payloadBytes)
{
    if (Passage* passage = Find(key, [](const Passage& one) { return !one.payload; }))
    {
        passage->payload = payloadBytes;
    }
}

void
FlowTracer::Deliver(const Key& key, double now)
{
    if (Passage* passage = Find(key, [](const Passage&) { return true; }))
    {
        passage->arrival = now;
        if (const FlowLabel& label = passage->hop->label; label.etherType == ETHER_TYPE_ARP)
        {
            m_requests.erase({label.destination, label.source});
        }
    }
}

void
FlowTracer::Drop(const Key& key)
{
    Passages& passages = GetPassages(key);
    for (auto it = passages.upper_bound(key.uid);
         it != passages.begin() && (--it)->first == key.uid;)
    {
        if (it->second.sender == key.sender && !it->second.arrival)
        {
            ++it->second.hop->root->dropped;
            passages.erase(it);
            return;
        }
    }
}

void
FlowTracer::AddGateway(uint32_t device)
{
    m_gateways.insert(device);
}

void
FlowTracer::AddHome(const IpAddress& address, uint32_t device)
{
    m_homes[address] = device;
}

bool
FlowTracer::MayEndOn(const Hop& hop) const
{
    const auto home = m_homes.find(hop.label.destination);
    return home == m_homes.end() || hop.path.size() == 1 || Contains(hop.path, home->second) ||
           m_gateways.count(hop.path.back()) > 0 || m_gateways.count(home->second) > 0;
}

bool
FlowTracer::Settle(const Passage& passage, double now) const
{
    Hop& hop = *passage.hop;
    if (passage.arrival && passage.isPassedOn)
    {
        return true;
    }
    if (!passage.arrival || !MayEndOn(hop) ||
        now <= *passage.arrival + (hop.next.empty() ? 0 : RELAY_TIME))
    {
        return now > passage.birth + PACKET_LIFETIME;
    }
    ++hop.counts.ended;
    hop.counts.ends = hop.counts.ends | Span{*passage.arrival, *passage.arrival};
    hop.counts.delays.push_back(*passage.arrival - passage.birth);
    hop.counts.payload += passage.payload.value_or(0);
    return true;
}

void
FlowTracer::Report(Hop& hop, double offered, Span offers, Observation& observation)
{
    const Counts counts = std::exchange(hop.counts, {});
    double total = hop.recentEnds + counts.ended;
    for (const auto& [receiver, next] : hop.next)
    {
        total += next->recentOffers + next->counts.offered;
    }
    const auto refresh = [least = NEGLIGIBLE_SHARE * total](double& recent, double count) {
        recent = count > 0 || recent > least ? recent + count : 0;
        return recent;
    };
    total = refresh(hop.recentEnds, counts.ended);
    for (const auto& [receiver, next] : hop.next)
    {
        total += refresh(next->recentOffers, next->counts.offered);
    }

    // Until a packet gets through, a path is taken to end where it was last seen.
    const double own = total > 0 ? offered * hop.recentEnds / total : offered;
    if (own > 0 || counts.ended > 0)
    {
        const Span span = offers | counts.ends;
        const double delay = std::accumulate(counts.delays.begin(), counts.delays.end(), 0.0);
        const double delaySlots =
            observation.seconds > 0 ? delay * observation.slots / observation.seconds : 0;
        observation.flows.push_back({hop.path,
                                     own,
                                     counts.ended,
                                     delaySlots,
                                     1,
                                     hop.bytes,
                                     hop.label.kind,
                                     hop.label.ToString(),
                                     counts.payload,
                                     span.first,
                                     span.last,
                                     true,
                                     counts.delays,
                                     std::exchange(hop.root->dropped, 0)});
    }
    const double fade = std::exp(-observation.seconds / ROUTE_MEMORY);
    for (auto it = hop.next.begin(); it != hop.next.end();)
    {
        Hop& next = *it->second;
        const double share = total > 0 ? next.recentOffers / total : 0;
        hop.path.empty() ? Report(next, next.counts.offered, next.counts.offers, observation)
                         : Report(next, offered * share, offers, observation);
        const bool isSpent = share == 0 && next.next.empty() && it->second.use_count() == 1;
        next.recentOffers *= fade;
        it = isSpent ? hop.next.erase(it) : std::next(it);
    }
    hop.recentEnds *= fade;
}

void
FlowTracer::Collect(double now, Observation& observation)
{
    for (Passages& passages : m_passages)
    {
        for (auto it = passages.begin(); it != passages.end();)
        {
            it = Settle(it->second, now) ? passages.erase(it) : std::next(it);
        }
    }
    observation.flows.clear();
    for (auto it = m_roots.begin(); it != m_roots.end();)
    {
        Report(it->second, 0, {}, observation);
        it = it->second.next.empty() ? m_roots.erase(it) : std::next(it);
    }
    observation.waitingSeconds = 0;
    for (auto it = m_requests.begin(); it != m_requests.end();)
    {
        observation.waitingSeconds = std::max(observation.waitingSeconds, now - it->second.first);
        it = now > it->second.last + REQUEST_LIFETIME ? m_requests.erase(it) : std::next(it);
    }
}

} // namespace pcsma
