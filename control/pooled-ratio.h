// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_POOLED_RATIO_H
#define PCSMA_CONTROL_POOLED_RATIO_H

#include <vector>

namespace pcsma::control
{

/// Seconds: shorter updates are added up into batches this long, so that the time between updates
/// sets the tuner's pace and not its results. It is a little under the default Interval.
constexpr double BATCH_SECONDS = 0.099;

/**
 * A count per unit of exposure, pooled over the latest batches: packets per slot, say, or successes
 * per predicted success. A generalised likelihood ratio test finds a change that Poisson noise
 * cannot explain, and all before that is forgotten. So it is both steady and quick.
 */
class PooledRatio
{
  public:
    /// @param seconds in which these were counted
    void Add(double count, double exposure, double seconds);

    double GetCount() const
    {
        return m_total.count;
    }

    double GetExposure() const
    {
        return m_total.exposure;
    }

    /// Whether it has no more than one batch: it is new, or has just changed.
    bool IsFresh() const
    {
        return m_batches.size() <= 1;
    }

    /// The ratio, drawn towards @p prior as if @p weight more exposure had shown that.
    double Get(double prior = 0, double weight = 1e-9) const
    {
        return (m_total.count + prior * weight) / (m_total.exposure + weight);
    }

  private:
    struct Batch
    {
        double count{0};
        double exposure{0};
        double seconds{0};

        Batch operator+(const Batch& more) const
        {
            return {count + more.count, exposure + more.exposure, seconds + more.seconds};
        }
    };

    std::vector<Batch> m_batches; ///< the latest first
    Batch m_total;
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_POOLED_RATIO_H
