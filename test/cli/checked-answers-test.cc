// SPDX-License-Identifier: GPL-2.0-only

#include "cli-fixture.h"

#include <gmock/gmock.h>

#include <cmath>

namespace pcsma
{
namespace
{

using testing::HasSubstr;

class CheckedAnswers : public CliFixture
{
  protected:
    void SetUp() override
    {
        Write("k33.edges", "0 3\n0 4\n0 5\n1 3\n1 4\n1 5\n2 3\n2 4\n2 5\n");
    }
};

TEST_F(CheckedAnswers, PredictSolvesWhatIsCheapAndStatesItsError)
{
    const Outcome exact = Pcsma("solve k33.edges -T 30 -p 0.3 --format json");
    const Outcome plain = Pcsma("predict k33.edges -T 30 -p 0.3 --format json");
    EXPECT_EQ(plain.GetNumber("error"), 0);
    EXPECT_THAT(plain.GetNumbers("throughput"),
                testing::Pointwise(testing::DoubleNear(1e-12), exact.GetNumbers("throughput")));

    const std::string poor = "predict k33.edges -T 30 -p 0.3 --model renewal --format json";
    const Outcome warned = Pcsma(poor);
    const double off = warned.GetNumbers("throughput")[0] / exact.GetNumbers("throughput")[0] - 1;
    EXPECT_NEAR(warned.GetNumber("error"), std::abs(off), 0.05);
    EXPECT_THAT(warned.err, HasSubstr("past the tolerance of 5%"));
    EXPECT_EQ(Pcsma(poor + " --tolerance 2").err, "");
    ExpectRefusal(poor + " --tolerance 0", 2, "--tolerance");
}

TEST_F(CheckedAnswers, TheEngineAnswersPastTheTolerance)
{
    const std::string network = "k33.edges -T 6,6,6,6,2,6 -p 0.5 --format json";
    const Outcome measured = Pcsma("predict " + network + " --tolerance 0.01");
    EXPECT_EQ(measured.GetString("method"), "engine");
    EXPECT_THAT(
        measured.GetNumbers("throughput"),
        testing::Pointwise(testing::DoubleNear(0.005),
                           Pcsma("solve --method markov " + network).GetNumbers("throughput")));
}

TEST_F(CheckedAnswers, AJamIsNeverSilent)
{
    const Outcome jam = Pcsma("predict k33.edges -T 8 -p 0.88 --load 0.12 --format json");
    EXPECT_EQ(jam.status, 0);
    EXPECT_THAT(jam.err, HasSubstr("warning"));
    EXPECT_THAT(jam.GetNumbers("delay"), testing::Each(testing::Ge(8)));
    EXPECT_THAT(jam.GetNumbers("throughput"), testing::Each(testing::Le(0.12)));
}

TEST_F(CheckedAnswers, OptimizeSaysWhatItMeasured)
{
    EXPECT_THAT(Pcsma("optimize k33.edges -T 5 --format json").out,
                HasSubstr("\"measured\": false"));
    const std::string network = "k33.edges -T 8,8,8,8,3,8";
    const Outcome optimum = Pcsma("optimize " + network + " --format json");
    EXPECT_THAT(optimum.out, HasSubstr("\"measured\": true"));
    Write("p.csv", Pcsma("optimize " + network + " --format csv").out);
    double logMean = 0;
    for (double truth : Pcsma("solve --method markov " + network + " -p p.csv --format json")
                            .GetNumbers("throughput"))
    {
        logMean += std::log(truth) / 6;
    }
    EXPECT_NEAR(std::log(optimum.GetNumber("geometric_mean")), logMean, 0.05);
    EXPECT_GE(optimum.GetNumber("geometric_mean"), optimum.GetNumber("common_geometric_mean"));
}

} // namespace
} // namespace pcsma
