// SPDX-License-Identifier: GPL-2.0-only

#include "control/price-rule.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace pcsma::control
{

namespace
{

constexpr double SMOOTHING = 0.3; ///< the weight of an update in a running mean
constexpr double GAIN = 0.2;      ///< the step in log p, for each 1 in the log of worth over cost
constexpr double CROWDING = 0.5;  ///< the share of a frame's airtime that others must make up
constexpr double EASE = 0.4;      ///< the use at which a node keeps up, and needs no greater p
constexpr double SAFE = 0.4;      ///< the frames that a node may destroy if all wake at once
constexpr double BUSY = 0.8;      ///< the use above which a node begins to count as saturated
constexpr double PASS = 0.3;      ///< the threat above which a node tells its neighbours of a link
constexpr float MAX_AGE = 4;      ///< the hops that such word travels
constexpr double LOSS = 0.002;    ///< the share of its frames that a node may drop for speed
constexpr double TINY = 1e-12;

double
ToMilliwatts(double dbm)
{
    return std::pow(10, dbm / 10);
}

uint32_t
ToIndex(float value)
{
    return value < 0 ? BROADCAST : static_cast<uint32_t>(value);
}

float
ToFloat(double value)
{
    return static_cast<float>(value);
}

/// Append the number of @p records, and then their numbers.
template <typename Record>
void
Write(const std::vector<Record>& records, AgentMessage& message)
{
    message.push_back(ToFloat(static_cast<double>(records.size())));
    for (const Record& record : records)
    {
        message.resize(message.size() + sizeof(Record) / sizeof(float));
        std::memcpy(&*(message.end() - sizeof(Record) / sizeof(float)), &record, sizeof(Record));
    }
}

/// Undo Write(). The message may be another kind of agent's, so its counts are not trusted.
template <typename Record>
void
Read(const AgentMessage& message, std::size_t& place, std::vector<Record>& records)
{
    constexpr std::size_t SIZE = sizeof(Record) / sizeof(float);
    records.clear();
    const double count = place < message.size() ? message[place++] : 0;
    for (; static_cast<double>(records.size()) < count && place + SIZE <= message.size();
         place += SIZE)
    {
        std::memcpy(&records.emplace_back(), &message[place], sizeof(Record));
    }
}

} // namespace

PriceRule::PriceRule()
    : m_budget(LOSS)
{
}

void
PriceRule::Measure(const LocalView& view)
{
    const DeviceReport& device = view.device;
    if (view.slots == 0)
    {
        m_txSlots = device.txSlots;
        return;
    }
    double attempts = 0;
    double air = 0;
    double frames = 0;
    for (const LinkReport& link : device.links)
    {
        attempts += link.attempts / view.slots;
        air += link.airSlots / view.slots;
        frames += link.delivered;
        m_links[link.receiver].success.Add(link.successes, link.attempts, view.seconds);
        m_links[link.receiver].packets.Add(link.delivered, link.successes, view.seconds);
    }
    m_budget.Add(device, frames, device.p);
    const double waiting = attempts - std::min(air, device.backlog);
    const double use = (device.backlog + waiting) / std::max(1 + waiting, TINY);
    const auto smooth = [](double& mean, double value) { mean += SMOOTHING * (value - mean); };
    smooth(m_attempts, attempts);
    smooth(m_backlog, device.backlog);
    smooth(m_use, use);
    smooth(m_effectiveP, use * device.p);
    if (attempts > 0)
    {
        m_txSlots += SMOOTHING * attempts / m_attempts * (air / attempts - m_txSlots);
    }
}

void
PriceRule::Listen(const LocalView& view)
{
    m_blocking = 0;
    m_shared.clear();
    std::map<uint32_t, Neighbour> before;
    before.swap(m_neighbours);
    for (const auto& [index, message] : view.neighbours)
    {
        Neighbour& neighbour = m_neighbours[index] = std::move(before[index]);
        Note& note = neighbour.note;
        if (std::exchange(neighbour.message, message) != message)
        {
            std::size_t place = 0;
            Read(*message, place, note.blocking);
            Read(*message, place, note.harms);
            Read(*message, place, note.stages);
            Read(*message, place, note.victims);
        }
        double odds = 0;
        for (const Entry& entry : note.blocking)
        {
            odds = ToIndex(entry.node) == view.node ? entry.value : odds;
        }
        m_blocking += odds;
        m_shared[index] += odds;
        for (const Entry& entry : note.blocking)
        {
            m_shared[ToIndex(entry.node)] += odds;
        }
    }
    m_powers.clear();
    for (const LinkValue& power : view.reception.powers)
    {
        m_powers[power.from] = ToMilliwatts(power.value);
    }
}

double
PriceRule::GetOdds(uint32_t other) const
{
    const auto shared = m_shared.find(other);
    const double p = std::min(m_effectiveP, 0.999);
    const double free = p / (1 + m_blocking - (shared == m_shared.end() ? 0 : shared->second));
    return free / (1 - free);
}

double
PriceRule::GetPower(uint32_t other) const
{
    const auto power = m_powers.find(other);
    return power == m_powers.end() ? 0 : power->second;
}

double
PriceRule::GetThreat(const LocalView& view, const Victim& victim) const
{
    const uint32_t sender = ToIndex(victim.sender);
    const uint32_t receiver = ToIndex(victim.receiver);
    if (view.reception.rule == Reception::SINR && receiver != BROADCAST && receiver != view.node)
    {
        return std::pow(std::min(GetPower(receiver) / victim.tolerance, 1.0), 2);
    }
    const bool isNear =
        receiver == BROADCAST ? m_shared.count(sender) : m_neighbours.count(receiver);
    return m_neighbours.count(sender) || (isNear && view.reception.rule != Reception::SAME_SLOT)
               ? 1
               : 0;
}

double
PriceRule::ChargeLosses(const LocalView& view, Note& note)
{
    std::map<std::pair<float, float>, Victim> victims;
    for (const auto& [index, neighbour] : m_neighbours)
    {
        for (const Victim& victim : neighbour.note.victims)
        {
            Victim& kept =
                victims.try_emplace({victim.sender, victim.receiver}, victim).first->second;
            kept = victim.age < kept.age ? victim : kept;
        }
    }

    double cost = 0;
    double counted = 0;
    m_exposure = 0;
    for (auto& [link, victim] : victims)
    {
        const uint32_t sender = ToIndex(victim.sender);
        if (sender == view.node)
        {
            continue;
        }
        const double threat = GetThreat(view, victim);
        const double odds = GetOdds(sender);
        const bool isHidden = !m_neighbours.count(sender);
        const double slots = isHidden ? m_txSlots + victim.txSlots - 1 : 1;
        const double harm = victim.price * threat * odds * slots;
        cost += harm * (isHidden ? 1 + (m_txSlots - 1) * odds / 2 : 1);
        if (note.harms.empty() || note.harms.back().node != victim.sender)
        {
            note.harms.push_back({victim.sender, 0});
            counted = 0;
        }
        note.harms.back().value += ToFloat(harm);
        m_exposure += std::max(threat * slots - counted, 0.0);
        counted = std::max(threat * slots, counted);

        const bool isReceiver =
            ToIndex(victim.receiver) == view.node || (victim.receiver < 0 && !isHidden);
        const bool isReached = view.reception.rule == Reception::SINR && victim.receiver >= 0 &&
                               (threat > PASS || !isHidden);
        if (view.reception.rule != Reception::SAME_SLOT && (isReceiver || isReached) &&
            ++victim.age < MAX_AGE)
        {
            note.victims.push_back(victim);
        }
    }
    const auto isMoot = [this](const Entry& harm) {
        return harm.value == 0 || !m_shared.count(ToIndex(harm.node));
    };
    note.harms.erase(std::remove_if(note.harms.begin(), note.harms.end(), isMoot),
                     note.harms.end());
    return cost;
}

double
PriceRule::ChargeAirtime(const LocalView& view) const
{
    double cost = 0;
    for (const auto& [index, neighbour] : m_neighbours)
    {
        const double odds = GetOdds(index);
        for (const Entry& harm : neighbour.note.harms)
        {
            const uint32_t victim = ToIndex(harm.node);
            if (victim == view.node || m_neighbours.count(victim))
            {
                cost += harm.value * (victim == view.node ? odds : std::max(odds, GetOdds(victim)));
            }
        }
    }
    return cost;
}

const PriceRule::Stage*
PriceRule::FindStage(uint32_t neighbour, uint32_t flow) const
{
    if (const auto found = m_neighbours.find(neighbour); found != m_neighbours.end())
    {
        for (const Stage& stage : found->second.note.stages)
        {
            if (ToIndex(stage.id) == flow)
            {
                return &stage;
            }
        }
    }
    return nullptr;
}

double
PriceRule::Price(const LocalView& view, double cost, Note& note)
{
    struct Part
    {
        double share; ///< of this node's attempts
        double yield; ///< packets that an attempt delivers
        double worth;
        double downstream; ///< the cost beyond this node
        double fragility;  ///< the part of a rise in success that is delivery, not saved attempts
    };

    std::vector<Part> parts;
    std::map<uint32_t, double> boosts;
    double finite = 0;
    double nSaturated = 0;
    for (const LocalFlow& flow : view.flows)
    {
        const Link& link = m_links[flow.next];
        const double success = std::clamp(link.success.Get(0.7, 2), 1e-3, 0.999);
        const double tries = flow.next == BROADCAST && view.reception.rule != Reception::SAME_SLOT
                                 ? 1
                                 : view.device.retries.value_or(1e6) + 1.0;
        const double lost = std::pow(1 - success, tries);
        const Stage* before = flow.previous ? FindStage(*flow.previous, flow.id) : nullptr;
        const Stage* after = FindStage(flow.next, flow.id);
        const double yield = success * link.packets.Get(1, 0.1);
        const double need = (before ? before->rate : flow.rate) * (1 - lost) / yield;
        parts.push_back({need,
                         yield,
                         flow.previous ? (before ? before->worth : 1) : flow.weight,
                         after ? after->cost : 0,
                         tries * success * lost / (1 - success) / (1 - lost)});
        std::isinf(need) ? ++nSaturated : finite += need;
    }

    // A saturated flow takes what the others leave, and so gains all of any rise in attempts.
    const double finiteShare = nSaturated > 0 ? std::min(finite / (m_attempts + TINY), 0.95) : 1;
    double worth = 0;
    double share = 0;
    double downstream = 0;
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
        Part& part = parts[i];
        const LocalFlow& flow = view.flows[i];
        const bool isSaturated = std::isinf(part.share);
        part.share = isSaturated ? (1 - finiteShare) / nSaturated
                                 : finiteShare * (part.share + TINY) /
                                       (finite + TINY * static_cast<double>(parts.size()));
        const double airtime = std::max(part.share * m_attempts * part.yield * m_txSlots, 1e-4);
        if (!flow.previous)
        {
            const double lack = std::max(1.05 * flow.minThroughput / airtime, 0.1);
            const double boost = boosts[flow.id] =
                std::clamp(m_boosts[flow.id] + GAIN / 2 * std::log(lack), 0.0, 7.0);
            part.worth *= std::exp(
                boost + std::clamp((1 - view.fairness) * std::log(10 * airtime), -30.0, 30.0));
        }
        if (isSaturated || nSaturated == 0)
        {
            worth += part.worth;
            share += part.share;
            downstream += part.downstream;
        }
    }
    m_boosts.swap(boosts);

    const double ratio = worth / (cost * share + downstream + TINY);
    const double saturation = std::clamp((m_use - BUSY) / (0.98 - BUSY), 0.0, 1.0);
    const double price = (cost + TINY) * std::pow(ratio, ratio < 1 ? 1 : saturation);
    std::map<uint32_t, double> linkPrices;
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
        const Part& part = parts[i];
        const double own = price * part.share;
        const double value = std::max(part.worth - part.downstream, 0.0);
        linkPrices[view.flows[i].next] +=
            own + part.fragility * (1 - saturation) * std::max(value - own, 0.0);
        note.stages.push_back({ToFloat(view.flows[i].id),
                               ToFloat(part.share * m_attempts * part.yield),
                               ToFloat(part.worth),
                               ToFloat(own + part.downstream)});
    }
    for (const auto& [receiver, linkPrice] : linkPrices)
    {
        const double bearable = GetPower(receiver) / ToMilliwatts(view.reception.sinrDb) -
                                ToMilliwatts(view.reception.noiseDbm);
        note.victims.push_back({ToFloat(view.node),
                                receiver == BROADCAST ? -1 : ToFloat(receiver),
                                ToFloat(linkPrice),
                                ToFloat(m_txSlots),
                                ToFloat(std::max(bearable, 1e-15)),
                                0});
    }
    // A node that would attempt more, and may not, loses by each slot in which it must defer.
    if (view.device.p >= 0.99 * view.maxP && price > cost)
    {
        note.harms.push_back({ToFloat(view.node), ToFloat((price - cost) / CROWDING)});
    }
    return ratio;
}

