// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_COMPARISONS_H
#define PCSMA_TEST_COMPARISONS_H

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

namespace pcsma::test
{

/// Expect each entry within @p tolerance times the largest expected magnitude.
inline void
ExpectClose(const std::vector<double>& actual,
            const std::vector<double>& expected,
            double tolerance)
{
    ASSERT_EQ(actual.size(), expected.size());
    double largest = 0;
    for (double value : expected)
    {
        largest = std::max(largest, std::abs(value));
    }
    ASSERT_GT(largest, 0) << "zeros alone prove nothing";
    for (std::size_t i = 0; i < actual.size(); ++i)
    {
        ASSERT_NEAR(actual[i], expected[i], tolerance * largest) << "entry " << i;
    }
}

/// The gradient of the weighted sum of what @p evaluate returns, which is last called at @p x.
template <typename Evaluate>
std::vector<double>
GetCentralDifferences(Evaluate evaluate,
                      std::vector<double> x,
                      const std::vector<double>& weights,
                      double step)
{
    const auto weigh = [&] {
        const std::vector<double>& values = evaluate(x);
        return std::inner_product(weights.begin(), weights.end(), values.begin(), 0.0);
    };
    std::vector<double> differences;
    for (double& value : x)
    {
        value += step;
        const double above = weigh();
        value -= 2 * step;
        differences.push_back((above - weigh()) / (2 * step));
        value += step;
    }
    evaluate(x);
    return differences;
}

} // namespace pcsma::test

#endif // PCSMA_TEST_COMPARISONS_H
