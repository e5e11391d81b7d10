// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/dcf-model.h"

#include "dcf/wifi-stations.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pcsma
{

namespace
{

constexpr uint32_t MAX_STEPS = 200;
constexpr double TOLERANCE = 1e-4;   ///< in any node's share of failures
constexpr double LEAST_WINDOW = 0.5; ///< keeps the odds finite at a window of 1

Network
WithFrames(Network network, uint32_t txSlots, double collisionSlots)
{
    network.frames.txSlots.assign(network.graph.GetNNodes(), txSlots);
    if (!HasStations(network) || network.frames.collisionSlots > 0)
    {
        network.frames.collisionSlots = std::max(1L, std::lround(collisionSlots));
    }
    return network;
}

} // namespace

DcfCorrection
GetDcfCorrection(const WifiTiming& timing)
{
    return timing.isQos ? DcfCorrection{2.5, 0} : DcfCorrection{7, -2};
}

double
GetMeanWindow(double failure, uint32_t retries)
{
    double windows = 0;
    double attempts = 0;
    double reached = 1;
    uint32_t stage = 0;
    for (uint32_t window = DCF_MIN_WINDOW; window < DCF_MAX_WINDOW && stage <= retries; ++stage)
    {
        windows += reached * window;
        attempts += reached;
        reached *= failure;
        window = 2 * window + 1;
    }
    const double left = 1.0 + retries - stage; // all with the largest window
    reached *= failure < 1 ? (1 - std::pow(failure, left)) / (1 - failure) : left;
    return (windows + reached * DCF_MAX_WINDOW) / (attempts + reached);
}

DcfModel::DcfModel(const Network& network,
                   const WifiTiming& timing,
                   const std::shared_ptr<const ThroughputModel>& model,
                   const DcfCorrection& correction)
    : m_timing(timing),
      m_correction(HasStations(network) ? DcfCorrection() : correction),
      m_idleSlots(timing.isQos || HasStations(network) ? 0 : 1),
      m_txSlots(std::lround(timing.GetSuccessSlots() + m_idleSlots)),
      m_flows(network.traffic.flows),
      m_predictor(
          WithFrames(network,
                     m_txSlots,
                     timing.GetCollisionSlots() + m_idleSlots + m_correction.collisionSlots),
          model)
{
    m_predictor.SetTolerance(TOLERANCE / 10);
}

double
DcfModel::GetTurnSlots(double first) const
{
    return m_timing.GetSuccessSlots() * (1 + m_idleSlots / first) + m_idleSlots;
}

double
DcfModel::GetCapacity(double first) const
{
    return m_timing.GetCapacity() * (1 - m_idleSlots / GetTurnSlots(first));
}

double
DcfModel::ToProbability(double window, double first, double failure) const
{
    const double wait = std::max(window - m_idleSlots + m_correction.pause * failure, LEAST_WINDOW);
    return WindowToProbability(wait * m_txSlots / GetTurnSlots(first));
}

uint32_t
DcfModel::ToWindow(double p, const WindowRange& range) const
{
    double window = range.max;
    for (int step = 0; step < 4 && p > 0; ++step) // The turn's length hardly depends on it.
    {
        const double wait = (2 / p - 2) * GetTurnSlots(window) / m_txSlots;
        window = std::max<double>(wait + m_idleSlots, range.min);
    }
    return range.Round(WindowToProbability(window));
}

Predictor&
DcfModel::GetPredictor()
{
    return m_predictor;
}

WifiResult
DcfModel::Evaluate(const std::vector<uint32_t>& windows)
{
    const auto getFirst = [&](uint32_t node) {
        return windows.empty() ? DCF_MIN_WINDOW : windows[node];
    };
    if (!m_flows.empty())
    {
        Network loaded = m_predictor.GetNetwork();
        for (std::size_t i = 0; i < m_flows.size(); ++i)
        {
            const double capacity = GetCapacity(getFirst(m_flows[i].path.front()));
            loaded.traffic.flows[i].load = m_flows[i].load * m_timing.GetCapacity() / capacity;
        }
        m_predictor.SetNetwork(std::move(loaded));
    }
    const Network& network = m_predictor.GetNetwork();
    const uint32_t nNodes = network.graph.GetNNodes();

    WifiResult result;
    result.window.resize(nNodes);
    std::vector<double> failures(nNodes);
    std::vector<double> p(nNodes);
    const Prediction* prediction = nullptr;
    double change = 1;
    double damping = 0.7;
    for (uint32_t step = 0; step < MAX_STEPS && change > TOLERANCE; ++step)
    {
        for (uint32_t node = 0; node < nNodes; ++node)
        {
            result.window[node] =
                windows.empty()
                    ? GetMeanWindow(failures[node], network.traffic.retries.value_or(UINT32_MAX))
                    : windows[node];
            p[node] = ToProbability(result.window[node], getFirst(node), failures[node]);
        }
        prediction = &m_predictor.Evaluate(p);
        const double before = std::exchange(change, 0);
        for (uint32_t node = 0; node < nNodes; ++node)
        {
            const double gap = 1 - prediction->success[node] - failures[node];
            change = std::max(change, std::abs(gap));
            failures[node] += damping * gap;
        }
        damping *= change > 0.8 * before && damping > 0.05 ? 0.7 : 1; // It overshoots in a crowd.
    }

    for (uint32_t node = 0; node < nNodes; ++node)
    {
        result.mbps.push_back(prediction->throughput[node] * GetCapacity(getFirst(node)));
    }
    const std::vector<Flow> flows = network.GetFlows();
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        result.flowMbps.push_back(prediction->flowThroughput[i] *
                                  GetCapacity(getFirst(flows[i].path.front())));
    }
    result.success = prediction->success;
    result.delay = prediction->delay;
    result.flowDelay = prediction->flowDelay;
    ClearSaturatedDelays(flows, result);
    result.method = "slot model: " + m_predictor.GetMethod();
    result.warnings = m_predictor.GetWarnings();
    result.error = m_predictor.GetError();
    if (change > TOLERANCE)
    {
        result.warnings.emplace_back(
            "the windows and the collisions did not settle, so the result is rough");
    }
    return result;
}

} // namespace pcsma
