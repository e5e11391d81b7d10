// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/wifi-estimator.h"

#include "dcf/internal/batch-means.h"
#include "dcf/wifi-stations.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// The NMAE against ns-3's Wi-Fi that is left when all else is exact; see doc/wifi.rst.
constexpr double SLOT_MODEL_ERROR = 0.02;
constexpr double SLOTTED_AGGREGATES_ERROR = 0.12;

/// A search for windows needs dozens of replays, which past this would take minutes.
constexpr uint32_t MAX_REPLAYED_NODES = 1000;

bool
IsLoaded(const Flow& flow)
{
    return flow.load > 0 && flow.load < SATURATED_LOAD;
}

} // namespace

WifiEstimator::WifiEstimator(Network network,
                             Wifi wifi,
                             std::shared_ptr<const ThroughputModel> model)
    : m_network(std::move(network)),
      m_wifi(std::move(wifi)),
      m_timing(GetWifiTiming(m_wifi)),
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
                      Aim aim,
                      const Extras& extras)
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
        m_stations = ToStations(m_network, m_wifi);
        m_gains = ListGains(*m_stations);
    }
    for (uint32_t node = 0; node < m_network.graph.GetNNodes(); ++node)
    {
        m_stations->nodes[node].window = windows.empty() ? 0 : windows[node];
    }
    return KeepNodes(MeasureSite(*m_stations, m_gains, precision, seed, aim, extras), m_network);
}

WifiResult
WifiEstimator::AddMethodError(WifiResult result) const
{
    if (result.method == REPLAY)
    {
        return AddReplayError(std::move(result), m_wifi);
    }
    const bool hasAggregates = m_timing.packets > 1 && HasStations(m_network);
    result.error =
        std::hypot(result.error, hasAggregates ? SLOTTED_AGGREGATES_ERROR : SLOT_MODEL_ERROR);
    return result;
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
