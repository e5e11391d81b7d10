// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/headings.h"

#include <map>

namespace pcsma
{

namespace
{

// Each list is in order of preference.
constexpr std::string_view NAMES = "node nodes label nodeid nodename id objectid name moteid mote "
                                   "station device sensor ap mac";
constexpr std::string_view NOUNS =
    "node id name label vertex ap station sta device mote sensor mac "
    "bssid addr address ip host hostname router site radio gateway "
    "end endpoint index idx no nr num number code uid uuid fid gid eui eui64 serial identifier v n";
constexpr std::string_view CHANNELS =
    "channel channels channelno channelnum channelnumber channelid chan ch frequency freq band";
constexpr std::string_view NEIGHBOURS =
    "neighbors neighbours neighborlist neighbourlist neighborids "
    "neighbourids adjacent adjacency adj peers connectedto";
constexpr std::string_view PARTNERS =
    "links conflicts conflictswith interferers interfereswith targets inrange hears sees";

/// Whether @p test holds for one of @p words.
template <typename Test>
bool
AnyWord(std::string_view words, Test test)
{
    for (std::size_t end = 0; !words.empty(); words.remove_prefix(std::min(end + 1, words.size())))
    {
        end = std::min(words.find(' '), words.size());
        if (test(words.substr(0, end)))
        {
            return true;
        }
    }
    return false;
}

/// Whether @p stem is nothing, or one or two of @p words.
bool
IsMadeOf(std::string_view stem, std::string_view words)
{
    return stem.empty() || AnyWord(words, [&](std::string_view word) {
               return stem == word ||
                      (word.size() > 1 && StartsWith(stem, word) && stem.size() > word.size() + 1 &&
                       IsIn(stem.substr(word.size()), words));
           });
}

/**
 * The columns whose keys start or end with one of @p marks, by what is left of the key. Those
 * where that is made of @p plain words go under "", the shortest first.
 */
std::map<std::string, std::size_t>
FindMarked(const Headings& headings, std::string_view marks, std::string_view plain)
{
    std::map<std::string, std::size_t> columns;
    std::size_t shortest = SIZE_MAX;
    AnyWord(marks, [&](std::string_view mark) {
        for (std::size_t column = 0; column < headings.size(); ++column)
        {
            const std::string& key = headings[column].key;
            // "1A" and "1B" are rooms, and "tx_dbm" and "rx_dbm" are figures.
            if (HasAffix(key, mark) && !IsDigit(key[0]) &&
                (headings[column].unit.kind < Unit::RATIO || IsIn(mark, CHANNELS)))
            {
                const auto stem =
                    key.substr(EndsWith(key, mark) ? 0 : mark.size(), key.size() - mark.size());
                columns.emplace(stem, column);
                if (stem.size() < shortest && IsMadeOf(stem, plain))
                {
                    shortest = stem.size();
                    columns[""] = column;
                }
            }
        }
        return false;
    });
    return columns;
}

/// Two headings that differ by a mark: "src_id,dst_id", "node1,node2" or "px,py".
struct Marks
{
    std::string_view first;
    std::string_view second;
    Roles::Ends ends{Roles::PAIRED};
};

/**
 * Write the two columns to @p pair. With @p anyStem, they may share other words than @p plain.
 * @return that other word, or "", or nothing if there is no such pair
 */
std::optional<std::string>
FindPair(const Headings& headings,
         const Marks& marks,
         std::string_view plain,
         bool anyStem,
         std::size_t* pair)
{
    const auto seconds = FindMarked(headings, marks.second, plain);
    for (const auto& [stem, first] : FindMarked(headings, marks.first, plain))
    {
        const auto second = seconds.find(stem);
        const bool figure =
            GetMeasure(Heading(stem)) != Measure::NONE ||
            HasAffix(stem, "count time bytes packets rate lat lon size vel acc neighbo channel") ||
            IsIn(stem, "x y z v d");
        if (second != seconds.end() && second->second != first &&
            (stem.empty() || (anyStem && !figure)))
        {
            pair[0] = first;
            pair[1] = second->second;
            return stem;
        }
    }
    return std::nullopt;
}

void
FindEnds(const Headings& headings, Roles& roles)
{
    const std::string neighbour = "neighbor neighbour nbr peer " + std::string(NEIGHBOURS);
    const std::string_view nodes =
        "node source src id name ap station mote device vertex host bssid mac router sensor";
    const std::initializer_list<Marks> kinds = {
        {"source from src sender sending transmitter transmitting origin lasthop",
         "target to dst dest destination tgt receiver receiving recipient sink",
         Roles::NAMED},
        {nodes, neighbour, Roles::NAMED},
        {"1", "2", Roles::DOUBTFUL},
        {"a", "b", Roles::LETTERS},
        {"u", "v", Roles::DOUBTFUL},
        {"i", "j", Roles::DOUBTFUL},
        {"tx source src sender", "rx dst receiver"},
        {"child node", "parent"},
        {"start left first tail initiator", "end right second head responder"},
        {"local observer victim talker ego caller emitter scanner speaker",
         "remote observed interferer listener alter callee seen receiver"},
        {nodes, PARTNERS},
        {nodes, "heard heardby seen other"}};
    for (const bool anyStem : {false, true})
    {
        for (const Marks& marks : kinds)
        {
            if (FindPair(headings, marks, NOUNS, anyStem, &roles[Roles::SOURCE]))
            {
                const std::string& key = headings[roles[Roles::SOURCE]].key;
                roles.ends = anyStem ? std::max(marks.ends, Roles::PAIRED) : marks.ends;
                if (marks.first.size() == 1 && key.size() > 1)
                {
                    roles.stem = key.substr(EndsWith(key, marks.first) ? 0 : 1, key.size() - 1);
                    // A series such as "node1,node2,node3" names the nodes of a matrix.
                    if (Find(headings, roles.stem + "3 " + roles.stem + "c") != NO_COLUMN)
                    {
                        roles = Roles();
                        continue;
                    }
                    roles.ends = HasAffix(roles.stem, "node vertex id end name") ? Roles::PAIRED
                                                                                 : Roles::DOUBTFUL;
                }
                return;
            }
        }
    }
    const auto isKind = [](const Heading& heading) {
        return IsIn(heading.key,
                    "node vertex ap accesspoint station sta device mote sensor host router gateway "
                    "client server user");
    };
    if (headings.size() == 2 && isKind(headings[0]) && isKind(headings[1]))
    {
        roles[Roles::SOURCE] = 0;
        roles[Roles::TARGET] = 1;
        roles.ends = Roles::DOUBTFUL;
    }
}

void
FindPlace(const Headings& headings, Roles& roles)
{
    constexpr std::string_view PLAIN = "m pos position coord coordinate loc deg";
    FindPair(headings,
             {"longitude long lon lng", "latitude lattitude lat"},
             std::string(PLAIN) + " x y",
             true,
             &roles[Roles::LON]);
    const auto stem =
        FindPair(headings, {"x easting east", "y northing north"}, PLAIN, true, &roles[Roles::X]);
    const auto zs = FindMarked(headings, "z", PLAIN);
    const auto z = zs.find(stem.value_or(""));
    roles[Roles::Z] =
        z != zs.end() ? z->second : Find(headings, "z height altitude alt elevation elev ele up");
    roles[Roles::POINT] =
        Find(headings, "point pos position coordinates coords thegeom geom geometry wkt");
    roles[Roles::LON_LAT] = Find(headings, "lonlat lnglat geometrycoordinates");
    roles[Roles::LAT_LON] = Find(headings, "latlon latlng latlong geopoint geopoint2d");
}

} // namespace

std::size_t
Find(const Headings& headings, std::string_view keys)
{
    auto found = headings.end();
    AnyWord(keys, [&](std::string_view key) {
        found = find_if(headings, [key](const Heading& heading) { return heading.key == key; });
        return found != headings.end();
    });
    return found == headings.end() ? NO_COLUMN : static_cast<std::size_t>(found - headings.begin());
}

bool
IsIn(std::string_view word, std::string_view words)
{
    return AnyWord(words, [word](std::string_view other) { return word == other; });
}

bool
HasAffix(std::string_view key, std::string_view words)
{
    return AnyWord(words,
                   [key](auto word) { return StartsWith(key, word) || EndsWith(key, word); });
}

bool
IsWkt(std::string_view cell)
{
    const std::size_t open = cell.substr(0, 32).find('(');
    return open != NONE && HasAffix(ToKey(cell), "point pointz") &&
           cell.find_first_of("-0123456789", open) == cell.find_first_not_of("( ", open) &&
           cell.find(' ', open) != NONE;
}

Heading::Heading(std::string_view heading)
    : text(StartsWith(heading, "Unnamed: ") ? "" : heading) // as pandas saves an empty one again
{
    heading = Trim(text);
    const bool isFigure = ParseNumber(heading) || IsWkt(heading);
    unit = TakeUnit(heading);
    key = isFigure ? "" : ToKey(heading);
}

Roles::Roles(const Headings& headings, std::string_view quantity)
    : Roles()
{
    FindEnds(headings, *this);
    at(NAME) = Find(headings, NAMES);
    at(WEIGHT) = Find(headings, "weight weights");
    at(UNIT) = Find(headings, ToKey(quantity) + "unit unit units");
    if (quantity.empty())
    {
        const auto channels = FindMarked(
            headings,
            CHANNELS,
            std::string(NOUNS) + " wifi wlan rf primary center centre carrier operating tx");
        at(CHANNEL) = channels.count("") > 0 ? channels.at("") : NO_COLUMN;
        FindPlace(headings, *this);
        at(PRESENT) = Find(headings,
                           "present connected reachable inrange exists pdr prr meanpdr avgpdr "
                           "delivery deliveryratio deliveryrate packetdeliveryratio");
        return;
    }
    const std::string key = ToKey(quantity);
    const std::map<std::string, std::string> synonyms = {
        {"p", "probability prob transmissionprob attemptprobability"},
        {"t", "tslots txslots slots framelength"},
        {"load", "loads offeredload"}};
    at(VALUE) =
        Find(headings,
             key + " " + (synonyms.count(key) > 0 ? synonyms.at(key) : key + "s") + " value");
    const auto isExact = [&key](const Heading& heading) { return ToKey(heading.text) == key; };
    const auto exact = find_if(headings, isExact); // "flow_mbps"
    at(VALUE) = exact == headings.end() ? at(VALUE) : exact - headings.begin();
    at(PATH) = Find(headings, "path route");
}

bool
Roles::Has(Role role) const
{
    return at(role) != NO_COLUMN;
}

bool
Roles::HasEnds() const
{
    return Has(SOURCE) && Has(TARGET);
}

bool
Roles::HasPlace() const
{
    return Has(X) || Has(LON) || Has(POINT) || Has(LON_LAT) || Has(LAT_LON);
}

bool
Roles::Uses(std::size_t column) const
{
    return boost::count(*this, column) > 0;
}

std::string
GetRoleName(std::size_t role)
{
    static const Fields names = SplitList("value path unit source target weight reverse present "
                                          "name channel x y z lon lat point lonlat latlon");
    return names[role];
}

std::vector<std::size_t>
FindNameColumns(const Headings& headings)
{
    std::vector<std::size_t> columns;
    AnyWord(NAMES, [&](std::string_view name) {
        columns.push_back(Find(headings, name));
        return false;
    });
    boost::remove_erase(columns, NO_COLUMN);
    for (std::size_t column = 0; column < headings.size(); ++column)
    {
        const auto& [text, key, unit] = headings[column];
        const std::string last = ToKey(text.substr(text.find_last_of("_ .-") + 1));
        if (key.size() > 1 && !IsIn(key, NAMES) &&
            (IsMadeOf(key, NOUNS) || IsIn(last, "id name code") ||
             (EndsWith(key, "id") && !HasAffix(key, "ssid grid valid centroid"))))
        {
            columns.push_back(column);
        }
    }
    return columns;
}

Measure
GetMeasure(const Heading& heading)
{
    const std::string& key = heading.key;
    if (HasAffix(key, "rss rssi signal rxpower receivedpower gain") ||
        (heading.unit.kind == Unit::POWER && !HasAffix(key, "tx noise")))
    {
        return Measure::POWER;
    }
    if (HasAffix(key,
                 "pdr prr delivery deliveryratio quality reliability tq lq snr sinr prob success "
                 "strength"))
    {
        return Measure::STRENGTH;
    }
    if (HasAffix(key, "loss dist distance length cost etx metric attenuation") ||
        IsIn(key, "per d"))
    {
        return Measure::COST;
    }
    return IsIn(key, "weight weights w value") ? Measure::WEIGHT : Measure::NONE;
}

bool
IsQuantity(const Heading& heading)
{
    return IsIn(heading.key, "p t load cw weight throughput minthroughput");
}

bool
IsNeighbours(const Heading& heading)
{
    const auto ends = [&heading](std::string_view word) { return EndsWith(heading.key, word); };
    return AnyWord(NEIGHBOURS, ends) || AnyWord(PARTNERS, ends);
}

} // namespace pcsma
