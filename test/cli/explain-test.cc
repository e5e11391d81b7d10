// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Blame, energy, arrivals and saved networks, through the command line.

#include "cli-fixture.h"
#include "pcsma-estimate.h"
#include "pcsma-models.h"
#include "pcsma-save-network.h"
#include "test/support/traffic-cases.h"

#include <gmock/gmock.h>

namespace pcsma
{
namespace
{

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

class Study : public CliFixture
{
  protected:
    void SetUp() override
    {
        Write("chain.edges", "a b\nb c\n");
    }
};

TEST_F(Study, ExplainNamesWhoStarvesWhom)
{
    // At T = 1 a node gets its p, times 1 - p for each neighbour.
    const Outcome found = Pcsma("explain chain.edges -p 0.5,0.4,0.2 -T 1 --format json");
    EXPECT_EQ(found.GetNumber("error"), 0);
    EXPECT_THAT(found.GetStrings("blame_node"), ElementsAre("a", "a", "b", "b", "c", "c"));
    EXPECT_THAT(found.GetStrings("blame_by"), ElementsAre("b", "c", "a", "c", "b", "a"));
    EXPECT_THAT(found.GetNumbers("blame_gain"),
                Pointwise(DoubleNear(1e-12), {0.2, 0.0, 0.16, 0.04, 0.08, 0.0}));
    EXPECT_NEAR(found.GetNumbers("colliding").at(1), 0.24, 1e-12);

    const std::string draw = "draw chain.edges -p 0.5,0.4,0.2 -T 1 --blame";
    EXPECT_THAT(Pcsma(draw).out, HasSubstr("\"a\" -- \"b\" [dir=forward"));
    EXPECT_THAT(Pcsma(draw + " --format svg").out, HasSubstr("without a it would gain 0.16"));
}

TEST_F(Study, EnergyIsPredictedAndSimulated)
{
    // Node a sends in half of the slots, and hears b in 0.4 of the rest.
    const std::string network =
        " chain.edges -p 0.5,0.4,0.2 -T 1 --energy 3,2W,1000mW --bit-rate 1kbps --format json";
    const Outcome predicted = Pcsma("predict" + network);
    EXPECT_THAT(predicted.GetNumbers("joules_per_second"),
                Pointwise(DoubleNear(1e-9), {2.2, 2.16, 1.72}));
    EXPECT_NEAR(predicted.GetNumber("joules_per_bit"), 6.08 / 580, 1e-12);
    ExpectRefusal("predict chain.edges -p 0.1 -T 1 --energy 1,2", 2, "three powers");
    ExpectRefusal("predict chain.edges -p 0.1 -T 1 --energy 1,2,3m", 2, "--energy");
    const Outcome simulated = Pcsma("simulate" + network);
    if (simulated.err.find("ns-3") == std::string::npos) // which this build may lack
    {
        EXPECT_THAT(simulated.GetNumbers("joules_per_second"),
                    Pointwise(DoubleNear(0.004), {2.2, 2.16, 1.72})); // 4 deviations
    }
}

TEST_F(Study, ArrivalsComeFromAColumnOrAFlag)
{
    const std::string network = "predict chain.edges -p 1 -T 5 --flows flows.csv --format json";
    Write("flows.csv", "source,destination,load,arrivals\na,b,0.5,periodic\n");
    EXPECT_NEAR(Pcsma(network).GetNumbers("flow_delay").at(0), 5, 0.05);
    EXPECT_NEAR(Pcsma(network + " --arrivals poisson").GetNumbers("flow_delay").at(0), 7.5, 0.2);
    ExpectRefusal("predict chain.edges --wifi a --flows flows.csv", 2, "only be Poisson");
    Write("flows.csv", "source,destination,load,arrivals\na,b,0.5,steady\n");
    ExpectRefusal(network, 2, "flows.csv:2: arrivals are");
}

TEST_F(Study, PredictReadsWhatWasSaved)
{
    Random random(1);
    for (int draw = 0; draw < 8; ++draw)
    {
        const unsigned features = (random.Below(WITH_ANY) & ~WITH_LOSSES) | WITH_PATHS;
        auto [network, p] = DrawCase(MakeDisk(8, 4, random), 5, features, random);
        network.traffic.flows[0].arrivals.burst = 1 + draw % 3;
        if (draw % 2 == 1)
        {
            network.graph.SetNames({"a b", "x,y", "=1", "<&>", "\"q\"", "7", "é", "a"});
        }
        std::string arguments = "predict --tolerance 9 --format json";
        for (const std::string& argument : SaveNetwork(network, p, Path("saved")))
        {
            arguments += " '" + argument + '\'';
        }
        const Outcome read = Pcsma(arguments);
        ASSERT_EQ(read.status, 0) << read.err;
        const Prediction expected = Predictor(network, MakeModel("auto")).Evaluate(p);
        EXPECT_THAT(read.GetNumbers("throughput"),
                    Pointwise(DoubleNear(1e-7), expected.throughput));
        EXPECT_NEAR(read.GetNumbers("flow_delay").at(0) / expected.flowDelay[0], 1, 1e-5);
    }
}

} // namespace
} // namespace pcsma
