// SPDX-License-Identifier: GPL-2.0-only

#include "native-counting.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

CountingWeights::CountingWeights(const Kernels& chosen, const Weights& weights)
    : kernels(chosen),
      weigh{Dense(kernels, weights, {"counting.0.weigh"}),
            Dense(kernels, weights, {"counting.1.weigh"})},
      count{Dense(kernels, weights, {"counting.0.count"}),
            Dense(kernels, weights, {"counting.1.count"})},
      project(kernels, weights, {"counting.project"}),
      update(kernels, weights, {"counting.update"}),
      hidden(kernels, weights, {"counting.head.0"}),
      output(kernels, weights, {"counting.head.1"})
{
}

CountingStage::CountingStage(const CountingWeights& weights,
                             const Topology& topology,
                             const float* activity)
    : m_weights(weights),
      m_topology(topology),
      m_activity(activity),
      m_n(topology.GetNNodes()),
      m_offers(m_n),
      m_guesses(m_n),
      m_factors(2 * m_n * counting::PROJECTION),
      m_counts(2 * m_n * counting::COUNTS),
      m_projection(m_n * extended::PROJECTION),
      m_hidden(m_n * WIDTH),
      m_output(m_n * LANES),
      m_byOutput(m_n * LANES),
      m_byProjection(m_n * extended::PROJECTION),
      m_byOffers(m_n),
      m_byGuesses(m_n),
      m_scratch(m_n * WIDTH),
      m_sums(topology.neighbourhoods.GetScratchSize(m_n))
{
}

void
CountingStage::SetInput(std::size_t node, double offer, double guess)
{
    m_offers[node] = static_cast<float>(offer);
    m_guesses[node] = static_cast<float>(guess);
}

CountingPass
CountingStage::GetPass(std::size_t count)
{
    return {m_topology.GetView(),
            m_topology.neighbourhoods.GetView(),
            m_offers.data(),
            m_guesses.data(),
            m_factors.data() + count * m_n * counting::PROJECTION,
            m_counts.data() + count * m_n * counting::COUNTS,
            m_sums.data()};
}

void
CountingStage::Count(std::size_t count, float* state)
{
    const CountingPass pass = GetPass(count);
    m_weights.weigh.at(count).Forward(m_n, state, pass.projection);
    m_weights.kernels.countingForward(pass);
    m_weights.count.at(count).AddForward(m_n, pass.counts, state);
}

void
CountingStage::Forward(float* state)
{
    const Kernels& kernels = m_weights.kernels;
    Count(0, state);
    m_weights.project.Forward(m_n, state, m_projection.data());
    kernels.extendedForward({m_topology.GetView(), m_activity, m_projection.data()},
                            m_scratch.data());
    m_weights.update.AddForward(m_n, m_scratch.data(), state);
    Count(1, state);
    m_weights.hidden.Forward(m_n, state, m_hidden.data());
    kernels.silu(m_hidden.data(), m_scratch.data(), m_hidden.size());
    m_weights.output.Forward(m_n, m_scratch.data(), m_output.data());
}

double
CountingStage::GetGate(std::size_t node) const
{
    return (1 + std::tanh(m_output[node * LANES + 1] / 2.0)) / 2; // the sigmoid
}

double
CountingStage::GetCorrection(std::size_t node) const
{
    return m_output[node * LANES] * GetGate(node);
}

void
CountingStage::SetCorrectionGradient(std::size_t node, double gradient)
{
    const double gate = GetGate(node);
    m_byOutput[node * LANES] = static_cast<float>(gradient * gate);
    m_byOutput[node * LANES + 1] =
        static_cast<float>(gradient * m_output[node * LANES] * gate * (1 - gate));
}

void
CountingStage::CountBackward(std::size_t count, float* byState)
{
    m_weights.count.at(count).Backward(m_n, byState, m_scratch.data());
    m_weights.kernels.countingBackward(
        GetPass(count),
        {m_scratch.data(), m_byProjection.data(), m_byOffers.data(), m_byGuesses.data()});
    m_weights.weigh.at(count).AddBackward(m_n, m_byProjection.data(), byState);
}

void
CountingStage::Backward(float* byState, float* byActivity)
{
    const Kernels& kernels = m_weights.kernels;
    std::fill(m_byOffers.begin(), m_byOffers.end(), 0.0F);
    std::fill(m_byGuesses.begin(), m_byGuesses.end(), 0.0F);
    m_weights.output.Backward(m_n, m_byOutput.data(), m_scratch.data());
    kernels.siluBackward(m_hidden.data(), m_scratch.data(), m_hidden.size());
    m_weights.hidden.Backward(m_n, m_scratch.data(), byState);
    CountBackward(1, byState);
    m_weights.update.Backward(m_n, byState, m_scratch.data());
    kernels.extendedBackward({m_topology.GetView(), m_activity, m_projection.data()},
                             m_scratch.data(),
                             m_byProjection.data(),
                             byActivity);
    m_weights.project.AddBackward(m_n, m_byProjection.data(), byState);
    CountBackward(0, byState);
}

float
CountingStage::GetOfferGradient(std::size_t node) const
{
    return m_byOffers[node];
}

float
CountingStage::GetGuessGradient(std::size_t node) const
{
    return m_byGuesses[node];
}

} // namespace pcsma
