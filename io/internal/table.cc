// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/table.h"

#include "base/text.h"
#include "io/internal/csv.h"
#include "io/internal/nested-list.h"

#include <algorithm>

namespace pcsma
{

bool
CouldBeGrouped(std::string_view number)
{
    number.remove_prefix(StartsWith(number, "-") ? 1 : 0);
    const std::size_t mark = number.find_first_of(".,");
    return mark >= 1 && mark <= 3 && number.size() == mark + 4 && number[0] != '0' &&
           std::count_if(number.begin(), number.end(), IsDigit) == static_cast<int>(mark) + 3;
}

std::size_t
Table::Row::size() const
{
    return m_size;
}

std::string_view
Table::Row::operator[](std::size_t column) const
{
    if (column >= m_size)
    {
        return {};
    }
    const uint32_t* ends = &m_table->m_ends[m_first + column];
    return {m_table->m_text.data() + ends[0], ends[1] - ends[0]};
}

std::size_t
Table::Row::GetLine() const
{
    return m_line;
}

bool
Table::Row::IsForeign() const
{
    return m_size > 1 && m_separator != m_table->m_separator;
}

bool
Table::Row::IsSplitAtBlanks() const
{
    return m_size > 1 && m_separator == BLANKS;
}

std::size_t
Table::Row::CountNumbers() const
{
    std::size_t count = 0;
    for (std::size_t column = 0; column < m_size; ++column)
    {
        count += ParseNumber((*this)[column]) ? 1 : 0;
    }
    return count;
}

std::string
Table::Row::GetText() const
{
    std::string text;
    for (std::size_t column = 0; column < m_size; ++column)
    {
        text.append(column == 0 ? "" : " ").append((*this)[column]);
    }
    return text;
}

std::vector<std::string>
Table::Row::GetKeys() const
{
    std::vector<std::string> keys;
    for (std::size_t column = 0; column < m_size; ++column)
    {
        // In a header that is split at blanks, a unit such as "(m)" falls into a cell of its own.
        const std::string_view cell = (*this)[column];
        if (!IsSplitAtBlanks() || !(StartsWith(cell, "(") || StartsWith(cell, "[")))
        {
            keys.push_back(ToKey(cell));
        }
    }
    return keys;
}

Table::Table(const Source& source)
    : m_source(source)
{
    if (IsNestedList(source.GetText()))
    {
        ReadNestedList(source, [this](std::size_t line, const std::vector<std::string>& cells) {
            AddRow(line, cells, m_separator);
        });
    }
    else
    {
        ReadDelimited();
    }
}

void
Table::ReadDelimited()
{
    std::string_view rest = m_source.GetText();
    m_source.RequireAtMost(0, std::count(rest.begin(), rest.end(), '\n'), MAX_FILE_EDGES, "lines");
    CsvReader reader(
        [&rest](std::string& line) {
            const bool more = !rest.empty();
            line = TakeLine(rest);
            return more;
        },
        m_source.GetName());
    m_separator = reader.GetSeparator();
    for (CsvRow row; reader.Next(row);)
    {
        // A row printed as one list or tuple: "(0, 1)".
        if (const std::string& only = row.fields[0];
            row.fields.size() == 1 && IsOneOf(std::string{only.front(), only.back()}, {"()", "[]"}))
        {
            const std::string inside = only.substr(1, only.size() - 2);
            SplitRecord(inside, inside.find(',') == std::string::npos ? BLANKS : ',', row.fields);
        }
        if (!row.fields.empty())
        {
            AddRow(row.line, row.fields, row.separator);
        }
    }
    RemovePadding();

    const std::string& comment = reader.GetLeadingComment();
    const char separator = DetectSeparator(comment);
    SplitRecord(comment, separator != 0 ? separator : BLANKS, m_commentKeys);
    std::transform(m_commentKeys.begin(), m_commentKeys.end(), m_commentKeys.begin(), ToKey);
    if (m_rows.empty() || m_commentKeys.size() != m_rows.front().size())
    {
        m_commentKeys.clear();
    }
}

void
Table::AddRow(std::size_t line, const std::vector<std::string>& cells, char separator)
{
    m_source.RequireAtMost(line, m_rows.size() + 1, MAX_FILE_EDGES, "rows");
    Row& row = m_rows.emplace_back();
    row.m_table = this;
    row.m_first = static_cast<uint32_t>(m_ends.size() - 1);
    row.m_size = static_cast<uint32_t>(cells.size());
    row.m_line = static_cast<uint32_t>(line);
    row.m_separator = separator;
    for (const std::string& cell : cells)
    {
        m_text += cell;
        m_ends.push_back(static_cast<uint32_t>(m_text.size()));
    }
}

void
Table::RemovePadding()
{
    if (std::adjacent_find(m_ends.begin(), m_ends.end()) == m_ends.end())
    {
        return;
    }
    // Repeated tabs are padding if all rows are equally wide without them.
    bool aligned = m_separator == '\t';
    std::size_t width = 0;
    std::vector<bool> used;
    for (const Row& row : m_rows)
    {
        used.resize(std::max(used.size(), row.size()));
        std::size_t filled = 0;
        for (std::size_t column = 0; column < row.size(); ++column)
        {
            const bool full = !row[column].empty();
            filled += full ? 1 : 0;
            used[column] = used[column] || (full && !row.IsForeign() && row.size() > 1);
        }
        if (filled > 1 && !row.IsForeign())
        {
            aligned = aligned && (width == 0 || width == filled);
            width = filled;
        }
    }
    // With --columns the user has counted the empty columns too.
    if (!aligned && !m_source.GetOptions().columns.empty())
    {
        return;
    }
    std::vector<uint32_t> ends = {0};
    for (Row& row : m_rows)
    {
        const auto first = static_cast<uint32_t>(ends.size() - 1);
        for (std::size_t column = 0; column < row.size(); ++column)
        {
            if (!row[column].empty() || (used[column] && !aligned))
            {
                ends.push_back(m_ends[row.m_first + column + 1]);
            }
        }
        row.m_first = first;
        row.m_size = static_cast<uint32_t>(ends.size() - 1) - first;
    }
    m_ends = std::move(ends);
}

std::size_t
Table::size() const
{
    return m_rows.size();
}

const Table::Row&
Table::operator[](std::size_t row) const
{
    return m_rows[row];
}

const Source&
Table::GetSource() const
{
    return m_source;
}

const std::vector<std::string>&
Table::GetCommentKeys() const
{
    return m_commentKeys;
}

double
Table::GetNumber(const Row& row, std::size_t column, std::string_view what) const
{
    const std::string_view cell = row[column];
    const auto value = ParseNumber(cell);
    if (!value)
    {
        m_source.Fail(row.GetLine(),
                      std::string(what) + (cell.empty()
                                               ? " is missing"
                                               : " is " + Quote(cell) + ", not a finite number"));
    }
    if (CouldBeGrouped(cell))
    {
        const char mark = cell[cell.size() - 4];
        const std::string& marks = GetDecimalMarks();
        const bool customary = mark == '.' || m_separator == ';';
        if (marks.empty() ? !customary : marks.find(mark) == std::string::npos)
        {
            m_source.Fail(row.GetLine(),
                          std::string(what) + " is " + Quote(cell) + ", which could be " +
                              FormatNumber(*value) + " or " + FormatNumber(*value * 1000, 7) +
                              "; save the file with decimal points and no thousands marks");
        }
    }
    return *value;
}

const std::string&
Table::GetDecimalMarks() const
{
    if (!m_decimalMarks)
    {
        std::string& marks = m_decimalMarks.emplace();
        for (const Row& row : m_rows)
        {
            for (std::size_t column = 0; column < row.size(); ++column)
            {
                const std::string_view cell = row[column];
                const std::size_t mark = cell.find_last_of(".,");
                if (mark != std::string_view::npos && marks.find(cell[mark]) == std::string::npos &&
                    !CouldBeGrouped(cell) && ParseNumber(cell))
                {
                    marks += cell[mark];
                }
            }
        }
    }
    return *m_decimalMarks;
}

Header
ApplyColumnsOption(const Table& table)
{
    const std::vector<std::string>& entries = table.GetSource().GetOptions().columns;
    std::vector<std::string> roles;
    std::vector<std::string> headings;
    for (const std::string& entry : entries)
    {
        const std::size_t equals = entry.find('=');
        roles.push_back(ToKey(entry.substr(0, equals)));
        headings.push_back(equals == std::string::npos ? roles.back()
                                                       : ToKey(entry.substr(equals + 1)));
    }
    for (std::size_t row = 0; row < std::min(table.size(), MAX_TITLE_ROWS); ++row)
    {
        const std::vector<std::string> keys = table[row].GetKeys();
        Header header{std::vector<std::string>(keys.size()), row + 1};
        bool complete = true;
        for (std::size_t entry = 0; entry < entries.size() && complete; ++entry)
        {
            const auto column = FindColumn(keys, {headings[entry]});
            complete = column && !headings[entry].empty();
            if (complete)
            {
                header.keys[*column] = roles[entry];
            }
        }
        if (complete)
        {
            return header;
        }
    }
    if (roles != headings)
    {
        table.GetSource().Fail(0, "no header has all the headings that --columns names");
    }
    return {roles, 0};
}

std::string
DescribeWideRow(const Table::Row& row, std::size_t width)
{
    return "has " + std::to_string(row.size()) + " fields, not " + std::to_string(width) +
           "; quote a name or a number that holds the separator";
}

std::optional<std::size_t>
FindColumn(const std::vector<std::string>& keys, std::initializer_list<std::string_view> names)
{
    for (const std::string_view name : names)
    {
        if (const auto key = std::find(keys.begin(), keys.end(), name); key != keys.end())
        {
            return static_cast<std::size_t>(key - keys.begin());
        }
    }
    return std::nullopt;
}

std::optional<std::size_t>
FindNameColumn(const std::vector<std::string>& keys)
{
    return FindColumn(keys,
                      {"node",
                       "nodes",
                       "label",
                       "nodeid",
                       "nodename",
                       "id",
                       "objectid",
                       "name",
                       "moteid",
                       "mote",
                       "station",
                       "device",
                       "sensor",
                       "ap",
                       "mac"});
}

} // namespace pcsma
