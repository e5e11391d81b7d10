// SPDX-License-Identifier: GPL-2.0-only

// Comparing policies: the arithmetic on made-up outcomes, and the standard trials.

#include "pcsma-comparison-trials.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/rng-seed-manager.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

using Comparison = PcsmaComparison;

/// 1 in the first replication, 2 in the second, and so on.
class Scale
{
  public:
    double Get() const
    {
        return static_cast<double>(1 + RngSeedManager::GetRun() - m_first);
    }

  private:
    uint64_t m_first{RngSeedManager::GetRun()};
};

void
FiguresFollowTheirDefinitions()
{
    const Scale scale;
    Comparison comparison(3, {});
    comparison.Add("net", "plain", [&] {
        return PcsmaCourse{{{scale.Get(), 4 * scale.Get(), 99}, {1, 1, 0}, 0.002}};
    });
    comparison.Add("net", "better", [&] {
        return PcsmaCourse{{{2 * scale.Get()}}, {{4.5 * scale.Get()}}};
    });
    const auto get = [&](Comparison::Figure figure) {
        return comparison.Get("net", "plain", figure);
    };
    PCSMA_EXPECT_NEAR(get(Comparison::UTILITY).mean, std::log(2 * 4 * 6) / 3, 1e-12);
    PCSMA_EXPECT_NEAR(get(Comparison::THROUGHPUT).mean, 5, 1e-12);
    PCSMA_EXPECT_NEAR(get(Comparison::FAIRNESS).mean, 25.0 / 34, 1e-12);
    PCSMA_EXPECT_NEAR(get(Comparison::TOTAL).mean, 10, 1e-12);
    PCSMA_EXPECT_NEAR(get(Comparison::DELAY).mean, 2, 1e-12);
    PCSMA_EXPECT_NEAR(get(Comparison::WEAKEST).mean, 2, 1e-12);
    PCSMA_EXPECT_NEAR(get(Comparison::WEAKEST).halfWidth, 4.3027 / std::sqrt(3), 1e-3);
    PCSMA_EXPECT_NEAR(comparison.GetRates("net", "plain").at(1).mean, 8, 1e-12);

    // The spread that the policies share is gone from the gain.
    const PcsmaEstimate gain = comparison.Get("net", "better", Comparison::GAIN);
    PCSMA_EXPECT_NEAR(gain.mean, 50, 1e-9);
    PCSMA_EXPECT_NEAR(gain.halfWidth, 0, 1e-9);
    PCSMA_EXPECT_EQ(scale.Get(), 1);
}

void
HindsightChoosesInEachReplication()
{
    const Scale scale;
    Comparison comparison(3, {});
    comparison.AddBest("net", "best", {3, 1, 2}, [&](double x) {
        return PcsmaCourse{{{10 - std::abs(x - scale.Get())}}};
    });
    PCSMA_EXPECT_NEAR(comparison.Get("net", "best", Comparison::TOTAL).mean, 10, 1e-12);
}

void
NamesStayText()
{
    Comparison comparison(1, {Comparison::TOTAL, Comparison::DELAY, Comparison::GAIN});
    comparison.SetReference("=1+1", "a b");
    comparison.Add("x,\"y\"", "=1+1", [] { return PcsmaCourse{{{2}}}; });
    comparison.Add("x,\"y\"", "`ls`", [] { return PcsmaCourse{{{3}}}; });
    PCSMA_EXPECT_EQ(comparison.FormatCsv(),
                    "network,policy,total,total_ci95,delay_ms,delay_ms_ci95,percent_vs_a_b,"
                    "percent_vs_a_b_ci95\n"
                    "\"x,\"\"y\"\"\",'=1+1,2,,,,0,\n"
                    "\"x,\"\"y\"\"\",`ls`,3,,,,50,\n");
    const std::string script =
        pcsma::FormatPlot({comparison.PlotGains("`ls`"), comparison.PlotRates("x,\"y\"", "`ls`")},
                          "a.svg");
    PCSMA_EXPECT_EQ(script.find('`'), std::string::npos);
    PCSMA_EXPECT(script.find("$data0 << END\n0 50 0\nEND\n") != std::string::npos);
}

void
BadInputLeavesNothingBehind()
{
    const Scale scale;
    Comparison comparison(2, {});
    const auto add = [&](const PcsmaCourse& second) {
        comparison.Add("net", "p", [&] {
            PCSMA_EXPECT(Simulator::Now().IsZero());
            RunUntil(1);
            return scale.Get() == 1 ? PcsmaCourse{{{1}}} : second;
        });
    };
    PCSMA_EXPECT_REFUSED(add({}), "no period");
    PCSMA_EXPECT_REFUSED(add({{{1, 2}, {1}}}), "1 weights for 2 rates");
    PCSMA_EXPECT_REFUSED(add({{{1, NAN}}}), "rate or weight 1");
    PCSMA_EXPECT_EQ(scale.Get(), 1);
    add({{{1}}});
    PCSMA_EXPECT_REFUSED(add({{{1}}}), "added twice");
    PCSMA_EXPECT_REFUSED(comparison.Get("net", "q", Comparison::TOTAL), "no policy");
    PCSMA_EXPECT_REFUSED(comparison.FormatTable("other"), "no scenario");
    PCSMA_EXPECT_REFUSED(Comparison(0, {}), "replication");
}

