// SPDX-License-Identifier: GPL-2.0-only

#include "control/saturated-planner.h"

#include "graph/traffic.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>

namespace pcsma::control
{

namespace
{

/// Standard errors by which a link must fall short. Here the model is right unless it is lossy.
constexpr double DOUBT = 4;

} // namespace

SaturatedPlanner::SaturatedPlanner(std::shared_ptr<const ThroughputModel> model)
    : m_model(std::move(model))
{
}

bool
SaturatedPlanner::Suits(const Snapshot& snapshot)
{
    const MediumReport& medium = snapshot.observation.medium;
    std::vector<bool> isSource(snapshot.isActive.size());
    bool hasSaturated = false;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        const auto [source, receiver] = GetHop(flow.path, 0);
        const bool isPlainHop = CountHops(flow.path) == 1 &&
                                snapshot.frames.txSlots[source] == snapshot.txSlots &&
                                (receiver == BROADCAST || medium.graph.HasEdge(source, receiver));
        const bool hasOwnGoal =
            flow.maxDelay > 0 || flow.minThroughput != snapshot.goal.minThroughput[source] ||
            (flow.weight != snapshot.goal.weights[source] && snapshot.maxP[source] > 0);
        if (!flow.isStray && (!flow.isElastic || isSource[source] || !isPlainHop || hasOwnGoal))
        {
            return false;
        }
        isSource[source] = isSource[source] || !flow.isStray;
        hasSaturated |= snapshot.observation.devices[source].isSaturated;
    }
    // A snapshot that is made by hand has a graph, and nothing that was measured.
    return snapshot.observation.devices.empty() ||
           (hasSaturated && snapshot.goal.delayWeight == 0 && medium.collisionSlots == 0 &&
            IsIdeal(medium.reception));
}

BoundModel&
SaturatedPlanner::Bind(const Snapshot& snapshot)
{
    if (m_boundVersion != snapshot.graphVersion)
    {
        m_boundVersion.reset();
        m_bound.reset(); // first, so that two budgets are never in use at once
        try
        {
            m_bound = m_model->Bind(snapshot.graph);
        }
        catch (const LimitError&)
        {
            m_refusal = std::current_exception();
        }
        m_boundVersion = snapshot.graphVersion;
    }
    if (!m_bound)
    {
        std::rethrow_exception(m_refusal);
    }
    return *m_bound;
}

void
SaturatedPlanner::Compare(const Snapshot& snapshot, Calibrator& calibrator) const
{
    const Observation& seen = snapshot.observation;
    const bool isSteady =
        m_boundVersion == snapshot.graphVersion && m_summary.p == snapshot.goal.start;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        if (flow.isElastic && isSteady)
        {
            const double predicted =
                m_summary.throughput[flow.path[0]] * seen.slots / flow.packetSlots;
            calibrator.AddSuccesses(GetHop(flow.path, 0), flow.delivered, predicted, seen.seconds);
        }
    }
}

Plan
SaturatedPlanner::Update(const Snapshot& snapshot,
                         const Calibrator& calibrator,
                         OptimizerOptions options)
{
    Plan plan{GetIdleP(snapshot)};
    plan.isSaturated = true;
    if (!options.weights.empty() &&
        *std::max_element(options.weights.begin(), options.weights.end()) == 0)
    {
        return plan;
    }

    // A link's own losses scale its rate, which is the same as scaling its goal.
    std::vector<double> factors(plan.p.size(), 1);
    for (const TrackedFlow& flow : snapshot.flows)
    {
        if (const uint32_t node = flow.path[0]; flow.isElastic)
        {
            factors[node] = calibrator.GetDelivery(GetHop(flow.path, 0), DOUBT);
            options.weights[node] *= std::pow(factors[node], 1 - options.fairness);
            options.minThroughput[node] =
                std::min(options.minThroughput[node] / factors[node], 1.0);
        }
    }

    // The devices' own p can lag behind: by the control delay, or after a failed update.
    std::copy_n(m_summary.lastP.begin(),
                std::min(m_summary.lastP.size(), options.start.size()),
                options.start.begin());
    if (m_summary.multipliers.size() == options.start.size() + options.constraints.size())
    {
        options.multipliers = m_summary.multipliers;
    }
    BoundModel& model = Bind(snapshot);
    m_summary = Optimize(model, snapshot.graph, snapshot.txSlots, options);
    RequireFeasible(m_summary);

    std::vector<double> untuned = m_summary.p;
    for (std::size_t i = 0; i < snapshot.untunedP.size(); ++i)
    {
        m_summary.p[i] = snapshot.isActive[i] ? m_summary.p[i] : plan.p[i];
        untuned[i] = std::clamp(snapshot.untunedP[i], options.minP[i], options.maxP[i]);
    }
    const std::vector<double>& baseline = model.Evaluate(untuned, snapshot.txSlots);
    for (const TrackedFlow& flow : snapshot.flows)
    {
        const uint32_t node = flow.path[0];
        const double factor = flow.isElastic ? factors[node] : 0;
        plan.forecasts[flow.id] = {{factor * baseline[node], factor * m_summary.throughput[node]}};
    }
    plan.p = m_summary.p;
    plan.utility = m_summary.utility;
    plan.warnings = m_summary.warnings;
    return plan;
}

} // namespace pcsma::control
