// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/mixes.h"

#include "pcsma-optimizer.h"
#include "pcsma-utility.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr double EQUAL_SHARE = 0.15;   ///< of operating rows that have one p for all
constexpr double EXTREME_SHARE = 0.15; ///< of operating rows that have silent or greedy nodes

struct Search
{
    uint32_t evaluations; ///< enough to land within the jitter of the optimum
    double maxJitter;     ///< the greatest standard deviation of the noise on the log odds
};

double
DrawNearOne(Random& random)
{
    return 1 - random.LogUniform(1e-3, 0.2);
}

/// Multiply each odds by @p factor, and by noise of standard deviation @p jitter in its logarithm.
std::vector<double>
Shake(std::vector<double> p, double factor, double jitter, Random& random)
{
    for (double& value : p)
    {
        const double odds = value / (1 - value) * factor * std::exp(jitter * random.Normal());
        value = odds / (1 + odds);
    }
    return p;
}

std::vector<double>
DrawNearOptimum(const Graph& graph,
                BoundModel& model,
                uint32_t txSlots,
                Search search,
                Random& random)
{
    OptimizerOptions options;
    options.maxEvaluations = search.evaluations;
    if (random.Uniform() < 0.5)
    {
        const double spread = random.Uniform(0.1, 1);
        options.weights.resize(graph.GetNNodes());
        for (double& weight : options.weights)
        {
            weight = std::exp(spread * random.Normal());
        }
    }
    const double jitter = random.Uniform(0, search.maxJitter);
    return Shake(Optimize(model, graph, txSlots, options).p, 1, jitter, random);
}

} // namespace

std::vector<double>
DrawOperatingP(const Graph& graph, Random& random)
{
    const uint32_t n = graph.GetNNodes();
    const double load = random.LogUniform(0.05, 2.5);
    const auto belowOne = [&](double p) { return p < 0.95 ? p : DrawNearOne(random); };

    std::vector<double> p(n);
    if (random.Uniform() < EQUAL_SHARE)
    {
        p.assign(n, belowOne(load / (1 + 2 * static_cast<double>(graph.GetNEdges()) / n)));
    }
    else
    {
        const double noise = random.Uniform(0, 1);
        for (uint32_t node = 0; node < n; ++node)
        {
            const double factor = std::exp(noise * random.Normal());
            p[node] = belowOne(factor * load / (1 + graph.GetDegree(node)));
        }
    }
    if (random.Uniform() < EXTREME_SHARE)
    {
        for (uint32_t left = 1 + random.Below(1 + n / 10); left > 0; --left)
        {
            const uint32_t node = random.Below(n);
            p[node] = random.Uniform() < 0.5 ? 0 : DrawNearOne(random);
        }
    }
    return p;
}

std::vector<double>
DrawOptimumP(const Graph& graph, BoundModel& model, uint32_t txSlots, Random& random)
{
    return DrawNearOptimum(graph, model, txSlots, {12, 0.7}, random);
}

std::vector<double>
DrawTunedP(const Graph& graph, BoundModel& model, uint32_t txSlots, Random& random)
{
    // In a large graph an optimiser takes longer to find where a model is wrong.
    const uint32_t evaluations = (10 + random.Below(21)) * std::max(1U, graph.GetNNodes() / 32);
    return DrawNearOptimum(graph, model, txSlots, {evaluations, 0.25}, random);
}

std::vector<double>
DrawCautiousP(const Predictor& predictor, Random& random)
{
    std::vector<double> p = predictor.GetCautiousP();
    const double factor = random.LogUniform(0.5, 5);
    if (random.Uniform() < 2 * EQUAL_SHARE)
    {
        p.assign(p.size(), GetGeometricMean(p));
    }
    const double jitter = random.Uniform(0, 0.7);
    return Shake(std::move(p), factor, jitter, random);
}

std::vector<double>
Embolden(std::vector<double> p, Random& random)
{
    return Shake(std::move(p), random.LogUniform(2, 50), 0, random);
}

std::vector<double>
DrawTunedP(Predictor& predictor, Random& random)
{
    const std::vector<Flow> flows = predictor.GetNetwork().GetFlows();
    OptimizerOptions options;
    options.maxEvaluations = 25;
    predictor.SetTolerance(1e-3);
    const bool hasLoad =
        std::any_of(flows.begin(), flows.end(), [](const Flow& flow) { return flow.load > 0; });
    const double jitter = random.Uniform(0, 0.25);
    return Shake(hasLoad ? Optimize(predictor, options).p : predictor.GetCautiousP(),
                 1,
                 jitter,
                 random);
}

} // namespace pcsma
