// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/wifi-estimator.h"

#include "dcf/internal/dcf-replay.h"
#include "dcf/wifi-stations.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Four such batches are a second at 54 Mb/s, which costs about a thousandth of 5 s in ns-3.
constexpr double BATCH_FRAMES = 750;
constexpr std::size_t LEAST_BATCHES = 4;

/// The most batches, at a precision of 1.
constexpr double BUDGET = 0.1;

/// The NMAE against ns-3's Wi-Fi that is left when all else is exact; see doc/wifi.rst.
constexpr double SLOT_MODEL_ERROR = 0.02;
constexpr double REPLAY_ERROR = 0.03;
constexpr double AGGREGATES_ERROR = 0.12;

constexpr const char* REPLAY = "dcf-replay";

/// The replay's cost grows with the square of the nodes.
constexpr uint32_t MAX_REPLAYED_NODES = 1000;

bool
IsLoaded(const Flow& flow)
{
    return flow.load > 0 && flow.load < SATURATED_LOAD;
}

} // namespace

WifiEstimator::WifiEstimator(Network network,
                             WifiTiming timing,
                             std::shared_ptr<const ThroughputModel> model)
    : m_network(std::move(network)),
      m_timing(std::move(timing)),
      m_model(std::move(model))
{
}

WifiResult
WifiEstimator::Predict(const std::vector<uint32_t>& windows, bool mayReplay, double tolerance)
{
    // Under load, an aggregate holds what has gathered, so frames have no one length.
    const std::vector<Flow>& flows = m_network.traffic.flows;
    const bool needsReplay =
        HasStations(m_network) ||
        (m_timing.packets > 1 && std::any_of(flows.begin(), flows.end(), IsLoaded));
    WifiResult result;
    if (!mayReplay || !needsReplay)
    {
        result = GetSlotModel().Evaluate(windows);
    }
    if (mayReplay && (needsReplay || result.error > tolerance))
    {
        result = Replay(windows, tolerance, 1);
    }
    if (result.error > tolerance)
    {
        result.warnings.push_back(DescribeError(result.error, tolerance) +
                                  (result.method == REPLAY
                                       ? "replays of this network settle slowly"
                                       : "the slot model cannot vouch for this network"));
    }
    return AddMethodError(result);
}

WifiResult
WifiEstimator::Replay(const std::vector<uint32_t>& windows,
                      double precision,
                      uint64_t seed,
                      Aim aim)
{
    if (m_network.graph.GetNNodes() > MAX_REPLAYED_NODES)
    {
        WifiResult result = GetSlotModel().Evaluate(windows);
        result.warnings.push_back(
            "past " + std::to_string(MAX_REPLAYED_NODES) +
            " nodes the slot model stands in for the replay, and is much rougher");
        return result;
    }
    if (!m_stations)
    {
        m_stations = ToStations(m_network);
    }
    const double duration = BATCH_FRAMES * m_timing.GetSuccessSlots() * m_timing.slot;
    const auto sum = [&](const WifiTally& tally, std::size_t nBatches) {
        return tally.Sum(m_network, m_timing, windows, duration * static_cast<double>(nBatches));
    };

    // The method of batch means. Batches merge as the run grows, so they outlast slow swings.
    std::vector<WifiTally> groups;
    std::size_t nBatches = 0;
    std::size_t size = 1;
    WifiResult result;
    ReplayDcf(*m_stations, m_timing, windows, duration, seed, [&](const WifiTally& batch) {
        if (nBatches++ % size == 0)
        {
            groups.emplace_back(*m_stations);
        }
        groups.back() += batch;
        if (nBatches < LEAST_BATCHES * size)
        {
            return true;
        }
        WifiTally total(*m_stations);
        std::for_each(groups.begin(), groups.end(), [&](const WifiTally& one) { total += one; });
        result = sum(total, nBatches);
        for (std::size_t i = 0; i < LEAST_BATCHES; ++i)
        {
            result.error +=
                GetDistance(aim, ToPrediction(sum(groups[i], size)), ToPrediction(result)) /
                (LEAST_BATCHES * std::sqrt(LEAST_BATCHES - 1));
        }
        groups[0] += groups[1];
        groups[3] += groups[2];
        groups.erase(groups.begin() + 1, groups.begin() + 3);
        size *= 2;
        return (result.error > precision ||
                AwaitsFlow(aim, ToPrediction(result), m_stations->traffic.flows)) &&
               static_cast<double>(nBatches) < BUDGET / std::pow(std::max(precision, 0.01), 2);
    });
    result.method = REPLAY;
    return result;
}

WifiResult
WifiEstimator::AddMethodError(WifiResult result) const
{
    const bool hasAggregates = m_timing.packets > 1 && HasStations(m_network);
    result.error = std::hypot(result.error,
                              hasAggregates             ? AGGREGATES_ERROR
                              : result.method == REPLAY ? REPLAY_ERROR
                                                        : SLOT_MODEL_ERROR);
    return result;
}

Prediction
WifiEstimator::ToPrediction(const WifiResult& result) const
{
    Prediction prediction{m_timing.ToShares(result.mbps),
                          {},
                          {},
                          m_timing.ToShares(result.flowMbps),
                          result.flowDelay,
                          result.success};
    std::replace_if(
        prediction.flowDelay.begin(),
        prediction.flowDelay.end(),
        [](double delay) { return std::isnan(delay); },
        1);
    return prediction;
}

DcfModel&
WifiEstimator::GetSlotModel()
{
    if (!m_slotModel)
    {
        m_slotModel.emplace(m_network, m_timing, m_model, GetDcfCorrection(m_timing));
    }
    return *m_slotModel;
}

} // namespace pcsma
