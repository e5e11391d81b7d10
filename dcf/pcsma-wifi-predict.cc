// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-predict.h"

#include "dcf/internal/batch-means.h"
#include "dcf/internal/wifi-estimator.h"
#include "dcf/wifi-stations.h"
#include "pcsma-error.h"
#include "pcsma-utility.h"
#include "solver/optimize/referee.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace pcsma
{

namespace
{

constexpr double START_WINDOW = 63;

/// Finds windows by the slot model's gradient, with the replay as the referee.
class WindowSearch
{
  public:
    WindowSearch(const Network& network,
                 const Wifi& wifi,
                 const WindowRange& range,
                 const std::shared_ptr<const ThroughputModel>& model)
        : m_estimator(network, wifi, model),
          m_model(m_estimator.GetSlotModel()),
          m_timing(GetWifiTiming(wifi)),
          m_range(range),
          m_nNodes(network.graph.GetNNodes())
    {
    }

    WifiOptimum Run(OptimizerOptions goal)
    {
        Predictor& predictor = m_model.GetPredictor();
        goal.minP = ToProbabilities(Values(m_nNodes, m_range.max));
        goal.maxP = ToProbabilities(Values(m_nNodes, m_range.min));
        goal.start = ToProbabilities(Values(m_nNodes, START_WINDOW));
        goal.tolerance = std::max(goal.tolerance, 1e-5); // Windows are whole numbers.
        goal.weights = GetWeights(predictor.GetNetwork(), goal.weights);
        m_extras = GetExtras(goal);
        const OptimizerSummary proposal = Optimize(predictor, goal);

        const auto referee = [this](const Values& p, double precision, uint64_t seed) {
            m_precision = precision;
            m_seed = seed;
            const WifiResult& result = Replay(ToWindows(p));
            Estimate estimate{{m_timing.ToShares(result.mbps),
                               {},
                               {},
                               m_timing.ToShares(result.flowMbps),
                               GetDelays(result, 0, 1),
                               result.success},
                              result.error};
            if (m_extras.percentile > 0 && !result.flowDelays.empty())
            {
                estimate.flowPercentile = GetDelays(result, m_extras.percentile, 1);
            }
            return estimate;
        };
        const CheckedOptimum optimum =
            CheckOptimum(predictor, proposal, goal, referee, {ToProbabilities(Replay({}).window)});
        const WifiResult dcf = Replay({});
        const bool doesDcfMeet = Meets(dcf, goal);
        if (!optimum.summary.isFeasible && !doesDcfMeet)
        {
            const std::string& message = optimum.summary.message;
            throw LimitError("found no windows from " + std::to_string(m_range.min) + " to " +
                             std::to_string(m_range.max) + " that meet the limits" +
                             message.substr(message.find(';')));
        }

        const auto report = [this](const Windows& windows) {
            return m_estimator.AddMethodError(Replay(windows));
        };
        const Windows best = ToWindows(optimum.summary.p);
        const Windows common = ToWindows(Values(m_nNodes, optimum.commonP));
        WifiOptimum result{best,
                           report(best),
                           common.front(),
                           report(common),
                           report({}),
                           goal.weights};
        result.keepsDcf =
            doesDcfMeet && (!optimum.summary.isFeasible || Beats(dcf, result.tuned, goal));
        if (result.keepsDcf)
        {
            result.tuned = result.dcf;
            result.tuned.warnings.emplace_back(
                "plain DCF is predicted to do better than any fixed windows that were found, so "
                "these figures and mean windows are its own");
        }
        return result;
    }

  private:
    using Values = std::vector<double>;
    using Windows = std::vector<uint32_t>;

    bool Meets(const WifiResult& result, const OptimizerOptions& goal) const
    {
        return std::equal(goal.minThroughput.begin(),
                          goal.minThroughput.end(),
                          m_timing.ToShares(result.flowMbps).begin(),
                          std::less_equal<>()) &&
               std::equal(goal.maxDelay.begin(),
                          goal.maxDelay.end(),
                          GetDelays(result, goal.delayPercentile, 1).begin(),
                          [](double most, double delay) { return most == 0 || delay <= most; });
    }

    /// In utility, once the throughputs of @p result are credited with the delay that it saves.
    static bool Beats(const WifiResult& result,
                      const WifiResult& other,
                      const OptimizerOptions& goal)
    {
        const auto getDelay = [&goal](const WifiResult& one) {
            return GetGeometricMean(GetDelays(one, goal.delayPercentile, 1), goal.weights);
        };
        const double credit = std::pow(getDelay(other) / getDelay(result), goal.delayWeight);
        Values mbps = result.flowMbps;
        std::for_each(mbps.begin(), mbps.end(), [credit](double& own) { own *= credit; });
        return GetUtility(mbps, goal.weights, goal.fairness) >
               GetUtility(other.flowMbps, goal.weights, goal.fairness);
    }

    Values ToProbabilities(Values windows) const
    {
        for (double& window : windows)
        {
            window = m_model.ToProbability(window, window, 0);
        }
        return windows;
    }

    Windows ToWindows(const Values& p) const
    {
        Windows windows(p.size());
        std::transform(p.begin(), p.end(), windows.begin(), [this](double own) {
            return m_model.ToWindow(own, m_range);
        });
        return windows;
    }

    /// As the referee was last asked to, which in the end is for the report.
    const WifiResult& Replay(const Windows& windows)
    {
        const auto [entry, isNew] = m_known.try_emplace({windows, m_seed});
        if (isNew)
        {
            entry->second =
                m_estimator.Replay(windows, m_precision, m_seed, Aim::EVERY_FLOW, m_extras);
        }
        return entry->second;
    }

    WifiEstimator m_estimator;
    DcfModel& m_model;
    WifiTiming m_timing;
    WindowRange m_range;
    std::size_t m_nNodes;
    double m_precision{DEFAULT_TOLERANCE};
    uint64_t m_seed{0};
    Extras m_extras;
    std::map<std::pair<Windows, uint64_t>, WifiResult> m_known;
};

} // namespace

WifiResult
PredictWifi(const Network& network,
            const Wifi& wifi,
            const std::vector<uint32_t>& windows,
            const std::shared_ptr<const ThroughputModel>& model,
            bool mayReplay,
            double tolerance)
{
    const WifiTiming timing = GetWifiTiming(wifi);
    return WifiEstimator(PrepareForWifi(network, timing, windows), wifi, model)
        .Predict(windows, mayReplay, tolerance);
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
    return WindowSearch(PrepareForWifi(network, timing, {}), wifi, range, model)
        .Run(std::move(goal));
}

} // namespace pcsma
