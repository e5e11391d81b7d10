// SPDX-License-Identifier: GPL-2.0-only

#include "control/estimator.h"

#include "graph/traffic.h"

#include <algorithm>
#include <cmath>

namespace pcsma::control
{

namespace
{

/// Seconds: the time constants of a device's frame length, which follows rate control, and of its
/// backlog, which must tell a standing queue within a few batches.
constexpr double FRAME_MEMORY = 0.45;
constexpr double BACKLOG_MEMORY = 0.2;

/// Seconds of silence after which a flow is no longer elastic; after which even TCP, whose least
/// time-out is a second, has stopped; and for which room is left for a flow's next burst.
constexpr double PAUSE = 0.45;
constexpr double TIME_OUT = 1.5;
constexpr double FLOW_LIFETIME = 10;

/// The shares of time with a frame above which a queue begins to stand, and goes on standing.
constexpr double STANDING = 0.95;
constexpr double STILL_STANDING = 0.8;

/// The share of its packets that an elastic flow delivers. A source that loses more is not backing
/// off, and so would not send more either.
constexpr double ELASTIC_DELIVERY = 0.85;

constexpr double LONG_QUEUE = 10; ///< packets: TCP's first window, and more than chance gathers
constexpr double FEW_PACKETS = 3; ///< below which a flow has no rate to speak of

/// A flow below this share of its device's greatest does not fill the queue, nor is held by it.
constexpr double TRICKLE = 0.125;

/// Replies are smaller than this share of the packets that they answer.
constexpr double REPLY_SIZE = 0.25;

/// Replies with less than this share of those packets' airtime save too little by queueing to be
/// worth the longer round trips.
constexpr double DEAR_REPLY = 0.75;

/// Replies to a packet: about a half under TCP. One to each may be an echo, which paces nothing.
constexpr double LEAST_REPLIES = 0.2;
constexpr double MOST_REPLIES = 0.8;

/// The replies to a packet for which room is made. Cheap ones get a fifth more than TCP's. Dear
/// ones get three tenths less, so that they are the ones to queue; or, where they must not, more
/// than TCP sends after a loss.
constexpr double AMPLE_REPLIES = 0.6;
constexpr double SCANT_REPLIES = 0.35;
constexpr double ALL_REPLIES = 1.1;

/// Seconds that replies may spend in a full queue: half of TCP's least time-out.
constexpr double REPLY_WAIT = 0.5;

} // namespace

void
Estimator::Sender::Add(const DeviceReport& device, double seconds)
{
    const double fade = device.links.empty() ? 1 : std::exp(-seconds / FRAME_MEMORY);
    for (const auto count : {&LinkReport::attempts,
                             &LinkReport::airSlots,
                             &LinkReport::successes,
                             &LinkReport::delivered})
    {
        sent.*count *= fade;
        for (const LinkReport& link : device.links)
        {
            sent.*count += link.*count;
        }
    }
    queueLimit = device.queueLimit;
    backlog -= std::expm1(-seconds / BACKLOG_MEMORY) * (device.backlog - backlog);
    isStanding = backlog > (isStanding ? STILL_STANDING : STANDING);
}

uint32_t
Estimator::Sender::GetTxSlots(const DeviceReport& device, uint32_t collisionSlots) const
{
    double slots = sent.attempts > 0 ? sent.airSlots / sent.attempts : device.txSlots;
    if (collisionSlots > 0 && sent.successes > 0)
    {
        // Collisions are cut short, though other failures are not.
        const double whole =
            (sent.airSlots - (sent.attempts - sent.successes) * collisionSlots) / sent.successes;
        slots = std::min(whole, std::max<double>(slots, device.txSlots));
    }
    return static_cast<uint32_t>(std::clamp<double>(std::round(slots), 1, MAX_TX_SLOTS));
}

void
Estimator::Enter(const FlowReport& report)
{
    // Packets on one path are one flow, whatever their ports. A scenario's own flows stay apart.
    Key key{report.path, report.kind, std::isinf(report.offered), 0};
    while (m_entries[key].isSeen && report.kind == FlowKind::OPAQUE)
    {
        ++std::get<3>(key);
    }
    Entry& entry = m_entries[key];
    TrackedFlow& flow = entry.flow;
    if (flow.path.empty())
    {
        flow = {m_nextId++, report.path};
        flow.kind = report.kind;
    }
    entry.isSeen = true;
    entry.seenAt = m_clock;
    entry.hasData |= report.kind == FlowKind::TCP ? report.payloadBytes > 0
                                                  : report.kind != FlowKind::SIGNALLING;
    if (report.offered >= flow.offered)
    {
        flow.packetBytes = report.packetBytes;
        flow.weight = report.weight;
        flow.isModelled = report.isModelled;
    }
    flow.offered += report.offered;
    flow.delivered += report.delivered;
    flow.delaySlots += report.delaySlots;
}

void
Estimator::EstimateDemand(Entry& entry, bool isSaturated, const Observation& seen) const
{
    TrackedFlow& flow = entry.flow;
    const double silence = m_clock - entry.seenAt;
    if (isSaturated)
    {
        flow.rate = flow.offered;
        flow.isElastic = entry.isSeen;
        flow.isStray = !entry.isSeen;
    }
    else
    {
        entry.rate.Add(flow.offered, seen.slots, seen.seconds);
        entry.delivery.Add(flow.delivered, seen.slots, seen.seconds);
        flow.rate = entry.rate.Get();
        const DeviceReport& source = seen.devices[flow.path[0]];
        const bool isBurst =
            entry.rate.IsFresh() && source.queued > std::max(flow.delivered, LONG_QUEUE);
        // A source that keeps a standing queue short is waiting for it, however much is then lost.
        const bool isShort = source.queued < std::min<double>(LONG_QUEUE, source.queueLimit / 2.0);
        const bool isHeld = m_senders[flow.path[0]].isStanding &&
                            (isShort || entry.delivery.Get() > ELASTIC_DELIVERY * flow.rate);
        const bool isSignalling = flow.kind == FlowKind::SIGNALLING;
        flow.isElastic = !isSignalling && silence < PAUSE && (isBurst || isHeld);
        flow.isStray = isSignalling || (!flow.isElastic && entry.rate.GetCount() < FEW_PACKETS);
    }
    flow.isClosedLoop = flow.kind == FlowKind::TCP
                            ? silence < TIME_OUT
                            : flow.kind == FlowKind::OPAQUE && flow.isElastic;
    flow.isAuxiliary = !entry.hasData;
}

std::vector<TrackedFlow>
Estimator::Update(const Observation& seen, Frames& frames)
{
    m_clock += seen.seconds;
    m_queueSlots = seen.seconds > 0 ? REPLY_WAIT * seen.slots / seen.seconds : m_queueSlots;
    m_senders.resize(seen.devices.size());
    frames = {{}, seen.medium.collisionSlots};
    for (std::size_t i = 0; i < m_senders.size(); ++i)
    {
        m_senders[i].Add(seen.devices[i], seen.seconds);
        frames.txSlots.push_back(m_senders[i].GetTxSlots(seen.devices[i], frames.collisionSlots));
    }
    for (const FlowReport& report : seen.flows)
    {
        Enter(report);
    }

    std::vector<TrackedFlow> flows;
    std::vector<double> greatest(m_senders.size());
    for (auto it = m_entries.begin(); it != m_entries.end();)
    {
        Entry& entry = it->second;
        if (m_clock > entry.seenAt + FLOW_LIFETIME)
        {
            it = m_entries.erase(it);
            continue;
        }
        TrackedFlow& flow = entry.flow;
        const uint32_t source = flow.path[0];
        const LinkReport& sent = m_senders[source].sent;
        EstimateDemand(entry, std::get<2>(it->first), seen);
        flow.packetSlots =
            frames.txSlots[source] /
            (sent.successes > 0 ? std::max(sent.delivered / sent.successes, 1.0) : 1);
        greatest[source] = std::max(greatest[source], flow.rate);
        if (seen.devices[source].isPresent)
        {
            flows.push_back(flow);
        }
        entry.isSeen = false;
        flow.offered = flow.delivered = flow.delaySlots = 0;
        ++it;
    }
    // A queue that an elastic flow fills is shared, so it holds the device's other flows back too.
    std::vector<bool> isFilled(m_senders.size());
    for (TrackedFlow& flow : flows)
    {
        flow.isElastic &= flow.rate >= TRICKLE * greatest[flow.path[0]];
        isFilled[flow.path[0]] = isFilled[flow.path[0]] || flow.isElastic;
    }
    for (TrackedFlow& flow : flows)
    {
        flow.isElastic |= isFilled[flow.path[0]] && !flow.isStray && flow.offered > 0 &&
                          flow.rate >= TRICKLE * greatest[flow.path[0]];
    }
    return flows;
}

void
Estimator::PairReplies(std::vector<TrackedFlow>& flows)
{
    std::map<std::tuple<uint32_t, uint32_t, FlowKind>, TrackedFlow*> byEnds;
    std::vector<double> bytes(m_senders.size());
    std::vector<double> rates(m_senders.size());
    std::vector<bool> sendsData(m_senders.size()); // Then a queue of replies would hold that back.
    for (TrackedFlow& flow : flows)
    {
        for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
        {
            sendsData[flow.path[hop]] =
                sendsData[flow.path[hop]] ||
                (flow.kind != FlowKind::OPAQUE && !flow.isStray && !flow.isAuxiliary);
        }
        if (flow.packetBytes > 0 && !std::isinf(flow.rate))
        {
            TrackedFlow*& busiest = byEnds[{flow.path.front(), flow.path.back(), flow.kind}];
            busiest = busiest && busiest->rate >= flow.rate ? busiest : &flow;
            bytes[flow.path[0]] += flow.rate * flow.packetBytes;
            rates[flow.path[0]] += flow.rate;
        }
    }
    for (const auto& [ends, reply] : byEnds)
    {
        // Replies that carry data of their own must not be throttled, as far as headers tell.
        const auto [replier, source, kind] = ends;
        const auto found = byEnds.find({source, replier, kind});
        const auto entry = m_entries.find({reply->path, kind, false, 0});
        const bool isBare =
            kind == FlowKind::OPAQUE || (kind == FlowKind::TCP && reply->isAuxiliary);
        if (!isBare || found == byEnds.end() || entry == m_entries.end() ||
            reply->packetBytes >= REPLY_SIZE * found->second->packetBytes)
        {
            continue;
        }
        TrackedFlow& data = *found->second;
        double& pairedUntil = entry->second.pairedUntil;

        // The queue that holds the pair back is the source's, or one that replies fill.
        const bool isHeld =
            data.isElastic || (m_senders[replier].backlog > STILL_STANDING &&
                               bytes[replier] < REPLY_SIZE * data.packetBytes * rates[replier]);
        // Only where headers do not tell must replies be known by their number.
        const bool isFew = reply->rate < MOST_REPLIES * data.rate &&
                           (m_clock < pairedUntil || reply->rate > LEAST_REPLIES * data.rate);
        const bool isAnswer = data.delivered > 0 && (kind == FlowKind::TCP || isFew);
        pairedUntil = isHeld && isAnswer ? m_clock + 2 * TIME_OUT : pairedUntil;
        if (m_clock < pairedUntil)
        {
            data.isPaced = data.isElastic = reply->isElastic = reply->isAuxiliary = true;
            data.isStray = reply->isStray = false;
            data.isClosedLoop |= kind == FlowKind::OPAQUE;
            const double airtime = reply->packetSlots / data.packetSlots;
            const bool mayQueue = !sendsData[replier] &&
                                  m_senders[replier].queueLimit < rates[replier] * m_queueSlots;
            const double dear = mayQueue ? SCANT_REPLIES : ALL_REPLIES;
            reply->weight = (airtime > DEAR_REPLY ? dear : AMPLE_REPLIES) * data.weight * airtime;
        }
    }
}

Description
Describe(const Snapshot& snapshot)
{
    const Observation& seen = snapshot.observation;
    Description description{{seen.medium.graph, snapshot.frames, {}, seen.medium.reception}, {}};
    Traffic& traffic = description.network.traffic;
    for (const TrackedFlow& tracked : snapshot.flows)
    {
        if (!tracked.isModelled)
        {
            continue;
        }
        Flow flow{tracked.path,
                  tracked.isElastic ? SATURATED_LOAD : tracked.rate * tracked.packetSlots,
                  tracked.weight};
        for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
        {
            const auto [sender, receiver] = GetHop(flow.path, hop);
            const bool isBroken =
                receiver != BROADCAST && !seen.medium.graph.HasEdge(sender, receiver);
            flow.weight = isBroken || snapshot.maxP[sender] == 0 ? 0 : flow.weight;
            flow.path.resize(isBroken ? hop + 1 : flow.path.size());
        }
        const DeviceReport& source = seen.devices[flow.path[0]];
        if (traffic.flows.empty() || source.retries)
        {
            traffic.retries = source.retries;
            traffic.queue = std::clamp<uint32_t>(source.queueLimit, 1, MAX_QUEUE);
        }
        traffic.flows.push_back(std::move(flow));
        description.flows.push_back(&tracked);
    }
    return description;
}

} // namespace pcsma::control
