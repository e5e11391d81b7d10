// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_TABLE_H
#define PCSMA_INTERNAL_TABLE_H

#include "io/internal/headings.h"

#include <map>

namespace pcsma
{

/// The most rows of titles above a table that are passed over unasked.
constexpr std::size_t MAX_TITLE_ROWS = 20;

/// The attributes of a node or a link, by name. Of two with one name, the first counts.
using Record = std::vector<std::pair<std::string, std::string>>;

class Table;

/// A view of one row. Valid while its table lives.
struct Row
{
    /// Empty past the last cell.
    std::string_view operator[](std::size_t column) const;

    /// Whether it lacks the file's separator, and was split at another one.
    bool IsForeign() const;

    /// Whether it was split at spaces, which may as well be part of a name.
    bool IsSplitAtBlanks() const
    {
        return size > 1 && separator == BLANKS;
    }

    /// How many of its cells pass IsValue(), or are quantities after the first two.
    std::size_t CountValues() const;

    /// The cells, with a space between each two.
    std::string GetText() const;

    Headings GetHeadings() const;

    [[noreturn]] void Fail(const std::string& cause, const Hints& hints = {}) const;

    /// Warn that it was taken for @p what, and offer --skip-lines @p skip for the @p purpose.
    void WarnTakenFor(const std::string& what,
                      std::size_t skip = 0,
                      const std::string& purpose = "") const;

    const Table* table{nullptr};
    uint32_t first{0}; ///< index of its first cell
    uint32_t size{0};
    uint32_t line{0};
    char separator{','};
    char lead{0}; ///< its first character in the file
};

/// All the rows of a file in compact form, so that a reader can see the whole before it decides.
class Table
{
  public:
    /// An empty table. @param from must outlive it
    explicit Table(const Source& from)
        : source(from)
    {
    }

    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;

    /// Add the rows of the source, which holds delimited text or a nested list.
    /// @param ofValues a unit after a number is no cell of its own, as in "a b 5 Mbps"
    void Split(bool ofValues = false);

    /// @param separator LABEL for a row that opens with a node's name, as "a: b c" does
    Row& AddRow(std::size_t line, const Fields& cells, char separator = ',');

    /// Add a row with a column for each name, old or new.
    void AddRecord(std::size_t line, const Record& record);

    /**
     * A cell that must be a number, perhaps with a unit.
     * @param what the quantity, for the message
     * @throws InputError also for 1,234 or 1.234, where the mark may be one of thousands
     */
    Quantity GetQuantity(const Row& row, std::size_t column, std::string_view what) const;

    static constexpr char LABEL = ':';

    const Source& source;
    std::vector<Row> rows{};
    bool hasRecords{false}; ///< and so neither titles nor a row for a header
    /// The names in the records. Else the likeliest comment above the rows that is as wide as they.
    Headings headings{};
    /// Comments that could be rows whose first cell starts with #, split as rows are.
    std::vector<CsvRow> doubtfulComments{};

  private:
    friend struct Row;

    /// Take @p comment for the header if it may be one, or for a row that may be meant.
    void AddComment(CsvRow comment);

    /// Remove the empty cells that only indent the table, or line up its columns.
    void RemovePadding();

    std::string m_text;              ///< every cell, end to end
    std::vector<uint32_t> m_ends{0}; ///< cell i is [m_ends[i], m_ends[i + 1]) of m_text
    std::map<std::string, std::size_t> m_columns; ///< of the records, by name in lower case
    char m_separator{','};
    /// Those of . and , that a split table shows to be decimal marks, or else that are customary.
    std::string m_decimalMarks{".,"};
};

/// Whether @p text starts as a list of lists, perhaps under comments or after "A = np.array(".
bool IsNestedList(std::string_view text);

/// Add a row to @p table for each inner list of its source, of which IsNestedList() must hold.
void ReadNestedList(Table& table);

/// Whether @p cell is a number, or stands in the place of one, as NaN and "saturated" do.
bool IsValue(std::string_view cell);

/// Whether @p cell is blank, a dash, or a word such as NaN.
bool IsUnmeasured(std::string_view cell);

/// Whether the one mark in @p number could as well part thousands, as in 1,234 and 12.345.
bool CouldBeGrouped(std::string_view number);

} // namespace pcsma

#endif // PCSMA_INTERNAL_TABLE_H
