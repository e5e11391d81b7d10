// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-utility-policy.h"

#include "pcsma-error.h"
#include "pcsma-models.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaUtilityPolicy);

TypeId
PcsmaUtilityPolicy::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaUtilityPolicy")
            .SetParent<PcsmaPolicy>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaUtilityPolicy>()
            .AddAttribute("Model",
                          "The throughput model: the surrogates \"default\", \"paper\" or a "
                          "weights file; \"exact\"; or \"hybrid\", which is exact where cheap.",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          StringValue("default"),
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
                          MakeDoubleChecker<double>(1e-12, 1));
    return tid;
}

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

PcsmaDecision
PcsmaUtilityPolicy::Decide(const PcsmaSnapshot& snapshot)
{
    pcsma::OptimizerOptions options = snapshot.goal;
    options.maxEvaluations = m_maxEvaluations;
    options.constraintTolerance = m_constraintTolerance;
    // Finer gains could not be measured, and the next update will look again.
    options.tolerance = 1e-7;
    options.patience = 6;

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
    return {std::move(summary.p), summary.utility, std::move(summary.warnings)};
}

} // namespace ns3
