// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "base/text.h"
#include "dcf/site-file.h"
#include "dcf/site-links.h"
#include "dcf/wifi-rates.h"
#include "graph/breadth-first.h"
#include "pcsma-error.h"
#include "pcsma-product-form.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// The pairs that have a neighbour in common, but do not hear each other. None if that takes long.
std::optional<uint64_t>
CountHiddenPairs(const Graph& graph)
{
    constexpr uint64_t MOST_STEPS = 4000000000;
    uint64_t steps = 0;
    uint64_t count = 0;
    std::vector<uint32_t> seenFrom(graph.GetNNodes(), UINT32_MAX);
    for (uint32_t node = 0; node < graph.GetNNodes() && steps <= MOST_STEPS; ++node)
    {
        for (const uint32_t neighbour : graph.GetNeighbours(node))
        {
            seenFrom[neighbour] = node;
        }
        for (const uint32_t neighbour : graph.GetNeighbours(node))
        {
            steps += graph.GetDegree(neighbour);
            for (const uint32_t other : graph.GetNeighbours(neighbour))
            {
                count += other > node && seenFrom[other] != node ? 1 : 0;
                seenFrom[other] = node;
            }
        }
    }
    return steps <= MOST_STEPS ? std::optional(count) : std::nullopt;
}

bool
IsSolvable(const Graph& graph, std::size_t memoryBudget)
{
    try
    {
        ProductForm(memoryBudget).Bind(graph);
        return true;
    }
    catch (const LimitError&)
    {
        return false;
    }
}

/// The cells, and each station's link while all else is silent.
Report
InspectSite(const Site& site)
{
    const WifiStandard& standard = FindStandard(site.wifi.standard);
    std::vector<double> received(site.nodes.size(), NAN);
    std::vector<double> mbps = received;
    std::map<uint32_t, std::vector<WifiRate>> rates; // by channel
    std::size_t nStations = 0;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        const uint32_t width = FindChannel(site.GetChannel(node), standard).widthMhz;
        std::vector<WifiRate>& own = rates[site.GetChannel(node)];
        if (site.IsStation(node))
        {
            own = own.empty() ? ListRates(site.wifi, width) : std::move(own);
            const uint32_t ap = site.nodes[node].ap;
            received[node] = site.GetPowerDbm(ap) - site.GetLossDb(ap, node);
            const double noiseDbm = site.wifi.rateRule == RateRule::AUTO ? site.noiseDbm : 0;
            mbps[node] = ChooseRate(own, FromDb(received[node] - noiseDbm) * 20 / width).data.mbps;
            ++nStations;
        }
    }
    Report report = ReportSite(site);
    report.AddColumn("rx_dbm", received);
    report.LeaveBlanks();
    report.AddColumn("rate", mbps);
    report.LeaveBlanks();
    report.AddKey("format", "site");
    report.AddKey("standard", standard.name);
    report.AddKey("cells", site.nodes.size() - nStations);
    report.AddKey("stations", nStations);
    report.AddKey("channels", rates.size());
    report.AddKey("flows", site.traffic.flows.size());
    return report;
}

struct InspectRequest : WifiRequest
{
    InspectRequest()
    {
        for (const Option* option : std::initializer_list<const Option*>{&p,
                                                                         &txSlots,
                                                                         &collisionSlots,
                                                                         &load,
                                                                         &arrivals,
                                                                         &reception})
        {
            Remove(*option);
        }
    }

    Report Answer() const override;

    MemoryOption memory{this};
};

Report
InspectRequest::Answer() const
{
    const std::size_t memoryBudget = memory.GetBytes();
    if (const std::optional<Site> site = FindSite())
    {
        return InspectSite(*site);
    }
    wifi.RejectUnused("unless GRAPH is a site");
    traffic.RejectUnused("unless GRAPH is a site");
    const GraphFile read = ReadGraph();
    const Graph& graph = read.graph;
    std::vector<uint32_t> degrees;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        degrees.push_back(graph.GetDegree(node));
    }
    const std::vector<std::vector<uint32_t>> components = ListComponents(graph);
    const auto isSmaller = [](auto& a, auto& b) { return a.size() < b.size(); };

    Report report;
    report.AddColumn("node", ListNames(graph));
    report.LeaveOut(Format::TABLE);
    report.AddColumn("degree", degrees);
    report.LeaveOut(Format::TABLE);
    report.AddKey("format", GetGraphFormatNames()[static_cast<std::size_t>(read.format)]);
    report.AddKey("used_columns", Join(read.usedColumns, ", "));
    report.AddKey("ignored_columns", Join(read.ignoredColumns, ", "));
    report.AddKey("named", graph.HasNames());
    report.AddKey("positions", !graph.GetPositions().empty());
    report.AddKey("nodes", graph.GetNNodes());
    report.AddKey("edges", graph.GetNEdges());
    if (!read.links.empty())
    {
        const auto isLighter = [](auto& a, auto& b) { return a.value < b.value; };
        const auto [least, most] =
            std::minmax_element(read.links.begin(), read.links.end(), isLighter);
        report.AddKey("min_weight", least->value);
        report.AddKey("max_weight", most->value);
    }
    report.AddKey("components", components.size());
    report.AddKey("largest_component",
                  std::max_element(components.begin(), components.end(), isSmaller)->size());
    report.AddKey("lone_nodes", std::count(degrees.begin(), degrees.end(), 0U));
    report.AddKey("min_degree", *std::min_element(degrees.begin(), degrees.end()));
    report.AddKey("mean_degree", 2.0 * graph.GetNEdges() / graph.GetNNodes());
    report.AddKey("max_degree", *std::max_element(degrees.begin(), degrees.end()));
    const auto hidden = CountHiddenPairs(graph);
    if (hidden)
    {
        report.AddKey("hidden_pairs", *hidden);
    }
    report.AddKey("solvable", IsSolvable(graph, memoryBudget));
    return report;
}

const Registration REGISTRATION(
    {MakeRequest<InspectRequest>,
     "inspect",
     "GRAPH [options]",
     "Say what a graph file holds, and how it was read",
     "Prints the format, the columns that were used and ignored, and the graph's size, "
     "components and degrees. A hidden pair is two nodes that have a neighbour in common, but "
     "do not hear each other; they are not counted where that would take long. 'solvable' says "
     "whether 'pcsma solve' can do the graph exactly, "
     "at one T, within the memory budget. CSV and JSON list each node's degree too.\n\n"
     "For a Wi-Fi site, it lists each node's settings, and the power and the rate at which each "
     "station receives its access point while all else is silent.",
     "pcsma inspect campus.edges\npcsma inspect survey.csv --min-link -82"});

} // namespace

} // namespace pcsma
