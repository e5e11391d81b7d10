// SPDX-License-Identifier: GPL-2.0-only

#include "control/supervisor.h"

#include "base/text.h"
#include "graph/traffic.h"

#include <utility>

namespace pcsma::control
{

namespace
{

// A gain is the log of a ratio of rates, so that 0.01 is 1%.

/// The gain that trials may cost, on average: a quarter of the loss that users are promised at
/// most.
constexpr double ALLOWANCE = 0.005;

/// The gain that a trial is taken to cost: at least, for the upset of two switches; and of an arm
/// that has never been compared.
constexpr double LEAST_COST = 0.02;
constexpr double UNKNOWN_COST = 0.25;

/// A trial lasts for this many frames of the mean flow, within these seconds.
constexpr double TRIAL_FRAMES = 10;
constexpr double SHORTEST_TRIAL = 2 * BATCH_SECONDS;
constexpr double LONGEST_TRIAL = 1;

/// The trial lengths that count on either side of a switch. More would let drift in.
constexpr double WINDOW = 4;

/// Seconds: about the longest turn for which DCF or TCP starves a flow by chance; and the untuned
/// time over which the flows' shares are pooled.
constexpr double TURN = 0.5;
constexpr double SHARE_MEMORY = 10;

/// A flow that delivers more than this share of what it offers has no part in such turns.
constexpr double SERVED = 0.9;

/// The standard error of a forecast: a gain, and a share of the gain that is forecast.
constexpr double MODEL_ERROR = 0.05;
constexpr double RELATIVE_MODEL_ERROR = 0.5;

/// The standard error, in gain, that drift and the queues' memory add to one comparison.
constexpr double DRIFT = 0.03;

/// The variance that old evidence gains in a second: a standard error of 5% in 10 s.
constexpr double AGEING = 2.5e-4;

/// The chance that the confidence sequence ever excludes the true gain.
constexpr double ERROR_RATE = 0.05;

/// The standard errors by which a plan must seem better to be taken up. A forecast needs 2% then.
constexpr double MARGIN = 1.0 / 3;

/// The factor by which each plan that fails lengthens the time for which the next must seem better.
constexpr double BACKOFF = 3;

/// The least variance of TCP's deliveries over that of a Poisson count, for its windows and
/// time-outs; and the seconds over which a greater one is measured.
constexpr double TCP_DISPERSION = 4;
constexpr double DISPERSION_MEMORY = 5;

/// A CUSUM test tells a flow with a sixteenth of its rate from one with half, at this log
/// likelihood ratio: after some 23 frames are missed.
constexpr double COLLAPSED = 1.0 / 16;
constexpr double UNHARMED = 1.0 / 2;
constexpr double ALARM = 10;

/// The factor by which packets' airtimes must shrink for the untuned devices to be measured afresh.
constexpr double SPEED_UP = 2;

/// Whether the normal-mixture confidence sequence (Robbins, 1970) excludes a gain of 0.
bool
IsConclusive(const Belief& prior, const Belief& gain)
{
    const auto getSurprise = [](const Belief& estimate) {
        return estimate.mean * estimate.mean / estimate.variance + std::log(estimate.variance);
    };
    return getSurprise(gain) - getSurprise(prior) > -2 * std::log(ERROR_RATE);
}

/// By how much the plan comes nearer to the flows' minimums and maximum delays, as a gain. Spells
/// are too short to show delays, which queues carry over. The forecasts follow them more slowly.
double
GetGoalGain(const Snapshot& snapshot, const Plan& plan)
{
    double gain = 0;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        const auto found = plan.forecasts.find(flow.id);
        if (found == plan.forecasts.end() || flow.rate == 0)
        {
            continue;
        }
        const auto getMiss = [](double need, double room) {
            return need > 0 ? std::max(std::log(need / (room + 1e-9)) - MODEL_ERROR, 0.0) : 0;
        };
        const double load = flow.isElastic ? 1 : flow.rate * flow.packetSlots;
        const auto& [throughput, delay] = found->second;
        for (const Arm arm : {UNTUNED, TUNED})
        {
            gain += (arm == TUNED ? -COST_OF_MISS : COST_OF_MISS) *
                    (getMiss(std::min(flow.minThroughput, load), throughput.at(arm)) +
                     getMiss(flow.maxDelay > 0 ? delay.at(arm) : 0, flow.maxDelay));
        }
    }
    return gain;
}

std::string
Show(double gain)
{
    return (gain < 0 ? "" : "+") + FormatNumber(std::round(1000 * std::expm1(gain)) / 10) + '%';
}

std::string
Show(const Belief& forecast, const Belief& measured)
{
    return " (forecast " + Show(forecast.mean) +
           (std::isinf(measured.variance) ? "" : ", measured " + Show(measured.mean)) + ')';
}

} // namespace

