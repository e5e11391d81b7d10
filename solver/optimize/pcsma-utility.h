// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_UTILITY_H
#define PCSMA_UTILITY_H

#include <vector>

namespace pcsma
{

/**
 * The weighted alpha-fair utility: sum_i w_i log Theta_i when @p fairness is 1, and otherwise
 * sum_i w_i Theta_i^(1 - fairness) / (1 - fairness). Nodes of weight 0 are left out.
 * @param weights one per node, or none for all 1
 * @param fairness 0 for total throughput, 1 for proportional fairness, more towards max-min
 * @throws InputError for weights of the wrong length
 */
double GetUtility(const std::vector<double>& throughput,
                  const std::vector<double>& weights = {},
                  double fairness = 1);

/// The weighted geometric mean, with @p weights as for GetUtility(); 0 when all weights are 0.
double GetGeometricMean(const std::vector<double>& throughput,
                        const std::vector<double>& weights = {});

/// Jain's index, from 1/n when one node has everything to 1 when all are equal, even at 0.
double GetJainIndex(const std::vector<double>& throughput);

} // namespace pcsma

#endif // PCSMA_UTILITY_H
