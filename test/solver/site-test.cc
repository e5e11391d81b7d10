// SPDX-License-Identifier: GPL-2.0-only

// Sites and their plans, against closed forms and another simulator. test/ns3/wifi has ns-3's word.

#include "dcf/site-file.h"
#include "dcf/wifi-rates.h"
#include "pcsma-error.h"
#include "pcsma-site-plan.h"
#include "pcsma-utility.h"
#include "test/support/reference.h"
#include "test/support/wifi-floors.h"

#include <gmock/gmock.h>

#include <fstream>
#include <numeric>
#include <sstream>

namespace pcsma
{

namespace
{

using test::MakeFloor;
using test::MakeRow;
using testing::HasSubstr;
using testing::ThrowsMessage;

double
GetTotal(const Site& site)
{
    const std::vector<double> mbps = PredictSite(site, 0.01).flowMbps;
    return std::accumulate(mbps.begin(), mbps.end(), 0.0);
}

/// Of 802.11ax alone on the air: a frame, a block ack, AIFS and the mean backoff, less the beacons.
double
GetLoneMbps(double rate, double packets, double preamble = 44)
{
    return 0.997 * packets * 12000 /
           (preamble + packets * 1544 * 8 / rate + 7 + 16 + 32 + 43 + 67.5);
}

PlanOptions
MakeQuick(const std::string& knobs)
{
    PlanOptions options{ParseKnobs(knobs), {36, 40, 44}};
    options.effort = 0.2;
    return options;
}

TEST(WifiRates, MatchTheStandardsTables)
{
    const auto getTop = [](const char* name, uint32_t width, uint32_t guard, uint32_t streams) {
        return ListRates({name, 0, 1500, false, 0, RateRule::AUTO, guard, streams}, width)
            .back()
            .data.mbps;
    };
    EXPECT_NEAR(getTop("n", 40, 400, 2), 300, 0.05);
    EXPECT_NEAR(getTop("ac", 80, 400, 1), 433.3, 0.05);
    EXPECT_NEAR(getTop("ax", 160, 800, 2), 2401.9, 0.1);
    EXPECT_NEAR(getTop("ax", 20, 3200, 1), 121.9, 0.05);

    const WifiStandard& ax = FindStandard("ax");
    EXPECT_EQ(FindChannel(42, ax).GetOverlap(FindChannel(46, ax)), 40U);
    EXPECT_EQ(FindChannel(114, ax).GetOverlap(FindChannel(132, ax)), 0U);
    EXPECT_EQ(FindChannel(1, ax).GetOverlap(FindChannel(3, ax)), 10U);
    EXPECT_THROW(FindChannel(42, FindStandard("n")), InputError);
}

TEST(PredictSite, ALoneLinkHasTheRateOfItsDistanceWidthAndStreams)
{
    Site site = MakeRow(1, 0);
    EXPECT_NEAR(GetTotal(site), GetLoneMbps(143.4, 42), 0.7);
    site.wifi.streams = 2;
    EXPECT_NEAR(GetTotal(site), GetLoneMbps(286.8, 42, 52), 1.3);
    site.wifi.streams = 1;
    site.nodes[0].channel = 42;
    EXPECT_NEAR(GetTotal(site), GetLoneMbps(600.5, 42), 2.5);

    // It receives -73.5 dBm, for an SNR of 20.5 dB: MCS 6 by ns-3's tables, and 3 by the
    // standard's.
    site = MakeRow(1, 0);
    site.nodes[1].position.y = 26.8;
    EXPECT_NEAR(GetTotal(site), GetLoneMbps(77.4, 34), 0.4);
    site.wifi.rateRule = RateRule::SENSITIVITY;
    EXPECT_NEAR(GetTotal(site), GetLoneMbps(34.4, 15), 0.2);
}

TEST(PredictSite, CellsShareTheAirOnlyWhereTheirChannelsOverlap)
{
    const double lone = GetTotal(MakeRow(1, 0));
    const auto getTotal = [](uint32_t first, uint32_t second) {
        Site site = MakeRow(2, 8);
        site.nodes[0].channel = first;
        site.nodes[2].channel = second;
        return GetTotal(site);
    };
    EXPECT_NEAR(getTotal(36, 40), 2 * lone, 1);
    EXPECT_NEAR(getTotal(36, 36), 0.95 * lone, 0.05 * lone);
    EXPECT_LT(getTotal(1, 2), lone);

    // The wide cell falls back to its primary channel while the other holds the secondary.
    EXPECT_GT(getTotal(38, 48), 2.8 * lone);
    EXPECT_THAT(getTotal(38, 40), testing::AllOf(testing::Gt(lone), testing::Lt(2.1 * lone)));
}

TEST(PredictSite, LowerPowerAndObssPdLetCellsSendTogether)
{
    // The access points hear each other at -78.7 dBm.
    const Site given = MakeRow(2, 40);
    const double shared = GetTotal(given);
    Site quiet = given;
    quiet.radio.txPowerDbm = 10;
    EXPECT_GT(GetTotal(quiet), 1.3 * shared);
    for (const RateRule rule : {RateRule::AUTO, RateRule::SENSITIVITY})
    {
        Site site = given;
        site.wifi.rateRule = rule;
        site.wifi.sinrThresholdDb = 10;
        const double before = GetTotal(site);
        std::for_each(site.nodes.begin(), site.nodes.end(), [](auto& node) {
            node.obssPdDbm = -77;
        });
        EXPECT_GT(GetTotal(site), 1.15 * before);
        site.hasColours = false;
        EXPECT_NEAR(GetTotal(site), before, 0.03 * before);
    }
}

TEST(PredictSite, DeliversLightLoadsAndNeverMoreThanIsOffered)
{
    for (uint64_t seed = 0; seed < 12; ++seed)
    {
        Site site = MakeFloor(2 + seed % 4, seed, true);
        const double load = seed % 2 == 0 ? 0.2 : 20;
        site.AddFlows(load, load);
        const WifiResult result = PredictSite(site);
        EXPECT_GT(result.error, 0);
        for (const double mbps : result.flowMbps)
        {
            // Only what was queued before the count began can add to it: 6 Mb in 5 s.
            EXPECT_LE(mbps, 1.06 * load) << seed;
            EXPECT_GE(mbps, load < 1 ? 0.95 * load : 0) << seed;
        }
    }
}

TEST(PredictSite, FollowsTheRetryRulesOfEitherRelease)
{
    // Every RTS fails, as its receiver is out of reach.
    Site site;
    site.wifi = {"802.11a", 54, 1500, true};
    site.nodes.resize(2);
    site.losses = {{{0, 1}, 200}};
    site.traffic.flows = {{{0, 1}}};
    EXPECT_EQ(PredictSite(site).window[0], DCF_MAX_WINDOW);
    site.wifi.limitsAllRetries = true;
    EXPECT_NEAR(PredictSite(site).window[0], (15 + 31 + 63 + 127 + 255 + 511 + 2 * 1023) / 8.0, 15);
}

TEST(PredictSite, AgreesWithKomondorOnSpatialReuse)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    std::ifstream file(test::ReferencePath("spatial-reuse.csv"));
    std::map<std::string, std::string> tables;
    std::map<std::string, std::vector<double>> truths;
    std::string header;
    std::getline(file, header);
    for (std::string line; std::getline(file, line);)
    {
        const std::string deployment = line.substr(0, line.find(','));
        tables[deployment] += line + '\n';
        const std::string mbps = line.substr(line.rfind(',') + 1);
        truths[deployment].push_back(mbps.size() > 1 ? std::stod(mbps) : NAN);
    }
    ASSERT_EQ(tables.size(), 300U);
    double error = 0;
    for (const auto& [deployment, table] : tables)
    {
        std::istringstream text(std::string(header).append("\n").append(table));
        GraphFileOptions options;
        options.warn = [](const std::string&) {};
        Site site = FindSite(text, deployment, options, true).value_or(Site());
        site.wifi = {"802.11ax", 0, 1500, true, 64, RateRule::SENSITIVITY, 3200, 1, 10};
        site.radio = {20, 54.12, 2.06067, 0.770175};
        site.noiseDbm = -95;
        std::for_each(site.nodes.begin(), site.nodes.end(), [](auto& node) { node.window = 15; });
        site.AddFlows(SATURATED_LOAD);
        const WifiResult result = PredictSite(site);
        double sum = 0;
        double count = 0;
        for (std::size_t flow = 0; flow < result.flowMbps.size(); ++flow)
        {
            const double truth = truths[deployment][site.traffic.flows[flow].path[1]];
            sum += std::isnan(truth) ? 0 : result.flowMbps[flow] - truth;
            count += std::isnan(truth) ? 0 : 1;
        }
        error += std::abs(sum) / count / 300;
    }
    EXPECT_LT(error, 3.3);
    RecordProperty("error", std::to_string(error));
}

TEST(PlanSite, IsLegalAndNeverWorse)
{
    for (uint64_t seed = 0; seed < 4; ++seed)
    {
        Site site = MakeFloor(4, seed, seed % 2 == 1);
        site.AddFlows(SATURATED_LOAD, seed < 2 ? 0 : 0.2);
        const SitePlan plan = PlanSite(site, MakeQuick("cw,power,obss-pd,channel"));
        ASSERT_FALSE(plan.keepsSite) << seed;
        for (uint32_t node = 0; node < site.nodes.size(); ++node)
        {
            const SiteNode& own = plan.site.nodes[node];
            const double power = plan.site.GetPowerDbm(node);
            EXPECT_LE(power, site.GetPowerDbm(node));
            EXPECT_LE(power, 21 - (own.obssPdDbm + 82));
            EXPECT_THAT(plan.site.GetChannel(node), testing::AnyOf(36U, 40U, 44U));
            const double weaker = std::min(power, plan.site.GetPowerDbm(own.ap));
            EXPECT_GE(weaker - site.GetLossDb(node, own.ap), -82 + 3);
        }
        const double fresh = GetGeometricMean(PredictSite(plan.site, 0.01, 99).flowMbps);
        EXPECT_GT(fresh, GetGeometricMean(PredictSite(site, 0.01, 99).flowMbps));
        EXPECT_NEAR(GetGeometricMean(plan.after.flowMbps), fresh, 0.05 * fresh);
    }
}

TEST(PlanSite, IsTheSameOnAnyThreadsAndTouchesOnlyItsKnobs)
{
    PlanOptions options = MakeQuick("power");
    options.keptNodes = {5};
    options.nThreads = 1;
    const SitePlan plan = PlanSite(MakeRow(3, 40), options);
    options.nThreads = 3;
    const SitePlan again = PlanSite(MakeRow(3, 40), options);
    EXPECT_EQ(ReportSite(again.site).ToString(Format::CSV),
              ReportSite(plan.site).ToString(Format::CSV));
    EXPECT_EQ(again.after.flowMbps, plan.after.flowMbps);
    EXPECT_LT(plan.site.GetPowerDbm(2), Radio().txPowerDbm);
    EXPECT_EQ(plan.site.GetPowerDbm(5), Radio().txPowerDbm);
    for (uint32_t node = 0; node < 6; ++node)
    {
        const SiteNode& own = plan.site.nodes[node];
        EXPECT_EQ(std::tuple(own.window, own.obssPdDbm, plan.site.GetChannel(node)),
                  std::tuple(0U, -82.0, 36U));
    }
}

TEST(PlanSite, LeavesHiddenStationsRoomToAssociate)
{
    Site site = MakeRow(2, 8);
    site.AddStation("east", {28, 0}, 0);
    site.AddStation("west", {-28, 0}, 0);
    const Site planned = PlanSite(site, MakeQuick("cw,channel")).site;
    EXPECT_LT(planned.nodes[0].window, 63U);
    EXPECT_GE(std::min(planned.nodes[4].window, planned.nodes[5].window), 127U);
}

TEST(PlanSite, LeavesSilentStationsAnUplink)
{
    // The access points hear each other. A station that they do not both hear is talked over.
    Site site = MakeRow(2, 18);
    site.nodes[1].position.y = site.nodes[3].position.y = 9;
    for (uint64_t seed = 1; seed <= 3; ++seed)
    {
        PlanOptions options = MakeQuick("cw,power,obss-pd");
        options.goal.seed = seed;
        Site planned = PlanSite(site, options).site;
        planned.AddFlows(0, 0.1);
        const std::vector<double> mbps = PredictSite(planned).flowMbps;
        EXPECT_GT(std::min(mbps[2], mbps[3]), 0.09) << seed;
    }
}

TEST(PlanSite, FindsWindowsWhereSilentStationsAreHardPressed)
{
    // Under DCF, three stations get under half of their frames through. In ns-3, the slot model's
    // windows raise the mean by 40%.
    Site site = MakeFloor(8, 1);
    site.AddFlows(SATURATED_LOAD);
    const SitePlan plan = PlanSite(site, MakeQuick("cw"));
    EXPECT_GT(GetGeometricMean(plan.after.flowMbps), 1.15 * GetGeometricMean(plan.before.flowMbps));
}

TEST(PlanSite, PartsThreeCellsOverThreeChannelsAndLeavesOneAlone)
{
    const SitePlan plan = PlanSite(MakeRow(3, 5), MakeQuick("channel"));
    EXPECT_THAT(plan.after.flowMbps, testing::Each(testing::DoubleNear(GetLoneMbps(143.4, 42), 1)));
    EXPECT_TRUE(PlanSite(MakeRow(1, 0), MakeQuick("power,obss-pd")).keepsSite);
}

TEST(PlanSite, ServesWeightsMinimumsAndDelays)
{
    Site site = MakeRow(2, 5);
    PlanOptions options;
    options.goal.weights = {3, 1};
    const std::vector<double> mbps = PlanSite(site, options).after.flowMbps;
    EXPECT_NEAR(mbps[0] / mbps[1], 3, 0.75); // Proportional fairness shares the air by weight.
    options.effort = 0.5;
    options.goal.minThroughput = {0, 90};
    EXPECT_GE(PlanSite(site, options).after.flowMbps[1], 90);
    options.goal.minThroughput = {90, 90};
    EXPECT_THAT([&] { PlanSite(site, options); },
                ThrowsMessage<LimitError>(HasSubstr("for at least 90")));

    site.traffic.flows[1].load = 1;
    options.goal = {};
    options.goal.maxDelay = {0, 0.8 * PredictSite(site).flowDelay[1]};
    EXPECT_LE(PlanSite(site, options).after.flowDelay[1], options.goal.maxDelay[1]);
}

TEST(PlanSite, ServesAWeightAndAPercentileOfDelay)
{
    Site site = MakeRow(2, 5);
    site.traffic.flows[1].load = 5;
    const auto getDelay = [](const Site& one) {
        return PredictSite(one, 0.01, 99).GetFlowDelays(95)[1];
    };
    PlanOptions options;
    options.effort = 0.3;
    options.goal.delayPercentile = 95;
    options.goal.maxDelay = {0, 0.7 * getDelay(site)};
    EXPECT_LE(getDelay(PlanSite(site, options).site), 1.1 * options.goal.maxDelay[1]);

    // No packet is quicker than its own frame, of 134 us.
    options.goal.maxDelay = {0, 14};
    EXPECT_THAT([&] { PlanSite(site, options); },
                ThrowsMessage<LimitError>(HasSubstr("for at most 14")));

    options.goal.maxDelay = {};
    options.goal.delayWeight = 20;
    EXPECT_LT(getDelay(PlanSite(site, options).site), 0.8 * getDelay(site));
}

} // namespace

} // namespace pcsma
