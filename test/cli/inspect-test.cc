// SPDX-License-Identifier: GPL-2.0-only

#include "test/cli/cli-fixture.h"

#include <gmock/gmock.h>

namespace pcsma
{

namespace
{

using Inspect = CliFixture;

/// A ring of four, in which each of two pairs is hidden twice over, a pair, and a node cut off.
TEST_F(Inspect, SaysWhatWasReadAndHow)
{
    Write("survey.csv",
          "time,src,dst,rssi\n1,a,b,-60\n1,b,c,-61\n1,c,d,-62\n1,d,a,-82\n1,e,f,-50\n1,f,g,-83\n");
    const Outcome outcome = Pcsma("inspect survey.csv --min-link -82 --format json");
    EXPECT_EQ(outcome.err, "");
    EXPECT_EQ(outcome.GetString("format"), "edges");
    EXPECT_EQ(outcome.GetString("used_columns"), "source=src, target=dst, weight=rssi");
    EXPECT_EQ(outcome.GetString("ignored_columns"), "time");
    EXPECT_EQ(outcome.GetNumbers("degree"), (std::vector<double>{2, 2, 2, 2, 1, 1, 0}));
    for (const auto& [key, value] : {std::pair{"nodes", 7},
                                     {"edges", 5},
                                     {"min_weight", -82},
                                     {"components", 3},
                                     {"largest_component", 4},
                                     {"lone_nodes", 1},
                                     {"max_degree", 2},
                                     {"hidden_pairs", 2}})
    {
        EXPECT_EQ(outcome.GetNumber(key), value) << key;
    }
    EXPECT_EQ(Pcsma("inspect survey.csv --max-link -82 --format json").GetNumber("edges"), 2);
}

TEST_F(Inspect, AgreesWithTheSolverOnWhatItCanDo)
{
    for (const int side : {3, 20})
    {
        std::string grid = "x,y\n";
        for (int node = 0; node < side * side; ++node)
        {
            grid += std::to_string(node / side) + ',' + std::to_string(node % side) + '\n';
        }
        Write("grid.csv", grid);
        const std::string graph = " grid.csv --range 1.5 --memory 1";
        EXPECT_EQ(Pcsma("solve -p 0.1 -T 2" + graph).status, side == 3 ? 0 : 3);
        EXPECT_THAT(Pcsma("inspect" + graph).out,
                    testing::ContainsRegex(side == 3 ? "solvable +true" : "solvable +false"));
    }
}

} // namespace

} // namespace pcsma
