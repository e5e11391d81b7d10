// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/csv.h"

#include <boost/algorithm/string/replace.hpp>

#include <array>
#include <set>

namespace pcsma
{

namespace
{

/// By rising strength: names hold spaces and numbers hold commas, but few fields hold the rest.
constexpr std::string_view SEPARATORS = " ,|\t;";

/// The index past the quote that closes a field whose content starts at @p start, or NONE.
std::size_t
SkipQuoted(std::string_view record, std::size_t start)
{
    std::size_t quote = record.find('"', start);
    while (quote != NONE && record.substr(quote + 1, 1) == "\"")
    {
        quote = record.find('"', quote + 2);
    }
    return quote == NONE ? NONE : quote + 1;
}

/**
 * The index past the quoted or bracketed text that opens at @p start, or @p start if none
 * does. One that never closes takes the rest of the record.
 */
std::size_t
SkipEnclosed(std::string_view record, std::size_t start)
{
    const char open = start < record.size() ? record[start] : '\0';
    if (open == '"')
    {
        return std::min(SkipQuoted(record, start + 1), record.size());
    }
    const std::size_t kind = std::string_view("[{(").find(open);
    if (kind == NONE)
    {
        return start;
    }
    const char close = std::string_view("]})")[kind];
    std::size_t depth = 0;
    do
    {
        depth += record[start] == open ? 1 : 0;
        depth -= record[start] == close ? 1 : 0;
    } while (++start < record.size() && depth > 0);
    return start;
}

bool
EndsInsideQuotes(std::string_view record)
{
    for (std::size_t quote = record.find('"'); quote != NONE; quote = record.find('"', quote))
    {
        // A quote inside a field is an inch mark, and one in a comment is nothing.
        if (quote > 0 && SEPARATORS.find(record[quote - 1]) == NONE)
        {
            ++quote;
            continue;
        }
        const std::size_t opening = quote;
        quote = SkipQuoted(record, opening + 1);
        if (quote == NONE)
        {
            return record.rfind(" #", opening) == NONE;
        }
    }
    return false;
}

/// Where the field that starts at @p start ends: at a separator, a comment or the record's end.
std::size_t
FindFieldEnd(std::string_view record, std::size_t start, char separator, bool comments)
{
    // Else it is part of a name, such as "AP #3".
    const auto opensComment = [&](std::size_t mark) {
        return mark > 0 && IsBlank(record[mark - 1]) &&
               (mark + 1 == record.size() || IsBlank(record[mark + 1]) ||
                ParseNumber(record.substr(start, mark - start)));
    };
    std::size_t end = SkipEnclosed(record, start);
    while (end < record.size() && record[end] != separator &&
           !(separator == BLANKS && record[end] == '\t') &&
           !(comments && record[end] == '#' && opensComment(end)))
    {
        ++end;
    }
    return end;
}

void
Unquote(std::string_view field, std::string& text)
{
    field = Trim(field);
    if (field.size() > 1 && field.front() == '\'' && field.back() == '\'')
    {
        field = Trim(field.substr(1, field.size() - 2));
    }
    const bool quoted = field.size() > 1 && field.front() == '"' && field.back() == '"';
    text = quoted ? Trim(field.substr(1, field.size() - 2)) : field;
    if (quoted && text.find('"') != NONE)
    {
        boost::replace_all(text, "\"\"", "\"");
    }
}

/// Whether every comma is a decimal comma between blanks, as in "1,5 2,25".
bool
HasOnlyDecimalCommas(std::string_view record)
{
    std::vector<std::string> words;
    SplitRecord(record, BLANKS, words);
    return words.size() > 1 && all_of(words, [](const auto& word) {
               const std::size_t comma = word.find(',');
               return comma == NONE || (comma > 0 && word.back() != ',' && word.find('.') == NONE &&
                                        ParseNumber(word));
           });
}

/// Whether @p record opens with a numbered name that more fields follow, as "room # 1,hall" does.
bool
OpensWithHashedName(std::string_view record)
{
    const std::string_view field = record.substr(0, record.find_first_of(SEPARATORS.substr(1)));
    const std::size_t mark = field.find(" # ");
    const std::string_view number = mark == NONE ? "" : Trim(field.substr(mark + 3));
    return field.size() < record.size() && number.find_first_of("0123456789") != NONE &&
           number.find(' ') == NONE && !IsDigit(field[std::max<std::size_t>(mark, 1) - 1]);
}

} // namespace

bool
IsSpreadsheetError(std::string_view text)
{
    return IsOneOf(text.substr(0, text.find_first_of(SEPARATORS)),
                   {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"});
}

bool
IsMissing(std::string_view cell)
{
    return IsOneOf(ToLower(cell), {"nan", "na", "n/a", "null", "none", "inf", "-inf"});
}

char
DetectSeparator(std::string_view record, bool comments)
{
    record = Trim(record);
    std::size_t strongest = NONE;
    for (std::size_t i = SkipEnclosed(record, 0); i < record.size();)
    {
        const char c = record[i++];
        if (SEPARATORS.find(c) == NONE)
        {
            continue;
        }
        if (comments && IsBlank(c) && record.substr(i, 2) == "# ")
        {
            break;
        }
        // A tab beside another separator only lines up the columns, and a last ; ends the row.
        const bool padding = c == '\t' && (record[i - 2] == ',' || record.substr(i, 1) == ",");
        const bool terminator = c == ';' && i == record.size() && strongest != NONE;
        if (!padding && !terminator && (strongest == NONE || SEPARATORS.find(c) > strongest))
        {
            strongest = SEPARATORS.find(c);
        }
        i = SkipEnclosed(record, i);
    }
    if (strongest == NONE)
    {
        return 0;
    }
    const char separator = SEPARATORS[strongest];
    return separator == ',' && HasOnlyDecimalCommas(record) ? BLANKS : separator;
}

std::size_t
SplitRecord(std::string_view record, char separator, Fields& fields, bool comments)
{
    if (record = record.substr(0, record.find_last_not_of(" \t") + 1); EndsWith(record, ";"))
    {
        record.remove_suffix(1);
    }
    std::size_t count = 0;
    std::size_t comment = 0;
    for (std::size_t start = 0; start < record.size() && count <= MAX_FIELDS;)
    {
        if (IsBlank(record[start]) && (record[start] == ' ' || separator != '\t'))
        {
            ++start;
            continue;
        }
        const std::size_t end = FindFieldEnd(record, start, separator, comments);
        const std::string_view field = record.substr(start, end - start);
        // Between blanks, white space from outside ASCII is only more of them.
        if (separator != BLANKS || !Trim(field).empty())
        {
            // Old strings are kept for their capacity, since rows of one file are alike.
            fields.resize(std::max(fields.size(), count + 1));
            Unquote(field, fields[count++]);
        }
        start = record.substr(end, 1) == "#" ? end : std::min(end + 1, record.size());
        if (comments && record.substr(start, 1) == "#" && (start == end || separator == BLANKS))
        {
            comment = start;
            break;
        }
    }
    while (count > 0 && count <= MAX_FIELDS && fields[count - 1].empty())
    {
        --count;
    }
    fields.resize(count);
    return comment;
}

Fields
SplitList(std::string_view list)
{
    list = Trim(list);
    if (list.find_first_of("([{") == 0 && list.size() > 1 && SkipEnclosed(list, 0) == list.size() &&
        std::string_view(")]}").find(list.back()) != NONE)
    {
        list = list.substr(1, list.size() - 2);
    }
    const char separator = DetectSeparator(list);
    Fields items;
    SplitRecord(list, separator != 0 ? separator : BLANKS, items, false);
    return items;
}

CsvReader::CsvReader(LineSource source, std::string name)
    : m_source(std::move(source)),
      m_name(std::move(name))
{
    LookAhead();
}

bool
CsvReader::Next(CsvRow& row)
{
    do
    {
        if (!m_ahead.empty())
        {
            row.line = m_ahead.front().first;
            row.text = std::move(m_ahead.front().second);
            m_ahead.pop_front();
        }
        else if (!ReadRecord(row))
        {
            return false;
        }
        const bool sure =
            m_commasInNames || (separator != BLANKS && row.text.find(separator) != NONE);
        const char own = sure ? separator : DetectSeparator(row.text, !m_hashesInNames);
        const bool differs = own != 0 && own != separator && (own != '\t' || separator != BLANKS);
        row.separator = differs ? own : separator;
        row.comment = SplitRecord(row.text, row.separator, row.fields, !m_hashesInNames);
    } while (row.fields.empty());
    if (row.fields.size() > MAX_FIELDS)
    {
        throw LimitError(
            Locate(m_name, row.line, "the row has over " + std::to_string(MAX_FIELDS) + " fields"));
    }
    return true;
}

bool
CsvReader::ReadRecord(CsvRow& row)
{
    while (m_source(row.text))
    {
        row.line = ++m_line;
        const std::string_view text = Trim(row.text);
        if (StartsWith(text, "//") || StartsWith(text, "%") ||
            (StartsWith(text, "#") && !IsSpreadsheetError(text)))
        {
            leadingComment =
                m_started ? leadingComment : std::string(text.substr(text[0] == '/' ? 2 : 1));
            if (constexpr std::size_t ENOUGH = 1000; comments.size() < ENOUGH)
            {
                comments.push_back({m_line, std::string(text), {}});
            }
        }
        else if (!m_started && ToLower(row.text.substr(0, 4)) == "sep=" && row.text.size() == 5)
        {
            separator = row.text.back();
        }
        else if (text.find_first_not_of(SEPARATORS) != NONE)
        {
            m_started = true;
            CompleteRecord(row);
            return true;
        }
    }
    return false;
}

void
CsvReader::CompleteRecord(CsvRow& row)
{
    std::string line;
    for (bool open = EndsInsideQuotes(row.text); open; open = EndsInsideQuotes('"' + line))
    {
        if (!m_source(line))
        {
            throw InputError(Locate(m_name, row.line, "a quote is never closed"));
        }
        ++m_line;
        if (row.text.size() + line.size() >= MAX_FILE_BYTES)
        {
            throw LimitError(Locate(m_name, row.line, "a quoted field is too long to read"));
        }
        row.text.append("\n").append(line);
    }
}

void
CsvReader::LookAhead()
{
    constexpr std::size_t ENOUGH_VOTES = 200;
    constexpr std::size_t ENOUGH_BYTES = std::size_t{8} << 20;
    std::array<std::size_t, SEPARATORS.size()> votes{};
    std::size_t nVotes = 0;
    std::size_t bytes = 0;
    for (CsvRow row; nVotes < ENOUGH_VOTES && bytes < ENOUGH_BYTES && ReadRecord(row);)
    {
        m_hashesInNames = m_hashesInNames || OpensWithHashedName(row.text);
        if (const char own = DetectSeparator(row.text, !m_hashesInNames); own != 0)
        {
            // Later rows outweigh earlier ones, so a short table outvotes the title above it.
            votes[SEPARATORS.find(own)] += ++nVotes;
        }
        bytes += row.text.size();
        m_ahead.emplace_back(row.line, std::move(row.text));
    }
    if (separator == 0)
    {
        const auto* winner = std::max_element(votes.begin(), votes.end());
        separator = SEPARATORS[static_cast<std::size_t>(winner - votes.begin())];
        m_commasInNames = separator == ',' && HasCommasInNames();
        const char first = m_ahead.size() > 2 ? DetectSeparator(m_ahead[0].second) : BLANKS;
        const bool other = first != 0 && first != BLANKS && first != separator;
        separator = m_commasInNames ? BLANKS : other && IsHeadedAt(first) ? first : separator;
    }
}

bool
CsvReader::IsHeadedAt(char own) const
{
    Fields fields;
    const auto count = [&fields](const std::string& text, char at) {
        SplitRecord(text, at, fields);
        return fields.size();
    };
    const std::size_t width = count(m_ahead[0].second, own);
    bool fits = none_of(fields, ParseNumber);
    bool title = m_ahead[0].second.find(", ") != NONE; // so long as the rows are of one width
    for (auto row = m_ahead.begin() + 1; fits && row != m_ahead.end(); ++row)
    {
        const std::string& text = row->second;
        fits = (text.find(own) != NONE || DetectSeparator(text) == 0) && count(text, own) <= width;
        title = title && count(text, separator) == count(m_ahead[1].second, separator);
    }
    return fits && !title;
}

bool
CsvReader::HasCommasInNames() const
{
    std::array<std::set<std::string>, 2> names;
    Fields words;
    for (const auto& [line, text] : m_ahead)
    {
        SplitRecord(text.substr(0, 4096), BLANKS, words);
        for (std::size_t end = 0; end < std::min(words.size(), names.size()); ++end)
        {
            const std::string& word = words[end];
            if (words.size() > 1 && word.find(',') != NONE && word.back() != ',' && word[0] != ',')
            {
                names[end].insert(word);
            }
        }
    }
    return any_of(names[0], [&](const std::string& name) { return names[1].count(name) > 0; });
}

} // namespace pcsma
