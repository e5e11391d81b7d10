// SPDX-License-Identifier: GPL-2.0-only

// Nearly any table parses as an edge list, so much of this file asks whether it is something else.

#include "io/internal/link-reader.h"

#include <set>

namespace pcsma
{

namespace
{

constexpr std::size_t MOST_LEADING = 4; ///< columns in which the first end is looked for

using Labels = std::unordered_set<std::string_view>;

/// The two nodes in "(0, 1)", "a->b" or "1-2", or else none.
Fields
SplitPair(std::string_view cell)
{
    Fields ends = StartsWith(cell, "(") ? SplitList(cell) : Fields();
    for (const std::string_view mark : {"<->", "->", "--", "-"})
    {
        if (const std::size_t at = cell.find(mark);
            ends.empty() && at != NONE && at == cell.rfind(mark))
        {
            ends = {std::string(Trim(cell.substr(0, at))),
                    std::string(Trim(cell.substr(at + mark.size())))};
        }
    }
    const bool alike = ends.size() == 2 && !ends[0].empty() && !ends[1].empty() &&
                       IsValue(ends[0]) == IsValue(ends[1]);
    return alike ? ends : Fields();
}

class EdgeListReader
{
  public:
    explicit EdgeListReader(Layout& layout)
        : m_layout(layout),
          m_source(layout.source),
          m_format(m_source.options.format),
          m_rows(layout.rows),
          m_from(layout.roles[Roles::SOURCE]),
          m_to(layout.roles[Roles::TARGET]),
          m_headed(layout.roles.HasEnds()),
          m_declared(m_headed || m_format == GraphFormat::EDGE_LIST ||
                     m_format == GraphFormat::ADJACENCY_LIST),
          m_builder(m_source)
    {
    }

    GraphFile Read()
    {
        if (!m_headed && (m_layout.isListed || m_layout.given.Has(Roles::SOURCE) ||
                          m_layout.given.Has(Roles::TARGET)))
        {
            m_source.Fail(0, "--columns must name source and target, or x and y with --range");
        }
        m_layout.Settle();
        if (m_rows.empty())
        {
            m_source.Fail(0, "holds no nodes");
        }
        if (!m_headed)
        {
            m_from = m_layout.header && m_layout.headings[0].text.empty() ? 1 : 0;
            TakeCounts();
            GuessEnds();
        }
        SurveyLabels();
        if (m_headed)
        {
            CheckHeadings();
        }
        else
        {
            ChooseColumns();
        }
        AddRows();
        CheckEdgeList(
            {m_layout, m_builder, m_uses, m_headed, m_declared, m_numeric, m_spacedNames});
        return m_builder.Build(m_lists ? GraphFormat::ADJACENCY_LIST : GraphFormat::EDGE_LIST);
    }

  private:
    /**
     * Many programs open with the number of nodes, and perhaps of edges. Such a line is a lone node
     * or an edge too, and is read as that, unless the rows below bear out both of its numbers.
     */
    void TakeCounts()
    {
        const Row& row = *m_rows[0];
        const auto edges = row.size > 1 ? m_rows.begin() + 1
                                        : find_if(m_rows, [](auto* any) { return any->size > 1; });
        const int64_t nEdges = m_rows.end() - edges;
        const int64_t first = ParseInteger(row[0]).value_or(0);
        const int64_t last = ParseInteger(row[row.size - 1]).value_or(0);
        const bool swapped = row.size == 2 && first == nEdges && first > last + 1;
        const int64_t n = swapped ? last : first;
        const auto isBack = [&](const Row* back) {
            return (*back)[0] == (**edges)[1] && (*back)[1] == (**edges)[0];
        };
        const bool counted =
            last == nEdges || (2 * last == nEdges && std::any_of(edges, m_rows.end(), isBack));
        const bool fits = row.size == 1 || swapped ||
                          (counted && (row.size == 2 || (row.size == 3 && row[1] == row[0])));
        if (m_source.options.skipLines || m_layout.header || !fits || n < 3 || n > MAX_FILE_NODES ||
            nEdges < 2)
        {
            return;
        }
        std::set<int64_t> nodes;
        for (auto edge = edges; edge != m_rows.end(); ++edge)
        {
            nodes.insert(
                {ParseInteger((**edge)[0]).value_or(-1), ParseInteger((**edge)[1]).value_or(-1)});
        }
        const int64_t least = std::min<int64_t>(*nodes.begin(), 1);
        if ((least < 0 || *nodes.rbegin() >= least + n) && !(row.size == 1 && counted))
        {
            return;
        }
        nodes.insert({first, last});
        const bool borneOut = counted && n <= static_cast<int64_t>(nodes.size()) + 1;
        const bool isEdge = row[0] != row[1] && m_layout.All(2, [](std::string_view cell) {
            return cell.empty() || cell[0] == '{';
        });
        if (row.size == 1 || (row.size == 2 && (m_declared || (isEdge && !borneOut))))
        {
            row.WarnTakenFor(row.size == 1 ? "a lone node, though it could count the nodes"
                                           : "an edge, though it could count the nodes and edges",
                             edges[-1]->line,
                             "if it does");
            return;
        }
        row.WarnTakenFor("a count of " + std::to_string(n) + " nodes", 0, "to read it as a row");
        for (int64_t node = least; node < least + n; ++node)
        {
            m_builder.AddNode(row.line, std::to_string(node));
        }
        m_rows.erase(m_rows.begin());
    }

