// SPDX-License-Identifier: GPL-2.0-only

#include "control/gain.h"

#include "control/plan.h"

#include <algorithm>

namespace pcsma::control
{

namespace
{

/// The gain that it costs if a flow ends a factor of e below the weakest's share.
constexpr double PENALTY = 4;

/// What a factor of e in delay costs: little enough to settle only ties.
constexpr double DELAY_WEIGHT = 0.01;

/// The share of the untuned weakest flow's rate below which no flow should fall.
constexpr double WEAKEST_SHARE = 0.9;

/// The greatest log ratio that one flow can show. Starved is starved, whatever the model's digits.
constexpr double MAX_LOG_RATIO = 5;

/// A flow's rates under the two arms, in one unit, with the variances of their logs.
struct Rates
{
    std::array<double, 2> value{};
    std::array<double, 2> variance{};
    std::array<double, 2> perSlot{}; ///< packets, at the same demand
};

/// What a flow offers may change between the arms, so its deliveries are taken relative to that.
/// Where the offers follow the deliveries, they are taken relative to time instead.
Rates
GetRates(const FlowTallies& flow)
{
    const auto& [untuned, tuned] = flow.arms;
    const auto isMostlyClosed = [](const ArmTally& tally) {
        return 2 * tally.closedLoopSlots > tally.slots;
    };
    const bool isClosed =
        (isMostlyClosed(untuned) && (isMostlyClosed(tuned) || untuned.offered == 0)) ||
        (isMostlyClosed(tuned) && tuned.offered == 0);
    const auto exposure = isClosed ? &ArmTally::slots : &ArmTally::offered;
    const double least = std::min(untuned.*exposure, tuned.*exposure);
    Rates rates;
    if (!(least > 0) || untuned.offered + untuned.delivered + tuned.offered + tuned.delivered == 0)
    {
        return rates;
    }
    for (const Arm arm : {UNTUNED, TUNED})
    {
        // The shorter spell cannot tell rates below one burst apart, so neither may.
        const ArmTally& tally = flow.arms.at(arm);
        const double packets = tally.delivered + flow.burst / 2 * (tally.*exposure / least) + 1e-12;
        const double lost =
            isClosed ? 1 : (std::abs(tally.offered - tally.delivered) + 1) / (tally.offered + 1);
        rates.value.at(arm) = packets / tally.*exposure;
        rates.variance.at(arm) = flow.burst * std::min(lost, 1.0) / packets;
        rates.perSlot.at(arm) = rates.value.at(arm) * (untuned.*exposure + tuned.*exposure) /
                                (untuned.slots + tuned.slots);
    }
    return rates;
}

/// The log of the factor by which @p value is below @p least, beyond its standard error.
double
GetShortfall(double value, double least, double variance)
{
    return least > 0 ? std::clamp(std::log(least / value) - std::sqrt(variance), 0.0, MAX_LOG_RATIO)
                     : 0;
}

} // namespace

Belief
Belief::Combine(const Belief& other) const
{
    if (std::isinf(other.variance) || std::isinf(variance))
    {
        return std::isinf(variance) ? other : *this;
    }
    const double share = variance / (variance + other.variance);
    return {mean + share * (other.mean - mean), share * other.variance};
}

void
ArmTally::Add(const ArmTally& more, double fade)
{
    for (const auto sum : {&ArmTally::slots,
                           &ArmTally::offered,
                           &ArmTally::delivered,
                           &ArmTally::delaySlots,
                           &ArmTally::closedLoopSlots})
    {
        this->*sum = fade * this->*sum + more.*sum;
    }
}

Belief
EstimateGain(const std::vector<FlowTallies>& flows, double fairness, bool guardsWeakest)
{
    double total = 0;
    Belief sum{0, 0};
    double weakest = HUGE_VAL;
    std::vector<std::pair<double, double>> tunedBytes; // a slot, with the variance of their log
    for (const FlowTallies& flow : flows)
    {
        const Rates rates = GetRates(flow);
        if (rates.value[TUNED] == 0)
        {
            weakest = flow.arms[TUNED].delivered > 0 ? 0 : weakest; // It got nothing untuned.
            continue;
        }
        std::array<double, 2> delays{};
        for (const Arm arm : {UNTUNED, TUNED})
        {
            const ArmTally& tally = flow.arms.at(arm);
            delays.at(arm) = tally.delivered > 0 ? tally.delaySlots / tally.delivered : 0;
        }

        // The change in the alpha-fair utility, in units of its slope at the mean of the two rates.
        const double ratio = std::clamp(std::log(rates.value[TUNED] / rates.value[UNTUNED]),
                                        -MAX_LOG_RATIO,
                                        MAX_LOG_RATIO);
        const double bend = std::max(1 - fairness, -10.0);
        const double share =
            std::sqrt(rates.perSlot[UNTUNED] * rates.perSlot[TUNED]) * flow.packetSlots;
        const double weight = flow.weight * std::pow(share, bend);
        const double rise = bend == 0 ? ratio : 2 * std::sinh(bend * ratio / 2) / bend;
        const bool hasDelays = delays[UNTUNED] > 0 && delays[TUNED] > 0;
        const double wait = hasDelays ? std::log(delays[TUNED] / delays[UNTUNED]) : 0;
        total += weight;
        sum.mean += weight * (rise - std::max(flow.delayWeight, DELAY_WEIGHT) * wait);
        sum.variance += weight * weight * (rates.variance[UNTUNED] + rates.variance[TUNED]);

        weakest = std::min(weakest, rates.perSlot[UNTUNED] * flow.packetBytes);
        tunedBytes.emplace_back(rates.perSlot[TUNED] * flow.packetBytes,
                                4 * (rates.variance[UNTUNED] + rates.variance[TUNED]));
    }
    if (!(total > 0))
    {
        return {};
    }
    double shortfall = 0;
    for (const auto& [bytes, variance] : tunedBytes)
    {
        shortfall = std::max(shortfall, GetShortfall(bytes, WEAKEST_SHARE * weakest, variance));
    }
    const double gain = std::clamp(sum.mean / total, -MAX_LOG_RATIO, MAX_LOG_RATIO);
    return {gain - (guardsWeakest ? PENALTY * shortfall : 0), sum.variance / (total * total)};
}

double
GetDemandChange(const std::vector<FlowTallies>& flows)
{
    double change = 0;
    double total = 0;
    for (const FlowTallies& flow : flows)
    {
        std::array<double, 2> loads{};
        double noise = 0;
        for (const Arm arm : {UNTUNED, TUNED})
        {
            const ArmTally& tally = flow.arms.at(arm);
            if (tally.slots > 0)
            {
                const double load = tally.offered * flow.packetSlots / tally.slots;
                loads.at(arm) = std::min(load + tally.closedLoopSlots / tally.slots, 1.0);
                noise += load < 1 ? load * flow.packetSlots / tally.slots : 0;
            }
        }
        change += std::max(std::abs(loads[TUNED] - loads[UNTUNED]) - std::sqrt(noise), 0.0);
        total += (loads[TUNED] + loads[UNTUNED]) / 2;
    }
    return total > 0 ? change / total : 0;
}

} // namespace pcsma::control
