// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/layout.h"

#include "base/interrupt.h"
#include "graph/traffic.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr std::size_t MAX_HIDDEN_PAIRS = 5000000;

/// A murmur of a smaller share is ignored.
constexpr double LEAST_SHARE = 0.01;

/// By receiver, each sender with its power in milliwatts.
using Murmurs = std::vector<std::vector<TrafficLayout::Murmur>>;

double
FromDb(double db)
{
    return std::exp(db * (std::log(10.0) / 10));
}

Graph
GetSensing(const Network& network)
{
    const Reception& reception = network.reception;
    if (reception.rule != Reception::SINR)
    {
        return network.graph;
    }
    std::vector<Edge> edges;
    for (const LinkValue& power : reception.powers)
    {
        if (power.value >= reception.senseDbm)
        {
            edges.emplace_back(power.from, power.to);
        }
    }
    return network.graph.WithEdges(edges);
}

/// The sum of the shares, and a little more, so that it can divide.
double
GetTotal(const std::vector<TrafficLayout::Murmur>& murmurs)
{
    double total = 0.3;
    for (const TrafficLayout::Murmur& murmur : murmurs)
    {
        total += murmur.share;
    }
    return total;
}

std::vector<uint32_t>
GetReceivers(const Graph& graph, const TrafficLayout::Link& link)
{
    const Graph::Neighbours all = graph.GetNeighbours(link.sender);
    return link.receiver == BROADCAST ? std::vector<uint32_t>(all.begin(), all.end())
                                      : std::vector<uint32_t>{link.receiver};
}

/// Each node that a receiver hears, with its power as a share of the least that spoils the frame.
template <typename Visit>
void
VisitInterferers(const Network& network,
                 const Murmurs& powers,
                 uint32_t sender,
                 uint32_t receiver,
                 Visit visit)
{
    const Reception& reception = network.reception;
    visit(receiver, 1);
    if (reception.rule != Reception::SINR)
    {
        for (uint32_t node : network.graph.GetNeighbours(receiver))
        {
            visit(node, 1);
        }
        return;
    }
    double margin = -FromDb(reception.noiseDbm);
    for (const TrafficLayout::Murmur& power : powers[receiver])
    {
        margin += power.node == sender ? power.share / FromDb(reception.sinrDb) : 0;
    }
    for (const TrafficLayout::Murmur& power : powers[receiver])
    {
        visit(power.node, power.share < margin ? power.share / margin : 1);
    }
}

void
FindInterferers(const Network& network,
                const std::vector<bool>& isSender,
                Regions& regions,
                TrafficLayout& layout)
{
    const Reception& reception = network.reception;
    const bool isSinr = reception.rule == Reception::SINR;
    const double sensed = FromDb(reception.senseDbm);
    Murmurs powers(isSender.size());
    for (const LinkValue& power : reception.powers)
    {
        if (isSinr && isSender[power.from])
        {
            const double share =
                powers[power.to].emplace_back(power.from, FromDb(power.value)).share / sensed;
            if (share >= LEAST_SHARE && share < 1 && !layout.rivals.HasEdge(power.from, power.to))
            {
                layout.stations[power.to].murmurs.emplace_back(power.from, share);
            }
        }
    }

    std::vector<double> shares(isSender.size());
    std::vector<uint32_t> heard;
    std::size_t nPairs = 0;
    for (TrafficLayout::Link& link : layout.links)
    {
        CheckInterrupt();
        const auto visit = [&](uint32_t node, double share) {
            if (isSender[node] && node != link.sender && share >= LEAST_SHARE)
            {
                if (shares[node] == 0)
                {
                    heard.push_back(node);
                }
                shares[node] = std::max(shares[node], share);
            }
        };
        for (uint32_t receiver : GetReceivers(network.graph, link))
        {
            VisitInterferers(network, powers, link.sender, receiver, visit);
        }
        for (uint32_t node : layout.rivals.GetNeighbours(link.sender))
        {
            if (isSinr && shares[node] < 1)
            {
                link.harmless.push_back(node);
            }
            shares[node] = 0;
        }
        for (uint32_t node : heard)
        {
            if (shares[node] == 1)
            {
                link.hidden.push_back(node);
            }
            else if (shares[node] > 0)
            {
                link.murmurs.emplace_back(node, shares[node]);
            }
            shares[node] = 0;
        }
        heard.clear();
        std::sort(link.hidden.begin(), link.hidden.end());
        link.sensedRatio = GetTotal(layout.stations[link.sender].murmurs) / GetTotal(link.murmurs);
        nPairs += link.hidden.size();
        if (nPairs > MAX_HIDDEN_PAIRS)
        {
            throw LimitError(
                "the links have over " + std::to_string(MAX_HIDDEN_PAIRS) +
                " hidden terminals between them, which is past the limit of a prediction");
        }
        link.exposure = regions.Expose(layout.rivals, link.sender, link.hidden);
    }
    for (TrafficLayout::Link& link : layout.links)
    {
        const auto isSpoilt = [&](uint32_t index) {
            const std::vector<uint32_t>& hidden = layout.links[index].hidden;
            return std::binary_search(hidden.begin(), hidden.end(), link.sender);
        };
        for (uint32_t node : link.hidden)
        {
            const std::vector<uint32_t>& links = layout.stations[node].links;
            link.mutual.push_back(
                static_cast<double>(std::count_if(links.begin(), links.end(), isSpoilt)) /
                static_cast<double>(links.size()));
        }
    }
}

} // namespace

