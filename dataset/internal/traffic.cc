// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/traffic.h"

#include "dataset/internal/mixes.h"
#include "pcsma-error.h"
#include "pcsma-radio.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

constexpr uint32_t MOST_HOPS = 6;
constexpr double MOST_SHARE = 3;   ///< of its saturated rate, in a flow's finite load
constexpr Span PAIR_METRES{1, 20}; ///< well within the 32 m at which the default radio decodes

double
GetDistance(const Position& a, const Position& b)
{
    return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
}

/// Scale the positions so that a node senses about as far as the graph's longest edge.
void
PlaceRadios(Network& network, TrafficKind kind, Random& random)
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
    for (std::size_t node = 1; kind == TrafficKind::PAIRS && node < at.size(); node += 2)
    {
        const double length = random.Uniform(PAIR_METRES.low, PAIR_METRES.high);
        const double angle = random.Uniform(0, 2 * std::acos(-1.0));
        const Position& sender = at[node - 1];
        at[node] = {sender.x + length * std::cos(angle),
                    sender.y + length * std::sin(angle),
                    sender.z};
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

/// To a random node, from it itself if nobody reaches it, and else from about @p share of the rest.
std::vector<Flow>
DrawConvergecast(const Graph& graph, double share, Random& random)
{
    const uint32_t sink = random.Below(graph.GetNNodes());
    const std::vector<uint32_t> next = FindNextHops(graph, sink);
    std::vector<Flow> flows;
    for (uint32_t node = 0; node < next.size(); ++node)
    {
        if (next[node] != node && (flows.empty() || random.Uniform() < share))
        {
            flows.push_back({FindPath(graph, node, sink)});
        }
    }
    return flows.empty() ? std::vector<Flow>{{{sink}}} : flows;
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
    if (kind == TrafficKind::SINK)
    {
        return DrawConvergecast(graph, random.Uniform(0.2, 1.4), random);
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
    for (uint32_t node = 0; node < n; node += kind == TrafficKind::PAIRS ? 2 : 1)
    {
        const bool isPair = kind == TrafficKind::PAIRS && node + 1 < n;
        flows.push_back({isPair                       ? std::vector{node, node + 1}
                         : kind == TrafficKind::LINKS ? DrawPath(graph, node, 1, random)
                                                      : std::vector{node}});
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
    const TrafficKind traffic = Pick(recipe.traffic, random);
    if (network.reception.rule == Reception::SINR || traffic == TrafficKind::PAIRS)
    {
        PlaceRadios(network, traffic, random);
    }
    network.traffic.flows = DrawFlows(network.graph, traffic, random);
    network.traffic.queue = DrawTxSlots(Pick(recipe.queues, random), random);
    if (const auto [low, high] = Pick(recipe.retries, random); high < UINT32_MAX)
    {
        network.traffic.retries = static_cast<uint32_t>(random.Uniform(low, high + 1));
    }
    DrawLosses(Pick(recipe.losses, random), network, random);

    Predictor analytic(network);
    if (mix == Mix::CAUTIOUS || mix == Mix::TUNED || mix == Mix::BOLD)
    {
        sample.p = mix == Mix::TUNED ? analytic.GetCautiousP() : DrawCautiousP(analytic, random);
    }
    if (const auto [low, high] = Pick(recipe.loads, random); low != SATURATED_LOAD)
    {
        const std::vector<double>& saturated = analytic.Evaluate(sample.p).flowThroughput;
        std::vector<Flow>& flows = network.traffic.flows;
        for (std::size_t i = 0; i < flows.size(); ++i)
        {
            const double share = random.Uniform(low, high);
            flows[i].load = share > MOST_SHARE ? SATURATED_LOAD : share * saturated[i];
        }
        if (traffic == TrafficKind::SINK)
        {
            const double total = std::accumulate(saturated.begin(), saturated.end(), 0.0);
            const double load =
                random.Uniform(low, high) * total / static_cast<double>(flows.size());
            std::for_each(flows.begin(), flows.end(), [load](Flow& flow) { flow.load = load; });
        }
    }
    if (!recipe.arrivals.empty())
    {
        const Arrivals arrivals = Pick(recipe.arrivals, random);
        for (Flow& flow : network.traffic.flows)
        {
            flow.arrivals = arrivals;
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
