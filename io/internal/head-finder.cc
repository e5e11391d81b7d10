// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/head-finder.h"

#include <tuple>

namespace pcsma
{

namespace
{

/// A row that is like most. It is among the last, but the very last may be a footer or a lone node.
const Row&
FindTypical(const std::vector<Row>& rows)
{
    const auto rate = [](const Row& row) {
        const std::size_t nValues = row.CountValues();
        const bool prose = row.IsForeign() || (row.IsSplitAtBlanks() && row.size > nValues + 2);
        return std::tuple(row.size > 1 && nValues == row.size,
                          !prose && nValues > 0 && row.size > 2,
                          !prose && (row.size > 1 || nValues > 0));
    };
    const auto count = static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(rows.size() - 1, 1, 3));
    return *std::max_element(rows.rbegin(), rows.rbegin() + count, [&](const Row& a, const Row& b) {
        return rate(a) < rate(b);
    });
}

/// Tells the titles and the header from the rows below them.
class HeadFinder
{
  public:
    HeadFinder(const Table& table, std::string_view quantity)
        : m_rows(table.rows),
          m_options(table.source.options),
          m_quantity(quantity),
          m_end(std::min(m_rows.size(), m_options.skipLines ? 1 : MAX_TITLE_ROWS + 1)),
          m_typical(&FindTypical(m_rows))
    {
    }

    /// Whether @p roles are what is wanted of the rows from @p next on.
    bool Suffices(const Roles& roles, std::size_t next) const
    {
        if (!m_quantity.empty())
        {
            return roles.Has(Roles::VALUE) || (roles.HasEnds() && roles.ends == Roles::NAMED);
        }
        const Row& row = next < m_rows.size() ? m_rows[next] : m_rows.back();
        const bool placed = std::max(row.CountValues(), m_typical->CountValues()) >= 2 ||
                            m_options.range ||
                            (m_options.sinr && ParseQuantity(row[roles[Roles::X]])) ||
                            row[roles.GetPoint()].find_first_of("-0123456789([PS") == 0;
        return roles.HasEnds() || (roles.HasPlace() && placed);
    }

    /// The row with the headings that --columns picks.
    const Row* FindPicked() const
    {
        const auto end = m_rows.begin() + std::min(m_rows.size(), MAX_TITLE_ROWS + 1);
        const auto row = std::find_if(m_rows.begin(), end, [this](const Row& candidate) {
            return PickColumns(candidate.GetHeadings(), m_options.columns).has_value();
        });
        return row == end ? nullptr : &*row;
    }

    /// The best of the rows whose headings are known. A title may speak of x and y too.
    const Row* FindNamed() const
    {
        const Row* best = nullptr;
        std::tuple<bool, bool, bool, bool> bestScore;
        for (std::size_t index = 0; index < m_end && !(best && m_rows[index].CountValues() > 0);
             ++index)
        {
            const Row& row = m_rows[index];
            const Row& next = m_rows[std::min(index + 1, m_rows.size() - 1)];
            const std::size_t nValues = row.CountValues();
            const Headings headings =
                nValues == 0 || nValues < next.CountValues() ? row.GetHeadings() : Headings();
            const Roles roles(headings, m_quantity);
            // A title such as "Links from A to B" is wider than the table.
            const bool prose =
                row.IsSplitAtBlanks() &&
                headings.size() -
                        (Unit(row[row.size - 1]).kind == Unit::OTHER || headings.empty() ? 0 : 1) >
                    std::max({next.size, m_typical->size, 3U}) &&
                roles[Roles::NAME] != 0 && roles[Roles::X] != 0;
            const bool ends = roles.HasEnds() && !roles.HasPlace() && !roles.Has(Roles::VALUE);
            if (!prose && Suffices(roles, index + 1) && (!ends || CouldHeadEnds(index, roles)))
            {
                const std::tuple score(nValues == 0,
                                       !row.IsForeign(),
                                       !ends || roles.ends == Roles::NAMED,
                                       headings.size() >= next.size);
                if (!best || score > bestScore || (score == bestScore && !ends))
                {
                    best = &row;
                    bestScore = score;
                }
            }
            else if ((nValues > 1 && nValues == row.size) ||
                     (m_quantity.empty() && row.size <= 3 && Recurs(index)))
            {
                break;
            }
        }
        return best;
    }

    /// The number of rows at the top that are unlike those below.
    std::size_t CountUnlike() const
    {
        std::size_t index = 0;
        while (index < m_end && index + 1 < m_rows.size() && IsUnlike(index))
        {
            ++index;
        }
        return index;
    }

