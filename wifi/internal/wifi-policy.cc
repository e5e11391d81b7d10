// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/wifi-policy.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaWifiPolicy);

namespace
{

constexpr uint32_t SHORTEST_TRIAL = 4; ///< updates
constexpr double FADE = 0.995;         ///< in each update
constexpr double MARGIN = 0.01;        ///< in the log of the mean rate, so that DCF takes a tie
constexpr double FEW_PACKETS = 2;      ///< in an update, below which a flow is not judged

bool
IsConstrained(const PcsmaSnapshot& snapshot)
{
    return !snapshot.goal.constraints.empty() ||
           std::any_of(snapshot.flows.begin(), snapshot.flows.end(), [](const PcsmaFlow& flow) {
               return flow.minThroughput > 0 || flow.maxDelay > 0;
           });
}

} // namespace

TypeId
PcsmaWifiPolicy::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::PcsmaWifiPolicy")
                                  .SetParent<PcsmaUtilityPolicy>()
                                  .SetGroupName("Pcsma")
                                  .AddConstructor<PcsmaWifiPolicy>();
    return tid;
}

void
PcsmaWifiPolicy::Record(const PcsmaSnapshot& snapshot)
{
    // The first interval after a change still has the queues and backoffs from before it.
    const bool isSteady = std::exchange(m_wasDcf, snapshot.isUntuned) == snapshot.isUntuned;
    const auto known = std::exchange(m_flows, {});
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        if (const auto found = known.find(flow.id); found != known.end())
        {
            std::array<Tally, 2>& tallies = m_flows[flow.id] = found->second;
            for (Tally& tally : tallies)
            {
                tally = {FADE * tally.packets, FADE * tally.slots};
            }
            tallies[m_wasDcf].packets += isSteady ? flow.delivered : 0;
            tallies[m_wasDcf].slots += isSteady ? snapshot.observation.slots : 0;
        }
        else if (flow.rate * snapshot.observation.slots > FEW_PACKETS)
        {
            m_flows[flow.id] = {};
        }
    }
    m_age = m_flows.empty() ? 0 : m_age + 1;
}

bool
PcsmaWifiPolicy::PrefersDcf(const PcsmaSnapshot& snapshot) const
{
    double gain = 0;
    std::array<double, 2> variance{};
    double total = 0;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        const auto found = m_flows.find(flow.id);
        if (found == m_flows.end() || flow.isStray)
        {
            continue;
        }
        // Packets come in whole frames. Half a frame more gives an untried flow all the airtime.
        const double txSlots = snapshot.frames.txSlots[flow.path[0]];
        std::array<double, 2> frames{};
        std::array<double, 2> shares{};
        for (const std::size_t i : {0, 1})
        {
            frames[i] = found->second[i].packets * flow.packetSlots / txSlots + 0.5;
            shares[i] = frames[i] / (found->second[i].slots / txSlots + 0.5);
        }
        const double weight = flow.weight * std::pow((shares[0] + shares[1]) / 2,
                                                     std::max(1 - snapshot.goal.fairness, -10.0));
        gain += weight * std::log(shares[0] / shares[1]);
        variance[0] += weight * weight / frames[0];
        variance[1] += weight * weight / frames[1];
        total += weight;
    }
    return gain + std::sqrt(variance[0]) <= MARGIN * total + std::sqrt(variance[1]);
}

PcsmaDecision
PcsmaWifiPolicy::Decide(const PcsmaSnapshot& snapshot)
{
    Record(snapshot);
    if (m_age >= SHORTEST_TRIAL && PrefersDcf(snapshot) != m_wantsDcf)
    {
        m_wantsDcf = !m_wantsDcf;
        m_age = 0;
    }
    PcsmaDecision decision = PcsmaUtilityPolicy::Decide(snapshot);
    if (m_wantsDcf && !IsConstrained(snapshot))
    {
        return {snapshot.untunedP, NAN, std::move(decision.warnings), true};
    }
    return decision;
}

} // namespace ns3
