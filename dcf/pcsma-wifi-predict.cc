// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-predict.h"

#include "dcf/internal/wifi-estimator.h"
#include "dcf/wifi-stations.h"
#include "pcsma-error.h"
#include "pcsma-utility.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr double START_WINDOW = 63;
constexpr uint32_t MAX_ROUNDS = 6; ///< of tightening the limits until the windows meet them
constexpr double EFFORT = 2;       ///< Candidates are close, so they get longer replays.
constexpr double STARVED = 1e-3;   ///< the share that a flow counts for at least

/// Finds windows by the slot model's gradient, and judges them by the estimator.
class WindowSearch
{
  public:
    WindowSearch(const Network& network,
                 const WifiTiming& timing,
                 OptimizerOptions goal,
                 const WindowRange& range,
                 const std::shared_ptr<const ThroughputModel>& model)
        : m_estimator(network, timing, model),
          m_capacity(timing.GetCapacity()),
          m_goal(std::move(goal)),
          m_range(range)
    {
        const auto fill = [&](double window) {
            const double p = m_estimator.GetSlotModel().ToProbability(window, window, 0);
            return std::vector<double>(network.graph.GetNNodes(), p);
        };
        m_goal.minP = fill(range.max);
        m_goal.maxP = fill(range.min);
        m_goal.start = fill(START_WINDOW);
        m_goal.tolerance = std::max(m_goal.tolerance, 1e-5); // Windows are whole numbers.

        const std::vector<Flow> flows = network.GetFlows();
        const bool hasWeights = !m_goal.weights.empty();
        m_goal.weights.resize(hasWeights ? m_goal.weights.size() : flows.size());
        for (std::size_t i = 0; i < std::min(flows.size(), m_goal.weights.size()); ++i)
        {
            const double weight = hasWeights ? m_goal.weights[i] : flows[i].weight;
            m_goal.weights[i] = flows[i].load > 0 ? weight : 0;
        }
    }

    WifiOptimum Run()
    {
        OptimizerOptions goal = m_goal;
        Candidate found = Judge(Climb(goal)); // This checks the goal, so it comes first.
        const std::vector<uint32_t> alike(goal.start.size(),
                                          m_range.Round(WindowToProbability(START_WINDOW)));
        const Candidate common = Rescale(Judge(alike));
        Candidate best = std::max(common, Rescale(found));
        for (uint32_t round = 0; round < MAX_ROUNDS && found.shortfall > 0; ++round)
        {
            Tighten(goal, found.result);
            found = Judge(Climb(goal));
            best = std::max(best, found);
        }
        if (best.shortfall > 0)
        {
            throw LimitError("found no windows from " + std::to_string(m_range.min) + " to " +
                             std::to_string(m_range.max) +
                             " that meet every minimum throughput and maximum delay");
        }
        const Candidate dcf = Judge({});
        if (dcf.shortfall == 0 && GetUtilityOf(best.result, 1.01) < dcf.utility)
        {
            best.result.warnings.emplace_back(
                "plain DCF is predicted to do better than these windows");
        }
        return {best.windows,
                best.result,
                common.windows.front(),
                common.result,
                dcf.result,
                m_goal.weights};
    }

  private:
    struct Candidate
    {
        std::vector<uint32_t> windows;
        WifiResult result;
        double utility;
        double shortfall; ///< by which the minimums and delays are missed, in total

        bool operator<(const Candidate& other) const
        {
            return std::pair(-shortfall, utility) < std::pair(-other.shortfall, other.utility);
        }
    };

    /// The windows at the slot model's optimum, from which @p goal then starts.
    std::vector<uint32_t> Climb(OptimizerOptions& goal)
    {
        DcfModel& model = m_estimator.GetSlotModel();
        goal.start = Optimize(model.GetPredictor(), goal).p;
        const std::vector<double>& success = model.GetPredictor().Evaluate(goal.start).success;
        std::vector<uint32_t> windows;
        for (std::size_t node = 0; node < success.size(); ++node)
        {
            windows.push_back(model.ToWindow(goal.start[node], 1 - success[node], m_range));
        }
        return windows;
    }

