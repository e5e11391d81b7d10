// SPDX-License-Identifier: GPL-2.0-only

#include "cli/draw/layout.h"

#include "base/filter.h"
#include "base/text.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

namespace pcsma
{

namespace
{

double
GetSquaredDistance(const Position& a, const Position& b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

} // namespace

std::optional<std::vector<Position>>
LayOutWithGraphviz(const Graph& graph)
{
    // neato's layouts are the clearer, but its time grows with the cube of the nodes.
    constexpr uint32_t MOST_FOR_NEATO = 400;
    std::string dot = "graph { pack=12; node [shape=point width=0.3]\n";
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        dot += std::to_string(node) + '\n';
    }
    for (const auto& [a, b] : graph.GetEdges())
    {
        dot += std::to_string(a) + "--" + std::to_string(b) + '\n';
    }
    // Graphviz runs as a program because its licence keeps it from being linked with ns-3.
    const char* program = graph.GetNNodes() <= MOST_FOR_NEATO ? "neato" : "sfdp";
    const std::string plain = RunFilter({program, "-Tplain"}, dot + "}\n", true).value_or("");
    std::vector<Position> places(graph.GetNNodes());
    uint32_t nPlaced = 0;
    for (std::string_view rest = plain; !rest.empty();)
    {
        const std::string_view line = TakeLine(rest);
        if (StartsWith(line, "node "))
        {
            std::istringstream words(std::string(line.substr(line.find(' '))));
            uint32_t node = 0;
            if (words >> node && node < places.size() && words >> places[node].x >> places[node].y)
            {
                ++nPlaced;
            }
        }
    }
    return nPlaced == places.size() ? std::optional(places) : std::nullopt;
}

std::vector<Position>
LayOutOnCircle(uint32_t nNodes)
{
    std::vector<Position> places;
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        const double angle = 2 * M_PI * node / nNodes;
        places.push_back({std::sin(angle), std::cos(angle), 0});
    }
    return places;
}

Bounds::Bounds(const std::vector<Position>& places)
    : low(places.front()),
      high(places.front())
{
    for (const Position& place : places)
    {
        low = {std::min(low.x, place.x), std::min(low.y, place.y), 0};
        high = {std::max(high.x, place.x), std::max(high.y, place.y), 0};
    }
}

double
ChooseScale(const std::vector<Position>& places, double spacing)
{
    const Bounds bounds(places);
    const double width = bounds.high.x - bounds.low.x;
    const double height = bounds.high.y - bounds.low.y;
    std::vector<double> gaps;
    for (const Position& place : places)
    {
        double nearest = HUGE_VAL;
        for (const Position& other : places)
        {
            const double distance = GetSquaredDistance(place, other);
            nearest = distance > 0 ? std::min(nearest, distance) : nearest;
        }
        gaps.push_back(std::sqrt(nearest));
    }
    const auto quartile = gaps.begin() + static_cast<std::ptrdiff_t>(gaps.size() / 4);
    std::nth_element(gaps.begin(), quartile, gaps.end());
    if (std::isinf(*quartile))
    {
        return spacing; // all in one spot
    }
    // Small graphs can afford long edges, and a crowded corner must not blow up a large one.
    const auto n = static_cast<double>(places.size());
    const double roomy = (n <= 30 ? 2.2 : 1.25) * spacing / *quartile;
    const double byArea = 2.6 * spacing * std::sqrt(n / (width * height));
    const double byLength = 6 * spacing * std::sqrt(n) / std::max(width, height);
    return std::min({roomy, byArea, byLength});
}

std::size_t
Separate(std::vector<Position>& places, double spacing)
{
    using Cell = std::pair<int64_t, int64_t>;
    const auto getCell = [spacing](const Position& place) {
        return Cell(std::llround(place.x / spacing), std::llround(place.y / spacing));
    };
    std::multimap<Cell, Position> taken;
    const auto isFree = [&](const Position& place) {
        const auto [column, row] = getCell(place);
        for (int64_t near = column - 1; near <= column + 1; ++near)
        {
            for (auto other = taken.lower_bound({near, row - 1});
                 other != taken.end() && other->first <= Cell(near, row + 1);
                 ++other)
            {
                if (GetSquaredDistance(place, other->second) < spacing * spacing)
                {
                    return false;
                }
            }
        }
        return true;
    };

    constexpr double GOLDEN_ANGLE = 2.399963229728653;
    constexpr double STEPS_PER_SPACING = 32;
    std::size_t nMoved = 0;
    for (Position& place : places)
    {
        const Position home = place;
        int step = 0;
        while (!isFree(place))
        {
            const double radius = ++step * spacing / STEPS_PER_SPACING;
            place.x = home.x + radius * std::cos(step * GOLDEN_ANGLE);
            place.y = home.y + radius * std::sin(step * GOLDEN_ANGLE);
        }
        nMoved += step > 0 ? 1 : 0;
        taken.emplace(getCell(place), place);
    }
    return nMoved;
}

} // namespace pcsma
