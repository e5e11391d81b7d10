// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/measure.h"

#include "base/interrupt.h"
#include "engine/slot-engine.h"
#include "solver/predict/internal/results.h"

#include <numeric>
#include <utility>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// A full start has this many frames in a queue at most, so that a sound network can drain them.
constexpr uint32_t FULL_QUEUE = 100;

/// Attempts that each run makes for each sender at least: enough to drain those and then be read.
constexpr double LEAST_ATTEMPTS = 4 * FULL_QUEUE;

/// Attempts, for each root of a sender, at a precision of 1. A well-mixed network needs a tenth.
constexpr double BUDGET = 200;

/// Attempts for each sender, however rough the precision: chains of queues take long to settle.
constexpr double LEAST_BUDGET = 400 * FULL_QUEUE;

/// A finer precision gets no larger budget, which is then some minutes' work for 100 nodes.
constexpr double FINEST = 1e-3;

/// A hop's figures lean on those of its whole node by this many frames, which a rare flow lacks.
constexpr double PRIOR_FRAMES = 4;

/// The share by which two lasting states differ at least.
constexpr double STATE_GAP = 0.05;

/// The mean relative error of the flows' delays in an answer whose check looked only at throughput.
constexpr double DELAY_PRECISION = 0.03;

/// A flow whose delay is longer by this factor from full queues has not seen them drain yet.
constexpr double UNDRAINED = 1.3;

/// A throughput too small to matter, which keeps the errors of a dead network finite.
constexpr double NEGLIGIBLE = 1e-5;

/// What happened to frames on a hop or at a node, in one run or several.
struct Tally
{
    double offered{0};
    double refused{0};
    double attempts{0};
    double successes{0};
    double abandoned{0};
    double delay{0};

    void Add(const Tally& more, double factor = 1)
    {
        offered += factor * more.offered;
        refused += factor * more.refused;
        attempts += factor * more.attempts;
        successes += factor * more.successes;
        abandoned += factor * more.abandoned;
        delay += factor * more.delay;
    }
};

struct Reading
{
    double slots{0};
    Values backlogged{}; ///< by node, in slots
    std::vector<Tally> hops{};
    std::vector<TimeUse> time{};          ///< by node, if asked for
    std::vector<DelayHistogram> delays{}; ///< by flow, if asked for

    /// @param factor 1 or -1
    void Add(const Reading& more, double factor = 1)
    {
        time.resize(std::max(time.size(), more.time.size()));
        delays.resize(std::max(delays.size(), more.delays.size()));
        for (std::size_t node = 0; node < more.time.size(); ++node)
        {
            time[node].Add(more.time[node], factor);
        }
        for (std::size_t flow = 0; flow < more.delays.size(); ++flow)
        {
            factor > 0 ? delays[flow] += more.delays[flow]
                       : delays[flow] = delays[flow] - more.delays[flow];
        }
        slots += factor * more.slots;
        backlogged.resize(std::max(backlogged.size(), more.backlogged.size()));
        hops.resize(std::max(hops.size(), more.hops.size()));
        for (std::size_t node = 0; node < more.backlogged.size(); ++node)
        {
            backlogged[node] += factor * more.backlogged[node];
        }
        for (std::size_t hop = 0; hop < more.hops.size(); ++hop)
        {
            hops[hop].Add(more.hops[hop], factor);
        }
    }
};

/// One run, which is read over its last three quarters.
class Run
{
  public:
    Run(const Network& network, const Values& p, uint64_t seed, bool startsFull, Extras extras)
        : m_engine(network, p, seed),
          m_nNodes(network.graph.GetNNodes()),
          m_extras(extras)
    {
        if (extras.time != nullptr)
        {
            m_engine.KeepAccounts(false);
        }
        m_engine.FillQueues(startsFull ? std::min(network.traffic.queue, FULL_QUEUE) : 0);
    }

