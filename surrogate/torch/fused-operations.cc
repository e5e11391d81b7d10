// SPDX-License-Identifier: GPL-2.0-only

#include "operations.h"
#include "surrogate/internal/census.h"
#include "surrogate/internal/dispatch.h"

#include <ATen/ops/tensor.h>
#include <torch/csrc/autograd/custom_function.h>

namespace pcsma
{

namespace
{

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;
using TopologyPointer = c10::intrusive_ptr<Operations::SharedTopology>;

void
KeepTopology(AutogradContext* context, const TopologyPointer& shared)
{
    context->saved_data["topology"] = c10::IValue::make_capsule(shared);
}

TopologyView
GetKeptTopology(AutogradContext* context, bool twoHops = false)
{
    return c10::static_intrusive_pointer_cast<Operations::SharedTopology>(
               context->saved_data["topology"].toCapsule())
        ->topology.GetView(twoHops);
}

/// Sums the rows, as a product, which is quicker than LibTorch's sum.
at::Tensor
SumRows(const at::Tensor& matrix)
{
    return Multiply(matrix.new_ones({1, matrix.size(0)}), matrix).squeeze(0);
}

at::Tensor
RunSumNeighbours(const TopologyView& topology, const at::Tensor& state)
{
    const at::Tensor input = state.contiguous();
    at::Tensor sums = input.new_empty(input.sizes());
    GetBestKernels().sumNeighbours(topology, input.data_ptr<float>(), sums.data_ptr<float>());
    return sums;
}

// NOLINTBEGIN(readability-identifier-naming): LibTorch fixes the names forward and backward.

struct LinearFunction : torch::autograd::Function<LinearFunction>
{
    static at::Tensor forward(AutogradContext* context,
                              const at::Tensor& input,
                              const at::Tensor& weight,
                              const c10::optional<at::Tensor>& bias)
    {
        context->save_for_backward({input, weight});
        context->saved_data["biased"] = bias.has_value();
        return Multiply(input, weight, bias.value_or(at::Tensor()));
    }

    static variable_list backward(AutogradContext* context, const variable_list& gradients)
    {
        const auto saved = context->get_saved_variables();
        const at::Tensor byOutput = gradients[0].contiguous();
        return {saved[0].requires_grad() ? Multiply(byOutput, saved[1].t()) : at::Tensor(),
                Multiply(saved[0].t(), byOutput),
                context->saved_data["biased"].toBool() ? SumRows(byOutput) : at::Tensor()};
    }
};

struct SumNeighboursFunction : torch::autograd::Function<SumNeighboursFunction>
{
    static at::Tensor forward(AutogradContext* context,
                              const at::Tensor& state,
                              const TopologyPointer& shared)
    {
        KeepTopology(context, shared);
        return RunSumNeighbours(shared->topology.GetView(), state);
    }

    static variable_list backward(AutogradContext* context, const variable_list& gradients)
    {
        // The adjacency matrix is its own transpose.
        return {RunSumNeighbours(GetKeptTopology(context), gradients[0]), {}};
    }
};

struct ExtendedLayerFunction : torch::autograd::Function<ExtendedLayerFunction>
{
    static at::Tensor forward(AutogradContext* context,
                              const at::Tensor& state,
                              const at::Tensor& projectWeight,
                              const at::Tensor& projectBias,
                              const at::Tensor& updateWeight,
                              const at::Tensor& activity,
                              const TopologyPointer& shared,
                              bool twoHops)
    {
        const at::Tensor projection = Multiply(state, projectWeight, projectBias);
        const at::Tensor update = state.new_empty(state.sizes());
        GetBestKernels().extendedForward({shared->topology.GetView(twoHops),
                                          activity.data_ptr<float>(),
                                          projection.data_ptr<float>()},
                                         update.data_ptr<float>());
        KeepTopology(context, shared);
        context->saved_data["twoHops"] = twoHops;
        context->save_for_backward(
            {state, projectWeight, updateWeight, activity, projection, update});
        return Multiply(update, updateWeight, state);
    }

