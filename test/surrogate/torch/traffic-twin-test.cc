// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-generators.h"
#include "surrogate/internal/dispatch.h"
#include "surrogate/internal/traffic-network.h"
#include "surrogate/torch/traffic-course.h"

#include <ATen/ops/tensor.h>
#include <gtest/gtest.h>

namespace pcsma
{
namespace
{

TEST(TrafficNetwork, MatchesLibTorchInValueAndGradient)
{
    constexpr int64_t ROWS = 37;
    const Weights weights = LoadWeights("traffic");
    Random random(1);
    const std::vector<double> features = random.Uniforms(ROWS * Corrector::N_FEATURES, -1, 2);
    const std::vector<double> slopes = random.Uniforms(ROWS * Corrector::N_CORRECTIONS, -1, 1);

    Parameters parameters;
    for (const auto& [name, tensor] : weights.tensors)
    {
        parameters[name] = ToTorch(tensor).to(at::kDouble);
    }
    const at::Tensor input = at::tensor(features).requires_grad_();
    const at::Tensor output = Correct(weights.design, parameters, input.view({ROWS, -1})).flatten();
    output.backward(at::tensor(slopes));

    const auto getError = [](const std::vector<double>& actual, const at::Tensor& expected) {
        return at::tensor(actual)
            .sub(expected)
            .abs()
            .max()
            .div(expected.abs().max())
            .item<double>();
    };
    for (const Kernels* kernels : ListKernels())
    {
        const TrafficNetwork native(weights, *kernels);
        std::vector<double> corrections;
        const std::vector<double> gradient = native.Correct(features, corrections)(slopes);
        EXPECT_LT(getError(corrections, output), 1e-5) << kernels->name;
        EXPECT_LT(getError(gradient, input.grad()), 1e-5) << kernels->name;
    }
}

} // namespace
} // namespace pcsma
