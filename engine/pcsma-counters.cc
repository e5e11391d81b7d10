// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-counters.h"

#include "pcsma-error.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma
{

uint64_t
DelayHistogram::GetCount() const
{
    return std::accumulate(m_bins.begin(), m_bins.end(), uint64_t{0});
}

double
DelayHistogram::GetMean() const
{
    const uint64_t count = GetCount();
    return count > 0 ? static_cast<double>(m_sum) / static_cast<double>(count) : NAN;
}

double
DelayHistogram::GetQuantile(double share) const
{
    // From the top, near which the quantiles of interest lie.
    auto below = static_cast<double>(GetCount());
    const double rank = std::clamp(std::ceil(share * below), 1.0, std::max(below, 1.0));
    for (std::size_t bin = m_bins.size(); bin-- > 0;)
    {
        const auto count = static_cast<double>(m_bins[bin]);
        below -= count;
        if (below < rank && count > 0)
        {
            // The delays are taken to be spread evenly over their bin.
            const std::size_t shift = std::max<std::size_t>(bin / 32, 1) - 1;
            const double place =
                static_cast<double>(bin - 32 * shift) + (rank - below - 0.5) / count;
            return std::floor(std::ldexp(place, static_cast<int>(shift)));
        }
    }
    return NAN;
}

double
DelayHistogram::GetJitter() const
{
    const uint64_t count = GetCount();
    return count > 1 ? static_cast<double>(m_steps) / static_cast<double>(count - 1) : NAN;
}

DelayHistogram&
DelayHistogram::operator+=(const DelayHistogram& more)
{
    m_steps += more.m_steps;
    m_sum += more.m_sum;
    m_bins.resize(std::max(m_bins.size(), more.m_bins.size()));
    for (std::size_t bin = 0; bin < more.m_bins.size(); ++bin)
    {
        m_bins[bin] += more.m_bins[bin];
    }
    return *this;
}

DelayHistogram
DelayHistogram::operator-(const DelayHistogram& earlier) const
{
    DelayHistogram since = *this;
    since.m_sum -= earlier.m_sum;
    since.m_steps -= earlier.m_steps;
    for (std::size_t bin = 0; bin < std::min(m_bins.size(), earlier.m_bins.size()); ++bin)
    {
        since.m_bins[bin] -= earlier.m_bins[bin];
    }
    return since;
}

TrafficCounters
operator-(const TrafficCounters& later, const TrafficCounters& earlier)
{
    return {later.offered - earlier.offered,
            later.delivered - earlier.delivered,
            later.deliveredSlots - earlier.deliveredSlots,
            later.queueDrops - earlier.queueDrops,
            later.retryDrops - earlier.retryDrops,
            later.otherDrops - earlier.otherDrops,
            later.delays - earlier.delays,
            later.deliveredBytes - earlier.deliveredBytes};
}

double
TrafficCounters::GetDeliveryRatio() const
{
    return offered > 0 ? static_cast<double>(delivered) / static_cast<double>(offered) : NAN;
}

void
Powers::Check() const
{
    for (const double watts : {sending, receiving, listening})
    {
        if (!std::isfinite(watts) || watts < 0)
        {
            throw InputError("a radio's powers must be finite and at least 0 W");
        }
    }
}

void
TimeUse::Add(const TimeUse& more, double factor)
{
    std::transform(begin(), end(), more.begin(), begin(), [factor](double own, double other) {
        return own + factor * other;
    });
}

double
TimeUse::Weigh(const Powers& powers) const
{
    return powers.sending * (at(SENDING) + at(COLLIDING) + at(LOST)) +
           powers.receiving * (at(DEFERRING) + at(HEARING)) +
           powers.listening * (at(BACKOFF) + at(IDLE));
}

} // namespace pcsma
