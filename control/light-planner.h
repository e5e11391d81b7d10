// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_LIGHT_PLANNER_H
#define PCSMA_CONTROL_LIGHT_PLANNER_H

#include "control/loss-budget.h"
#include "pcsma-snapshot.h"

#include <map>

namespace pcsma::control
{

/// Chooses the quickest p for a load that any p would carry, within a LossBudget.
class LightPlanner
{
  public:
    LightPlanner();

    /// Whether the devices count their drops, without which it cannot work.
    static bool Suits(const Snapshot& snapshot);

    /// Take in the last interval. @param isInForce whether the devices had its last p in that
    void Observe(const Snapshot& snapshot, bool isInForce);

    /// @param least for each node. One that has sent nothing but broadcasts keeps it.
    std::vector<double> GetP(const Snapshot& snapshot, std::vector<double> least);

  private:
    /// For each node, the frames that meet its own unheard, times its own.
    std::vector<double> GetCrowding(const MediumReport& medium) const;

    LossBudget m_budget;
    std::vector<std::map<uint32_t, double>> m_frames; ///< by sender and receiver, as fading sums
    double m_level{0}; ///< the harmonic mean of the last p, over the frames
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_LIGHT_PLANNER_H
