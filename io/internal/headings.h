// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_HEADINGS_H
#define PCSMA_INTERNAL_HEADINGS_H

#include "io/internal/csv.h"

#include <array>

/// @file
/// What the headings of columns, and the names of attributes, say that they hold.

namespace pcsma
{

/// A row has an empty cell there.
constexpr std::size_t NO_COLUMN = SIZE_MAX;

/// Whether @p word is one of @p words, which are parted by spaces.
bool IsIn(std::string_view word, std::string_view words);

/// Whether @p key starts or ends with one of @p words.
bool HasAffix(std::string_view key, std::string_view words);

/// Whether @p cell is a point in Well-Known Text.
bool IsWkt(std::string_view cell);

struct Heading
{
    explicit Heading(std::string_view heading = "");

    std::string text;
    std::string key; ///< by ToKey(), less the unit; empty for a number
    Unit unit;       ///< by TakeUnit()
};

using Headings = std::vector<Heading>;

/// The first column that has the first of @p keys that any has, or NO_COLUMN.
std::size_t Find(const Headings& headings, std::string_view keys);

/// The column of each thing that a reader may want, by its Role.
struct Roles : std::array<std::size_t, 18>
{
    enum Role
    {
        VALUE, ///< the quantity that is asked for
        PATH,
        UNIT, ///< of the figures in its row
        SOURCE,
        TARGET,
        WEIGHT,
        REVERSE, ///< the weight of the other direction
        PRESENT, ///< 0 or "no" in a row that is switched off
        NAME,
        CHANNEL,
        X, ///< from here on, a place
        Y,
        Z,
        LON,
        LAT,
        POINT, ///< these three have all coordinates in one cell
        LON_LAT,
        LAT_LON
    };

    static_assert(LAT_LON + 1 == std::tuple_size_v<array>);

    /// How far the headings of the two ends can be trusted.
    enum Ends
    {
        NAMED,    ///< "source,target"
        PAIRED,   ///< "node1,node2" or "tx,rx", which may be other columns than the ends
        DOUBTFUL, ///< "ap1,ap2" or "u,v", which may be nodes as well
        LETTERS,  ///< "a,b", which more likely are
    };

    Roles()
    {
        fill(NO_COLUMN);
    }

    /// @param quantity the name of the VALUE, if one is wanted
    Roles(const Headings& headings, std::string_view quantity);

    bool Has(Role role) const;
    bool HasEnds() const;
    bool HasPlace() const;
    bool Uses(std::size_t column) const;

    /// The column that has all the coordinates, in whatever order.
    std::size_t GetPoint() const
    {
        return std::min({at(POINT), at(LON_LAT), at(LAT_LON)});
    }

    Ends ends{NAMED};
    std::string stem; ///< what the headings of the ends share
};

/// As --columns and `pcsma inspect` spell @p role.
std::string GetRoleName(std::size_t role);

/// The columns whose headings could be those of the nodes' names, likeliest first.
std::vector<std::size_t> FindNameColumns(const Headings& headings);

/// What a heading says of a link.
enum class Measure
{
    POWER,
    STRENGTH, ///< a better link has more of it
    WEIGHT,
    COST, ///< a better link has less of it
    NONE
};

Measure GetMeasure(const Heading& heading);

/// Whether @p heading is that of a quantity of a node, such as p or throughput.
bool IsQuantity(const Heading& heading);

/// Whether @p heading is that of all of a node's neighbours.
bool IsNeighbours(const Heading& heading);

} // namespace pcsma

#endif // PCSMA_INTERNAL_HEADINGS_H
