// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/layout.h"

#include "io/internal/head-finder.h"

namespace pcsma
{

namespace
{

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
