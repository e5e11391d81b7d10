// SPDX-License-Identifier: GPL-2.0-only

#include "control/controller.h"

#include <utility>

namespace pcsma::control
{

namespace
{

/// The p at which a device uses up the retries of frames for a broken link: a full queue's in
/// about a second, while its neighbours still get through.
constexpr double FLUSHING_P = 0.3;

/// Whether frames left over for a broken link block @p node's queue until their retries run out.
bool
IsBlocked(const Observation& seen, uint32_t node)
{
    const DeviceReport& device = seen.devices[node];
    const auto isStale = [&](const LinkReport& link) {
        return link.receiver != BROADCAST && link.offered + link.successes == 0 &&
               !seen.medium.graph.HasEdge(node, link.receiver);
    };
    return device.retries && device.queued > 1 &&
           std::any_of(device.links.begin(), device.links.end(), isStale);
}

/// Whether the untuned p meets the user's constraints, and so is there to go back to.
bool
IsUntunedAllowed(const Snapshot& snapshot, double tolerance)
{
    const std::vector<Constraint>& constraints = snapshot.goal.constraints;
    return std::all_of(constraints.begin(), constraints.end(), [&](const Constraint& constraint) {
        std::vector<double> gradient(snapshot.untunedP.size());
        return constraint(snapshot.untunedP, gradient) <= tolerance;
    });
}

} // namespace

Plan
Controller::MakePlan(const Snapshot& snapshot, const Settings& settings)
{
    OptimizerOptions options = snapshot.goal;
    options.maxEvaluations = settings.maxEvaluations;
    options.constraintTolerance = settings.constraintTolerance;
    // Finer gains could not be measured, and the next update will look again.
    options.tolerance = 1e-7;
    options.patience = 6;

    if (std::exchange(m_model, settings.model) != settings.model)
    {
        m_saturated.emplace(m_model);
        m_traffic.emplace(m_model);
    }
    if (!SaturatedPlanner::Suits(snapshot))
    {
        return m_traffic->Update(snapshot, calibrator, options, settings.isLearning);
    }
    if (settings.isLearning)
    {
        m_saturated->Compare(snapshot, calibrator);
    }
    m_traffic.emplace(m_model); // What it has added up would be out of date.
    return m_saturated->Update(snapshot, calibrator, options);
}

Decision
Controller::Decide(const Snapshot& snapshot, const Settings& settings)
{
    m_supervisor.Observe(snapshot);
    Plan plan = MakePlan(snapshot, settings);
    Decision decision;
    Arm arm = m_supervisor.Choose(snapshot, plan, decision.reason);
    if (arm == UNTUNED && !plan.p.empty() &&
        !IsUntunedAllowed(snapshot, settings.constraintTolerance))
    {
        arm = m_supervisor.Overrule(TUNED);
        decision.reason = snapshot.isUntuned ? "tuned, to meet a constraint" : "";
    }

    decision.isUntuned = arm == UNTUNED;
    decision.p = arm == TUNED ? plan.p : snapshot.untunedP;
    decision.utility = arm == TUNED || plan.p.empty() ? plan.utility : NAN;
    for (const std::string& warning : arm == TUNED ? plan.warnings : std::vector<std::string>())
    {
        std::string words = warning;
        const auto isFigure = [](char c) { return c == '.' || (c >= '0' && c <= '9'); };
        words.erase(std::remove_if(words.begin(), words.end(), isFigure), words.end());
        if (m_warned.insert(words).second)
        {
            decision.warnings.push_back(warning);
        }
    }
    for (const TrackedFlow& flow : snapshot.flows)
    {
        decision.flowThroughput.push_back(plan.forecasts[flow.id].throughput.at(arm));
    }
    for (uint32_t node = 0; arm == TUNED && node < snapshot.observation.devices.size(); ++node)
    {
        if (IsBlocked(snapshot.observation, node))
        {
            decision.p[node] = std::max(decision.p[node], FLUSHING_P);
        }
    }
    return decision;
}

} // namespace pcsma::control
