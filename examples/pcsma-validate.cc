// SPDX-License-Identifier: GPL-2.0-only

// The MAC against the exact solver on a star, and how far renewal theory is off there.

#include "ns3/core-module.h"
#include "ns3/pcsma-module.h"

#include <cstdio>

using namespace ns3;

namespace
{

void
Run(uint32_t nLeaves, uint32_t txSlots, uint64_t slots, const std::string& plot)
{
    const pcsma::Graph star = pcsma::MakeStar(nLeaves + 1);
    const auto solver = pcsma::MakeModel("exact")->Bind(star);
    const auto renewal = pcsma::MakeModel("renewal")->Bind(star);
    pcsma::Panel panel{"A star of " + std::to_string(nLeaves) +
                           " leaves, T = " + std::to_string(txSlots),
                       {"Attempt probability p of every node"},
                       {"Throughput (share of slots)"}};
    for (const std::string node : {"hub", "leaf"})
    {
        const std::size_t colour = node == "hub" ? 2 : 1;
        panel.series.push_back({node + ", simulated", pcsma::Series::INTERVALS, colour});
        panel.series.push_back({node + ", exact", pcsma::Series::SOLID, colour});
        panel.series.push_back({node + ", renewal", pcsma::Series::DASHED, colour});
    }

    std::puts("    p node  simulated  95% +/-    exact  renewal  renewal/exact");
    for (const double each : {0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5})
    {
        const std::vector<double> p(star.GetNNodes(), each);
        const PcsmaStats stats = PcsmaSimulate(star, p, txSlots, slots, RngSeedManager::GetRun());
        const auto& exact = solver->Evaluate(p, txSlots);
        const auto& approximate = renewal->Evaluate(p, txSlots);
        for (const uint32_t node : {0, 1})
        {
            const PcsmaEstimate simulated = stats.nodes[node].throughput;
            pcsma::Series* curves = &panel.series[3 * node];
            curves[0].points.emplace_back(each, simulated.mean);
            curves[0].halfWidths.push_back(simulated.halfWidth);
            curves[1].points.emplace_back(each, exact[node]);
            curves[2].points.emplace_back(each, approximate[node]);
            std::printf("%.3f %4s %10.5f %8.5f %8.5f %8.5f %14.2f\n",
                        each,
                        node == 0 ? "hub" : "leaf",
                        simulated.mean,
                        simulated.halfWidth,
                        exact[node],
                        approximate[node],
                        approximate[node] / exact[node]);
        }
    }
    pcsma::WriteFile(plot + ".plt", pcsma::FormatPlot({panel}, plot + ".svg"));
    std::printf("\nWrote %s.plt, from which gnuplot draws %s.svg\n", plot.c_str(), plot.c_str());
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t nLeaves = 5;
    uint32_t txSlots = 5;
    uint32_t slots = 1000000;
    std::string plot = "pcsma-validate";
    PcsmaCommandLine line(__FILE__);
    line.AddCount("leaves", "The star's number of leaves", nLeaves, 1, 100);
    line.AddCount("txSlots", "T, the length of a frame in slots", txSlots, 1, pcsma::MAX_TX_SLOTS);
    line.AddCount("slots", "The length of each run", slots, 100, 1000000000);
    line.AddText("plot", "Write a gnuplot script to NAME.plt", plot);
    return line.Run(argc, argv, [&] { Run(nLeaves, txSlots, slots, plot); });
}
