// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BASE_TEXT_H
#define PCSMA_BASE_TEXT_H

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// @file
/// Words and numbers as people type them. Nothing here depends on the locale.

namespace pcsma
{

inline bool
IsDigit(char c)
{
    return c >= '0' && c <= '9';
}

inline bool
IsBlank(char c)
{
    return c == ' ' || c == '\t';
}

inline bool
IsControl(char c)
{
    return static_cast<unsigned char>(c) < ' ' || c == '\x7f';
}

inline bool
StartsWith(std::string_view text, std::string_view prefix)
{
    return text.substr(0, prefix.size()) == prefix;
}

inline bool
EndsWith(std::string_view text, std::string_view suffix)
{
    return text.size() >= suffix.size() && text.substr(text.size() - suffix.size()) == suffix;
}

bool IsOneOf(std::string_view word, std::initializer_list<std::string_view> words);

std::string Join(const std::vector<std::string>& items, const char* separator);

/// Without white space at either end; no-break and zero-width spaces count.
std::string_view Trim(std::string_view text);

/// Take the first line off @p text, and return it without its LF.
std::string_view TakeLine(std::string_view& text);

/// ASCII letters in lower case.
std::string ToLower(std::string_view text);

/// A heading's letters and digits in lower case, up to a bracketed unit: "Pos_X (m)" gives "posx".
std::string ToKey(std::string_view heading);

bool IsUtf8(std::string_view text);

/**
 * Whether @p text needs a leading apostrophe in CSV, or a spreadsheet would run it. One that has
 * apostrophes already needs another, so that no two names are written alike.
 */
bool IsFormula(std::string_view text);

/// @p text in quotes for a one-line message: cut short, with unprintable bytes in hex.
std::string Quote(std::string_view text);

/**
 * A finite number: "0.5", "+5e-1", "0,5", "50%", "1,234.5" or "1.234,5". A comma that is the only
 * mark is a decimal comma. NaN and infinity are not numbers.
 */
std::optional<double> ParseNumber(std::string_view text);

/// Decimal digits with an optional sign, and nothing else.
std::optional<int64_t> ParseInteger(std::string_view text);

/// An integer, also as the "3.0" or "3.000e+00" that pandas and NumPy make of one.
std::optional<int64_t> ParseWholeNumber(std::string_view text);

/// The shortest text that reads back as exactly @p value.
std::string FormatNumber(double value);

/// @p value to @p digits significant digits.
std::string FormatNumber(double value, int digits);

/// "file:line: cause", or "file: cause" for line 0.
std::string Locate(const std::string& file, std::size_t line, const std::string& cause);

} // namespace pcsma

#endif // PCSMA_BASE_TEXT_H
