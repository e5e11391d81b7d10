// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_INTERNAL_PLAN_GOAL_H
#define PCSMA_DCF_INTERNAL_PLAN_GOAL_H

#include "dcf/internal/plan-space.h"

namespace pcsma
{

/// How good a replay's result is, for the site and for each cell, and which limits it misses.
class PlanGoal
{
  public:
    /// What some cells add to the score.
    struct Share
    {
        double weight{0};
        long double utility{0}; ///< long, for the powers that a fairness of 100 takes
        double slowness{0};     ///< the weighted logarithms of the delays, times their cost
        double penalty{0};

        void operator+=(const Share& more)
        {
            weight += more.weight;
            utility += more.utility;
            slowness += more.slowness;
            penalty += more.penalty;
        }
    };

    /**
     * @param site must outlive the object, like @p space
     * @param before its result as given. No station is to lose many more beacons, or frames, than
     * then.
     * @throws InputError for a bad goal
     */
    PlanGoal(const Site& site,
             const PlanSpace& space,
             const OptimizerOptions& goal,
             const WifiResult& before);

    std::vector<Share> Split(const WifiResult& result) const;

    /// The Lagrangian: the weight times the logarithm of the power mean, less the two costs.
    double GetScore(const Share& share) const;

    /// The logarithm of the flows' weighted power mean, less the cost of their delays.
    double GetLogMean(const WifiResult& result) const;

    /// Move each limit's multiplier by how far @p results are from it, and from a margin, on
    /// average.
    void UpdateMultipliers(const std::vector<WifiResult>& results, double margin);

    /// Whether @p result meets the minimums and the delays, each with a share @p margin to spare.
    bool Meets(const WifiResult& result, double margin = 0) const;

    /// Whether each station hears enough beacons, and gets enough frames through, to stay in its
    /// cell.
    bool KeepsStations(const WifiResult& result) const;

    /// The minimum or the delay that @p result misses by most, in words. There must be one.
    std::string DescribeMiss(const WifiResult& result) const;

  private:
    struct Limit
    {
        enum Kind
        {
            THROUGHPUT,
            DELAY,
            BEACONS,
            UPLINK
        };

        Kind kind;
        uint32_t index; ///< of a flow, or of a station
        uint32_t cell;
        double bound;
        double multiplier{0};
    };

    /// By what share each limit is missed. Negative if it is met.
    std::vector<double> GetExcesses(const WifiResult& result) const;

    /// @p margin as far as @p limit can have it.
    double GetMargin(const Limit& limit, double margin) const;

    const Site& m_site;
    const PlanSpace& m_space;
    double m_fairness;
    double m_delayWeight;
    double m_percentile;
    std::vector<double> m_weights; ///< with a mean of 1
    std::vector<Limit> m_limits;
};

} // namespace pcsma

#endif // PCSMA_DCF_INTERNAL_PLAN_GOAL_H
