// SPDX-License-Identifier: GPL-2.0-only

#include "base/quantity.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <boost/algorithm/string/replace.hpp>

#include <cmath>
#include <cstring>
#include <iterator>
#include <map>
#include <sstream>

namespace pcsma
{

namespace
{

/// Names parted by spaces, and the size that they share.
using Sizes = std::initializer_list<std::pair<const char*, double>>;

std::vector<std::string>
SplitWords(const char* text)
{
    std::istringstream words(text);
    return {std::istream_iterator<std::string>(words), {}};
}

using Dictionary = std::map<std::string, std::pair<Unit::Kind, double>>;

/// Each name in lower case, with each prefix that it may have.
Dictionary
ListUnits()
{
    const Sizes small = {{"n nano", 1e-9}, {"u \u00B5 \u03BC micro", 1e-6}, {"m milli", 1e-3}};
    // Nobody means millibits, so "mbps" is megabits.
    const Sizes large = {{"k kilo", 1e3},
                         {"m mega", 1e6},
                         {"g giga", 1e9},
                         {"ki", 0x1p10},
                         {"mi", 0x1p20}};
    Dictionary units;
    const auto add = [&units](Unit::Kind kind, Sizes sizes, Sizes prefixes = {}) {
        for (const auto& [names, size] : sizes)
        {
            for (const std::string& name : SplitWords(names))
            {
                units[name] = {kind, size};
                for (const auto& [spellings, factor] : prefixes)
                {
                    for (const std::string& prefix : SplitWords(spellings))
                    {
                        units[prefix + name] = {kind, factor * size};
                    }
                }
            }
        }
    };
    add(Unit::LENGTH,
        {{"m meter meters metre metres", 1}},
        {{"m milli", 1e-3}, {"c centi", 1e-2}, {"k kilo", 1e3}});
    add(Unit::LENGTH, {{"in inch inches", 0.0254}, {"ft foot feet", 0.3048}});
    add(Unit::LENGTH, {{"yd yard yards", 0.9144}, {"mi mile miles", 1609.344}});
    add(Unit::ANGLE, {{"deg degree degrees \u00B0", 1}, {"rad radians", 180 / M_PI}});
    add(Unit::TIME, {{"s sec secs seconds", 1}}, small);
    add(Unit::TIME, {{"/second", 1}, {"/min /minute", 60}, {"/h /hr /hour", 3600}});
    add(Unit::SLOTS, {{"slot slots timeslot timeslots", 1}});
    add(Unit::BITS, {{"b bit bits", 1}, {"byte bytes octets", 8}}, large);
    add(Unit::FRAMES, {{"pkt pkts packet packets frame frames", 1}}, large);
    add(Unit::RATIO, {{"share fraction ratio normalized normalised erlang erlangs", 1}});
    add(Unit::RATIO, {{"% pct percent", 0.01}, {"\u2030 permille", 0.001}});
    add(Unit::BIT_RATE, {{"bps bitps", 1}, {"byteps", 8}}, large);
    add(Unit::FRAME_RATE, {{"pps fps hz", 1}}, large);
    add(Unit::GAIN, {{"db", 1}});
    add(Unit::POWER, {{"w watt watts", 1e3}}, small);
    add(Unit::POWER, {{"dbm", 1}, {"dbw", 1e3}});
    return units;
}

/// So that 0.7% is the very same double as 0.007, and 1.1 km as 1100 m.
double
Round(double value)
{
    constexpr int DIGITS = 15;
    return ParseNumber(FormatNumber(value, DIGITS)).value_or(value);
}

} // namespace

Unit::Unit(std::string_view text)
    : name(Trim(text))
{
    static const Dictionary units = ListUnits();
    const auto find = [](const std::string& word) {
        const auto found = units.find(word);
        return found == units.end() ? std::pair(OTHER, 1.0) : found->second;
    };
    constexpr std::size_t LONGEST = 32;
    // Case counts only for a B, which is a byte in "MB", "kB/s" and "MBps".
    std::string word = name.substr(0, LONGEST) + "/";
    for (const char* per : {" per ", "_per_", " / ", "_"})
    {
        boost::ireplace_all(word, per, "/");
    }
    boost::replace_all(word, "Bps", "byteps");
    boost::replace_all(word, "B/", StartsWith(ToLower(word), "db") ? "b/" : "byte/");
    word = ToLower(word.substr(0, word.size() - 1));
    const std::size_t slash = word.find('/');
    std::tie(kind, size) = find(word.substr(0, slash));
    isInDecibels = kind == POWER && StartsWith(word, "db");
    if (slash != std::string::npos)
    {
        const auto [per, span] =
            find(word.substr(slash + (units.count(word.substr(slash)) ? 0 : 1)));
        const bool counts = kind == FRAMES || IsOneOf(word.substr(0, slash), {"", "1", "p"});
        kind = per == TIME && kind == BITS ? BIT_RATE
               : per == TIME && counts     ? FRAME_RATE
               : per == SLOTS && counts    ? FRAMES_PER_SLOT
                                           : OTHER;
        size /= span;
    }
}

Unit
Unit::GetUsual() const
{
    return kind == LENGTH  ? Unit("m")
           : kind == POWER ? Unit("dBm")
           : kind == RATIO ? Unit("fraction")
                           : *this;
}

std::optional<double>
Quantity::Find(const Unit& to) const
{
    if (unit.name.empty() || unit.name == to.name)
    {
        return value;
    }
    if (unit.kind != to.kind || to.kind == Unit::OTHER)
    {
        return std::nullopt;
    }
    const double linear =
        (unit.isInDecibels ? std::pow(10, value / 10) : value) * unit.size / to.size;
    return Round(to.isInDecibels ? 10 * std::log10(linear) : linear);
}

double
Quantity::Get(std::string_view one, std::string_view what) const
{
    std::string known;
    for (std::string_view rest = one.empty() ? "fraction" : one; !unit.name.empty();)
    {
        const std::string_view item = rest.substr(0, rest.find(','));
        const Quantity equal = ParseQuantity(item).value_or(Quantity{1, Unit(item)});
        if (const auto found = Find(equal.unit))
        {
            return equal.value == 1 ? *found : Round(*found / equal.value);
        }
        known += (known.empty() ? "" : " or ") +
                 (equal.unit.kind == Unit::RATIO ? "a plain number" : equal.unit.name);
        if (item.size() == rest.size())
        {
            throw InputError(std::string(what) + " is in " + Quote(unit.name) + ", which " +
                             (unit.kind == Unit::OTHER ? "is no known unit, and " : "") +
                             "cannot be converted to " + known);
        }
        rest.remove_prefix(item.size() + 1);
    }
    return value;
}

std::optional<Quantity>
ParseQuantity(std::string_view text)
{
    text = Trim(text);
    if (text.empty() || IsDigit(text.back()) || text.back() == '.')
    {
        const auto value = ParseNumber(text);
        return value ? std::optional(Quantity{*value}) : std::nullopt;
    }
    const std::size_t digit = text.find_last_of("0123456789.");
    const auto value = ParseNumber(text.substr(0, digit + 1));
    const Unit unit = value ? Unit(text.substr(digit + 1)) : Unit();
    return unit.kind != Unit::OTHER ? std::optional(Quantity{*value, unit}) : std::nullopt;
}

Unit
TakeUnit(std::string_view& heading)
{
    const auto toUnit = [](std::string_view name) {
        return Unit(name.substr(IsOneOf(name.substr(0, 3), {"in ", "in_"}) ? 3 : 0));
    };
    const std::size_t open = heading.find_last_of("([");
    const Unit bracketed =
        open == heading.npos
            ? Unit()
            : toUnit(heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1));
    constexpr std::size_t LONGEST = 24; // of a unit
    for (std::size_t end = std::max(heading.size(), LONGEST) - LONGEST;
         bracketed.kind == Unit::OTHER && end < heading.size();
         ++end)
    {
        const bool parted = end == 0 || std::strchr("_ /.,-", heading[end - 1]) != nullptr;
        const bool hump = !parted && heading[end - 1] >= 'a' && heading[end] <= 'Z';
        const std::string_view tail = heading.substr(end);
        // Most single letters tell columns apart, as in "node_a,node_b".
        const bool plain = tail.size() > 1 || IsOneOf(ToLower(tail), {"%", "m", "s"});
        if (Unit found = (parted || hump) && plain ? toUnit(tail) : Unit();
            found.kind != Unit::OTHER)
        {
            // A word for what is counted is part of the name, as in "tx_packets".
            const bool counts =
                found.kind >= Unit::SLOTS && found.kind <= Unit::RATIO && found.size >= 1;
            heading = counts || end == 0 ? heading : heading.substr(0, end);
            return found;
        }
    }
    return bracketed.kind == Unit::OTHER && heading.find('%') != heading.npos ? Unit("%")
                                                                              : bracketed;
}

Unit
FindUnit(std::string_view text, const UnitTest& isWanted)
{
    constexpr std::string_view LETTERS =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ/\u00B5\u03BC";
    for (std::size_t end = 0, start = 0; (start = text.find_first_of(LETTERS, end)) != text.npos;)
    {
        end = std::min(text.find_first_not_of(LETTERS, start), text.size());
        const std::string_view before = Trim(text.substr(0, start));
        const std::string word = ToLower(text.substr(start, end - start));
        if (Unit unit(text.substr(start, end - start));
            isWanted(unit) && word.size() > 1 && word != "in" && text.substr(end, 2) != "\":" &&
            (before.empty() || !IsDigit(before.back())))
        {
            return unit;
        }
    }
    return {};
}

void
JoinUnits(std::vector<std::string>& words, std::size_t first)
{
    std::size_t kept = std::min(first, words.size());
    for (std::size_t next = kept; next < words.size(); ++next)
    {
        if (!ParseNumber(words[next]) && ParseNumber(words[kept - 1]) &&
            Unit(words[next]).kind != Unit::OTHER)
        {
            words[kept - 1] += " " + words[next];
        }
        else
        {
            words[kept++].swap(words[next]);
        }
    }
    words.resize(kept);
}

} // namespace pcsma
