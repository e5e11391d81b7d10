// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-network.h"

#include "base/text.h"
#include "graph/traffic.h"
#include "graph/wording.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr double MAX_BURST = 1e6;

bool
IsValid(const Arrivals& arrivals)
{
    return arrivals.burst >= 1 && arrivals.burst <= (arrivals.isPeriodic ? 1 : MAX_BURST);
}

void
CheckFrames(const Frames& frames, const Graph& graph)
{
    const std::string range = ", outside 1 to " + std::to_string(MAX_TX_SLOTS);
    RequireOnePerNode("T", frames.txSlots.size(), graph.GetNNodes());
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        if (frames.txSlots[node] < 1 || frames.txSlots[node] > MAX_TX_SLOTS)
        {
            throw InputError("T of node " + Quote(graph.GetName(node)) + " is " +
                             std::to_string(frames.txSlots[node]) + range);
        }
    }
    if (frames.collisionSlots > MAX_TX_SLOTS)
    {
        throw InputError("the collision length is " + std::to_string(frames.collisionSlots) +
                         range);
    }
}

void
CheckFlow(const Flow& flow, const Graph& graph, const std::string& name)
{
    if (flow.path.empty())
    {
        throw InputError(name + " has no source");
    }
    if (flow.path.size() > MAX_PATH_HOPS + 1)
    {
        throw LimitError(name + " has " + std::to_string(flow.path.size() - 1) +
                         " hops, past the limit of " + std::to_string(MAX_PATH_HOPS));
    }
    RequireNode(graph, *std::max_element(flow.path.begin(), flow.path.end()), name);
    CheckPath(flow.path, graph, "the path of " + name);
    if (!(flow.load >= 0))
    {
        throw InputError("the load of " + name + " is negative, or not a number");
    }
    if (!std::isfinite(flow.weight) || flow.weight < 0)
    {
        throw InputError("the weight of " + name + " must be finite and at least 0");
    }
    if (!IsValid(flow.arrivals))
    {
        throw InputError("the bursts of " + name +
                         " must have from 1 to a million frames, and cannot be periodic");
    }
}

void
CheckLinks(const std::vector<LinkValue>& links,
           const Graph& graph,
           const std::string& what,
           double min,
           double max)
{
    for (const LinkValue& link : links)
    {
        RequireNode(graph, std::max(link.from, link.to), what);
        if (link.from == link.to || !(link.value >= min && link.value <= max))
        {
            throw InputError(what + " from " + Quote(graph.GetName(link.from)) + " to " +
                             Quote(graph.GetName(link.to)) + " must join two nodes, and be from " +
                             FormatNumber(min) + " to " + FormatNumber(max));
        }
    }
}

} // namespace

void
RequireNode(const Graph& graph, uint32_t node, const std::string& user)
{
    if (node >= graph.GetNNodes())
    {
        throw InputError(user + " names node " + std::to_string(node) + ", but the graph has " +
                         std::to_string(graph.GetNNodes()) + " nodes");
    }
}

void
RequireOnePerNode(std::string_view what, std::size_t size, uint32_t nNodes)
{
    if (size != nNodes)
    {
        throw InputError(std::string(what) + " has " + std::to_string(size) +
                         " values, but the graph has " + std::to_string(nNodes) + " nodes");
    }
}

void
CheckPath(std::vector<uint32_t> path, const Graph& graph, const std::string& name)
{
    const auto gap = std::adjacent_find(path.begin(), path.end(), [&](uint32_t a, uint32_t b) {
        return a != b && !graph.HasEdge(a, b);
    });
    if (gap != path.end())
    {
        throw InputError(name + " needs an edge between " + Quote(graph.GetName(gap[0])) + " and " +
                         Quote(graph.GetName(gap[1])) + ", which the graph lacks");
    }
    std::sort(path.begin(), path.end());
    if (const auto twin = std::adjacent_find(path.begin(), path.end()); twin != path.end())
    {
        throw InputError(name + " has a loop: it returns to " + Quote(graph.GetName(*twin)));
    }
}

