// SPDX-License-Identifier: GPL-2.0-only

// pcsma solve and pcsma optimize.

#include "test/cli/cli-fixture.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

class SolverCommandsTest : public CliFixture
{
  protected:
    SolverCommandsTest()
    {
        Write("pair.edges", "a b\n");
        Write("chain.edges", "a b\nb c\n");
    }

    /// Run it with --format json, and expect success.
    Outcome Json(const std::string& arguments) const
    {
        Outcome outcome = Pcsma(arguments + " --format json");
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return outcome;
    }

    void WriteGrid(int side) const
    {
        std::string edges;
        for (int node = 0; node < side * side; ++node)
        {
            const std::string from = std::to_string(node) + " ";
            edges += node % side > 0 ? from + std::to_string(node - 1) + "\n" : "";
            edges += node >= side ? from + std::to_string(node - side) + "\n" : "";
        }
        Write("grid.edges", edges);
    }
};

TEST_F(SolverCommandsTest, SolveIsExactByEitherMethod)
{
    for (const std::string method : {"product-form", "markov"})
    {
        // A row of test/solver/data/markov.csv.
        const Outcome outcome =
            Json("solve chain.edges -p 0.911,0.649,0.203 -T 2 --method " + method);
        EXPECT_EQ(outcome.err, "");
        EXPECT_EQ(outcome.GetStrings("nodes"), (std::vector<std::string>{"a", "b", "c"}));
        EXPECT_EQ(outcome.GetNumbers("p"), (std::vector<double>{0.911, 0.649, 0.203}));
        EXPECT_NEAR(outcome.GetNumbers("throughput").at(0), 0.365497483, 1e-9);
        EXPECT_NEAR(outcome.GetNumbers("throughput").at(2), 0.1293770103, 1e-9);
        EXPECT_EQ(outcome.GetString("method"), method);
        EXPECT_GT(outcome.GetNumber("seconds"), 0);
    }
}

TEST_F(SolverCommandsTest, SolveWarnsOfApproximationsAndOfCertainSenders)
{
    const Outcome renewal = Json("solve chain.edges -p 0.5 -T 2 --method renewal");
    EXPECT_NEAR(renewal.GetNumbers("throughput").at(0), 2 / 7.0, 1e-12);
    EXPECT_NE(renewal.err.find("approximation"), std::string::npos);
    const Outcome certain = Json("solve chain.edges -p 1,0.5,1 -T 2");
    EXPECT_NEAR(certain.GetNumbers("throughput").at(0), 2 / 3.0, 1e-12);
    EXPECT_NE(certain.err.find("limit as p rises to 1"), std::string::npos);
}

TEST_F(SolverCommandsTest, BothRefusePastTheBudget)
{
    WriteGrid(8);
    EXPECT_EQ(Pcsma("solve grid.edges -p 0.2 -T 5").status, 0);
    ExpectRefusal("solve grid.edges -p 0.2 -T 5 --memory 0.1",
                  3,
                  "'pcsma predict' or 'pcsma simulate'");
    ExpectRefusal("solve grid.edges -p 0.2 -T 5 --method markov", 3, "'pcsma predict'");
    ExpectRefusal("optimize grid.edges -T 5 --memory 0.1", 3, "--model default");
    const Outcome predicted =
        Json("optimize grid.edges -T 5 --memory 0.1 --model default --steps 3");
    EXPECT_NE(predicted.out.find("\"measured\": true"), std::string::npos);
    EXPECT_EQ(predicted.out.find("exact_utility"), std::string::npos);
}

TEST_F(SolverCommandsTest, BothRefuseBadInput)
{
    Write("damaged.safetensors", "not weights");
    ExpectRefusal("solve missing.edges -p 0.1 -T 5", 2, "missing.edges");
    ExpectRefusal("solve pair.edges -p 1.5 -T 5", 2, "1.5");
    ExpectRefusal("solve pair.edges -p 0.1,0.2,0.3 -T 5", 2, "3 values");
    ExpectRefusal("solve pair.edges -p 0.1 -T 0", 2, "-T");
    ExpectRefusal("solve pair.edges -p 0.1 -T 5 --method guess", 2, "--method");
    ExpectRefusal("optimize pair.edges -T 5 --model damaged.safetensors", 2, "damaged.safetensors");
    ExpectRefusal("optimize pair.edges -T 5 --weights 0", 2, "weight");
    ExpectRefusal("optimize pair.edges -T 5 --fairness -1", 2, "fairness");
    ExpectRefusal("optimize pair.edges -T 5 --rate 0.1", 2, "--engine gradient-ascent");
    ExpectRefusal("optimize pair.edges -T 5 --trajectory no/folder.csv", 2, "no/folder.csv");
}

