// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NATIVE_COUNTING_H
#define PCSMA_NATIVE_COUNTING_H

#include "dense.h"
#include "topology.h"

#include <array>

namespace pcsma
{

/// The weights of the extended D-GCN's counting stage: a count, a layer, a count and a head.
struct CountingWeights
{
    CountingWeights(const Kernels& chosen, const Weights& weights);

    const Kernels& kernels;
    std::array<Dense, 2> weigh;
    std::array<Dense, 2> count;
    Dense project;
    Dense update;
    Dense hidden;
    Dense output;
};

/// That stage on one graph. It corrects the output y of the layers before it, the trunk.
class CountingStage
{
  public:
    /// All three must outlive it. @p activity holds one value per node.
    CountingStage(const CountingWeights& weights, const Topology& topology, const float* activity);

    /// @param guess the trunk's log(throughput / (T p))
    void SetInput(std::size_t node, double offer, double guess);

    /// @param state the trunk's, which it overwrites
    void Forward(float* state);

    /// What to add to the trunk's y.
    double GetCorrection(std::size_t node) const;

    void SetCorrectionGradient(std::size_t node, double gradient);

    /// Fills @p byState, and adds to @p byActivity.
    void Backward(float* byState, float* byActivity);

    /// After Backward().
    float GetOfferGradient(std::size_t node) const;
    float GetGuessGradient(std::size_t node) const;

  private:
    CountingPass GetPass(std::size_t count);
    void Count(std::size_t count, float* state);
    void CountBackward(std::size_t count, float* byState);
    double GetGate(std::size_t node) const;

    const CountingWeights& m_weights;
    const Topology& m_topology;
    const float* m_activity;
    std::size_t m_n;

    // The forward pass keeps these for the backward pass.
    Floats m_offers;
    Floats m_guesses;
    Floats m_factors; ///< of both counts
    Floats m_counts;  ///< likewise
    Floats m_projection;
    Floats m_hidden;
    Floats m_output; ///< LANES per node

    Floats m_byOutput;
    Floats m_byProjection;
    Floats m_byOffers;
    Floats m_byGuesses;
    Floats m_scratch;
    std::vector<double, boost::alignment::aligned_allocator<double, 64>> m_sums;
};

} // namespace pcsma

#endif // PCSMA_NATIVE_COUNTING_H
