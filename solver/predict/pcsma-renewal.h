// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_RENEWAL_H
#define PCSMA_RENEWAL_H

#include "pcsma-throughput-model.h"

namespace pcsma
{

/**
 * The renewal approximations. Each treats a set D(i) of rivals, with node i, as one collision
 * domain that alternates between idle slots and frames:
 *
 *     Theta_i = T p_i Q / (T - (T - 1) (1 - p_i) Q),   Q = prod_{j in D(i)} (1 - p_j)
 *
 * Both are exact on a clique, and can be far off elsewhere.
 */
class Renewal : public ThroughputModel
{
  public:
    /// Who counts as a node's rival.
    enum class Domain
    {
        NEIGHBOURS, ///< its neighbours in the graph
        NETWORK     ///< every other node, as in the classical analysis
    };

    explicit Renewal(Domain domain = Domain::NEIGHBOURS);

    std::string GetName() const override;
    bool IsExact() const override;
    std::unique_ptr<BoundModel> Bind(const Graph& graph) const override;

  private:
    Domain m_domain;
};

} // namespace pcsma

#endif // PCSMA_RENEWAL_H
