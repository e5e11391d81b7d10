// SPDX-License-Identifier: GPL-2.0-only

#include "dense.h"

#include <algorithm>

namespace pcsma
{

namespace
{

std::size_t
Pad(std::size_t size)
{
    return (size + LANES - 1) / LANES * LANES;
}

/// output = input * matrix, with nothing added.
Product
MakeProduct(std::size_t rows,
            const float* input,
            std::size_t depth,
            const Floats& matrix,
            float* output)
{
    return {rows, depth, matrix.size() / depth, input, depth, 1, matrix.data(), nullptr, 0, output};
}

Product
AddedToResult(Product product)
{
    product.addend = product.result;
    product.addendStride = product.columns;
    return product;
}

} // namespace

Dense::Dense(const Kernels& kernels, const Weights& weights, const std::vector<std::string>& names)
    : m_kernels(&kernels)
{
    for (const auto& name : names)
    {
        const auto& shape = weights.tensors.at(name + ".weight").shape;
        m_inputs = Pad(shape[0]);
        m_outputs += Pad(shape[1]);
    }
    m_weight.resize(m_inputs * m_outputs);
    m_transposed.resize(m_inputs * m_outputs);
    m_bias.resize(m_outputs);

    std::size_t first = 0;
    for (const auto& name : names)
    {
        const StoredTensor& weight = weights.tensors.at(name + ".weight");
        const std::size_t columns = weight.shape[1];
        for (std::size_t i = 0; i < weight.values.size(); ++i)
        {
            const std::size_t input = i / columns;
            const std::size_t output = first + i % columns;
            m_weight[input * m_outputs + output] = weight.values[i];
            m_transposed[output * m_inputs + input] = weight.values[i];
        }
        if (const auto bias = weights.tensors.find(name + ".bias"); bias != weights.tensors.end())
        {
            std::copy(bias->second.values.begin(), bias->second.values.end(), &m_bias[first]);
        }
        first += Pad(columns);
    }
}

void
Dense::Forward(std::size_t rows, const float* input, float* output) const
{
    Product product = MakeProduct(rows, input, m_inputs, m_weight, output);
    product.addend = m_bias.data();
    m_kernels->multiply(product);
}

void
Dense::AddForward(std::size_t rows, const float* input, float* output) const
{
    m_kernels->multiply(AddedToResult(MakeProduct(rows, input, m_inputs, m_weight, output)));
}

void
Dense::Backward(std::size_t rows, const float* outputGradient, float* inputGradient) const
{
    m_kernels->multiply(MakeProduct(rows, outputGradient, m_outputs, m_transposed, inputGradient));
}

void
Dense::AddBackward(std::size_t rows, const float* outputGradient, float* inputGradient) const
{
    m_kernels->multiply(
        AddedToResult(MakeProduct(rows, outputGradient, m_outputs, m_transposed, inputGradient)));
}

} // namespace pcsma
