// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_MARKOV_CHAIN_H
#define PCSMA_MARKOV_CHAIN_H

#include "pcsma-throughput-model.h"

namespace pcsma
{

/**
 * Exact throughput from the stationary law of the chain whose state is the slots that remain of
 * each node's frame. It follows the protocol slot by slot and shares no logic with ProductForm,
 * which it serves to check. Its cost grows like T^n, so it suits about a dozen nodes.
 * It takes any Frames, with a collision length or without.
 *
 * The chain starts with every node idle, which matters only where some p_i = 1. There it has no
 * gradient. The states depend on T, so it is mostly Evaluate() that throws LimitError.
 */
class MarkovChain : public ThroughputModel
{
  public:
    /// @param memoryBudget the bytes that one bound graph may use
    explicit MarkovChain(std::size_t memoryBudget = DEFAULT_MEMORY_BUDGET);

    std::string GetName() const override;
    bool IsExact() const override;
    std::unique_ptr<BoundModel> Bind(const Graph& graph) const override;

  private:
    std::size_t m_memoryBudget;
};

} // namespace pcsma

#endif // PCSMA_MARKOV_CHAIN_H