void
Supervisor::Dispersion::Add(double packets, double seconds)
{
    m_batch += packets;
    m_seconds += seconds;
    if (m_seconds >= BATCH_SECONDS)
    {
        const double fade = std::exp(-std::exchange(m_seconds, 0) / DISPERSION_MEMORY);
        m_squares = fade * m_squares + std::pow(m_batch - m_lastBatch, 2) / 2;
        m_packets = fade * m_packets + m_batch;
        m_lastBatch = std::exchange(m_batch, 0);
    }
}

void
Supervisor::Switch(Arm arm)
{
    m_evidence = Recall().Combine(Compare());
    m_evidenceAge = 0;
    m_evidenceForecast = m_forecast;
    m_isComparing = arm != m_arm;
    if (arm == m_arm)
    {
        return;
    }
    for (auto& [ends, pair] : m_pairs)
    {
        if (m_arm == UNTUNED && pair.recent.slots > 0)
        {
            pair.untunedRate = pair.recent.delivered / pair.recent.slots;
        }
        pair.before = std::exchange(pair.recent, {});
        pair.after = {};
        pair.predicted = pair.shortfall = 0;
    }
    m_arm = arm;
    m_spellSeconds = 0;
}

Supervisor::Pair
Supervisor::FindHistory(const std::map<Key, Pair>& known, const Key& key)
{
    // Until a starved device gets its first packets through, where they go can only be guessed.
    auto found = known.find(key);
    for (auto it = known.lower_bound({std::get<0>(key), 0, {}});
         found == known.end() && it != known.end() && std::get<0>(it->first) == std::get<0>(key);
         ++it)
    {
        const ArmTally& last = it->second.last;
        found = std::get<2>(it->first) == FlowKind::OPAQUE && last.closedLoopSlots > 0 &&
                        last.offered == 0
                    ? it
                    : found;
    }
    return found == known.end() ? Pair() : found->second;
}

void
Supervisor::Observe(const Snapshot& snapshot)
{
    const Observation& seen = snapshot.observation;
    const Arm arm = snapshot.isUntuned || m_isLight ? UNTUNED : TUNED;
    if (arm != m_arm || (m_isComparing && m_spellSeconds > WINDOW * m_trialSeconds))
    {
        Switch(arm);
    }
    m_fairness = snapshot.goal.fairness;
    m_secondsPerSlot = seen.slots > 0 ? seen.seconds / seen.slots : 0;

    const auto known = std::exchange(m_pairs, {});
    for (const TrackedFlow& flow : snapshot.flows)
    {
        if (!IsJudged(flow))
        {
            continue;
        }
        const Key ends{flow.path[0], GetDestination(flow.path), flow.kind};
        const auto [place, isFirst] = m_pairs.try_emplace(ends, FindHistory(known, ends));
        Pair& pair = place->second;
        if (isFirst)
        {
            const double burst = snapshot.frames.txSlots[flow.path[0]] / flow.packetSlots;
            pair.last = {seen.slots};
            pair.goal = {{},
                         flow.weight,
                         flow.packetSlots,
                         std::max(flow.packetBytes, 1.0),
                         flow.kind == FlowKind::TCP
                             ? std::max(burst * TCP_DISPERSION, pair.dispersion.Get())
                             : burst,
                         snapshot.goal.delayWeight};
        }
        pair.last.Add({0,
                       std::isinf(flow.offered) ? flow.delivered : flow.offered,
                       flow.delivered,
                       HeedsDelay(snapshot, flow) ? flow.delaySlots : 0});
        pair.last.closedLoopSlots = flow.isClosedLoop ? seen.slots : pair.last.closedLoopSlots;
    }

    // A flow's first batch has its set-up, and may have begun at any time.
    bool hasTraffic = false;
    const double fade =
        std::exp(-seen.seconds / (WINDOW * std::max(m_trialSeconds, SHORTEST_TRIAL)));
    for (auto& [ends, pair] : m_pairs)
    {
        if (pair.seconds >= BATCH_SECONDS)
        {
            hasTraffic = true;
            pair.recent.Add(pair.last, fade);
            pair.predicted = fade * pair.predicted + pair.rate * seen.slots;
        }
        pair.after.Add(pair.last);
        pair.dispersion.Add(pair.last.delivered, seen.seconds);
        pair.seconds += seen.seconds;
    }
    if (hasTraffic)
    {
        m_spellSeconds += seen.seconds;
        m_evidenceAge += seen.seconds;
        m_credit += ALLOWANCE * seen.seconds;
    }
    if (hasTraffic && m_arm == UNTUNED)
    {
        RecordShares(seen.seconds);
    }
    m_trialSeconds = GetTrialSeconds();
}

