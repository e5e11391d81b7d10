// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/site-controller.h"

#include "dcf/wifi-rates.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaSiteController");

namespace
{

/// Of a search. With this, a plan costs about as much as two simulated seconds of ns-3.
constexpr double EFFORT = 0.5;

/// Seconds from one plan to the next, at least: enough for the supervisor to judge it.
constexpr double PLAN_SECONDS = 1;

/// Seconds from the first traffic to the first plan, in which the flows show their loads.
constexpr double FIRST_SECONDS = 0.45;

/// The share of the time with a packet from which a sender's queue counts as never empty.
constexpr double BACKLOGGED = 0.9;

/// The factor by which a load must change to call for a new plan.
constexpr double LOAD_STEP = 2;

bool
AreAlike(const std::map<uint32_t, double>& a, const std::map<uint32_t, double>& b)
{
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const auto& x, const auto& y) {
        return x.first == y.first && x.second <= LOAD_STEP * y.second &&
               y.second <= LOAD_STEP * x.second;
    });
}

} // namespace

bool
SiteController::HasSameLosses(const pcsma::Site& site) const
{
    bool isSame = site.nodes.size() == m_site.nodes.size();
    for (uint32_t node = 0; isSame && node < site.nodes.size(); ++node)
    {
        const uint32_t ap = site.nodes[node].ap;
        isSame = ap == m_site.nodes[node].ap &&
                 (!site.IsStation(node) ||
                  std::abs(site.GetLossDb(ap, node) - m_site.GetLossDb(ap, node)) <
                      pcsma::PlanOptions().marginDb / 2);
    }
    return isSame;
}

void
SiteController::MakePlan(const PcsmaSnapshot& snapshot,
                         pcsma::Site site,
                         const Loads& loads,
                         PcsmaWifiTarget& target)
{
    const double slot = target.GetSlotTime().ToDouble(Time::US);
    pcsma::PlanOptions options = target.GetPlanOptions(site);
    options.effort = EFFORT;
    options.goal.fairness = snapshot.goal.fairness;
    options.goal.delayWeight = snapshot.goal.delayWeight;
    std::vector<const PcsmaFlow*> flows;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        if (const auto load = loads.find(flow.id); load != loads.end())
        {
            // The site has one size of packet, so a flow counts by its packets.
            site.wifi.payload = flows.empty() ? 1 : site.wifi.payload;
            site.wifi.payload = std::clamp<uint32_t>(std::lround(flow.packetBytes),
                                                     site.wifi.payload,
                                                     pcsma::MAX_PAYLOAD);
            flows.push_back(&flow);
        }
    }
    const double mbpsPerRate = 8 * site.wifi.payload / slot;
    for (const PcsmaFlow* flow : flows)
    {
        site.traffic.flows.push_back(
            {flow->path, loads.at(flow->id) * mbpsPerRate, flow->isAuxiliary ? 0 : flow->weight});
        options.goal.minThroughput.push_back(flow->minThroughput / flow->packetSlots * mbpsPerRate);
        options.goal.maxDelay.push_back(flow->maxDelay);
    }

    // Should the search fail, the next is no sooner for that.
    m_age = 0;
    m_plan = {};
    const pcsma::SitePlan plan = pcsma::PlanSite(site, options);
    m_site = plan.site;
    m_planned = loads;
    NS_LOG_INFO("planned " << flows.size() << " flows" << (plan.keepsSite ? ", to no gain" : ""));
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        pcsma::control::Plan::Forecast& forecast = m_plan.forecasts[flows[i]->id];
        forecast.throughput = {plan.before.flowMbps[i] / mbpsPerRate,
                               plan.after.flowMbps[i] / mbpsPerRate};
    }
    for (uint32_t node = 0; !plan.keepsSite && node < site.nodes.size(); ++node)
    {
        const uint32_t window = m_site.nodes[node].window;
        m_plan.p.push_back(window > 0 ? pcsma::WindowToProbability(window)
                                      : snapshot.untunedP[node]);
    }
}

std::optional<PcsmaDecision>
SiteController::Decide(const PcsmaSnapshot& snapshot, PcsmaWifiTarget& target)
{
    using pcsma::control::TUNED;
    target.Propose({});
    std::optional<pcsma::Site> site = target.Describe(snapshot.untunedP.size());
    if (!site)
    {
        return std::nullopt;
    }
    m_supervisor.Observe(snapshot);
    std::map<uint32_t, double> largest; // rate, by sender
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        largest[flow.path[0]] = std::max(largest[flow.path[0]], flow.rate);
    }
    Loads loads;
    bool hasGoal = false;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        // Where a queue never empties, its large flows would take more. One that waits for its
        // turn there looks idle for a while.
        const auto last = m_last.find(flow.id);
        const bool isHeld = snapshot.observation.devices[flow.path[0]].backlog > BACKLOGGED &&
                            (LOAD_STEP * flow.rate > largest[flow.path[0]] ||
                             (last != m_last.end() && last->second == pcsma::SATURATED_LOAD));
        if (flow.path.size() > 1 && flow.kind != pcsma::FlowKind::SIGNALLING &&
            (isHeld || (flow.rate > 0 && !flow.isStray)))
        {
            loads[flow.id] =
                (isHeld || flow.isElastic) && !flow.isAuxiliary ? pcsma::SATURATED_LOAD : flow.rate;
            hasGoal = hasGoal || (!flow.isAuxiliary && flow.weight > 0);
        }
    }

    // A plan for other losses could cut a station off, so it is dropped at once.
    if (!HasSameLosses(*site))
    {
        m_plan = {};
        m_planned.clear();
    }
    m_last = loads;
    m_age = hasGoal && m_age == HUGE_VAL ? PLAN_SECONDS - FIRST_SECONDS
                                         : m_age + snapshot.observation.seconds;
    if (hasGoal && m_age >= PLAN_SECONDS && !AreAlike(loads, m_planned))
    {
        MakePlan(snapshot, std::move(*site), loads, target);
    }

    // The forecasts are kept as packets in a slot, since airtimes change with the rates.
    pcsma::control::Plan plan = m_plan;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        for (double& throughput : plan.forecasts[flow.id].throughput)
        {
            throughput *= flow.packetSlots;
        }
    }
    PcsmaDecision decision;
    const pcsma::control::Arm arm = m_supervisor.Choose(snapshot, plan, decision.reason);
    decision.isUntuned = arm != TUNED;
    decision.p = arm == TUNED ? plan.p : snapshot.untunedP;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        decision.flowThroughput.push_back(plan.forecasts[flow.id].throughput.at(arm));
    }
    target.Propose(arm == TUNED ? m_site : pcsma::Site());
    return decision;
}

} // namespace ns3
