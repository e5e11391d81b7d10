// SPDX-License-Identifier: GPL-2.0-only

#include "control/light-planner.h"

#include <algorithm>
#include <cmath>

namespace pcsma::control
{

namespace
{

using Values = std::vector<double>;

/// The share of the packets that speed may cost: less than the 0.5% at which two p deliver alike.
constexpr double PACKET_LOSS = 0.0035;

/// What hidden traffic counts as, if it spoils a link without being spoiled in turn. Its own frame
/// gets through, so it seldom spoils the retry.
constexpr double ONE_WAY = 0.15;

/// A node is crowded by this share of its own frames at least, for collisions in the same slot.
constexpr double LEAST_CROWD = 0.02;

/// Seconds: the time constant of a link's traffic, which must span several of a sensor's reports.
constexpr double TRAFFIC_MEMORY = 60;

} // namespace

LightPlanner::LightPlanner()
    : m_budget(PACKET_LOSS)
{
}

bool
LightPlanner::Suits(const Snapshot& snapshot)
{
    const std::vector<DeviceReport>& devices = snapshot.observation.devices;
    return std::all_of(devices.begin(), devices.end(), [](const DeviceReport& device) {
        return device.retryDrops.has_value();
    });
}

void
LightPlanner::Observe(const Snapshot& snapshot, bool isInForce)
{
    const Observation& seen = snapshot.observation;
    Values offered(seen.devices.size());
    for (const TrackedFlow& flow : snapshot.flows)
    {
        offered[flow.path[0]] += std::isinf(flow.offered) ? 0 : flow.offered;
    }
    m_frames.resize(offered.size());
    const double fade = std::exp(-seen.seconds / TRAFFIC_MEMORY);
    for (std::size_t node = 0; node < offered.size(); ++node)
    {
        for (auto& [receiver, frames] : m_frames[node])
        {
            frames *= fade;
        }
        for (const LinkReport& link : seen.devices[node].links)
        {
            if (link.receiver != BROADCAST)
            {
                m_frames[node][link.receiver] += link.offered;
            }
        }
        if (isInForce)
        {
            m_budget.Add(seen.devices[node], offered[node], m_level);
        }
    }
}

Values
LightPlanner::GetCrowding(const MediumReport& medium) const
{
    const Graph& graph = medium.graph;
    Values crowding(m_frames.size());
    for (uint32_t node = 0; node < m_frames.size(); ++node)
    {
        for (const auto& [receiver, frames] : m_frames[node])
        {
            for (const uint32_t rival : graph.GetNeighbours(receiver))
            {
                if (rival == node || graph.HasEdge(rival, node))
                {
                    continue;
                }
                for (const auto& [far, rivalFrames] : m_frames[rival])
                {
                    const double weight = graph.HasEdge(far, node) ? 0.5 + ONE_WAY : ONE_WAY;
                    crowding[node] += weight * frames * rivalFrames;
                    crowding[rival] += weight * frames * rivalFrames;
                }
            }
        }
    }
    return crowding;
}

Values
LightPlanner::GetP(const Snapshot& snapshot, Values least)
{
    const MediumReport& medium = snapshot.observation.medium;
    Values sent(least.size());
    for (std::size_t node = 0; node < sent.size(); ++node)
    {
        for (const auto& [receiver, frames] : m_frames[node])
        {
            sent[node] += snapshot.maxP[node] > 0 ? frames : 0;
        }
    }
    const auto getLevel = [&](const Values& p) {
        double total = 0;
        double wait = 0;
        for (std::size_t node = 0; node < p.size(); ++node)
        {
            total += sent[node];
            wait += sent[node] > 0 ? sent[node] / p[node] : 0;
        }
        return total > 0 ? total / wait : 0;
    };

    // Of two hidden rivals it is enough that one is slow, and that should be the one with less to
    // send. So p goes with the root of a node's own traffic over that of its rivals.
    Values shape =
        medium.reception.rule == Reception::SAME_SLOT ? Values(sent.size()) : GetCrowding(medium);
    for (std::size_t node = 0; node < shape.size(); ++node)
    {
        shape[node] = 1 / std::sqrt(LEAST_CROWD + shape[node] / std::pow(sent[node] + 1e-9, 2));
    }
    const double scale = m_budget.GetP(getLevel(snapshot.untunedP)) / getLevel(shape);
    Values p = std::move(least);
    for (uint32_t node = 0; node < p.size(); ++node)
    {
        const double most =
            std::min(LossBudget::GetCeiling(medium.graph.GetDegree(node)), snapshot.maxP[node]);
        p[node] = sent[node] > 0 ? std::max(p[node], std::min(scale * shape[node], most)) : p[node];
    }
    m_level = getLevel(p);
    return p;
}

} // namespace pcsma::control
