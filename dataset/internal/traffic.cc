// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/traffic.h"

#include "pcsma-error.h"
#include "pcsma-radio.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr uint32_t MOST_HOPS = 6;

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
        longest =
            std::max(longest, std::hypot(at[a].x - at[b].x, at[a].y - at[b].y, at[a].z - at[b].z));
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

/// Saturated flows. There is at least one.
std::vector<Flow>
DrawFlows(const Graph& graph, TrafficKind kind, Random& random)
{
    const uint32_t n = graph.GetNNodes();
    std::vector<Flow> flows;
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
DrawTraffic(const Recipe& recipe, Span txSlots, Sample& sample, Random& random)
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
    sample.graph = std::move(network.graph);
    sample.frames = std::move(network.frames);
    sample.traffic = std::move(network.traffic);
    sample.reception = std::move(network.reception);
    recipe.labeller.label(sample, random.Bits());

    const auto [low, high] = Pick(recipe.loads, random);
    if (low != SATURATED_LOAD)
    {
        for (std::size_t i = 0; i < sample.traffic.flows.size(); ++i)
        {
            sample.traffic.flows[i].load = random.Uniform(low, high) * sample.flowThroughput.at(i);
        }
        recipe.labeller.label(sample, random.Bits());
    }
}

} // namespace pcsma
