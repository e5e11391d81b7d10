// SPDX-License-Identifier: GPL-2.0-only

#include "control/pooled-ratio.h"

#include <cmath>

namespace pcsma::control
{

namespace
{

/// Seconds of batches that are kept. A change too slow for the test is followed within this time.
constexpr double MEMORY = 10;

/// The log likelihood ratio that marks a change: that of 4.2 standard deviations, which noise
/// passes about once in some thousand batches.
constexpr double ALARM_LEVEL = 9;

/// The Poisson log likelihood at the best ratio, less what all ratios share.
double
GetLikelihood(double count, double exposure)
{
    return count > 1e-9 && exposure > 0 ? count * std::log(count / exposure) : 0;
}

} // namespace

void
PooledRatio::Add(double count, double exposure, double seconds)
{
    if (!(exposure > 0))
    {
        return;
    }
    if (m_batches.empty() || m_batches[0].seconds >= BATCH_SECONDS)
    {
        m_batches.insert(m_batches.begin(), Batch());
    }
    m_batches[0] = m_batches[0] + Batch{count, exposure, seconds};
    const Batch all = m_total + Batch{count, exposure, seconds};

    // The places at which a change is looked for grow apart geometrically.
    const double steady = GetLikelihood(all.count, all.exposure);
    double best = ALARM_LEVEL;
    std::size_t nKept = 0;
    Batch recent;
    for (std::size_t n = 1, place = 1; n <= m_batches.size() && recent.seconds < MEMORY; ++n)
    {
        recent = recent + m_batches[n - 1];
        double gain = 0;
        if (n == place && n < m_batches.size())
        {
            place += 1 + place / 3;
            gain = GetLikelihood(recent.count, recent.exposure) - steady +
                   GetLikelihood(all.count - recent.count, all.exposure - recent.exposure);
        }
        if (gain > best || best == ALARM_LEVEL)
        {
            best = std::max(best, gain);
            nKept = n;
            m_total = recent;
        }
    }
    m_batches.resize(nKept);
}

} // namespace pcsma::control
