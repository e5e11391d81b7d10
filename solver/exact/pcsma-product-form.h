// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_PRODUCT_FORM_H
#define PCSMA_PRODUCT_FORM_H

#include "pcsma-throughput-model.h"

namespace pcsma
{

/**
 * Exact throughput from the product form of the protocol's Markov chain. With x a set of nodes on
 * air, c(x) the number of connected components that it induces, and N(i) the neighbours of i:
 *
 *     Z(G)    = sum_x T^c(x) prod_{i in x} p_i prod_{i not in x} (1 - p_i)
 *     Theta_i = T p_i prod_{j in N(i)} (1 - p_j) Z(G - i - N(i)) / Z(G)
 *
 * With Frames that have a collision length C, a component pays T_i if it is node i alone, and else
 * C. Without one, unequal frames in one connected part have no product form, and are refused.
 *
 * Bind() compiles the graph to an arithmetic circuit, whose size does not depend on p or T. Unequal
 * frames need a second and larger one, which the first EvaluateFrames() compiles.
 * Where some p_i = 1 the chain can be reducible: the result is then the limit as those p_i rise
 * to 1, and comes with a warning.
 */
class ProductForm : public ThroughputModel
{
  public:
    /**
     * @param memoryBudget the bytes that one bound graph may use. They are counted, not measured,
     *        so a graph is accepted or refused alike on every run. Time grows with the budget.
     */
    explicit ProductForm(std::size_t memoryBudget = DEFAULT_MEMORY_BUDGET);

    std::string GetName() const override;
    bool IsExact() const override;
    std::unique_ptr<BoundModel> Bind(const Graph& graph) const override;

  private:
    std::size_t m_memoryBudget;
};

} // namespace pcsma

#endif // PCSMA_PRODUCT_FORM_H
