// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_SATURATED_PLANNER_H
#define PCSMA_CONTROL_SATURATED_PLANNER_H

#include "control/calibrator.h"
#include "control/plan.h"

#include <exception>

namespace pcsma::control
{

/// Chooses p for saturated nodes with equal frames, which a ThroughputModel describes by itself.
class SaturatedPlanner
{
  public:
    explicit SaturatedPlanner(std::shared_ptr<const ThroughputModel> model);

    /// Whether the devices are saturated or silent, and nothing else that the model must know.
    static bool Suits(const Snapshot& snapshot);

    /// Teach @p calibrator what the last interval delivered, if the last plan held throughout.
    void Compare(const Snapshot& snapshot, Calibrator& calibrator) const;

    /**
     * Resume the search.
     * @param options the snapshot's goal, with the budget and tolerances of one update
     * @throws LimitError if the goal is not met, or the graph is past the model's budget
     */
    Plan Update(const Snapshot& snapshot, const Calibrator& calibrator, OptimizerOptions options);

  private:
    BoundModel& Bind(const Snapshot& snapshot);

    std::shared_ptr<const ThroughputModel> m_model;
    std::optional<uint64_t> m_boundVersion;
    std::unique_ptr<BoundModel> m_bound;
    std::exception_ptr m_refusal; ///< of that version: it can take seconds to come by
    OptimizerSummary m_summary;   ///< of the last search, with the plan's p
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_SATURATED_PLANNER_H
