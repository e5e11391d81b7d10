// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "io/internal/graph-builder.h"
#include "io/internal/graph-readers.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace pcsma
{

namespace
{

using Row = Table::Row;
using Keys = std::vector<std::string>;

constexpr double EARTH_RADIUS = 6371008.8; // the mean, in metres
constexpr double RADIANS_PER_DEGREE = M_PI / 180;

/// The columns of a position table.
struct Axes
{
    std::size_t x{0}; ///< or the longitude
    std::size_t y{1}; ///< or the latitude
    std::optional<std::size_t> z;
    bool geographic{false};
};

std::optional<std::size_t>
FindAxis(const Keys& keys, const std::string& a)
{
    return FindColumn(keys,
                      {a,
                       a + "m",
                       "pos" + a,
                       a + "pos",
                       "position" + a,
                       a + "position",
                       a + "coord",
                       "coord" + a,
                       a + "coordinate"});
}

std::optional<Axes>
FindPlanarAxes(const Keys& keys)
{
    const auto x = FindAxis(keys, "x") ? FindAxis(keys, "x") : FindColumn(keys, {"easting"});
    const auto y = FindAxis(keys, "y") ? FindAxis(keys, "y") : FindColumn(keys, {"northing"});
    return x && y ? std::optional(Axes{*x, *y, FindAxis(keys, "z"), false}) : std::nullopt;
}

std::optional<Axes>
FindAxes(const Keys& keys)
{
    const auto lon = FindColumn(keys, {"longitude", "lon", "lng", "long", "londeg"});
    const auto lat = FindColumn(keys, {"latitude", "lat", "latdeg"});
    return lon && lat ? Axes{*lon, *lat, FindAxis(keys, "z"), true} : FindPlanarAxes(keys);
}

/// The first row with two numbers that is not prose.
std::size_t
SkipText(const Table& table, std::size_t first)
{
    const std::size_t width = table[table.size() - 1].size();
    const auto isText = [width](const Row& row) {
        const std::size_t numbers = row.CountNumbers();
        const bool unlike = row.IsForeign() || row.size() != width;
        return numbers == 0 || (unlike && numbers < row.size() && row.IsSplitAtBlanks() &&
                                (numbers < 2 || row.size() > numbers + 1));
    };
    while (first < std::min(table.size(), MAX_TITLE_ROWS) && isText(table[first]))
    {
        ++first;
    }
    return first;
}

/// A title may speak of x and y too, so the header is the last row that could be one.
std::optional<Header>
FindHeader(const Table& table)
{
    for (std::size_t row = std::min(table.size(), MAX_TITLE_ROWS); row > 0; --row)
    {
        const Row& candidate = table[row - 1];
        const Keys keys = candidate.GetKeys();
        const bool prose = candidate.IsSplitAtBlanks() && row < table.size() &&
                           keys.size() > table[row].size() && !FindNameColumn({keys[0]}) &&
                           !FindAxis({keys[0]}, "x");
        const bool repeated = row > 1 && table[row - 2].CountNumbers() >= 2;
        if (FindAxes(keys) && !prose && !(repeated && FindAxes(table[0].GetKeys())))
        {
            return Header{keys, row};
        }
    }
    return FindAxes(table.GetCommentKeys()) ? std::optional(Header{table.GetCommentKeys(), 0})
                                            : std::nullopt;
}

/// Whether @p column could name the nodes: it is full, and nothing in it comes twice.
template <typename Test>
bool
IsKeyColumn(const Table& table, std::size_t firstRow, std::size_t column, Test test)
{
    std::unordered_set<std::string_view> seen;
    for (std::size_t row = firstRow; row < table.size() && seen.size() <= MAX_FILE_NODES; ++row)
    {
        const std::string_view cell = table[row][column];
        if (cell.empty() || !test(cell) || !seen.insert(cell).second)
        {
            return false;
        }
    }
    return true;
}

/// Name the columns of a table without a header, where there is just one way to.
Header
InferHeader(const Table& table)
{
    const Source& source = table.GetSource();
    const std::size_t first = source.GetOptions().skipLines ? 0 : SkipText(table, 0);
    if (first == table.size())
    {
        source.Fail(0, "holds no positions, which --range needs");
    }
    const Row& row = table[first];
    if (first > 0 && table[first - 1].size() == row.size() && !table[first - 1].IsSplitAtBlanks())
    {
        source.Fail(table[first - 1].GetLine(),
                    "the header " + Quote(table[first - 1].GetText()) +
                        " has neither x and y nor latitude and longitude; say which they are, as "
                        "in --columns x,y");
    }
    const auto isName = [](std::string_view cell) {
        return !ParseNumber(cell) && ToLower(cell) != "nan";
    };
    const bool nameFirst = isName(row[0]);
    const bool nameLast = !nameFirst && row.size() > 2 && isName(row[row.size() - 1]);
    const std::size_t nAxes = row.size() - (nameFirst || nameLast ? 1 : 0);
    const auto couldBeIds = [&](std::size_t column) {
        return !nameFirst && !nameLast && IsKeyColumn(table, first, column, ParseWholeNumber);
    };
    if (nAxes < 2 || nAxes > 3 || (nAxes == 3 && couldBeIds(0)))
    {
        source.Fail(row.GetLine(),
                    "cannot tell which fields of " + Quote(row.GetText()) +
                        " are the coordinates; add a header, or give --columns name,x,y or "
                        "--columns x,y,z");
    }
    Keys keys = {"x", "y", "z"};
    keys.resize(nAxes);
    if (nameFirst || nameLast)
    {
        keys.insert(nameFirst ? keys.begin() : keys.end(), "name");
    }
    return {keys, first};
}

Header
ChooseHeader(const Table& table)
{
    const Source& source = table.GetSource();
    if (source.GetOptions().columns.empty())
    {
        const auto header = FindHeader(table);
        return header ? *header : InferHeader(table);
    }
    Header header = ApplyColumnsOption(table);
    if (!FindAxes(header.keys))
    {
        source.Fail(0, "with --range, --columns must name x and y, or lat and lon");
    }
    if (header.firstRow == 0)
    {
        header.firstRow = SkipText(table, 0);
        const std::size_t width =
            header.firstRow < table.size() ? table[header.firstRow].size() : 0;
        header.keys.resize(std::max(header.keys.size(), width));
    }
    return header;
}

/// A column with a heading such as "id", or else a first column of distinct words or of row
/// numbers.
std::optional<std::size_t>
ChooseNameColumn(const Table& table, const Header& header, const Axes& axes)
{
    const auto named = FindNameColumn(header.keys);
    if (named || !table.GetSource().GetOptions().columns.empty() || axes.x == 0 || axes.y == 0 ||
        axes.z == 0U)
    {
        return named;
    }
    const auto isName = [&](std::string_view cell) {
        return header.keys[0].empty() || !ParseNumber(cell);
    };
    return IsKeyColumn(table, header.firstRow, 0, isName) ? std::optional<std::size_t>(0)
                                                          : std::nullopt;
}

Position
ReadPosition(const Table& table, const Row& row, const Axes& axes)
{
    const Position position{table.GetNumber(row, axes.x, axes.geographic ? "the longitude" : "x"),
                            table.GetNumber(row, axes.y, axes.geographic ? "the latitude" : "y"),
                            axes.z ? table.GetNumber(row, *axes.z, "z") : 0};
    if (axes.geographic && (std::abs(position.y) > 90 || position.x < -180 || position.x > 360))
    {
        table.GetSource().Fail(row.GetLine(),
                               "latitude " + FormatNumber(position.y) + ", longitude " +
                                   FormatNumber(position.x) + " is not a place on Earth");
    }
    return position;
}

/**
 * Turn longitude, latitude and height into metres east, north and up from the first node. It is a
 * rotation of the sphere, not a projection, so it keeps every straight-line distance.
 */
void
ToLocalFrame(std::vector<Position>& positions)
{
    const Position origin = positions.front();
    const double sinOrigin = std::sin(origin.y * RADIANS_PER_DEGREE);
    const double cosOrigin = std::cos(origin.y * RADIANS_PER_DEGREE);
    for (Position& position : positions)
    {
        const double radius = EARTH_RADIUS + position.z;
        const double longitude = (position.x - origin.x) * RADIANS_PER_DEGREE;
        const double fromAxis = radius * std::cos(position.y * RADIANS_PER_DEGREE);
        const double alongAxis = radius * std::sin(position.y * RADIANS_PER_DEGREE);
        const double outward = fromAxis * std::cos(longitude);
        position = {fromAxis * std::sin(longitude),
                    alongAxis * cosOrigin - outward * sinOrigin,
                    alongAxis * sinOrigin + outward * cosOrigin - EARTH_RADIUS};
    }
}

/// Degrees that were read as metres put a whole city within range.
bool
LooksLikeDegrees(const std::vector<Position>& positions, double range)
{
    const Position& first = positions.front();
    const auto isNear = [&](const Position& p) {
        return std::hypot(p.x - first.x, p.y - first.y) < 1;
    };
    const double far = std::max(std::abs(first.x), std::abs(first.y));
    return positions.size() > 1 && range > 2 && far > 2 && far <= 180 &&
           std::all_of(positions.begin(), positions.end(), isNear);
}

} // namespace

bool
HasPositionHeader(const Table& table)
{
    const auto header = table.GetSource().GetOptions().columns.empty() ? FindHeader(table)
                                                                       : ApplyColumnsOption(table);
    return header && FindAxes(header->keys) && header->firstRow < table.size() &&
           table[header->firstRow].CountNumbers() >= 2;
}

Graph
ReadPositions(const Table& table)
{
    const Source& source = table.GetSource();
    const auto range = source.GetOptions().range;
    if (!range)
    {
        source.Fail(table[0].GetLine(),
                    "holds positions; give --range R to join the nodes that are at most R apart");
    }
    const Header header = ChooseHeader(table);
    const Axes axes = *FindAxes(header.keys);
    const Row& heading = table[header.firstRow == 0 ? 0 : header.firstRow - 1];
    for (const std::size_t column : {axes.x, axes.y})
    {
        if (std::count(header.keys.begin(), header.keys.end(), header.keys[column]) > 1)
        {
            source.Fail(heading.GetLine(),
                        "two columns are named " + header.keys[column] +
                            "; pick one with --columns");
        }
    }
    if (axes.geographic && FindPlanarAxes(header.keys))
    {
        source.Warn(heading.GetLine(), "used latitude and longitude; --columns x,y uses x and y");
    }
    const auto nameColumn = ChooseNameColumn(table, header, axes);
    GraphBuilder builder(source);
    std::vector<Position> positions;
    for (std::size_t index = header.firstRow; index < table.size(); ++index)
    {
        const Row& row = table[index];
        if (header.firstRow > 0 && row[axes.x] == heading[axes.x] &&
            row.GetText() == heading.GetText())
        {
            continue; // the header again, where two files were joined
        }
        if (row.size() > header.keys.size())
        {
            source.Fail(row.GetLine(), DescribeWideRow(row, header.keys.size()));
        }
        positions.push_back(ReadPosition(table, row, axes));
        builder.DeclareNode(row.GetLine(),
                            nameColumn ? std::string(row[*nameColumn])
                                       : std::to_string(builder.GetNNodes()));
    }
    if (positions.empty())
    {
        source.Fail(0, "holds no nodes");
    }
    if (axes.geographic)
    {
        ToLocalFrame(positions);
    }
    else if (source.GetOptions().columns.empty() && LooksLikeDegrees(positions, *range))
    {
        source.Warn(
            0,
            "all nodes are in range; if these are degrees, give --columns with lat and lon");
    }
    for (uint32_t node = 0; node < positions.size(); ++node)
    {
        builder.SetPosition(node, positions[node]);
    }
    return builder.Build(nameColumn.has_value());
}

} // namespace pcsma
