// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_LOSS_BUDGET_H
#define PCSMA_CONTROL_LOSS_BUDGET_H

#include "pcsma-observation.h"

namespace pcsma::control
{

/**
 * Under a light load a greater p is quicker, but frames that have collided then do so again until
 * they are dropped. How often depends on when sources wake, which no model knows. So this finds by
 * measurement the p at which a small share of the packets is dropped, taking that share to grow
 * with the square of p.
 */
class LossBudget
{
  public:
    /// @param share of the packets that may be dropped
    explicit LossBudget(double share)
        : m_share(share)
    {
    }

    /// Count what @p device has dropped, among @p packets that were sent at @p p.
    void Add(const DeviceReport& device, double packets, double p);

    /// @param start the p that is taken to spend the budget, until drops say otherwise
    double GetP(double start) const;

    /// The greatest p at which a node still gets through if all its neighbours wake with it.
    static double GetCeiling(std::size_t nNeighbours);

  private:
    double m_share;
    double m_drops{0};
    double m_allowed{0}; ///< the drops that the budget allows, each times the square of its p
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_LOSS_BUDGET_H
