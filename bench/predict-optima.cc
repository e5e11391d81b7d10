// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Checked optima against long runs of the MAC. doc/checking.rst has the results.

#include "measure.h"
#include "pcsma-models.h"
#include "pcsma-optimizer.h"
#include "pcsma-utility.h"
#include "predict-bench.h"
#include "test/support/unseen-networks.h"

#include <map>

namespace pcsma::bench
{

void
RunOptima(const std::string& name, uint64_t seed)
{
    const auto model = MakeModel(name);
    std::map<std::string, std::vector<double>> ratios;
    Random random(seed);
    for (const char* family : test::FAMILIES)
    {
        for (const test::TrafficKind& kind : test::TRAFFIC_KINDS)
        {
            Network network = test::DrawUnseen(family, kind, random).network;
            for (Flow& flow : network.traffic.flows)
            {
                flow.load = std::max(flow.load, 0.002); // A run could not measure a rarer one.
            }
            Predictor predictor(network, model);
            const OptimizerSummary proposal = Optimize(predictor);
            const CheckedOptimum optimum = OptimizeChecked(predictor);
            const auto simulate = [&](const std::vector<double>& p) {
                // The weakest flow counts as much as any, and can be very weak.
                return GetGeometricMean(SimulateLong({network, p}, seed, 5e5).flowThroughput);
            };
            const double proposed = simulate(proposal.p);
            const double tuned = simulate(optimum.summary.p);
            const double common = simulate(std::vector(proposal.p.size(), optimum.commonP));
            ratios["unchecked: simulated / reported"].push_back(
                proposed / GetGeometricMean(proposal.throughput));
            ratios["checked: simulated / reported"].push_back(
                tuned / GetGeometricMean(optimum.summary.throughput));
            ratios["common p: simulated / reported"].push_back(
                common / GetGeometricMean(optimum.common.prediction.flowThroughput));
            ratios["checked / unchecked"].push_back(tuned / proposed);
            ratios["checked / common p"].push_back(tuned / common);
        }
    }
    std::printf("%-34s %8s %8s %8s %8s\n",
                "The flows' geometric mean",
                "least",
                "median",
                "most",
                "past 5%");
    for (auto& [what, values] : ratios)
    {
        std::sort(values.begin(), values.end());
        std::printf("%-34s %8.3f %8.3f %8.3f %8td\n",
                    what.c_str(),
                    values.front(),
                    values[values.size() / 2],
                    values.back(),
                    std::count_if(values.begin(), values.end(), [](double ratio) {
                        return std::abs(ratio - 1) > 0.05;
                    }));
    }
}

void
RunOptimumCost(const std::string& name)
{
    const auto model = MakeModel(name);
    for (const double load : {0.004, 0.02, SATURATED_LOAD})
    {
        std::vector<double> seconds;
        for (const uint32_t side : {10, 32})
        {
            // From each node to one up to two rows and two columns away.
            Network network = MakeNetwork(MakeGrid(side, side), 8);
            network.reception.rule = Reception::HIDDEN_TERMINALS;
            Random random(1);
            for (uint32_t node = 0, end = 0; node < side * side; node += end != node ? 1 : 0)
            {
                const auto move = [&](uint32_t at) {
                    return std::clamp(at + random.Below(5), 2U, side + 1) - 2;
                };
                end = side * move(node / side);
                end += move(node % side);
                if (end != node)
                {
                    network.traffic.flows.push_back({FindPath(network.graph, node, end), load});
                }
            }
            const double start = GetCpuSeconds();
            Predictor predictor(network, model);
            predictor.SetTolerance(1e-5); // as the command does
            OptimizeChecked(predictor);
            seconds.push_back(GetCpuSeconds() - start);
        }
        std::printf("a load of %g: %.2f s and %.2f s\n", load, seconds[0], seconds[1]);
        PrintRatio("time at 1,024 nodes over that at 100", seconds[1] / seconds[0], "15");
    }
}

} // namespace pcsma::bench
