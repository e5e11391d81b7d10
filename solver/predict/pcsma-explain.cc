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

/// A gain in throughput this small is rounding, and the delay settles the order.
constexpr double LEAST_GAIN = 1e-7;

/// The chance that a node and its neighbours are all silent, from its throughput at @p p.
double
GetSilence(double throughput, double p, double txSlots)
{
    return throughput * (1 - p) / (p * txSlots);
}

/// Keep the @p nGreatest of one victim's @p list, with @p blame among the candidates.
void
Rank(std::vector<Blame>& list, const Blame& blame, uint32_t nGreatest)
{
    const auto isGreater = [](const Blame& a, const Blame& b) {
        const auto round = [](double gain) { return std::abs(gain) < LEAST_GAIN ? 0 : gain; };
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
    const Frames& frames = network.frames;
    const Values throughput = predictor.Evaluate(p).throughput;
    std::vector<TimeUse> time(p.size());
    if (!predictor.IsExact() || !network.IsSaturated() ||
        !(frames.collisionSlots > 0 || frames.GetCommonLength()) ||
        std::count(p.begin(), p.end(), 1.0) > 0)
    {
        Measure(network, p, TIME_PRECISION, 1, Aim::NMAE, {true, 0, &time});
        return time;
    }
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        CheckInterrupt();
        Values without = p;
        without[node] = WHISPER;
        const double txSlots = frames.txSlots[node];
        const double alone = predictor.Evaluate(without).throughput[node];
        const double freeWithout = GetSilence(alone, WHISPER, txSlots);
        const double free =
            p[node] > WHISPER ? GetSilence(throughput[node], p[node], txSlots) : freeWithout;
        const double silent = std::min(free / freeWithout, 1.0);
        time[node][TimeUse::SENDING] = throughput[node];
        time[node][TimeUse::COLLIDING] = std::max(1 - silent - throughput[node], 0.0);
        time[node][TimeUse::DEFERRING] = std::max(silent - free, 0.0);
        time[node][TimeUse::BACKOFF] = free;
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
    Explanation result{Predict(predictor, p, tolerance, remedy), PredictTimeUse(predictor, p)};
    Estimate& estimate = result.estimate;
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    std::vector<std::vector<uint32_t>> carried(p.size()); // the flows that each node sends
    for (uint32_t i = 0; i < flows.size(); ++i)
    {
        result.flowTime.push_back(GetFlowTime(flows[i], result.time, estimate.prediction.delay));
        std::for_each_n(flows[i].path.begin(), CountHops(flows[i].path), [&](uint32_t node) {
            carried[node].push_back(i);
        });
    }

    std::vector<std::vector<Blame>> ofNodes(p.size());
    std::vector<std::vector<Blame>> ofFlows(flows.size());
    const Prediction& now = estimate.prediction;
    const double ownError = estimate.error;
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
        without[by] = 0;
        const Estimate other = Predict(predictor, without, tolerance, remedy);
        const Prediction& then = other.prediction;
        estimate.error = std::max(estimate.error, other.error);
        estimate.isExact = estimate.isExact && other.isExact;
        const auto rank = [&](auto& lists, uint32_t victim, auto rates, auto delays) {
            const bool hasDelays = (now.*rates)[victim] > 0 && (then.*rates)[victim] > 0;
            Rank(lists[victim],
                 {victim,
                  by,
                  (then.*rates)[victim] - (now.*rates)[victim],
                  hasDelays ? (now.*delays)[victim] - (then.*delays)[victim] : 0},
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
    result.blame = Flatten(ofNodes);
    result.flowBlame = Flatten(ofFlows);
    return result;
}

} // namespace pcsma
