// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DENSE_H
#define PCSMA_DENSE_H

#include "kernels.h"
#include "weights.h"

#include <boost/align/aligned_allocator.hpp>

namespace pcsma
{

/// Floats whose rows start on cache lines.
using Floats = std::vector<float, boost::alignment::aligned_allocator<float, 64>>;

/// y = x W + b on many rows. Rows of x and of y are padded with zeros to a multiple of LANES.
class Dense
{
  public:
    /// The layers of these names, side by side: each has a ".weight" and may have a ".bias".
    Dense(const Kernels& kernels, const Weights& weights, const std::vector<std::string>& names);

    void Forward(std::size_t rows, const float* input, float* output) const;

    /// Like Forward(), but adds x W to what @p output holds, and leaves the bias out.
    void AddForward(std::size_t rows, const float* input, float* output) const;

    void Backward(std::size_t rows, const float* outputGradient, float* inputGradient) const;

    void AddBackward(std::size_t rows, const float* outputGradient, float* inputGradient) const;

  private:
    const Kernels* m_kernels;
    std::size_t m_inputs{0};
    std::size_t m_outputs{0};
    Floats m_weight;
    Floats m_transposed;
    Floats m_bias;
};

} // namespace pcsma

#endif // PCSMA_DENSE_H
