// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_GOAL_MONITOR_H
#define PCSMA_CONTROL_GOAL_MONITOR_H

#include "pcsma-snapshot.h"
#include "pcsma-tuning-report.h"

namespace pcsma::control
{

/// Judges the flows' minimums and maximum delays by measurement, whatever the policy.
class GoalMonitor
{
  public:
    /**
     * Take in the last interval. A bound on a percentile of a flow's delays becomes the bound on
     * their mean that would give it, so that policies need know only means.
     * @param percentile of which the flows' maxDelay speak; 0 for the mean
     * @return a warning for each goal that has just been found to be missed
     */
    std::vector<std::string> Update(const Observation& seen,
                                    double percentile,
                                    std::vector<TrackedFlow>& flows);

    std::vector<TuningReport::Goal> GetGoals() const;

  private:
    /// What one flow did in some time.
    struct Tally
    {
        double seconds{0};
        double slots{0};
        double offered{0}; ///< slots of airtime, as are the next two
        double delivered{0};
        double due{0}; ///< by its minimum
        double packets{0};
        DelayHistogram delays{};

        Tally& operator+=(const Tally& more);
    };

    struct Record
    {
        double maxDelay{0};
        Tally all;
        Tally lately; ///< the last epoch and this one
        Tally epoch;
        bool isWarned{false};
    };

    /// The delay that is bounded, in slots. It is infinite if nothing was delivered.
    double GetDelay(const Tally& tally) const;

    std::vector<TuningReport::Goal> GetGoals(Edge ends, const Record& record) const;

    double m_percentile{0};
    std::map<Edge, Record> m_records;
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_GOAL_MONITOR_H