double
PriceRule::Decide(const LocalView& view, AgentMessage& message)
{
    Measure(view);
    Listen(view);
    Note note;
    double cost = ChargeLosses(view, note);
    double crowding = ChargeAirtime(view);
    for (const Entry& harm : note.harms)
    {
        crowding +=
            m_neighbours.count(ToIndex(harm.node)) ? harm.value * GetOdds(ToIndex(harm.node)) : 0;
    }
    cost += CROWDING * (m_txSlots - 1) * crowding;
    for (const auto& [index, neighbour] : m_neighbours)
    {
        note.blocking.push_back({ToFloat(index), ToFloat((m_txSlots - 1) * GetOdds(index))});
    }
    const double ratio = view.flows.empty() ? 1 : Price(view, cost, note);
    Write(note.blocking, message);
    Write(note.harms, message);
    Write(note.stages, message);
    Write(note.victims, message);

    const double p = m_p.value_or(view.device.p);
    const double safe = std::min(SAFE / (m_exposure + TINY), 0.5);
    m_untunedP = m_p ? m_untunedP : p;
    const double quick =
        view.device.retryDrops
            ? std::min(m_budget.GetP(m_untunedP), LossBudget::GetCeiling(m_neighbours.size()))
            : 0;
    const double enough = std::max({m_effectiveP / EASE, safe, quick});
    const double gain = GAIN / std::max(view.fairness, 1.0);
    const double next =
        std::min(p * std::pow(std::clamp(ratio, 0.1, 10.0), gain), p * std::pow(enough / p, 0.5));
    m_p = std::clamp(std::max(view.flows.empty() ? std::min(p, safe) : next, 1e-4),
                     view.minP,
                     view.maxP);
    return *m_p;
}

} // namespace pcsma::control
