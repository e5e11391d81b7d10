// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-dataset.h"
#include "test/cli/cli-fixture.h"

#include <cmath>

namespace pcsma
{

namespace
{

/// A lone link at 54 Mb/s: 12,000 bits in 326 microseconds and the mean backoff.
double
GetLoneMbps(double window)
{
    return 12000 / (326 + 9 * window / 2);
}

class WifiCommands : public CliFixture
{
  protected:
    void SetUp() override
    {
        Write("star.edges", "hub a\nhub b\nhub c\nshed\n");
        Write("site.csv", "name,x,y\nap,0,0\nphone,8,0\nfar,900,0\nsensor,900,60\n");
        Write("near.csv", "source,destination,load\nphone,ap,saturated\n");
        Write("far.csv", "source,destination,load\nsensor,far,0.2\n");
    }
};

TEST_F(WifiCommands, PredictGivesMegabitsForLinks)
{
    const Outcome dcf =
        Pcsma("predict star.edges --wifi 802.11a --rate 54 --payload 1500 --format json");
    ASSERT_EQ(dcf.status, 0) << dcf.err;
    EXPECT_EQ(dcf.err, "");
    EXPECT_NEAR(dcf.GetNumbers("mbps").at(4), GetLoneMbps(15), 1e-6);
    EXPECT_NEAR(dcf.GetNumbers("cw").at(4), 15, 1e-6);
    EXPECT_GT(dcf.GetNumbers("cw").at(0), 15);
    const Outcome loaded =
        Pcsma("predict star.edges --wifi a --cw 63 --load 0.1 --model auto --format json");
    EXPECT_NEAR(loaded.GetNumbers("mbps").at(4), 0.1 * 12000 / 326, 1e-3);
    EXPECT_EQ(loaded.GetNumbers("cw").at(0), 63);
}

TEST_F(WifiCommands, PositionsAndFlowsMakeStations)
{
    const Outcome near = Pcsma("predict site.csv --wifi a --flows near.csv --format json");
    ASSERT_EQ(near.status, 0) << near.err;
    EXPECT_EQ(near.GetString("method"), "dcf-replay");
    EXPECT_EQ(near.GetNumbers("mbps").at(0), 0);
    EXPECT_NEAR(near.GetNumbers("flow_mbps").at(0), GetLoneMbps(15), 0.01 * GetLoneMbps(15));

    // A model that is named answers in the replay's place.
    const Outcome slot =
        Pcsma("predict site.csv --wifi a --flows near.csv --model exact --format json");
    EXPECT_EQ(slot.GetString("method"), "slot model: analytic, on product-form");
    EXPECT_NEAR(slot.GetNumbers("flow_mbps").at(0), GetLoneMbps(15), 1e-3);

    // At 45 m, only a slow rate gets through.
    Write("site.csv", "name,x,y\nfar,0,0\nsensor,45,0\n");
    ExpectRefusal("predict site.csv --wifi a --flows far.csv", 2, "route");
    const Outcome far = Pcsma("predict site.csv --wifi a --rate 6 --flows far.csv --format json");
    EXPECT_NEAR(far.GetNumbers("flow_throughput").at(0), 0.2, 0.002);
}

TEST_F(WifiCommands, ALoadIsTheSameRateInAnyUnit)
{
    // 0.6 Mb/s is 50 packets of 1,500 bytes a second, and a lone link carries all of it.
    Write("loads.csv", "node,load [kB/s]\nshed,75\n");
    Write("lone.edges", "shed\n");
    for (const std::string load : {"600kbps", "0.6Mbit/s", "50pps", "loads.csv"})
    {
        const Outcome run = Pcsma("predict lone.edges --wifi ax --format json --load " + load);
        EXPECT_NEAR(run.GetNumbers("mbps").at(0), 0.6, 0.03) << load << run.err;
    }
    ExpectRefusal("predict lone.edges -p 0.1 -T 5 --load 600kbps", 2, "'kbps'");
    ExpectRefusal("predict lone.edges -p 0.1 -T 250us", 2, "'us'");
    ExpectRefusal("predict lone.edges --wifi a --rate 54ms", 2, "'ms'");
}

TEST_F(WifiCommands, FlagsConvertTheirUnits)
{
    const std::string site = "predict site.csv --wifi a --flows near.csv --format csv ";
    const Outcome bare = Pcsma(site + "--tx-power 10 --rate 24 --payload 1000");
    ASSERT_EQ(bare.status, 0) << bare.err;
    EXPECT_EQ(Pcsma(site + "--tx-power 10mW --rate 24000kbps --payload 1kB").out, bare.out);
}

TEST_F(WifiCommands, EdgesAndFlowsMakeStations)
{
    Write("numbered.edges", "0 1\n1 2\n");
    Write("matrix.csv", "0,0.1,0\n0,0,0\n0,0.1,0\n");
    const std::string command = "predict numbered.edges --wifi a --flows matrix.csv --format csv";
    const Outcome run = Pcsma(command);
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(run.out, Pcsma(command + " --reception hidden-terminals").out);
}

TEST_F(WifiCommands, OptimizeGivesWindowsThatPredictReads)
{
    const Outcome best =
        Pcsma("optimize star.edges --wifi 802.11a --rate 24 --powers-of-two --format json");
    ASSERT_EQ(best.status, 0) << best.err;
    EXPECT_LT(best.GetNumbers("cw").at(0), best.GetNumbers("cw").at(1));
    EXPECT_GT(best.GetNumber("geometric_mean_mbps"), best.GetNumber("common_geometric_mean_mbps"));
    EXPECT_GT(best.GetNumber("common_geometric_mean_mbps"),
              best.GetNumber("dcf_geometric_mean_mbps"));
    Write("cw.csv",
          Pcsma("optimize star.edges --wifi a --rate 24 --powers-of-two --format csv").out);
    const Outcome again = Pcsma("predict star.edges --wifi a --rate 24 --cw cw.csv --format json");
    EXPECT_EQ(again.GetNumbers("cw"), best.GetNumbers("cw"));

    // The one is the slot model's figure, and the other a replay's.
    const double total = best.GetNumber("total_mbps");
    EXPECT_NEAR(again.GetNumber("total_mbps"), total, best.GetNumber("error") * total);
}

TEST_F(WifiCommands, NameWhatDoesNotFit)
{
    ExpectRefusal("predict star.edges --wifi 802.11b", 2, "is not one of");
    ExpectRefusal("predict star.edges --wifi a --rate 11", 2, "no rate of 11");
    ExpectRefusal("predict star.edges --wifi a -p 0.1", 2, "-p");
    ExpectRefusal("predict star.edges --wifi a --cw 7.5", 2, "cw");
    ExpectRefusal("predict star.edges -p 0.1 -T 5 --cw 15", 2, "without --wifi");
    ExpectRefusal("predict site.csv --wifi a --reception sinr", 2, "need flows");
    ExpectRefusal("optimize star.edges --wifi a --min-cw 99 --max-cw 9", 2, "from 99 to 9");
    ExpectRefusal("optimize star.edges --wifi a --min-throughput 0.6", 3, "found no windows");
}

#ifdef PCSMA_HAVE_WIFI

TEST_F(WifiCommands, SimulateRunsTheSameInput)
{
    const Outcome run =
        Pcsma("simulate site.csv --wifi a --flows near.csv --cw 31 --slots 2e4 --format json");
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(run.GetString("method"), "ns3-wifi");
    EXPECT_NEAR(run.GetNumbers("mbps").at(1),
                GetLoneMbps(31),
                2.5 * run.GetNumbers("mbps_ci95").at(1));
}

TEST_F(WifiCommands, GenerateLabelsRows)
{
    Write("lone.edges", "shed\n");
    const Outcome run =
        Pcsma("generate -o rows.csv --graph lone.edges --count 2 --wifi a --slots 2e4");
    ASSERT_EQ(run.status, 0) << run.err;
    const std::vector<Sample> rows = ReadDataset(Path("rows.csv"));
    ASSERT_EQ(rows.size(), 2U);
    for (const Sample& row : rows)
    {
        const double window = 2 / row.p.at(0) - 2;
        EXPECT_NEAR(window, std::round(window), 1e-9);
        EXPECT_EQ(row.txSlots, 36U);
        const double share = GetLoneMbps(window) / GetLoneMbps(0);
        EXPECT_NEAR(row.throughput.at(0), share, 0.05); // five times the most that it varies
    }
}

TEST_F(WifiCommands, GenerateSilencesAStationWithoutNeighbours)
{
    const Outcome run = Pcsma("generate -o rows.csv --graph star.edges --count 1 --wifi a "
                              "--traffic links --reception hidden-terminals --slots 5e3");
    ASSERT_EQ(run.status, 0) << run.err;
    const Sample row = ReadDataset(Path("rows.csv")).at(0);
    EXPECT_EQ(row.flowThroughput.size(), 4U);
    EXPECT_EQ(row.throughput.at(4), 0);
}

#endif

} // namespace

} // namespace pcsma
