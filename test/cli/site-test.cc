// SPDX-License-Identifier: GPL-2.0-only

#include "test/cli/cli-fixture.h"

#include <gmock/gmock.h>

#include <cmath>

namespace pcsma
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;

class SiteCommands : public CliFixture
{
  protected:
    void SetUp() override
    {
        Write("site.csv",
              "node,x,y,ap,channel,power,obss_pd,cw\n"
              "7,0,5,3,,,,\n3,0,0,,40,100mW,,\n5,30,0,,40,,-78,31\n1,30,8,5.0,,,,\n");
    }

    Outcome Json(const std::string& arguments) const
    {
        Outcome run = Pcsma(arguments + " --format json");
        EXPECT_EQ(run.status, 0) << run.err;
        return run;
    }
};

TEST_F(SiteCommands, InspectKeepsTheFilesOrderAndFillsInTheDefaults)
{
    const Outcome run = Json("inspect site.csv --tx-power 15");
    EXPECT_EQ(run.err, "");
    EXPECT_THAT(run.GetStrings("nodes"), ElementsAre("7", "3", "5", "1"));
    EXPECT_THAT(run.GetStrings("ap"), ElementsAre("3", "", "", "5"));
    EXPECT_THAT(run.GetNumbers("channel"), testing::Each(40));
    EXPECT_THAT(run.GetNumbers("power"), ElementsAre(15, testing::DoubleNear(20, 1e-9), 15, 15));
    EXPECT_NEAR(run.GetNumbers("rx_dbm").at(0), 20 - 46.6777 - 20.969, 0.001);
    EXPECT_EQ(run.GetNumber("cells"), 2);

    // A table whose nodes are all access points is no site.
    Write("aps.csv", "ap,x,y\na,0,0\nb,500,0\n");
    EXPECT_EQ(Json("inspect aps.csv --range 600").GetNumber("edges"), 1);
    ExpectRefusal("inspect aps.csv", 2, "give --range");
}

TEST_F(SiteCommands, LoadsAreInMegabits)
{
    Write("flows.csv", "source,destination,load\n7,3,2\n");
    const Outcome run = Json("predict - --wifi ax --downlink 500kbps --flows flows.csv < site.csv");
    const auto near = [](double mbps) { return testing::DoubleNear(mbps, 0.01); };
    EXPECT_THAT(run.GetNumbers("rx_mbps"), ElementsAre(near(0.5), near(2), 0, near(0.5)));
    EXPECT_EQ(run.GetString("method"), "dcf-replay");
    EXPECT_GT(run.GetNumber("error"), 0);
}

TEST_F(SiteCommands, NameTheRowAtFault)
{
    const auto expectRefused = [this](const std::string& row, const std::string& cause) {
        Write("bad.csv", "node,x,y,ap,channel,obss_pd\nhall,0,0,,,\nphone,0,200,hall,,\n" + row);
        ExpectRefusal("predict bad.csv --wifi ax --uplink 1", 2, cause);
    };
    expectRefused("", "bad.csv:3: station 'phone': it is out of reach of its access point 'hall'");
    expectRefused("tv,1,1,hal,,", "bad.csv:4: there is no access point 'hal'");
    expectRefused("tv,1,1,phone,,", "bad.csv:4: station 'tv': 'phone' is not an access point");
    expectRefused("den,9,9,,37,", "bad.csv:4: node 'den': 802.11ax has no channel 37");
    expectRefused("tv,1,1,hall,40,", "bad.csv:4: station 'tv': it is on channel 40");
    expectRefused("den,9,9,,,-50", "bad.csv:4: obss_pd is -50");
    ExpectRefusal("predict site.csv --wifi ax", 2, "give --downlink");
    ExpectRefusal("predict site.csv --wifi ac --uplink 1", 2, "only 802.11ax has OBSS/PD");
    ExpectRefusal("predict site.csv --wifi ax --uplink 1 --guard 400",
                  2,
                  "no guard interval of 400");
    ExpectRefusal("optimize site.csv --wifi ax --uplink 1 --tune rate", 2, "the knob 'rate'");
    ExpectRefusal("optimize site.csv --wifi ax --uplink 1 --tune channel", 2, "--channels");
}

TEST_F(SiteCommands, AFileHoldsSettingsAndLossesThatFlagsOverride)
{
    const std::string header = "node,x,y,ap,settings,losses\n";
    Write("law.csv", header + "hall,0,0,,exponent=4 guard=3200,\nphone,0,10,hall,,\n");
    EXPECT_NEAR(Json("inspect law.csv").GetNumbers("rx_dbm")[1], 16.0206 - 46.6777 - 40, 1e-6);
    EXPECT_NEAR(Json("inspect law.csv --exponent 2").GetNumbers("rate")[1], 121.9, 0.05);

    Write("walls.csv", header + "hall,0,0,,,my phone=70\nmy phone,0,1,hall,,hall=71\n");
    Write("again.csv", Pcsma("predict walls.csv --wifi ax --downlink 1 --format csv").out);
    EXPECT_NEAR(Json("inspect again.csv").GetNumbers("rx_dbm")[1], 16.0206 - 70, 1e-6);
    ExpectRefusal("inspect walls.csv --exponent 2", 2, "lists its losses");
    for (const auto& [cells, cause] : {std::pair("colour=1,", "the setting 'colour' is not one of"),
                                       {"rts=2,", "the setting rts cannot be '2'"},
                                       {"noise,", "'noise' is not of the form name=value"},
                                       {",hal=70", "the losses name 'hal'"},
                                       {",hall=far", "'hall' has 'far', which is no number"}})
    {
        Write("bad.csv", header + "hall,0,0,,,\nphone,0,1,hall," + cells + "\n");
        ExpectRefusal("inspect bad.csv", 2, std::string("bad.csv:3: ") + cause);
    }
}

TEST_F(SiteCommands, APlanIsASiteAgain)
{
    const std::string traffic = " --wifi ax --downlink saturated";
    const std::string plan = "optimize site.csv --tune cw,power,obss-pd,channel --channels 36,44 "
                             "--effort 0.1 --min-throughput 50" +
                             traffic;
    const Outcome best = Json(plan);
    EXPECT_GT(best.GetNumber("weakest_mbps"), 1.5 * best.GetNumber("before_weakest_mbps"));
    Write("plan.csv", Pcsma(plan + " --format csv").out);
    const Outcome again = Json("predict plan.csv" + traffic);
    EXPECT_EQ(again.err, "");
    for (const char* column : {"cw", "power", "obss_pd", "channel"})
    {
        EXPECT_EQ(again.GetNumbers(column), best.GetNumbers(column));
    }
    EXPECT_NEAR(again.GetNumber("total_mbps"), best.GetNumber("total_mbps"), 3);
    EXPECT_THAT(Pcsma("draw plan.csv --format svg" + traffic).out,
                HasSubstr("2 cells, 2 stations, 2 channels"));
    EXPECT_THAT(Pcsma("draw site.csv").out, HasSubstr("shape=box"));
}

#ifdef PCSMA_HAVE_WIFI

TEST_F(SiteCommands, SimulateBuildsTheCells)
{
    const Outcome run = Json("simulate site.csv --wifi ax --downlink 12 --slots 2e4");
    EXPECT_EQ(run.GetString("method"), "ns3-wifi");
    EXPECT_NEAR(run.GetNumbers("rx_mbps").at(3), 12, 4 * 12 / std::sqrt(180)); // 180 packets
    ExpectRefusal("simulate site.csv --wifi ax --uplink 1 --rate sensitivity",
                  2,
                  "only be predicted");
}

#endif

} // namespace

} // namespace pcsma
