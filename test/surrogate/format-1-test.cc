// SPDX-License-Identifier: GPL-2.0-only

// Files of format version 1, which every release must open. Never write them anew. The expected
// values are those that the LibTorch back end gave when the files were made.

#include "pcsma-surrogate.h"
#include "surrogate/internal/training-plan.h"
#include "test/support/temporary-folder.h"
#include "test/surrogate/comparisons.h"

#include <filesystem>

namespace pcsma
{
namespace
{

const std::string FOLDER = PCSMA_SOURCE_DIR "/test/surrogate/format-1/";

std::vector<double>
Predict(const std::string& file)
{
    const Graph graph(4, {{0, 1}, {1, 2}, {2, 0}, {2, 3}});
    return Surrogate(FOLDER + file).Bind(graph)->Evaluate({0.1, 0.2, 0.3, 0.4}, 5);
}

TEST(Format1, AModelMeansWhatItMeant)
{
    test::ExpectClose(Predict("extended.safetensors"),
                      {0.0991596989, 0.2270530630, 0.1869171208, 0.4653515651},
                      1e-5);
    test::ExpectClose(Predict("dgcn.checkpoint"),
                      {0.4451306555, 0.4443541020, 0.4295985685, 0.4531247808},
                      1e-5);
}

#ifdef PCSMA_HAVE_TORCH

TEST(Format1, ACheckpointResumes)
{
    const test::TemporaryFolder folder;
    std::filesystem::copy_file(FOLDER + "dgcn.checkpoint", folder.Path("dgcn.checkpoint"));
    TrainOptions options;
    options.layers = 1;
    options.epochs = 3;
    options.out = folder.Path("dgcn");
    options.resume = true;
    uint32_t epochsRun = 0;
    options.onEpoch = [&epochsRun](const EpochReport&) { ++epochsRun; };
    auto training = ReadDataset(FOLDER + "data.csv");
    const auto validation = HoldOut(training, 0.1, 1);
    const auto curve = Train(options, training, validation);
    EXPECT_EQ(epochsRun, 1U);
    ASSERT_EQ(curve.size(), 3U);
    EXPECT_LT(curve[2].trainLoss, curve[1].trainLoss);
}

#endif

} // namespace
} // namespace pcsma
