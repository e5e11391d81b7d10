// SPDX-License-Identifier: GPL-2.0-only

#include "traffic-network.h"

#include "pcsma-network.h"

#include <algorithm>

namespace pcsma
{

namespace
{

static_assert(Corrector::N_FEATURES <= WIDTH && Corrector::N_FEATURES > WIDTH - LANES &&
              Corrector::N_CORRECTIONS <= LANES);

/// Copy rows of one width into rows of another, which are cut short or padded with zeros.
template <typename To, typename From>
To
Reshape(const From& rows, std::size_t fromWidth, std::size_t toWidth)
{
    To result(rows.size() / fromWidth * toWidth);
    for (std::size_t row = 0; row * fromWidth < rows.size(); ++row)
    {
        std::copy_n(&rows[row * fromWidth], std::min(fromWidth, toWidth), &result[row * toWidth]);
    }
    return result;
}

} // namespace

TrafficNetwork::TrafficNetwork(const Weights& weights, const Kernels& kernels)
    : m_kernels(&kernels),
      m_range(weights.range)
{
    for (uint32_t layer = 0; layer < weights.design.layers; ++layer)
    {
        m_layers.push_back(Dense(kernels, weights, {LayerPrefix(layer) + "linear"}));
    }
    m_layers.push_back(Dense(kernels, weights, {"head"}));
}

Corrector::Pullback
TrafficNetwork::Correct(const std::vector<double>& features, std::vector<double>& corrections) const
{
    const std::size_t rows = features.size() / N_FEATURES;
    auto state = Reshape<Floats>(features, N_FEATURES, WIDTH);
    std::vector<Floats> sums(m_layers.size() - 1, Floats(state.size()));
    for (std::size_t layer = 0; layer < sums.size(); ++layer)
    {
        m_layers[layer].Forward(rows, state.data(), sums[layer].data());
        m_kernels->silu(sums[layer].data(), state.data(), state.size());
    }
    Floats outputs(rows * LANES);
    m_layers.back().Forward(rows, state.data(), outputs.data());
    corrections = Reshape<std::vector<double>>(outputs, LANES, N_CORRECTIONS);

    return [this, rows, sums = std::move(sums)](std::vector<double> weights) {
        double scale = 1e-300; // so that any weights fit in floats
        for (double weight : weights)
        {
            scale = std::max(scale, std::abs(weight));
        }
        std::for_each(weights.begin(), weights.end(), [scale](double& weight) { weight /= scale; });
        Floats gradient(rows * WIDTH);
        Floats earlier(rows * WIDTH);
        m_layers.back().Backward(rows,
                                 Reshape<Floats>(weights, N_CORRECTIONS, LANES).data(),
                                 gradient.data());
        for (std::size_t layer = sums.size(); layer-- > 0;)
        {
            m_kernels->siluBackward(sums[layer].data(), gradient.data(), gradient.size());
            m_layers[layer].Backward(rows, gradient.data(), earlier.data());
            gradient.swap(earlier);
        }
        auto result = Reshape<std::vector<double>>(gradient, WIDTH, N_FEATURES);
        std::for_each(result.begin(), result.end(), [scale](double& value) { value *= scale; });
        return result;
    };
}

std::vector<std::string>
TrafficNetwork::GetWarnings(const Network& network) const
{
    uint32_t degree = 0;
    std::optional<uint32_t> strange;
    for (uint32_t node = 0; node < network.graph.GetNNodes(); ++node)
    {
        // A tenth beyond the longest frame is too near to matter, and covers 802.11's aggregates.
        const uint32_t txSlots = network.frames.txSlots[node];
        strange =
            txSlots < m_range.minTxSlots || txSlots > 1.1 * m_range.maxTxSlots ? txSlots : strange;
        degree = std::max(degree, network.graph.GetDegree(node));
    }
    std::vector<std::string> warnings;
    if (strange)
    {
        warnings.push_back("T = " + std::to_string(*strange) +
                           " is outside the traffic model's training, which had " +
                           std::to_string(m_range.minTxSlots) + " to " +
                           std::to_string(m_range.maxTxSlots));
    }
    if (degree > m_range.maxDegree)
    {
        warnings.push_back("a degree of " + std::to_string(degree) +
                           " is outside the traffic model's training, which had up to " +
                           std::to_string(m_range.maxDegree));
    }
    return warnings;
}

} // namespace pcsma