    /// Whether the row @p index is 0, 1, 2 as pandas heads columns that have no names.
    bool IsNumbering(std::size_t index) const
    {
        const Row& row = m_rows[index];
        const std::size_t first = Heading(row[0]).text.empty() ? 1 : 0;
        const bool printed =
            row.lead == ' ' && m_typical->lead != ' ' && m_typical->size == row.size + 1;
        std::size_t unlike = 0;
        for (std::size_t column = first; column < row.size; ++column)
        {
            if (row[column] != std::to_string(column - first) ||
                (row.IsSplitAtBlanks() && !printed))
            {
                return false;
            }
            const auto isWhole = [column](const Row& below) { return ParseInteger(below[column]); };
            unlike += std::none_of(m_rows.begin() + index + 1, m_rows.end(), isWhole) ? 1 : 0;
        }
        return index + 1 < m_rows.size() && row.size > 1 &&
               (first == 1 || printed || (unlike > 1 && !m_options.skipLines));
    }

    bool IsAlike(const Row& row) const
    {
        return !row.IsForeign() && row.size == m_typical->size;
    }

    /// Whether @p row has a word above a column of numbers.
    bool IsTyped(const Row& row) const
    {
        constexpr std::ptrdiff_t ENOUGH = 1000; // rows and columns
        const Row* end = &row + std::clamp(m_typical - &row, std::ptrdiff_t{0}, ENOUGH);
        for (std::size_t column = 0; column < std::min<std::size_t>(row.size, ENOUGH); ++column)
        {
            const auto isWord = [column](const Row& other) {
                return !other[column].empty() && !IsFigure(other[column]);
            };
            const auto isBody = [&](const Row& other) { return IsAlike(other) && !isWord(other); };
            const auto isOtherWord = [&](const Row& other) {
                return isWord(other) && other[column] != row[column];
            };
            if (isWord(row) && IsFigure((*m_typical)[column]) &&
                std::none_of(std::find_if(&row, end, isBody), end, isOtherWord))
            {
                return true;
            }
        }
        return false;
    }

  private:
    /// Whether a word of the row @p index is a node in a later row, other than a copy of that row.
    bool Recurs(std::size_t index) const
    {
        const Row& row = m_rows[index];
        const std::string whole = row.GetText();
        const bool split = !row.IsForeign() || !row.IsSplitAtBlanks();
        const auto matches = [&](std::string_view label) {
            return !label.empty() &&
                   (label == whole || (split && (label == row[0] || label == row[1]))) &&
                   !ParseNumber(label);
        };
        return std::any_of(m_rows.begin() + index + 1, m_rows.end(), [&](const Row& later) {
            return (matches(later[0]) || matches(later[1])) && later.GetText() != whole;
        });
    }

    /// Any two words could be an edge, so the evidence is whether they are like the nodes below.
    bool CouldHeadEnds(std::size_t index, const Roles& roles) const
    {
        const Row& row = m_rows[index];
        const bool typed = IsTyped(row);
        if (roles.ends == Roles::NAMED || row[0].empty())
        {
            return typed || row.size > 3 || !Recurs(index);
        }
        const auto hasStem = [&](const Row& later) {
            return StartsWith(ToKey(later[roles[Roles::SOURCE]]), roles.stem) &&
                   later.GetText() != row.GetText();
        };
        const auto below = m_rows.begin() + index + 1;
        const bool known = roles.ends < (m_options.skipLines ? Roles::DOUBTFUL : Roles::LETTERS);
        const bool onTop = index == 0 || !IsAlike(m_rows[index - 1]);
        const bool unlike = roles.stem.empty() || std::none_of(below, m_rows.end(), hasStem);
        const auto hasEnds = [](const Row& later) { return later.size > 1; };
        return std::any_of(below, m_rows.end(), hasEnds) && !StartsWith(row[2], "{") &&
               !Recurs(index) && (typed || (known && onTop && unlike));
    }

    /// Whether the row @p index, which has only titles above it, is one too, or an unknown header.
    bool IsUnlike(std::size_t index) const
    {
        const Row& row = m_rows[index];
        const std::size_t nValues = row.CountValues();
        const bool names = m_quantity.empty() && !m_options.range; // words may be nodes
        if (nValues == row.size || row.separator == Table::LABEL || StartsWith(row[2], "{") ||
            (names && Recurs(index)))
        {
            return false;
        }
        const auto isNumeric = [](const Row& other) {
            return IsValue(other[0]) && (other.size == 1 || IsFigure(other[1]));
        };
        // Among nodes that are numbered, a word is a title, unless other nodes are words too.
        const Row* body = std::find_if(&row + 1, std::max(&row + 1, m_typical), isNumeric);
        const bool numeric =
            isNumeric(*m_typical) && std::all_of(std::min(body, m_typical), m_typical, isNumeric);
        const Heading second(row[1]);
        const bool typed =
            IsTyped(row) && (!names || numeric || row.size > 2 || IsQuantity(second) ||
                             GetMeasure(second) != Measure::NONE);
        if (m_options.skipLines)
        {
            return nValues == 0 && typed && IsAlike(row) && (!names || row.size > 2);
        }
        if ((nValues == 0 && (typed || (!names && !IsAlike(row)))) ||
            (names && typed && numeric && row.size == 2) || EndsWith(row[row.size - 1], ":"))
        {
            return true;
        }
        if (row.IsForeign() && row.IsSplitAtBlanks())
        {
            const bool spacedNames =
                std::any_of(m_rows.begin() + index + 1, m_rows.end(), [](const Row& later) {
                    return later[0].find(' ') != NONE || later[1].find(' ') != NONE;
                });
            return !names || !spacedNames || typed;
        }
        const bool prose = nValues < 2 || row.size > nValues + 1;
        const bool wide =
            row.size > std::max(m_typical->size, 2U) && (row.size > 3 || !IsValue(row[2]));
        return prose && !IsAlike(row) && (typed || wide) &&
               (typed || m_options.format != GraphFormat::ADJACENCY_LIST);
    }

