// SPDX-License-Identifier: GPL-2.0-only

#include "control/calibrator.h"

#include "graph/traffic.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pcsma::control
{

namespace
{

constexpr double PRIOR_FRAMES = 3; ///< that are taken to have gone as predicted

/// The greatest factors, either way, on a link's success; and on a node's attempts and exposure.
/// Past these the model is no guide, and a link would drop out of the goal for good.
constexpr double MAX_LINK_FACTOR = 50;
constexpr double MAX_NODE_FACTOR = 5;

/// The backoff past which a device gains by bursts between its rivals' long pauses. A fixed p would
/// not, so the model must not learn that as a surplus.
constexpr double BURSTY_BACKOFF = 2;

} // namespace

void
Calibrator::AddSuccesses(Edge link, double measured, double predicted, double seconds)
{
    m_ratios[link].Add(measured, predicted, seconds);
}

double
Calibrator::GetFactor(Edge key, double doubt) const
{
    const auto found = m_ratios.find(key);
    if (found == m_ratios.end())
    {
        return 1;
    }
    // Shrink as James and Stein do: to nothing within the noise, and hardly at all far beyond it.
    const double excess = found->second.Get(1, PRIOR_FRAMES) - 1;
    const double noise = doubt * doubt / (found->second.GetExposure() + PRIOR_FRAMES);
    return excess * excess > noise ? 1 + excess - noise / excess : 1;
}

double
Calibrator::GetDelivery(Edge link, double doubt) const
{
    return std::clamp(GetFactor(link, doubt), 1 / MAX_LINK_FACTOR, MAX_LINK_FACTOR);
}

void
Calibrator::Compare(const std::vector<DeviceReport>& devices,
                    double slots,
                    double seconds,
                    const Predictor& predictor,
                    const Prediction& model)
{
    for (auto& [ends, link] : m_links)
    {
        const double success = predictor.GetSuccess(ends.first, ends.second) / (1 - link.loss);
        link.success = std::pow(std::min(success, 1.0), 1 / m_calibration.exposure[ends.first]);
    }
    for (uint32_t node = 0; node < devices.size(); ++node)
    {
        double attempts = 0;
        for (const LinkReport& report : devices[node].links)
        {
            attempts += report.attempts;
            if (const auto link = m_links.find({node, report.receiver}); link != m_links.end())
            {
                const double predicted = report.attempts * link->second.success;
                const double most = devices[node].backoff > BURSTY_BACKOFF
                                        ? predicted + std::sqrt(predicted)
                                        : HUGE_VAL;
                AddSuccesses(link->first, std::min(report.successes, most), predicted, seconds);
            }
        }
        // The backlog of a node that is mostly idle says more of its arrivals than of its access.
        const double backlog = devices[node].backlog;
        if (model.throughput[node] > 0 && (model.backlog[node] > 0.5 || backlog > 0.95))
        {
            const double txSlots = predictor.GetNetwork().frames.txSlots[node];
            const double rate =
                model.throughput[node] / (txSlots * model.success[node] * model.backlog[node]);
            m_ratios[{node, node}].Add(attempts,
                                       rate * slots * backlog / m_calibration.access[node],
                                       seconds);
        }
    }
}

const Calibration&
Calibrator::Correct(Network& network)
{
    auto known = std::exchange(m_links, {});
    for (const Flow& flow : network.traffic.flows)
    {
        for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
        {
            m_links[GetHop(flow.path, hop)] = known[GetHop(flow.path, hop)];
        }
    }

    // A shortfall is put down to the link. A surplus can only mean that rivals do less harm.
    const uint32_t nNodes = network.graph.GetNNodes();
    m_calibration.exposure.assign(nNodes, 1);
    const auto getSuccess = [this](const Edge& ends, const Link& link) {
        return std::min(link.success * GetDelivery(ends), 1.0);
    };
    for (const auto& [ends, link] : m_links)
    {
        double& exposure = m_calibration.exposure[ends.first];
        if (link.success > 0 && link.success < 0.99)
        {
            exposure = std::clamp(std::log(getSuccess(ends, link)) / std::log(link.success),
                                  1 / MAX_NODE_FACTOR,
                                  exposure);
        }
    }
    for (auto& [ends, link] : m_links)
    {
        const auto [sender, receiver] = ends;
        const double expected = std::pow(link.success, m_calibration.exposure[sender]);
        link.loss = 0;
        if (receiver != BROADCAST)
        {
            const double share = expected > 0 ? getSuccess(ends, link) / expected : 1;
            link.loss = 1 - std::clamp(share, 1 / MAX_LINK_FACTOR, 1.0);
            network.reception.losses.push_back({sender, receiver, link.loss});
        }
    }
    m_calibration.access.resize(nNodes);
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        m_calibration.access[node] =
            std::clamp(GetFactor({node, node}, 2), 1 / MAX_NODE_FACTOR, MAX_NODE_FACTOR);
    }
    return m_calibration;
}

} // namespace pcsma::control
