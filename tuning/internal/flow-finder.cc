// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/flow-finder.h"

#include <algorithm>
#include <utility>

namespace ns3
{

namespace
{

constexpr double FADE = 0.7;        ///< of the recent counts, at each update
constexpr double NEGLIGIBLE = 0.02; ///< a share of them, below which an unused branch is forgotten
constexpr uint32_t MAX_AGE = 1000;  ///< of a packet that has vanished, as from a flushed queue

} // namespace

PcsmaFlowFinder::Passages&
PcsmaFlowFinder::GetPassages(uint32_t sender, uint32_t receiver)
{
    const uint32_t index = receiver == PCSMA_BROADCAST ? sender : receiver;
    m_passages.resize(std::max<std::size_t>(m_passages.size(), index + 1));
    return m_passages[index];
}

void
PcsmaFlowFinder::Offer(uint32_t sender,
                       uint32_t receiver,
                       uint64_t uid,
                       uint32_t bytes,
                       int64_t now)
{
    // Fragments share a uid, so the last passage serves again when all have been passed on.
    Passage* before = nullptr;
    Passages& inbound = GetPassages(sender, sender);
    for (auto it = inbound.lower_bound(uid); it != inbound.end() && it->first == uid; ++it)
    {
        const std::vector<uint32_t>& path = it->second.hop->path;
        if (receiver != PCSMA_BROADCAST && path.size() > 1 && path.size() <= pcsma::MAX_PATH_HOPS &&
            std::find(path.begin(), path.end(), receiver) == path.end())
        {
            before = &it->second;
            if (!std::exchange(before->isPassedOn, true))
            {
                break;
            }
        }
    }

    Hop& from = before ? *before->hop : m_sources[sender];
    std::shared_ptr<Hop>& hop = from.next[receiver];
    if (!hop)
    {
        hop = std::make_shared<Hop>();
        hop->path = before ? from.path : std::vector<uint32_t>{sender};
        if (receiver != PCSMA_BROADCAST)
        {
            hop->path.push_back(receiver);
        }
    }
    ++hop->offered;
    hop->bytes += (bytes - hop->bytes) / (hop->bytes > 0 ? 8 : 1);
    const Passage passage{hop, sender, before ? before->birth : now};
    GetPassages(sender, receiver).emplace(uid, passage);
}

PcsmaFlowFinder::Passage*
PcsmaFlowFinder::Find(uint32_t sender, uint32_t receiver, uint64_t uid)
{
    Passages& passages = GetPassages(sender, receiver);
    for (auto it = passages.lower_bound(uid); it != passages.end() && it->first == uid; ++it)
    {
        if (it->second.sender == sender && !it->second.arrival)
        {
            return &it->second;
        }
    }
    return nullptr;
}

bool
PcsmaFlowFinder::Holds(uint32_t sender, uint32_t receiver, uint64_t uid)
{
    return Find(sender, receiver, uid) != nullptr;
}

void
PcsmaFlowFinder::Deliver(uint32_t sender, uint32_t receiver, uint64_t uid, int64_t now)
{
    if (Passage* passage = Find(sender, receiver, uid))
    {
        passage->arrival = now;
        passage->age = 0;
    }
}

void
PcsmaFlowFinder::Drop(uint32_t sender, uint32_t receiver, uint64_t uid)
{
    Passages& passages = GetPassages(sender, receiver);
    for (auto it = passages.upper_bound(uid); it != passages.begin() && (--it)->first == uid;)
    {
        if (it->second.sender == sender && !it->second.arrival)
        {
            passages.erase(it);
            return;
        }
    }
}

bool
PcsmaFlowFinder::Settle(Passage& passage)
{
    ++passage.age;
    if (!passage.arrival || passage.isPassedOn)
    {
        return passage.arrival || passage.age > MAX_AGE;
    }
    // A known relay may take a while over it.
    if (!passage.hop->next.empty() && passage.age == 1)
    {
        return false;
    }
    ++passage.hop->ended;
    passage.hop->delay += *passage.arrival - passage.birth;
    return true;
}

void
PcsmaFlowFinder::Report(Hop& hop, double offered, int64_t slot, std::vector<PcsmaFlowReport>& flows)
{
    double total = hop.recentEnds + hop.ended;
    for (const auto& [receiver, next] : hop.next)
    {
        total += next->recentOffers + next->offered;
    }
    const auto refresh = [least = NEGLIGIBLE * total](double& recent, double count) {
        recent = count > 0 || recent > least ? recent + count : 0;
        return recent;
    };
    total = refresh(hop.recentEnds, hop.ended);
    for (const auto& [receiver, next] : hop.next)
    {
        total += refresh(next->recentOffers, next->offered);
    }

    // Until a packet gets through, a path is taken to end where it was last seen.
    const double own = total > 0 ? offered * hop.recentEnds / total : offered;
    if (own > 0 || hop.ended > 0)
    {
        const double delay = static_cast<double>(hop.delay) / static_cast<double>(slot);
        flows.push_back({hop.path, own, hop.ended, delay, 1, hop.bytes});
    }
    for (auto it = hop.next.begin(); it != hop.next.end();)
    {
        Hop& next = *it->second;
        const double share = total > 0 ? next.recentOffers / total : 0;
        Report(next, hop.path.empty() ? next.offered : offered * share, slot, flows);
        const bool isSpent = share == 0 && next.next.empty() && it->second.use_count() == 1;
        next.recentOffers *= FADE;
        it = isSpent ? hop.next.erase(it) : std::next(it);
    }
    hop.recentEnds *= FADE;
    hop.offered = 0;
    hop.ended = 0;
    hop.delay = 0;
}

std::vector<PcsmaFlowReport>
PcsmaFlowFinder::Collect(int64_t slot)
{
    for (Passages& passages : m_passages)
    {
        for (auto it = passages.begin(); it != passages.end();)
        {
            it = Settle(it->second) ? passages.erase(it) : std::next(it);
        }
    }
    std::vector<PcsmaFlowReport> flows;
    for (auto& [source, root] : m_sources)
    {
        Report(root, 0, slot, flows);
    }
    return flows;
}

} // namespace ns3
