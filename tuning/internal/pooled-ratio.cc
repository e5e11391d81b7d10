// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/pooled-ratio.h"

#include <cmath>

namespace ns3
{

namespace
{

constexpr std::size_t MAX_SAMPLES = 100;

/// The log likelihood ratio that marks a change: that of 4.2 standard deviations.
constexpr double CHANGE = 9;

/// The Poisson log likelihood at the best ratio, less what all ratios share.
double
GetLikelihood(double count, double exposure)
{
    return count > 1e-9 && exposure > 0 ? count * std::log(count / exposure) : 0;
}

} // namespace

void
PcsmaPooledRatio::Add(double count, double exposure)
{
    if (!(exposure > 0))
    {
        return;
    }
    m_samples.push_front({count, exposure});
    m_total = {m_total.count + count, m_total.exposure + exposure};

    const double steady = GetLikelihood(m_total.count, m_total.exposure);
    double best = CHANGE;
    std::size_t nKept = std::min(m_samples.size(), MAX_SAMPLES);
    Sample recent;
    for (std::size_t n = 1, split = 1; n < m_samples.size(); ++n)
    {
        recent.count += m_samples[n - 1].count;
        recent.exposure += m_samples[n - 1].exposure;
        if (n == split)
        {
            split += 1 + split / 3;
            const double gain =
                GetLikelihood(recent.count, recent.exposure) - steady +
                GetLikelihood(m_total.count - recent.count, m_total.exposure - recent.exposure);
            nKept = gain > best ? n : nKept;
            best = std::max(best, gain);
        }
    }

    m_samples.resize(nKept);
    m_total = {};
    for (const Sample& sample : m_samples)
    {
        m_total = {m_total.count + sample.count, m_total.exposure + sample.exposure};
    }
}

} // namespace ns3