void
Supervisor::RecordShares(double seconds)
{
    double got = 0;
    double due = 0;
    for (const auto& [ends, pair] : m_pairs)
    {
        got += pair.untunedForecast > 0 ? pair.last.delivered * pair.goal.packetSlots : 0;
        due += pair.untunedForecast * pair.goal.packetSlots;
    }
    const double fade = std::exp(-seconds / SHARE_MEMORY);
    for (auto& [ends, pair] : m_pairs)
    {
        if (pair.untunedForecast > 0)
        {
            pair.untunedGot = fade * pair.untunedGot + pair.last.delivered;
            pair.untunedDue = fade * pair.untunedDue + pair.untunedForecast * got / due;
            pair.untunedSeconds = fade * pair.untunedSeconds + seconds;
        }
    }
}

void
Supervisor::LevelUntuned(std::vector<FlowTallies>& flows) const
{
    std::vector<double> shares;
    double got = 0;
    double due = 0;
    for (const auto& [ends, pair] : m_pairs)
    {
        // A flow that has had less than was forecast gets the benefit of the doubt, for a turn.
        const ArmTally& tally = flows[shares.size()].arms[UNTUNED];
        const double ratio = pair.untunedDue > 0 ? pair.untunedGot / pair.untunedDue : 1;
        const double doubt = TURN / (TURN + pair.untunedSeconds) * std::max(1 - ratio, 0.0);
        const bool isServed =
            tally.closedLoopSlots == 0 && tally.delivered > SERVED * tally.offered;
        shares.push_back(isServed ? 0 : pair.untunedForecast * (ratio + doubt) * tally.slots);
        got += shares.back() > 0 ? tally.delivered * pair.goal.packetSlots : 0;
        due += shares.back() * pair.goal.packetSlots;
    }
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        if (ArmTally& tally = flows[i].arms[UNTUNED]; shares[i] > 0)
        {
            // It is a mean, and needs none of the half burst that EstimateGain() adds to a count.
            const double most = tally.closedLoopSlots > 0 ? HUGE_VAL : tally.offered;
            const double level = std::clamp(shares[i] * got / due - flows[i].burst / 2, 0.0, most);
            tally.delaySlots *= tally.delivered > 0 ? level / tally.delivered : 0;
            tally.delivered = level;
        }
    }
}

double
Supervisor::GetTrialSeconds() const
{
    double rate = 0;
    double nFlows = 0;
    for (const auto& [ends, pair] : m_pairs)
    {
        if (pair.recent.slots > 0)
        {
            // A plan that delivers little must not earn a longer trial by that.
            const double before =
                m_isComparing ? pair.before.delivered / (pair.before.slots + 1) : 0;
            rate += std::max(pair.recent.delivered / pair.recent.slots, before) / pair.goal.burst;
            ++nFlows;
        }
    }
    const double seconds = rate > 0 ? TRIAL_FRAMES * nFlows / rate * m_secondsPerSlot : 0;
    return std::clamp(seconds, SHORTEST_TRIAL, LONGEST_TRIAL);
}

Belief
Supervisor::Compare() const
{
    std::vector<FlowTallies> flows;
    for (const auto& [ends, pair] : m_pairs)
    {
        FlowTallies& flow = flows.emplace_back(pair.goal);
        flow.arms = m_arm == TUNED ? std::array{pair.before, pair.after}
                                   : std::array{pair.after, pair.before};
    }
    LevelUntuned(flows);
    Belief gain = m_isComparing ? EstimateGain(flows, m_fairness, m_guardsWeakest) : Belief();
    gain.variance += DRIFT * DRIFT + std::pow(GetDemandChange(flows), 2);
    return gain;
}

Belief
Supervisor::Recall() const
{
    // A gain goes when the congestion that gave room for it does. A loss need not.
    const double moved = m_forecast - m_evidenceForecast;
    return {std::min(m_evidence.mean, std::max(m_evidence.mean + moved, 0.0)),
            m_evidence.variance + AGEING * m_evidenceAge +
                std::pow(RELATIVE_MODEL_ERROR * moved, 2)};
}