    /// Go on to twice the last length. @return the work so far, in attempts or what costs as much
    double Double(uint64_t slots)
    {
        constexpr uint64_t N_PARTS = 16;
        const std::vector<Flow>& flows = m_engine.GetTraffic().flows;
        const bool hasPhases = std::any_of(flows.begin(), flows.end(), [](const Flow& flow) {
            return flow.arrivals.isPeriodic;
        });
        for (uint64_t part = N_PARTS / 2 + 1; part <= N_PARTS; ++part)
        {
            CheckInterrupt();
            for (uint32_t node = 0; hasPhases && node < m_nNodes; ++node)
            {
                m_engine.RestartArrivals(node); // The answer is a mean over the phases.
            }
            m_engine.RunThrough(slots / N_PARTS * part, nullptr);
        }
        const auto real = [](uint64_t count) { return static_cast<double>(count); };
        m_quarter = std::exchange(m_half, std::exchange(m_whole, {real(slots)}));
        for (uint32_t node = 0; node < m_nNodes; ++node)
        {
            m_whole.backlogged.push_back(real(m_engine.GetCounters(node).backloggedSlots));
            if (m_extras.time != nullptr)
            {
                m_whole.time.push_back(m_engine.GetAccount(node).slots);
            }
        }
        for (uint32_t flow = 0; m_extras.percentile > 0 && flow < flows.size(); ++flow)
        {
            m_whole.delays.push_back(m_engine.GetFlowCounters(flow).delays);
        }
        Tally all;
        for (const HopCounters& hop : m_engine.GetHopCounters())
        {
            all.Add(m_whole.hops.emplace_back(Tally{real(hop.link.offered),
                                                    real(hop.queueDrops),
                                                    real(hop.link.attempts),
                                                    real(hop.link.successes),
                                                    real(hop.retryDrops),
                                                    real(hop.delaySlots)}));
        }
        m_attempts = all.attempts;
        // A refused frame costs about an eighth of an attempt, and a busy slot a look at each node.
        return all.attempts + std::min(all.refused, real(slots) * m_nNodes) / 8 +
               std::min(all.attempts, real(slots)) * m_nNodes / 64;
    }

    double GetAttempts() const
    {
        return m_attempts;
    }

    void AddTo(Reading& pool) const
    {
        pool.Add(m_whole);
        pool.Add(m_quarter, -1);
    }

  private:
    SlotEngine m_engine;
    uint32_t m_nNodes;
    Extras m_extras;
    double m_attempts{0};
    Reading m_quarter;
    Reading m_half;
    Reading m_whole;
};

double
Divide(double part, double whole, double otherwise)
{
    return whole > 0 ? part / whole : otherwise;
}

/**
 * A flow's rate is its load times the share of its frames that survive each hop. Unlike a count of
 * deliveries, that has none of the noise of the arrivals, and serves a flow that sent nothing.
 */
Estimate
Interpret(const Reading& reading,
          const Network& network,
          const std::vector<Flow>& flows,
          double percentile)
{
    const std::size_t n = reading.backlogged.size();
    std::vector<Tally> nodes(n);
    auto hop = reading.hops.begin();
    for (const Flow& flow : flows)
    {
        for (std::size_t i = 0; i < CountHops(flow.path); ++i)
        {
            nodes[flow.path[i]].Add(*hop++);
        }
    }

    Estimate estimate;
    Prediction& result = estimate.prediction;
    result.throughput.resize(n);
    result.delay.resize(n);
    Values served(n); // the share of the accepted frames, which is below 1 while a queue grows
    for (std::size_t node = 0; node < n; ++node)
    {
        const Tally& own = nodes[node];
        const double busy = reading.backlogged[node] / reading.slots;
        const double sent = own.successes + own.abandoned + 1 - busy;
        served[node] = std::min(sent / (busy * (own.offered - own.refused) + 1 - busy + 1e-9), 1.0);
        // So few frames from a node that mostly holds some are luck, which a search would seize on.
        served[node] =
            busy >= 0.5 && own.successes + own.abandoned < PRIOR_FRAMES ? 0 : served[node];
        result.backlog.push_back(busy);
        result.success.push_back(Divide(own.successes, own.attempts, 0));
        estimate.overloaded.push_back(busy * own.offered > sent + std::sqrt(own.offered));
    }

    hop = reading.hops.begin();
    for (const Flow& flow : flows)
    {
        const double txSlots = network.frames.txSlots[flow.path.front()];
        const bool isStanding = flow.load == SATURATED_LOAD;
        double rate = isStanding ? 0 : flow.load / txSlots;
        double delay = 0;
        for (std::size_t i = 0; i < CountHops(flow.path); ++i, ++hop)
        {
            const uint32_t node = flow.path[i];
            const Tally& all = nodes[node];
            const auto lean = [&](double part, double whole, double pooled) {
                return (part + PRIOR_FRAMES * pooled) / (whole + PRIOR_FRAMES);
            };
            const double refused =
                lean(hop->refused, hop->offered, Divide(all.refused, all.offered, 0));
            const double abandoned = lean(hop->abandoned,
                                          hop->abandoned + hop->successes,
                                          Divide(all.abandoned, all.abandoned + all.successes, 0));
            // Where nothing got through, a frame has waited for as long as its node held one.
            result.delay[node] = Divide(all.delay, all.successes, reading.backlogged[node]);
            delay += lean(hop->delay, hop->successes, result.delay[node]);
            // A flood's survivors are too few a share to round well, so they are counted too.
            rate = i == 0 && (isStanding || refused > 0.5) && served[node] > 0
                       ? hop->successes / reading.slots
                       : rate * (1 - refused) * served[node] * (1 - abandoned);
            result.throughput[node] += rate * network.frames.txSlots[node];
        }
        result.flowThroughput.push_back(rate * txSlots);
        result.flowDelay.push_back(delay);
    }
    for (std::size_t i = 0; i < reading.delays.size(); ++i)
    {
        const double delay = reading.delays[i].GetQuantile(percentile / 100);
        estimate.flowPercentile.push_back(std::isnan(delay) ? result.flowDelay[i] : delay);
    }
    return estimate;
}

