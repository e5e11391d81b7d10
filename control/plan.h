// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_PLAN_H
#define PCSMA_CONTROL_PLAN_H

#include "pcsma-error.h"
#include "pcsma-snapshot.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace pcsma::control
{

/// The two ways to run the devices, as indices.
enum Arm
{
    UNTUNED,
    TUNED
};

/// What missing a minimum or a maximum delay by a factor of e costs, in the log of the flows' mean
/// rate. A goal out of reach then ends about 5% from its nearest miss, and starves no flow.
constexpr double COST_OF_MISS = 20;

/// What a planner proposes, and what its model expects of that.
struct Plan
{
    /// Of one flow, for each Arm.
    struct Forecast
    {
        std::array<double, 2> throughput{}; ///< as a share of the slots
        std::array<double, 2> delay{};      ///< slots; 0 if unknown
    };

    std::vector<double> p{}; ///< empty if there is nothing to gain
    double utility{std::numeric_limits<double>::quiet_NaN()};
    std::map<uint32_t, Forecast> forecasts{}; ///< by the flow's id
    bool isSaturated{false}; ///< The network is one that the model describes without approximation.
    std::vector<std::string> warnings{};
    bool isLight{false}; ///< It delivers as the untuned devices do, but sooner, and needs no trial.
};

/// The p of a device that is idle. One that suited it busy and alone would not suit it and its
/// neighbours waking together, so it is no greater than the untuned one.
inline std::vector<double>
GetIdleP(const Snapshot& snapshot)
{
    std::vector<double> p = snapshot.goal.start;
    for (std::size_t i = 0; i < snapshot.untunedP.size(); ++i)
    {
        p[i] = std::min(p[i], snapshot.untunedP[i]);
    }
    return p;
}

/// Whether the goal has constraints, minimums or maximum delays.
inline bool
HasGoalsBeyondUtility(const Snapshot& snapshot)
{
    return !snapshot.goal.constraints.empty() ||
           std::any_of(snapshot.flows.begin(), snapshot.flows.end(), [](const TrackedFlow& flow) {
               return flow.rate > 0 && (flow.minThroughput > 0 || flow.maxDelay > 0);
           });
}

/// Whether the flow is one of those by which a plan is judged.
inline bool
IsJudged(const TrackedFlow& flow)
{
    return !flow.isAuxiliary && (!flow.isStray || flow.isClosedLoop);
}

/// Whether the flow's delay counts. That of a closed loop is its own doing, and so counts only if
/// the user asks.
inline bool
HeedsDelay(const Snapshot& snapshot, const TrackedFlow& flow)
{
    return !(flow.isElastic || flow.isClosedLoop) || flow.maxDelay > 0 ||
           snapshot.goal.delayWeight > 0;
}

/// Whether no flow should fall below the untuned weakest: not if the user has ranked them.
inline bool
GuardsWeakest(const Snapshot& snapshot)
{
    std::set<double> weights;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        if (IsJudged(flow))
        {
            weights.insert(flow.weight);
        }
    }
    return weights.size() <= 1 && snapshot.goal.fairness >= 1 && snapshot.goal.delayWeight == 0 &&
           !HasGoalsBeyondUtility(snapshot);
}

/// @throws LimitError unless the search has met its goal. It can be resumed all the same.
inline void
RequireFeasible(OptimizerSummary& summary)
{
    if (!summary.isFeasible)
    {
        // Under a goal that cannot be met they grow without end, and would be slow to fall again.
        for (double& multiplier : summary.multipliers)
        {
            multiplier = std::min(multiplier, 1.0);
        }
        throw LimitError(summary.message);
    }
}

} // namespace pcsma::control

#endif // PCSMA_CONTROL_PLAN_H
