// SPDX-License-Identifier: GPL-2.0-only

#include "control/flow-bias.h"

#include <cmath>
#include <utility>

namespace pcsma::control
{

namespace
{

/// The seconds, and the packets, over which a factor is averaged at least.
constexpr double BIAS_MEMORY = 2;
constexpr double BIAS_PACKETS = 30;

/// Seconds in which the factors of the arm that is not in force come to those of the other.
constexpr double IDLE_MEMORY = 30;

/// The most that one interval counts as, in forecasts. A queue that drains is no lasting bias.
constexpr double MAX_RATIO = 4;

} // namespace

void
FlowBias::Observe(const Snapshot& snapshot, const Plan& plan)
{
    const Observation& seen = snapshot.observation;
    const bool hasSwitched = std::exchange(m_isUntuned, snapshot.isUntuned) != snapshot.isUntuned;
    m_spellSlots = (hasSwitched ? 0 : m_spellSlots) + seen.slots;
    const Arm arm = m_isUntuned ? UNTUNED : TUNED;
    const Arm other = m_isUntuned ? TUNED : UNTUNED;
    auto known = std::exchange(m_entries, {});
    for (const TrackedFlow& flow : snapshot.flows)
    {
        const auto found = plan.forecasts.find(flow.id);
        if (flow.minThroughput + flow.maxDelay == 0 || found == plan.forecasts.end())
        {
            continue;
        }
        Entry& entry = m_entries[flow.id] = known[flow.id];
        entry.seconds.at(arm) += seen.seconds;
        const double pace =
            seen.seconds / std::min(entry.seconds.at(arm), BIAS_MEMORY + seen.seconds);
        const auto adjust = [&](std::array<double, 2>& factors, double ratio, double packets) {
            const double step = std::min(pace, packets / (packets + BIAS_PACKETS));
            factors.at(arm) *= 1 + step * (std::clamp(ratio, 1 / MAX_RATIO, MAX_RATIO) - 1);
            factors.at(other) *= std::pow(factors.at(arm) / factors.at(other),
                                          std::min(seen.seconds / IDLE_MEMORY, 1.0));
        };
        const double due = found->second.throughput.at(arm) * seen.slots / flow.packetSlots;
        if (flow.minThroughput > 0 && due > 0)
        {
            adjust(entry.factors.throughput, flow.delivered / due, due);
        }
        // Packets that were queued before the last switch say nothing of this arm.
        const double slots = found->second.delay.at(arm) * flow.delivered;
        if (slots > 0 && flow.delaySlots > 0 && flow.delaySlots < m_spellSlots * flow.delivered / 2)
        {
            adjust(entry.factors.delay, flow.delaySlots / slots, flow.delivered);
        }
    }
}

Plan::Forecast
FlowBias::Get(uint32_t flow) const
{
    const auto found = m_entries.find(flow);
    return (found == m_entries.end() ? Entry() : found->second).factors;
}

} // namespace pcsma::control
