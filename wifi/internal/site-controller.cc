// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/site-controller.h"

#include "dcf/wifi-rates.h"
#include "pcsma-wifi-site.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaSiteController");

namespace
{

/// Of a search. A plan then costs about four simulated seconds of ns-3, or one for windows alone.
constexpr double EFFORT = 0.5;

/// Seconds from one plan to the next, at least: enough for the supervisor to judge it.
constexpr double PLAN_SECONDS = 1;

/// Seconds from the first traffic to the first plan, in which the flows show their loads.
constexpr double FIRST_SECONDS = 0.25;

/// The share of the time with a packet from which a sender's queue counts as never empty.
constexpr double BACKLOGGED = 0.9;

/// The factor by which a load must change to call for a new plan.
constexpr double LOAD_STEP = 2;

/// The flow of a starved device has no rate, and its receiver is only a guess.
bool
IsGuess(const PcsmaFlow& flow)
{
    return flow.rate == pcsma::SATURATED_LOAD;
}

std::vector<uint32_t>
GetPath(const PcsmaFlow& flow, const pcsma::Site& site)
{
    const uint32_t from = flow.path[0];
    return IsGuess(flow) && site.IsStation(from) ? std::vector{from, site.nodes[from].ap}
                                                 : flow.path;
}

/// Whether the site has each hop of @p path.
bool
StaysInCells(const std::vector<uint32_t>& path, const pcsma::Site& site)
{
    const auto leaves = [&site](uint32_t from, uint32_t to) {
        return site.nodes[from].ap != site.nodes[to].ap ||
               (site.IsStation(from) && site.IsStation(to));
    };
    return path.size() > 1 && std::adjacent_find(path.begin(), path.end(), leaves) == path.end();
}

/// Whether the goal and the flows are of the kind whose windows a site plans the better.
bool
IsPlain(const PcsmaSnapshot& snapshot)
{
    const auto isTcp = [](const PcsmaFlow& flow) { return flow.kind == pcsma::FlowKind::TCP; };
    return !pcsma::control::HasGoalsBeyondUtility(snapshot) && snapshot.goal.delayWeight == 0 &&
           std::none_of(snapshot.flows.begin(), snapshot.flows.end(), isTcp);
}

/// Whether the devices are several cells that a site describes in full, and that send aggregates:
/// the replay of single frames is too slow. With uplink, none may be starved, since flows then come
/// and go with their senders' few turns, and only the slot model's planner keeps up with that.
bool
AreAggregatingCells(const PcsmaWifiTarget& target, const PcsmaSnapshot& snapshot)
{
    NetDeviceContainer devices;
    while (devices.GetN() < snapshot.untunedP.size())
    {
        devices.Add(target.GetDevice(devices.GetN()));
    }
    try
    {
        const auto refuse = [](const std::string& omission) { throw pcsma::InputError(omission); };
        const pcsma::Site site = PcsmaDescribeWifi(devices, refuse);
        site.Check();
        std::set<uint32_t> aps;
        for (const pcsma::SiteNode& node : site.nodes)
        {
            aps.insert(node.ap);
        }
        const auto any = [&snapshot](const auto& test) {
            return std::any_of(snapshot.flows.begin(), snapshot.flows.end(), test);
        };
        const bool hasUplink = any([&site](const PcsmaFlow& flow) {
            return pcsma::control::IsJudged(flow) && site.IsStation(flow.path[0]);
        });
        return pcsma::GetWifiTiming(site.wifi).packets > 1 && aps.size() > 1 &&
               aps.count(pcsma::AD_HOC) == 0 && !(hasUplink && any(IsGuess));
    }
    catch (const pcsma::InputError&)
    {
        return false;
    }
}

} // namespace

bool
SiteController::AreAlike(const Demands& a, const Demands& b)
{
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const auto& x, const auto& y) {
        return x.first == y.first && x.second.weight == y.second.weight &&
               x.second.load <= LOAD_STEP * y.second.load &&
               y.second.load <= LOAD_STEP * x.second.load;
    });
}

