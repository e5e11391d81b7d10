// SPDX-License-Identifier: GPL-2.0-only

// Tables as Python, NumPy and JSON print them: [[0, 1], [1, 0]], or a list of tuples.

#include "io/internal/table.h"

namespace pcsma
{

namespace
{

/// The offset of the bracket that opens the outer list, or NONE.
std::size_t
FindList(std::string_view text)
{
    constexpr int MOST_TITLES = 3;
    std::string_view rest = text;
    for (int titles = 0; titles <= MOST_TITLES && !rest.empty();)
    {
        const std::size_t offset = text.size() - rest.size();
        const std::string_view line = TakeLine(rest);
        if (Trim(line).empty() || StartsWith(Trim(line), "#"))
        {
            continue;
        }
        if (const std::size_t bracket = line.find('['); bracket != NONE)
        {
            const std::string_view before = Trim(line.substr(0, bracket));
            const std::size_t next = text.find_first_not_of(" \t\n", offset + bracket + 1);
            // Under a header, a quoted list is only a cell of a table.
            const bool quoted = before == "\"" && titles == 0;
            const bool assigned = before.find_first_of("\",") == NONE &&
                                  (EndsWith(before, "=") || EndsWith(before, "("));
            if ((before.empty() || quoted || assigned) && next != NONE &&
                (text[next] == '[' || text[next] == '('))
            {
                return offset + bracket;
            }
        }
        ++titles;
    }
    return NONE;
}

/// Take one item off the front of @p text: a quoted string, a flat dictionary or a word.
std::string_view
TakeItem(std::string_view& text)
{
    const bool quoted = text[0] == '"' || text[0] == '\'';
    const bool enclosed = quoted || text[0] == '{';
    const char closer = quoted ? text[0] : '}';
    std::size_t end = enclosed ? text.find_first_of(std::string{closer, '\n'}, 1)
                               : text.find_first_of(" \t\n,;[]()#");
    end = std::min(end, text.size());
    const bool closed = enclosed && end < text.size() && text[end] == closer;
    const std::string_view item = text.substr(0, end + (closed ? 1 : 0));
    text.remove_prefix(item.size());
    return Trim(quoted && closed ? item.substr(1, item.size() - 2) : item);
}

} // namespace

bool
IsNestedList(std::string_view text)
{
    return FindList(text) != NONE;
}

void
ReadNestedList(Table& table)
{
    const Source& source = table.source;
    std::string_view rest = source.GetText();
    const std::size_t start = FindList(rest);
    std::size_t line = LineCounter{rest}.GetLine(start);
    rest.remove_prefix(start + 1);
    std::vector<std::string> items;
    std::size_t rowLine = line;
    for (int depth = 1; depth > 0;)
    {
        if (rest.empty())
        {
            source.Fail(rowLine, "the list is never closed");
        }
        const char c = rest[0];
        if (c == '#')
        {
            rest.remove_prefix(rest.find('\n'));
            continue;
        }
        if (std::string_view(" \t\n,;[]()").find(c) == NONE)
        {
            const std::string_view item = TakeItem(rest);
            if (item.empty() && c != '"' && c != '\'')
            {
                continue; // white space from outside ASCII
            }
            items.emplace_back(item);
            source.RequireAtMost(line, items.size(), MAX_FIELDS, "items in a row");
            if (depth == 1 || items.back() == "...")
            {
                source.Fail(line,
                            items.back() == "..." ? "'...' stands for items that were not printed"
                                                  : Quote(items.back()) + " is outside any row");
            }
            continue;
        }
        rest.remove_prefix(1);
        line += c == '\n' ? 1 : 0;
        if (c == '[' || c == '(')
        {
            if (++depth > 2)
            {
                source.Fail(line, "the lists are nested more than two deep");
            }
            rowLine = line;
        }
        else if ((c == ']' || c == ')') && --depth == 1)
        {
            table.AddRow(rowLine, items);
            items.clear();
        }
    }
    for (bool first = true; !rest.empty(); ++line, first = false)
    {
        // The closing line may go on with ", dtype=int)", but not with a second list.
        const std::string_view text = TakeLine(rest);
        const std::string_view code = Trim(text.substr(0, text.find('#')));
        if (first ? code.find('[') != NONE : code.find_first_not_of(");") != NONE)
        {
            source.Fail(line,
                        "the list is followed by " + Quote(code) + "; a file holds one graph");
        }
    }
}

} // namespace pcsma
