// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/flow-register.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

namespace
{

/// The updates for which a silent flow is kept, so that room is left for its next burst.
constexpr uint32_t MAX_SILENCE = 100;

constexpr double LONG_QUEUE = 10; ///< packets
constexpr double STAND = 0.95;    ///< the backlog above which a queue stands
constexpr double SIT = 0.8;       ///< and below which it no longer does

constexpr uint32_t PAIR_UPDATES = 30; ///< for which a pair outlasts its evidence, as in a timeout

constexpr double BUSY = 0.7; ///< the backlog above which replies may be what holds a flow back

/// The weight of replies: one to two packets, less three tenths so that they are the ones to queue.
constexpr double THROTTLE = 0.35;

} // namespace

void
PcsmaFlowRegister::Sender::Add(const PcsmaDeviceReport& device)
{
    const double fade = device.links.empty() ? 1 : 0.8;
    for (double* sum : {&attempts, &airSlots, &successes, &delivered})
    {
        *sum *= fade;
    }
    for (const PcsmaLinkReport& link : device.links)
    {
        attempts += link.attempts;
        airSlots += link.airSlots;
        successes += link.successes;
        delivered += link.delivered;
    }
    backlog += 0.4 * (device.backlog - backlog);
    isStanding = backlog > (isStanding ? SIT : STAND);
}

uint32_t
PcsmaFlowRegister::Sender::GetTxSlots(const PcsmaDeviceReport& device,
                                      uint32_t collisionSlots) const
{
    double slots = attempts > 0 ? airSlots / attempts : device.txSlots;
    if (collisionSlots > 0 && successes > 0)
    {
        // Collisions are cut short, though other failures are not.
        const double whole = (airSlots - (attempts - successes) * collisionSlots) / successes;
        slots = std::min(whole, std::max<double>(slots, device.txSlots));
    }
    return static_cast<uint32_t>(std::clamp<double>(std::round(slots), 1, pcsma::MAX_TX_SLOTS));
}

void
PcsmaFlowRegister::Enter(const PcsmaFlowReport& report)
{
    Key key{report.path, std::isinf(report.offered), 0};
    while (m_entries[key].offered && report.kind == pcsma::FlowKind::OPAQUE)
    {
        ++std::get<2>(key);
    }
    Entry& entry = m_entries[key];
    if (entry.flow.path.empty())
    {
        entry.flow = {m_nextId++, report.path};
    }
    entry.flow.packetBytes =
        report.offered >= entry.offered.value_or(0) ? report.packetBytes : entry.flow.packetBytes;
    entry.offered = entry.offered.value_or(0) + report.offered;
    entry.flow.weight = report.weight;
    entry.flow.delivered += report.delivered;
    entry.flow.delaySlots += report.delaySlots;
}

void
PcsmaFlowRegister::PairReplies(std::vector<PcsmaFlow>& flows)
{
    std::map<pcsma::Edge, PcsmaFlow*> byEnds;
    std::vector<double> bytes(m_senders.size());
    std::vector<double> rates(m_senders.size());
    for (PcsmaFlow& flow : flows)
    {
        if (flow.packetBytes > 0)
        {
            PcsmaFlow*& busiest = byEnds[{flow.path.front(), flow.path.back()}];
            busiest = busiest && busiest->rate >= flow.rate ? busiest : &flow;
            bytes[flow.path[0]] += flow.rate * flow.packetBytes;
            rates[flow.path[0]] += flow.rate;
        }
    }
    for (const auto& [ends, reply] : byEnds)
    {
        const auto found = byEnds.find({ends.second, ends.first});
        const auto isSmall = [&](double size) { return 4 * size < found->second->packetBytes; };
        if (found == byEnds.end() || !isSmall(reply->packetBytes))
        {
            continue;
        }
        PcsmaFlow& data = *found->second;
        const auto kept = m_entries.find({reply->path, false, 0});
        if (kept == m_entries.end())
        {
            continue; // It has been forgotten in this update.
        }
        Entry& entry = kept->second;
        // The queue that holds the pair back is the source's, or one that replies fill.
        const uint32_t replier = ends.first;
        const bool isHeld = data.isElastic || (m_senders[replier].backlog > BUSY &&
                                               isSmall(bytes[replier] / rates[replier]));
        // One reply to each packet may be an echo, which paces nothing.
        const bool isAnswer =
            reply->rate < 0.8 * data.rate &&
            (entry.nPaired > 0 ? data.delivered > 0 : reply->rate > data.rate / 5);
        entry.nPaired = isHeld && isAnswer ? PAIR_UPDATES : std::max(entry.nPaired, 1U) - 1;
        if (entry.nPaired > 0)
        {
            data.isPaced = data.isElastic = reply->isElastic = true;
            data.isStray = reply->isStray = false;
            reply->weight = THROTTLE * data.weight * reply->packetSlots / data.packetSlots;
        }
    }
}

std::vector<PcsmaFlow>
PcsmaFlowRegister::Update(const PcsmaObservation& seen, pcsma::Frames& frames)
{
    m_senders.resize(seen.devices.size());
    frames = {{}, seen.medium.collisionSlots};
    for (std::size_t i = 0; i < m_senders.size(); ++i)
    {
        m_senders[i].Add(seen.devices[i]);
        frames.txSlots.push_back(m_senders[i].GetTxSlots(seen.devices[i], frames.collisionSlots));
    }
    for (const PcsmaFlowReport& report : seen.flows)
    {
        if (report.isModelled)
        {
            Enter(report);
        }
    }

    std::vector<PcsmaFlow> flows;
    std::vector<double> greatest(m_senders.size());
    for (auto it = m_entries.begin(); it != m_entries.end();)
    {
        Entry& entry = it->second;
        PcsmaFlow& flow = entry.flow;
        const uint32_t source = flow.path[0];
        const Sender& sender = m_senders[source];
        const bool isSaturated = std::get<1>(it->first);
        entry.nSilent = entry.offered ? 0 : entry.nSilent + 1;
        if (isSaturated)
        {
            flow.rate = entry.offered.value_or(0);
            flow.isElastic = entry.offered.has_value();
            flow.isStray = !flow.isElastic;
        }
        else
        {
            entry.rate.Add(entry.offered.value_or(0), seen.slots);
            entry.delivery.Add(flow.delivered, seen.slots);
            flow.rate = entry.rate.Get();
            // A new flow has no history, but may have a long queue.
            const bool isBurst = entry.rate.GetExposure() <= seen.slots &&
                                 seen.devices[source].queued > std::max(flow.delivered, LONG_QUEUE);
            flow.isElastic =
                entry.nSilent < 5 &&
                (isBurst || (sender.isStanding && entry.delivery.Get() > 0.85 * flow.rate));
            flow.isStray = !flow.isElastic && entry.rate.GetCount() < 3;
        }
        flow.packetSlots =
            frames.txSlots[source] /
            (sender.successes > 0 ? std::max(sender.delivered / sender.successes, 1.0) : 1);
        greatest[source] = std::max(greatest[source], flow.rate);
        if (seen.devices[source].isPresent)
        {
            flows.push_back(flow);
        }
        entry.offered.reset();
        flow.delivered = 0;
        flow.delaySlots = 0;
        it = entry.nSilent < MAX_SILENCE ? std::next(it) : m_entries.erase(it);
    }
    // A trickle beside the flow that fills the queue is not held back by it.
    for (PcsmaFlow& flow : flows)
    {
        flow.isElastic &= flow.rate >= greatest[flow.path[0]] / 8;
    }
    return flows;
}

} // namespace ns3
