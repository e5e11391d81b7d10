// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_TRAFFIC_CASES_H
#define PCSMA_TEST_TRAFFIC_CASES_H

#include "pcsma-generators.h"
#include "pcsma-predictor.h"
#include "pcsma-radio.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

/// @file
/// Random networks with traffic, for tests and benchmarks. No model was trained on these draws.

namespace pcsma
{

/// The features of a drawn network, which can be joined with |.
enum TrafficFeature : unsigned
{
    WITH_LOAD = 1U << 0U,
    WITH_UNEQUAL_FRAMES = 1U << 1U,
    WITH_COLLISION_LENGTH = 1U << 2U,
    WITH_LINKS = 1U << 3U, ///< each node sends to one neighbour, and does not broadcast
    WITH_PATHS = 1U << 4U, ///< a third as many flows as nodes, of up to five hops
    WITH_HIDDEN_TERMINALS = 1U << 5U,
    WITH_SINR = 1U << 6U, ///< needs positions, at a range of 1
    WITH_LOSSES = 1U << 7U,
    WITH_RETRIES = 1U << 8U,
    WITH_SHORT_QUEUES = 1U << 9U,
    WITH_ANY = (1U << 10U) - 1
};

struct TrafficCase
{
    Network network;
    std::vector<double> p;
};

inline std::vector<Flow>
DrawFlows(const Graph& graph, unsigned features, Random& random)
{
    std::vector<Flow> flows;
    const auto step = [&](uint32_t node) {
        const uint32_t degree = graph.GetDegree(node);
        return degree == 0 ? node : graph.GetNeighbours(node).begin()[random.Below(degree)];
    };
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        if ((features & WITH_PATHS) != 0 && node % 3 == 0)
        {
            uint32_t end = node;
            for (int hop = 0; hop < 12; ++hop)
            {
                end = step(end);
            }
            std::vector<uint32_t> path = FindPath(graph, node, end == node ? step(node) : end);
            path.resize(std::min<std::size_t>(path.size(), 6));
            flows.push_back({path});
        }
        if ((features & WITH_LINKS) != 0 && graph.GetDegree(node) > 0)
        {
            flows.push_back({{node, step(node)}});
        }
        else if ((features & WITH_PATHS) == 0)
        {
            flows.push_back({{node}});
        }
    }
    return flows;
}

/**
 * Each p is within a factor of 2 of a level, which is 1 to 3 times the cautious p.
 * @param least, most the range of each load, in what its flow would get with all saturated
 */
inline TrafficCase
DrawCase(Graph graph,
         uint32_t txSlots,
         unsigned features,
         Random& random,
         double least = 0.2,
         double most = 1.5)
{
    Network network = MakeNetwork(std::move(graph), txSlots);
    if ((features & WITH_UNEQUAL_FRAMES) != 0)
    {
        for (uint32_t& slots : network.frames.txSlots)
        {
            slots = 2 + random.Below(39);
        }
    }
    network.frames.collisionSlots =
        (features & WITH_COLLISION_LENGTH) != 0 ? 1 + random.Below(4) : 0;
    network.reception.rule = (features & WITH_HIDDEN_TERMINALS) != 0 ? Reception::HIDDEN_TERMINALS
                                                                     : Reception::SAME_SLOT;
    if ((features & WITH_SINR) != 0)
    {
        // The default radio decodes within 32 m, and senses within 51 m.
        std::vector<Position> positions = network.graph.GetPositions();
        for (Position& at : positions)
        {
            at = {51 * at.x, 51 * at.y, 51 * at.z};
        }
        network.graph.SetPositions(positions);
        SetRadio(network);
    }
    network.traffic.flows = DrawFlows(network.graph, features, random);
    if ((features & WITH_LOSSES) != 0)
    {
        for (const auto& [a, b] : network.graph.GetEdges())
        {
            network.reception.losses.push_back({a, b, random.Uniform(0, 0.3)});
        }
    }
    network.traffic.retries =
        (features & WITH_RETRIES) != 0 ? std::optional(random.Below(5)) : std::nullopt;
    network.traffic.queue = (features & WITH_SHORT_QUEUES) != 0 ? 1 + random.Below(10) : 100;

    Predictor analytic(network);
    std::vector<double> p = analytic.GetCautiousP();
    const double level = random.LogUniform(1, 3);
    for (double& value : p)
    {
        const double odds = level * random.LogUniform(0.5, 2) * value / (1 - value);
        value = odds / (1 + odds);
    }
    if ((features & WITH_LOAD) != 0)
    {
        const std::vector<double>& saturated = analytic.Evaluate(p).flowThroughput;
        for (std::size_t i = 0; i < network.traffic.flows.size(); ++i)
        {
            network.traffic.flows[i].load = saturated[i] * random.Uniform(least, most);
        }
    }
    return {std::move(network), std::move(p)};
}

/**
 * The slope of the sum of the logarithms of all that is predicted, along a random direction: by the
 * gradient, and by a central difference over @p step in the log odds.
 */
inline std::pair<double, double>
MeasureSlope(Predictor& predictor, const std::vector<double>& p, double step, Random& random)
{
    constexpr std::array MEMBERS{&Prediction::throughput,
                                 &Prediction::backlog,
                                 &Prediction::delay,
                                 &Prediction::flowThroughput,
                                 &Prediction::flowDelay,
                                 &Prediction::success};
    Prediction weights = predictor.Evaluate(p);
    for (const auto member : MEMBERS)
    {
        for (double& weight : weights.*member)
        {
            weight = weight > 0 ? 1 / weight : 0;
        }
    }
    const std::vector<double> gradient = predictor.Gradient(weights);
    std::vector<double> up = p;
    std::vector<double> down = p;
    double slope = 0;
    for (std::size_t node = 0; node < p.size(); ++node)
    {
        const double move = random.Uniform(-1, 1) * p[node] * (1 - p[node]);
        slope += gradient[node] * move;
        up[node] += step * move;
        down[node] -= step * move;
    }
    const auto weigh = [&](const std::vector<double>& at) {
        const Prediction& prediction = predictor.Evaluate(at);
        double sum = 0;
        for (const auto member : MEMBERS)
        {
            sum = std::inner_product((weights.*member).begin(),
                                     (weights.*member).end(),
                                     (prediction.*member).begin(),
                                     sum);
        }
        return sum;
    };
    const double above = weigh(up);
    return {slope, (above - weigh(down)) / (2 * step)};
}

} // namespace pcsma

#endif // PCSMA_TEST_TRAFFIC_CASES_H
