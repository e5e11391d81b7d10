// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_CSV_H
#define PCSMA_INTERNAL_CSV_H

#include "io/internal/line-reader.h"
#include "io/internal/source.h"

#include <deque>
#include <functional>
#include <vector>

namespace pcsma
{

/// The most fields in one row.
constexpr std::size_t MAX_FIELDS = 100000;

/// The separator that stands for any run of spaces and tabs.
constexpr char BLANKS = ' ';

using Fields = std::vector<std::string>;

/// One row of a table.
struct CsvRow
{
    std::size_t line{0};             ///< where it starts, from 1
    std::string text;                ///< as it stands in the file
    std::vector<std::string> fields; ///< trimmed and unquoted; the last is never empty
    char separator{0};               ///< at which it was split
    std::size_t comment{0};          ///< where a trailing one starts in the text, or 0
};

/// Whether @p text starts with what a spreadsheet shows for a failed formula, such as `#N/A`.
bool IsSpreadsheetError(std::string_view text);

/// Whether @p cell is a word that programs write in place of a number, such as NaN.
bool IsMissing(std::string_view cell);

/// The separator that @p record suggests: one of , ; | tab and BLANKS, or 0 for a single field.
char DetectSeparator(std::string_view record, bool comments = true);

/**
 * Split @p record, up to a trailing # if it may have @p comments. Separators inside double quotes
 * do not count, nor do those in a field that is in brackets of any kind. Stops after MAX_FIELDS + 1
 * fields.
 * @return where the comment starts, or 0
 */
std::size_t SplitRecord(std::string_view record,
                        char separator,
                        Fields& fields,
                        bool comments = true);

/// The items of a list such as "a b", "1;2" or "['a', 'b']".
Fields SplitList(std::string_view list);

/**
 * Streams the rows of a table, however it was saved. The first rows decide the separator, unless
 * Excel's "sep=" line names it. Blank rows and comments (#, % or //) are passed over; titles and
 * headers are the caller's to tell.
 */
class CsvReader
{
  public:
    /// Gives the next line of a text, or false at its end.
    using LineSource = std::function<bool(std::string&)>;

    /// @param name the file's name, for messages
    CsvReader(LineSource source, std::string name);

    /**
     * @return false at the end of the file
     * @throws InputError for an unclosed quote; LimitError past MAX_FILE_BYTES or MAX_FIELDS
     */
    bool Next(CsvRow& row);

    char separator{0};
    std::string leadingComment{};   ///< the last above the first row, without its mark
    std::vector<CsvRow> comments{}; ///< the first so far, with their marks; they are not split

  private:
    /// Read the text of the next row that is not blank or a comment.
    bool ReadRecord(CsvRow& row);

    /// Append lines to @p row for as long as a quoted field is open.
    void CompleteRecord(CsvRow& row);

    /// Fill m_ahead, and choose the separator from it.
    void LookAhead();

    /// Whether the first row, at its @p own separator, heads rows whose cells hold lists.
    bool IsHeadedAt(char own) const;

    /// Whether a word with a comma in it opens one row, and comes second in another.
    bool HasCommasInNames() const;

    LineSource m_source;
    std::string m_name;
    std::deque<std::pair<std::size_t, std::string>> m_ahead; ///< line and text of unsplit rows
    std::size_t m_line{0};
    bool m_commasInNames{false};
    bool m_hashesInNames{false}; ///< so that no comment follows a row
    bool m_started{false};       ///< a row has been read
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_CSV_H
