// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-product-form.h"
#include "pcsma-surrogate.h"
#include "surrogate/internal/training-plan.h"
#include "test/support/temporary-folder.h"

#include <gmock/gmock.h>

#include <set>

namespace pcsma
{
namespace
{

std::vector<Sample>
MakeSamples(std::size_t count, uint64_t seed, uint32_t txSlots = 5)
{
    Random random(seed);
    std::vector<Sample> samples;
    while (samples.size() < count)
    {
        const uint32_t n = 4 + random.Below(4);
        Sample sample{MakeErdosRenyi(n, 0.5, random), txSlots, random.Uniforms(n), {}};
        sample.throughput = ProductForm().Bind(sample.graph)->Evaluate(sample.p, txSlots);
        samples.push_back(sample);
    }
    return samples;
}

TEST(HoldOut, KeepsTheRowsOfAGraphTogether)
{
    std::vector<Sample> samples;
    for (uint32_t row = 0; row < 60; ++row)
    {
        samples.push_back({MakePath(2 + row / 3), 5, {}, {}});
    }
    const auto held = HoldOut(samples, 0.25, 1);
    EXPECT_EQ(held.size(), 15U);
    EXPECT_EQ(samples.size(), 45U);
    std::set<uint32_t> sizes;
    for (const auto& sample : held)
    {
        sizes.insert(sample.graph.GetNNodes());
    }
    EXPECT_EQ(sizes.size(), 5U);
}

TEST(HoldOut, SplitsTheRowsOfASingleGraph)
{
    std::vector<Sample> samples(10, {MakePath(3), 5, {}, {}});
    EXPECT_EQ(HoldOut(samples, 0.2, 1).size(), 2U);
    samples.resize(1);
    EXPECT_THROW(HoldOut(samples, 0.2, 1), InputError);
}

#ifdef PCSMA_HAVE_TORCH

class Training : public testing::Test
{
  protected:
    Training()
    {
        m_options.layers = 2;
        m_options.epochs = 4;
        m_options.batchSize = 8;
        m_options.out = m_folder.Path("model");
    }

    std::vector<EpochReport> Run() const
    {
        return Train(m_options, m_training, m_validation);
    }

    /// The validation NMAE of a file, by inference alone.
    double Measure(const std::string& model) const
    {
        const Surrogate surrogate(model, Backend::LIBTORCH);
        double error = 0;
        double total = 0;
        for (const auto& sample : m_validation)
        {
            const auto predicted = surrogate.Bind(sample.graph)->Evaluate(sample.p, sample.txSlots);
            for (std::size_t i = 0; i < predicted.size(); ++i)
            {
                error += std::abs(predicted[i] - sample.throughput[i]);
                total += sample.throughput[i];
            }
        }
        return error / total;
    }

