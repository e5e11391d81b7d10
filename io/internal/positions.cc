// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-readers.h"

namespace pcsma
{

namespace
{

using Positions = std::vector<Position>;

constexpr double EARTH_RADIUS = 6371008.8; // the mean, in metres
constexpr double RADIANS_PER_DEGREE = M_PI / 180;

/// Without a header, the first row may count the nodes, or be the 0,1 with which pandas heads
/// columns.
void
CheckFirstRow(Layout& layout)
{
    const Row& row = *layout.rows[0];
    const bool counts = row[0] == std::to_string(layout.rows.size() - 1);
    if (layout.header || layout.rows.size() < 4 || layout.source.options.skipLines)
    {
        return;
    }
    const auto isLike = [&](const Row* other) {
        return counts ? ParseInteger((*other)[0]) && ParseInteger((*other)[1])
                      : ParseNumber((*other)[0]) < 3.0 && ParseNumber((*other)[1]) < 3.0;
    };
    if (counts && row.size == 1)
    {
        layout.rows.erase(layout.rows.begin());
    }
    else if ((counts ? row.size == 2
                     : row.separator == ',' && IsOneOf(row.GetText(), {"0 1", "0 1 2"})) &&
             std::none_of(layout.rows.begin() + 1, layout.rows.end(), isLike))
    {
        row.WarnTakenFor("a position", row.line, "if it is a count or a header");
    }
}

/// Give roles to the columns of a table without known headings, by what they hold.
void
InferRoles(Layout& layout)
{
    const Source& source = layout.source;
    const Row& row = *layout.rows[0];
    if (layout.isListed || layout.given.Has(Roles::Z))
    {
        source.Fail(0, "with --range, --columns must name x and y, or lat and lon");
    }
    if (all_of(layout.rows,
               [](auto* any) { return any->CountValues() == 0 && !ParseQuantity((*any)[1]); }) ||
        layout.table.hasRecords)
    {
        source.Fail(layout.line, "holds no positions, which --range and the SINR rule need");
    }
    const bool indexed = layout.header && layout.headings[0].text.empty();
    const bool numbered =
        row.size > 2 && layout.rows.size() > 2 && layout.Counts(0) && IsValue(row[row.size - 1]);
    const bool measured = row.size == 2 && ParseQuantity(row[0]) && ParseQuantity(row[1]);
    const bool sure = indexed || (!IsValue(row[0]) && !measured) || row.separator == Table::LABEL ||
                      layout.roles[Roles::NAME] == 0;
    const std::size_t first = sure || numbered ? 1 : 0;
    const bool nameLast = first == 0 && row.size > 2 && !IsValue(row[row.size - 1]);
    const std::size_t nAxes = row.size - first - (nameLast ? 1 : 0);
    const Row& top = layout.header ? *layout.header : row;
    const Hints hints = {{"--columns name,x,y", "if the first is a name"},
                         {row.size == 3 ? "--columns x,y,z" : "", "for three coordinates"}};
    if (nAxes < 2 || nAxes > 3 ||
        (nAxes == 3 && first == 0 && !nameLast && layout.All(0, ParseWholeNumber) &&
         layout.IsKey(0)))
    {
        top.Fail("cannot tell which fields of " + Quote(top.GetText()) +
                     " are the coordinates; head them x and y, or name them with --columns",
                 hints);
    }
    Roles& roles = layout.roles = Roles();
    roles[Roles::NAME] = first == 1 ? 0 : nameLast ? row.size - 1 : NO_COLUMN;
    roles[Roles::X] = first;
    roles[Roles::Y] = first + 1;
    roles[Roles::Z] = nAxes == 3 ? first + 2 : NO_COLUMN;
    const bool headed = layout.header && layout.header->CountValues() == 0;
    const auto isChannel = [](std::string_view cell) {
        return IsIn(cell, "1 6 11 36 40 44 48 149");
    };
    const bool oddZ = nAxes == 3 && layout.All(first + 2, ParseInteger) &&
                      !layout.IsConstant(first + 2) &&
                      (!layout.All(first, ParseInteger) || layout.All(first + 2, isChannel));
    if ((first == 1 && !sure) || (headed && (row.size > 2 || !layout.header->IsSplitAtBlanks())) ||
        oddZ)
    {
        source.Warn(top.line,
                    "took " + layout.Describe(first) + " for x, " + layout.Describe(first + 1) +
                        " for y" +
                        (nAxes == 3 ? " and " + layout.Describe(first + 2) + " for z" : "") +
                        "; --columns says what each holds, as in --columns name,x,y");
    }
    layout.headings.resize(row.size);
}

/// A column with a heading such as "id", or else a first column in which nothing comes twice.
std::size_t
ChooseNames(const Layout& layout)
{
    const Roles& roles = layout.roles;
    if (layout.given.Has(Roles::NAME) || layout.isListed)
    {
        return roles[Roles::NAME];
    }
    const std::vector<std::size_t> columns = FindNameColumns(layout.headings);
    for (const std::size_t column : columns)
    {
        if (layout.IsKey(column) && (!roles.Uses(column) || column == roles[Roles::NAME]))
        {
            return column;
        }
    }
    if (roles.Has(Roles::NAME) && layout.source.options.columns.empty())
    {
        return roles[Roles::NAME]; // so that the name that comes twice is reported
    }
    const auto isWord = [](std::string_view cell) { return !ParseNumber(cell); };
    const auto isFree = [&](std::size_t column) {
        return !roles.Uses(column) && layout.IsKey(column) &&
               !IsQuantity(layout.GetHeading(column));
    };
    const bool indexed = layout.GetHeading(0).text.empty();
    // The attributes of a record come in no order.
    const std::size_t end = layout.table.hasRecords ? layout.headings.size() : indexed ? 2 : 1;
    for (std::size_t column = indexed ? 1 : 0; column < end; ++column)
    {
        if (isFree(column) && layout.All(column, isWord))
        {
            return column;
        }
    }
    if (isFree(0) && (layout.All(0, ParseWholeNumber) || layout.All(0, isWord)))
    {
        if (!indexed && !layout.Counts(0) && !layout.IsShuffled(0))
        {
            layout.Warn("took " + layout.Describe(0) + " for the nodes' names",
                        {{layout.Pick(Roles::NAME, 0), "if that is right"}});
        }
        return 0;
    }
    if (!columns.empty())
    {
        layout.Warn(layout.Describe(columns[0]) +
                    " has gaps or repeats, so each row is a node, numbered from 0");
    }
    return NO_COLUMN;
}

/// Values that are given by a column which numbers the nodes otherwise would go to the wrong ones.
void
CheckNumbering(Layout& layout)
{
    std::size_t& names = layout.roles[Roles::NAME];
    if (layout.given.Has(Roles::NAME) || layout.isListed ||
        (names != NO_COLUMN && !layout.Counts(names)))
    {
        return;
    }
    const std::vector<std::size_t> known = FindNameColumns(layout.headings);
    for (std::size_t column = 0; column < layout.headings.size(); ++column)
    {
        const bool unnamed = layout.GetHeading(names).text.empty();
        const bool taken =
            unnamed && column < std::min(layout.roles[Roles::X], layout.roles[Roles::LON]);
        const bool rival = unnamed || boost::find(known, column) != known.end();
        if (rival && !layout.roles.Uses(column) && !IsQuantity(layout.headings[column]) &&
            layout.IsShuffled(column))
        {
            layout.Warn((taken ? "numbered the nodes by " : "numbered the nodes by row, not by ") +
                            layout.Describe(column),
                        {{layout.Pick(Roles::NAME, column), "if that names them"}});
            names = taken ? column : names;
            return;
        }
    }
}

/// "x,y", "[x, y, z]", "POINT (x y)", ns-3's "x:y:z", or with Graphviz's closing "!".
Position
ParsePoint(std::string_view text)
{
    if (const std::size_t bracket = text.find('(');
        ToLower(text.substr(0, bracket)).find("point") != NONE)
    {
        text.remove_prefix(std::min(bracket, text.size()));
    }
    constexpr std::string_view PUNCTUATION = " ,;:()[]!";
    std::vector<double> values;
    for (std::size_t start = text.find_first_not_of(PUNCTUATION);
         start != NONE && values.size() <= 3;)
    {
        const std::size_t end = text.find_first_of(PUNCTUATION, start);
        values.push_back(ParseNumber(text.substr(start, end - start)).value_or(UNKNOWN));
        start = text.find_first_not_of(PUNCTUATION, end);
    }
    values.resize(values.size() == 2 || values.size() == 3 ? 3 : 0, 0);
    return values.empty() ? Position{UNKNOWN} : Position{values[0], values[1], values[2]};
}

/**
 * Turn longitude, latitude and height into metres east, north and up from the first node. It is a
 * rotation of the sphere, not a projection, so it keeps every straight-line distance.
 */
void
ToLocalFrame(Positions& positions)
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

bool
IsOnEarth(const Position& position)
{
    return std::abs(position.y) <= 90 && position.x >= -180 && position.x <= 360;
}

/// Whether it is where databases put what they cannot place.
bool
IsOrigin(const Position& position)
{
    return position.x == position.y && IsIn(FormatNumber(position.x), "0 -1 -99 -999 -9999 -99999");
}

/// Degrees lie close together, far from 0, and have many decimals. @return their span, or UNKNOWN
double
MeasureAsDegrees(const Positions& positions, bool wkt)
{
    double span = 0;
    bool fine = false;
    const Position& first = positions.front();
    for (const Position& p : positions)
    {
        if (std::max(std::abs(p.x), std::abs(p.y)) > 180 ||
            std::min(std::abs(p.x), std::abs(p.y)) > 90)
        {
            return UNKNOWN;
        }
        span = IsOrigin(p) && span < 1 && &p != &first
                   ? span
                   : std::max(span, std::hypot(p.x - first.x, p.y - first.y));
        fine =
            fine ||
            std::abs(std::remainder(p.x * 100, 1)) + std::abs(std::remainder(p.y * 100, 1)) > 1e-6;
    }
    const double far = std::hypot(first.x, first.y);
    const bool west = std::min(first.x, first.y) < 0; // a site's own axes seldom run below 0
    const double widest = std::max(1.0, far / (!fine ? 20 : west ? 2 : 8));
    // Well-Known Text comes from maps, whose points may be anywhere.
    return (far > 2 && span < widest) || (wkt && fine) ? span : UNKNOWN;
}

/// Of the ways in which the table gives places, keep one. @return whether it is in degrees
bool
ChooseAxes(Layout& layout, bool required)
{
    Roles& roles = layout.roles;
    const auto isFull = [&](Roles::Role role) {
        return roles.Has(role) &&
               (!layout.table.hasRecords ||
                layout.All(roles[role], [](auto cell) { return !cell.empty(); }));
    };
    // A drawing's x and y are what a file of attributes most often has beside the rest.
    const bool geographic = roles.Has(Roles::LON) && !(layout.table.hasRecords &&
                                                       (isFull(Roles::X) || isFull(Roles::POINT)));
    if (required && roles.Has(Roles::LON) && roles.Has(Roles::X))
    {
        layout.Warn(geographic ? "used latitude and longitude, not x and y"
                               : "used x and y, not latitude and longitude",
                    {{geographic ? "--columns x,y" : "--columns lat,lon", "for those"}});
    }
    auto kept = geographic ? Roles::LON : Roles::X;
    for (const auto role : {Roles::LON_LAT, Roles::LAT_LON, Roles::POINT})
    {
        kept = !roles.Has(kept) ||
                       (kept == Roles::X && role == Roles::LON_LAT && isFull(role) && !isFull(kept))
                   ? role
                   : kept;
    }
    for (const auto role :
         {Roles::X, Roles::Y, Roles::LON, Roles::LAT, Roles::POINT, Roles::LON_LAT, Roles::LAT_LON})
    {
        const bool mixed = role == Roles::POINT && kept == Roles::X && !isFull(kept);
        roles[role] = role == kept || (kept < Roles::POINT && role == kept + 1) || mixed
                          ? roles[role]
                          : NO_COLUMN;
    }
    // The height of a node in a drawing is its size.
    std::size_t& z = roles[Roles::Z];
    const std::string& key = layout.GetHeading(z).key;
    if (!layout.given.Has(Roles::Z) && HasAffix(key, "height alt ele") &&
        (!layout.All(z, ParseQuantity) ||
         (layout.table.hasRecords && key == "height" && !geographic)))
    {
        z = NO_COLUMN;
    }
    const Heading& x = layout.GetHeading(roles[Roles::X]);
    if (required && z != NO_COLUMN && x.unit.size > 100 && layout.GetHeading(z).unit.name.empty())
    {
        layout.Warn("took " + layout.Describe(z) + " to be in " + x.unit.name +
                    ", as x is; put its unit in its heading");
    }
    const bool asked = layout.given.HasPlace() || layout.isListed || layout.table.hasRecords;
    for (std::size_t column = 0;
         required && !asked && z == NO_COLUMN && column < layout.headings.size();
         ++column)
    {
        const std::string& other = layout.headings[column].key;
        if ((HasAffix(other, "height altitude elevation") ||
             IsIn(other, "alt elev ele h hgt agl depth floor level storey")) &&
            !layout.IsConstant(column))
        {
            layout.Warn("ignored " + layout.Describe(column) +
                            (layout.All(column, ParseQuantity)
                                 ? ""
                                 : ", which lacks a number for some nodes"),
                        {{layout.Pick(Roles::Z, column), "if it is the height of a node"}});
            break;
        }
    }
    return geographic || kept > Roles::POINT;
}

/// The place in each row. All axes take the unit of x, in which a bare range is, or else metres.
Positions
ReadCoordinates(Layout& layout, bool required)
{
    const Source& source = layout.source;
    const Roles& roles = layout.roles;
    const std::size_t first = roles.Has(Roles::X) ? roles[Roles::X] : roles[Roles::POINT];
    const auto getUnit = [&](std::size_t column) { return layout.GetHeading(column).unit.name; };
    // An unknown unit, such as px, does no harm so long as the axes share it.
    const bool shared = !roles.Has(Roles::Y) || getUnit(first) == getUnit(roles[Roles::Y]);
    for (const std::size_t column : {first, roles[Roles::Y], roles[Roles::Z]})
    {
        if (required && layout.GetHeading(column).unit.kind == Unit::OTHER &&
            (!shared || getUnit(column) != getUnit(first)))
        {
            layout.IgnoreUnit(column);
        }
    }
    const Unit ofX = layout.GetHeading(first).unit;
    const Unit ofRange(source.options.rangeUnit);
    const bool metric = ofX.name.empty() || !ofRange.name.empty() || source.options.sinr;
    bool assumed = false;
    Positions positions;
    for (const Row* row : layout.rows)
    {
        const auto convert = [&](Quantity quantity, const char* what, bool isAngle) {
            const bool bare =
                quantity.unit.name.empty() || (isAngle && quantity.unit.kind == Unit::OTHER);
            quantity.unit = !bare ? quantity.unit : isAngle ? Unit() : ofX;
            assumed = assumed || (quantity.unit.name.empty() && !roles.Has(Roles::LON));
            return source.At(row->line, [&] {
                return quantity.Get(isAngle ? "degrees" : metric ? "m" : ofX.name, what);
            });
        };
        const auto get = [&](Roles::Role role, const char* what) {
            return convert(layout.GetQuantity(*row, roles[role], what), what, role >= Roles::LON);
        };
        Position& p = positions.emplace_back();
        if (const std::size_t point = roles.GetPoint();
            point != NO_COLUMN && (*row)[roles[Roles::X]].empty())
        {
            p = ParsePoint((*row)[point]);
            if (std::isnan(p.x + p.y + p.z))
            {
                row->Fail(layout.Describe(point) + " is " + Quote((*row)[point]) + ", not a point");
            }
            p = point == roles[Roles::LAT_LON]   ? Position{p.y, p.x, p.z}
                : point == roles[Roles::LON_LAT] ? p
                                                 : Position{convert({p.x}, "x", false),
                                                            convert({p.y}, "y", false),
                                                            convert({p.z}, "z", false)};
        }
        else
        {
            p = roles.Has(Roles::LON)
                    ? Position{get(Roles::LON, "the longitude"), get(Roles::LAT, "the latitude")}
                    : Position{get(Roles::X, "x"), get(Roles::Y, "y")};
        }
        const bool flat =
            !roles.Has(Roles::Z) || (layout.table.hasRecords && (*row)[roles[Roles::Z]].empty());
        p.z = flat ? p.z : get(Roles::Z, "z");
    }
    if (assumed && ofRange.size != 1)
    {
        layout.Warn("took the coordinates to be in m, not in " + Quote(ofRange.name));
    }
    if (assumed && required && (source.options.sinr || !ofRange.name.empty()))
    {
        WarnOfStrayUnit(layout, first, [](auto& any) {
            return any.kind == Unit::LENGTH && any.size != 1;
        });
    }
    return positions;
}

/// For each row, the channels that it names. None stands for any.
std::vector<Fields>
ReadChannels(const Layout& layout)
{
    const std::size_t column = layout.roles[Roles::CHANNEL];
    std::vector<Fields> channels(layout.rows.size());
    for (std::size_t node = 0; node < channels.size() && column != NO_COLUMN; ++node)
    {
        std::string cell = ToLower((*layout.rows[node])[column]);
        boost::replace(boost::replace(cell, '/', ' '), '+', ' ');
        for (const std::string& item : SplitList(cell))
        {
            // "6", "6.0" and "ch6" are one channel. Other words beside a number say nothing.
            const auto number =
                ParseQuantity(item.substr(std::min(item.find_first_of("0123456789"), item.size())));
            if (number ? number->value > 0
                       : item == cell && !IsUnmeasured(item) && !IsIn(item, "auto any all"))
            {
                channels[node].push_back(number ? FormatNumber(number->value) : item);
            }
        }
    }
    if (boost::adjacent_find(channels, std::not_equal_to()) != channels.end())
    {
        layout.Warn("joined only the nodes that share a channel in " + layout.Describe(column),
                    {{"--columns -=" + layout.headings[column].key, "to join them on any"}});
    }
    return channels;
}

} // namespace

void
ReadPlaces(Layout& layout, GraphBuilder& builder, bool required)
{
    const Source& source = layout.source;
    const Roles& roles = layout.roles;
    bool geographic = ChooseAxes(layout, required);
    // Only --range makes the edges that a channel could prevent.
    std::size_t& channel = layout.roles[Roles::CHANNEL];
    channel = required && source.options.range ? channel : NO_COLUMN;
    WarnOfChannels(layout);
    WarnOfSwitches(layout, "node");
    Positions positions;
    try
    {
        positions = roles.HasPlace() ? ReadCoordinates(layout, required) : Positions();
    }
    catch (const InputError&)
    {
        if (required)
        {
            throw;
        }
    }
    if (positions.empty() || (geographic && !required && !all_of(positions, IsOnEarth)))
    {
        layout.Account(builder.file, Roles::NAME, Roles::NAME);
        return;
    }
    layout.Account(builder.file, Roles::PRESENT, Roles::LAT_LON);

    const bool wkt = IsWkt((*layout.rows[0])[roles[Roles::POINT]]) && !layout.given.HasPlace();
    const double span = geographic ? UNKNOWN : MeasureAsDegrees(positions, wkt);
    const auto isProjected = [](const Position& p) {
        return std::max(std::abs(p.x), std::abs(p.y)) > 1000;
    };
    geographic = (geographic || (wkt && span >= 0)) &&
                 !(roles.Has(Roles::LON_LAT) && all_of(positions, isProjected));
    const double range = source.options.range.value_or(HUGE_VAL);
    if (required && wkt && span > 30)
    {
        layout.Warn("took the points for longitude and latitude",
                    {{layout.Pick(Roles::POINT, roles[Roles::POINT]), "if they are in a plane"}});
    }
    if (required && !geographic && !layout.isListed && positions.size() > 1 &&
        range > std::max(2 * span, 2.0) && span > 0)
    {
        // In one cell, degrees are the likelier: a map's order, or else GeoJSON's.
        const std::string& key = layout.GetHeading(roles[Roles::POINT]).key;
        geographic = !layout.given.HasPlace() && IsIn(key, "location gps coordinates");
        const bool swapped = std::abs(positions[0].y) > 90 ||
                             (std::abs(positions[0].x) <= 90 && key != "coordinates");
        for (Position& p : positions)
        {
            p = geographic && swapped ? Position{p.y, p.x, p.z} : p;
        }
        const std::string order = swapped ? "latitude and longitude" : "longitude and latitude";
        layout.Warn("the coordinates look like degrees, " +
                    (geographic ? "and were taken for " + order
                                : "but were taken for metres, so all nodes are in range") +
                    "; name them with --columns, as in lon=x,lat=y or latlon=pos");
    }
    if (const auto off = std::find_if_not(positions.begin(), positions.end(), IsOnEarth);
        geographic && off != positions.end())
    {
        source.Fail(layout.rows[off - positions.begin()]->line,
                    "latitude " + FormatNumber(off->y) + ", longitude " + FormatNumber(off->x) +
                        " is not a place on Earth");
    }

    const auto isApart = [geographic](const Position& p) {
        return IsOrigin(p) || std::hypot(p.x, p.y) > (geographic ? 2 : 1e4);
    };
    const auto nAtOrigin = static_cast<std::size_t>(count_if(positions, IsOrigin));
    std::vector<bool> lost(positions.size());
    if (required && nAtOrigin > 1 && nAtOrigin < positions.size() &&
        (all_of(positions, isApart) || find_if(positions, IsOrigin)->x < -1))
    {
        std::transform(positions.begin(), positions.end(), lost.begin(), IsOrigin);
        const auto first = boost::find(lost, true) - lost.begin();
        const std::size_t line = layout.rows[first]->line;
        const std::string cause =
            std::to_string(nAtOrigin) + " nodes are at " + FormatNumber(positions[first].x) + ", " +
            FormatNumber(positions[first].y) + ", which marks a missing position";
        if (source.options.sinr)
        {
            source.Fail(line, cause);
        }
        source.Warn(line, cause + "; they are joined to no other");
    }
    if (geographic)
    {
        ToLocalFrame(positions);
    }
    builder.positions = std::move(positions);
    builder.isApart = [lost, channels = ReadChannels(layout)](Edge edge) {
        const Fields& a = channels[edge.first];
        const Fields& b = channels[edge.second];
        return lost[edge.first] || lost[edge.second] ||
               (!a.empty() && !b.empty() && boost::find_first_of(a, b) == a.end());
    };
}

GraphFile
ReadPositions(Layout& layout)
{
    const Source& source = layout.source;
    if (!source.Places())
    {
        source.Fail(layout.line,
                    "holds positions; give --range R to join the nodes that are at most R apart");
    }
    layout.Settle();
    layout.roles[Roles::PRESENT] = layout.given[Roles::PRESENT];
    remove_erase_if(layout.rows, ReadSwitch(layout, layout.roles[Roles::PRESENT]));
    if (layout.rows.empty())
    {
        source.Fail(0, "holds no nodes");
    }
    CheckFirstRow(layout);
    const Row& first = *layout.rows[0];
    for (std::size_t column = 0; column < first.size && !layout.roles.HasPlace(); ++column)
    {
        // Any column may hold Well-Known Text, and a location may be a point or an address.
        const bool meant =
            IsWkt(first[column]) || IsIn(layout.GetHeading(column).key, "location gps xy");
        if (meant && !std::isnan(ParsePoint(first[column]).x))
        {
            layout.roles[Roles::POINT] = column;
            layout.headings.resize(std::max<std::size_t>(layout.headings.size(), first.size));
        }
    }
    if (layout.roles.HasPlace())
    {
        const bool axes = layout.roles.Has(Roles::X) || layout.roles.Has(Roles::LON);
        std::size_t& point = layout.roles[Roles::POINT];
        point = axes && !layout.table.hasRecords ? NO_COLUMN : point;
        layout.roles[Roles::NAME] = ChooseNames(layout);
        CheckNumbering(layout);
    }
    else
    {
        InferRoles(layout);
    }
    GraphBuilder builder(source);
    const std::size_t names = layout.roles[Roles::NAME];
    for (const Row* row : layout.rows)
    {
        layout.RequireAtMost(*row, layout.headings.size());
        builder.DeclareNode(row->line,
                            names != NO_COLUMN ? std::string((*row)[names])
                                               : std::to_string(builder.GetNNodes()));
    }
    ReadPlaces(layout, builder, true);
    return builder.Build(GraphFormat::POSITIONS, names != NO_COLUMN);
}

} // namespace pcsma
