// SPDX-License-Identifier: GPL-2.0-only

#include "control/goal-monitor.h"

#include "base/text.h"
#include "graph/traffic.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pcsma::control
{

namespace
{

/// The share by which a goal may be missed and still count as met.
constexpr double TOLERANCE = 0.1;

/// An epoch lasts for this share of a goal's time so far, so that the start is soon forgotten, but
/// at most for these seconds.
constexpr double EPOCH_SHARE = 0.3;
constexpr double LONGEST_EPOCH = 20;

/// Seconds in which a tuner may still be draining the queues, so that no miss draws a warning.
constexpr double SETTLING = 4;

/// The delays beyond a percentile that it takes to measure it.
constexpr double TAIL_PACKETS = 3;

/// The factor by which @p goal has lately been missed; below 1 if it has been passed.
double
GetMiss(const TuningReport::Goal& goal)
{
    return goal.isMinimum ? goal.limit / goal.lately : goal.lately / goal.limit;
}

} // namespace

GoalMonitor::Tally&
GoalMonitor::Tally::operator+=(const Tally& more)
{
    for (const auto sum : {&Tally::seconds,
                           &Tally::slots,
                           &Tally::offered,
                           &Tally::delivered,
                           &Tally::due,
                           &Tally::packets})
    {
        this->*sum += more.*sum;
    }
    delays += more.delays;
    return *this;
}

double
GoalMonitor::GetDelay(const Tally& tally) const
{
    if (tally.delays.GetCount() == 0)
    {
        return tally.packets > 0 ? NAN : HUGE_VAL; // A saturated device's filler has no delay.
    }
    return m_percentile > 0 ? tally.delays.GetQuantile(m_percentile / 100) : tally.delays.GetMean();
}

std::vector<TuningReport::Goal>
GoalMonitor::GetGoals(Edge ends, const Record& record) const
{
    const auto& [maxDelay, all, lately, epoch, isWarned] = record;
    std::vector<TuningReport::Goal> goals;
    if (lately.due > 0)
    {
        goals.push_back({ends,
                         "throughput",
                         true,
                         std::min(lately.due, lately.offered) / lately.slots,
                         all.delivered / all.slots,
                         lately.delivered / lately.slots});
    }
    if (const double milliseconds = 1e3 * all.seconds / all.slots; maxDelay > 0)
    {
        goals.push_back(
            {ends,
             m_percentile > 0 ? 'p' + FormatNumber(m_percentile) + "_delay_ms" : "delay_ms",
             false,
             milliseconds * maxDelay,
             milliseconds * GetDelay(all),
             milliseconds * GetDelay(lately)});
    }
    for (TuningReport::Goal& goal : goals)
    {
        goal.isMet = GetMiss(goal) <= 1 + TOLERANCE;
    }
    return goals;
}

std::vector<TuningReport::Goal>
GoalMonitor::GetGoals() const
{
    std::vector<TuningReport::Goal> goals;
    for (const auto& [ends, record] : m_records)
    {
        const std::vector<TuningReport::Goal> own = GetGoals(ends, record);
        goals.insert(goals.end(), own.begin(), own.end());
    }
    return goals;
}

std::vector<std::string>
GoalMonitor::Update(const Observation& seen, double percentile, std::vector<TrackedFlow>& flows)
{
    m_percentile = percentile;
    std::map<Edge, Tally> tallies;
    for (const TrackedFlow& flow : flows)
    {
        if ((flow.minThroughput > 0 || flow.maxDelay > 0) && flow.offered + flow.delivered > 0 &&
            seen.slots > 0)
        {
            const Edge ends{flow.path[0], GetDestination(flow.path)};
            Tally& tally = tallies.try_emplace(ends, Tally{seen.seconds, seen.slots}).first->second;
            tally.offered += flow.isElastic ? HUGE_VAL : flow.offered * flow.packetSlots;
            tally.delivered += flow.delivered * flow.packetSlots;
            tally.due = std::max(tally.due, flow.minThroughput * seen.slots);
            tally.packets += flow.delivered;
            if (Record& record = m_records[ends]; record.maxDelay != flow.maxDelay)
            {
                record = {flow.maxDelay, {}, {}, {}};
            }
        }
    }
    for (const FlowReport& report : seen.flows)
    {
        const auto tally = tallies.find({report.path[0], GetDestination(report.path)});
        if (tally != tallies.end() && report.kind != FlowKind::SIGNALLING)
        {
            tally->second.delays += report.frameDelays;
            for (const double seconds : report.delaySeconds)
            {
                tally->second.delays.Add(std::llround(seconds * seen.slots / seen.seconds));
            }
        }
    }

    std::vector<std::string> warnings;
    for (const auto& [ends, tally] : tallies)
    {
        Record& record = m_records[ends];
        record.all += tally;
        record.lately += tally;
        record.epoch += tally;
        if (record.epoch.seconds < std::min(EPOCH_SHARE * record.all.seconds, LONGEST_EPOCH))
        {
            continue;
        }
        const double noise = 2 / std::sqrt(record.lately.packets + 1);
        for (const TuningReport::Goal& goal : GetGoals(ends, record))
        {
            if (record.all.seconds > SETTLING && GetMiss(goal) > 1 + std::max(TOLERANCE, noise) &&
                !std::exchange(record.isWarned, true))
            {
                warnings.push_back(goal.DescribeMiss());
            }
        }
        record.lately = std::exchange(record.epoch, {});
    }

    for (TrackedFlow& flow : flows)
    {
        if (flow.maxDelay > 0 && percentile > 0)
        {
            // Until the tail has been seen, the delays are taken to be exponential.
            const double tail = 1 - percentile / 100;
            const auto record = m_records.find({flow.path[0], GetDestination(flow.path)});
            const Tally lately = record == m_records.end() ? Tally() : record->second.lately;
            const bool isKnown =
                tail * static_cast<double>(lately.delays.GetCount()) > TAIL_PACKETS;
            flow.maxDelay /=
                isKnown ? (GetDelay(lately) + 1) / (lately.delays.GetMean() + 1) : -std::log(tail);
        }
    }
    return warnings;
}

} // namespace pcsma::control
