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
    m_shared->topology = std::move(topology);
}

const Operations::PairIndex&
Operations::GetIndex(bool twoHops) const
{
    PairIndex& index = m_indices[twoHops ? 1 : 0];
    if (!index.senders.defined())
    {
        const Pairs& pairs = m_shared->topology.GetPairs(twoHops);
        const auto nPairs = static_cast<int64_t>(pairs.ends.size() / 2);
        const at::Tensor ends = ToIndex(pairs.ends).view({nPairs, 2}).t();
        std::vector<int64_t> commonPairs;
        for (int64_t pair = 0; pair < nPairs; ++pair)
        {
            commonPairs.resize(pairs.commonOffsets[pair + 1], pair);
        }
        index = {at::cat({ends[0], ends[1]}),
                 at::cat({ends[1], ends[0]}),
                 ToIndex(pairs.common),
                 at::tensor(commonPairs)};
    }
    return index;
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
    const PairIndex& index = GetIndex(false);
    // LibTorch has a far quicker path for vectors than for matrices of one column.
    const at::Tensor rows = state.squeeze(1);
    return at::zeros_like(rows)
        .index_add_(0, index.receivers, rows.index_select(0, index.senders))
        .view_as(state);
}

at::Tensor
Operations::ExtendedLayer(const at::Tensor& state,
                          const at::Tensor& activity,
                          const ExtendedTensors& layer,
                          bool twoHops) const
{
    const PairIndex& index = GetIndex(twoHops);
    const int64_t width = state.size(1);
    const int64_t gates = (layer.projectWeight.size(1) - 2 * width) / 4;
    const int64_t nArcs = index.senders.size(0);
    const auto parts = Linear(state, layer.projectWeight, layer.projectBias)
                           .split_with_sizes({width, width, gates, gates, gates, gates}, 1);
    const auto onPairs = [&index](const at::Tensor& ofSender, const at::Tensor& ofReceiver) {
        return ofSender.index_select(0, index.senders) +
               ofReceiver.index_select(0, index.receivers);
    };

    const at::Tensor message = activity * parts[1].tanh();
    const at::Tensor common =
        state.new_zeros({nArcs / 2, gates})
            .index_add_(0,
                        index.commonPairs,
                        message.narrow(1, 0, gates).index_select(0, index.commonNodes))
            .repeat({2, 1});
    at::Tensor gate =
        (onPairs(parts[2], parts[3]) + onPairs(parts[4], parts[5]) * common).sigmoid();
    if (twoHops)
    {
        gate = gate * (common * extended::TWO_HOP_SCALE);
    }
    const at::Tensor gated =
        message.index_select(0, index.senders).view({nArcs, width / gates, gates}) *
        gate.unsqueeze(1);
    const at::Tensor sum = parts[0].index_add(0, index.receivers, gated.view({nArcs, width}));
    return at::addmm(state, at::silu(sum), layer.updateWeight);
}

} // namespace pcsma