    /// Widen or narrow all the windows by one factor, for as long as that helps.
    Candidate Rescale(Candidate best)
    {
        const std::vector<uint32_t> base = best.windows;
        double scale = 1;
        for (const double step : {2.0, 0.5, 1.4, 1 / 1.4, 1.15, 1 / 1.15})
        {
            for (;; scale *= step)
            {
                std::vector<uint32_t> windows = base;
                for (uint32_t& window : windows)
                {
                    window = m_range.Round(WindowToProbability(window * scale * step));
                }
                Candidate next = windows == best.windows ? best : Judge(std::move(windows));
                if (!(best < next))
                {
                    break;
                }
                best = std::move(next);
            }
        }
        return best;
    }

    double GetUtilityOf(const WifiResult& result, double factor) const
    {
        std::vector<double> shares = result.flowMbps;
        for (double& share : shares)
        {
            share = std::max(factor * share / m_capacity, STARVED);
        }
        return GetUtility(shares, m_goal.weights, m_goal.fairness);
    }

    /// The factors, from 1 to 2, by which a flow's rate is too low and its delay too high.
    std::pair<double, double> GetMisses(const WifiResult& result, std::size_t flow) const
    {
        const double least = m_goal.minThroughput.empty() ? 0 : m_goal.minThroughput[flow];
        const double most = m_goal.maxDelay.empty() ? 0 : m_goal.maxDelay[flow];
        const double rate = result.flowMbps[flow] / m_capacity;
        const double delay = result.flowDelay[flow];
        return {rate < least ? least / std::max(rate, least / 2) : 1,
                most > 0 && delay > most ? std::min(delay / most, 2.0) : 1};
    }

    Candidate Judge(std::vector<uint32_t> windows)
    {
        WifiResult result = m_estimator.Estimate(windows, EFFORT);
        const double utility = GetUtilityOf(result, 1);
        double shortfall = 0;
        for (std::size_t flow = 0; flow < result.flowMbps.size(); ++flow)
        {
            const auto [rate, delay] = GetMisses(result, flow);
            shortfall += std::log(rate * delay);
        }
        return {std::move(windows), std::move(result), utility, shortfall};
    }

    /// Ask the slot model for as much more as @p result fell short, and a little.
    void Tighten(OptimizerOptions& goal, const WifiResult& result) const
    {
        for (std::size_t flow = 0; flow < result.flowMbps.size(); ++flow)
        {
            const auto [rate, delay] = GetMisses(result, flow);
            if (rate > 1)
            {
                goal.minThroughput[flow] = std::min(1.01 * rate * goal.minThroughput[flow], 1.0);
            }
            if (delay > 1)
            {
                goal.maxDelay[flow] /= 1.01 * delay;
            }
        }
    }

    WifiEstimator m_estimator;
    double m_capacity;
    OptimizerOptions m_goal;
    WindowRange m_range;
};

} // namespace

WifiResult
PredictWifi(const Network& network,
            const Wifi& wifi,
            const std::vector<uint32_t>& windows,
            const std::shared_ptr<const ThroughputModel>& model,
            bool mayReplay)
{
    const WifiTiming timing = GetWifiTiming(wifi);
    WifiEstimator estimator(PrepareForWifi(network, timing, windows), timing, model);
    return mayReplay ? estimator.Estimate(windows) : estimator.GetSlotModel().Evaluate(windows);
}

WifiOptimum
OptimizeWifi(const Network& network,
             const Wifi& wifi,
             OptimizerOptions goal,
             const WindowRange& range,
             const std::shared_ptr<const ThroughputModel>& model)
{
    range.Check();
    const WifiTiming timing = GetWifiTiming(wifi);
    return WindowSearch(PrepareForWifi(network, timing, {}), timing, std::move(goal), range, model)
        .Run();
}

} // namespace pcsma
