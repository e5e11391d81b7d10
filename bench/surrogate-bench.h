// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SURROGATE_BENCH_H
#define PCSMA_SURROGATE_BENCH_H

#include "pcsma-surrogate.h"

namespace pcsma::bench
{

/// The native back end against LibTorch, against the core's peak, and against itself at scale.
void PrintSpeed(const std::string& model);

/// NMAE on fresh graphs that follow from @p seed.
void PrintAccuracy(const Surrogate& surrogate, uint64_t seed);

/// The same on 400 nodes of mean degree 12, at the surrogate's own optimum for T = 128.
void PrintOwnOptimum(const Surrogate& surrogate, uint64_t seed);

/// The same on graphs past the exact solver, whose labels are simulated.
void PrintLargeAccuracy(const Surrogate& surrogate, uint64_t seed);

/// How far the surrogate's optimum falls short of the exact one, on fresh graphs.
void PrintTuning(const Surrogate& surrogate, uint64_t seed);

/// That shortfall at long frames.
void PrintLongTuning(const Surrogate& surrogate, uint64_t seed);

/// NMAE on rings, lattices and the like, with one p for all.
void PrintTextbook(const Surrogate& surrogate, uint64_t seed);

/// NMAE and that shortfall on the real deployments in PCSMA_REFERENCE_DIR.
void PrintDeployments(const Surrogate& surrogate, uint64_t seed);

} // namespace pcsma::bench

#endif // PCSMA_SURROGATE_BENCH_H
