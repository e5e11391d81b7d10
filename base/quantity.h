// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BASE_QUANTITY_H
#define PCSMA_BASE_QUANTITY_H

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// @file
/// Numbers with units, for headings, cells and flags alike.

namespace pcsma
{

struct Unit
{
    enum Kind
    {
        OTHER, ///< no unit, or one that is not known
        LENGTH,
        ANGLE,
        TIME,
        SLOTS, ///< from here to RATIO, things that are counted
        BITS,
        FRAMES,
        RATIO,
        BIT_RATE,
        FRAME_RATE,
        FRAMES_PER_SLOT,
        GAIN,
        POWER,
    };

    Unit() = default;

    /// From a name such as "km", "µs", "Mbps", "kB/s", "packets per second" or "dBm".
    explicit Unit(std::string_view text);

    /// The unit in which a bare number of its kind is taken: metres, dBm, a fraction, or itself.
    Unit GetUsual() const;

    std::string name{}; ///< as it was written
    Kind kind{OTHER};
    double size{1}; ///< in metres, degrees, seconds, bits or milliwatts
    bool isInDecibels{false};
};

struct Quantity
{
    /// Its value in @p to, if the conversion is known. A bare number is in any unit.
    std::optional<double> Find(const Unit& to) const;

    /**
     * Its value as a multiple of @p one.
     * @param one a unit, or several quantities that are all the same, as in "share, 24 Mbps". If it
     *        is empty, the value is a pure number.
     * @param what the quantity, for the message
     * @throws InputError that names its unit, if no conversion is known
     */
    double Get(std::string_view one, std::string_view what) const;

    double value{0};
    Unit unit{};
};

/// A number as ParseNumber() takes it, perhaps with a known unit after it: "500kbps", "-82 dBm".
std::optional<Quantity> ParseQuantity(std::string_view text);

/**
 * The unit in "x (km)", "x_km", "xKm" or "x in km". In brackets, it may be unknown.
 * @param heading loses a unit that is not in brackets
 */
Unit TakeUnit(std::string_view& heading);

using UnitTest = std::function<bool(const Unit&)>;

/**
 * The first wanted unit that free @p text names, as "Loads in Mbps" does, or none. A single letter,
 * the word "in", a key of JSON and the unit of a number do not count.
 */
Unit FindUnit(std::string_view text, const UnitTest& isWanted);

/// In @p words that were parted at blanks, join each unit from @p first on to the number before it.
void JoinUnits(std::vector<std::string>& words, std::size_t first = 1);

} // namespace pcsma

#endif // PCSMA_BASE_QUANTITY_H
