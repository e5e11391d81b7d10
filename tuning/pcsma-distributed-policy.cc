// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-distributed-policy.h"

#include "control/price-rule.h"
#include "graph/traffic.h"
#include "pcsma-error.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/object-factory.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/trace-source-accessor.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaPriceAgent");

/// The default agent.
class PcsmaPriceAgent : public PcsmaAgent
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::PcsmaPriceAgent")
                                      .SetParent<PcsmaAgent>()
                                      .SetGroupName("Pcsma")
                                      .AddConstructor<PcsmaPriceAgent>();
        return tid;
    }

    double Decide(const PcsmaLocalView& view, PcsmaMessage& message) override
    {
        const double p = m_rule.Decide(view, message);
        NS_LOG_LOGIC("node " << view.node << " chooses p = " << p);
        return p;
    }

  private:
    pcsma::control::PriceRule m_rule;
};

NS_OBJECT_ENSURE_REGISTERED(PcsmaAgent);
NS_OBJECT_ENSURE_REGISTERED(PcsmaPriceAgent);
NS_OBJECT_ENSURE_REGISTERED(PcsmaDistributedPolicy);

TypeId
PcsmaAgent::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::PcsmaAgent").SetParent<Object>().SetGroupName("Pcsma");
    return tid;
}

TypeId
PcsmaDistributedPolicy::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaDistributedPolicy")
            .SetParent<PcsmaPolicy>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaDistributedPolicy>()
            .AddAttribute("Agent",
                          "The type of each node's PcsmaAgent.",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          TypeIdValue(PcsmaPriceAgent::GetTypeId()),
                          MakeTypeIdAccessor(&PcsmaDistributedPolicy::m_agentType),
                          MakeTypeIdChecker())
            .AddAttribute("MessageLossRate",
                          "The chance that a neighbour misses a message.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&PcsmaDistributedPolicy::m_lossRate),
                          MakeDoubleChecker<double>(0, 1))
            .AddTraceSource("Message",
                            "A node has broadcast a message.",
                            MakeTraceSourceAccessor(&PcsmaDistributedPolicy::m_messageTrace),
                            "ns3::PcsmaDistributedPolicy::MessageCallback");
    return tid;
}

void
PcsmaDistributedPolicy::DoInitialize()
{
    if (!m_agentType.IsChildOf(PcsmaAgent::GetTypeId()) || !m_agentType.HasConstructor())
    {
        throw pcsma::InputError(m_agentType.GetName() + " is not a PcsmaAgent with a constructor");
    }
    // One of ns-3's streams would renumber those that the scenario makes later.
    m_random = pcsma::Random(RngSeedManager::GetSeed(), RngSeedManager::GetRun());
    PcsmaPolicy::DoInitialize();
}

void
PcsmaDistributedPolicy::SetAgentFactory(AgentFactory factory)
{
    m_factory = std::move(factory);
    m_agents.clear();
    m_views.clear();
    m_mediumVersion.reset();
}

uint64_t
PcsmaDistributedPolicy::GetNMessages() const
{
    return m_nMessages;
}

uint64_t
PcsmaDistributedPolicy::GetNBytes() const
{
    return m_nBytes;
}

uint64_t
PcsmaDistributedPolicy::GetNLost() const
{
    return m_nLost;
}

bool
PcsmaDistributedPolicy::SeesTraffic() const
{
    return true;
}

void
PcsmaDistributedPolicy::ShowMedium(const PcsmaMedium& medium)
{
    const auto silence = std::make_shared<const PcsmaMessage>();
    const pcsma::Reception& all = medium.reception;
    std::vector<decltype(PcsmaLocalView::neighbours)> before(m_views.size());
    for (uint32_t node = 0; node < m_views.size(); ++node)
    {
        PcsmaLocalView& view = m_views[node];
        before[node].swap(view.neighbours);
        view.node = node;
        view.reception = {all.rule, {}, all.senseDbm, all.noiseDbm, all.sinrDb};
        view.collisionSlots = medium.collisionSlots;
    }
    const auto meet = [&](uint32_t node, uint32_t other) {
        const auto known = before[node].find(other);
        m_views[node].neighbours[other] = known == before[node].end() ? silence : known->second;
    };
    for (const auto& [a, b] : medium.graph.GetEdges())
    {
        meet(a, b);
        meet(b, a);
    }
    for (const pcsma::LinkValue& power : all.powers)
    {
        if (all.rule == pcsma::Reception::SINR)
        {
            m_views[power.to].reception.powers.push_back(power);
            if (power.value >= all.senseDbm)
            {
                meet(power.to, power.from);
            }
        }
    }
}