    /// Without known headings the ends come first, unless a header's other columns share the nodes.
    void GuessEnds()
    {
        const std::size_t width = m_layout.GetWidth();
        const auto isJoint = [](std::string_view cell) {
            return cell.empty() ||
                   IsIn(cell, "- --- --> <--> => <=> = : to pp pd \u2013 \u2192 \u2194");
        };
        m_to = width > 2 && m_layout.All(1, isJoint) ? 2 : m_from + 1;
        if (!m_layout.header || width < m_from + 3 || width > m_layout.headings.size() ||
            m_format == GraphFormat::ADJACENCY_LIST || m_to != m_from + 1)
        {
            return;
        }
        std::size_t first = m_from;
        while (first < m_from + MOST_LEADING && !m_layout.Shares(first, first + 1))
        {
            ++first;
        }
        // With one row for each node, numbers that two columns share may be coordinates.
        const bool sure = m_layout.IsKey(m_from) ? first > m_from && !IsValue((*m_rows[0])[first])
                                                 : first > m_from || width > m_from + 3;
        if (sure && first < m_from + MOST_LEADING &&
            GetMeasure(m_layout.GetHeading(first + 1)) == Measure::NONE)
        {
            m_from = first;
            m_to = first + 1;
            m_headed = m_declared = true;
            m_layout.Warn("took " + m_layout.Describe(m_from) + " and " + m_layout.Describe(m_to) +
                          " for the two ends; --columns source=A,target=B picks them by heading");
        }
    }

    void SurveyLabels()
    {
        const bool anyForeign = any_of(m_rows, [](auto* row) { return row->IsForeign(); });
        for (const Row* row : m_rows)
        {
            if (m_sources.size() <= MAX_FILE_NODES)
            {
                m_sources.insert((*row)[m_from]);
            }
            for (const std::string_view label : {(*row)[m_from], (*row)[m_to]})
            {
                const bool integer = ParseInteger(label).has_value();
                m_anyInteger = m_anyInteger || integer;
                m_numeric =
                    m_numeric && (integer || label.empty() || label == "-" || IsValue(label));
                if (anyForeign && !row->IsForeign())
                {
                    m_known.insert(label);
                }
                m_spacedNames = m_spacedNames || ((anyForeign || label == (*row)[m_from]) &&
                                                  !row->IsForeign() && label.find(' ') != NONE);
            }
        }
    }

    /// The nodes in a cell of neighbours.
    static Fields SplitNeighbours(std::string_view cell)
    {
        Fields items = SplitList(cell);
        if (items.size() == 1 && items[0] == cell)
        {
            SplitRecord(cell, '/', items, false);
        }
        return items;
    }

    /// Whether a cell of the second end is no node, but a list of nodes with rows of their own.
    bool HasListInCell() const
    {
        const auto isSource = [this](std::string_view label) { return m_sources.count(label) > 0; };
        const auto isPlain = [&](std::string_view cell) {
            const Fields items = isSource(cell) ? Fields() : SplitNeighbours(cell);
            return count_if(items, isSource) < 2;
        };
        return m_sources.size() == m_rows.size() && !m_layout.All(m_to, isPlain);
    }

