// SPDX-License-Identifier: GPL-2.0-only

// ns-3's own 802.11 on a Network, as the check of the timing and of the predictions.

#include "pcsma-radio.h"
#include "pcsma-wifi-predict.h"
#include "pcsma-wifi-simulate.h"
#include "test/ns3/mac-fixture.h"

namespace ns3::tests
{

namespace
{

void
LoneLinksMatchTheTiming()
{
    const pcsma::Network link = pcsma::MakeNetwork(pcsma::Graph(1), 1);
    for (const pcsma::Wifi& wifi : std::vector<pcsma::Wifi>{{"802.11a", 54},
                                                            {"802.11a", 9, 100, true},
                                                            {"802.11g", 18, 700},
                                                            {"802.11n", 65, 1500, false, 1},
                                                            {"802.11n", 13, 300, false, 4},
                                                            {"802.11ac", 78, 1000, true, 1},
                                                            {"802.11ax", 143.4, 1500, false, 5}})
    {
        // With a window of 1, a turn is T and half a slot. One frame more or less may fit.
        const pcsma::WifiTiming timing = pcsma::GetWifiTiming(wifi);
        const double turn = (timing.GetSuccessSlots() + 0.5) * timing.slot;
        const double nFrames = 400;
        const double mbps = PcsmaWifiSimulate(link, wifi, {1}, 1e-6 * nFrames * turn, 1).mbps[0];
        const double spread = 4 * std::sqrt(nFrames) * 0.5 * timing.slot / turn;
        PCSMA_EXPECT_NEAR(mbps * nFrames * turn / timing.bits, nFrames, 1 + spread);
    }
}

/// Each node must be within the run's own noise and @p share of the prediction.
void
ExpectPredicted(const pcsma::Network& network,
                const pcsma::Wifi& wifi,
                const std::vector<uint32_t>& windows,
                double share)
{
    const pcsma::WifiResult measured = PcsmaWifiSimulate(network, wifi, windows, 1, 1);
    const pcsma::WifiResult predicted = pcsma::PredictWifi(network, wifi, windows);
    for (std::size_t node = 0; node < measured.mbps.size(); ++node)
    {
        PCSMA_EXPECT_NEAR(predicted.mbps[node],
                          measured.mbps[node],
                          HALF_WIDTHS * measured.halfWidth[node] + share * measured.mbps[node]);
    }
}

void
LinksArePredicted()
{
    const pcsma::Network path = pcsma::MakeNetwork(pcsma::MakePath(3), 1);
    ExpectPredicted(path, {}, {}, 0.02);
    ExpectPredicted(path, {}, {63, 15, 31}, 0.02);
}

void
HiddenStationsArePredicted()
{
    // The ends are 56 m apart, and so sense the middle but not each other.
    pcsma::Network network = pcsma::MakeNetwork(pcsma::Graph(3), 1);
    network.graph.SetPositions({{-28, 0}, {0, 0}, {28, 0}});
    pcsma::SetRadio(network);
    network.traffic.flows = {{{0, 1}}, {{2, 1}}};
    ExpectPredicted(network, {}, {63, 127, 127}, 0.05);
    ExpectPredicted(network, {"802.11a", 54, 1500, true}, {63, 127, 127}, 0.05);
}

void
FlowsAreRelayed()
{
    pcsma::Network chain = pcsma::MakeNetwork(pcsma::MakePath(3), 1);
    chain.traffic.flows = {{{0, 1, 2}, 0.1}};
    const pcsma::WifiTiming timing = pcsma::GetWifiTiming({});
    const pcsma::WifiResult result = PcsmaWifiSimulate(chain, {}, {}, 2, 1);
    const double offered = 0.1 * timing.GetCapacity();
    PCSMA_EXPECT_NEAR(result.flowMbps[0],
                      offered,
                      4 * offered / std::sqrt(2e6 * offered / timing.bits));
    PCSMA_EXPECT_NEAR(result.mbps[1], result.flowMbps[0], 0.01 * offered);
    PCSMA_EXPECT_EQ(result.mbps[2], 0);
    PCSMA_EXPECT(result.flowDelay[0] > 2 * timing.data / timing.slot);
    const double delay = pcsma::PredictWifi(chain, {}).flowDelay[0];
    PCSMA_EXPECT_NEAR(result.flowDelay[0], delay, 0.15 * delay);
}

void
RunsDependOnTheirArguments()
{
    const pcsma::Network pair = pcsma::MakeNetwork(pcsma::MakePath(2), 1);
    const std::vector<double> first = PcsmaWifiSimulate(pair, {}, {}, 0.05, 1).mbps;
    PCSMA_EXPECT(PcsmaWifiSimulate(pair, {}, {}, 0.05, 2).mbps != first);
    PCSMA_EXPECT_EQ(PcsmaWifiSimulate(pair, {}, {}, 0.05, 1).mbps, first);
    PCSMA_EXPECT_REFUSED(PcsmaWifiSimulate(pair, {}, {}, 0, 1), "the run is 0 s");
    PCSMA_EXPECT_REFUSED(PcsmaWifiSimulate(pair, {}, {15}, 1, 1), "CW has 1 values");
}

MacSuite g_suite("pcsma-wifi-simulate",
                 {{"lone links match the timing", LoneLinksMatchTheTiming},
                  {"links are predicted", LinksArePredicted},
                  {"hidden stations are predicted", HiddenStationsArePredicted},
                  {"flows are relayed", FlowsAreRelayed},
                  {"runs depend on their arguments", RunsDependOnTheirArguments}});

} // namespace

} // namespace ns3::tests
