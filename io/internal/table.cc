// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/table.h"

namespace pcsma
{

namespace
{

/// The length of the name that opens a line such as "a: b, c", or 0.
std::size_t
MeasureLabel(std::string_view line)
{
    const std::string_view word = line.substr(0, line.find_first_of(" \t,;|\""));
    return EndsWith(word, ":") && Trim(line.substr(word.size(), 1)).empty() ? word.size() - 1 : 0;
}

/// Whether the last two lines of @p text, but for comments, open with such a name.
bool
IsLabelled(std::string_view text)
{
    int count = 0;
    while (count < 2 && !(text = Trim(text)).empty())
    {
        const std::size_t start = text.rfind('\n') + 1;
        const std::string_view line = Trim(text.substr(start));
        if (!StartsWith(line, "#") && MeasureLabel(line) == 0)
        {
            return false;
        }
        count += StartsWith(line, "#") ? 0 : 1;
        text = text.substr(0, start);
    }
    return count == 2;
}

/// Whether a program drew @p text across a table, or printed it below one, as "(2 rows)".
bool
IsFrame(std::string_view text)
{
    if (const std::size_t count = text.find(" row"); count != NONE)
    {
        return text.find_first_of("([") == 0 && ParseInteger(text.substr(1, count - 1));
    }
    return text.find_first_not_of("-=+:|,; \t") == NONE &&
           (text.find("--") != NONE || text.find("==") != NONE || StartsWith(text, "|-"));
}

/// Whether what follows a # opens with a number, a letter or a whole field, and so is no prose.
bool
CouldEndName(std::string_view comment)
{
    comment = Trim(comment);
    const std::string_view word = comment.substr(0, comment.find_first_of(" ,;|\t"));
    const std::string_view after = comment.substr(word.size());
    return any_of(word, IsDigit) || comment.size() == 1 ||
           (!after.empty() && after[0] != ' ' && !StartsWith(after, ", ")) ||
           (!word.empty() && after.find(" # ") != NONE);
}

} // namespace

bool
IsValue(std::string_view cell)
{
    return ParseNumber(cell) || IsMissing(cell) || IsSpreadsheetError(cell) ||
           ToLower(cell) == "saturated";
}

bool
IsUnmeasured(std::string_view cell)
{
    return cell.empty() || cell == "-" || IsMissing(cell);
}

bool
CouldBeGrouped(std::string_view number)
{
    number.remove_prefix(StartsWith(number, "-") ? 1 : 0);
    const std::size_t mark = number.find_first_of(".,");
    return mark >= 1 && mark <= 3 && number.size() == mark + 4 && number[0] != '0' &&
           count_if(number, IsDigit) == static_cast<int>(mark) + 3;
}

std::string_view
Row::operator[](std::size_t column) const
{
    if (column >= size)
    {
        return {};
    }
    const uint32_t* ends = &table->m_ends[first + column];
    return {table->m_text.data() + ends[0], ends[1] - ends[0]};
}

bool
Row::IsForeign() const
{
    return size > 1 && separator != table->m_separator && separator != Table::LABEL;
}

std::size_t
Row::CountValues() const
{
    std::size_t count = 0;
    for (std::size_t column = 0; column < size; ++column)
    {
        // The first two cells may be nodes, whose names can pass for quantities: "2S", "4m".
        count += IsValue((*this)[column]) || (column > 1 && ParseQuantity((*this)[column])) ? 1 : 0;
    }
    return count;
}

std::string
Row::GetText() const
{
    std::string text;
    for (std::size_t column = 0; column < size; ++column)
    {
        text.append(column == 0 ? "" : " ").append((*this)[column]);
    }
    return text;
}

Headings
Row::GetHeadings() const
{
    Headings headings;
    for (std::size_t column = 0; column < size; ++column)
    {
        // In a header that is split at blanks, a unit such as "(m)" falls into a cell of its own.
        std::string cell((*this)[column]);
        if (const auto next = (*this)[column + 1];
            IsSplitAtBlanks() && next.find_first_of("([") == 0)
        {
            cell.append(" ").append((*this)[++column]);
        }
        headings.emplace_back(cell);
    }
    return headings;
}

void
Row::Fail(const std::string& cause, const Hints& hints) const
{
    table->source.Fail(line, cause, hints);
}

void
Row::WarnTakenFor(const std::string& what, std::size_t skip, const std::string& purpose) const
{
    const std::string flags = purpose.empty() ? "" : "--skip-lines " + std::to_string(skip);
    table->source.Warn(line, "took " + Quote(GetText()) + " for " + what, {{flags, purpose}});
}

void
Table::Split(bool ofValues)
{
    std::string_view rest = source.GetText();
    if (IsNestedList(rest))
    {
        ReadNestedList(*this);
        return;
    }
    source.RequireAtMost(0, boost::count(rest, '\n'), MAX_FILE_EDGES, "lines");
    const bool labelled = IsLabelled(rest);
    CsvReader reader(
        [&rest](std::string& line) {
            const bool more = !rest.empty();
            line = TakeLine(rest);
            return more;
        },
        source.name);
    m_separator = reader.separator;
    bool doubted = false;
    for (CsvRow row; reader.Next(row);)
    {
        Fields& cells = row.fields;
        const std::string_view text = Trim(row.text);
        if (const std::size_t label = labelled ? MeasureLabel(text) : 0; label > 0)
        {
            cells = SplitList(text.substr(0, text.find(" # ")).substr(label + 1));
            cells.emplace(cells.begin(), text.substr(0, label));
            row.separator = LABEL;
        }
        else if (cells.size() == 1 &&
                 IsOneOf(std::string{cells[0].front(), cells[0].back()}, {"()", "[]"}))
        {
            cells = SplitList(cells[0]);
        }
        else if (cells.size() > 2 && row.separator == BLANKS &&
                 IsOneOf(cells[1], {"--", "->", "<->"}))
        {
            cells.erase(cells.begin() + 1);
        }
        else if (ofValues && row.separator == BLANKS)
        {
            JoinUnits(cells, 2);
        }
        // A name may end in a number too, as in "Hall 7 # 1,lab".
        if (!doubted && row.comment > 0 && !cells.empty() &&
            (!IsValue(cells.back()) || (row.separator == BLANKS && !IsValue(cells[0]) &&
                                        row.text.find_first_of(",;", row.comment) != NONE)) &&
            CouldEndName(row.text.substr(row.comment + 1)))
        {
            doubted = true;
            source.Warn(row.line,
                        "took " + Quote(row.text.substr(row.comment)) +
                            " for a comment; put a name that holds # in quotes");
        }
        if (!cells.empty() && !IsFrame(text))
        {
            AddRow(row.line, cells, row.separator).lead = row.text[0];
        }
    }
    RemovePadding();
    m_decimalMarks.clear();
    for (std::size_t i = 0; i + 1 < m_ends.size(); ++i)
    {
        const std::string_view cell(m_text.data() + m_ends[i], m_ends[i + 1] - m_ends[i]);
        const std::size_t mark = cell.find_last_of(".,");
        const bool fresh = mark != NONE && m_decimalMarks.find(cell[mark]) == NONE;
        m_decimalMarks +=
            fresh && !CouldBeGrouped(cell) && ParseNumber(cell) ? cell.substr(mark, 1) : "";
    }
    m_decimalMarks = !m_decimalMarks.empty() ? m_decimalMarks : m_separator == ';' ? ".," : ".";
    for (const CsvRow& comment : reader.comments)
    {
        AddComment(comment);
    }
}

void
Table::AddComment(CsvRow comment)
{
    std::string_view text = comment.text;
    if (!rows.empty() && comment.line < rows[0].line)
    {
        // A label may come first, as in "# Columns: id x y".
        text.remove_prefix(std::min(text.find_first_not_of("#%/"), text.size()));
        text.remove_prefix(text.find(": ") + 1);
        Table line(source);
        const char separator = DetectSeparator(text);
        SplitRecord(text, separator != 0 ? separator : BLANKS, comment.fields);
        const Headings own = line.AddRow(0, comment.fields, separator).GetHeadings();
        // Prose below the header may be as wide by chance.
        const auto count = [](const Headings& all) {
            const Roles roles(all, "");
            return std::pair(roles.HasEnds() || roles.HasPlace(), roles.Has(Roles::NAME));
        };
        if (own.size() == rows[0].size && count(own) >= count(headings))
        {
            headings = own;
        }
    }
    if (comment.text.size() > 1 && comment.text[0] == '#' && !IsBlank(comment.text[1]))
    {
        SplitRecord(comment.text, m_separator, comment.fields, false);
        doubtfulComments.push_back(std::move(comment));
    }
}

Row&
Table::AddRow(std::size_t line, const Fields& cells, char separator)
{
    source.RequireAtMost(line, rows.size() + 1, MAX_FILE_EDGES, "rows");
    const std::size_t size = std::max(m_ends.size(), m_text.size());
    source.RequireAtMost(line, size, MAX_FILE_BYTES, "cells, or bytes in them");
    const auto first = static_cast<uint32_t>(m_ends.size() - 1);
    const auto width = static_cast<uint32_t>(cells.size());
    rows.push_back({this, first, width, static_cast<uint32_t>(line), separator});
    for (const std::string& cell : cells)
    {
        m_text += cell;
        m_ends.push_back(static_cast<uint32_t>(m_text.size()));
    }
    return rows.back();
}

void
Table::AddRecord(std::size_t line, const Record& record)
{
    hasRecords = true;
    Fields cells;
    for (const auto& [name, value] : record)
    {
        const auto [entry, fresh] = m_columns.try_emplace(ToLower(name), headings.size());
        if (fresh)
        {
            source.RequireAtMost(line, m_columns.size(), MAX_FIELDS, "kinds of attribute");
            headings.emplace_back(name);
        }
        cells.resize(std::max(cells.size(), entry->second + 1));
        cells[entry->second] += cells[entry->second].empty() ? Trim(value) : "";
    }
    AddRow(line, cells);
}

void
Table::RemovePadding()
{
    if (boost::adjacent_find(m_ends) == m_ends.end())
    {
        return;
    }
    // Repeated tabs are padding if all rows are equally wide without them, unless they are the
    // blank diagonal of a matrix.
    bool aligned = m_separator == '\t';
    bool diagonal = true;
    std::size_t nRows = 0;
    std::size_t width = 0;
    std::vector<bool> used;
    for (const Row& row : rows)
    {
        used.resize(std::max<std::size_t>(used.size(), row.size));
        std::size_t filled = 0;
        for (std::size_t column = 0; column < row.size; ++column)
        {
            const bool full = !row[column].empty();
            filled += full ? 1 : 0;
            used[column] = used[column] || (full && !row.IsForeign() && row.size > 1);
        }
        if (filled > 1 && !row.IsForeign())
        {
            aligned = aligned && (width == 0 || width == filled);
            diagonal = row[nRows++].empty() && diagonal;
            width = filled;
        }
    }
    aligned = aligned && !(diagonal && nRows > 2);
    // With --columns the user has counted the empty columns too.
    if (!aligned && !source.options.columns.empty())
    {
        return;
    }
    std::vector<uint32_t> ends = {0};
    for (Row& row : rows)
    {
        const auto first = static_cast<uint32_t>(ends.size() - 1);
        for (std::size_t column = 0; column < row.size; ++column)
        {
            if (!row[column].empty() || (used[column] && !aligned))
            {
                ends.push_back(m_ends[row.first + column + 1]);
            }
        }
        row.first = first;
        row.size = static_cast<uint32_t>(ends.size() - 1) - first;
    }
    m_ends = std::move(ends);
}

Quantity
Table::GetQuantity(const Row& row, std::size_t column, std::string_view what) const
{
    const std::string_view cell = row[column];
    const auto quantity = ParseQuantity(cell);
    if (!quantity)
    {
        row.Fail(std::string(what) + " is " +
                 (cell.empty() ? "missing" : Quote(cell) + ", not a finite number") +
                 (cell.find_first_of("0123456789") < 2 ? " in a known unit" : ""));
    }
    const std::string_view number = Trim(cell.substr(0, cell.size() - quantity->unit.name.size()));
    if (CouldBeGrouped(number) && m_decimalMarks.find(number[number.size() - 4]) == NONE)
    {
        row.Fail(std::string(what) + " is " + Quote(cell) + ", which could be " +
                 FormatNumber(quantity->value) + " or " + FormatNumber(quantity->value * 1000, 7) +
                 "; save the file with decimal points and no thousands marks");
    }
    return *quantity;
}

} // namespace pcsma
