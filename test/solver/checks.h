// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_SOLVER_CHECKS_H
#define PCSMA_TEST_SOLVER_CHECKS_H

#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-product-form.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pcsma::test
{

using Values = std::vector<double>;

inline Values
Solve(const Graph& graph,
      const Values& p,
      uint32_t txSlots,
      const ThroughputModel& model = ProductForm())
{
    return model.Bind(graph)->Evaluate(p, txSlots);
}

/// Whether |actual - expected| <= absolute + relative * |expected| for every node.
inline testing::AssertionResult
AreClose(const Values& actual, const Values& expected, double relative, double absolute = 0)
{
    if (actual.size() != expected.size())
    {
        return testing::AssertionFailure() << actual.size() << " values, not " << expected.size();
    }
    for (std::size_t i = 0; i < actual.size(); ++i)
    {
        if (!(std::abs(actual[i] - expected[i]) <= absolute + relative * std::abs(expected[i])))
        {
            return testing::AssertionFailure()
                   << "node " << i << " has " << actual[i] << ", not " << expected[i];
        }
    }
    return testing::AssertionSuccess();
}

/// Whether @p job throws an Error whose message holds @p cause.
template <typename Error, typename Job>
testing::AssertionResult
Throws(const std::string& cause, Job job)
{
    try
    {
        job();
    }
    catch (const Error& error)
    {
        const bool found = std::string(error.what()).find(cause) != std::string::npos;
        return testing::AssertionResult(found) << "the message is: " << error.what();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

} // namespace pcsma::test

#endif // PCSMA_TEST_SOLVER_CHECKS_H
