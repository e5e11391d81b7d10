// SPDX-License-Identifier: GPL-2.0-only

#include "inference.h"

#include "pcsma-error.h"

#include <algorithm>

namespace pcsma
{

BoundNetwork::BoundNetwork(const Graph& graph, const Design& design, const TrainingRange& range)
    : BoundModel(graph.GetNNodes()),
      m_design(design),
      m_range(range)
{
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        m_maxDegree = std::max(m_maxDegree, graph.GetDegree(node));
    }
}

std::vector<std::string>
BoundNetwork::GetWarnings() const
{
    using std::to_string;
    std::vector<std::string> warnings;
    const uint32_t txSlots = GetTxSlots();
    if (txSlots != 0 && (txSlots < m_range.minTxSlots || txSlots > m_range.maxTxSlots))
    {
        warnings.push_back("T = " + to_string(txSlots) + " is outside the model's trained range, " +
                           to_string(m_range.minTxSlots) + " to " + to_string(m_range.maxTxSlots));
    }
    if (m_maxDegree > m_range.maxDegree)
    {
        warnings.push_back("a degree of " + to_string(m_maxDegree) +
                           " is outside the model's trained range, 0 to " +
                           to_string(m_range.maxDegree));
    }
    // Only the extended network has been shown to carry over to larger graphs.
    if (m_design.architecture != Architecture::EXTENDED && GetNNodes() > m_range.maxNodes)
    {
        warnings.push_back("a graph of " + to_string(GetNNodes()) +
                           " nodes is outside the model's trained range, up to " +
                           to_string(m_range.maxNodes));
    }
    return warnings;
}

std::vector<Attention>
BoundNetwork::GetAttention()
{
    throw InputError("attention weights need a D-GCN model and the native back end");
}

} // namespace pcsma
