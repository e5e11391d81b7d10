// SPDX-License-Identifier: GPL-2.0-only

#include "control/loss-budget.h"

#include <cmath>

namespace pcsma::control
{

namespace
{

/// In drops: the weight of the start, and the memory.
constexpr double PRIOR_DROPS = 0.25;
constexpr double MEMORY_DROPS = 10;

/// With more retries than 802.11's, frames that keep colliding are late instead of lost. A failed
/// attempt then counts as this many drops, about as it does among hidden terminals with that limit.
constexpr uint32_t USUAL_RETRIES = 7;
constexpr double DROPS_PER_FAILURE = 0.03;

/// The attempts in a slot when a node and its neighbours all have a frame. A quarter then succeed.
constexpr double CROWDED_ATTEMPTS = 1.4;

} // namespace

void
LossBudget::Add(const DeviceReport& device, double packets, double p)
{
    const double fade = std::exp(-m_share * packets / MEMORY_DROPS);
    m_allowed = fade * m_allowed + m_share * packets * p * p;
    m_drops *= fade;
    if (device.retries.value_or(UINT32_MAX) <= USUAL_RETRIES)
    {
        m_drops += device.retryDrops.value_or(0);
        return;
    }
    for (const LinkReport& link : device.links)
    {
        m_drops += DROPS_PER_FAILURE * (link.attempts - link.successes);
    }
}

double
LossBudget::GetP(double start) const
{
    return std::sqrt((m_allowed + PRIOR_DROPS * start * start) / (m_drops + PRIOR_DROPS));
}

double
LossBudget::GetCeiling(std::size_t nNeighbours)
{
    return CROWDED_ATTEMPTS / std::max(1 + static_cast<double>(nNeighbours), 2.0);
}

} // namespace pcsma::control
