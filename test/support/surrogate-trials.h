// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_SURROGATE_TRIALS_H
#define PCSMA_TEST_SURROGATE_TRIALS_H

// How the tests and the benchmark judge a surrogate: always by the exact solver.

#include "pcsma-generators.h"
#include "pcsma-graph-file.h"
#include "pcsma-optimizer.h"
#include "pcsma-product-form.h"
#include "pcsma-utility.h"
#include "test/support/reference.h"

#include <array>
#include <cmath>

namespace pcsma::test
{

/// Sums absolute errors and true values, over all nodes of all graphs.
struct ErrorTally
{
    void Add(const std::vector<double>& predicted, const std::vector<double>& truth)
    {
        for (std::size_t i = 0; i < truth.size(); ++i)
        {
            error += std::abs(predicted[i] - truth[i]);
            total += truth[i];
        }
    }

    double GetNmae() const
    {
        return error / total;
    }

    double error{0};
    double total{0};
};

/// Tally @p count graphs of the paper's distribution: G(n, 0.5) with p uniform in [0, 1].
inline void
AddPaperGraphs(ErrorTally& tally,
               const ThroughputModel& model,
               uint32_t nNodes,
               uint32_t txSlots,
               int count,
               Random& random)
{
    for (int i = 0; i < count; ++i)
    {
        const Graph graph = MakeErdosRenyi(nNodes, 0.5, random);
        const auto p = random.Uniforms(nNodes);
        tally.Add(model.Bind(graph)->Evaluate(p, txSlots),
                  ProductForm().Bind(graph)->Evaluate(p, txSlots));
    }
}

inline constexpr std::array DEPLOYMENTS{"intel-10m",
                                        "leipzig",
                                        "nyc-100m",
                                        "nyc-300m",
                                        "iotlab-1.5m",
                                        "iotlab-2m"};

/// Tally one of DEPLOYMENTS at the p of its reference file, which is for T = 5.
inline ErrorTally
TallyDeployment(const ThroughputModel& model, const std::string& name)
{
    const std::string stem = ReferencePath("topologies/" + name);
    const Graph graph = ReadGraph(stem + ".edges");
    ErrorTally tally;
    tally.Add(model.Bind(graph)->Evaluate(ReadNodeValues(stem + ".csv", graph), 5),
              ReadNodeValues(stem + ".csv", graph, {"throughput"}));
    return tally;
}

/// The optimum of @p model, with each node's odds moved by a log-normal factor of about 20%.
inline std::vector<double>
DrawNearOptimum(BoundModel& model, const Graph& graph, uint32_t txSlots, Random& random)
{
    OptimizerOptions options;
    options.maxEvaluations = 25;
    std::vector<double> p = Optimize(model, graph, txSlots, options).p;
    for (double& value : p)
    {
        const double odds = value / (1 - value) * std::exp(0.2 * random.Normal());
        value = odds / (1 + odds);
    }
    return p;
}

/// Shortfalls of the exact geometric-mean throughput from its optimum, as shares.
struct TuningLoss
{
    double surrogate; ///< at the surrogate's optimum
    double commonP;   ///< at the best single p
};

inline TuningLoss
MeasureTuningLoss(const ThroughputModel& model,
                  BoundModel& exact,
                  const Graph& graph,
                  uint32_t txSlots,
                  const std::vector<double>& weights)
{
    const auto judge = [&](const std::vector<double>& p) {
        return GetGeometricMean(exact.Evaluate(p, txSlots), weights);
    };
    OptimizerOptions options;
    options.weights = weights;
    options.start = Optimize(*model.Bind(graph), graph, txSlots, options).p;
    options.tolerance = 1e-7;
    const double best = judge(Optimize(exact, graph, txSlots, options).p);
    const std::vector<double> common(graph.GetNNodes(), FindBestCommonP(exact, txSlots, weights));
    return {1 - judge(options.start) / best, 1 - judge(common) / best};
}

/// Utility weights that span a factor of 16.
inline std::vector<double>
DrawWeights(uint32_t nNodes, Random& random)
{
    std::vector<double> weights(nNodes);
    for (double& weight : weights)
    {
        weight = random.LogUniform(0.25, 4);
    }
    return weights;
}

} // namespace pcsma::test

#endif // PCSMA_TEST_SURROGATE_TRIALS_H
