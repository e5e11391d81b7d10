// SPDX-License-Identifier: GPL-2.0-only

// pcsma predict and pcsma train.

#include "test/cli/cli-fixture.h"

#include <algorithm>

namespace pcsma
{
namespace
{

class SurrogateCommands : public CliFixture
{
  protected:
    SurrogateCommands()
    {
        Write("triangle.edges", "a b\nb c\nc a\n");
    }

    const std::string m_predict = "predict triangle.edges -p 0.3 -T 5 ";
};

TEST_F(SurrogateCommands, PredictIsCloseToTheClosedFormOfAClique)
{
    const double exact = 5 * 0.3 * 0.7 * 0.7 / (1 + 4 * (1 - 0.7 * 0.7 * 0.7));
    const Outcome outcome = Pcsma(m_predict + "--format json");
    EXPECT_EQ(outcome.err, "");
    EXPECT_EQ(outcome.GetStrings("nodes"), (std::vector<std::string>{"a", "b", "c"}));
    EXPECT_NEAR(outcome.GetNumbers("throughput").at(2), exact, 0.01 * exact);
}

TEST_F(SurrogateCommands, PredictWarnsOnStderrAndStillAnswers)
{
    const Outcome outcome = Pcsma("predict triangle.edges -p 0.3 -T 9 --model paper --format json");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.err.find("T = 9 is outside"), std::string::npos) << outcome.err;
    EXPECT_EQ(outcome.GetNumbers("throughput").size(), 3U);
}

TEST_F(SurrogateCommands, PredictListsAttentionByName)
{
    const std::string csv = Pcsma(m_predict + "--model paper --attention --format csv").out;
    EXPECT_EQ(csv.rfind("layer,node,neighbour,weight\n0,a,b,", 0), 0U) << csv;
    EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 1 + 8 * 6);
}

TEST_F(SurrogateCommands, PredictRefusesAMissingOrDamagedModel)
{
    ExpectRefusal(m_predict + "--model absent.safetensors", 2, "absent.safetensors");
    Shell("head -c 100000 '" PCSMA_SOURCE_DIR "/surrogate/models/paper.safetensors' > cut");
    ExpectRefusal(m_predict + "--model cut", 2, "cut short");
}

#ifdef PCSMA_HAVE_TORCH

TEST_F(SurrogateCommands, OnlyTheLibTorchBackEndLoadsLibTorch)
{
    const auto loads = [this](const std::string& arguments) {
        const Outcome outcome = Shell("LD_DEBUG=files $PCSMA " + arguments);
        EXPECT_EQ(outcome.status, 0);
        return outcome.err.find("libtorch_cpu") != std::string::npos;
    };
    EXPECT_FALSE(loads("solve triangle.edges -p 0.3 -T 5"));
    EXPECT_FALSE(loads(m_predict));
    EXPECT_TRUE(loads(m_predict + "--backend libtorch"));
}

TEST_F(SurrogateCommands, TrainWritesAModelThatPredictUses)
{
    ASSERT_EQ(Pcsma("generate --out d.csv --nodes 3,5 --count 40 -T 5").status, 0);
    const Outcome outcome = Pcsma("train d.csv --out m --layers 2 --epochs 3 --format json");
    EXPECT_EQ(outcome.GetNumber("epochs"), 3);
    const std::string curve = Read("m.curve.csv");
    EXPECT_EQ(std::count(curve.begin(), curve.end(), '\n'), 1 + 3);
    EXPECT_NE(Read("m").find("pcsma train d.csv --out m --layers 2 --epochs 3"), std::string::npos);
    EXPECT_EQ(Pcsma(m_predict + "--model m --format json").GetNumbers("throughput").size(), 3U);
}

TEST_F(SurrogateCommands, AFullDiskLeavesTheOldModelWhole)
{
    ASSERT_EQ(Pcsma("generate --out d.csv --nodes 4 --count 20 -T 5").status, 0);
    Write("m", "the old model");
    const Outcome outcome = Shell("trap '' XFSZ; ulimit -f 8; $PCSMA train d.csv -o m --epochs 1");
    EXPECT_EQ(outcome.status, 3) << outcome.err;
    EXPECT_EQ(Read("m"), "the old model");
    EXPECT_FALSE(Exists("m.checkpoint"));
}

#endif // PCSMA_HAVE_TORCH

TEST_F(SurrogateCommands, TrainRefusesBadRequestsBeforeItStarts)
{
    ASSERT_EQ(Pcsma("generate --out d.csv --nodes 4 --count 20 -T 5").status, 0);
    ExpectRefusal("train absent.csv --out m", 2, "absent.csv");
    ExpectRefusal("train d.csv --out no/such/folder/m", 2, "no/such/folder");
    ExpectRefusal("train d.csv --out m --init paper --layers 3", 2, "--layers cannot go with");
    ExpectRefusal("train d.csv --out ./d.csv", 2, "would overwrite the dataset d.csv");
}

} // namespace
} // namespace pcsma
