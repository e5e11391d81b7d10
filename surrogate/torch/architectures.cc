// SPDX-License-Identifier: GPL-2.0-only

#include "architectures.h"

#include "surrogate/internal/census.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/silu.h>
#include <ATen/ops/tensor.h>

namespace pcsma
{

namespace
{

/// The linear layers whose names share a prefix.
struct Linears
{
    at::Tensor operator()(const std::string& name, const at::Tensor& input) const
    {
        const auto bias = parameters.find(prefix + name + ".bias");
        return operations.Linear(input,
                                 parameters.at(prefix + name + ".weight"),
                                 bias != parameters.end() ? bias->second : at::Tensor());
    }

    const Operations& operations;
    const Parameters& parameters;
    std::string prefix;
};

at::Tensor
PredictAsPaper(const Design& design,
               const Linears& linear,
               const at::Tensor& p,
               const at::Tensor& t)
{
    at::Tensor state =
        (design.txSlotsFeature ? at::cat({p, t / TX_SLOTS_SCALE}, 1) : p).to(at::kFloat);
    const at::Tensor singleP = p.to(at::kFloat);
    if (design.HasLinearEncoder())
    {
        state = linear("encoder", state);
    }
    for (uint32_t layer = 0; layer < design.layers; ++layer)
    {
        state = ApplyLayer(design,
                           linear.operations,
                           linear.parameters,
                           LayerPrefix(layer),
                           state,
                           singleP);
    }
    return linear("head.1", linear("head.0", state).relu()).to(at::kDouble).sigmoid();
}

/// NodePhysics is the native twin of what stands around the layers here.
at::Tensor
PredictExtended(const Design& design,
                const Linears& linear,
                const at::Tensor& p,
                const at::Tensor& t)
{
    const Operations& operations = linear.operations;
    const at::Tensor load = -(-extended::FEATURE_SHRINK * p).log1p();
    const at::Tensor logSilence = operations.SumNeighbours((-extended::SILENCE_SHRINK * p).log1p());
    const at::Tensor silence = logSilence.exp();
    const at::Tensor offer = t * p;
    const at::Tensor activity = offer / (1 + offer);
    const at::Tensor features = at::cat({p,
                                         load / 2,
                                         offer.log1p() / 2,
                                         activity,
                                         t.log() / 3,
                                         silence,
                                         (t * operations.SumNeighbours(load)).log1p() / 3,
                                         (offer * silence).log1p()},
                                        1);

    at::Tensor state = at::silu(linear("encoder", features.to(at::kFloat)));
    const at::Tensor singleActivity = activity.to(at::kFloat);
    at::Tensor findings;
    for (uint32_t layer = 0; layer < design.layers; ++layer)
    {
        if (design.HasCensusBefore(layer))
        {
            const at::Tensor logit =
                linear("census.offer", state).to(at::kDouble) - std::log(extended::MAX_FACTOR - 1);
            findings = operations.Count((t - 1) * p * extended::MAX_FACTOR * logit.sigmoid());
            state = state + linear("census.read", findings.to(at::kFloat));
        }
        const auto tensor = [&](const char* name) {
            return linear.parameters.at(LayerPrefix(layer) + name);
        };
        state = operations.ExtendedLayer(
            state,
            singleActivity,
            {tensor("project.weight"), tensor("project.bias"), tensor("update.weight")},
            design.IsTwoHopLayer(layer));
    }
    const at::Tensor outputs = linear("head.1", at::silu(linear("head.0", state))).to(at::kDouble);

    at::Tensor exponent = outputs.narrow(1, extended::EXPONENT, 1);
    at::Tensor logGain = t.log() + logSilence - ((t - 1) * (1 - (1 - p) * silence)).log1p();
    if (findings.defined())
    {
        exponent = outputs.narrow(1, extended::COUNTED_EXPONENT, 1)
                       .where(findings.narrow(1, Census::IS_COUNTED, 1) > 0, exponent);
        logGain = logGain + (1 + outputs.narrow(1, extended::ROOM_EXPONENT, 1)) *
                                findings.narrow(1, Census::LOG_ROOM, 1);
    }
    logGain = logGain + exponent * ((t - 1) * (1 - silence)).log1p();
    return p * logGain.clamp_max(extended::MAX_LOG_GAIN).exp();
}

} // namespace

at::Tensor
ToTorch(const StoredTensor& tensor)
{
    return at::tensor(tensor.values).view(tensor.shape);
}

StoredTensor
FromTorch(const at::Tensor& tensor)
{
    const at::Tensor dense = tensor.detach().contiguous();
    const float* first = dense.data_ptr<float>();
    return {dense.sizes().vec(), {first, first + dense.numel()}};
}

at::Tensor
ApplyLayer(const Design& design,
           const Operations& operations,
           const Parameters& parameters,
           const std::string& prefix,
           const at::Tensor& state,
           const at::Tensor& p)
{
    const Linears linear{operations, parameters, prefix};
    const bool published = design.isPublished;
    const auto mlp = [&](const at::Tensor& input) {
        return linear("mlp.1", linear("mlp.0", input).relu()).relu();
    };
    const auto isomorphism = [&](double own, const at::Tensor& message) {
        return mlp((own + parameters.at(prefix + "epsilon")) * state +
                   operations.SumNeighbours(message));
    };
    const auto finish = [&](const at::Tensor& sum) { return published ? mlp(sum) : sum.relu(); };
    switch (design.architecture)
    {
    case Architecture::DGCN: {
        const at::Tensor z = linear("neighbour", state);
        const at::Tensor message = linear("gate", z).sigmoid() * z.relu();
        return (linear("self", state) + operations.SumNeighbours(message)).relu();
    }
    case Architecture::GCN: {
        const at::Tensor norm = (operations.GetDegrees() + 1).rsqrt();
        const at::Tensor scaled = norm * state;
        return finish(linear("linear", norm * (scaled + operations.SumNeighbours(scaled))));
    }
    case Architecture::SAGE: {
        const at::Tensor sum = operations.SumNeighbours(state);
        const at::Tensor pooled = published ? sum : sum / operations.GetDegrees().clamp_min(1);
        return finish(linear("self", state) + linear("neighbour", pooled));
    }
    case Architecture::GIN:
        return isomorphism(published ? 2 : 1, state); // A self-loop counts the node once more.
    case Architecture::GINE:
        // The edge feature is the sender's p; or else 1, so that W_e e + b_e is one learned vector.
        return isomorphism(
            1,
            (state + (published ? linear("edge", p) : parameters.at(prefix + "edge"))).relu());
    case Architecture::EXTENDED:
    case Architecture::TRAFFIC:
        break;
    }
    throw std::logic_error("an extended layer also needs the nodes' activity");
}

at::Tensor
Predict(const Design& design,
        const Operations& operations,
        const Parameters& parameters,
        const at::Tensor& p,
        const at::Tensor& txSlots)
{
    const auto predict =
        design.architecture == Architecture::EXTENDED ? PredictExtended : PredictAsPaper;
    return predict(design, {operations, parameters, ""}, p.unsqueeze(1), txSlots.unsqueeze(1))
        .squeeze(1);
}

} // namespace pcsma
