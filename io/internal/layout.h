// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_LAYOUT_H
#define PCSMA_INTERNAL_LAYOUT_H

#include "io/internal/table.h"

namespace pcsma
{

/**
 * What each row and column of a table is, for edges, positions, values and flows alike. The header
 * is the row near the top whose headings name what is wanted. Failing that it is a comment that
 * does, or the last of the rows of words above columns of numbers.
 */
struct Layout
{
    /**
     * Finds the rows, and the roles that the headings or --columns give.
     * @param quantity the column of values that is wanted; none for a graph
     */
    explicit Layout(const Table& from, std::string_view quantity = {});

    /**
     * Call once the table is known to be what was wanted. Drops a row of totals, and warns of that
     * and of comments that could be rows.
     * @throws InputError for two columns of one role
     */
    void Settle(bool mayHaveFooter = true);

    /// Whether @p test holds for the cell of every row in @p column.
    template <typename Test>
    bool All(std::size_t column, Test test) const
    {
        return all_of(rows,
                      [&](const Row* row) { return static_cast<bool>(test((*row)[column])); });
    }

    /// Warn of the header, or else of the file.
    void Warn(const std::string& cause, const Hints& hints = {}) const
    {
        source.Warn(line, cause, hints);
    }

    /// Whether @p column could name the nodes: it is full, and nothing in it comes twice.
    bool IsKey(std::size_t column) const;

    /// Whether some cell of column @p a is in column @p b too, as the two ends of edges are.
    bool Shares(std::size_t a, std::size_t b) const;

    /// Whether @p column numbers the rows, from 0 or from 1.
    bool Counts(std::size_t column) const;

    /// Whether it has those same numbers, but in another order.
    bool IsShuffled(std::size_t column) const;

    /// Whether @p column has one cell throughout.
    bool IsConstant(std::size_t column) const
    {
        return All(column, [&](std::string_view cell) { return cell == (*rows[0])[column]; });
    }

    /// The number of cells in the header or the widest row.
    std::size_t GetWidth() const;

    /// An empty one for a column that has none.
    const Heading& GetHeading(std::size_t column) const;

    /// A cell that must be a number. Its unit is its own, or its row's, or its heading's.
    Quantity GetQuantity(const Row& row, std::size_t column, std::string_view what) const;

    /// Take the numbers in @p column as they stand, with a warning if it is headed by a unit that
    /// is no ratio, or by a remark in brackets.
    void IgnoreUnit(std::size_t column);

    /// "column 'rssi'" or "column 3", for a message.
    std::string Describe(std::size_t column) const;

    /// "--columns weight=rssi", for a hint.
    std::string Pick(Roles::Role role, std::size_t column) const;

    /// @throws InputError if @p row has more than @p width cells
    void RequireAtMost(const Row& row, std::size_t width) const;

    /// Add each column to those that @p file used or ignored. Only the roles in that span count.
    void Account(GraphFile& file, Roles::Role first, Roles::Role last) const;

    const Table& table;
    const Source& source;
    std::vector<const Row*> titles{};
    const Row* header{nullptr};
    std::size_t line{0}; ///< of the header, or 0
    std::vector<const Row*> rows{};
    Headings headings{};
    Roles roles{};
    Roles given{};        ///< those of the roles that --columns gave
    bool isTyped{false};  ///< the header has a word above a column of numbers
    bool isListed{false}; ///< --columns named the columns from the left
};

/// Tells whether a column such as "enabled", "status" or "skip" switches a row off.
using Switch = std::function<bool(const Row*)>;

/// @param column may be NO_COLUMN, which leaves every row on
Switch ReadSwitch(const Layout& layout, std::size_t column);

/**
 * Warn of the first row that a column without a role seems to switch off.
 * @param what a row is: "link", "node", "flow" or "value"
 * @return whether there is one
 */
bool WarnOfSwitches(const Layout& layout, std::string_view what);

/// Warn of two other columns that could as well be the ends.
void WarnOfOtherEnds(const Layout& layout);

/// If @p column has no unit, warn of one that a title, a comment or another cell near the top
/// names.
void WarnOfStrayUnit(const Layout& layout, std::size_t column, const UnitTest& isWanted);

/// Warn of a column without a role that puts the rows on several channels.
void WarnOfChannels(const Layout& layout);

} // namespace pcsma

#endif // PCSMA_INTERNAL_LAYOUT_H