Belief
Supervisor::GetPrior(const Snapshot& snapshot, const Plan& plan)
{
    std::map<Key, FlowTallies> forecasts;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        const auto pair = m_pairs.find({flow.path[0], GetDestination(flow.path), flow.kind});
        if (pair == m_pairs.end() || flow.isAuxiliary)
        {
            continue;
        }
        FlowTallies& sum = forecasts.try_emplace(pair->first, pair->second.goal).first->second;
        sum.burst = 0;
        const auto forecast = plan.forecasts.find(flow.id);
        for (const Arm arm : {UNTUNED, TUNED})
        {
            if (forecast != plan.forecasts.end())
            {
                const double packets = forecast->second.throughput.at(arm) / flow.packetSlots;
                sum.arms.at(arm).Add({0, 0, packets, packets * forecast->second.delay.at(arm)});
                sum.arms.at(arm).slots = sum.arms.at(arm).closedLoopSlots = 1;
            }
        }
    }
    m_guardsWeakest = !plan.isSaturated && GuardsWeakest(snapshot);

    std::vector<FlowTallies> flows;
    std::vector<FlowTallies> recent;
    double delivered = 1;
    double predicted = 1;
    for (auto& [ends, pair] : m_pairs)
    {
        flows.push_back(forecasts[ends]);
        recent.emplace_back(pair.goal).arms[UNTUNED] = pair.recent;
        pair.rate = flows.back().arms.at(m_arm).delivered;
        pair.untunedForecast = flows.back().arms[UNTUNED].delivered;
        delivered += pair.predicted > 0 ? pair.recent.delivered : 0;
        predicted += pair.predicted;
    }
    m_forecast = EstimateGain(flows, m_fairness, m_guardsWeakest).mean;

    // The model may do the untuned devices an injustice: it has no capture, nor doubling windows.
    if (m_arm == UNTUNED && m_forecast > 0 && !plan.isSaturated)
    {
        LevelUntuned(recent);
        for (std::size_t i = 0; i < flows.size(); ++i)
        {
            if (const ArmTally& now = recent[i].arms[UNTUNED]; now.slots > 0)
            {
                ArmTally& untuned = flows[i].arms[UNTUNED];
                const double rate = (now.delivered + recent[i].burst / 2) / now.slots;
                untuned = {1, 0, rate, rate * untuned.delaySlots / (untuned.delivered + 1e-12), 1};
            }
        }
        const double checked = EstimateGain(flows, m_fairness, false).mean + MODEL_ERROR;
        m_credibility = std::clamp(checked / m_forecast, -1.0, 1.0);
    }
    m_forecast *= m_forecast > 0 && !plan.isSaturated ? m_credibility : 1;

    // Of saturated nodes the model is trusted, until the total strays by more than it can explain.
    const double misfit = std::abs(std::log(delivered / predicted)) - 4 / std::sqrt(predicted);
    const double error = plan.isSaturated && misfit < 2 * MODEL_ERROR && !m_isDoubted
                             ? 0
                             : MODEL_ERROR + RELATIVE_MODEL_ERROR * std::abs(m_forecast);
    m_isDoubted = plan.isSaturated && error > 0;
    return {m_forecast, error * error};
}

std::optional<Supervisor::Key>
Supervisor::FindCollapse()
{
    std::optional<Key> collapsed;
    for (auto& [ends, pair] : m_pairs)
    {
        const ArmTally& last = pair.last;
        const double expected = std::min({pair.rate * last.slots,
                                          pair.untunedRate * last.slots,
                                          last.closedLoopSlots > 0 ? HUGE_VAL : last.offered});
        const double ratio =
            (UNHARMED - COLLAPSED) * expected - last.delivered * std::log(UNHARMED / COLLAPSED);
        pair.shortfall = std::max(pair.shortfall + ratio / pair.goal.burst, 0.0);
        collapsed = pair.shortfall > ALARM ? ends : collapsed;
    }
    return collapsed;
}

bool
Supervisor::HasSpedUp()
{
    double sum = 0;
    for (auto& [ends, pair] : m_pairs)
    {
        pair.knownSlots = pair.knownSlots > 0 ? pair.knownSlots : pair.goal.packetSlots;
        sum += std::log(pair.knownSlots / pair.goal.packetSlots / SPEED_UP);
    }
    if (sum > 0)
    {
        for (auto& [ends, pair] : m_pairs)
        {
            pair.knownSlots = pair.goal.packetSlots;
        }
    }
    return sum > 0;
}

