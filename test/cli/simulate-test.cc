// SPDX-License-Identifier: GPL-2.0-only

#ifdef PCSMA_HAVE_NS3

#include "pcsma-generators.h"
#include "pcsma-simulate.h"
#include "test/cli/cli-fixture.h"

#include <cmath>

namespace pcsma
{

namespace
{

class Simulate : public CliFixture
{
  protected:
    void SetUp() override
    {
        Write("pair.edges", "hall lab\nshed\n");
        Write("path.edges", "0 1\n1 2\n");
    }
};

TEST_F(Simulate, MatchesClosedFormsWithinItsIntervals)
{
    const Outcome outcome = Pcsma("simulate pair.edges -p 0.2,0.4,0.5 -T 3 --format json");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.err, "");
    EXPECT_EQ(outcome.GetStrings("nodes"), (std::vector<std::string>{"hall", "lab", "shed"}));
    EXPECT_EQ(outcome.GetNumbers("p"), (std::vector{0.2, 0.4, 0.5}));
    EXPECT_EQ(outcome.GetString("method"), "ns3");
    EXPECT_EQ(outcome.GetNumber("slots"), 1e6);
    EXPECT_GT(outcome.GetNumber("seconds"), 0);

    const double cycle = 3 - 2 * 0.8 * 0.6;
    const std::vector exact{3 * 0.2 * 0.6 / cycle, 3 * 0.4 * 0.8 / cycle, 0.75};
    for (std::size_t i = 0; i < exact.size(); ++i)
    {
        const double halfWidth = outcome.GetNumbers("ci95").at(i);
        EXPECT_LT(halfWidth, 0.003);
        // Two and a half half-widths are 5.2 standard errors.
        EXPECT_NEAR(outcome.GetNumbers("throughput").at(i), exact[i], 2.5 * halfWidth);
    }
    EXPECT_EQ(outcome.GetNumbers("collisions").at(0), outcome.GetNumbers("collisions").at(1));
    EXPECT_EQ(outcome.GetNumbers("collisions").at(2), 0);
}

TEST_F(Simulate, RunsInOneProcessMatchSeparateOnes)
{
    std::vector<std::vector<double>> results;
    for (const uint64_t seed : {1, 2, 1})
    {
        const Outcome outcome = Pcsma("simulate path.edges -p 0.3 -T 5 --slots 1e4 --format json " +
                                      ("--seed " + std::to_string(seed)));
        results.push_back(
            ns3::PcsmaSimulate(MakePath(3), {0.3, 0.3, 0.3}, 5, 10000, seed).GetThroughput());
        EXPECT_EQ(outcome.GetNumbers("throughput"), results.back());
    }
    EXPECT_NE(results[0], results[1]);
    EXPECT_EQ(results[0], results[2]);
}

TEST_F(Simulate, PrintsCsvAndWarnsOfStarvedNodes)
{
    const Outcome outcome = Pcsma("simulate pair.edges -p 1 -T 5 --slots 1000 --format csv");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.out,
              "node,p,throughput,ci95,attempts,collisions,airtime\n"
              "hall,1,0,0,200,200,1\n"
              "lab,1,0,0,200,200,1\n"
              "shed,1,1,0,200,0,1\n");
    EXPECT_NE(outcome.err.find("node hall and 1 more had fewer than 20"), std::string::npos);
}

TEST_F(Simulate, CarriesFlowsOverSeveralHops)
{
    // The flow is so light that a frame seldom meets another, so each hop takes just its T.
    Write("flows.csv", "source,destination,load\n2,0,0.001\n0,1,0\n");
    const Outcome outcome = Pcsma("simulate path.edges -p 1 -T 7,3,2 --flows flows.csv --retries 0 "
                                  "--reception hidden-terminals --format json");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.err, "");
    EXPECT_NEAR(outcome.GetNumbers("flow_throughput").at(0), 0.001, 5 * 0.001 / std::sqrt(500));
    EXPECT_EQ(outcome.GetNumbers("flow_throughput").at(1), 0);
    EXPECT_NE(outcome.out.find("\"flow_delay_p95\": [5, null]"), std::string::npos) << outcome.out;
    EXPECT_EQ(outcome.GetNumbers("attempts").at(0), 0);
}

TEST_F(Simulate, CountsLossesByCause)
{
    Write("flows.csv", "source,destination,load\n0,1,saturated\n2,1,saturated\n");
    const Outcome outcome = Pcsma("simulate path.edges -p 1 -T 5 --flows flows.csv --slots 1000 "
                                  "--reception hidden-terminals --retries 3 --format json");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.GetNumbers("collisions"), (std::vector<double>{0, 0, 0}));
    EXPECT_EQ(outcome.GetNumbers("overlaps"), (std::vector<double>{200, 0, 200}));
    EXPECT_EQ(outcome.GetNumbers("flow_retry_drops"), (std::vector<double>{50, 50}));
}

TEST_F(Simulate, CapturesUnderSinr)
{
    // Two short links, whose senders sense each other. They always start together, and both arrive.
    Write("site.csv", "node,x,y\na,0,0\nb,-2,0\nc,20,0\nd,22,0\n");
    Write("flows.csv", "source,destination,load\na,b,saturated\nc,d,saturated\n");
    const std::string command =
        "simulate site.csv -p 1 -T 5 --flows flows.csv --slots 1000 --reception sinr --format json";
    EXPECT_EQ(Pcsma(command).GetNumbers("flow_throughput"), (std::vector<double>{1, 1}));
    EXPECT_EQ(Pcsma(command + " --sinr-threshold 35").GetNumbers("flow_throughput"),
              (std::vector<double>{0, 0}));
}

TEST_F(Simulate, RefusesBadInput)
{
    ExpectRefusal("simulate absent.edges -p 0.1 -T 5", 2, "absent.edges");
    ExpectRefusal("simulate path.edges -p 1.5 -T 5", 2, "1.5");
    ExpectRefusal("simulate path.edges -p 0.1,0.2 -T 5", 2, "3 nodes");
    ExpectRefusal("simulate path.edges -p 0.1 -T 0", 2, "-T");
    ExpectRefusal("simulate path.edges -p 0.1 -T 5 --slots 0", 2, "--slots");
    ExpectRefusal("simulate path.edges -p 0.1 -T 5 --seed x", 2, "--seed");
}

} // namespace

} // namespace pcsma

#endif // PCSMA_HAVE_NS3
