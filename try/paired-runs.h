// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRY_PAIRED_RUNS_H
#define PCSMA_TRY_PAIRED_RUNS_H

#include "try/record.h"

#include <array>
#include <vector>

namespace pcsma
{

/// A program to run with and without the tuner.
struct PairedRunOptions
{
    std::vector<std::string> words; ///< the program and its arguments
    uint64_t nRuns{3};
    uint64_t firstRun{1}; ///< ns-3's RngRun
    uint64_t nJobs{1};
    double stopSeconds{0}; ///< simulated, after which each simulation is stopped; 0 for never
    double timeout{0};     ///< real seconds, after which a run has failed; 0 for never
};

/// The simulations of the untuned and then of the tuned run, on one seed.
using RunPair = std::array<std::vector<SimulationRecord>, 2>;

/// @throws InputError that says why, if the program fails or cannot be tried
std::vector<RunPair> RunPairs(const PairedRunOptions& options);

} // namespace pcsma

#endif // PCSMA_TRY_PAIRED_RUNS_H
