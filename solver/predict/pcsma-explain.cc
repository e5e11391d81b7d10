// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// doc/explaining.rst has the method.

#include "pcsma-explain.h"

#include "base/interrupt.h"
#include "graph/traffic.h"
#include "solver/predict/measure.h"

#include <numeric>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// A p at which a node harms nobody, and its throughput still shows how often it could start.
constexpr double WHISPER = 1e-15;

/// Of the shares of time, where the engine measures them.
constexpr double TIME_PRECISION = 0.005;

/// A gain in throughput this small is rounding, and the delay settles the order. So it does for one
/// below this share of a throughput that is only estimated.
constexpr double LEAST_GAIN = 1e-7;
constexpr double LEAST_GAIN_SHARE = 1e-3;

/// The chance that a node and its neighbours are all silent, from its throughput at @p p.
double
GetSilence(double throughput, double p, double txSlots)
{
    return throughput * (1 - p) / (p * txSlots);
}

/// Whether GetExactTime() holds, for a @p predictor that has been evaluated at @p p.
bool
HasExactTime(const Predictor& predictor, const Values& p)
{
    const Network& network = predictor.GetNetwork();
    return predictor.IsExact() && network.IsSaturated() &&
           (network.frames.collisionSlots > 0 || network.frames.GetCommonLength()) &&
           std::count(p.begin(), p.end(), 1.0) == 0;
}

/// A node's shares of time, from its @p throughput at @p p, and that which it has at a WHISPER.
TimeUse
GetExactTime(double p, double txSlots, double throughput, double whispered)
{
    const double freeWithout = GetSilence(whispered, WHISPER, txSlots);
    const double free = p > WHISPER ? GetSilence(throughput, p, txSlots) : freeWithout;
    const double silent = std::min(free / freeWithout, 1.0);
    TimeUse time;
    time[TimeUse::SENDING] = throughput;
    time[TimeUse::COLLIDING] = std::max(1 - silent - throughput, 0.0);
    time[TimeUse::DEFERRING] = std::max(silent - free, 0.0);
    time[TimeUse::BACKOFF] = free;
    return time;
}

/// Keep the @p nGreatest of one victim's @p list, with @p blame among the candidates.
void
Rank(std::vector<Blame>& list, const Blame& blame, double least, uint32_t nGreatest)
{
    const auto isGreater = [least](const Blame& a, const Blame& b) {
        const auto round = [least](double gain) { return std::abs(gain) < least ? 0 : gain; };
        return std::pair(round(a.gain), a.delayGain) > std::pair(round(b.gain), b.delayGain);
    };
    list.insert(std::upper_bound(list.begin(), list.end(), blame, isGreater), blame);
    list.resize(std::min<std::size_t>(list.size(), nGreatest));
}

std::vector<Blame>
Flatten(const std::vector<std::vector<Blame>>& lists)
{
    std::vector<Blame> all;
    for (const std::vector<Blame>& list : lists)
    {
        all.insert(all.end(), list.begin(), list.end());
    }
    return all;
}

/// A frame waits through what its node does while it holds any, at each hop for that node's delay.
TimeUse
GetFlowTime(const Flow& flow, const std::vector<TimeUse>& time, const Values& delays)
{
    const auto addShares = [](TimeUse& sum, TimeUse use, double weight) {
        use[TimeUse::HEARING] = use[TimeUse::IDLE] = 0;
        const double total = std::accumulate(use.begin(), use.end(), 0.0);
        sum.Add(use, total > 0 ? weight / total : 0);
    };
    TimeUse slots;
    std::for_each_n(flow.path.begin(), CountHops(flow.path), [&](uint32_t node) {
        addShares(slots, time[node], delays[node]);
    });
    TimeUse shares;
    addShares(shares, slots, 1);
    return shares;
}

} // namespace