TrafficLayout::TrafficLayout(const Network& network)
    : sensing(GetSensing(network)),
      stations(network.graph.GetNNodes())
{
    std::vector<bool> isSender(stations.size());
    for (const Flow& flow : network.GetFlows())
    {
        std::vector<uint32_t>& route = routes.emplace_back();
        for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
        {
            const uint32_t sender = flow.path[hop];
            const uint32_t receiver = GetHop(flow.path, hop).second;
            std::vector<uint32_t>& own = stations[sender].links;
            auto link = std::find_if(own.begin(), own.end(), [&](uint32_t index) {
                return links[index].receiver == receiver;
            });
            if (link == own.end())
            {
                link = own.insert(link, static_cast<uint32_t>(links.size()));
                links.push_back({sender, receiver});
            }
            route.push_back(*link);
            isSender[sender] = true;
            if (hop > 0)
            {
                stations[sender].feeders.push_back(flow.path[hop - 1]);
            }
        }
    }

    std::vector<Edge> edges = sensing.GetEdges();
    const auto isIdle = [&](const Edge& edge) {
        return !isSender[edge.first] || !isSender[edge.second];
    };
    edges.erase(std::remove_if(edges.begin(), edges.end(), isIdle), edges.end());
    rivals = Graph(sensing.GetNNodes(), edges);
    Regions regions(rivals, isSender);
    for (uint32_t node = 0; node < stations.size(); ++node)
    {
        stations[node].regions = regions.GetTerms(node);
        std::sort(stations[node].feeders.begin(), stations[node].feeders.end());
        if (isSender[node])
        {
            senders.push_back(node);
        }
    }
    if (network.reception.rule != Reception::SAME_SLOT)
    {
        FindInterferers(network, isSender, regions, *this);
    }
    cliques = regions.TakeCliques();
    Update(network);
}

bool
TrafficLayout::Fits(const Network& before, const Network& network)
{
    const Reception& a = before.reception;
    const Reception& b = network.reception;
    const auto isSamePath = [](const Flow& x, const Flow& y) { return x.path == y.path; };
    const auto isSamePower = [](const LinkValue& x, const LinkValue& y) {
        return x.from == y.from && x.to == y.to && x.value == y.value;
    };
    const std::vector<Flow>& flows = network.traffic.flows;
    return HaveSameEdges(before.graph, network.graph) && a.rule == b.rule &&
           a.senseDbm == b.senseDbm && a.noiseDbm == b.noiseDbm && a.sinrDb == b.sinrDb &&
           std::equal(a.powers.begin(),
                      a.powers.end(),
                      b.powers.begin(),
                      b.powers.end(),
                      isSamePower) &&
           std::equal(flows.begin(),
                      flows.end(),
                      before.traffic.flows.begin(),
                      before.traffic.flows.end(),
                      isSamePath);
}

void
TrafficLayout::Update(const Network& network)
{
    const std::vector<uint32_t>& txSlots = network.frames.txSlots;
    const auto isLonger = [&](uint32_t a, uint32_t b) { return txSlots[a] > txSlots[b]; };
    for (std::vector<uint32_t>& clique : cliques)
    {
        if (!std::is_sorted(clique.begin(), clique.end(), isLonger))
        {
            std::sort(clique.begin(), clique.end(), isLonger);
        }
    }
    for (Link& link : links)
    {
        link.logPassed = 0;
    }
    for (const LinkValue& loss : network.reception.losses)
    {
        for (uint32_t index : stations[loss.from].links)
        {
            Link& link = links[index];
            if (link.receiver == loss.to ||
                (link.receiver == BROADCAST && network.graph.HasEdge(loss.from, loss.to)))
            {
                link.logPassed += std::log(std::max(1 - loss.value, 1e-300));
            }
        }
    }
}

bool
HaveSameEdges(const Graph& a, const Graph& b)
{
    bool isSame = a.GetNNodes() == b.GetNNodes();
    for (uint32_t node = 0; isSame && node < a.GetNNodes(); ++node)
    {
        const Graph::Neighbours x = a.GetNeighbours(node);
        const Graph::Neighbours y = b.GetNeighbours(node);
        isSame = std::equal(x.begin(), x.end(), y.begin(), y.end());
    }
    return isSame;
}

} // namespace pcsma
