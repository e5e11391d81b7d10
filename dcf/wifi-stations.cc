// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/wifi-stations.h"

#include "base/text.h"
#include "graph/traffic.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Enough for every rate, and for sensing by energy alone.
constexpr double NEIGHBOUR_DBM = -34;

void
CheckWindows(const Graph& graph, const std::vector<uint32_t>& windows)
{
    if (!windows.empty() && windows.size() != graph.GetNNodes())
    {
        throw InputError("CW has " + std::to_string(windows.size()) +
                         " values, but the graph has " + std::to_string(graph.GetNNodes()) +
                         " nodes");
    }
    for (uint32_t node = 0; node < windows.size(); ++node)
    {
        if (windows[node] < 1 || windows[node] > MAX_WINDOW)
        {
            throw InputError("CW of node " + Quote(graph.GetName(node)) + " is " +
                             std::to_string(windows[node]) + ", outside 1 to " +
                             std::to_string(MAX_WINDOW));
        }
    }
}

bool
HasDestination(const Flow& flow)
{
    return flow.path.size() > 1;
}

} // namespace

bool
HasStations(const Network& network)
{
    return std::any_of(network.traffic.flows.begin(), network.traffic.flows.end(), HasDestination);
}

Network
PrepareForWifi(Network network, const WifiTiming& timing, const std::vector<uint32_t>& windows)
{
    const auto round = [](double slots) { return static_cast<uint32_t>(std::lround(slots)); };
    network.frames.txSlots.assign(network.graph.GetNNodes(), round(timing.GetSuccessSlots()));
    network.frames.collisionSlots = timing.rts > 0 ? round(timing.GetCollisionSlots()) : 0;
    if (HasStations(network) && !network.traffic.retries)
    {
        network.traffic.retries = DCF_RETRIES;
    }
    network.Check();
    CheckWindows(network.graph, windows);

    const std::vector<Flow>& flows = network.traffic.flows;
    Reception& reception = network.reception;
    if (!reception.losses.empty())
    {
        throw InputError("802.11 loses frames by its own radio, and takes no lossy links");
    }
    if (!IsPoisson(flows))
    {
        throw InputError("under 802.11, arrivals can only be Poisson");
    }
    if (!HasStations(network))
    {
        if (reception.rule != Reception::SAME_SLOT)
        {
            throw InputError("under 802.11, hidden terminals and SINR need flows, to say who "
                             "sends to whom; without them each node is a link");
        }
    }
    else if (!std::all_of(flows.begin(), flows.end(), HasDestination))
    {
        throw InputError("under 802.11, every flow needs a destination if any has one");
    }
    else if (reception.rule == Reception::SAME_SLOT)
    {
        reception.rule = Reception::HIDDEN_TERMINALS;
    }
    reception.sinrDb = timing.sinrDb;
    return network;
}

Site
ToStations(const Network& given, const Wifi& wifi, const std::vector<uint32_t>& windows)
{
    const WifiTiming timing = GetWifiTiming(wifi);
    Network network = PrepareForWifi(given, timing, windows);
    if (!HasStations(network))
    {
        const uint32_t n = network.graph.GetNNodes();
        std::vector<Edge> edges;
        for (uint32_t link = 0; link < n; ++link)
        {
            edges.emplace_back(link, n + link);
        }
        for (const auto& [a, b] : network.graph.GetEdges())
        {
            edges.insert(edges.end(), {{a, b}, {a, n + b}, {n + a, b}, {n + a, n + b}});
        }
        network.traffic.flows = network.GetFlows();
        for (Flow& flow : network.traffic.flows)
        {
            flow.path.push_back(n + flow.path.front());
        }
        network.graph = Graph(2 * n, edges);
    }
    if (network.reception.rule != Reception::SINR)
    {
        network.reception = {Reception::SINR};
        for (const auto& [a, b] : network.graph.GetEdges())
        {
            network.reception.powers.push_back({a, b, NEIGHBOUR_DBM});
            network.reception.powers.push_back({b, a, NEIGHBOUR_DBM});
        }
    }

    Site site{std::vector<SiteNode>(network.graph.GetNNodes()), wifi, network.traffic};
    for (std::size_t node = 0; node < windows.size(); ++node)
    {
        site.nodes[node].window = windows[node];
    }
    for (Flow& flow : site.traffic.flows)
    {
        flow.load *= timing.GetCapacity();
    }
    for (const auto& [from, to, dbm] : network.reception.powers)
    {
        site.losses[{from, to}] = site.radio.txPowerDbm - dbm;
    }
    site.noiseDbm = network.reception.noiseDbm;
    site.senseDbm = site.detectDbm = network.reception.senseDbm;
    return site;
}

WifiResult
KeepNodes(WifiResult result, const Network& network)
{
    for (auto* values : {&result.mbps,
                         &result.window,
                         &result.success,
                         &result.delay,
                         &result.halfWidth,
                         &result.beacons})
    {
        values->resize(std::min<std::size_t>(values->size(), network.graph.GetNNodes()));
    }
    return result;
}

void
ClearSaturatedDelays(const std::vector<Flow>& flows, WifiResult& result)
{
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        if (flows[i].load == SATURATED_LOAD)
        {
            result.flowDelay[i] = NAN;
            result.delay[flows[i].path.front()] = NAN;
        }
    }
}

} // namespace pcsma
