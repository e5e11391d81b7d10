// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_COMPARISONS_H
#define PCSMA_TEST_COMPARISONS_H

#include <gtest/gtest.h>

#include <cmath>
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

} // namespace pcsma::test

#endif // PCSMA_TEST_COMPARISONS_H