double
GetNmae(const Values& estimate, const Values& truth)
{
    double error = 0;
    for (std::size_t i = 0; i < truth.size(); ++i)
    {
        error += std::abs(estimate[i] - truth[i]);
    }
    return error / std::max(std::accumulate(truth.begin(), truth.end(), 0.0), NEGLIGIBLE);
}

/// The mean relative difference.
double
GetGap(const Values& a, const Values& b)
{
    double sum = 0;
    for (std::size_t i = 0; i < b.size(); ++i)
    {
        sum += Divide(2 * std::abs(a[i] - b[i]), a[i] + b[i], 0);
    }
    return Divide(sum, static_cast<double>(b.size()), 0);
}

bool
HasDrained(const Values& fromFull, const Values& fromEmpty)
{
    const auto isNear = [](double full, double empty) { return full <= UNDRAINED * empty; };
    return std::equal(fromFull.begin(), fromFull.end(), fromEmpty.begin(), isNear);
}

} // namespace

double
GetNmae(const Prediction& estimate, const Prediction& truth)
{
    return std::max(GetNmae(estimate.throughput, truth.throughput),
                    GetNmae(estimate.flowThroughput, truth.flowThroughput));
}

double
GetDistance(Aim aim, const Prediction& estimate, const Prediction& truth)
{
    return aim == Aim::NMAE ? GetNmae(estimate, truth)
                            : GetGap(estimate.flowThroughput, truth.flowThroughput);
}

bool
AwaitsFlow(Aim aim, const Prediction& measured, const std::vector<Flow>& flows)
{
    const auto isServed = [](const Flow& flow, double rate) { return flow.load == 0 || rate > 0; };
    return aim == Aim::EVERY_FLOW &&
           !std::equal(flows.begin(), flows.end(), measured.flowThroughput.begin(), isServed);
}