    void CheckHeadings()
    {
        const Roles& roles = m_layout.roles;
        m_lists = IsNeighbours(m_layout.GetHeading(m_to)) || HasListInCell();
        m_spills = m_lists && m_to + 1 == m_layout.headings.size();
        // "ap1,ap2" or "u,v" could be nodes only among others that are numbered or lettered.
        const auto isWord = [](std::string_view cell) {
            return cell.size() > 1 && !IsDigit(cell.back());
        };
        const bool marked = !roles.stem.empty() || m_layout.GetHeading(m_from).key.size() == 1;
        if (roles.ends >= Roles::DOUBTFUL && !m_layout.isTyped && m_layout.header && m_from < 2 &&
            !(marked && m_layout.All(m_from, isWord) && m_layout.All(m_to, isWord)))
        {
            m_layout.header->WarnTakenFor("a header", 0, "to read it as nodes");
        }
        else if (m_lists && m_rows.size() > 2 && m_sources.size() == m_rows.size() &&
                 m_layout.GetWidth() == m_layout.headings.size() &&
                 m_layout.All(m_to, ParseInteger))
        {
            m_layout.Warn("took " + m_layout.Describe(m_to) +
                          " for each node's one neighbour, though it could count them");
        }
        WarnOfOtherEnds(m_layout);
    }

    /// Whether each node has one row, and the rows are of unequal length or agree with each other.
    bool IsAdjacencyList() const
    {
        const auto isUnweighted = [](const Row* row) {
            return row->size < 3 || (row->size == 3 && (*row)[2] == "1");
        };
        if (m_format == GraphFormat::EDGE_LIST || m_sources.size() != m_rows.size() ||
            all_of(m_rows, isUnweighted))
        {
            return false;
        }
        const auto hash = std::hash<std::string_view>();
        std::size_t imbalance = 0; // a link and its reverse cancel
        bool ragged = false;
        bool counted = true; // the second field is the number of neighbours
        for (const Row* row : m_rows)
        {
            ragged = ragged || row->size != m_rows[0]->size;
            counted = counted && (*row)[1] == std::to_string(row->size - 2);
            for (std::size_t column = m_to; column < row->size; ++column)
            {
                const std::size_t a = hash((*row)[m_from]);
                const std::size_t b = hash((*row)[column]);
                imbalance += a * (b >> 7U) - b * (a >> 7U);
                if (!(*row)[column].empty() && m_sources.count((*row)[column]) == 0)
                {
                    return false;
                }
            }
        }
        return !counted && (ragged || imbalance == 0);
    }

    /// Whether each first cell is both ends. Names hold hyphens too, but seldom form a chain.
    bool HasPairs() const
    {
        std::array<std::set<std::string>, 2> seen;
        bool chained = false;
        const auto isPair = [&](std::string_view cell) {
            const Fields ends = SplitPair(cell);
            const bool hyphen = !ends.empty() && cell == ends[0] + "-" + ends[1];
            for (std::size_t end = 0; end < ends.size() && !chained; ++end)
            {
                chained = !hyphen || seen[1 - end].count(ends[end]) > 0;
                seen[end].insert(ends[end]);
            }
            return !ends.empty() && !(hyphen && ends[0] == ends[1]);
        };
        return m_rows.size() > 1 && m_layout.All(m_from, isPair) && chained;
    }

    /// Without known headings, a row is two labels, and perhaps a weight or NetworkX's attributes.
    void ChooseColumns()
    {
        const bool labelled = m_rows.back()->separator == Table::LABEL;
        const auto isWeight = [](std::string_view cell) { return cell.empty() || IsValue(cell); };
        if (m_layout.GetWidth() <= m_to + 1 && m_layout.All(m_to, isWeight) && HasPairs())
        {
            m_to = m_from;
            m_numeric = IsValue(SplitPair((*m_rows[0])[m_from])[0]);
            m_source.Warn(m_rows[0]->line,
                          "took " + Quote((*m_rows[0])[m_from]) + " for the two ends of an edge",
                          {{"--columns source,target", "if it is one name"}});
            return;
        }
        const auto isEven = [this](const Row* row) {
            return row->size == m_rows[0]->size && row->CountValues() + 1 >= row->size;
        };
        m_lists = m_spills = m_format == GraphFormat::ADJACENCY_LIST || IsAdjacencyList() ||
                             HasListInCell() ||
                             (labelled && (m_rows[0]->size < 3 || !all_of(m_rows, isEven)));
        if (!m_lists)
        {
            CheckKeywords();
            CheckFurtherFields();
        }
        else if (!m_layout.header && !m_source.options.skipLines && CouldHeadLists(*m_rows[0]))
        {
            m_rows[0]->WarnTakenFor("a header", 0, "to read it as nodes");
            m_rows.erase(m_rows.begin());
        }
    }

