// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_POOLED_RATIO_H
#define PCSMA_POOLED_RATIO_H

#include <deque>

namespace ns3
{

/**
 * A count per unit of exposure, pooled over the latest updates: packets per slot, say, or successes
 * per predicted success. It forgets all before a change that Poisson noise cannot explain, so that
 * it is both steady and quick.
 */
class PcsmaPooledRatio
{
  public:
    void Add(double count, double exposure);

    double GetCount() const
    {
        return m_total.count;
    }

    double GetExposure() const
    {
        return m_total.exposure;
    }

    /// The ratio, drawn towards @p prior as if @p weight more exposure had shown that.
    double Get(double prior = 0, double weight = 1e-9) const
    {
        return (m_total.count + prior * weight) / (m_total.exposure + weight);
    }

  private:
    struct Sample
    {
        double count{0};
        double exposure{0};
    };

    std::deque<Sample> m_samples; ///< the latest first
    Sample m_total;
};

} // namespace ns3

#endif // PCSMA_POOLED_RATIO_H
