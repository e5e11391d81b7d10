// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_CONTROLLER_H
#define PCSMA_CONTROL_CONTROLLER_H

#include "control/saturated-planner.h"
#include "control/supervisor.h"
#include "control/traffic-planner.h"

#include <set>

namespace pcsma::control
{

/// The central policy: a planner proposes, and the supervisor decides.
class Controller
{
  public:
    /// The attributes of ns3::PcsmaUtilityPolicy.
    struct Settings
    {
        std::shared_ptr<const ThroughputModel> model;
        uint32_t maxEvaluations;
        double constraintTolerance;
        bool isLearning;
    };

    /// @throws LimitError if the goal is not met, or the graph is past the model's budget
    Decision Decide(const Snapshot& snapshot, const Settings& settings);

    Calibrator calibrator; ///< all that it has learned

  private:
    Plan MakePlan(const Snapshot& snapshot, const Settings& settings);

    std::shared_ptr<const ThroughputModel> m_model; ///< of the planners
    std::optional<SaturatedPlanner> m_saturated;
    std::optional<TrafficPlanner> m_traffic;
    Supervisor m_supervisor;
    std::set<std::string> m_warned; ///< without their figures, which change from round to round
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_CONTROLLER_H