    test::TemporaryFolder m_folder;
    TrainOptions m_options;
    std::vector<Sample> m_training{MakeSamples(160, 1)};
    std::vector<Sample> m_validation{MakeSamples(24, 2)};
};

TEST_F(Training, EachArchitectureLearnsAndItsBestEpochIsKept)
{
    for (const char* architecture : {"dgcn", "extended", "gcn", "sage", "gin", "gine"})
    {
        SCOPED_TRACE(architecture);
        m_options.architecture = architecture;
        const auto curve = Run();
        ASSERT_EQ(curve.size(), 4U);
        EXPECT_LT(curve.back().trainLoss, 0.8 * curve.front().trainLoss);
        const auto best = std::min_element(curve.begin(), curve.end(), [](auto a, auto b) {
            return a.validationLoss < b.validationLoss;
        });
        EXPECT_NEAR(Measure(m_options.out), best->validationNmae, 1e-4);
    }
}

TEST_F(Training, TheFastRecipeLearnsAndDecaysItsRateLinearly)
{
    m_options.architecture = "extended";
    m_options.recipe = "fast";
    m_options.epochs = 10; // The first few depend much on how this processor's LAPACK rounds.
    const auto curve = Run();
    EXPECT_LT(curve.back().trainLoss, 0.5 * curve.front().trainLoss);
    // The last of each epoch's 20 steps, out of 200.
    EXPECT_NEAR(curve[4].learningRate, 3e-3 * 101 / 200, 1e-12);
    EXPECT_NEAR(curve[9].learningRate, 3e-3 * 1 / 200, 1e-12);
}

TEST_F(Training, AResumedRunEndsWithTheBytesOfAnUnbrokenOne)
{
    for (const char* recipe : {"paper", "fast"})
    {
        SCOPED_TRACE(recipe);
        m_options.recipe = recipe;
        m_options.resume = false;
        m_options.onEpoch = nullptr;
        Run();
        const std::string unbroken = m_folder.Read("model");

        m_folder.Write("model", "an older model");
        m_options.onEpoch = [](const EpochReport& report) {
            if (report.epoch == 2)
            {
                throw std::runtime_error("killed");
            }
        };
        EXPECT_THROW(Run(), std::runtime_error);
        EXPECT_EQ(m_folder.Read("model"), "an older model");
        EXPECT_NO_THROW(Surrogate(m_options.out + ".checkpoint"));

        m_options.resume = true;
        EXPECT_EQ(Run().size(), 4U);
        EXPECT_TRUE(m_folder.Read("model") == unbroken);
    }
}

TEST_F(Training, RefusesToResumeAnotherRun)
{
    m_options.epochs = 1;
    Run();
    m_options.resume = true;
    m_training.pop_back();
    EXPECT_THAT([this] { Run(); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr("training data")));
}

TEST_F(Training, TheSeedMatters)
{
    m_options.epochs = 1;
    const double first = Run().back().trainLoss;
    m_options.seed = 2;
    EXPECT_NE(Run().back().trainLoss, first);
}

TEST_F(Training, ThePaperRecipeHalvesItsRateOnPlateausAndStops)
{
    m_training.resize(2);
    m_validation.resize(2);
    m_options.layers = 1;
    m_options.epochs = 200;
    m_options.learningRate = 1e-9; // too small to gain anything
    const auto curve = Run();
    ASSERT_EQ(curve.size(), 1U + 7 * 6);
    EXPECT_EQ(curve[6].learningRate, 1e-9);
    EXPECT_EQ(curve[7].learningRate, 0.5e-9);
    EXPECT_EQ(curve[13].learningRate, 0.25e-9);
}

TEST_F(Training, FineTuningAdaptsAShippedModelAndWidensItsRange)
{
    m_training = MakeSamples(160, 1, 40);
    m_validation = MakeSamples(24, 2, 40);
    m_options.init = "paper";
    m_options.learningRate = 1e-4;
    m_options.command = "again";
    Run();
    EXPECT_LT(Measure(m_options.out), Measure("paper"));
    const Weights tuned = LoadWeights(m_options.out);
    EXPECT_EQ(tuned.range.minTxSlots, 2U);
    EXPECT_EQ(tuned.range.maxTxSlots, 40U);
    EXPECT_EQ(tuned.command, LoadWeights("paper").command + "\nagain");
}

TEST_F(Training, CanGiveACensusToAModelWithoutOne)
{
    m_options.architecture = "extended";
    m_options.recipe = "fast";
    m_options.out = m_folder.Path("plain");
    Run();
    m_options.init = m_options.out;
    m_options.out = m_folder.Path("counting");
    m_options.reach = "components";
    m_options.learningRate = 1e-12;
    Run();
    EXPECT_EQ(LoadWeights(m_options.out).design.reach, Reach::COMPONENTS);

    // Where no census is taken, it goes on from what it had learned.
    const auto predict = [](const std::string& model) {
        return Surrogate(model).Bind(MakeRing(200))->Evaluate(std::vector(200, 0.3), 5)[0];
    };
    EXPECT_NEAR(predict(m_options.out), predict(m_options.init), 1e-6);

    m_options.init = "paper";
    EXPECT_THROW(Run(), InputError);
}

TEST_F(Training, ResumesTheFineTuningOfAnEarlierDefault)
{
    m_options.init = PCSMA_SOURCE_DIR "/test/surrogate/format-1/extended.safetensors";
    m_options.epochs = 1;
    Run();
    m_options.init = "default";
    m_options.epochs = 2;
    m_options.resume = true;
    EXPECT_EQ(Run().size(), 2U);
    EXPECT_EQ(LoadWeights(m_options.out).design.reach, Reach::TWO_HOPS);
}

TEST_F(Training, RefusesMixedFrameLengthsWithoutTheirFeature)
{
    m_options.txSlotsFeature = false;
    m_training[0].txSlots = 2;
    EXPECT_THROW(Run(), InputError);
}

#endif // PCSMA_HAVE_TORCH

} // namespace
} // namespace pcsma
