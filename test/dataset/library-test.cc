// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Generating and evaluating through the public headers alone, as a user's program does.

#include "pcsma-accuracy.h"
#include "pcsma-error.h"
#include "pcsma-generate.h"
#include "pcsma-models.h"
#include "test/support/temporary-folder.h"

#include <gtest/gtest.h>

namespace pcsma
{
namespace
{

class Library : public testing::Test, public test::TemporaryFolder
{
  protected:
    Library()
    {
        m_recipe.nodes = {{3, 6}};
        m_recipe.txSlots = {{2, 3}};
        m_recipe.count = 30;
    }

    Recipe m_recipe;
};

TEST_F(Library, GeneratesLabelsThatTheOtherSolverConfirms)
{
    std::vector<uint64_t> seen;
    GenerateOptions options;
    options.onProgress = [&](uint64_t rows, uint64_t) { seen.push_back(rows); };
    EXPECT_EQ(GenerateDataset(m_recipe, Path("a.csv"), options).rows, 30U);
    EXPECT_EQ(seen.front(), 0U);
    EXPECT_EQ(seen.back(), 30U);

    const std::vector<Sample> samples = ReadDataset(Path("a.csv"));
    const Errors errors = MeasureAccuracy(*MakeModel("markov"), samples).Get();
    EXPECT_EQ(errors.rows, 30U);
    EXPECT_LT(errors.GetNmae(), 1e-9);
    EXPECT_GT(MeasureAccuracy(*MakeModel("renewal-clique"), samples).Get().GetNmae(), 0.1);
}

TEST_F(Library, TakesALabellerOfTheUsersOwn)
{
    m_recipe.labeller = {"p", [](Sample& sample, uint64_t) { sample.throughput = sample.p; }};
    GenerateDataset(m_recipe, Path("a.csv"));
    const std::vector<Sample> samples = ReadDataset(Path("a.csv"));
    ASSERT_EQ(samples.size(), 30U);
    for (const Sample& sample : samples)
    {
        EXPECT_EQ(sample.throughput, sample.p);
    }
}

TEST_F(Library, RefusesABadRecipeBeforeItWrites)
{
    const std::vector<void (*)(Recipe&)> faults = {
        [](Recipe& recipe) { recipe.nodes.clear(); },
        [](Recipe& recipe) {
            recipe.txSlots = {{0, 3}};
        },
        [](Recipe& recipe) {
            recipe.meanDegrees = {{5, 4}};
        },
        [](Recipe& recipe) { recipe.rowsPerGraph = 0; },
        [](Recipe& recipe) { recipe.rowsPerGraph = 7; },
        [](Recipe& recipe) { recipe.mixes = {Mix::TUNED}; },
    };
    for (const auto fault : faults)
    {
        Recipe recipe = m_recipe;
        fault(recipe);
        EXPECT_THROW(GenerateDataset(recipe, Path("a.csv")), InputError);
    }
    EXPECT_TRUE(std::filesystem::is_empty(Path("")));
}

} // namespace
} // namespace pcsma
