// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-escape.h"

#include "base/text.h"

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace pcsma
{

namespace
{

using Replacement = std::pair<char, std::string_view>;

/// Control characters that have no replacement become spaces.
std::string
Replace(std::string_view text, std::initializer_list<Replacement> replacements)
{
    std::string result;
    for (const char c : text)
    {
        const auto* match = std::find_if(replacements.begin(),
                                         replacements.end(),
                                         [c](const Replacement& r) { return r.first == c; });
        if (match != replacements.end())
        {
            result += match->second;
        }
        else
        {
            result += IsControl(c) ? ' ' : c;
        }
    }
    return result;
}

/// Backquotes run a shell command even inside quotes, so they and the quotes go in octal.
std::string
EscapeGnuplotString(std::string_view text)
{
    return Replace(text, {{'\\', "\\\\"}, {'"', "\\042"}, {'`', "\\140"}, {'\n', "\\n"}});
}

} // namespace

std::string
EscapeCsv(std::string_view text)
{
    std::string field = (IsFormula(text) ? "'" : "") + std::string(text);
    // Beyond what CSV requires, quote what our readers could take for syntax.
    if (field.find_first_of(",;|\"#%/{[(` \t\r\n") == std::string::npos && !EndsWith(field, "'"))
    {
        return field;
    }
    return '"' + Replace(field, {{'"', "\"\""}, {'\t', "\t"}, {'\r', "\r"}, {'\n', "\n"}}) + '"';
}

std::string
EscapeDot(std::string_view text)
{
    return Replace(text, {{'"', "\\\""}, {'\\', "\\\\"}, {'&', "&amp;"}, {'\n', "\\n"}});
}

std::string
EscapeXml(std::string_view text)
{
    return Replace(
        text,
        {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&apos;"}});
}

std::string
EscapeGnuplot(std::string_view text)
{
    // Gnuplot reads a label twice: as a string, and then as enhanced text.
    return EscapeGnuplotString(Replace(text,
                                       {{'\\', "\\\\"},
                                        {'_', "\\_"},
                                        {'^', "\\^"},
                                        {'@', "\\@"},
                                        {'&', "\\&"},
                                        {'~', "\\~"},
                                        {'{', "\\{"},
                                        {'}', "\\}"}}));
}

std::string
EscapeGnuplotPath(std::string_view path)
{
    const bool special = path.find_first_of("|<~$") == 0;
    return (special ? "./" : "") + EscapeGnuplotString(path);
}

} // namespace pcsma
