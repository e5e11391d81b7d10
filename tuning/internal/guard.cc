// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/guard.h"

#include "tuning/internal/common.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaGuard");

namespace
{

constexpr double NEW_ERA = 0.15;    ///< a distance between two demands
constexpr double NEW_SPELL = 0.15;  ///< a distance between two sets of p
constexpr double MARGIN = 0.02;     ///< in the log of the mean rate
constexpr double CLEAR = 3;         ///< standard errors
constexpr double FAR_OUT = 0.35;    ///< in the log of a flow's predicted rate
constexpr uint32_t MIN_UPDATES = 3; ///< of a spell worth going back to
constexpr uint32_t TRIAL_UPDATES = 8;
constexpr uint32_t FIRST_HOLD = 20;

} // namespace

bool
PcsmaGuard::IsNewEra(const PcsmaSnapshot& snapshot)
{
    std::vector<double> era;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        era.push_back(flow.weight * (flow.isElastic ? 1 : flow.rate * flow.packetSlots));
    }
    // One flow that starts or stops among many must count too.
    const auto isNear = [](double a, double b) { return PcsmaGetDistance({a}, {b}) < 1; };
    const uint64_t version = snapshot.observation.mediumVersion;
    if (std::exchange(m_mediumVersion, version) == version &&
        PcsmaGetDistance(era, m_era) < NEW_ERA &&
        std::equal(era.begin(), era.end(), m_era.begin(), isNear))
    {
        return false;
    }
    m_era = era;
    return true;
}

void
PcsmaGuard::Record(const PcsmaSnapshot& snapshot)
{
    const bool isSteady =
        snapshot.isUntuned == m_present.isUntuned && m_present.nUpdates > 0 &&
        (snapshot.isUntuned || PcsmaGetDistance(snapshot.goal.start, m_present.p) < NEW_SPELL);
    if (!isSteady)
    {
        if (m_hold == 0 && m_present.nUpdates >= MIN_UPDATES &&
            (m_best.nUpdates == 0 || GetLead(m_best, m_present, snapshot) < 0))
        {
            m_best = m_present;
        }
        m_present = {snapshot.goal.start, snapshot.isUntuned, 0, 0, {}};
    }
    ++m_present.nUpdates;
    m_present.slots += snapshot.observation.slots;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        m_present.flows[flow.id].delivered += flow.delivered;
        m_present.flows[flow.id].predicted += m_forecast[flow.id] * snapshot.observation.slots;
    }
}

double
PcsmaGuard::GetLead(const Spell& a, const Spell& b, const PcsmaSnapshot& snapshot)
{
    // The shorter spell cannot tell rates below one packet apart, so neither may.
    const double shorter = std::min(a.slots, b.slots);
    double gain = 0;
    double variance = 0;
    double total = 0;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        const auto inA = a.flows.find(flow.id);
        const auto inB = b.flows.find(flow.id);
        if (inA != a.flows.end() && inB != b.flows.end() && flow.rate * shorter > 5)
        {
            const double rateA = inA->second.delivered / a.slots + 0.5 / shorter;
            const double rateB = inB->second.delivered / b.slots + 0.5 / shorter;
            const double airtime = (rateA + rateB) / 2 * flow.packetSlots;
            const double weight =
                flow.weight * std::pow(airtime, std::max(1 - snapshot.goal.fairness, -10.0));
            gain += weight * std::log(rateA / rateB);
            variance += weight * weight * (1 / (rateA * a.slots) + 1 / (rateB * b.slots));
            total += weight;
        }
    }
    return variance > 0 ? (gain - MARGIN * total) / std::sqrt(variance) : 0;
}

bool
PcsmaGuard::IsMispredicted() const
{
    double excess = 0;
    for (const auto& [id, tally] : m_present.flows)
    {
        const double error = std::log((tally.delivered + 1) / (tally.predicted + 1));
        const double noise = 4 / (std::max(tally.delivered, tally.predicted) + 1);
        excess += tally.predicted > 0 ? error * error - noise - FAR_OUT * FAR_OUT : 0;
    }
    return excess > 0;
}

void
PcsmaGuard::Review(const PcsmaSnapshot& snapshot, PcsmaDecision& decision)
{
    ++m_nUpdates;
    if (IsNewEra(snapshot) || PcsmaIsConstrained(snapshot) || snapshot.observation.slots == 0)
    {
        m_present = m_best = {};
        m_trial = m_hold = 0;
        m_nextHold = FIRST_HOLD;
        m_isInDoubt = false;
    }
    else
    {
        Record(snapshot);
    }

    const bool isWorse = m_best.nUpdates > 0 && GetLead(m_best, m_present, snapshot) > CLEAR;
    m_isInDoubt |= !m_present.isUntuned && m_present.nUpdates >= MIN_UPDATES && IsMispredicted();
    if (m_hold > 0)
    {
        // What it has just measured there replaces what may have been luck.
        m_best = --m_hold == 0 ? m_present : m_best;
    }
    else if (m_trial > 0)
    {
        m_trial = isWorse && m_present.isUntuned ? 0 : m_trial - 1;
    }
    else if (isWorse && !m_present.isUntuned)
    {
        NS_LOG_INFO("measured worse than an earlier p: going back for " << m_nextHold
                                                                        << " updates");
        m_hold = std::exchange(m_nextHold, std::min(4 * m_nextHold, 1000U));
    }
    else if (m_isInDoubt && m_nUpdates >= m_nextTrial && m_present.nUpdates >= TRIAL_UPDATES &&
             !m_best.isUntuned)
    {
        NS_LOG_INFO("the predictions are far out: trying the untuned p");
        m_trial = TRIAL_UPDATES;
        m_nextTrial = 4 * m_nUpdates + 400;
    }

    m_forecast.clear();
    if (m_hold > 0 || m_trial > 0)
    {
        const bool isUntuned = m_trial > 0 || m_best.isUntuned;
        decision = {isUntuned ? snapshot.untunedP : m_best.p, NAN, decision.warnings, isUntuned};
    }
    for (std::size_t i = 0; i < decision.flowThroughput.size(); ++i)
    {
        m_forecast[snapshot.flows[i].id] =
            decision.flowThroughput[i] / snapshot.flows[i].packetSlots;
    }
}

} // namespace ns3
