// SPDX-License-Identifier: GPL-2.0-only

#include "frozen-trunk.h"

#include <ATen/ops/cat.h>

namespace pcsma
{

FrozenTrunk::FrozenTrunk(const Weights& weights)
    : m_design(weights.design)
{
    for (const auto& [name, tensor] : weights.tensors)
    {
        m_parameters[name] = ToTorch(tensor);
    }
}

void
FrozenTrunk::Expect(const std::vector<Sample>& samples)
{
    std::shared_ptr<const Neighbourhoods> shared;
    for (std::size_t row = 0; row < samples.size(); ++row)
    {
        const Graph& graph = samples[row].graph;
        if (row == 0 || graph.GetNNodes() != samples[row - 1].graph.GetNNodes() ||
            graph.GetEdges() != samples[row - 1].graph.GetEdges())
        {
            const Neighbourhoods compiled(graph); // Its copy has no slack.
            shared = std::make_shared<const Neighbourhoods>(compiled);
        }
        m_rows[&samples[row]].neighbourhoods = shared;
    }
}

at::Tensor
FrozenTrunk::Predict(const std::vector<const Sample*>& rows,
                     Parameters trained,
                     const at::Tensor& p,
                     const at::Tensor& txSlots)
{
    const bool isKnown = std::all_of(rows.begin(), rows.end(), [this](const Sample* row) {
        return m_rows.at(row).state.defined();
    });
    Topology topology;
    std::vector<int64_t> sizes;
    for (const Sample* row : rows)
    {
        topology.neighbourhoods.Append(*m_rows.at(row).neighbourhoods, topology.GetNNodes());
        topology.Append(row->graph, isKnown ? Reach::TRIANGLES : Reach::TWO_HOPS);
        sizes.push_back(row->graph.GetNNodes());
    }
    const FusedOperations operations(std::move(topology));
    std::vector<at::Tensor> states;
    if (!isKnown)
    {
        states = RunTrunk(m_design, operations, m_parameters, p, txSlots).split_with_sizes(sizes);
    }
    states.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
        at::Tensor& kept = m_rows.at(rows[i]).state;
        kept = isKnown ? kept : states[i];
        states[i] = kept;
    }
    trained.insert(m_parameters.begin(), m_parameters.end());
    return RunHeads(m_design, operations, trained, p, txSlots, at::cat(states));
}

} // namespace pcsma