TEST_F(SolverCommandsTest, OptimizeReachesThePapersOptimum)
{
    Write("weights.csv", "node,weight\nc,0.3\na,0.6\nb,0.6\n");
    const Outcome outcome = Json("optimize chain.edges -T 2 -p .97,.01,.05 --weights weights.csv");
    EXPECT_EQ(outcome.err, "");
    EXPECT_NEAR(outcome.GetNumber("utility"), -2.096382, 1e-6);
    EXPECT_NEAR(outcome.GetNumbers("p").at(2), 0.2808, 1e-4);
    EXPECT_EQ(outcome.GetString("stop").find("converged"), 0U);
}

TEST_F(SolverCommandsTest, OptimizeTakesBoundsFairnessAndStarts)
{
    const auto p = Json("optimize pair.edges -T 1 --min-p 0.7,0 --max-p 1,0.2").GetNumbers("p");
    EXPECT_NEAR(p.at(0), 0.7, 1e-9);
    EXPECT_NEAR(p.at(1), 0.2, 1e-9);
    const std::string total = "optimize chain.edges -T 5 --fairness 0 -p 0,1,0";
    EXPECT_NEAR(Json(total).GetNumber("utility"), 1, 1e-4);
    EXPECT_NEAR(Json(total + " --starts 8").GetNumber("utility"), 2, 1e-4);
}

TEST_F(SolverCommandsTest, OptimizeMeetsMinimumsOrNamesTheNodes)
{
    const Outcome met = Json("optimize pair.edges -T 1 --min-throughput 0.49,0");
    EXPECT_GE(met.GetNumbers("throughput").at(0), 0.49);
    EXPECT_NEAR(met.GetNumbers("throughput").at(1), 0.09, 1e-5);
    ExpectRefusal("optimize chain.edges -T 5 --min-throughput 0,0.6,0.6", 3, ": node b (");
}

TEST_F(SolverCommandsTest, OptimizeWritesTheTrajectoryOfGradientAscent)
{
    Json("optimize pair.edges -T 1 -p 0.25 --engine gradient-ascent --rate 0.03 --steps 2 "
         "--trajectory path.csv");
    const std::string csv = Read("path.csv");
    EXPECT_EQ(csv.substr(0, csv.find('\n')), "step,utility,p_a,p_b");
    EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 4);
    // The slope at the start is 1 / p - 1 / (1 - p) = 8/3.
    const std::size_t endOfStepOne = csv.find("\n2,");
    EXPECT_NEAR(std::stod(csv.substr(csv.rfind(',', endOfStepOne) + 1)), 0.33, 1e-12);
}

TEST_F(SolverCommandsTest, CtrlCLeavesNoFileBehind)
{
    const Outcome outcome = Shell(
        "mkdir out; timeout -s INT 0.5 env --default-signal=INT \"$PCSMA\" optimize chain.edges "
        "-T 5 --starts 1e9 --trajectory out/path.csv; echo $?; ls -A out");
    EXPECT_EQ(outcome.out, "124\n");
}

TEST_F(SolverCommandsTest, AQueuePastTheLimitIsRefused)
{
    ExpectRefusal("predict chain.edges -p 0.1 -T 5 --load 0.1 --queue 4e9", 3, "limit of 10000000");
}

TEST_F(SolverCommandsTest, OptimizeValuesASurrogatesResultExactly)
{
    const Outcome outcome = Json("optimize pair.edges -T 5 --model default");
    const std::vector<double> p = outcome.GetNumbers("p");
    const double cycle = 5 - 4 * (1 - p.at(0)) * (1 - p.at(1));
    const double a = 5 * p[0] * (1 - p[1]) / cycle;
    const double b = 5 * p[1] * (1 - p[0]) / cycle;
    EXPECT_NEAR(outcome.GetNumbers("exact_throughput").at(0), a, 1e-12);
    EXPECT_NEAR(outcome.GetNumber("exact_utility"), std::log(a * b), 1e-12);
}

} // namespace

} // namespace pcsma
