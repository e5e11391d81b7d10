// SPDX-License-Identifier: GPL-2.0-only

#include "operations.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/addmm.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/silu.h>
#include <ATen/ops/tensor.h>
#include <ATen/ops/zeros_like.h>

namespace pcsma
{

namespace
{

at::Tensor
ToIndex(const std::vector<uint32_t>& values)
{
    return at::tensor(std::vector<int64_t>(values.begin(), values.end()));
}

} // namespace

Operations::Operations(Topology topology)
    : m_shared(c10::make_intrusive<SharedTopology>())
{
    const auto nEdges = static_cast<int64_t>(topology.ends.size() / 2);
    const at::Tensor ends = ToIndex(topology.ends).view({nEdges, 2}).t();
    m_senders = at::cat({ends[0], ends[1]});
    m_receivers = at::cat({ends[1], ends[0]});

    std::vector<int64_t> commonEdges;
    for (int64_t edge = 0; edge < nEdges; ++edge)
    {
        commonEdges.resize(topology.commonOffsets[edge + 1], edge);
    }
    m_commonEdges = at::tensor(commonEdges);
    m_commonNodes = ToIndex(topology.common);
    m_shared->topology = std::move(topology);
}

at::Tensor
Operations::GetDegrees() const
{
    return ToIndex(m_shared->topology.offsets).diff().to(at::kFloat).unsqueeze(1);
}

at::Tensor
Operations::Linear(const at::Tensor& input, const at::Tensor& weight, const at::Tensor& bias) const
{
    return bias.defined() ? at::addmm(bias, input, weight) : input.mm(weight);
}

at::Tensor
Operations::SumNeighbours(const at::Tensor& state) const
{
    // LibTorch has a far quicker path for vectors than for matrices of one column.
    const at::Tensor rows = state.squeeze(1);
    return at::zeros_like(rows)
        .index_add_(0, m_receivers, rows.index_select(0, m_senders))
        .view_as(state);
}

at::Tensor
Operations::ExtendedLayer(const at::Tensor& state,
                          const at::Tensor& activity,
                          const ExtendedTensors& layer) const
{
    const int64_t width = state.size(1);
    const int64_t gates = (layer.projectWeight.size(1) - 2 * width) / 4;
    const int64_t nArcs = m_senders.size(0);
    const auto parts = Linear(state, layer.projectWeight, layer.projectBias)
                           .split_with_sizes({width, width, gates, gates, gates, gates}, 1);
    const auto onEdges = [this](const at::Tensor& ofSender, const at::Tensor& ofReceiver) {
        return ofSender.index_select(0, m_senders) + ofReceiver.index_select(0, m_receivers);
    };

    const at::Tensor message = activity * parts[1].tanh();
    const at::Tensor common =
        state.new_zeros({nArcs / 2, gates})
            .index_add_(0,
                        m_commonEdges,
                        message.narrow(1, 0, gates).index_select(0, m_commonNodes));
    const at::Tensor gate =
        (onEdges(parts[2], parts[3]) + onEdges(parts[4], parts[5]) * common.repeat({2, 1}))
            .sigmoid();
    const at::Tensor gated =
        message.index_select(0, m_senders).view({nArcs, width / gates, gates}) * gate.unsqueeze(1);
    const at::Tensor sum = parts[0].index_add(0, m_receivers, gated.view({nArcs, width}));
    return at::addmm(state, at::silu(sum), layer.updateWeight);
}

} // namespace pcsma
