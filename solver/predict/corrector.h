// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_CORRECTOR_H
#define PCSMA_SOLVER_CORRECTOR_H

#include <functional>
#include <string>
#include <vector>

namespace pcsma
{

class ThroughputModel;
struct Network;

/**
 * Learned corrections to a Predictor's equations. A ThroughputModel offers them by deriving from
 * this too. Each sender has a row of features, from the analytic solution around it, and gets a row
 * of corrections, each 0 to leave its equation alone. The last of the row corrects nothing, but
 * tells how wrong the sender's throughput will still be.
 */
class Corrector
{
  public:
    static constexpr std::size_t N_FEATURES = 57;
    static constexpr std::size_t N_CORRECTIONS = 10;

    /// That last figure times this is the logarithm of a relative error. So 0 vouches for nothing.
    static constexpr double ERROR_SCALE = 4;

    /// The error is relative to the throughput plus this, so that it is finite where that is 0.
    static constexpr double LEAST_RATE = 1e-4;

    /// From the derivatives of some figure by the corrections, those by the features.
    using Pullback = std::function<std::vector<double>(const std::vector<double>&)>;

    virtual ~Corrector() = default;

    virtual Pullback Correct(const std::vector<double>& features,
                             std::vector<double>& corrections) const = 0;

    /// A kernel that is quicker to bind, for a result that cannot be exact in any case; or none.
    virtual const ThroughputModel* GetQuickKernel() const
    {
        return nullptr;
    }

    /// The ways in which @p network lies outside the training, one line each.
    virtual std::vector<std::string> GetWarnings(const Network& network) const = 0;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_CORRECTOR_H
