// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_MEASURE_H
#define PCSMA_SOLVER_MEASURE_H

#include "pcsma-estimate.h"

namespace pcsma
{

/// What a measurement must get right.
enum class Aim
{
    NMAE,      ///< the large throughputs
    EVERY_FLOW ///< their mean relative error, in which a weak flow counts as much as a strong one
};

/// What a measurement must also give.
struct Extras
{
    bool hasDelays{false};               ///< the flows' delays, as precisely as their throughputs
    double percentile{0};                ///< of those delays; 0 for none
    std::vector<TimeUse>* time{nullptr}; ///< receives the shares of each node's time
};

/// The NMAE of the nodes, or that of the flows if it is greater.
double GetNmae(const Prediction& estimate, const Prediction& truth);

/// How far the throughputs of @p estimate are from those of @p truth, as a share.
double GetDistance(Aim aim, const Prediction& estimate, const Prediction& truth);

/// Whether @p aim needs a longer run, because a flow with a load has delivered nothing yet.
bool AwaitsFlow(Aim aim, const Prediction& measured, const std::vector<Flow>& flows);

/// The start of a warning that an @p error is past a @p tolerance, which the cause should follow.
std::string DescribeError(double error, double tolerance);

/**
 * Simulate a valid network on the slot engine, from empty queues and from full ones, until the runs
 * agree to @p precision or their budget is spent. The estimate's error is by @p aim, and comes
 * from their spread. doc/checking.rst has the method.
 */
Estimate Measure(const Network& network,
                 const std::vector<double>& p,
                 double precision,
                 uint64_t seed,
                 Aim aim = Aim::NMAE,
                 const Extras& extras = {});

/**
 * Give an @p estimate that was measured without Extras::hasDelays sound delays and backlogs. Such a
 * run can end while the queues that it filled are still draining.
 */
void MeasureDelays(const Network& network,
                   const std::vector<double>& p,
                   uint64_t seed,
                   double percentile,
                   Estimate& estimate);

} // namespace pcsma

#endif // PCSMA_SOLVER_MEASURE_H
