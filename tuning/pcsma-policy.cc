// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-policy.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PcsmaPolicy);
NS_OBJECT_ENSURE_REGISTERED(PcsmaDegreePolicy);

TypeId
PcsmaPolicy::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::PcsmaPolicy").SetParent<Object>().SetGroupName("Pcsma");
    return tid;
}

TypeId
PcsmaDegreePolicy::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::PcsmaDegreePolicy")
                                  .SetParent<PcsmaPolicy>()
                                  .SetGroupName("Pcsma")
                                  .AddConstructor<PcsmaDegreePolicy>();
    return tid;
}

PcsmaDecision
PcsmaDegreePolicy::Decide(const PcsmaSnapshot& snapshot)
{
    PcsmaDecision decision;
    for (uint32_t node = 0; node < snapshot.graph.GetNNodes(); ++node)
    {
        decision.p.push_back(1 / (1.0 + snapshot.graph.GetDegree(node)));
    }
    return decision;
}

} // namespace ns3
