// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-readers.h"

namespace pcsma
{

namespace
{

using Rows = std::vector<Row>;

/// UNKNOWN for a cell that is left blank.
std::optional<double>
ParseEntry(std::string_view cell)
{
    if (cell.size() == 1 && IsDigit(cell[0]))
    {
        return cell[0] - '0';
    }
    const std::string word = ToLower(cell);
    if (IsOneOf(word, {"", "-", "true", "false"}))
    {
        return word == "true" ? 1 : word == "false" ? 0 : UNKNOWN;
    }
    const auto quantity = ParseQuantity(cell);
    return quantity ? std::optional(quantity->value) : std::nullopt;
}

/// How many cells of a block of the table are of each kind.
struct Census
{
    Census(const Rows& rows, std::size_t firstRow, std::size_t firstColumn)
    {
        for (std::size_t row = firstRow; row < rows.size(); ++row)
        {
            for (std::size_t column = firstColumn; column < rows[row].size; ++column)
            {
                const auto entry =
                    IsMissing(rows[row][column]) ? UNKNOWN : ParseEntry(rows[row][column]);
                ++(!entry                                             ? words
                   : *entry == 0 || *entry == 1 || std::isnan(*entry) ? binary
                                                                      : otherNumbers);
            }
        }
    }

    std::size_t binary{0};
    std::size_t otherNumbers{0};
    std::size_t words{0};
};

bool
Fits(const Rows& rows, const Square& square, bool weighs)
{
    std::unordered_set<std::string_view> names;
    const std::size_t width = square.n + (square.rowLabels ? 1 : 0);
    // A triangle of weights, or a table whose pairs without a link are blank, is ragged.
    bool blanksAllowed = weighs &&
                         (square.n > 4 || (square.n > 3 && rows[square.firstRow].size == 1)) &&
                         (square.header || (rows.back().size == width && !square.rowLabels));
    if (square.header)
    {
        const Row& header = rows[square.firstRow - 1];
        const bool corner = square.rowLabels && header.size == square.n + 1;
        if ((header.size != square.n && !corner) || (header.IsForeign() && !square.rowLabels))
        {
            return false;
        }
        for (std::size_t column = header.size - square.n; column < header.size; ++column)
        {
            names.insert(header[column]);
        }
        // The first row of a symmetric matrix would pass for a corner and names.
        if (names.size() != square.n || names.count("") > 0 ||
            (corner && IsValue(header[0]) &&
             (square.n < 3 || !all_of(names, ParseWholeNumber) ||
              Census(rows, square.firstRow, 1).otherNumbers > 0)))
        {
            return false;
        }
        // Spreadsheets leave zeros blank, and only so clear a frame tells that from a ragged table.
        blanksAllowed = blanksAllowed || (corner && (header[0].empty() || weighs));
    }
    return std::all_of(rows.begin() + square.firstRow, rows.end(), [&](const Row& row) {
        const bool blankDiagonal = weighs && &row == &rows.back() && row.size + 1 == width &&
                                   rows[square.firstRow][width - square.n].empty();
        return (row.size == width || (row.size < width && blanksAllowed) || blankDiagonal) &&
               (!square.rowLabels ||
                (square.header ? names.erase(row[0]) > 0 : names.insert(row[0]).second));
    });
}

/// Whether @p row holds words where a matrix has entries.
bool
IsText(const Row& row)
{
    std::size_t words = 0;
    for (std::size_t column = 0; column < row.size; ++column)
    {
        words += ParseEntry(row[column]) || IsValue(row[column]) ? 0 : 1;
    }
    return words > 1 || (words == 1 && (row.size <= 2 || ParseEntry(row[0])));
}

/// Whether the row @p top has, after its corner, the names that open the rows below it.
bool
NamesRows(const Rows& rows, std::size_t top)
{
    return top + 2 < rows.size() && rows[top].size > 3 && IsText(rows[top]) &&
           rows[top][1] == rows[top + 1][0] && rows[top][2] == rows[top + 2][0];
}

std::size_t
SkipText(const Rows& rows)
{
    const auto end = rows.begin() + std::min(rows.size() - 1, MAX_TITLE_ROWS);
    const bool framed = NamesRows(rows, 0) && rows[0][0].empty(); // whatever words its rows hold
    return framed ? 1 : std::find_if_not(rows.begin(), end, IsText) - rows.begin();
}

[[noreturn]] void
FailAsNotSquare(const Table& table)
{
    const Rows& rows = table.rows;
    const auto first = rows.begin() + SkipText(rows);
    const auto odd =
        std::find_if(first, rows.end(), [&](const Row& row) { return row.size != first->size; });
    const std::string width = std::to_string(first->size);
    table.source.Fail(
        (odd == rows.end() ? first : odd)->line,
        odd == rows.end()
            ? "the matrix has " + std::to_string(rows.end() - first) + " rows and " + width +
                  " columns; it must be square, with the same names on both sides"
            : "this row of the matrix has " + std::to_string(odd->size) + " fields, but line " +
                  std::to_string(first->line) + " has " + width,
        {{"--input-format edges", "for edges"}, {"--range R", "for positions"}});
}

/// The entry for the pair @p row and @p column, or UNKNOWN where there is none.
double
GetEntry(const Source& source, const Row& row, std::size_t column)
{
    const std::string_view cell = row[column];
    const bool weighted = source.Weighs() || source.options.format == GraphFormat::MATRIX;
    const auto entry = weighted && IsMissing(cell) ? UNKNOWN : ParseEntry(cell);
    if (!entry || (*entry < 0 && !source.Weighs()) || (*entry > 0 && *entry != 1 && !weighted))
    {
        row.Fail(entry ? "the matrix holds weights, such as " + Quote(cell) + ", not just 0 and 1"
                       : "the matrix entry " + Quote(cell) + " is not a number",
                 {{entry ? "--input-format matrix" : "", "to join nodes wherever it is not 0"},
                  {entry ? "--min-link X" : "", "to keep the strong links"},
                  {entry ? "--max-link X" : "", "to keep the short ones"},
                  {"--input-format edges", "for edges"},
                  {"--range R", "for positions"}});
    }
    return *entry;
}

/// Add the links of the @p rows, whose entries start in the column @p offset.
void
AddLinks(const Source& source,
         const std::vector<const Row*>& rows,
         std::size_t offset,
         GraphBuilder& builder)
{
    const GraphFileOptions& options = source.options;
    bool blanks = false;
    bool weighted = source.Weighs();
    for (uint32_t i = 0; i < rows.size(); ++i)
    {
        blanks = blanks || rows[i]->size + 1 < rows.size() + offset;
        for (uint32_t j = 0; j + offset < rows[i]->size; ++j)
        {
            const double entry = GetEntry(source, *rows[i], j + offset);
            blanks = blanks || (i != j && std::isnan(entry));
            weighted = weighted || (entry != 0 && entry != 1 && !std::isnan(entry));
        }
    }
    // Where blanks mark the pairs without a link, a loss or a distance may well be 0.
    const bool zeroCounts = blanks && options.maxLink;
    bool doubted = !options.maxLink || std::isinf(*options.maxLink);
    for (uint32_t i = 0; i < rows.size(); ++i)
    {
        for (uint32_t j = 0; j + offset < rows[i]->size; ++j)
        {
            const double entry = GetEntry(source, *rows[i], j + offset);
            if (entry == 0 && i != j && !zeroCounts && !std::exchange(doubted, true))
            {
                source.Warn(rows[i]->line, "took 0 for no link, though it is below --max-link");
            }
            if (std::isnan(entry) || (entry == 0 && !zeroCounts))
            {
                continue;
            }
            const bool mutual = GetEntry(source, *rows[j], i + offset) > 0;
            if (!mutual && !options.symmetrize && !source.Weighs())
            {
                rows[i]->Fail("the matrix is asymmetric: " + Quote(builder.names[i]) + " hears " +
                                  Quote(builder.names[j]) + ", but not the reverse",
                              {{"--symmetrize", "to join such pairs"},
                               {"--symmetrize --drop-self-loops", "to join such pairs"}});
            }
            if (i <= j || !mutual || weighted)
            {
                const auto weight = ParseQuantity((*rows[i])[j + offset]).value_or(Quantity{entry});
                const std::size_t line = rows[i]->line;
                builder.AddEdge(line, i, j, weighted ? builder.Weigh(line, weight) : UNKNOWN);
            }
        }
    }
}

} // namespace

std::optional<Square>
FindSquare(const Table& table)
{
    const Rows& rows = table.rows;
    for (std::size_t top = 0; top < std::min(rows.size(), MAX_TITLE_ROWS); ++top)
    {
        const std::size_t n = rows.size() - top;
        for (const Square& square : {Square{top + 1, n - 1, true, true},
                                     Square{top, n, false, false},
                                     Square{top + 1, n - 1, true, false},
                                     Square{top, n, false, true}})
        {
            const bool framed = square.header && square.rowLabels && square.n >= 3;
            if (square.n > 0 && Fits(rows, square, table.source.Weighs()) &&
                (framed || !IsText(rows[square.firstRow])))
            {
                return square;
            }
        }
        if (NamesRows(rows, top) ||
            (!IsText(rows[top]) && (n <= 3 || rows[top].GetText() != std::to_string(n - 1))))
        {
            break;
        }
    }
    return std::nullopt;
}

bool
IsSurelyMatrix(const Table& table)
{
    const auto square = FindSquare(table);
    if (!square || square->n < 2)
    {
        return false;
    }
    const auto at = [&](std::size_t i, std::size_t j) {
        return table.rows[square->firstRow + i][j + (square->rowLabels ? 1 : 0)];
    };
    // Off a constant diagonal, powers are negative, distances are positive, and both often mutual.
    bool symmetric = true;
    bool negative = true;
    bool positive = ParseNumber(at(0, 0)) == 0.0;
    for (std::size_t i = 0; i < square->n; ++i)
    {
        for (std::size_t j = 0; j < square->n; ++j)
        {
            const bool level = i == j && at(i, j) == at(0, 0);
            const bool above = i != j && ParseNumber(at(i, j)) > 0.0;
            symmetric = symmetric && (i == j ? level : at(i, j) == at(j, i));
            negative = negative && (i == j ? level : !above);
            positive = positive && (level || above);
        }
    }
    const bool asked =
        table.source.Cuts() ? symmetric || negative : positive && table.source.options.range;
    const bool small = square->n == 2 && !asked;
    return (square->header && square->rowLabels) || square->n > 4 ||
           (!small && (symmetric || negative || positive));
}

bool
IsMatrix(const Table& table)
{
    const Rows& rows = table.rows;
    const auto square = FindSquare(table);
    if (!square)
    {
        const std::size_t first = SkipText(rows);
        if (rows[first].size < 3 || first + 1 == rows.size() || rows[first + 1].size == 1)
        {
            return false;
        }
        const Census census(rows, first, rows[first].size > 3 ? 1 : 0);
        return (first > 0 && NamesRows(rows, first - 1)) ||
               (census.otherNumbers == 0 && census.binary >= 3 * census.words &&
                rows[first].separator != Table::LABEL);
    }
    const auto [firstRow, n, header, rowLabels] = *square;
    const Census census(rows, firstRow, rowLabels ? 1 : 0);
    const bool weighs = table.source.Weighs();
    if (weighs && IsSurelyMatrix(table))
    {
        return true;
    }
    if (census.words > census.binary / 3 && !(header && rowLabels))
    {
        return false;
    }
    const auto at = [&, top = firstRow](std::size_t i, std::size_t j) { return rows[top + i][j]; };
    if (n > 3 || (header && rowLabels && !ParseNumber(rows[firstRow - 1][0]) && census.words == 0 &&
                  (n > 1 || census.binary > 0)))
    {
        // A list of links may be square by chance.
        return rowLabels || census.otherNumbers == 0 || at(0, 0) == at(1, 1) ||
               !(weighs || (header && Layout(table).roles.HasEnds()));
    }
    // Rows of two or three fields are also what an edge list has.
    if (census.otherNumbers > 0 || census.words > 1)
    {
        return n == 3 && !rowLabels &&
               ((at(0, 1) == at(1, 0) && at(0, 2) == at(2, 0) && at(1, 2) == at(2, 1)) ||
                (weighs && at(0, 0) == at(1, 1) && at(0, 0) == at(2, 2)));
    }
    if (n == 2 && rowLabels)
    {
        return header || !ParseNumber(at(0, 0));
    }
    if (n == 2 && header)
    {
        return at(0, 1) == at(1, 0) && at(0, 0) == at(1, 1) && !ParseNumber(rows[firstRow - 1][0]);
    }
    return n == 3 || (n == 2 && (at(0, 0) == at(0, 1) || at(1, 0) == at(1, 1)));
}

GraphFile
ReadMatrix(const Table& table)
{
    const Source& source = table.source;
    const auto square = FindSquare(table);
    if (!square)
    {
        FailAsNotSquare(table);
    }
    const auto [firstRow, n, header, rowLabels] = *square;
    const Row& top = table.rows[header ? firstRow - 1 : 0];
    const std::string_view corner = header && top.size > n ? top[0] : "";
    if (IsValue(corner))
    {
        source.Warn(top.line,
                    "took the first row and column for names, though they could be weights; leave "
                    "the corner blank");
    }
    GraphBuilder builder(source);
    builder.SetWeightUnit(Heading(corner).unit);
    for (std::size_t i = 0; i < n; ++i)
    {
        const Row& row = table.rows[header ? firstRow - 1 : firstRow + i];
        builder.DeclareNode(row.line,
                            header || rowLabels ? std::string(row[header ? row.size - n + i : 0])
                                                : std::to_string(i));
    }
    // Rows that have names may come in any order.
    std::vector<const Row*> rows(n);
    for (std::size_t i = 0; i < n; ++i)
    {
        const Row& row = table.rows[firstRow + i];
        rows[rowLabels ? *builder.FindNode(row[0]) : i] = &row;
    }
    AddLinks(source, rows, rowLabels ? 1 : 0, builder);
    return builder.Build(GraphFormat::MATRIX, header || rowLabels);
}

} // namespace pcsma