SiteController::Demands
SiteController::ListDemands(const PcsmaSnapshot& snapshot, const pcsma::Site& site) const
{
    std::map<uint32_t, double> largest; // rate, by sender
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        if (!IsGuess(flow) && flow.kind != pcsma::FlowKind::SIGNALLING)
        {
            largest[flow.path[0]] = std::max(largest[flow.path[0]], flow.rate);
        }
    }
    Demands demands;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        // Where a queue never empties, its large flows would take more. One that waits for its
        // turn there looks idle for a while.
        const uint32_t from = flow.path[0];
        const std::vector<uint32_t> path = GetPath(flow, site);
        const auto last = m_last.find(path);
        const bool isHeld = snapshot.observation.devices[from].backlog > BACKLOGGED &&
                            (LOAD_STEP * flow.rate > largest[from] ||
                             (last != m_last.end() && last->second.load == pcsma::SATURATED_LOAD));
        if (StaysInCells(path, site) && flow.kind != pcsma::FlowKind::SIGNALLING &&
            (IsGuess(flow) ? largest[from] == 0 : isHeld || (flow.rate > 0 && !flow.isStray)))
        {
            const bool isGreedy = (isHeld || flow.isElastic) && !flow.isAuxiliary;
            Demand& sum = demands[path];
            sum.load += isGreedy ? pcsma::SATURATED_LOAD : flow.rate;
            sum.weight = std::max(sum.weight, flow.isAuxiliary ? 0 : flow.weight);
            sum.least += flow.minThroughput / flow.packetSlots;
            sum.maxDelay = flow.maxDelay > 0 ? flow.maxDelay : sum.maxDelay;
            sum.bytes = std::max(sum.bytes, flow.packetBytes);
        }
    }
    return demands;
}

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
SiteController::MakePlan(const PcsmaSnapshot& snapshot, pcsma::Site site, PcsmaWifiTarget& target)
{
    const double slot = target.GetSlotTime().ToDouble(Time::US);
    pcsma::PlanOptions options = target.GetPlanOptions(site);
    options.effort = EFFORT;
    options.goal.fairness = snapshot.goal.fairness;
    options.goal.delayWeight = snapshot.goal.delayWeight;

    // The site has one size of packet, so a flow counts by its packets.
    double bytes = 0;
    for (const auto& [path, demand] : m_last)
    {
        bytes = std::max(bytes, demand.bytes);
    }
    site.wifi.payload =
        bytes < 1 ? site.wifi.payload : std::min<uint32_t>(std::lround(bytes), pcsma::MAX_PAYLOAD);
    const double mbpsPerRate = 8 * site.wifi.payload / slot;
    for (const auto& [path, demand] : m_last)
    {
        site.traffic.flows.push_back({path, demand.load * mbpsPerRate, demand.weight});
        options.goal.minThroughput.push_back(demand.least * mbpsPerRate);
        options.goal.maxDelay.push_back(demand.maxDelay);
    }

    // Should the search fail, the next is no sooner for that.
    m_age = 0;
    m_p.clear();
    const pcsma::SitePlan plan = pcsma::PlanSite(site, options);
    m_site = plan.site;
    m_planned = m_last;
    NS_LOG_INFO("planned " << m_last.size() << " flows" << (plan.keepsSite ? ", to no gain" : ""));
    std::size_t i = 0;
    for (auto& [path, demand] : m_planned)
    {
        demand.forecast.throughput = {plan.before.flowMbps[i] / mbpsPerRate,
                                      plan.after.flowMbps[i] / mbpsPerRate};
        if (!std::isnan(plan.before.flowDelay[i] + plan.after.flowDelay[i]))
        {
            demand.forecast.delay = {plan.before.flowDelay[i], plan.after.flowDelay[i]};
        }
        ++i;
    }
    for (uint32_t node = 0; !plan.keepsSite && node < site.nodes.size(); ++node)
    {
        const uint32_t window = m_site.nodes[node].window;
        m_p.push_back(window > 0 ? pcsma::WindowToProbability(window) : snapshot.untunedP[node]);
    }
}

bool
SiteController::TakesCharge(const PcsmaSnapshot& snapshot, const PcsmaWifiTarget& target)
{
    const std::vector<pcsma::DeviceReport>& devices = snapshot.observation.devices;
    const auto isBusy = [](auto& device) {
        return device.isTunable && device.backlog > BACKLOGGED;
    };
    if (m_role == WAITING && std::count_if(devices.begin(), devices.end(), isBusy) > 1)
    {
        m_role = AreAggregatingCells(target, snapshot) ? PLANNING : RETIRED;
    }
    m_role = m_role == PLANNING && !IsPlain(snapshot) ? RETIRED : m_role;
    return m_role == PLANNING;
}

std::optional<PcsmaDecision>
SiteController::Decide(const PcsmaSnapshot& snapshot, PcsmaWifiTarget& target)
{
    using pcsma::control::TUNED;
    target.Propose({});
    std::optional<pcsma::Site> site = target.TunesRadios() || TakesCharge(snapshot, target)
                                          ? target.Describe(snapshot.untunedP.size())
                                          : std::nullopt;
    if (!site)
    {
        return std::nullopt;
    }
    m_supervisor.Observe(snapshot);

    // A plan for other losses could cut a station off, so it is dropped at once. The other
    // planners follow movement more cheaply, and do better under light loads.
    if (!HasSameLosses(*site))
    {
        m_role = m_site.nodes.empty() ? m_role : RETIRED;
        m_site = *site;
        m_p.clear();
        m_planned.clear();
    }
    m_last = ListDemands(snapshot, *site);
    const bool hasGoal = std::any_of(m_last.begin(), m_last.end(), [](const auto& entry) {
        return entry.second.weight > 0;
    });
    m_age = hasGoal && m_age == HUGE_VAL ? PLAN_SECONDS - FIRST_SECONDS
                                         : m_age + snapshot.observation.seconds;
    if (hasGoal && m_age >= PLAN_SECONDS && !AreAlike(m_last, m_planned))
    {
        const Role role = std::exchange(m_role, RETIRED); // should the search fail
        MakePlan(snapshot, std::move(*site), target);
        m_role = m_p.empty() ? RETIRED : role;
    }

    // The flows of a path share its forecast, which is in packets since airtimes change with rates.
    std::map<std::vector<uint32_t>, double> counts;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        counts[GetPath(flow, m_site)] += pcsma::control::IsJudged(flow) ? 1 : 0;
    }
    pcsma::control::Plan plan{m_p};
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        if (const auto found = m_planned.find(GetPath(flow, m_site));
            found != m_planned.end() && pcsma::control::IsJudged(flow))
        {
            plan.forecasts[flow.id] = found->second.forecast;
            for (double& throughput : plan.forecasts[flow.id].throughput)
            {
                throughput *= flow.packetSlots / counts[found->first];
            }
        }
    }
    PcsmaDecision decision;
    const pcsma::control::Arm arm = m_supervisor.Choose(snapshot, plan, decision.reason);
    if (arm != TUNED && !snapshot.isUntuned && !m_p.empty() && m_age < PLAN_SECONDS &&
        std::any_of(snapshot.flows.begin(), snapshot.flows.end(), IsGuess))
    {
        m_role = RETIRED; // The plan has failed to rescue a starved device, so others may try.
    }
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