Estimate
Measure(const Network& network,
        const Values& p,
        double precision,
        uint64_t seed,
        Aim aim,
        const Extras& extras)
{
    const std::vector<Flow> flows = network.GetFlows();
    std::vector<bool> isSender(p.size());
    for (const Flow& flow : flows)
    {
        std::for_each_n(flow.path.begin(), CountHops(flow.path), [&](uint32_t node) {
            isSender[node] = true;
        });
    }
    const auto nSenders = static_cast<double>(std::count(isSender.begin(), isSender.end(), true));
    const double budget =
        std::max(LEAST_BUDGET * nSenders,
                 BUDGET * std::sqrt(nSenders) / std::pow(std::max(precision, FINEST), 2));

    // A small network can linger in one of a few phases, so it takes more runs to see them all.
    const std::size_t nRuns = nSenders < 64 ? 8 : 4;
    std::vector<Run> runs;
    runs.reserve(nRuns);
    for (std::size_t i = 0; i < nRuns; ++i)
    {
        runs.emplace_back(network, p, RandomBits(seed, i), i >= nRuns / 2, extras);
    }
    const auto add = [&](std::size_t first, std::size_t count) {
        Reading sum;
        std::for_each_n(&runs[first], count, [&](const Run& run) { run.AddTo(sum); });
        return sum;
    };
    double delayError = 0; // of the last pool
    const auto pool = [&](std::size_t first, std::size_t count) {
        const Reading sum = add(first, count);
        Estimate pooled = Interpret(sum, network, flows, extras.percentile);
        const double share = 1 / (static_cast<double>(count) * std::sqrt(count - 1));
        pooled.error = NEGLIGIBLE; // Runs that agree to the last frame are still not exact.
        delayError = 0;
        for (std::size_t i = first; i < first + count; ++i)
        {
            const Estimate own = Interpret(add(i, 1), network, flows, extras.percentile);
            pooled.error += share * GetDistance(aim, own.prediction, pooled.prediction);
            delayError +=
                share * std::max(GetGap(own.prediction.flowDelay, pooled.prediction.flowDelay),
                                 GetGap(own.flowPercentile, pooled.flowPercentile));
        }
        for (std::size_t node = 0; node < sum.time.size(); ++node)
        {
            extras.time->resize(sum.time.size());
            TimeUse& shares = extras.time->at(node) = {};
            shares.Add(sum.time[node], 1 / sum.slots);
            // A frame that began before the reading, and then failed, is taken back from its time.
            shares[TimeUse::SENDING] = std::max(shares[TimeUse::SENDING], 0.0);
        }
        Results results = Results::FromValues(pooled.prediction);
        results.Confine(network, flows);
        pooled.prediction = results.GetValues();
        pooled.method = "engine";
        return pooled;
    };

    for (uint64_t slots = 64;; slots *= 2)
    {
        double work = 0;
        double attempts = HUGE_VAL;
        for (Run& run : runs)
        {
            work += run.Double(slots);
            attempts = std::min(attempts, run.GetAttempts());
        }
        const bool isSpent = work > budget / 2 || slots > uint64_t{1} << 50U;
        if (attempts < LEAST_ATTEMPTS * nSenders && !isSpent)
        {
            continue;
        }
        const Estimate full = pool(nRuns / 2, nRuns / 2);
        const Estimate empty = pool(0, nRuns / 2);
        const double gap = GetDistance(aim, full.prediction, empty.prediction);
        const bool isSplit = gap > std::max(STATE_GAP, 4 * std::hypot(empty.error, full.error));
        if (isSpent && isSplit)
        {
            Estimate both = empty;
            both.jammed = full.prediction;
            return both;
        }
        Estimate all = pool(0, nRuns);
        const double error = std::max(all.error, extras.hasDelays ? delayError : 0);
        // A search may hold a slow recovery against a p, but an answer is for the long run.
        const bool awaitsDrain = aim == Aim::NMAE && extras.hasDelays &&
                                 !HasDrained(full.prediction.flowDelay, empty.prediction.flowDelay);
        const bool awaits = isSplit || awaitsDrain || AwaitsFlow(aim, all.prediction, flows);
        if (isSpent || (error <= precision && !awaits))
        {
            return all;
        }
    }
}

void
MeasureDelays(const Network& network,
              const Values& p,
              uint64_t seed,
              double percentile,
              Estimate& estimate)
{
    const std::vector<Flow>& flows = network.traffic.flows;
    if (!estimate.jammed && std::any_of(flows.begin(), flows.end(), IsQueued))
    {
        const Estimate timed =
            Measure(network, p, DELAY_PRECISION, seed, Aim::NMAE, {true, percentile});
        estimate.prediction.backlog = timed.prediction.backlog;
        estimate.prediction.delay = timed.prediction.delay;
        estimate.prediction.flowDelay = timed.prediction.flowDelay;
        estimate.flowPercentile = timed.flowPercentile;
    }
}

} // namespace pcsma
