// SPDX-License-Identifier: GPL-2.0-only

// 802.11's timing, its windows, and the two ways to predict it. test/ns3/wifi holds them to ns-3.

#include "dcf/internal/dcf-model.h"
#include "dcf/internal/dcf-replay.h"
#include "dcf/wifi-stations.h"
#include "pcsma-error.h"
#include "pcsma-product-form.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-predict.h"
#include "test/support/wifi-trials.h"

#include <gmock/gmock.h>

#include <numeric>

namespace pcsma
{

namespace
{

using testing::HasSubstr;
using testing::ThrowsMessage;

const auto EXACT = std::make_shared<ProductForm>();

double
Sum(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

WifiResult
Replay(const Network& network,
       const Wifi& wifi,
       const std::vector<uint32_t>& windows,
       double seconds)
{
    const Site site = ToStations(network, wifi, windows);
    WifiResult result;
    ReplayDcf(site, ListGains(site), 5e5 * seconds, 1e6 * seconds, 7, [&](const WifiTally& tally) {
        result = KeepNodes(tally.Sum(site, 1e6 * seconds), network);
        return false;
    });
    return result;
}

TEST(WifiTiming, MatchesTheStandardsFigures)
{
    const WifiTiming fast = GetWifiTiming({});
    EXPECT_EQ(fast.rate, 54);
    EXPECT_EQ(fast.data, 248);
    EXPECT_EQ(fast.ack, 28);
    EXPECT_NEAR(fast.GetSuccessSlots(), (248 + 16 + 28 + 34) / 9.0, 1e-12);
    EXPECT_NEAR(fast.sinrDb, Reception().sinrDb, 0.1);
    const WifiTiming slow = GetWifiTiming({"A", 6});
    EXPECT_EQ(slow.data, 2072);
    EXPECT_EQ(slow.ack, 44);

    EXPECT_EQ(GetWifiTiming({"802.11ax", 143}).mcs, 11U);
    EXPECT_EQ(GetWifiTiming({"802.11ax"}).packets, 65535U / 1544); // limited by size
    EXPECT_EQ(GetWifiTiming({"802.11n", 6.5}).packets, 2U);        // by time
    EXPECT_EQ(GetWifiTiming({"802.11ac", 0, 100}).packets, 64U);   // by the block ack
}

TEST(WifiTiming, NamesBadSettings)
{
    const auto expectRefused = [](const Wifi& wifi, const std::string& cause) {
        EXPECT_THAT([&] { GetWifiTiming(wifi); }, ThrowsMessage<InputError>(HasSubstr(cause)));
    };
    expectRefused({"802.11be"}, "is not one of 802.11a");
    expectRefused({"802.11n", 54}, "it has 6.5, 13, 19.5, 26, 39, 52, 58.5, 65");
    expectRefused({"802.11a", NAN}, "has no rate");
    expectRefused({"802.11a", 54, 0}, "the payload is 0 bytes");
    expectRefused({"802.11g", 54, 1500, false, 2}, "no aggregation");
}

TEST(WindowRange, RoundsToItsWindows)
{
    const WindowRange any;
    const WindowRange hardware{8, 1000, true};
    for (uint32_t window = any.min; window <= any.max; ++window)
    {
        ASSERT_EQ(any.Round(WindowToProbability(window)), window);
        const uint32_t rounded = hardware.Round(WindowToProbability(window));
        ASSERT_EQ(rounded & (rounded + 1), 0U);
        ASSERT_LT(std::abs(std::log2(1.0 * rounded / std::clamp(window, 15U, 511U))), 0.53);
    }
    EXPECT_EQ(any.Round(0), any.max);
    EXPECT_EQ(hardware.Round(1), 15U);
    EXPECT_THROW((WindowRange{8, 14, true}.Check()), InputError);
    EXPECT_THROW((WindowRange{0, 14}.Check()), InputError);
}

TEST(Dcf, MeanWindowIsBianchis)
{
    for (const double c : {0.0, 0.1, 0.45, 0.8})
    {
        // Equation 7 of Bianchi (2000), with W = 16 and m = 6.
        const double tau = 2 * (1 - 2 * c) / ((1 - 2 * c) * 17 + c * 16 * (1 - std::pow(2 * c, 6)));
        EXPECT_NEAR(WindowToProbability(GetMeanWindow(c, UINT32_MAX - 1)), tau, 1e-12);
    }
    EXPECT_EQ(GetMeanWindow(0.9, 0), 15);
    EXPECT_EQ(GetMeanWindow(1, 1), 23);
}

TEST(PredictWifi, MatchesTheCliquesOfWifiBianchi)
{
    // From ns-3's wifi-bianchi.cc: total Mb/s if collisions end in DIFS, and if in EIFS.
    const std::vector<std::tuple<double, uint32_t, double, double>> rows = {
        {54, 5, 29.8324, 29.2861},
        {54, 10, 28.1519, 27.3763},
        {54, 15, 27.0948, 26.2078},
        {54, 20, 26.2925, 25.3325},
        {54, 25, 25.6896, 24.6808},
        {6, 5, 4.7087, 4.6899},
        {6, 10, 4.3453, 4.3197},
        {6, 15, 4.1397, 4.1107},
        {6, 20, 3.9899, 3.9589},
        {6, 25, 3.8802, 3.8478}};
    for (const auto& [rate, nLinks, difs, eifs] : rows)
    {
        const WifiResult result =
            PredictWifi(MakeNetwork(MakeClique(nLinks), 1), {"802.11a", rate}, {}, EXACT);
        const double total = Sum(result.mbps);
        EXPECT_LT(std::min(std::abs(total / difs - 1), std::abs(total / eifs - 1)), 0.025)
            << nLinks << " at " << rate;
        EXPECT_THAT(result.warnings, testing::IsEmpty());
    }
}

TEST(PredictWifi, IsExactForALoneLink)
{
    const Network link = MakeNetwork(Graph(1), 1);
    for (const Wifi& wifi : {Wifi{}, Wifi{"802.11g", 6, 40, true}, Wifi{"802.11ax"}})
    {
        const WifiTiming timing = GetWifiTiming(wifi);
        for (const uint32_t window : {2, 15, 1000})
        {
            const double mbps =
                timing.bits / timing.slot / (timing.GetSuccessSlots() + window / 2.0);
            EXPECT_NEAR(PredictWifi(link, wifi, {window}, EXACT).mbps[0], mbps, 1e-6 * mbps);
        }
    }
}

TEST(PredictWifi, AgreesWithTheReplayOnGraphs)
{
    for (const uint64_t seed : {3, 14, 18})
    {
        const auto [network, windows] = test::MakeWifiTrial(false, seed);
        for (const auto& tried : {windows, std::vector<uint32_t>()})
        {
            const std::vector<double> predicted = PredictWifi(network, {}, tried, EXACT).mbps;
            const std::vector<double> replayed = Replay(network, {}, tried, 20).mbps;
            double error = 0;
            for (std::size_t i = 0; i < predicted.size(); ++i)
            {
                error += std::abs(predicted[i] - replayed[i]);
            }
            EXPECT_LT(error / Sum(replayed), tried.empty() ? 0.04 : 0.03) << seed;
        }
    }
}

TEST(PredictWifi, CarriesALightLoadWhole)
{
    const double capacity = GetWifiTiming({}).GetCapacity();
    Network network = MakeNetwork(MakePath(3), 1);
    network.traffic.flows = MakeBroadcasts({0.1, 0, SATURATED_LOAD});
    const WifiResult links = PredictWifi(network, {}, {}, EXACT);
    EXPECT_NEAR(links.mbps[0], 0.1 * capacity, 1e-3 * capacity);
    EXPECT_EQ(links.mbps[1], 0);
    EXPECT_TRUE(links.delay[0] > 30 && std::isnan(links.delay[2]));

    network.traffic.flows = {{{0, 1, 2}, 0.1}, {{1, 0}, 1e-5}};
    const WifiResult stations = PredictWifi(network, {});
    EXPECT_NEAR(stations.flowMbps[0], 0.1 * capacity, 1e-3 * capacity);
    EXPECT_NEAR(stations.flowMbps[1], 1e-5 * capacity, 1e-7 * capacity);
    EXPECT_EQ(stations.mbps, PredictWifi(network, {}).mbps);
}

TEST(PredictWifi, CarriesALightLoadSplitOverManyFlows)
{
    // Each flow offers far less than a packet in the whole replay, and the cell is 70% idle.
    constexpr uint32_t N_FLOWS = 10000;
    Network cell = MakeNetwork(MakeClique(5), 1);
    for (uint32_t flow = 0; flow < N_FLOWS; ++flow)
    {
        cell.traffic.flows.push_back({{1 + flow % 4, 0}, 0.3 / N_FLOWS});
    }
    const double offered = 0.3 * GetWifiTiming({}).GetCapacity() / N_FLOWS;
    const WifiResult result = PredictWifi(cell, {});
    EXPECT_THAT(result.flowMbps, testing::Each(testing::DoubleNear(offered, 0.01 * offered)));
    EXPECT_THAT(result.warnings, testing::IsEmpty());
}

TEST(PredictWifi, NeverDeliversMoreThanIsOfferedOrSent)
{
    for (uint64_t seed = 0; seed < 40; ++seed)
    {
        Random random(seed);
        Network network = MakeNetwork(MakeRing(4 + random.Below(5)), 1);
        network.traffic.queue = 1 + random.Below(80);
        network.traffic.retries = random.Below(4);
        for (uint32_t source = 0; source < 3; ++source)
        {
            const double load = random.Below(3) == 0 ? SATURATED_LOAD : random.LogUniform(0.01, 3);
            network.traffic.flows.push_back({FindPath(network.graph, source, 3), load});
        }
        const Wifi wifi{seed % 2 == 0 ? "802.11a" : "802.11n", 0, 1500, seed % 3 == 0};
        const double capacity = GetWifiTiming(wifi).GetCapacity();
        const WifiResult result = Replay(network, wifi, {}, 2);
        for (std::size_t i = 0; i < 3; ++i)
        {
            // Only what was queued before the count began can add to it.
            const double carried = 3 * (network.traffic.queue + 128) * 0.012 / 2;
            EXPECT_LE(result.flowMbps[i],
                      std::min(network.traffic.flows[i].load, 1.0) * capacity + carried);
        }
        EXPECT_GT(Sum(result.flowMbps), 0) << seed;
        EXPECT_LE(Sum(result.flowMbps), capacity) << seed; // All end at one station.
    }
}

TEST(PredictWifi, NamesWhatWifiLacks)
{
    Network network = MakeNetwork(MakePath(3), 1);
    const auto expectRefused = [&](const std::vector<uint32_t>& windows, const std::string& cause) {
        EXPECT_THAT([&] { PredictWifi(network, {}, windows); },
                    ThrowsMessage<InputError>(HasSubstr(cause)));
    };
    expectRefused({15, 15}, "CW has 2 values");
    expectRefused({15, 0, 15}, "outside 1 to 32767");
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    expectRefused({}, "need flows");
    network.traffic.flows = {{{0, 1}}, {{2}}};
    expectRefused({}, "every flow needs a destination");
}

TEST(OptimizeWifi, BeatsDcfAndOneWindowInAnotherRun)
{
    for (const bool isPlane : {false, true})
    {
        const Network network = test::MakeWifiTrial(isPlane, 18).network;
        const WifiOptimum optimum = OptimizeWifi(network, {}, {}, {}, EXACT);
        const auto getMean = [&](const std::vector<uint32_t>& windows) {
            return GetGeometricMean(Replay(network, {}, windows, 5).flowMbps);
        };
        const double tuned = getMean(optimum.windows);
        EXPECT_GT(tuned, 1.1 * getMean({}));
        EXPECT_GT(tuned,
                  getMean(std::vector<uint32_t>(optimum.windows.size(), optimum.commonWindow)));
    }
}

TEST(OptimizeWifi, ServesTheHubOfAStarAndReportsWhatAFreshRunFinds)
{
    for (const uint32_t nLinks : {4, 9})
    {
        const Network star = MakeNetwork(MakeStar(nLinks), 1);
        const WifiOptimum optimum = OptimizeWifi(star, {}, {}, {}, EXACT);
        const std::vector<double> dcf = Replay(star, {}, {}, 5).mbps;
        const std::vector<double> fresh =
            optimum.keepsDcf ? dcf : Replay(star, {}, optimum.windows, 5).mbps;

        // In the product form, a hub at its least window among 8 fair leaves has 4% of the time.
        EXPECT_GT(fresh[0], 0.01 * GetWifiTiming({}).GetCapacity()) << nLinks;
        const double mean = GetGeometricMean(fresh);
        EXPECT_GE(mean, GetGeometricMean(dcf)) << nLinks;
        EXPECT_NEAR(GetGeometricMean(optimum.tuned.mbps), mean, 0.05 * mean) << nLinks;
        EXPECT_NEAR(Sum(optimum.tuned.mbps), Sum(fresh), 0.05 * Sum(fresh)) << nLinks;
    }
}

TEST(OptimizeWifi, ServesAWeightAndAPercentileOfDelay)
{
    Network network = MakeNetwork(MakeClique(3), 1);
    network.traffic.flows = MakeBroadcasts({SATURATED_LOAD, SATURATED_LOAD, 0.05});
    const auto getDelay = [&](const std::vector<uint32_t>& windows) {
        return PredictSite(ToStations(network, {}, windows), 0.01, 99).GetFlowDelays(95)[2];
    };
    const double plain = getDelay({});
    OptimizerOptions goal;
    goal.delayPercentile = 95;
    goal.maxDelay = {0, 0, plain / 2};
    const WifiOptimum bounded = OptimizeWifi(network, {}, goal);
    EXPECT_LE(bounded.tuned.GetFlowDelays(95)[2], plain / 2);
    EXPECT_LE(getDelay(bounded.windows), 1.1 * plain / 2);

    goal.maxDelay = {0, 0, 25}; // Its own frame takes 27.6 slots.
    EXPECT_THROW(OptimizeWifi(network, {}, goal), LimitError);

    goal.maxDelay = {};
    goal.delayWeight = 1;
    EXPECT_LT(getDelay(OptimizeWifi(network, {}, goal).windows), plain / 2);
}

TEST(OptimizeWifi, KeepsPlainDcfWhereNoWindowInItsRangeDoesAsWell)
{
    const WifiOptimum optimum = OptimizeWifi(MakeNetwork(MakePath(2), 1), {}, {}, {255, 1023});
    EXPECT_TRUE(optimum.keepsDcf);
    EXPECT_EQ(optimum.tuned.mbps, optimum.dcf.mbps);
    EXPECT_THAT(optimum.tuned.warnings, testing::Contains(HasSubstr("plain DCF")));
}

TEST(OptimizeWifi, KeepsToItsRangeAndMinimums)
{
    const Network star = MakeNetwork(MakeStar(5), 1);
    for (const uint32_t window : OptimizeWifi(star, {}, {}, {15, 100, true}, EXACT).windows)
    {
        EXPECT_THAT(window, testing::AnyOf(15U, 31U, 63U));
    }
    OptimizerOptions goal;
    goal.minThroughput = {0.4, 0, 0, 0, 0};
    const double capacity = GetWifiTiming({}).GetCapacity();
    EXPECT_GE(OptimizeWifi(star, {}, goal, {}, EXACT).tuned.mbps[0], 0.4 * capacity);
    goal.minThroughput = {0.6, 0.6, 0, 0, 0};
    EXPECT_THROW(OptimizeWifi(star, {}, goal, {}, EXACT), LimitError);
}

} // namespace

} // namespace pcsma
