// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-utility-policy.h"

#include "control/controller.h"
#include "pcsma-models.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaFlowPlanner");
NS_OBJECT_ENSURE_REGISTERED(PcsmaUtilityPolicy);

namespace
{

/// Scenarios of release 1.1 may enable it, and ns-3 aborts at a name that it does not know.
LogComponent g_guardLog("PcsmaGuard", __FILE__);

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
    : m_controller(std::make_unique<pcsma::control::Controller>())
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

void
PcsmaUtilityPolicy::SaveLearning(const std::string& path) const
{
    m_controller->calibrator.Save(path);
}

void
PcsmaUtilityPolicy::LoadLearning(const std::string& path)
{
    m_controller->calibrator.Load(path);
}

bool
PcsmaUtilityPolicy::SeesTraffic() const
{
    return true;
}

PcsmaDecision
PcsmaUtilityPolicy::Decide(const PcsmaSnapshot& snapshot)
{
    PcsmaDecision decision =
        m_controller->Decide(snapshot,
                             {GetModel(), m_maxEvaluations, m_constraintTolerance, m_isLearning});
    for (std::size_t i = 0; i < snapshot.flows.size(); ++i)
    {
        NS_LOG_LOGIC("flow " << snapshot.flows[i].id << " should have a throughput of "
                             << decision.flowThroughput[i]);
    }
    return decision;
}

} // namespace ns3