    /// Whether @p first is two words above cells that list nodes, and is none of those nodes.
    bool CouldHeadLists(const Row& first) const
    {
        const auto isApart = [&](std::string_view cell) {
            const Fields items = SplitNeighbours(cell);
            return boost::count(items, first[0]) == 0 &&
                   (cell == first[1] ? items.size() == 1 && m_sources.count(cell) == 0
                                     : cell.find(first[1]) == NONE);
        };
        return first.size == 2 && first.CountValues() == 0 && first.separator != Table::LABEL &&
               HasListInCell() && m_layout.All(1, isApart);
    }

    /// "link 1 2", under "node 1 0.5" perhaps.
    void CheckKeywords() const
    {
        const Row& row = *m_rows.back();
        const bool known = IsIn(ToLower(row[0]), "e edge link arc node gain noise");
        if ((known || row.size > 3) && m_sources.size() <= 3 && m_sources.size() < m_rows.size() &&
            !IsValue(row[0]) && IsValue(row[1]) && IsValue(row[2]) && !m_layout.Shares(0, 1) &&
            m_from == 0)
        {
            m_rows[0]->Fail(
                "each row starts with a keyword, such as " + Quote((*m_rows[0])[0]) +
                    ", as in TOSSIM or in DIMACS without its 'p edge' line" +
                    (m_sources.size() > 1 ? "; keep only the rows of links, and drop that word"
                                          : ""),
                {{m_sources.size() > 1 ? "" : "--columns -,source,target", "to pass over it"}});
        }
    }

    void CheckFurtherFields()
    {
        const Row* wide = nullptr;
        std::array<const Row*, 2> weighted{}; // the first edge without a weight, and with one
        for (const Row* row : m_rows)
        {
            if (row->size > m_to && (!row->IsForeign() || !row->IsSplitAtBlanks() || m_numeric))
            {
                const bool more = row->size > m_to + 1 && !StartsWith((*row)[m_to + 1], "{");
                const std::string_view third = (*row)[m_to + 1];
                const bool weight =
                    row->size == m_to + 2 && (IsValue(third) || ParseQuantity(third));
                wide = !wide && more && !weight ? row : wide;
                weighted[more] = weighted[more] ? weighted[more] : row;
            }
        }
        if (!weighted[1])
        {
            return;
        }
        // Fields that have nodes in common may be the ends, if every row has them.
        const auto isEven = [&](const Row* row) { return row->size == weighted[1]->size; };
        for (std::size_t first = weighted[1]->size > 3 ? 0 : 1;
             first < MOST_LEADING && m_to == m_from + 1 && all_of(m_rows, isEven);
             ++first)
        {
            if (m_layout.Shares(first, first + 1))
            {
                m_columns.push_back(
                    {"--columns " + std::string("-,-,-,").substr(0, 2 * first) + "source,target",
                     "to read those fields alone"});
            }
        }
        if (wide)
        {
            Doubt(*wide, "has more than two names and a weight (a name with a space needs quotes)");
        }
        else if (weighted[0])
        {
            Doubt(*weighted[1], "has a third field, which other edges lack");
        }
        else if (!m_declared && !m_source.Weighs() &&
                 GetMeasure(m_layout.GetHeading(m_to + 1)) == Measure::NONE &&
                 CouldBeOneRowPerNode())
        {
            Doubt(*weighted[1], "could be a weighted edge, a position or a list of neighbours");
        }
        else if (!m_columns.empty() && !m_layout.Shares(m_from, m_to) &&
                 m_layout.All(m_to + 1, ParseInteger) &&
                 GetMeasure(m_layout.GetHeading(m_to + 1)) == Measure::NONE)
        {
            m_source.Warn(weighted[1]->line,
                          "took the first two fields for the ends, though only the last two have "
                          "nodes in common",
                          m_columns);
        }
    }

