// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_SEARCH_H
#define PCSMA_SOLVER_SEARCH_H

#include "solver/optimize/internal/problem.h"

/// @file
/// What the optimisers of nodes and of flows share. All options here are completed ones.

namespace pcsma
{

/// The outcome of one start, without a message.
using Ascent = std::pair<OptimizerSummary, Problem::Score>;
using Ascender = std::function<Ascent(const std::vector<double>& start)>;

/// The best outcome over the options' starts.
OptimizerSummary Search(const OptimizerOptions& options, const Ascender& attempt);

/// Run the options' engine from @p start.
Ascent Ascend(Objective& objective,
              const OptimizerOptions& options,
              const std::vector<double>& start);

/// The summary's message.
std::string Describe(const OptimizerSummary& summary,
                     const Subjects& subjects,
                     const OptimizerOptions& options);

/// The probability of least cost.
double MinimizeOverP(const std::function<double(double)>& getCost);

} // namespace pcsma

#endif // PCSMA_SOLVER_SEARCH_H
