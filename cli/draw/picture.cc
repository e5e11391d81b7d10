// SPDX-License-Identifier: GPL-2.0-only

#include "cli/draw/picture.h"

#include "base/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

namespace pcsma
{

namespace
{

/// The colour scale is logarithmic, and covers this ratio up to a round number above every node.
constexpr double SCALE_SPAN = 100;

/// A node is starved below this share of the mean throughput, if it nearly always holds a frame.
constexpr double STARVED_SHARE = 0.1;
constexpr double STARVED_BACKLOG = 0.9;

/// Lightness rises all the way, so the order survives grey print and colour blindness. Red is
/// left to the starved.
std::string
GetColour(double place)
{
    constexpr std::array<std::array<double, 3>, 5> RAMP = {
        {{14, 18, 66}, {36, 78, 150}, {56, 150, 178}, {150, 212, 180}, {250, 252, 216}}};
    constexpr std::string_view HEX = "0123456789abcdef";
    const double along = place * (RAMP.size() - 1);
    const std::size_t low = std::min(static_cast<std::size_t>(along), RAMP.size() - 2);
    std::string colour = "#";
    for (std::size_t channel = 0; channel < 3; ++channel)
    {
        const double rise = RAMP[low + 1][channel] - RAMP[low][channel];
        const auto level = std::lround(RAMP[low][channel] + (along - low) * rise);
        colour += {HEX[level / 16], HEX[level % 16]};
    }
    return colour;
}

/// 1, 0.5, 0.2, 0.1 and so on, for steps from 0.
double
GetRoundNumber(int step)
{
    constexpr std::array<double, 3> DIGITS = {1, 0.5, 0.2};
    const int decades = step / 3;
    return DIGITS[step % 3] / std::pow(10, decades);
}

/// @param unit what a throughput of 1, the most that the scale can show, is called
void
Shade(Picture& picture, const Prediction& result, double unit = 1)
{
    const std::vector<double>& throughput = result.throughput;
    constexpr int STEPS_IN_SPAN = 6;
    constexpr int LAST_STEP = 18;
    const double highest = *std::max_element(throughput.begin(), throughput.end());
    int top = 0;
    while (highest > 0 && top < LAST_STEP && GetRoundNumber(top + 1) >= highest)
    {
        ++top;
    }
    const auto getPlace = [ceiling = GetRoundNumber(top)](double value) {
        return std::clamp(1 + std::log(value / ceiling) / std::log(SCALE_SPAN), 0.0, 1.0);
    };
    for (int step = top + STEPS_IN_SPAN; step >= top; --step)
    {
        const double value = GetRoundNumber(step);
        picture.scale.push_back({getPlace(value),
                                 (picture.scale.empty() ? "≤" : "") + FormatNumber(value * unit, 6),
                                 GetColour(getPlace(value))});
    }

    const double total = std::accumulate(throughput.begin(), throughput.end(), 0.0);
    std::size_t nStarved = 0;
    for (std::size_t node = 0; node < throughput.size(); ++node)
    {
        NodeStyle& style = picture.nodes[node];
        const double place = getPlace(throughput[node]);
        style.tooltip += ", throughput " + FormatNumber(throughput[node] * unit, 4);
        style.fill = GetColour(place);
        style.ink = place < 0.45 ? "#ffffff" : "#000000";
        const bool wantsMore = result.backlog.empty() || result.backlog[node] > STARVED_BACKLOG;
        style.starved = wantsMore && (throughput[node] == 0 ||
                                      throughput[node] < STARVED_SHARE * total / throughput.size());
        nStarved += style.starved ? 1 : 0;
    }
    if (nStarved > 0)
    {
        picture.starvedKey = std::to_string(nStarved) + " starved: under a tenth of the mean";
    }
}

std::string
Count(std::size_t count, const std::string& noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace

void
AddArrows(Picture& picture, const Graph& graph, const Explanation& explanation)
{
    const Prediction& now = explanation.estimate.prediction;
    const double least = std::max(explanation.estimate.error, 0.01); // of what the node has now
    for (const Blame& blame : explanation.blame)
    {
        if (blame.gain > least * now.throughput[blame.victim] ||
            blame.delayGain > 2 * least * now.delay[blame.victim])
        {
            picture.arrows.emplace_back(blame.by, blame.victim);
            picture.nodes[blame.victim].tooltip += "; without " + graph.GetName(blame.by) +
                                                   " it would gain " + FormatNumber(blame.gain, 3) +
                                                   ", and wait " +
                                                   FormatNumber(blame.delayGain, 3) + " slots less";
        }
    }
    picture.title += "; arrows come from the costliest rival";
}

Picture
DescribePicture(const Graph& graph,
                const std::string& name,
                const std::vector<double>& p,
                const Prediction& result,
                const std::string& origin)
{
    Picture picture;
    picture.title = (name.empty() ? "" : name + ": ") + Count(graph.GetNNodes(), "node") + ", " +
                    Count(graph.GetNEdges(), "edge");
    picture.labelKey = p.empty() ? "" : "Labels: the name, above p";
    picture.nodes.resize(graph.GetNNodes());
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        NodeStyle& style = picture.nodes[node];
        style.tooltip = "node " + graph.GetName(node);
        if (!p.empty())
        {
            // Two digits would show 0.996 as 1, which behaves quite differently.
            style.p = FormatNumber(p[node], p[node] > 0.99 ? 4 : 2);
            style.tooltip += ", p " + FormatNumber(p[node], 4);
        }
    }
    if (!result.throughput.empty())
    {
        picture.scaleTitle = "Throughput, as a share of slots (" + origin + ")";
        Shade(picture, result);
    }
    return picture;
}

Picture
DescribeSite(const Site& site, const std::string& name, const std::vector<double>& mbps)
{
    // Okabe and Ito's colours, which the colour-blind can tell apart.
    constexpr std::array
        COLOURS{"#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#0072b2"};
    constexpr double MOST_MBPS = 1e4;

    Picture picture;
    picture.nodes.resize(site.nodes.size());
    std::map<uint32_t, std::size_t> channels;
    Picture stations;
    Prediction result;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        const SiteNode& own = site.nodes[node];
        const std::string channel = std::to_string(site.GetChannel(node));
        NodeStyle& style = picture.nodes[node];
        const auto entry = channels.try_emplace(site.GetChannel(node), channels.size()).first;
        style.edges = COLOURS[entry->second % COLOURS.size()];
        style.isSquare = !site.IsStation(node);
        style.fill = style.isSquare ? style.edges : style.fill;
        style.p =
            style.isSquare ? channel + "/" + FormatNumber(std::round(site.GetPowerDbm(node))) : "";
        style.tooltip = own.name + ", channel " + channel + ", " +
                        FormatNumber(site.GetPowerDbm(node), 4) + " dBm, OBSS/PD " +
                        FormatNumber(own.obssPdDbm, 4) + " dBm" +
                        (own.window > 0 ? ", window " + std::to_string(own.window) : "");
        if (!style.isSquare && !mbps.empty())
        {
            style.p = FormatNumber(mbps[node], mbps[node] < 10 ? 2 : 3);
            stations.nodes.push_back(style);
            result.throughput.push_back(mbps[node] / MOST_MBPS);
        }
    }
    if (!stations.nodes.empty())
    {
        Shade(stations, result, MOST_MBPS);
        auto shaded = stations.nodes.begin();
        for (NodeStyle& style : picture.nodes)
        {
            style = style.isSquare ? style : *shaded++;
        }
        stations.nodes = picture.nodes;
        picture = stations;
        picture.scaleTitle = "Mb/s to and from each station (replayed)";
    }
    const auto nCells = std::count_if(picture.nodes.begin(), picture.nodes.end(), [](auto& style) {
        return style.isSquare;
    });
    picture.title = (name.empty() ? "" : name + ": ") + Count(nCells, "cell") + ", " +
                    Count(site.nodes.size() - nCells, "station") + ", " +
                    Count(channels.size(), "channel");
    picture.labelKey = "Squares: access points, with channel/dBm";
    return picture;
}

} // namespace pcsma