    /// Whether rows of "a b number" could be "name x y" or "node neighbour neighbour".
    bool CouldBeOneRowPerNode() const
    {
        std::size_t n = 0;
        std::size_t linked = 0;
        Labels firsts;
        for (const Row* row : m_rows)
        {
            n += row->size > m_to ? 1 : 0;
            if (row->size > m_to &&
                (!ParseNumber((*row)[m_to]) || !firsts.insert((*row)[m_from]).second))
            {
                return false;
            }
        }
        for (const Row* row : m_rows)
        {
            linked += firsts.count((*row)[m_to]);
        }
        const bool units = m_layout.All(m_to + 1, [](auto cell) {
            return cell.empty() || ParseNumber(cell) == 1.0;
        });
        const bool whole =
            m_layout.All(m_to + 1, [](auto cell) { return cell.empty() || ParseInteger(cell); });
        return !m_numeric || (!units && (linked + 1 < n || whole));
    }

    /// Refuse a row that is no plain edge. If the table is said to hold edges, only warn.
    void Doubt(const Row& row, const std::string& cause)
    {
        const std::string text = Quote(row.GetText()) + " " + cause;
        const bool listing = row.size > 2 && m_sources.size() == m_rows.size() &&
                             (m_layout.Shares(m_from, m_to) || row.separator == Table::LABEL);
        Hints hints = {
            {m_declared ? "" : "--input-format edges", "if it is an edge"},
            {"--range R", "for positions"},
            {row.size == 3 ? "--range R --columns name,x,y" : "", "for positions"},
            {listing ? "--input-format adjacency" : "", "for a node and its neighbours"}};
        hints.insert(hints.end(), m_columns.begin(), m_columns.end());
        if (!m_declared)
        {
            row.Fail(text, hints);
        }
        if (!m_doubted)
        {
            m_doubted = true;
            m_source.Warn(row.line,
                          text + ", but was read as " + (m_lists ? "neighbours" : "an edge"),
                          hints);
        }
    }

    void AddRows()
    {
        Table attributes(m_source);
        const std::size_t further = std::max(m_from, m_to) + 1;
        const bool braced = any_of(m_rows, [further](auto* row) {
            return StartsWith((*row)[further], "{") &&
                   (row->size == further + 1 || (*row)[further] != "{}");
        });
        for (std::size_t index = 0; braced && index < m_rows.size(); ++index)
        {
            Record record;
            const std::string_view cell = (*m_rows[index])[further];
            Fields items;
            SplitRecord(cell.substr(cell.empty() ? 0 : 1, cell.size() - 2), ',', items, false);
            for (const std::string& item : items)
            {
                Fields pair;
                SplitRecord(item, ':', pair, false);
                pair.resize(2);
                record.emplace_back(pair[0], pair[1]);
            }
            attributes.AddRecord(m_rows[index]->line, record);
        }
        Layout attributeLayout(attributes);

        if (m_spills || braced)
        {
            m_builder.file.usedColumns = {"source=" + std::to_string(m_from + 1),
                                          "target=" + std::to_string(m_to + 1) +
                                              (m_spills ? " onwards" : "")};
        }
        LinkReader reader(m_spills || braced ? attributeLayout : m_layout, m_builder);
        for (std::size_t index = 0; index < m_rows.size(); ++index)
        {
            const Row& row = *m_rows[index];
            if (row.IsForeign() && IsOneName(row))
            {
                AddNode(row, Trim(row.GetText()));
                continue;
            }
            if (m_headed && !m_spills && !StartsWith(row[m_layout.headings.size()], "{"))
            {
                m_layout.RequireAtMost(row, m_layout.headings.size());
            }
            Fields ends =
                m_from == m_to ? SplitPair(row[m_from]) : Fields{std::string(row[m_from])};
            for (std::size_t column = m_to;
                 m_from != m_to && column < (m_spills ? row.size : m_to + 1);
                 ++column)
            {
                const std::string_view cell = row[column];
                const bool parted = !m_spacedNames || cell.find_first_of(",;|/[(") != NONE;
                const bool list = m_lists && parted && m_sources.count(cell) == 0 &&
                                  row.size <= std::max(m_to + 1, m_layout.headings.size()) &&
                                  row.separator != Table::LABEL;
                const Fields items =
                    list ? SplitNeighbours(cell) : Fields(cell.empty() ? 0 : 1, std::string(cell));
                if (!list || !IsUnmeasured(cell))
                {
                    ends.insert(ends.end(), items.begin(), items.end());
                }
            }
            const uint32_t node = AddNode(row, ends[0]);
            for (auto other = ends.begin() + 1; other != ends.end(); ++other)
            {
                reader.Add(braced ? attributes.rows[index] : row, node, AddNode(row, *other));
            }
        }
    }

