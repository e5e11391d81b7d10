// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TUNING_COMMON_H
#define PCSMA_TUNING_COMMON_H

#include "pcsma-policy.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

/// The links of a path, each as its sender and its receiver, which may be PCSMA_BROADCAST.
inline std::vector<pcsma::Edge>
PcsmaGetHops(const std::vector<uint32_t>& path)
{
    std::vector<pcsma::Edge> hops;
    for (std::size_t i = 0; i == 0 || i + 1 < path.size(); ++i)
    {
        hops.emplace_back(path[i], path.size() > 1 ? path[i + 1] : PCSMA_BROADCAST);
    }
    return hops;
}

/// The root mean square of the logs of the ratios; infinite for unequal lengths.
inline double
PcsmaGetDistance(const std::vector<double>& a, const std::vector<double>& b)
{
    constexpr double NEGLIGIBLE = 2e-3;
    if (a.size() != b.size())
    {
        return HUGE_VAL;
    }
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
    {
        sum += std::pow(std::log((a[i] + NEGLIGIBLE) / (b[i] + NEGLIGIBLE)), 2) /
               static_cast<double>(a.size());
    }
    return std::sqrt(sum);
}

/// Whether the goal asks for more than utility.
inline bool
PcsmaIsConstrained(const PcsmaSnapshot& snapshot)
{
    return !snapshot.goal.constraints.empty() ||
           std::any_of(snapshot.flows.begin(), snapshot.flows.end(), [](const PcsmaFlow& flow) {
               return flow.rate > 0 && (flow.minThroughput > 0 || flow.maxDelay > 0);
           });
}

} // namespace ns3

#endif // PCSMA_TUNING_COMMON_H
