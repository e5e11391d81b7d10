// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/traffic.h"

#include "dataset/internal/mixes.h"
#include "pcsma-error.h"
#include "pcsma-radio.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr uint32_t MOST_HOPS = 6;
constexpr double MOST_SHARE = 3; ///< of its saturated rate, in a flow's finite load

double
GetDistance(const Position& a, const Position& b)
{
    return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
}

/// Scale the positions so that a node senses about as far as the graph's longest edge.
void
PlaceRadios(Network& network)
{
    std::vector<Position> at = network.graph.GetPositions();
    if (at.empty())
    {
        throw InputError(
            "--reception sinr needs positions: use the family disk, grid or clustered");
    }
    double longest = 0;
    for (const auto& [a, b] : network.graph.GetEdges())
    {
        longest = std::max(longest, GetDistance(at[a], at[b]));
    }
    const Radio radio;
    const double marginDb = radio.txPowerDbm - radio.referenceLossDb - network.reception.senseDbm;
    const double scale =
        std::pow(10, marginDb / (10 * radio.exponent)) / (longest > 0 ? longest : 1);
    for (Position& place : at)
    {
        place = {scale * place.x, scale * place.y, scale * place.z};
    }
    network.graph.SetPositions(std::move(at));
    SetRadio(network, radio);
    for (LinkValue& power : network.reception.powers)
    {
        power.value = std::round(100 * power.value) / 100; // which halves the file
    }
}

/// The shortest path to where a random walk of up to @p hops ends; one node if it is lone.
std::vector<uint32_t>
DrawPath(const Graph& graph, uint32_t source, uint32_t hops, Random& random)
{
    uint32_t end = source;
    for (uint32_t step = 0; (step < hops || end == source) && graph.GetDegree(end) > 0; ++step)
    {
        end = graph.GetNeighbours(end).begin()[random.Below(graph.GetDegree(end))];
    }
    return FindPath(graph, source, end);
}

/// From about @p share of the nodes, the first among them, to the nearest neighbour.
std::vector<Flow>
DrawNearest(const Graph& graph, double share, Random& random)
{
    const std::vector<Position>& at = graph.GetPositions();
    std::vector<Flow> flows;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        if (node == 0 || random.Uniform() < share)
        {
            std::vector<uint32_t> path = DrawPath(graph, node, 1, random);
            for (uint32_t other : graph.GetNeighbours(node))
            {
                if (!at.empty() &&
                    GetDistance(at[node], at[other]) < GetDistance(at[node], at[path.back()]))
                {
                    path.back() = other;
                }
            }
            flows.push_back({std::move(path)});
        }
    }
    return flows;
}

void
DrawLosses(Span span, Network& network, Random& random)
{
    for (const Flow& flow : network.traffic.flows)
    {
        for (std::size_t hop = 0; span.high > 0 && hop + 1 < flow.path.size(); ++hop)
        {
            const LinkValue loss{flow.path[hop],
                                 flow.path[hop + 1],
                                 random.Uniform(span.low, span.high)};
            std::vector<LinkValue>& losses = network.reception.losses;
            if (std::none_of(losses.begin(), losses.end(), [&](const LinkValue& other) {
                    return other.from == loss.from && other.to == loss.to;
                }))
            {
                losses.push_back(loss);
            }
        }
    }
}

/// Saturated flows. There is at least one.
std::vector<Flow>
DrawFlows(const Graph& graph, TrafficKind kind, Random& random)
{
    const uint32_t n = graph.GetNNodes();
    std::vector<Flow> flows;
    if (kind == TrafficKind::NEAREST)
    {
        return DrawNearest(graph, random.Uniform(0.4, 1.4), random);
    }
    if (kind == TrafficKind::FLOWS)
    {
        for (uint32_t left = 1 + n / 6 + random.Below(1 + n / 4); left > 0; --left)
        {
            const uint32_t source = random.Below(n);
            flows.push_back({DrawPath(graph, source, 2 + random.Below(4 * MOST_HOPS), random)});
            flows.back().path.resize(
                std::min<std::size_t>(flows.back().path.size(), MOST_HOPS + 1));
        }
        return flows;
    }
    for (uint32_t node = 0; node < n; ++node)
    {
        flows.push_back(
            {kind == TrafficKind::LINKS ? DrawPath(graph, node, 1, random) : std::vector{node}});
    }
    return flows;
}

} // namespace

uint32_t
DrawTxSlots(Span span, Random& random)
{
    return static_cast<uint32_t>(std::min(random.LogUniform(span.low, span.high + 1), span.high));
}

void
DrawTraffic(const Recipe& recipe, Span txSlots, Mix mix, Sample& sample, Random& random)
{
    Network network = sample.GetNetwork();
    if (const FrameKind kind = Pick(recipe.frames, random); kind != FrameKind::EQUAL)
    {
        std::vector<uint32_t>& lengths = network.frames.txSlots;
        std::generate(lengths.begin(), lengths.end(), [&] { return DrawTxSlots(txSlots, random); });
        sample.txSlots = *std::max_element(lengths.begin(), lengths.end());
        const uint32_t shortest = *std::min_element(lengths.begin(), lengths.end());
        network.frames.collisionSlots = kind == FrameKind::RTS ? 1 + random.Below(shortest) : 0;
    }
    network.reception.rule = Pick(recipe.rules, random);
    if (network.reception.rule == Reception::SINR)
    {
        PlaceRadios(network);
    }
    network.traffic.flows = DrawFlows(network.graph, Pick(recipe.traffic, random), random);
    network.traffic.queue = DrawTxSlots(Pick(recipe.queues, random), random);
    if (const auto [low, high] = Pick(recipe.retries, random); high < UINT32_MAX)
    {
        network.traffic.retries = static_cast<uint32_t>(random.Uniform(low, high + 1));
    }
    DrawLosses(Pick(recipe.losses, random), network, random);

    Predictor analytic(network);
    if (mix == Mix::CAUTIOUS || mix == Mix::TUNED)
    {
        sample.p = mix == Mix::TUNED ? analytic.GetCautiousP() : DrawCautiousP(analytic, random);
    }
    if (const auto [low, high] = Pick(recipe.loads, random); low != SATURATED_LOAD)
    {
        const std::vector<double>& saturated = analytic.Evaluate(sample.p).flowThroughput;
        for (std::size_t i = 0; i < saturated.size(); ++i)
        {
            const double share = random.Uniform(low, high);
            network.traffic.flows[i].load =
                share > MOST_SHARE ? SATURATED_LOAD : share * saturated[i];
        }
    }
    if (mix == Mix::TUNED)
    {
        analytic.SetNetwork(network);
        sample.p = DrawTunedP(analytic, random);
    }
    sample.graph = std::move(network.graph);
    sample.frames = std::move(network.frames);
    sample.traffic = std::move(network.traffic);
    sample.reception = std::move(network.reception);
}

} // namespace pcsma
