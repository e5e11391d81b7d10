// SPDX-License-Identifier: GPL-2.0-only

// The MAC against the exact solver on a star, and how far renewal theory is off there.

#include "example-support.h"

#include "ns3/core-module.h"
#include "ns3/pcsma-module.h"

#include <cstdio>

using namespace ns3;

namespace
{

/// What is known of one node's throughput, over p.
class Curves
{
  public:
    Curves(const std::string& node, const std::string& colour)
        : m_exact(node + ", exact"),
          m_renewal(node + ", renewal"),
          m_simulated(node + ", simulated")
    {
        const std::string pen = "linecolor rgb '" + colour + "' ";
        m_exact.SetExtra(pen + "linewidth 2");
        m_renewal.SetExtra(pen + "linewidth 2 dashtype 2");
        m_simulated.SetExtra(pen + "pointtype 6");
        m_simulated.SetStyle(Gnuplot2dDataset::POINTS);
        m_simulated.SetErrorBars(Gnuplot2dDataset::Y);
    }

    void Add(double p, PcsmaEstimate simulated, double exact, double renewal)
    {
        m_exact.Add(p, exact);
        m_renewal.Add(p, renewal);
        m_simulated.Add(p, simulated.mean, simulated.halfWidth);
    }

    void AddTo(Gnuplot& plot) const
    {
        plot.AddDataset(m_simulated);
        plot.AddDataset(m_exact);
        plot.AddDataset(m_renewal);
    }

  private:
    Gnuplot2dDataset m_exact;
    Gnuplot2dDataset m_renewal;
    Gnuplot2dDataset m_simulated;
};

void
WritePlot(const std::string& name, const std::string& title, const std::vector<Curves>& curves)
{
    Gnuplot plot("", title);
    plot.SetLegend("Attempt probability p of every node", "Throughput (share of slots)");
    plot.SetExtra("set key outside right top reverse Left");
    for (const Curves& each : curves)
    {
        each.AddTo(plot);
    }
    pcsma::WriteFile(name + ".plt", example::DrawPanels(name + ".svg", 480, {plot}));
    std::printf("\nWrote %s.plt, from which gnuplot draws %s.svg\n", name.c_str(), name.c_str());
}

void
Run(uint32_t nLeaves, uint32_t txSlots, uint64_t slots, const std::string& plot)
{
    const pcsma::Graph star = pcsma::MakeStar(nLeaves + 1);
    const auto solver = pcsma::ProductForm().Bind(star);
    const auto renewal = pcsma::Renewal().Bind(star);
    std::vector<Curves> curves{{"hub", "#d55e00"}, {"leaf", "#0072b2"}};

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
            curves[node].Add(each, simulated, exact[node], approximate[node]);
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
    WritePlot(plot,
              "A star of " + std::to_string(nLeaves) + " leaves, T = " + std::to_string(txSlots),
              curves);
}

} // namespace

int
main(int argc, char* argv[])
{
    example::Argument leaves{"5"};
    example::Argument txSlots{"5"};
    example::Argument slots{"1e6"};
    example::Argument plot{"pcsma-validate"};
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("leaves", "The star's number of leaves", leaves);
    commandLine.AddValue("txSlots", "T, the length of a frame in slots", txSlots);
    commandLine.AddValue("slots", "The length of each run", slots);
    commandLine.AddValue("plot", "Write a gnuplot script to NAME.plt", plot);
    commandLine.Parse(argc, argv);
    return example::ReportErrors("pcsma-validate", [&] {
        Run(leaves.ToCount("--leaves", 1, 100),
            txSlots.ToCount("--txSlots", 1, pcsma::MAX_TX_SLOTS),
            slots.ToCount("--slots", 100, 1000000000),
            plot.text);
    });
}
