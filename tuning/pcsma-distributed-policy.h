// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DISTRIBUTED_POLICY_H
#define PCSMA_DISTRIBUTED_POLICY_H

#include "pcsma-agent.h"
#include "pcsma-generators.h"
#include "pcsma-policy.h"

#include "ns3/traced-callback.h"

#include <functional>

namespace ns3
{

/**
 * @ingroup pcsma
 * Lets each node decide for itself, through a PcsmaAgent that sees only the node's own counters
 * and its neighbours' last messages. A message travels one hop an update, may be lost, and takes
 * no airtime. The policy only carries and counts the messages.
 */
class PcsmaDistributedPolicy : public PcsmaPolicy
{
  public:
    using AgentFactory = std::function<Ptr<PcsmaAgent>(uint32_t node)>;

    static TypeId GetTypeId();

    /// Make each node's agent anew with @p factory, in place of the Agent attribute.
    void SetAgentFactory(AgentFactory factory);

    /// Broadcasts so far, by all nodes.
    uint64_t GetNMessages() const;

    /// The bytes of those broadcasts.
    uint64_t GetNBytes() const;

    /// The times that a neighbour has missed one.
    uint64_t GetNLost() const;

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;
    bool SeesTraffic() const override;

    /// The signature of the Message trace.
    using MessageCallback = void (*)(uint32_t node, uint32_t bytes);

  protected:
    void DoInitialize() override;

  private:
    /// Give each view its neighbours and powers, and keep the messages of those that stay.
    void ShowMedium(const PcsmaMedium& medium);

    void ShowFlows(const std::vector<PcsmaFlow>& flows);

    /// Hand each node's message, if it has one, to its neighbours.
    void Deliver(const std::vector<std::shared_ptr<const PcsmaMessage>>& messages);

    TypeId m_agentType;
    double m_lossRate{0};
    AgentFactory m_factory;

    std::vector<Ptr<PcsmaAgent>> m_agents;
    std::vector<PcsmaLocalView> m_views;
    std::optional<uint64_t> m_mediumVersion;
    uint64_t m_nMessages{0};
    uint64_t m_nBytes{0};
    uint64_t m_nLost{0};
    pcsma::Random m_random{1};
    TracedCallback<uint32_t, uint32_t> m_messageTrace;
};

} // namespace ns3

#endif // PCSMA_DISTRIBUTED_POLICY_H
