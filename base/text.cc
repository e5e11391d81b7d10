// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"

#include "base/decimal.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr std::string_view MINUS_SIGN = "\xE2\x88\x92";
constexpr std::array<std::string_view, 4> WIDE_SPACES = {
    "\xC2\xA0",     // no-break
    "\xE2\x80\xAF", // narrow no-break
    "\xE2\x80\x8B", // zero width
    "\xEF\xBB\xBF", // a byte-order mark, left by joining files
};

/// The bytes of white space at the end of @p text that @p touches tests.
std::size_t
MeasureSpace(std::string_view text, char end, bool (*touches)(std::string_view, std::string_view))
{
    if (static_cast<unsigned char>(end) < 0x80)
    {
        return end == ' ' || (end >= '\t' && end <= '\r') ? 1 : 0;
    }
    const auto* space = std::find_if(WIDE_SPACES.begin(), WIDE_SPACES.end(), [&](auto candidate) {
        return touches(text, candidate);
    });
    return space == WIDE_SPACES.end() ? 0 : space->size();
}

/// The length of the well-formed UTF-8 character that starts @p text, or 0.
std::size_t
MeasureCharacter(std::string_view text)
{
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80)
    {
        return 1;
    }
    const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length)
    {
        return 0;
    }
    uint32_t code = lead & (0x7FU >> length);
    for (const char c : text.substr(1, length - 1))
    {
        const auto byte = static_cast<unsigned char>(c);
        if ((byte & 0xC0U) != 0x80U)
        {
            return 0;
        }
        code = code << 6U | (byte & 0x3FU);
    }
    constexpr std::array<uint32_t, 5> LEAST = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code >= LEAST[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

template <typename Number>
std::optional<Number>
ParseAll(std::string_view text)
{
    if (StartsWith(text, "+") && !StartsWith(text, "+-"))
    {
        text.remove_prefix(1);
    }
#ifndef __cpp_lib_to_chars
    if constexpr (std::is_floating_point_v<Number>)
    {
        return ReadDecimal(text);
    }
    else
#endif
    {
        Number value{};
        const char* last = text.data() + text.size();
        const auto [end, error] = std::from_chars(text.data(), last, value);
        return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
    }
}

/// Rewrites a decimal comma, and drops the thousands marks of a number that has both marks.
std::string
NormaliseMarks(std::string text)
{
    const std::size_t decimal = text.find_last_of(".,");
    if (decimal == std::string::npos)
    {
        return text;
    }
    const char thousands = text[decimal] == '.' ? ',' : '.';
    text[decimal] = '.';
    constexpr std::size_t GROUP = 4;
    for (std::size_t end = decimal; end > GROUP && text[end - GROUP] == thousands; end -= GROUP)
    {
        text.erase(end - GROUP, 1);
    }
    return text;
}

} // namespace

bool
IsOneOf(std::string_view word, std::initializer_list<std::string_view> words)
{
    return std::find(words.begin(), words.end(), word) != words.end();
}

std::string
Join(const std::vector<std::string>& items, const char* separator)
{
    std::string text;
    for (const std::string& item : items)
    {
        text.append(&item == items.data() ? "" : separator).append(item);
    }
    return text;
}

std::string_view
Trim(std::string_view text)
{
    for (std::size_t n = 1; n > 0 && !text.empty(); text.remove_prefix(n))
    {
        n = MeasureSpace(text, text.front(), StartsWith);
    }
    for (std::size_t n = 1; n > 0 && !text.empty(); text.remove_suffix(n))
    {
        n = MeasureSpace(text, text.back(), EndsWith);
    }
    return text;
}

bool
IsFormula(std::string_view text)
{
    text = Trim(text);
    const std::size_t start = std::min(text.find_first_not_of('\''), text.size());
    return text.substr(start, 1).find_first_of("=+-@") == 0 && !ParseNumber(text);
}

std::string_view
TakeLine(std::string_view& text)
{
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

std::string
ToLower(std::string_view text)
{
    std::string lower(text);
    for (char& c : lower)
    {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

std::string
ToKey(std::string_view heading)
{
    std::string key = ToLower(heading.substr(0, heading.find_first_of("([")));
    const auto isPunctuation = [](char c) { return !IsDigit(c) && (c < 'a' || c > 'z'); };
    key.erase(std::remove_if(key.begin(), key.end(), isPunctuation), key.end());
    return key;
}

bool
IsUtf8(std::string_view text)
{
    for (std::size_t n = 1; n > 0 && !text.empty(); text.remove_prefix(n))
    {
        n = MeasureCharacter(text);
    }
    return text.empty();
}

std::string
Quote(std::string_view text)
{
    constexpr std::size_t LONGEST = 48;
    constexpr std::string_view HEX = "0123456789ABCDEF";
    std::string quoted = "'";
    while (!text.empty() && quoted.size() < LONGEST)
    {
        const std::size_t length = MeasureCharacter(text);
        if (length == 0 || IsControl(text[0]))
        {
            const auto byte = static_cast<unsigned char>(text[0]);
            quoted += {'\\', 'x', HEX[byte / 16], HEX[byte % 16]};
        }
        else
        {
            quoted += text.substr(0, length);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return quoted + (text.empty() ? "'" : "...'");
}

std::optional<double>
ParseNumber(std::string_view text)
{
    constexpr std::size_t LONGEST = 400; // DBL_MAX in fixed notation fits
    text = Trim(text);
    auto value = ParseAll<double>(text);
    if (!value && text.size() <= LONGEST)
    {
        const bool percent = EndsWith(text, "%");
        std::string plain(Trim(text.substr(0, text.size() - (percent ? 1 : 0))));
        if (StartsWith(plain, MINUS_SIGN))
        {
            plain.replace(0, MINUS_SIGN.size(), "-");
        }
        // An exponent, unlike a division, makes "7%" the very same double as "0.07".
        value = ParseAll<double>(NormaliseMarks(plain) + (percent ? "e-2" : ""));
    }
    // The sum turns -0 into 0.
    return value && std::isfinite(*value) ? std::optional(*value + 0.0) : std::nullopt;
}

std::optional<int64_t>
ParseInteger(std::string_view text)
{
    return ParseAll<int64_t>(text);
}

std::optional<int64_t>
ParseWholeNumber(std::string_view text)
{
    // Without its sign, an exponent may be a digit of a hexadecimal name.
    if (text.find_first_of(".,+", 1) == std::string_view::npos)
    {
        return ParseInteger(text);
    }
    constexpr double EXACT_IN_DOUBLE = 0x1p53;
    const auto value = ParseNumber(text);
    if (!value || *value != std::floor(*value) || std::abs(*value) >= EXACT_IN_DOUBLE)
    {
        return std::nullopt;
    }
    return static_cast<int64_t>(*value);
}

std::string
FormatNumber(double value)
{
#ifdef __cpp_lib_to_chars
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
#else
    return WriteDecimal(value);
#endif
}

std::string
FormatNumber(double value, int digits)
{
#ifdef __cpp_lib_to_chars
    std::array<char, 32> text{};
    char* last = text.data() + text.size();
    return {text.data(),
            std::to_chars(text.data(), last, value, std::chars_format::general, digits).ptr};
#else
    return WriteDecimal(value, digits);
#endif
}

std::string
Locate(const std::string& file, std::size_t line, const std::string& cause)
{
    return file + (line == 0 ? "" : ":" + std::to_string(line)) + ": " + cause;
}

} // namespace pcsma
