// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-policy.h"

#include "graph/traffic.h"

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

bool
PcsmaPolicy::SeesTraffic() const
{
    return false;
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
    std::vector<bool> isSender = snapshot.isActive;
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        for (std::size_t hop = 0; hop < pcsma::CountHops(flow.path); ++hop)
        {
            isSender[flow.path[hop]] =
                isSender[flow.path[hop]] || (flow.rate > 0 && flow.isModelled);
        }
    }
    const bool isObserved = !snapshot.observation.devices.empty();
    const pcsma::Graph& graph = isObserved ? snapshot.observation.medium.graph : snapshot.graph;
    PcsmaDecision decision;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        double nRivals = 0;
        for (const uint32_t neighbour : graph.GetNeighbours(node))
        {
            nRivals += !isObserved || isSender[neighbour] ? 1 : 0;
        }
        // A silent device has no rival yet, and keeps its p for when it wakes with others.
        decision.p.push_back(isObserved && !isSender[node] ? snapshot.goal.start[node]
                                                           : 1 / (1 + nRivals));
    }
    return decision;
}

bool
PcsmaDegreePolicy::SeesTraffic() const
{
    return true;
}

} // namespace ns3
