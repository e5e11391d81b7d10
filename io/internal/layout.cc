// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/layout.h"

#include <tuple>

namespace pcsma
{

namespace
{

/// What --columns calls the columns that it picks ("x=east", or "x" for "x=x"), if all are there.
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

/// Whether @p cell is a value, a point or a list of numbers, which no heading is.
bool
IsFigure(std::string_view cell)
{
    const bool list = cell.find_first_of("([") == 0 && cell.find_first_of("-0123456789") == 1;
    return IsValue(cell) || list || IsWkt(cell);
}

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

/// Set the titles, the header and the rows of @p layout, and the headings if it has any.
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

/// Give the headings the units in the row below them, if it holds nothing else.
void
TakeUnitsRow(Layout& layout)
{
    const Row& row = *layout.rows[0];
    const Roles& roles = layout.roles;
    // Blanks cannot mark the empty cells under the names, which come first.
    const std::size_t width = layout.headings.size();
    const std::size_t offset = row.separator == BLANKS && row.size < width ? width - row.size : 0;
    Headings headings = layout.headings;
    bool any = false; // unit above a number
    bool known = false;
    for (std::size_t column = offset; column < width; ++column)
    {
        const std::string cell(row[column - offset]);
        const bool names = column == roles[Roles::NAME] || column == roles[Roles::SOURCE] ||
                           column == roles[Roles::TARGET];
        const Unit unit = Heading(cell.find_first_of("([") == 0 ? cell : "(" + cell + ")").unit;
        if (IsIn(ToKey(unit.name), "unit units") || unit.name.empty() || unit.name == "-")
        {
            continue;
        }
        // A short word alone is a lone node.
        const bool plain = unit.kind == Unit::OTHER || (roles.HasEnds() && cell.size() < 3);
        if (names || (column == 0 && !roles.Uses(column)) || (plain && offset > 0) ||
            (unit.kind == Unit::OTHER && (ParseQuantity(cell) || IsFigure(cell))))
        {
            return;
        }
        const std::string_view below = (*layout.rows[1])[column];
        any = any || ParseQuantity(below) || IsValue(below);
        known = known || unit.kind != Unit::OTHER;
        headings[column].unit = unit;
    }
    if ((any || row.GetText().find_first_not_of("- ") == NONE) && row.size <= width)
    {
        if (any && !known)
        {
            row.WarnTakenFor("a row of units");
        }
        layout.headings = headings;
        layout.rows.erase(layout.rows.begin());
    }
}

/// Of two pairs of headings for the ends, the one on the left is meant if its columns share nodes.
void
PreferLeadingEnds(Layout& layout)
{
    Roles& roles = layout.roles;
    const std::size_t from = roles[Roles::SOURCE];
    const std::size_t to = roles[Roles::TARGET];
    const Roles left(
        Headings(layout.headings.begin(), layout.headings.begin() + std::max(from, to)),
        "");
    if (left.HasEnds() && layout.Shares(left[Roles::SOURCE], left[Roles::TARGET]) &&
        (!layout.All(left[Roles::SOURCE], IsValue) || layout.All(to, IsValue)) &&
        (left.ends == Roles::NAMED || !layout.Shares(from, to)))
    {
        roles[Roles::SOURCE] = left[Roles::SOURCE];
        roles[Roles::TARGET] = left[Roles::TARGET];
    }
}

/// Let --columns overrule the headings. Those that it does not speak of keep their roles.
void
ApplyColumnsOption(Layout& layout)
{
    const Fields& entries = layout.source.options.columns;
    const auto picked = PickColumns(layout.headings, entries);
    if (!picked && layout.table.hasRecords)
    {
        return; // they are for the file's other table
    }
    if (!picked)
    {
        if (any_of(entries, [](const auto& entry) { return entry.find('=') != NONE; }))
        {
            layout.source.Fail(0, "no header has all the headings that --columns names");
        }
        layout.isListed = true;
        layout.given = layout.roles = Roles(Headings(entries.begin(), entries.end()), "");
        layout.headings.resize(std::max(layout.headings.size(), entries.size()));
        return;
    }
    for (std::size_t column = 0; column < picked->size(); ++column)
    {
        // "-=channel" leaves that column out of account.
        layout.headings[column].key =
            (*picked)[column].text == "-" ? "-" : layout.headings[column].key;
    }
    const Roles& given = layout.given = Roles(*picked, "");
    for (std::size_t role = 0; role < given.size(); ++role)
    {
        std::size_t& column = layout.roles[role];
        const bool placing = role >= Roles::X || role == Roles::SOURCE || role == Roles::TARGET;
        const bool overruled = (placing && (given.HasPlace() || given.HasEnds())) ||
                               (given.Uses(column) && role != Roles::PRESENT) ||
                               layout.GetHeading(column).key == "-";
        column = given[role] != NO_COLUMN || overruled ? given[role] : column;
    }
    layout.roles.ends = given.HasEnds() ? Roles::NAMED : layout.roles.ends;
}

/// Whether the last row is totals or a note. A node in a row like the rest may be called Total.
bool
HasFooter(const Layout& layout)
{
    const Row& last = *layout.rows.back();
    double sum = 0;
    bool alike = false;
    bool linked = false; // lone nodes have no totals
    for (auto row = layout.rows.begin(); *row != &last; ++row)
    {
        if ((**row)[0] == last[0] || (**row)[1] == last[0])
        {
            return false;
        }
        linked = linked || (*row)->size > 1;
        sum += ParseNumber((**row)[1]).value_or(0);
        alike =
            alike || ((*row)->size == last.size && (*row)->CountValues() == last.CountValues() &&
                      IsValue((**row)[1]) == IsValue(last[1]) && !last[1].empty());
    }
    const auto isNear = [figure = ParseNumber(last[1])](double total) {
        return figure && std::abs(*figure - total) <= 0.02 * std::abs(total); // it may be rounded
    };
    const auto n = static_cast<double>(layout.rows.size() - 1);
    const std::string word = ToKey(last[0].substr(0, last[0].find(' ')));
    const bool totals =
        word == "total" ||
        IsIn(ToKey(last[0]), "totals grandtotal sum average avg mean median centroid count");
    return (totals && last.CountValues() > 0 && linked &&
            (!alike || layout.roles.Has(Roles::VALUE) || isNear(sum) || isNear(sum / n) ||
             isNear(n))) ||
           IsIn(word, "generated exported created printed") ||
           (EndsWith(last[0], ":") && !EndsWith((*layout.rows[0])[0], ":"));
}

} // namespace

Layout::Layout(const Table& from, std::string_view quantity)
    : table(from),
      source(from.source)
{
    if (table.hasRecords || table.rows.empty())
    {
        headings = table.headings;
        boost::for_each(table.rows, [this](const Row& row) { rows.push_back(&row); });
    }
    else
    {
        FindRows(*this, quantity);
    }
    roles = Roles(headings, quantity);
    if (quantity.empty() && roles.HasEnds() && !table.hasRecords)
    {
        PreferLeadingEnds(*this);
    }
    if (!source.options.columns.empty() && !table.rows.empty())
    {
        ApplyColumnsOption(*this);
    }
    if (header && rows.size() > 1)
    {
        TakeUnitsRow(*this);
    }
    // A "unit" may as well be a device.
    if (All(roles[Roles::UNIT],
            [](auto cell) { return cell.empty() || Unit(cell).kind == Unit::OTHER; }) &&
        (quantity.empty() || roles[Roles::UNIT] == 0))
    {
        roles[Roles::UNIT] = NO_COLUMN;
    }
}

void
Layout::Settle(bool mayHaveFooter)
{
    for (const auto role :
         {Roles::SOURCE, Roles::TARGET, Roles::VALUE, Roles::X, Roles::Y, Roles::LON, Roles::LAT})
    {
        const std::string& key = GetHeading(roles[role]).key;
        const auto isTwin = [&key](const Heading& other) { return other.key == key; };
        if (!key.empty() && !given.Has(role) && count_if(headings, isTwin) > 1)
        {
            source.Fail(line, "two columns are named " + key);
        }
    }
    const std::size_t width = table.doubtfulComments.empty() ? 0 : GetWidth();
    const Row* model = rows.empty() ? header : rows.front();
    for (const CsvRow& comment : table.doubtfulComments)
    {
        const Fields& cells = comment.fields;
        bool alike = model && cells.size() > 1 &&
                     (cells.size() == model->size || cells.size() == width) &&
                     (IsDigit(comment.text[1]) ||
                      (comment.line > (header ? line : model->line) && !model->IsSplitAtBlanks()));
        for (std::size_t column = 1; alike && !rows.empty() && column < cells.size(); ++column)
        {
            alike = IsValue(cells[column]) == IsValue((*model)[column]) || cells[column][0] == '#';
        }
        if (alike)
        {
            source.Warn(comment.line,
                        "took " + Quote(comment.text) +
                            " for a comment; put a name that starts with # in quotes, or a space "
                            "after the # of a comment");
            break;
        }
    }
    if (mayHaveFooter && rows.size() > 1 && !table.hasRecords && !source.options.skipLines &&
        HasFooter(*this))
    {
        rows.back()->WarnTakenFor("a footer, and left it out", 0, "if it is not");
        rows.pop_back();
    }
}

bool
Layout::IsKey(std::size_t column) const
{
    std::unordered_set<std::string_view> seen;
    return All(column, [&seen](std::string_view cell) {
        return !cell.empty() && (seen.size() > MAX_FILE_NODES || seen.insert(cell).second);
    });
}

bool
Layout::Shares(std::size_t a, std::size_t b) const
{
    std::array<std::unordered_set<std::string_view>, 2> seen;
    return any_of(rows, [&](const Row* row) {
        const bool shared =
            !(*row)[b].empty() && (seen[0].count((*row)[b]) > 0 || seen[1].count((*row)[a]) > 0);
        if (seen[0].size() + seen[1].size() <= MAX_FILE_NODES && !(*row)[b].empty())
        {
            seen[0].insert((*row)[a]);
            seen[1].insert((*row)[b]);
        }
        return shared;
    });
}

bool
Layout::Counts(std::size_t column) const
{
    int64_t next = !rows.empty() && ParseWholeNumber((*rows[0])[column]) == 1 ? 1 : 0;
    return All(column, [&next](std::string_view cell) { return ParseWholeNumber(cell) == next++; });
}

bool
Layout::IsShuffled(std::size_t column) const
{
    const auto n = static_cast<int64_t>(rows.size());
    const auto isFrom = [&](int64_t first) {
        return All(column, [=](std::string_view cell) {
            const auto number = ParseWholeNumber(cell);
            return number >= first && number < first + n;
        });
    };
    return n > 2 && (isFrom(0) || isFrom(1)) && !Counts(column) && IsKey(column);
}

std::size_t
Layout::GetWidth() const
{
    std::size_t width = headings.size();
    for (const Row* row : rows)
    {
        width = std::max<std::size_t>(width, row->size);
    }
    return width;
}

const Heading&
Layout::GetHeading(std::size_t column) const
{
    static const Heading none;
    return column < headings.size() ? headings[column] : none;
}

Quantity
Layout::GetQuantity(const Row& row, std::size_t column, std::string_view what) const
{
    Quantity quantity = table.GetQuantity(row, column, what);
    const Heading& heading = GetHeading(column);
    if (quantity.unit.name.empty())
    {
        const bool own = !row[roles[Roles::UNIT]].empty() && heading.unit.name.empty() &&
                         !IsIn(heading.key, "p weight");
        quantity.unit = own ? Unit(row[roles[Roles::UNIT]]) : heading.unit;
    }
    return quantity;
}

void
Layout::IgnoreUnit(std::size_t column)
{
    if (const Unit& unit = GetHeading(column).unit; unit.kind != Unit::RATIO && !unit.name.empty())
    {
        source.Warn(line,
                    "ignored " + Quote(unit.name) + " in " + Describe(column) +
                        ", and converted nothing");
        headings[column].unit = Unit();
    }
}

std::string
Layout::Describe(std::size_t column) const
{
    const std::string& text = GetHeading(column).text;
    return "column " + (text.empty() ? std::to_string(column + 1) : Quote(text));
}

std::string
Layout::Pick(Roles::Role role, std::size_t column) const
{
    const std::string key = ToKey(GetHeading(column).text).substr(0, 40);
    return key.empty() ? "" : "--columns " + GetRoleName(role) + "=" + key;
}

void
Layout::RequireAtMost(const Row& row, std::size_t width) const
{
    if (row.size > width && !isListed)
    {
        row.Fail("has " + std::to_string(row.size) + " fields, not " + std::to_string(width) +
                 ", up to " + Quote(row[row.size - 1]) +
                 "; quote a name or a number that holds the separator");
    }
}

void
Layout::Account(GraphFile& file, Roles::Role first, Roles::Role last) const
{
    for (std::size_t column = 0, width = GetWidth(); column < width; ++column)
    {
        const std::string& text = GetHeading(column).text;
        const std::string name = text.empty() || !IsUtf8(text) ? std::to_string(column + 1) : text;
        const std::size_t before = file.usedColumns.size();
        for (std::size_t role = first; role <= last; ++role)
        {
            if (roles[role] == column)
            {
                file.usedColumns.push_back(GetRoleName(role) + "=" + name);
            }
        }
        if (file.usedColumns.size() == before)
        {
            file.ignoredColumns.push_back(name);
        }
    }
}

} // namespace pcsma
