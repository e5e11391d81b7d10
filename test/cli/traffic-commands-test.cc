// SPDX-License-Identifier: GPL-2.0-only

#include "cli-fixture.h"

#include <cmath>

namespace pcsma
{
namespace
{

class TrafficCommands : public CliFixture
{
  protected:
    void SetUp() override
    {
        Write("chain.edges", "a b\nb c\n");
        Write("flows.csv", "source,destination,load\na,c,0.05\nc,b,saturated\n");
    }

    const std::string m_flows = " chain.edges -T 5 --flows flows.csv --format json ";
};

TEST_F(TrafficCommands, PredictMarksTheOverloadedNode)
{
    const Outcome outcome =
        Pcsma("predict chain.edges -p 0.2 -T 5 --load 0.02,0,0.9 --format json");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const std::vector<double> throughput = outcome.GetNumbers("throughput");
    EXPECT_NEAR(throughput.at(0), 0.02, 1e-6);
    EXPECT_EQ(throughput.at(1), 0);
    EXPECT_NEAR(throughput.at(2), 1 / 1.8, 1e-6); // alone, but for a silent neighbour
    EXPECT_TRUE(std::isnan(outcome.GetNumbers("delay").at(1)));
    EXPECT_NE(outcome.out.find("[false, false, true]"), std::string::npos) << outcome.out;
    EXPECT_EQ(outcome.GetString("model"), "auto");
}

TEST_F(TrafficCommands, PredictSaysWhenItIsExact)
{
    const std::string network = " chain.edges -p 0.2 -T 3,8,5 --collision-slots 2 --format json";
    const Outcome outcome = Pcsma("predict" + network);
    EXPECT_EQ(outcome.GetNumbers("throughput"), Pcsma("solve" + network).GetNumbers("throughput"));
    EXPECT_NE(outcome.out.find("\"exact\": true"), std::string::npos) << outcome.out;
    EXPECT_NE(Pcsma("predict" + network + " --model default").out.find("\"exact\": false"),
              std::string::npos);
}

TEST_F(TrafficCommands, PredictWarnsOutsideItsTraining)
{
    const Outcome outcome =
        Pcsma("predict chain.edges -p 0.001 -T 5000 --load 0.01 --model default");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.err.find("T = 5000 is outside"), std::string::npos) << outcome.err;
}

TEST_F(TrafficCommands, OptimizeMeetsALimitAndIsNoWorseThanTheSingleP)
{
    const Outcome free = Pcsma("optimize" + m_flows + "--load-growth");
    ASSERT_EQ(free.status, 0) << free.err;
    EXPECT_NEAR(free.GetNumbers("flow_throughput").at(0), 0.05, 1e-3);
    EXPECT_GE(free.GetNumber("utility"), free.GetNumber("common_utility"));
    // Without c, a and b are a pair, which gets at most sqrt(T) / (2 sqrt(T) + 2) each.
    EXPECT_NEAR(free.GetNumber("load_growth"), 0.34549 / 0.05, 0.1);

    ASSERT_GT(free.GetNumbers("flow_delay").at(0), 30);
    Write("p.csv",
          Pcsma("optimize chain.edges -T 5 --flows flows.csv --max-delay 22,0 --format csv").out);
    const Outcome limited = Pcsma("predict" + m_flows + "-p p.csv --tolerance 0.001");
    ASSERT_EQ(limited.status, 0) << limited.err;
    EXPECT_LE(limited.GetNumbers("flow_delay").at(0), 22);
    EXPECT_GT(limited.GetNumbers("flow_delay").at(0), 0.85 * 22);
}

TEST_F(TrafficCommands, RefuseWhatCannotBe)
{
    ExpectRefusal("optimize" + m_flows + "--max-delay 9,0", 3, "maximum delay: flow 1");
    ExpectRefusal("optimize" + m_flows + "--weights 1,2,3", 2, "has 2 flows");
    ExpectRefusal("optimize chain.edges -T 5 --load-growth", 2, "--load-growth");
    ExpectRefusal("predict" + m_flows + "-p 0.1 --attention", 2, "--attention");
}

} // namespace
} // namespace pcsma
