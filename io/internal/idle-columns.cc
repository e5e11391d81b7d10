// SPDX-License-Identifier: GPL-2.0-only

// Columns and words that have no role, but could change the answer.

#include "io/internal/layout.h"

#include <set>

namespace pcsma
{

namespace
{

constexpr std::size_t TOP_BYTES = 4096; ///< room for the titles and the first rows
constexpr std::string_view YES = "yes y true t on up ok x active enabled online alive live running "
                                 "working operational installed deployed";
constexpr std::string_view NO =
    "no n false f off down inactive disabled offline dead failed decommissioned";
constexpr std::string_view WIRES = "vpn tunnel fastd wireguard other cable ethernet wired fiber";

bool
SaysYes(std::string_view cell)
{
    return ParseNumber(cell) == 1.0 || IsIn(ToLower(cell), YES);
}

bool
SaysNo(std::string_view cell)
{
    const std::string word = ToLower(cell);
    return ParseNumber(cell) == 0.0 || IsIn(word, NO) || IsIn(word, WIRES);
}

bool
IsInverse(const std::string& key)
{
    return HasAffix(key,
                    "disable disabled inactive exclude excluded ignore ignored skip deleted "
                    "removed offline poweredoff switchedoff decommissioned") ||
           IsIn(key, "off isoff down dead failed omit unused broken");
}

/// Whether the heading of @p column, or else its cells, show it to be a switch.
bool
IsSwitch(const Layout& layout, std::size_t column, std::string_view what)
{
    const std::string& key = layout.headings[column].key;
    const bool tabular = !layout.table.hasRecords;
    bool named = IsInverse(key) ||
                 HasAffix(key,
                          "status active enable enabled online include included inservice inuse "
                          "operational installed deployed available working running") ||
                 IsIn(key, "state up on ison use used keep valid alive present powered");
    if (what == "link")
    {
        // Nothing got across a link that has 0 of these.
        if (HasAffix(key, "received rxcount throughput goodput") ||
            IsIn(key, "packets rxpackets rxpkts frames beacons count samples") ||
            (GetMeasure(layout.headings[column]) == Measure::STRENGTH &&
             !HasAffix(key, "snr sinr") && !layout.source.Weighs()))
        {
            return true;
        }
        named = named || (layout.headings.size() == 3 && tabular && column == 2) ||
                IsIn(key, "type linktype kind medium link edge") ||
                HasAffix(key,
                         "conflict interfere interferes hear hears heard neighbor neighbour "
                         "adjacent linked connected visible range");
    }
    const auto isAnswer = [](std::string_view cell) {
        return cell.empty() || IsIn(ToLower(cell), YES) || IsIn(ToLower(cell), NO);
    };
    const auto isFlag = [](std::string_view cell) {
        return IsIn(FormatNumber(ParseNumber(cell).value_or(0)), "0 1");
    };
    return named ? layout.All(column, isFlag)
                 : what != "value" && tabular && !layout.IsConstant(column) &&
                       layout.All(column, isAnswer);
}

/// Whether two pairs of columns are the same edges under other names, as ids and addresses are.
bool
IsRenaming(const Layout& layout, const Roles& other)
{
    std::array<std::map<std::string_view, std::string_view>, 2> names;
    const auto agrees = [&](const Row& row, Roles::Role end) {
        const std::string_view a = row[layout.roles[end]];
        const std::string_view b = row[other[end]];
        return names[0].emplace(a, b).first->second == b &&
               names[1].emplace(b, a).first->second == a;
    };
    return all_of(layout.rows, [&](const Row* row) {
        return agrees(*row, Roles::SOURCE) && agrees(*row, Roles::TARGET);
    });
}

} // namespace

Switch
ReadSwitch(const Layout& layout, std::size_t column)
{
    const bool inverse = IsInverse(layout.GetHeading(column).key);
    // If some rows say yes, any other word says no.
    const bool needsYes =
        column != NO_COLUMN && !layout.table.hasRecords &&
        (column != layout.roles[Roles::PRESENT] || layout.given.Has(Roles::PRESENT)) &&
        !layout.All(column, std::not_fn(SaysYes));
    return [=](const Row* row) {
        const std::string_view cell = (*row)[column];
        return column != NO_COLUMN &&
               (inverse ? !cell.empty() && !SaysNo(cell)
                        : SaysNo(cell) || (needsYes && !SaysYes(cell) && !ParseNumber(cell)));
    };
}

bool
WarnOfSwitches(const Layout& layout, std::string_view what)
{
    const Switch isOut = ReadSwitch(layout, layout.roles[Roles::PRESENT]);
    for (std::size_t column = 0; column < layout.headings.size(); ++column)
    {
        if (layout.roles.Uses(column) || layout.headings[column].key == "-" ||
            !IsSwitch(layout, column, what))
        {
            continue;
        }
        const Switch isOff = ReadSwitch(layout, column);
        const auto row = find_if(layout.rows, [&](auto* any) { return isOff(any) && !isOut(any); });
        if (row != layout.rows.end())
        {
            layout.source.Warn((*row)->line,
                               "took the row for a " + std::string(what) + ", though " +
                                   layout.Describe(column) + " is " + Quote((**row)[column]),
                               {{layout.Pick(Roles::PRESENT, column), "to leave out such rows"}});
            return true;
        }
    }
    return false;
}

void
WarnOfOtherEnds(const Layout& layout)
{
    const std::size_t from = layout.roles[Roles::SOURCE];
    const std::size_t to = layout.roles[Roles::TARGET];
    Headings rest = layout.headings;
    if (rest.size() < 4 || !layout.roles.HasEnds() || layout.given.HasEnds())
    {
        return;
    }
    rest[from] = rest[to] = Heading();
    // Ends tend to have nodes in common, and to be words.
    const auto rate = [&](std::size_t a, std::size_t b) {
        return int{layout.Shares(a, b)} + int{!layout.All(a, IsValue) && !layout.All(b, IsValue)};
    };
    const int own = rate(from, to);
    const auto isRival = [&](const Roles& other, bool headed) {
        const std::size_t a = other[Roles::SOURCE];
        const std::size_t b = other[Roles::TARGET];
        const auto isEdge = [=](const Row* row) { return (*row)[a] != (*row)[b]; };
        return other.HasEnds() && !layout.roles.Uses(a) && !layout.roles.Uses(b) &&
               (headed ? layout.Shares(a, b) || rate(a, b) >= own
                       : all_of(layout.rows, isEdge) && layout.Shares(a, b) && rate(a, b) >= own) &&
               !IsRenaming(layout, other);
    };
    Roles other(rest, "");
    bool found = isRival(other, true);
    for (std::size_t column = 0; !found && column + 1 < rest.size(); ++column)
    {
        other[Roles::SOURCE] = column;
        other[Roles::TARGET] = column + 1;
        found = GetMeasure(rest[column + 1]) == Measure::NONE && isRival(other, false);
    }
    if (found)
    {
        layout.Warn("took " + layout.Describe(from) + " and " + layout.Describe(to) +
                        " for the two ends, not " + layout.Describe(other[Roles::SOURCE]) +
                        " and " + layout.Describe(other[Roles::TARGET]),
                    {{layout.Pick(Roles::SOURCE, other[Roles::SOURCE]) +
                          ",target=" + ToKey(layout.GetHeading(other[Roles::TARGET]).text),
                      "for those"}});
    }
}

void
WarnOfStrayUnit(const Layout& layout, std::size_t column, const UnitTest& isWanted)
{
    const auto isStray = [&](const Unit& unit) {
        const auto isItsOwn = [&](const Heading& other) { return other.unit.name == unit.name; };
        return isWanted(unit) && none_of(layout.headings, isItsOwn);
    };
    const Unit unit = FindUnit(layout.source.GetText().substr(0, TOP_BYTES), isStray);
    if (!unit.name.empty() && layout.GetHeading(column).unit.name.empty() &&
        !layout.roles.Has(Roles::UNIT))
    {
        layout.source.Warn(
            0,
            "names " + Quote(unit.name) +
                ", but nothing was converted; if that is the unit, put it in the heading");
    }
}

void
WarnOfChannels(const Layout& layout)
{
    std::set<std::string_view> channels;
    for (std::size_t column = 0; column < layout.headings.size(); ++column)
    {
        if (layout.roles.Uses(column) ||
            (layout.headings[column].key.find("channel") == NONE &&
             !HasAffix(layout.headings[column].key, "freq kanal canal") &&
             !Roles({layout.headings[column]}, "").Has(Roles::CHANNEL)))
        {
            continue;
        }
        // The two ends of a link may each have a column.
        for (auto row = layout.rows.begin(); row != layout.rows.end() && channels.size() < 2; ++row)
        {
            channels.insert((**row)[column]);
            channels.erase("");
        }
        if (channels.size() > 1)
        {
            layout.Warn("ignored " + layout.Describe(column) +
                        ", and took all nodes to be on one channel");
            return;
        }
    }
}

} // namespace pcsma
