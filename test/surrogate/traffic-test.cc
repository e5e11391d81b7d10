// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "pcsma-models.h"
#include "pcsma-product-form.h"
#include "pcsma-training.h"
#include "solver/predict/corrector.h"
#include "solver/predict/lesson.h"
#include "test/support/plain-slot-loop.h"
#include "test/support/temporary-folder.h"
#include "test/support/traffic-cases.h"

#include <gtest/gtest.h>

namespace pcsma
{
namespace
{

using Values = std::vector<double>;

TrafficCase
DrawSmall(unsigned features, Random& random, double mostLoad = 1.5)
{
    Graph graph = MakeDisk(8 + random.Below(6), 5, random);
    return DrawCase(std::move(graph), 3 + random.Below(6), features, random, 0.2, mostLoad);
}

TEST(TrafficModel, GradientsMatchFiniteDifferences)
{
    const std::shared_ptr<const ThroughputModel> models[] = {MakeModel("auto"),
                                                             MakeModel("default")};
    for (uint64_t seed = 0; seed < 40; ++seed)
    {
        Random random(seed);
        const TrafficCase drawn = DrawSmall(random.Below(WITH_ANY + 1) | WITH_LOAD, random, 0.6);
        Predictor predictor(drawn.network, models[seed % 2]);
        // The networks work in floats, whose rounding this step magnifies to about 1e-3.
        const auto [slope, difference] = MeasureSlope(predictor, drawn.p, 1e-3, random);
        EXPECT_NEAR(slope, difference, 0.01 * (1 + std::abs(difference))) << "seed " << seed;
    }
}

TEST(TrafficModel, LeavesALoneQueueItsClosedForm)
{
    Network network = MakeNetwork(Graph(1), 10);
    network.traffic.flows = MakeBroadcasts({0.5});
    const Prediction result = Predictor(network, MakeModel("auto")).Evaluate({0.25});
    EXPECT_NEAR(result.throughput[0], 0.5, 1e-8);
    EXPECT_NEAR(result.delay[0], 13 + 0.05 * (169 + 12) / (2 * (1 - 0.65)), 1e-5);
}

TEST(TrafficModel, ComesCloserToAPlainSimulationThanTheAnalyticModel)
{
    constexpr uint64_t SLOTS = 300000;
    const std::shared_ptr<const ThroughputModel> models[] = {MakeModel("auto"),
                                                             MakeModel("hybrid")};
    double errors[] = {0, 0};
    double count = 0;
    for (uint64_t seed = 0; seed < 6; ++seed)
    {
        Random random(seed);
        const TrafficCase drawn =
            DrawSmall(WITH_LOAD | WITH_LINKS | WITH_HIDDEN_TERMINALS, random, 0.8);
        test::PlainSlotLoop loop(drawn.network, drawn.p, seed);
        loop.Run(SLOTS);
        for (std::size_t m = 0; m < 2; ++m)
        {
            const Values delays = Predictor(drawn.network, models[m]).Evaluate(drawn.p).flowDelay;
            for (std::size_t i = 0; i < delays.size(); ++i)
            {
                const test::PlainTally& tally = loop.flows[i];
                errors[m] += std::abs(delays[i] * static_cast<double>(tally.delivered) /
                                          static_cast<double>(tally.delaySlots) -
                                      1);
                count += 0.5;
            }
        }
    }
    EXPECT_LT(errors[0] / count, 0.08);
    EXPECT_LT(errors[0], errors[1]);
}

TEST(TrafficModel, IsTrainedOnWhatAPredictorComputes)
{
    Random random(5);
    const TrafficCase drawn =
        DrawSmall(WITH_LOAD | WITH_PATHS | WITH_HIDDEN_TERMINALS | WITH_UNEQUAL_FRAMES, random);
    const auto model = MakeModel("auto");
    const Lesson lesson(drawn.network, drawn.p, *model);
    ASSERT_EQ(lesson.GetFeatures().size() % Corrector::N_FEATURES, 0U);
    Values corrections;
    dynamic_cast<const Corrector&>(*model).Correct(lesson.GetFeatures(), corrections);
    const Values expected = Predictor(drawn.network, model).Evaluate(drawn.p).throughput;
    Values actual;
    lesson.Try(corrections, [&](const Prediction& prediction) {
        actual = prediction.throughput;
        return Prediction();
    });
    for (std::size_t node = 0; node < expected.size(); ++node)
    {
        EXPECT_NEAR(actual.at(node), expected[node], 2e-3 * expected[node]);
    }
}

#ifdef PCSMA_HAVE_TORCH

TEST(TrafficModel, LearnsABiasAndResumesAsIfUnbroken)
{
    // The labels are those of a world in which hidden terminals do half as much harm again.
    std::vector<Sample> samples;
    Random random(6);
    while (samples.size() < 40)
    {
        const auto [network, p] = DrawSmall(WITH_LINKS | WITH_HIDDEN_TERMINALS, random);
        Predictor world(network);
        world.SetCalibration({{}, Values(p.size(), 1.5)});
        samples.push_back({network.graph,
                           network.frames.txSlots[0],
                           p,
                           world.Evaluate(p).throughput,
                           network.frames,
                           network.traffic,
                           network.reception});
    }
    const std::vector<Sample> validation = HoldOut(samples, 0.2, 1);
    const test::TemporaryFolder folder;
    TrainOptions options;
    options.architecture = "traffic";
    options.epochs = 8;
    options.batchSize = 4;
    options.out = folder.Path("whole");
    Train(options, samples, validation);

    const auto getError = [&](const std::string& name) {
        const Sample& sample = validation.front();
        const Values predicted =
            Predictor(sample.GetNetwork(), MakeModel(name)).Evaluate(sample.p).throughput;
        return std::inner_product(predicted.begin(),
                                  predicted.end(),
                                  sample.throughput.begin(),
                                  0.0,
                                  std::plus<>(),
                                  [](double a, double b) { return std::abs(a - b); });
    };
    EXPECT_LT(getError(options.out), getError("hybrid") / 4);
    EXPECT_THROW(Surrogate{options.out}, InputError);

    options.out = folder.Path("resumed");
    options.resume = true;
    for (uint32_t epochs : {3, 8})
    {
        options.epochs = epochs;
        Train(options, samples, validation);
    }
    EXPECT_TRUE(folder.Read("resumed") == folder.Read("whole"));
}

#endif

} // namespace
} // namespace pcsma
