// SPDX-License-Identifier: GPL-2.0-only

#include "io/report.h"

#include "pcsma-escape.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <stdexcept>

namespace pcsma
{

namespace
{

constexpr int COLUMN_DIGITS = 6;
constexpr int KEY_DIGITS = 8;

/// Formats a Value for one Format.
struct Printer
{
    Format format;
    int digits{COLUMN_DIGITS};

    std::string operator()(const Report::Column& column, std::size_t row) const
    {
        const double* number = std::get_if<double>(&column.values[row]);
        return column.hasBlanks && number && std::isnan(*number)
                   ? ""
                   : std::visit(*this, column.values[row]);
    }

    std::string operator()(double value) const
    {
        if (format == Format::TABLE)
        {
            return FormatNumber(value, digits);
        }
        return format == Format::JSON && !std::isfinite(value) ? "null" : FormatNumber(value);
    }

    template <typename Integer>
    std::string operator()(Integer value) const
    {
        return std::to_string(value);
    }

    std::string operator()(bool value) const
    {
        return value ? "true" : "false";
    }

    std::string operator()(std::string text) const
    {
        if (format == Format::JSON)
        {
            using nlohmann::json;
            return json(text).dump(-1, ' ', false, json::error_handler_t::replace);
        }
        if (format == Format::CSV)
        {
            return EscapeCsv(text);
        }
        std::replace_if(text.begin(), text.end(), IsControl, ' ');
        return text;
    }
};

/// In characters, not bytes.
std::size_t
GetWidth(const std::string& text)
{
    return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char c) {
        return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U;
    }));
}

/// Append @p cells to @p lines as a column, one a line.
void
AppendColumn(std::vector<std::string>& lines, const std::vector<std::string>& cells)
{
    std::size_t start = 0;
    for (const std::string& line : lines)
    {
        start = std::max(start, line.empty() ? 0 : GetWidth(line) + 2);
    }
    lines.resize(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
    {
        lines[i].append(start - GetWidth(lines[i]), ' ').append(cells[i]);
    }
}

} // namespace

Report::Report(const Graph& graph)
{
    AddColumn("node", ListNames(graph));
    m_columns.back().jsonName = "nodes";
}

Report::Report(const Graph& graph,
               const std::vector<double>& p,
               const std::vector<double>& throughput,
               const std::string& method,
               double seconds)
    : Report(graph)
{
    AddColumn("p", p);
    AddColumn("throughput", throughput);
    AddKey("method", method);
    AddKey("seconds", seconds);
}

void
Report::LeaveOut(Format format)
{
    m_columns.back().absentFrom = format;
}

void
Report::AddSection(const std::string& name, const Report& section, InCsv inCsv)
{
    m_parts.emplace_back(section).m_name = name;
    m_parts.back().m_inCsv = inCsv;
}

std::string
Report::ToString(Format format) const
{
    if (format == Format::JSON)
    {
        return "{" + ToJsonMembers() + "}\n";
    }
    const auto isAlone = [](const Report& part) { return part.m_inCsv == ALONE_IN_CSV; };
    const auto alone = std::find_if(m_parts.begin(), m_parts.end(), isAlone);
    return format == Format::TABLE ? ToTable() : (alone == m_parts.end() ? *this : *alone).ToCsv();
}

void
Report::Print(Format format) const
{
    std::cout << ToString(format);
}

void
Report::Append(Column column)
{
    if (!m_columns.empty() && column.values.size() != GetNRows())
    {
        throw std::logic_error("the column " + column.name + " has the wrong length");
    }
    m_columns.push_back(std::move(column));
}

std::size_t
Report::GetNRows() const
{
    return m_columns.empty() ? 0 : m_columns.front().values.size();
}

std::string
Report::ToTable() const
{
    std::vector<std::string> rows;
    for (const Column& column : m_columns)
    {
        if (column.absentFrom == Format::TABLE)
        {
            continue;
        }
        std::vector<std::string> cells = {column.name};
        for (std::size_t row = 0; row < column.values.size(); ++row)
        {
            cells.push_back(Printer{Format::TABLE}(column, row));
        }
        AppendColumn(rows, cells);
    }
    std::vector<std::string> keys;
    std::vector<std::string> values;
    for (const auto& [name, value] : m_keys)
    {
        keys.push_back(name);
        values.push_back(
            std::visit(Printer{Format::TABLE, name == "seconds" ? 3 : KEY_DIGITS}, value));
    }
    AppendColumn(keys, values);

    std::vector<std::string> blocks = {Join(rows, "\n") + '\n', Join(keys, "\n") + '\n'};
    blocks.erase(std::remove(blocks.begin(), blocks.end(), "\n"), blocks.end());
    for (const Report& part : m_parts)
    {
        blocks.push_back((part.m_name.empty() ? "" : part.m_name + ":\n") + part.ToTable());
    }
    return Join(blocks, "\n");
}

std::string
Report::ToCsv() const
{
    const Printer print{Format::CSV};
    std::string text;
    for (std::size_t row = 0; row <= GetNRows(); ++row)
    {
        std::vector<std::string> cells;
        for (const Column& column : m_columns)
        {
            if (column.absentFrom != Format::CSV)
            {
                cells.push_back(row == 0 ? print(column.name) : print(column, row - 1));
            }
        }
        text += Join(cells, ",") + '\n';
    }
    return text;
}

std::string
Report::ToJsonMembers() const
{
    const Printer print{Format::JSON};
    std::vector<std::string> members;
    for (const Column& column : m_columns)
    {
        std::vector<std::string> items;
        for (const Value& value : column.values)
        {
            items.push_back(std::visit(print, value));
        }
        members.push_back(print(column.jsonName) + ": [" + Join(items, ", ") + "]");
    }
    for (const auto& [name, value] : m_keys)
    {
        members.push_back(print(name) + ": " + std::visit(print, value));
    }
    for (const Report& part : m_parts)
    {
        const std::string inner = part.ToJsonMembers();
        members.push_back(part.m_name.empty() ? inner : print(part.m_name) + ": {" + inner + "}");
    }
    return Join(members, ",\n ");
}

std::vector<std::string>
ListNames(const Graph& graph)
{
    std::vector<std::string> names;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        names.push_back(graph.GetName(node));
    }
    return names;
}

} // namespace pcsma
