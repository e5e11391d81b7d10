// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/wifi-estimator.h"

#include "dcf/internal/dcf-replay.h"
#include "dcf/wifi-stations.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// The replay's length: a second at 54 Mb/s, which costs about a thousandth of 5 s in ns-3.
constexpr double REPLAY_FRAMES = 3000;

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
    // Under load, an aggregate holds what has gathered, so frames have no one length.
    const std::vector<Flow>& flows = m_network.traffic.flows;
    m_needsReplay = HasStations(m_network) ||
                    (m_timing.packets > 1 && std::any_of(flows.begin(), flows.end(), IsLoaded));
    if (m_needsReplay && m_network.graph.GetNNodes() <= MAX_REPLAYED_NODES)
    {
        m_stations = ToStations(m_network);
    }
}

WifiResult
WifiEstimator::Estimate(const std::vector<uint32_t>& windows, double effort)
{
    if (m_stations)
    {
        const double duration = effort * REPLAY_FRAMES * m_timing.GetSuccessSlots() * m_timing.slot;
        const WifiTally tally = ReplayDcf(*m_stations, m_timing, windows, duration, 1);
        WifiResult result = tally.Sum(m_network, m_timing, windows, duration);
        result.method = "dcf-replay";
        return result;
    }
    WifiResult result = GetSlotModel().Evaluate(windows);
    if (m_needsReplay)
    {
        result.warnings.push_back(
            "past " + std::to_string(MAX_REPLAYED_NODES) +
            " nodes the slot model stands in for the replay, and is much rougher");
    }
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
