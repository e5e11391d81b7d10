// SPDX-License-Identifier: GPL-2.0-only

#include "test/cli/cli-fixture.h"

#include <gmock/gmock.h>

#include <cmath>

#ifdef PCSMA_HAVE_SUBJECT

namespace pcsma
{

namespace
{

using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

using TryTest = CliFixture;

const std::string SUBJECT = " -- \"${PCSMA%/*}\"/pcsma-try-subject ";

/// Each of four nodes has p (1 - p)^3 of 150 Mb/s: at p = 1/2 untuned, and at 1/4 tuned. The 6,250
/// frames of a flow in each of two runs give a standard error of 0.9%.
TEST_F(TryTest, GainsMatchTheClosedForm)
{
    const Outcome run = Pcsma("try --runs 2 --format json --plot gains.plt" + SUBJECT + "crowd");
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.GetStrings("source"), ElementsAre("0", "1", "2", "3"));
    EXPECT_THAT(run.GetNumbers("untuned_mbps"), Each(DoubleNear(150.0 / 16, 0.036 * 150 / 16)));
    EXPECT_THAT(run.GetNumbers("tuned_mbps"), Each(DoubleNear(150.0 * 27 / 256, 0.036 * 15.8)));
    EXPECT_NEAR(run.GetNumber("gain"), 27.0 / 16 - 1, 0.04);
    EXPECT_LT(run.GetNumber("gain_low"), run.GetNumber("gain"));
    EXPECT_GT(run.GetNumber("gain_high"), run.GetNumber("gain"));
    EXPECT_THAT(Read("gains.plt"), HasSubstr("untuned"));
}

TEST_F(TryTest, WifiFlowsHaveTheirApplicationsRate)
{
    const Outcome run = Pcsma("try --runs 1 --format json --verbose" + SUBJECT + "wifi");
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.GetStrings("flow"), ElementsAre("udp 10.0.0.1 > 10.0.0.2:9001"));
    EXPECT_THAT(run.GetNumbers("untuned_mbps"), ElementsAre(DoubleNear(2, 2.0 / 160)));
    EXPECT_THAT(run.GetNumbers("tuned_delivery"), ElementsAre(DoubleNear(1, 1.0 / 160)));
    EXPECT_THAT(run.err, HasSubstr("Run 1. Tuned for"));
}

/// 101 packets of 4,000 bits are offered in 2 s, and the last takes a few ms more.
TEST_F(TryTest, AProgramStillEndsWhenItsEventsDo)
{
    const Outcome run = Pcsma("try --runs 1 --timeout 20 --format json" + SUBJECT + "relay");
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.GetStrings("destination"), ElementsAre("2"));
    EXPECT_THAT(run.GetNumbers("tuned_mbps"), ElementsAre(DoubleNear(0.202, 0.002)));
    EXPECT_THAT(run.GetNumbers("untuned_delivery"), ElementsAre(DoubleNear(1, 1e-9)));
}

TEST_F(TryTest, OneSeedGivesNoInterval)
{
    const Outcome run = Pcsma("try --runs 2 --stop 0.5" + SUBJECT + "seeded");
    EXPECT_THAT(run.err, HasSubstr("sets its own seed"));
    EXPECT_THAT(run.out, testing::ContainsRegex("gain_low +nan"));
}

TEST_F(TryTest, SaysWhyItCannot)
{
    ExpectRefusal("try", 2, "name the program");
    ExpectRefusal("try -- ./absent", 2, "cannot run ./absent");
    ExpectRefusal("try -- true", 2, "ran no simulation");
    ExpectRefusal("try --jobs 1 -- sh -c 'echo oh no; exit 7'",
                  2,
                  "status 7 without the tuner, in run 1; its output ends: oh no");
    ExpectRefusal("try --timeout 0.2 -- sleep 30", 2, "has not ended after 0.2 s");
    ExpectRefusal("try" + SUBJECT + "empty", 2, "no p-CSMA or Wi-Fi devices");
    ExpectRefusal("try" + SUBJECT + "tuned", 2, "a tuner of its own");
    ExpectRefusal("try --jobs 1" + SUBJECT + "endless", 2, "seems never to end");
    ExpectRefusal("try --stop 0.1" + SUBJECT + "wifi", 2, "deliver no data");
}

TEST_F(TryTest, RefusesAnotherNs3)
{
    Write("main.c", "int main(void) { return 0; }");
    ASSERT_EQ(Shell("cc -shared -o libns3.99-core.so -fPIC main.c && cc -o other main.c "
                    "-Wl,--no-as-needed -L. -lns3.99-core -Wl,-rpath,\"$PWD\"")
                  .status,
              0);
    ExpectRefusal("try -- ./other", 2, "uses another ns-3");
}

} // namespace

} // namespace pcsma

#endif