    const std::vector<Row>& m_rows;
    const GraphFileOptions& m_options;
    std::string_view m_quantity;
    std::size_t m_end;    ///< of the rows that could be titles or the header
    const Row* m_typical; ///< of the rows below them
};

/// Whether each row opens with a name of its own, above which R and pandas print no heading.
bool
HasRowNames(const Layout& layout)
{
    const auto isLonger = [&](const Row* row) { return row->size == layout.headings.size() + 1; };
    if (!layout.header || layout.rows.empty() || !all_of(layout.rows, isLonger) || !layout.IsKey(0))
    {
        return false;
    }
    // The odd field could also be a weight at the end of the row, or half of a decimal number.
    const Row& row = *layout.rows[0];
    const std::string_view last = row[row.size - 1];
    const bool quoted = layout.header->lead == '"' && row.lead == '"';
    return (quoted && (IsValue(row[0]) || row.IsSplitAtBlanks())) ||
           (layout.header->lead == ' ' && row.lead != ' ') ||
           (layout.Counts(0) && !IsValue(row[1]) && !IsValue(last) && !StartsWith(last, "{"));
}

} // namespace

std::optional<Headings>
PickColumns(const Headings& headings, const Fields& entries)
{
    Headings picked(headings.size());
    for (const std::string& entry : entries)
    {
        const std::size_t equals = entry.find('=');
        const std::string key = ToKey(entry.substr(equals + 1));
        const auto found = find_if(headings, [&](const Heading& heading) {
            return key.empty() ? equals != NONE && heading.text == entry.substr(equals + 1)
                               : ToKey(heading.text) == key || heading.key == key;
        });
        if (found == headings.end())
        {
            return std::nullopt;
        }
        picked[found - headings.begin()] = Heading(entry.substr(0, equals));
    }
    return picked;
}

bool
IsFigure(std::string_view cell)
{
    const bool list = cell.find_first_of("([") == 0 && cell.find_first_of("-0123456789") == 1;
    return IsValue(cell) || list || IsWkt(cell);
}

void
FindRows(Layout& layout, std::string_view quantity)
{
    const std::vector<Row>& rows = layout.table.rows;
    const Fields& entries = layout.source.options.columns;
    const HeadFinder finder(layout.table, quantity);
    const Row* header = entries.empty() ? nullptr : finder.FindPicked();
    header = header ? header : finder.FindNamed();
    std::size_t first = header ? header - rows.data() + 1 : finder.CountUnlike();
    const bool numbered = !header && first > 0 && finder.IsNumbering(first - 1);
    if (!header && !numbered && finder.IsNumbering(first))
    {
        header = &rows[first++];
    }
    else if (numbered || (!header && first > 0 && finder.IsAlike(rows[first - 1]) &&
                          rows[first - 1].CountValues() == 0))
    {
        header = &rows[first - 1];
    }
    const Headings& comment = layout.table.headings;
    if (header)
    {
        layout.header = header;
        layout.line = header->line;
        layout.headings = header->GetHeadings();
        layout.isTyped = finder.IsTyped(*header);
    }
    else if (const Roles roles(comment, quantity);
             (finder.Suffices(roles, first) && (roles.ends <= Roles::PAIRED || roles.HasPlace())) ||
             (!entries.empty() && PickColumns(comment, entries)))
    {
        layout.headings = comment;
    }
    for (std::size_t index = 0; index < rows.size(); ++index)
    {
        // Joining two files repeats the header.
        const Row& row = rows[index];
        if (!header || row[1] != (*header)[1] || row.GetText() != header->GetText())
        {
            (index < first ? layout.titles : layout.rows).push_back(&row);
        }
    }
    // In "node T us", split at blanks, the unit heads no column.
    if (Headings& headings = layout.headings; header && header->IsSplitAtBlanks() &&
                                              headings.size() > 1 &&
                                              Unit(headings.back().text).kind != Unit::OTHER &&
                                              layout.All(headings.size() - 1, IsUnmeasured))
    {
        const Unit unit(headings.back().text);
        headings.pop_back();
        headings.back().unit = unit;
    }
    if (HasRowNames(layout))
    {
        layout.headings.emplace(layout.headings.begin(), "");
    }
}

} // namespace pcsma