    /// Whether a row without the file's separator is a lone node with a space in its name.
    bool IsOneName(const Row& row) const
    {
        const auto isNode = [this](std::string_view label) {
            return m_known.count(label) > 0 || ParseInteger(label);
        };
        if (row.IsSplitAtBlanks() && m_known.count(row.GetText()) > 0)
        {
            return true;
        }
        const bool spaced =
            row.IsSplitAtBlanks() || row[0].find(' ') != NONE || row[1].find(' ') != NONE;
        if (!spaced || (isNode(row[0]) && isNode(row[1]) && (row.size == 2 || m_numeric)))
        {
            return false;
        }
        if (!row.IsSplitAtBlanks() || !m_spacedNames)
        {
            row.Fail(Quote(row.GetText()) + " is not separated as the other lines are; use "
                                            "one separator, and quote names that hold spaces");
        }
        return true;
    }

    uint32_t AddNode(const Row& row, std::string_view label)
    {
        const bool integer = ParseInteger(label).has_value();
        const auto whole = integer ? std::nullopt : ParseWholeNumber(label);
        if (label.find_first_of("{<") == 0)
        {
            Doubt(row, "looks like markup or NetworkX's multiline adjacency list, not nodes");
        }
        else if (m_numeric && m_anyInteger && CouldBeGrouped(label) &&
                 (whole || label.find(',') != NONE || m_declared))
        {
            row.Fail("node " + Quote(label) +
                         " may have a thousands mark; save the file without them",
                     {{"--range R", "if the rows are positions"}});
        }
        else if (m_numeric && IsMissing(label))
        {
            row.Fail("a node is " + Quote(label) + ", which marks a missing value");
        }
        else if (!integer && !whole && label.find_first_of(".,") != NONE && ParseNumber(label) &&
                 (m_declared ? m_anyInteger || !IsValue(row[m_from])
                             : m_numeric || (m_sources.size() == m_rows.size() &&
                                             m_layout.All(m_to, IsValue))))
        {
            Doubt(row, "looks like a position or a value, not an edge");
        }
        const uint32_t node =
            m_builder.AddNode(row.line,
                              m_numeric && whole ? std::to_string(*whole) : std::string(label));
        m_uses.resize(m_builder.GetNNodes());
        ++m_uses[node];
        return node;
    }

    Layout& m_layout;
    const Source& m_source;
    GraphFormat m_format;
    std::vector<const Row*>& m_rows;
    std::size_t& m_from;
    std::size_t& m_to; ///< the same as m_from where one cell has both ends
    bool m_headed;     ///< headings name the ends
    bool m_declared;   ///< they, or the user, say that these are edges
    GraphBuilder m_builder;
    std::vector<std::size_t> m_uses; ///< how often each node is named
    Labels m_sources;                ///< the labels of the first end
    Labels m_known;                  ///< labels of the ordinary rows, if some rows are foreign
    Hints m_columns;                 ///< the flags that pick likely ends
    bool m_lists{false};             ///< a row has all of a node's neighbours
    bool m_spills{false};            ///< they run on to the end of the row
    bool m_spacedNames{false};       ///< some name holds a space
    bool m_numeric{true};            ///< every label is a number, or stands for a missing one
    bool m_anyInteger{false};
    bool m_doubted{false};
};

} // namespace

GraphFile
ReadEdgeList(Layout& layout)
{
    return EdgeListReader(layout).Read();
}

} // namespace pcsma