Arm
Supervisor::Choose(const Snapshot& snapshot, const Plan& plan, std::string& reason)
{
    const Belief prior = GetPrior(snapshot, plan);
    const auto choose = [&](Arm arm, const std::string& why) {
        reason = std::exchange(m_chosen, arm) == arm ? "" : why;
        return arm;
    };
    const bool wasLight = std::exchange(m_isLight, plan.isLight);
    if (plan.isLight)
    {
        m_favoured = m_chosen = UNTUNED;
        reason = wasLight ? "" : "tuned for delay, since the load is light";
        return TUNED;
    }
    m_chosen = wasLight ? TUNED : m_chosen;
    if (plan.p.empty())
    {
        m_favoured = UNTUNED;
        return choose(UNTUNED, "untuned, since the load is light");
    }
    if (prior.variance == 0)
    {
        m_favoured = TUNED;
        return choose(TUNED, "tuned, on the model of saturated nodes" + Show(prior, {}));
    }
    if (wasLight)
    {
        return choose(UNTUNED, "untuned, since the load has grown");
    }
    if (m_chosen != m_arm)
    {
        return m_chosen;
    }

    const Belief measured = Recall().Combine(Compare());
    Belief gain = prior.Combine(measured);
    // However bold a forecast is, it may not overrule what was measured by more than that's error.
    gain.mean = std::min(gain.mean, measured.mean + std::sqrt(measured.variance));
    const double goalGain = GetGoalGain(snapshot, plan);
    gain.mean += goalGain;
    const bool isBetter = gain.mean > (m_favoured == TUNED ? 0 : MARGIN * std::sqrt(gain.variance));
    m_betterSeconds = isBetter ? m_betterSeconds + snapshot.observation.seconds : 0;
    const bool isConclusive = IsConclusive(prior, gain);
    const bool isOver = m_spellSeconds >= m_trialSeconds;
    const double regret = -std::expm1(-std::abs(gain.mean));
    const double cost = m_trialSeconds *
                        std::max(regret, std::isinf(measured.variance) ? UNKNOWN_COST : LEAST_COST);
    const std::string figures =
        (std::abs(goalGain) > std::abs(gain.mean - goalGain) ? " by the flows' goals" : "") +
        Show(prior, measured);

    if (m_arm == TUNED)
    {
        // Before half a trial, most flows have had no turn yet.
        if (2 * m_spellSeconds >= m_trialSeconds &&
            gain.mean < (isOver ? 0 : -std::sqrt(gain.variance)))
        {
            // What the spell has cost must be made good before the plan is tried again.
            const double seconds = std::min(m_spellSeconds, WINDOW * m_trialSeconds);
            m_credit = std::min(m_credit, 0.0) - regret * seconds;
            m_favoured = UNTUNED;
            m_patience = std::min(BACKOFF * m_patience, SHARE_MEMORY);
            return choose(UNTUNED, "untuned, since the plan does worse" + figures);
        }
        if (HasSpedUp())
        {
            m_evidence = {};
            m_isComparing = false;
            m_favoured = UNTUNED;
            m_betterSeconds = 0;
            m_patience = std::max(m_patience, LONGEST_TRIAL);
            return choose(UNTUNED, "untuned, since the faster rates may serve it too");
        }
        m_favoured = isOver ? TUNED : m_favoured;
        m_patience = m_spellSeconds > WINDOW * LONGEST_TRIAL ? SHORTEST_TRIAL : m_patience;
        if (const std::optional<Key> ends = FindCollapse(); ends && m_credit > -cost)
        {
            m_credit = std::min(m_credit, 0.0) - cost;
            m_evidence = {};
            m_patience = std::min(BACKOFF * m_patience, SHARE_MEMORY);
            m_isComparing = false;
            return choose(UNTUNED,
                          "untuned, since a flow from device " +
                              std::to_string(std::get<0>(*ends)) + " has collapsed");
        }
    }
    else if (isOver)
    {
        const bool isAffordable =
            m_credit >= 0 || m_favoured == TUNED || measured.mean + goalGain > 0;
        m_favoured = m_betterSeconds >= (m_favoured == TUNED ? 1e-9 : m_patience) && isAffordable
                         ? TUNED
                         : UNTUNED;
        if (m_favoured == TUNED)
        {
            return choose(TUNED, "tuned, since the plan seems better" + figures);
        }
    }
    if (isOver && !isConclusive && m_credit >= cost)
    {
        m_credit = 0;
        return m_arm == TUNED ? choose(UNTUNED, "untuned, for a trial" + figures)
                              : choose(TUNED, "tuned, for a trial" + figures);
    }
    return m_arm;
}

} // namespace pcsma::control