std::vector<TimeUse>
PredictTimeUse(Predictor& predictor, const Values& p)
{
    const Network& network = predictor.GetNetwork();
    const Values throughput = predictor.Evaluate(p).throughput;
    std::vector<TimeUse> time(p.size());
    if (!HasExactTime(predictor, p))
    {
        Measure(network, p, TIME_PRECISION, 1, Aim::NMAE, {true, 0, &time});
        return time;
    }
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        CheckInterrupt();
        Values without = p;
        without[node] = WHISPER;
        time[node] = GetExactTime(p[node],
                                  network.frames.txSlots[node],
                                  throughput[node],
                                  predictor.Evaluate(without).throughput[node]);
    }
    return time;
}

Explanation
Explain(Predictor& predictor,
        const Values& p,
        uint32_t nGreatest,
        double tolerance,
        Remedy remedy,
        const std::function<void(uint64_t, uint64_t)>& progress)
{
    Explanation result{Predict(predictor, p, tolerance, remedy)};
    const bool isExact = HasExactTime(predictor, p); // Then one solution serves time and blame.
    result.time = isExact ? std::vector<TimeUse>(p.size()) : PredictTimeUse(predictor, p);
    Estimate& estimate = result.estimate;
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    std::vector<std::vector<uint32_t>> carried(p.size()); // the flows that each node sends
    for (uint32_t i = 0; i < flows.size(); ++i)
    {
        std::for_each_n(flows[i].path.begin(), CountHops(flows[i].path), [&](uint32_t node) {
            carried[node].push_back(i);
        });
    }

    std::vector<std::vector<Blame>> ofNodes(p.size());
    std::vector<std::vector<Blame>> ofFlows(flows.size());
    const Prediction& now = estimate.prediction;
    const double ownError = estimate.error;
    estimate.isExact = isExact; // The throughputs alone may be, where the engine measures the time.
    for (uint32_t by = 0; by < p.size(); ++by)
    {
        CheckInterrupt();
        if (progress)
        {
            progress(by, p.size());
        }
        if (carried[by].empty())
        {
            continue;
        }
        Values without = p;
        without[by] = isExact ? WHISPER : 0;
        const Estimate other = Predict(predictor, without, tolerance, remedy);
        if (isExact)
        {
            result.time[by] = GetExactTime(p[by],
                                           predictor.GetNetwork().frames.txSlots[by],
                                           now.throughput[by],
                                           other.prediction.throughput[by]);
        }
        const Prediction& then = p[by] > 0 ? other.prediction : now;
        estimate.error = std::max(estimate.error, other.error);
        estimate.isExact = estimate.isExact && other.isExact;
        const auto rank = [&](auto& lists, uint32_t victim, auto rates, auto delays) {
            const bool hasDelays = (now.*rates)[victim] > 0 && (then.*rates)[victim] > 0;
            Rank(lists[victim],
                 {victim,
                  by,
                  (then.*rates)[victim] - (now.*rates)[victim],
                  hasDelays ? (now.*delays)[victim] - (then.*delays)[victim] : 0},
                 std::max(LEAST_GAIN, ownError > 0 ? LEAST_GAIN_SHARE * (now.*rates)[victim] : 0),
                 nGreatest);
        };
        for (uint32_t node = 0; node < p.size(); ++node)
        {
            if (node != by && !carried[node].empty())
            {
                rank(ofNodes, node, &Prediction::throughput, &Prediction::delay);
            }
        }
        for (uint32_t flow = 0; flow < flows.size(); ++flow)
        {
            if (!std::binary_search(carried[by].begin(), carried[by].end(), flow))
            {
                rank(ofFlows, flow, &Prediction::flowThroughput, &Prediction::flowDelay);
            }
        }
    }
    if (estimate.error > std::max(tolerance, ownError))
    {
        estimate.warnings.push_back(DescribeError(estimate.error, tolerance) +
                                    "that is with one of the nodes silent");
    }
    estimate.error = std::max(estimate.error, isExact ? 0 : TIME_PRECISION);
    for (const Flow& flow : flows)
    {
        result.flowTime.push_back(GetFlowTime(flow, result.time, now.delay));
    }
    result.blame = Flatten(ofNodes);
    result.flowBlame = Flatten(ofFlows);
    return result;
}

} // namespace pcsma
