// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-utility-policy.h"

#include "pcsma-error.h"
#include "pcsma-models.h"
#include "tuning/internal/common.h"
#include "tuning/internal/flow-planner.h"
#include "tuning/internal/guard.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaUtilityPolicy);

namespace
{

/// Whether the devices are saturated or silent, and nothing else that the model must know.
bool
IsSaturated(const PcsmaSnapshot& snapshot)
{
    const PcsmaMedium& medium = snapshot.observation.medium;
    std::vector<bool> isSource(snapshot.isActive.size());
    bool hasSaturated = false;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        const auto [source, receiver] = PcsmaGetHops(flow.path)[0];
        const bool isPlainHop =
            flow.path.size() <= 2 && snapshot.frames.txSlots[source] == snapshot.txSlots &&
            (receiver == PCSMA_BROADCAST || medium.graph.HasEdge(source, receiver));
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
    return snapshot.flows.empty() || (hasSaturated && medium.collisionSlots == 0 &&
                                      medium.reception.rule == pcsma::Reception::SAME_SLOT);
}

/// Whether frames left over for a broken link block @p node's queue until their retries run out.
bool
IsClogged(const PcsmaObservation& seen, uint32_t node)
{
    const PcsmaDeviceReport& device = seen.devices[node];
    const auto isStale = [&](const PcsmaLinkReport& link) {
        return link.receiver != PCSMA_BROADCAST && link.offered + link.successes == 0 &&
               !seen.medium.graph.HasEdge(node, link.receiver);
    };
    return device.retries && device.queued > 1 &&
           std::any_of(device.links.begin(), device.links.end(), isStale);
}

} // namespace

TypeId
PcsmaUtilityPolicy::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaUtilityPolicy")
            .SetParent<PcsmaPolicy>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaUtilityPolicy>()
            .AddAttribute(
                "Model",
                "The throughput model: \"auto\" or \"hybrid\", which are exact where cheap; "
                "the surrogates \"default\", \"paper\" or a weights file; or \"exact\".",
                TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                StringValue("auto"),
                MakeStringAccessor(&PcsmaUtilityPolicy::m_modelName),
                MakeStringChecker())
            .AddAttribute("Backend",
                          "What runs a surrogate: \"native\" or \"libtorch\".",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          StringValue("native"),
                          MakeStringAccessor(&PcsmaUtilityPolicy::m_backend),
                          MakeStringChecker())
            .AddAttribute("MaxEvaluations",
                          "The evaluations of the model and its gradient in one update.",
                          UintegerValue(100),
                          MakeUintegerAccessor(&PcsmaUtilityPolicy::m_maxEvaluations),
                          MakeUintegerChecker<uint32_t>(3))
            .AddAttribute("ConstraintTolerance",
                          "The share by which minimums are overshot, and the g(p) up to which a "
                          "constraint counts as met.",
                          DoubleValue(0.005),
                          MakeDoubleAccessor(&PcsmaUtilityPolicy::m_constraintTolerance),
                          MakeDoubleChecker<double>(1e-12, 1))
            .AddAttribute("Learning",
                          "Whether to correct the model from what the devices measure.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&PcsmaUtilityPolicy::m_isLearning),
                          MakeBooleanChecker());
    return tid;
}

PcsmaUtilityPolicy::PcsmaUtilityPolicy()
    : m_learner(std::make_unique<PcsmaLearner>()),
      m_guard(std::make_unique<PcsmaGuard>())
{
}

PcsmaUtilityPolicy::~PcsmaUtilityPolicy() = default;

void
PcsmaUtilityPolicy::DoInitialize()
{
    // Not at construction: ns-3's factory leaks an object whose construction throws.
    GetModel();
    PcsmaPolicy::DoInitialize();
}

void
PcsmaUtilityPolicy::SetModel(std::shared_ptr<const pcsma::ThroughputModel> model)
{
    if (!model)
    {
        throw pcsma::InputError("the throughput model is null");
    }
    m_model = std::move(model);
    m_boundVersion.reset();
    m_planner.reset();
}

std::shared_ptr<const pcsma::ThroughputModel>
PcsmaUtilityPolicy::GetModel()
{
    if (!m_model)
    {
        m_model = pcsma::MakeModel(m_modelName, pcsma::ParseBackend(m_backend));
    }
    return m_model;
}