    static variable_list backward(AutogradContext* context, const variable_list& gradients)
    {
        const auto saved = context->get_saved_variables();
        const at::Tensor& state = saved[0];
        const at::Tensor& projectWeight = saved[1];
        const at::Tensor& updateWeight = saved[2];
        const at::Tensor& activity = saved[3];
        const at::Tensor& projection = saved[4];
        const at::Tensor& update = saved[5];

        const at::Tensor byOutput = gradients[0].contiguous();
        const at::Tensor byUpdate = Multiply(byOutput, updateWeight.t());
        const at::Tensor byProjection = projection.new_empty(projection.sizes());
        GetBestKernels().extendedBackward(
            {GetKeptTopology(context, context->saved_data["twoHops"].toBool()),
             activity.data_ptr<float>(),
             projection.data_ptr<float>()},
            byUpdate.data_ptr<float>(),
            byProjection.data_ptr<float>(),
            nullptr);
        return {Multiply(byProjection, projectWeight.t(), byOutput),
                Multiply(state.t(), byProjection),
                SumRows(byProjection),
                Multiply(update.t(), byOutput),
                {},
                {},
                {}};
    }
};

struct CensusFunction : torch::autograd::Function<CensusFunction>
{
    struct Kept : torch::CustomClassHolder
    {
        explicit Kept(TopologyPointer topology)
            : shared(std::move(topology)),
              census(shared->topology)
        {
        }

        TopologyPointer shared;
        Census census;
    };

    static at::Tensor forward(AutogradContext* context,
                              const at::Tensor& offers,
                              const TopologyPointer& shared)
    {
        const auto kept = c10::make_intrusive<Kept>(shared);
        context->saved_data["census"] = c10::IValue::make_capsule(kept);
        kept->census.Forward(offers.contiguous().data_ptr<double>());
        return at::tensor(kept->census.GetFindings()).view({offers.size(0), extended::FINDINGS});
    }

    static variable_list backward(AutogradContext* context, const variable_list& gradients)
    {
        const auto kept =
            c10::static_intrusive_pointer_cast<Kept>(context->saved_data["census"].toCapsule());
        const at::Tensor byFindings = gradients[0].contiguous();
        return {at::tensor(kept->census.Backward(byFindings.data_ptr<double>())).unsqueeze(1), {}};
    }
};

// NOLINTEND(readability-identifier-naming)

} // namespace

at::Tensor
Multiply(const at::Tensor& left, const at::Tensor& right, const at::Tensor& addend)
{
    const auto size = [](int64_t value) { return static_cast<std::size_t>(value); };
    const std::size_t columns = size(right.size(1));
    if (columns % LANES != 0)
    {
        return addend.defined() ? addend.addmm(left, right) : left.mm(right);
    }
    const at::Tensor denseRight = right.contiguous();
    const at::Tensor denseAddend = addend.defined() ? addend.contiguous() : addend;
    at::Tensor result = left.new_empty({left.size(0), right.size(1)});
    GetBestKernels().multiply({size(left.size(0)),
                               size(left.size(1)),
                               columns,
                               left.data_ptr<float>(),
                               size(left.stride(0)),
                               size(left.stride(1)),
                               denseRight.data_ptr<float>(),
                               addend.defined() ? denseAddend.data_ptr<float>() : nullptr,
                               addend.defined() && addend.dim() == 2 ? columns : 0,
                               result.data_ptr<float>()});
    return result;
}

at::Tensor
Operations::Count(const at::Tensor& offers) const
{
    return CensusFunction::apply(offers, m_shared);
}

at::Tensor
FusedOperations::Linear(const at::Tensor& input,
                        const at::Tensor& weight,
                        const at::Tensor& bias) const
{
    if (weight.size(1) % int64_t{LANES} != 0)
    {
        return Operations::Linear(input, weight, bias);
    }
    return LinearFunction::apply(input,
                                 weight,
                                 bias.defined() ? c10::make_optional(bias) : c10::nullopt);
}

at::Tensor
FusedOperations::SumNeighbours(const at::Tensor& state) const
{
    return state.size(1) == int64_t{WIDTH} ? SumNeighboursFunction::apply(state, m_shared)
                                           : Operations::SumNeighbours(state);
}

at::Tensor
FusedOperations::ExtendedLayer(const at::Tensor& state,
                               const at::Tensor& activity,
                               const ExtendedTensors& layer,
                               bool twoHops) const
{
    return ExtendedLayerFunction::apply(state,
                                        layer.projectWeight,
                                        layer.projectBias,
                                        layer.updateWeight,
                                        activity.contiguous(),
                                        m_shared,
                                        twoHops);
}

} // namespace pcsma
