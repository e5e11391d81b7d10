// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_TABLE_H
#define PCSMA_INTERNAL_TABLE_H

#include "io/internal/source.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pcsma
{

/// All the rows of a file in compact form, so that a reader can see the whole before it decides.
class Table
{
  public:
    /// A view of one row. Valid while its table lives.
    class Row
    {
      public:
        std::size_t size() const;

        /// Empty past the last cell.
        std::string_view operator[](std::size_t column) const;

        std::size_t GetLine() const;

        /// Whether it lacks the file's separator, and was split at another one.
        bool IsForeign() const;

        /// Whether it was split at spaces, which may as well be part of a name.
        bool IsSplitAtBlanks() const;

        /// How many of its cells are numbers.
        std::size_t CountNumbers() const;

        /// The cells, with a space between each two.
        std::string GetText() const;

        /// The cells as headings, by ToKey().
        std::vector<std::string> GetKeys() const;

      private:
        friend class Table;

        const Table* m_table{nullptr};
        uint32_t m_first{0}; ///< index of its first cell
        uint32_t m_size{0};
        uint32_t m_line{0};
        char m_separator{','};
    };

    /// Split @p source, which holds delimited text or a nested list and must outlive the table.
    explicit Table(const Source& source);

    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;

    std::size_t size() const;
    const Row& operator[](std::size_t row) const;

    const Source& GetSource() const;

    /// The last comment above the first row as headings, if there are as many as that row's cells.
    const std::vector<std::string>& GetCommentKeys() const;

    /**
     * A cell that must be a number.
     * @param what the quantity, for the message
     * @throws InputError also for 1,234 or 1.234, where the mark may be one of thousands
     */
    double GetNumber(const Row& row, std::size_t column, std::string_view what) const;

  private:
    void ReadDelimited();
    void AddRow(std::size_t line, const std::vector<std::string>& cells, char separator);

    /// Remove the empty cells that only indent the table, or line up its columns.
    void RemovePadding();

    /// Which of . and , the table shows to be decimal marks.
    const std::string& GetDecimalMarks() const;

    const Source& m_source;
    std::string m_text;              ///< every cell, end to end
    std::vector<uint32_t> m_ends{0}; ///< cell i is [m_ends[i], m_ends[i + 1]) of m_text
    std::vector<Row> m_rows;
    std::vector<std::string> m_commentKeys;
    char m_separator{','};
    mutable std::optional<std::string> m_decimalMarks;
};

/// Whether the one mark in @p number could as well part thousands, as in 1,234 and 12.345.
bool CouldBeGrouped(std::string_view number);

/// The most rows of titles above a table that are passed over unasked.
constexpr std::size_t MAX_TITLE_ROWS = 20;

/// What each column of a table holds, by ToKey(), and where its data starts.
struct Header
{
    std::vector<std::string> keys;
    std::size_t firstRow{0};
};

/**
 * The header that --columns gives. Its entries pick columns by heading ("x=east", or "x" for
 * "x=x") if some row has all those headings, and else name the columns from the left.
 */
Header ApplyColumnsOption(const Table& table);

/// The cause for a row that has more than @p width fields.
std::string DescribeWideRow(const Table::Row& row, std::size_t width);

/// The index in @p keys of the earliest of @p names that is there.
std::optional<std::size_t> FindColumn(const std::vector<std::string>& keys,
                                      std::initializer_list<std::string_view> names);

/// The column that names the nodes.
std::optional<std::size_t> FindNameColumn(const std::vector<std::string>& keys);

} // namespace pcsma

#endif // PCSMA_INTERNAL_TABLE_H
