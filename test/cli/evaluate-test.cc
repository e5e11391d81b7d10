// SPDX-License-Identifier: GPL-2.0-only

#include "test/cli/cli-fixture.h"
#include "test/support/reference.h"

#include <cmath>

namespace pcsma
{
namespace
{

using Numbers = std::vector<double>;

void
ExpectNear(const Numbers& actual, const Numbers& expected)
{
    ASSERT_EQ(actual.size(), expected.size());
    for (std::size_t i = 0; i < actual.size(); ++i)
    {
        EXPECT_NEAR(actual[i], expected[i], 1e-12) << "entry " << i;
    }
}

class Evaluate : public CliFixture
{
  protected:
    /// The true values are 1/2; 2/3; and 3/8 and 1/8. So the errors are 0.1; 1/6; and 0.025 and
    /// 0.2.
    void SetUp() override
    {
        Write("data.csv", R"(adj_matrix,transmission_prob,saturation_throughput,T
[[0]],[0.5],[0.4],1
[[0]],[0.5],[0.5],2
"[[0, 1], [1, 0]]","[0.5, 0.25]","[0.4, 0.325]",1
)");
    }

    Outcome Run(const std::string& options) const
    {
        Outcome outcome = Pcsma("evaluate --format json " + options);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return outcome;
    }
};

#ifdef PCSMA_HAVE_NS3
TEST_F(Evaluate, ScoresTheFlowsAndDelaysOfGeneratedTraffic)
{
    // A lone node is modelled to within the labels' noise, which is 1 / sqrt(frames): under 1%.
    const std::string generate = "generate --nodes 1 --count 6 -T 2 --load 0.3:0.5 --slots 4e6 -o ";
    ASSERT_EQ(Pcsma(generate + "lone.csv --workers 1").status, 0);
    ASSERT_EQ(Pcsma(generate + "again.csv --workers 2").status, 0);
    EXPECT_EQ(Read("lone.csv"), Read("again.csv"));
    const Outcome outcome = Run("lone.csv --model auto");
    EXPECT_GT(outcome.GetNumber("flow_nmae"), 0);
    EXPECT_LT(outcome.GetNumber("flow_nmae"), 0.01);
    EXPECT_LT(outcome.GetNumber("delay_error"), 0.03);
    ExpectRefusal(generate + "a.csv --labels exact", 2, "need --labels ns3");
}
#endif

TEST_F(Evaluate, GivesThePapersMeasuresBySizeAndFrame)
{
    const Outcome outcome = Run("data.csv --model exact");
    EXPECT_EQ(outcome.GetNumbers("n"), (Numbers{1, 1, 2}));
    EXPECT_EQ(outcome.GetNumbers("T"), (Numbers{1, 2, 1}));
    ExpectNear(outcome.GetNumbers("mse"), {0.01, 1.0 / 36, 0.040625 / 2});
    ExpectNear(outcome.GetNumbers("mae"), {0.1, 1.0 / 6, 0.1125});
    ExpectNear(outcome.GetNumbers("nmae"), {0.25, 1.0 / 3, 0.225 / 0.725});
    EXPECT_NEAR(outcome.GetNumber("total_mse"), (0.050625 + 1.0 / 36) / 4, 1e-12);
    EXPECT_NEAR(outcome.GetNumber("total_mae"), (0.325 + 1.0 / 6) / 4, 1e-12);
    EXPECT_NEAR(outcome.GetNumber("total_nmae"), (0.325 + 1.0 / 6) / 1.625, 1e-12);
}

TEST_F(Evaluate, PoolsNodesAcrossRowsAndFiles)
{
    const Outcome byFrame = Run("data.csv,data.csv --model exact --by frame");
    EXPECT_EQ(byFrame.GetNumbers("rows"), (Numbers{4, 2}));
    ExpectNear(byFrame.GetNumbers("mae"), {0.325 / 3, 1.0 / 6});
    ExpectNear(Run("data.csv --model exact --by size").GetNumbers("nmae"),
               {(0.1 + 1.0 / 6) / 0.9, 0.225 / 0.725});
}

TEST_F(Evaluate, ScoresWhatPredictGives)
{
    Write("pair.edges", "0 1\n");
    Write("pair.csv", "edges,p,throughput\n\"[[0, 1]]\",\"[0.5, 0.25]\",\"[0.4, 0.3]\"\n");
    for (const std::string model : {"paper", "default"})
    {
        const Numbers predicted =
            Pcsma("predict pair.edges -p 0.5,0.25 -T 5 --format json --model " + model)
                .GetNumbers("throughput");
        EXPECT_NEAR(Run("pair.csv -T 5 --model " + model).GetNumber("total_mae"),
                    (std::abs(predicted.at(0) - 0.4) + std::abs(predicted.at(1) - 0.3)) / 2,
                    1e-12);
    }
}

TEST_F(Evaluate, CountsTheRowsOutsideAModelsRange)
{
    const std::string warning = Run("data.csv --model paper").err;
    EXPECT_NE(warning.find("2 of 3 rows drew a warning"), std::string::npos) << warning;
}

TEST_F(Evaluate, TheAuthorsLabelsAgreeWithTheSolver)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    const std::string file = "'" + test::ReferencePath("simulated-T5.csv") + "'";
    ExpectRefusal("evaluate " + file, 2, "simulated-T5.csv:2: the row has no T");
    // Labels of a million slots are off by about 0.5% at these sizes, and a wrong T by far more.
    EXPECT_LT(Run(file + " --model exact -T 5").GetNumber("total_nmae"), 0.02);
    EXPECT_GT(Run(file + " --model exact -T 4").GetNumber("total_nmae"), 0.02);
}

TEST_F(Evaluate, PlotsPredictedAgainstTrue)
{
    Run("data.csv --model exact --plot errors.plt");
    EXPECT_NE(Read("errors.plt").find("\n0.4 0.5\n0.5 0.666667\n0.4 0.375\n0.325 0.125\nEND\n"),
              std::string::npos);

    const Outcome alone =
        Shell("PATH= \"$PCSMA\" evaluate data.csv --model exact --plot alone.png");
    EXPECT_EQ(alone.status, 0);
    EXPECT_NE(alone.err.find("gnuplot is missing"), std::string::npos) << alone.err;
    EXPECT_TRUE(Exists("alone.png.plt"));

    if (Shell("gnuplot --version").status != 0)
    {
        GTEST_SKIP() << "gnuplot is not installed";
    }
    EXPECT_EQ(Run("data.csv --model exact --plot errors.svg").err, "");
    EXPECT_NE(Read("errors.svg").find("true throughput (share of slots)"), std::string::npos);
    EXPECT_EQ(Shell("gnuplot errors.plt").err, "");
    EXPECT_EQ(Read("errors.png").substr(1, 3), "PNG");
}

TEST_F(Evaluate, RefusesBadInput)
{
    Write("bad.csv", Read("data.csv") + "[[0]],[1.5],[0.5],2\n");
    ExpectRefusal("evaluate bad.csv", 2, "bad.csv:5: transmission_prob holds 1.5");
    ExpectRefusal("evaluate absent.csv", 2, "absent.csv");
    ExpectRefusal("evaluate data.csv --model absent.safetensors", 2, "absent.safetensors");
    ExpectRefusal("evaluate data.csv --plot data.csv", 2, "must end in .png");
    ExpectRefusal("evaluate data.csv --plot no/such.png", 2, "no/such.png");
}

} // namespace
} // namespace pcsma
