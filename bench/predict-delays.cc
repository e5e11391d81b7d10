// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Predicted and optimised delays against the MAC. doc/checking.rst has the results.

#include "pcsma-models.h"
#include "pcsma-optimizer.h"
#include "pcsma-simulate.h"
#include "pcsma-utility.h"
#include "predict-bench.h"
#include "test/support/unseen-networks.h"

namespace pcsma::bench
{
namespace
{

/// What all flows deliver, and each one's mean delay, over runs that differ in their phases too.
std::pair<double, std::vector<double>>
Simulate(const Network& network, const std::vector<double>& p, uint64_t slots)
{
    constexpr uint64_t N_RUNS = 40;
    double delivered = 0;
    std::vector<DelayHistogram> delays(network.traffic.flows.size());
    for (uint64_t run = 1; run <= N_RUNS; ++run)
    {
        const ns3::PcsmaStats stats = ns3::PcsmaSimulate(network, p, slots / N_RUNS, run);
        for (std::size_t i = 0; i < delays.size(); ++i)
        {
            delivered += static_cast<double>(stats.flows[i].traffic.delivered);
            delays[i] += stats.flows[i].traffic.delays;
        }
    }
    std::vector<double> means(delays.size());
    std::transform(delays.begin(),
                   delays.end(),
                   means.begin(),
                   std::mem_fn(&DelayHistogram::GetMean));
    return {delivered, means};
}

double
GetMean(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The relative error of the flows' delays' geometric mean, on each family, at up to 0.7 of their
/// capacity.
std::vector<double>
JudgePredictions(const Arrivals& arrivals, const std::shared_ptr<const ThroughputModel>& model)
{
    std::vector<double> errors;
    Random random(2026);
    for (const char* family : test::FAMILIES)
    {
        const unsigned features =
            errors.size() % 2 == 0 ? WITH_LOAD | WITH_LINKS : test::HIDDEN_FLOWS;
        auto [network, p] =
            DrawCase(test::DrawFamily(family, 12, random), 8, features, random, 0.2, 0.7);
        for (Flow& flow : network.traffic.flows)
        {
            flow.arrivals = arrivals;
            flow.weight = flow.load > 1e-3 ? 1 : 0; // A run could not measure a rarer one.
        }
        Predictor predictor(network, model);
        const std::vector<double> weights = GetWeights(network);
        const double predicted =
            GetGeometricMean(Predict(predictor, p).prediction.flowDelay, weights);
        const double simulated = GetGeometricMean(Simulate(network, p, 20000000).second, weights);
        errors.push_back(std::abs(predicted / simulated - 1));
    }
    return errors;
}

/// The optimum's delay on a light convergecast, over that of the quickest single p that delivers.
double
JudgeOptimum(const Arrivals& arrivals, const std::shared_ptr<const ThroughputModel>& model)
{
    Network network = MakeNetwork(MakeGrid(5, 5), 8);
    network.reception.rule = Reception::HIDDEN_TERMINALS;
    network.traffic.retries = 7;
    for (uint32_t node = 1; node < 25; ++node)
    {
        network.traffic.flows.push_back({FindPath(network.graph, node, 0), 0.001, 1, arrivals});
    }
    Predictor predictor(network, model);
    const auto [delivered, delays] =
        Simulate(network, OptimizeChecked(predictor).summary.p, 20000000);
    double quickest = HUGE_VAL;
    for (const double p : {0.02, 0.03, 0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4})
    {
        const auto single = Simulate(network, std::vector(25, p), 20000000);
        quickest = std::min(quickest,
                            single.first >= 0.995 * delivered ? GetMean(single.second) : HUGE_VAL);
    }
    return GetMean(delays) / quickest;
}

} // namespace

void
RunDelays(const std::string& name)
{
    const auto model = MakeModel(name);
    std::printf("%-10s %12s %12s %24s\n",
                "arrivals",
                "mean error",
                "worst",
                "optimum / quickest p");
    for (const char* kind : {"poisson", "periodic", "burst:4"})
    {
        const std::vector<double> errors = JudgePredictions(Arrivals::Parse(kind), model);
        std::printf("%-10s %11.1f%% %11.1f%% %24.3f\n",
                    kind,
                    100 * GetMean(errors),
                    100 * *std::max_element(errors.begin(), errors.end()),
                    JudgeOptimum(Arrivals::Parse(kind), model));
    }
}

} // namespace pcsma::bench
