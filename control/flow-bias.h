// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_FLOW_BIAS_H
#define PCSMA_CONTROL_FLOW_BIAS_H

#include "control/plan.h"

namespace pcsma::control
{

/**
 * The measured throughput and mean delay of each flow with a goal, over the model's, under each
 * Arm. A plan that aims through these factors has integral action, and so meets its goals by
 * measurement.
 */
class FlowBias
{
  public:
    /// Take in the last interval. @param plan whose forecasts Get() has scaled
    void Observe(const Snapshot& snapshot, const Plan& plan);

    /// The factors on a flow's forecast. They are 1 if it has no goal.
    Plan::Forecast Get(uint32_t flow) const;

  private:
    struct Entry
    {
        Plan::Forecast factors{{1, 1}, {1, 1}};
        std::array<double, 2> seconds{}; ///< for which each arm has been measured
    };

    std::map<uint32_t, Entry> m_entries;
    bool m_isUntuned{true};
    double m_spellSlots{0};
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_FLOW_BIAS_H
