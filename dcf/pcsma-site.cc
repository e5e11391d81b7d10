// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-site.h"

#include "base/text.h"
#include "dcf/site-links.h"
#include "dcf/wifi-rates.h"
#include "pcsma-error.h"

#include <algorithm>

namespace pcsma
{

namespace
{

constexpr double MAX_POWER_DBM = 60; ///< a kilowatt, and far past any radio

void
Require(bool isMet, const std::string& cause)
{
    if (!isMet)
    {
        throw InputError(cause);
    }
}

void
RequireWithin(const char* what, double value, double least, double most)
{
    Require(value >= least && value <= most,
            std::string(what) + " is " + FormatNumber(value) + ", outside " + FormatNumber(least) +
                " to " + FormatNumber(most));
}

void
CheckSettings(const Site& site, uint32_t index)
{
    const SiteNode& node = site.nodes[index];
    const WifiStandard& standard = FindStandard(site.wifi.standard);
    Require(std::isfinite(std::hypot(node.position.x, node.position.y, node.position.z)),
            "its position is not finite");
    if (site.IsStation(index))
    {
        Require(node.ap < site.nodes.size(), "its access point is not a node of the site");
        const std::string name = Quote(site.nodes[node.ap].name);
        Require(site.nodes[node.ap].ap == node.ap, name + " is not an access point");
        Require(node.channel == 0 || node.channel == site.GetChannel(index),
                "it is on channel " + std::to_string(node.channel) + ", but its access point " +
                    name + " is on " + std::to_string(site.GetChannel(index)));
    }
    else
    {
        FindChannel(site.GetChannel(index), standard);
    }
    RequireWithin("its power in dBm", site.GetPowerDbm(index), -MAX_POWER_DBM, MAX_POWER_DBM);
    RequireWithin("its OBSS/PD level in dBm", node.obssPdDbm, MIN_OBSS_PD_DBM, MAX_OBSS_PD_DBM);
    Require(standard.isHe || node.obssPdDbm == MIN_OBSS_PD_DBM, "only 802.11ax has OBSS/PD");
    RequireWithin("its window", node.window, 0, MAX_WINDOW);
}

void
CheckReach(const Site& site, uint32_t station, double neededDbm)
{
    const uint32_t ap = site.nodes[station].ap;
    const double down = site.GetPowerDbm(ap) - site.GetLossDb(ap, station);
    const double up = site.GetPowerDbm(station) - site.GetLossDb(station, ap);
    Require(std::min(down, up) >= neededDbm,
            "it is out of reach of its access point " + Quote(site.nodes[ap].name) +
                (down <= up ? ": it receives " : ", which receives ") +
                FormatNumber(std::min(down, up), 4) + " dBm, and needs " +
                FormatNumber(neededDbm, 4) +
                (site.wifi.rateRule == RateRule::FIXED ? " at this rate" : ""));
}

/// Network::Check(), on the hops that the site has.
void
CheckTraffic(const Site& site)
{
    Graph graph = site.GetGraph();
    std::vector<Edge> edges = graph.GetEdges();
    const auto isAdHoc = [&](uint32_t node) {
        return node < site.nodes.size() && site.nodes[node].ap == AD_HOC;
    };
    for (const Flow& flow : site.traffic.flows)
    {
        const std::vector<uint32_t>& path = flow.path;
        Require(flow.arrivals.IsPoisson(), "under 802.11, arrivals can only be Poisson");
        Require(path.size() > 1, "in a site, every flow needs a destination");
        for (std::size_t hop = 1; hop < path.size(); ++hop)
        {
            if (isAdHoc(path[hop - 1]) && isAdHoc(path[hop]) && path[hop - 1] != path[hop])
            {
                edges.emplace_back(path[hop - 1], path[hop]);
            }
        }
    }
    Network network = MakeNetwork(graph.WithEdges(edges), 1);
    network.traffic = site.traffic;
    network.Check();
}

} // namespace

uint32_t
Site::AddAccessPoint(std::string name, Position position)
{
    return AddStation(std::move(name), position, nodes.size());
}

uint32_t
Site::AddStation(std::string name, Position position, uint32_t ap)
{
    nodes.push_back({std::move(name), position, ap});
    return nodes.size() - 1;
}

void
Site::AddFlows(double downlink, double uplink)
{
    for (uint32_t node = 0; node < nodes.size(); ++node)
    {
        if (IsStation(node) && downlink != 0)
        {
            traffic.flows.push_back({{nodes[node].ap, node}, downlink});
        }
        if (IsStation(node) && uplink != 0)
        {
            traffic.flows.push_back({{node, nodes[node].ap}, uplink});
        }
    }
}

bool
Site::IsStation(uint32_t node) const
{
    return nodes.at(node).ap != node && nodes[node].ap != AD_HOC;
}

uint32_t
Site::GetChannel(uint32_t node) const
{
    const uint32_t channel = nodes.at(IsStation(node) ? nodes[node].ap : node).channel;
    return channel != 0 ? channel : GetDefaultChannel(FindStandard(wifi.standard));
}

double
Site::GetPowerDbm(uint32_t node) const
{
    return nodes.at(node).powerDbm.value_or(radio.txPowerDbm);
}

double
Site::GetLossDb(uint32_t from, uint32_t to) const
{
    if (losses.empty())
    {
        return radio.GetLossDb(nodes.at(from).position, nodes.at(to).position);
    }
    const auto found = losses.find({from, to});
    return found != losses.end() ? found->second : HUGE_VAL;
}

Graph
Site::GetGraph() const
{
    std::vector<Edge> edges;
    std::vector<std::string> names;
    std::vector<Position> positions;
    for (uint32_t node = 0; node < nodes.size(); ++node)
    {
        edges.insert(edges.end(), IsStation(node) ? 1 : 0, {nodes[node].ap, node});
        names.push_back(nodes[node].name.empty() ? std::to_string(node) : nodes[node].name);
        positions.push_back(nodes[node].position);
    }
    Graph graph(nodes.size(), edges);
    graph.SetNames(std::move(names));
    graph.SetPositions(std::move(positions));
    return graph;
}

void
Site::Check() const
{
    Require(!nodes.empty(), "the site has no nodes");
    GetWifiTiming(wifi);
    Require(radio.exponent > 0, "the path-loss exponent must be positive");
    Require(radio.lossPerMetreDb >= 0, "the loss per metre must not be negative");
    Require(std::isfinite(radio.referenceLossDb + radio.exponent + radio.lossPerMetreDb + noiseDbm +
                          senseDbm + detectDbm),
            "the site's radio, noise and thresholds must be finite");
    for (const auto& [pair, loss] : losses)
    {
        if (std::max(pair.first, pair.second) >= nodes.size() || pair.first == pair.second ||
            std::isnan(loss))
        {
            throw InputError("a loss must be a number, between two nodes of the site");
        }
    }
    const auto checkEach = [this](const auto& check) {
        for (uint32_t node = 0; node < nodes.size(); ++node)
        {
            try
            {
                check(node);
            }
            catch (const InputError& error)
            {
                const std::string& name = nodes[node].name;
                const std::string cause = (IsStation(node) ? "station " : "node ") +
                                          (name.empty() ? std::to_string(node) : Quote(name)) +
                                          ": " + error.what();
                throw InputError(file.empty() ? cause : Locate(file, nodes[node].line, cause));
            }
        }
    };
    checkEach([this](uint32_t node) { CheckSettings(*this, node); });
    std::map<uint32_t, double> needed; // by channel
    checkEach([&](uint32_t node) {
        if (IsStation(node))
        {
            const auto [entry, isNew] = needed.try_emplace(GetChannel(node));
            entry->second = isNew ? GetNeededDbm(*this, entry->first) : entry->second;
            CheckReach(*this, node, entry->second);
        }
    });
    CheckTraffic(*this);
}

} // namespace pcsma
