// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_CLIMB_H
#define PCSMA_SOLVER_CLIMB_H

#include "solver/optimize/internal/problem.h"

namespace pcsma
{

/// Climb from @p start with NLopt's L-BFGS. The best point is left in @p problem.
StopReason RunNlopt(Problem& problem, const std::vector<double>& start);

/// Climb from @p start by projected gradient ascent. The best point is left in @p problem.
StopReason RunGradientAscent(Problem& problem, const std::vector<double>& start);

} // namespace pcsma

#endif // PCSMA_SOLVER_CLIMB_H