Arrivals
Arrivals::Parse(const std::string& text)
{
    const std::string word = ToLower(Trim(text));
    constexpr std::string_view BURST = "burst:";
    const Arrivals arrivals{StartsWith(word, BURST)
                                ? ParseNumber(Trim(word.substr(BURST.size()))).value_or(0)
                                : (IsOneOf(word, {"poisson", "periodic"}) ? 1 : 0),
                            word == "periodic"};
    if (!IsValid(arrivals))
    {
        throw InputError("arrivals are poisson, periodic, or burst:N with N from 1 to a million, "
                         "not " +
                         Quote(text));
    }
    return arrivals;
}

std::string
Arrivals::ToString() const
{
    return isPeriodic ? "periodic" : IsPoisson() ? "poisson" : "burst:" + FormatNumber(burst);
}

std::optional<uint32_t>
Frames::GetCommonLength() const
{
    const uint32_t length = txSlots.empty() ? 1 : txSlots.front();
    const bool isCommon = (collisionSlots == 0 || collisionSlots == length) &&
                          std::all_of(txSlots.begin(), txSlots.end(), [length](uint32_t slots) {
                              return slots == length;
                          });
    return isCommon ? std::optional(length) : std::nullopt;
}

std::vector<Flow>
Network::GetFlows() const
{
    return traffic.flows.empty()
               ? MakeBroadcasts(std::vector<double>(graph.GetNNodes(), SATURATED_LOAD))
               : traffic.flows;
}

bool
Network::IsSaturated() const
{
    return pcsma::IsSaturated(traffic, reception);
}

void
Network::Check() const
{
    CheckFrames(frames, graph);
    if (traffic.flows.size() > MAX_FLOWS)
    {
        throw LimitError("there are " + std::to_string(traffic.flows.size()) +
                         " flows, past the limit of " + std::to_string(MAX_FLOWS));
    }
    std::size_t nHops = 0;
    for (const Flow& flow : traffic.flows)
    {
        nHops += std::max<std::size_t>(flow.path.size(), 1) - 1;
    }
    if (nHops > MAX_TOTAL_HOPS)
    {
        throw LimitError("the flows have " + std::to_string(nHops) +
                         " hops in all, past the limit of " + std::to_string(MAX_TOTAL_HOPS));
    }
    for (std::size_t i = 0; i < traffic.flows.size(); ++i)
    {
        CheckFlow(traffic.flows[i], graph, "flow " + std::to_string(i + 1));
    }
    if (traffic.queue == 0)
    {
        throw InputError("a queue must hold at least one frame");
    }
    if (traffic.queue > MAX_QUEUE)
    {
        throw LimitError("a queue of " + std::to_string(traffic.queue) +
                         " frames is past the limit of " + std::to_string(MAX_QUEUE));
    }
    constexpr double MAX_DB = 1000; // so that every power is finite in milliwatts
    CheckLinks(reception.powers, graph, "the power", -MAX_DB, MAX_DB);
    CheckLinks(reception.losses, graph, "the loss", 0, 1);
    for (double threshold : {reception.senseDbm, reception.noiseDbm, reception.sinrDb})
    {
        if (!(std::abs(threshold) <= MAX_DB))
        {
            throw InputError("the noise and the thresholds must be within 1000 dB of 0");
        }
    }
}

Network
MakeNetwork(Graph graph, uint32_t txSlots)
{
    Frames frames{std::vector<uint32_t>(graph.GetNNodes(), txSlots)};
    return {std::move(graph), std::move(frames)};
}

std::vector<Flow>
MakeBroadcasts(const std::vector<double>& loads)
{
    std::vector<Flow> flows;
    flows.reserve(loads.size());
    for (uint32_t node = 0; node < loads.size(); ++node)
    {
        flows.push_back({{node}, loads[node]});
    }
    return flows;
}

} // namespace pcsma
