// SPDX-License-Identifier: GPL-2.0-only

// pcsma solve, with the flags for frames and traffic.

#include "test/cli/cli-fixture.h"

namespace pcsma
{

namespace
{

class SolveFramesTest : public CliFixture
{
  protected:
    SolveFramesTest()
    {
        Write("pair.edges", "a b\n");
        Write("chain.edges", "a b\nb c\n");
    }

    Outcome Solve(const std::string& arguments) const
    {
        Outcome outcome = Pcsma("solve " + arguments + " --format json");
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return outcome;
    }
};

TEST_F(SolveFramesTest, TakesATPerNode)
{
    // A cycle is, with equal chances, an idle slot, a frame of either node, or a collision.
    const std::string pair = "pair.edges -p 0.5 -T 2,7";
    const Outcome outcome = Solve(pair + " --collision-slots 3");
    EXPECT_NEAR(outcome.GetNumbers("throughput").at(0), 2 / 13.0, 1e-12);
    EXPECT_NEAR(outcome.GetNumbers("throughput").at(1), 7 / 13.0, 1e-12);
    EXPECT_NEAR(outcome.GetNumbers("delay").at(0), 13, 1e-10);
    EXPECT_NEAR(Solve(pair + " --method markov").GetNumbers("throughput").at(0), 2 / 17.0, 1e-10);
}

TEST_F(SolveFramesTest, TakesSilentNodesAndSaturatedFlowsOfOneHop)
{
    Write("flows.csv", "source,destination,load\nb,c,saturated\na,b,saturated\n");
    const Outcome outcome =
        Solve("chain.edges -p 0.5 -T 2,7,4 --collision-slots 3 --flows flows.csv");
    EXPECT_EQ(outcome.GetNumbers("throughput").at(2), 0);
    EXPECT_NEAR(outcome.GetNumbers("flow_throughput").at(0), 7 / 13.0, 1e-12);
    EXPECT_NEAR(outcome.GetNumbers("flow_throughput").at(1), 2 / 13.0, 1e-12);
}

TEST_F(SolveFramesTest, SendsAllElseToPredict)
{
    Write("relayed.csv", "source,destination,load\na,c,saturated\n");
    Write("shared.csv", "source,destination,load\nb,a,saturated\nb,c,saturated\n");
    for (const std::string flags : {"-T 2,3,4",
                                    "-T 2,3,4 --collision-slots 2 --method renewal",
                                    "-T 2 --load 0.1",
                                    "-T 2 --flows relayed.csv",
                                    "-T 2 --flows shared.csv",
                                    "-T 2 --reception hidden-terminals"})
    {
        ExpectRefusal("solve chain.edges -p 0.5 " + flags, 2, "pcsma predict");
    }
}

} // namespace

} // namespace pcsma
