// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_RESULTS_H
#define PCSMA_SOLVER_RESULTS_H

#include "pcsma-predictor.h"
#include "solver/predict/internal/tape.h"

namespace pcsma
{

/// Stands in for a p or a load of 0, which has no logarithm.
constexpr double NEXT_TO_NOTHING = 1e-60;

/// The members of a Prediction, on a tape.
struct Results
{
    static Results FromValues(const Prediction& prediction);
    Prediction GetValues() const;

    /// @throws InputError for weights of the wrong length
    void Seed(const Prediction& weights, std::vector<double>& adjoints) const;

    /**
     * Cut back whatever no network could do. A flow delivers at most its load, a hop takes at least
     * its frame's length, and the throughputs of a clique sum to at most 1. Under SINR, where
     * neighbours can succeed together, that holds for each node alone.
     * @param flows those of the network, listed
     */
    void Confine(const Network& network, const std::vector<Flow>& flows);

    Vars throughput;
    Vars backlog;
    Vars delay;
    Vars flowThroughput;
    Vars flowDelay;
    Vars success;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_RESULTS_H
