// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_REFEREE_H
#define PCSMA_SOLVER_REFEREE_H

#include "pcsma-optimizer.h"

namespace pcsma
{

/// Measures what a p delivers, to a mean relative error. The backlogs may be left out.
using Referee =
    std::function<Estimate(const std::vector<double>& p, double precision, uint64_t seed)>;

/// Measure() on the slot engine.
Referee MakeEngineReferee(Network network, const OptimizerOptions& goal = {});

/**
 * What OptimizeChecked() does with the model's @p proposal, by any @p referee.
 * @param rivals other p that the result should be no worse than
 */
CheckedOptimum CheckOptimum(Predictor& predictor,
                            const OptimizerSummary& proposal,
                            const OptimizerOptions& options,
                            const Referee& referee,
                            const std::vector<std::vector<double>>& rivals = {});

} // namespace pcsma

#endif // PCSMA_SOLVER_REFEREE_H
