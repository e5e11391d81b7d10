// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_PREDICT_BENCH_H
#define PCSMA_BENCH_PREDICT_BENCH_H

#include "test/support/traffic-cases.h"

namespace pcsma::bench
{

/// Throughputs from a run of the MAC in which the mean flow delivers 5,000 frames, by a pilot run,
/// but which lasts at most 10^6 frames' time.
Prediction SimulateLong(const TrafficCase& drawn, uint64_t run, double leastFrames = 0);

/// The errors of checked predictions by family and by kind of traffic, beside those stated.
void RunFamilies(const std::string& name, uint64_t seed);

/// What checked optima deliver, beside what they report and what the model alone proposes.
void RunOptima(const std::string& name, uint64_t seed);

/// The time to find and check an optimum on grids of 100 and 1,024 nodes.
void RunOptimumCost(const std::string& name);

/// Delays under each kind of arrivals: as predicted, and at the optimum.
void RunDelays(const std::string& name);

} // namespace pcsma::bench

#endif // PCSMA_BENCH_PREDICT_BENCH_H