void
PcsmaDistributedPolicy::ShowFlows(const std::vector<PcsmaFlow>& flows)
{
    for (PcsmaLocalView& view : m_views)
    {
        view.flows.clear();
    }
    for (const PcsmaFlow& flow : flows)
    {
        const std::vector<uint32_t>& path = flow.path;
        if (!flow.isModelled)
        {
            continue;
        }
        const uint32_t next = pcsma::GetHop(path, 0).second;
        m_views[path[0]].flows.push_back(
            {flow.id, std::nullopt, next, flow.rate, flow.weight, flow.minThroughput});
        for (std::size_t hop = 1; hop + 1 < path.size(); ++hop)
        {
            m_views[path[hop]].flows.push_back({flow.id, path[hop - 1], path[hop + 1]});
        }
    }
}

void
PcsmaDistributedPolicy::Deliver(const std::vector<std::shared_ptr<const PcsmaMessage>>& messages)
{
    for (PcsmaLocalView& view : m_views)
    {
        for (auto& [neighbour, last] : view.neighbours)
        {
            if (messages[neighbour])
            {
                const bool isLost = m_lossRate > 0 && m_random.Uniform(0, 1) < m_lossRate;
                m_nLost += isLost ? 1 : 0;
                last = isLost ? last : messages[neighbour];
            }
        }
    }
}

PcsmaDecision
PcsmaDistributedPolicy::Decide(const PcsmaSnapshot& snapshot)
{
    const PcsmaObservation& seen = snapshot.observation;
    m_views.resize(seen.devices.size());
    while (m_agents.size() < m_views.size())
    {
        const auto node = static_cast<uint32_t>(m_agents.size());
        const Ptr<PcsmaAgent> agent =
            m_factory ? m_factory(node) : ObjectFactory(m_agentType.GetName()).Create<PcsmaAgent>();
        if (!agent)
        {
            throw pcsma::InputError("the agent of node " + std::to_string(node) + " is null");
        }
        m_agents.push_back(agent);
    }
    if (std::exchange(m_mediumVersion, seen.mediumVersion) != seen.mediumVersion)
    {
        ShowMedium(seen.medium);
    }
    ShowFlows(snapshot.flows);

    PcsmaDecision decision;
    decision.p = snapshot.goal.start;
    std::vector<std::shared_ptr<const PcsmaMessage>> messages(m_views.size());
    for (PcsmaLocalView& view : m_views)
    {
        view.slots = seen.slots;
        view.seconds = seen.seconds;
        view.device = seen.devices[view.node];
        view.fairness = snapshot.goal.fairness;
        view.minP = snapshot.minP[view.node];
        view.maxP = snapshot.maxP[view.node];
        PcsmaMessage message;
        if (view.device.isPresent)
        {
            decision.p[view.node] = m_agents[view.node]->Decide(view, message);
        }
        if (!message.empty())
        {
            const auto bytes = static_cast<uint32_t>(message.size() * sizeof(float));
            ++m_nMessages;
            m_nBytes += bytes;
            m_messageTrace(view.node, bytes);
            messages[view.node] = std::make_shared<const PcsmaMessage>(std::move(message));
        }
    }
    Deliver(messages);

    if (!snapshot.goal.constraints.empty() || snapshot.goal.delayWeight > 0 ||
        std::any_of(snapshot.flows.begin(), snapshot.flows.end(), [](const PcsmaFlow& flow) {
            return flow.maxDelay > 0;
        }))
    {
        decision.warnings = {
            "the distributed policy ignores constraints, maximum delays and DelayWeight"};
    }
    return decision;
}

} // namespace ns3