void
BestPOfSlottedAloha()
{
    // With T = 1, a clique of n gives each node p (1 - p)^(n - 1). Periods count equally, so the
    // best p maximises log p + (1 + 5) / 2 * log(1 - p).
    const PcsmaCourse course{{{}, {1, 1}, 0, pcsma::MakeClique(2)},
                             {{}, std::vector<double>(6, 1), 0, pcsma::MakeClique(6)}};
    PCSMA_EXPECT_NEAR(PcsmaFindBestP(course, 1), 0.25, 1e-5);
    PCSMA_EXPECT_REFUSED(PcsmaFindBestP({{{1}}}, 1), "needs a graph");
}

void
TrialsAreAsDescribed()
{
    for (const std::string& kind : PcsmaGetTrafficTrials())
    {
        for (const uint32_t nNodes : {2, 12, 60})
        {
            const pcsma::Network network = PcsmaMakeTrial(kind, nNodes, 5);
            network.Check();
            PCSMA_EXPECT(!network.traffic.flows.empty());
            std::size_t mostHops = 0;
            for (const pcsma::Flow& flow : network.traffic.flows)
            {
                mostHops = std::max(mostHops, flow.path.size() - 1);
            }
            const bool isRelayed =
                nNodes > 2 && (kind == "flows" || kind == "both" || kind == "lossy");
            PCSMA_EXPECT(isRelayed ? mostHops >= 2 && mostHops <= 4 : mostHops == 1);
            PCSMA_EXPECT_EQ(network.reception.losses.empty(), kind != "lossy");
            PCSMA_EXPECT_EQ(network.reception.powers.empty(), kind != "sinr");
        }
    }
    PCSMA_EXPECT_REFUSED(PcsmaInstallTrial("other", 12, 5, 0.1), "no trial");
}

void
TrialsFollowRngRunAlone()
{
    Comparison comparison(2, {});
    for (const auto& kinds : {PcsmaGetSaturatedTrials(), PcsmaGetTrafficTrials()})
    {
        for (const std::string& kind : kinds)
        {
            for (const char* policy : {"first", "again"})
            {
                comparison.Add(kind, policy, [&] {
                    return PcsmaMeasureCourse(PcsmaInstallTrial(kind, 12, 5, 0.1),
                                              Seconds(1),
                                              Seconds(0.3));
                });
            }
            const PcsmaEstimate gain = comparison.Get(kind, "again", Comparison::GAIN);
            PCSMA_EXPECT_EQ(std::abs(gain.mean) + gain.halfWidth, 0);
            PCSMA_EXPECT(comparison.Get(kind, "again", Comparison::TOTAL).halfWidth > 0);
        }
    }
}

void
FlowsAreMeasuredEndToEnd()
{
    // With p = 1, the lone sender of a pair fills every slot. Node 2 never sends.
    pcsma::Network given = pcsma::MakeNetwork(pcsma::Graph(4, {{0, 1}, {2, 3}}), 4);
    given.traffic.flows = {{{0, 1}, pcsma::SATURATED_LOAD, 3}, {{2, 3}}, {{3, 2}, 0}};
    const Network network(PcsmaHelper().Install(NodeContainer(4), given));
    PcsmaHelper::SetProbabilities(network.devices, {1, 0, 0, 0});
    const PcsmaOutcome outcome = PcsmaMeasureCourse(network.devices, Slots(40), Slots(400)).at(0);
    PCSMA_EXPECT_EQ(outcome.rates, std::vector<double>({1, 0.005, 0.005}));
    PCSMA_EXPECT_EQ(outcome.weights, "3 1 0");
    PCSMA_EXPECT_NEAR(outcome.delay, Slots(4).GetSeconds(), 1e-12);
    PCSMA_EXPECT_REFUSED(PcsmaMeasureCourse(network.devices, {}, Slots(1), 1, {1}), "for 3 flows");
}

MacSuite g_suite("pcsma-comparison",
                 {{"figures follow their definitions", FiguresFollowTheirDefinitions},
                  {"hindsight chooses in each replication", HindsightChoosesInEachReplication},
                  {"names stay text in CSV and plots", NamesStayText},
                  {"bad input leaves nothing behind", BadInputLeavesNothingBehind},
                  {"the best single p of slotted ALOHA", BestPOfSlottedAloha},
                  {"the trials are as described", TrialsAreAsDescribed},
                  {"the trials follow RngRun alone", TrialsFollowRngRunAlone},
                  {"flows are measured from end to end", FlowsAreMeasuredEndToEnd}});

} // namespace

} // namespace ns3::tests
