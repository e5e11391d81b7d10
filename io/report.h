// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_IO_REPORT_H
#define PCSMA_IO_REPORT_H

#include "base/text.h"
#include "pcsma-network.h"

#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

namespace pcsma
{

enum class Format
{
    TABLE, ///< aligned columns with six digits, then the keys
    CSV,   ///< the columns alone, with every digit
    JSON,  ///< one object with an array per column, then the keys; NaN and infinity are null
};

/// A command's result: columns of equal length, and single values under keys.
class Report
{
  public:
    using Value = std::variant<double, int64_t, uint64_t, bool, std::string>;

    struct Column
    {
        std::string name;
        std::string jsonName;
        std::vector<Value> values;
        std::optional<Format> absentFrom{};
        bool hasBlanks{false};
    };

    /// What becomes of a section in CSV, which holds one table.
    enum InCsv
    {
        ABSENT_FROM_CSV,
        ALONE_IN_CSV
    };

    /// An empty report, for results that are not per node.
    Report() = default;

    /// The column node, which is "nodes" in JSON.
    explicit Report(const Graph& graph);

    /// The columns node ("nodes" in JSON), p and throughput, and the keys method and seconds.
    Report(const Graph& graph,
           const std::vector<double>& p,
           const std::vector<double>& throughput,
           const std::string& method,
           double seconds);

    /// Append a column of numbers, integers, booleans or strings.
    template <typename T>
    void AddColumn(const std::string& name, const std::vector<T>& values)
    {
        AddColumnOf(name, values, [](const T& value) { return value; });
    }

    /// Append the column of what @p get, a function or a member, makes of each of @p rows.
    template <typename Rows, typename Get>
    void AddColumnOf(const std::string& name, const Rows& rows, const Get& get)
    {
        Column column{name, name, {}};
        for (const auto& row : rows)
        {
            column.values.push_back(ToValue(std::invoke(get, row)));
        }
        Append(std::move(column));
    }

    /// Leave the column that was added last out of a table, or out of CSV.
    void LeaveOut(Format format);

    /// In a table and in CSV, leave NaN blank in the column that was added last.
    void LeaveBlanks()
    {
        m_columns.back().hasBlanks = true;
    }

    /// Append a number, an integer, a boolean or a string.
    template <typename T>
    void AddKey(const std::string& name, const T& value)
    {
        m_keys.emplace_back(name, ToValue(value));
    }

    /// Append a second table: an object under @p name in JSON.
    void AddSection(const std::string& name, const Report& section, InCsv inCsv = ABSENT_FROM_CSV);

    /// Append the columns of a second table: beside the first's in JSON, and absent from CSV.
    void AddTable(const Report& table)
    {
        m_parts.push_back(table);
    }

    std::string ToString(Format format) const;

    /// Write it to std::cout.
    void Print(Format format) const;

    const std::vector<Column>& GetColumns() const
    {
        return m_columns;
    }

    const std::vector<std::pair<std::string, Value>>& GetKeys() const
    {
        return m_keys;
    }

    /// The sections and further tables, in order.
    const std::vector<Report>& GetParts() const
    {
        return m_parts;
    }

    /// Of a section; else empty.
    const std::string& GetName() const
    {
        return m_name;
    }

  private:
    template <typename T>
    static Value ToValue(const T& value)
    {
        if constexpr (std::is_same_v<T, bool>)
        {
            return value;
        }
        else if constexpr (std::is_integral_v<T>)
        {
            return std::conditional_t<std::is_signed_v<T>, int64_t, uint64_t>{value};
        }
        else
        {
            return std::conditional_t<std::is_floating_point_v<T>, double, std::string>(value);
        }
    }

    void Append(Column column);
    std::size_t GetNRows() const;
    std::string ToTable() const;
    std::string ToCsv() const;
    std::string ToJsonMembers() const;

    std::vector<Column> m_columns;
    std::vector<std::pair<std::string, Value>> m_keys;
    std::vector<Report> m_parts;
    std::string m_name;
    InCsv m_inCsv{ABSENT_FROM_CSV};
};

/// The names of the nodes, in order.
std::vector<std::string> ListNames(const Graph& graph);

} // namespace pcsma

#endif // PCSMA_IO_REPORT_H