pcsma::BoundModel&
PcsmaUtilityPolicy::Bind(const PcsmaSnapshot& snapshot)
{
    if (m_boundVersion != snapshot.graphVersion)
    {
        m_boundVersion.reset();
        m_bound.reset(); // first, so that two budgets are never in use at once
        try
        {
            m_bound = GetModel()->Bind(snapshot.graph);
        }
        catch (const pcsma::LimitError&)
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
PcsmaUtilityPolicy::SaveLearning(const std::string& path) const
{
    m_learner->Save(path);
}

void
PcsmaUtilityPolicy::LoadLearning(const std::string& path)
{
    m_learner->Load(path);
}

bool
PcsmaUtilityPolicy::SeesTraffic() const
{
    return true;
}

pcsma::OptimizerOptions
PcsmaUtilityPolicy::Limit(pcsma::OptimizerOptions options) const
{
    options.maxEvaluations = m_maxEvaluations;
    options.constraintTolerance = m_constraintTolerance;
    // Finer gains could not be measured, and the next update will look again.
    options.tolerance = 1e-7;
    options.patience = 6;
    return options;
}

std::vector<double>
PcsmaUtilityPolicy::GetRest(const PcsmaSnapshot& snapshot) const
{
    // A p that suited a busy device alone would not suit it and its neighbours waking together.
    std::vector<double> rest = snapshot.goal.start;
    for (std::size_t i = 0; i < snapshot.untunedP.size(); ++i)
    {
        rest[i] =
            std::clamp(std::min(rest[i], snapshot.untunedP[i]), snapshot.minP[i], snapshot.maxP[i]);
    }
    return rest;
}

PcsmaDecision
PcsmaUtilityPolicy::Decide(const PcsmaSnapshot& snapshot)
{
    if (m_planner && m_isLearning)
    {
        m_planner->Compare(snapshot.observation, *m_learner);
    }
    PcsmaDecision decision;
    if (IsSaturated(snapshot))
    {
        m_planner.reset();
        decision = DecideSaturated(snapshot, GetRest(snapshot));
    }
    else
    {
        m_chosenP.clear();
        m_planner =
            m_planner ? std::move(m_planner) : std::make_unique<PcsmaFlowPlanner>(GetModel());
        decision = m_planner->Plan(snapshot, *m_learner, GetRest(snapshot), Limit({}));
    }
    m_guard->Review(snapshot, decision);
    for (uint32_t node = 0; node < snapshot.observation.devices.size(); ++node)
    {
        constexpr double HURRY = 0.3;
        if (IsClogged(snapshot.observation, node))
        {
            decision.p[node] = std::max(decision.p[node], HURRY);
        }
    }
    return decision;
}

PcsmaDecision
PcsmaUtilityPolicy::DecideSaturated(const PcsmaSnapshot& snapshot, const std::vector<double>& rest)
{
    pcsma::OptimizerOptions options = Limit(snapshot.goal);
    if (!options.weights.empty() &&
        *std::max_element(options.weights.begin(), options.weights.end()) == 0)
    {
        return {rest, NAN, {}};
    }

    // A link's own losses scale its rate, which is the same as scaling its goal.
    const bool isSteady =
        m_boundVersion == snapshot.graphVersion && m_chosenP == snapshot.goal.start;
    std::vector<double> factors(rest.size(), 1);
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        const auto [node, receiver] = PcsmaGetHops(flow.path)[0];
        if (flow.isElastic && isSteady && m_isLearning)
        {
            m_learner->AddSuccesses(node,
                                    receiver,
                                    flow.delivered,
                                    m_throughput[node] * snapshot.observation.slots /
                                        flow.packetSlots);
        }
        if (flow.isElastic)
        {
            factors[node] = m_learner->GetDelivery(node, receiver, true);
            options.weights[node] *= std::pow(factors[node], 1 - options.fairness);
            options.minThroughput[node] =
                std::min(options.minThroughput[node] / factors[node], 1.0);
        }
    }

    // The devices' own p can lag behind: by the control delay, or after a failed update.
    std::copy_n(m_lastP.begin(),
                std::min(m_lastP.size(), options.start.size()),
                options.start.begin());
    if (m_lastMultipliers.size() == options.start.size() + options.constraints.size())
    {
        options.multipliers = m_lastMultipliers;
    }

    pcsma::OptimizerSummary summary =
        pcsma::Optimize(Bind(snapshot), snapshot.graph, snapshot.txSlots, options);
    m_lastP = std::move(summary.lastP);
    m_lastMultipliers = std::move(summary.multipliers);
    if (!summary.isFeasible)
    {
        // Under a goal that cannot be met they grow without end, and would be slow to fall again.
        for (double& multiplier : m_lastMultipliers)
        {
            multiplier = std::min(multiplier, 1.0);
        }
        throw pcsma::LimitError(summary.message);
    }
    for (std::size_t i = 0; i < snapshot.untunedP.size(); ++i)
    {
        summary.p[i] = snapshot.isActive[i] ? summary.p[i] : rest[i];
    }
    m_chosenP = summary.p;
    m_throughput = summary.throughput;
    PcsmaDecision decision{std::move(summary.p), summary.utility, std::move(summary.warnings)};
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        const uint32_t node = flow.path[0];
        decision.flowThroughput.push_back(flow.isElastic ? factors[node] * m_throughput[node] : 0);
    }
    return decision;
}

} // namespace ns3
