// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-utility.h"

#include "pcsma-error.h"

#include <cmath>
#include <numeric>
#include <string>

namespace pcsma
{

double
GetUtility(const std::vector<double>& throughput,
           const std::vector<double>& weights,
           double fairness)
{
    if (!weights.empty() && weights.size() != throughput.size())
    {
        throw InputError(std::to_string(weights.size()) + " weights given for " +
                         std::to_string(throughput.size()) + " nodes");
    }
    double utility = 0;
    for (std::size_t i = 0; i < throughput.size(); ++i)
    {
        const double weight = weights.empty() ? 1 : weights[i];
        if (weight != 0)
        {
            utility +=
                weight * (fairness == 1 ? std::log(throughput[i])
                                        : std::pow(throughput[i], 1 - fairness) / (1 - fairness));
        }
    }
    return utility;
}

double
GetGeometricMean(const std::vector<double>& throughput, const std::vector<double>& weights)
{
    const double utility = GetUtility(throughput, weights);
    const double total = weights.empty() ? static_cast<double>(throughput.size())
                                         : std::accumulate(weights.begin(), weights.end(), 0.0);
    return total == 0 ? 0 : std::exp(utility / total);
}

double
GetJainIndex(const std::vector<double>& throughput)
{
    const double sum = std::accumulate(throughput.begin(), throughput.end(), 0.0);
    const double squares =
        std::inner_product(throughput.begin(), throughput.end(), throughput.begin(), 0.0);
    return squares == 0 ? 1 : sum * sum / (static_cast<double>(throughput.size()) * squares);
}

} // namespace pcsma
