// SPDX-License-Identifier: GPL-2.0-only

// Flows come as a row for each, or as a traffic matrix.

#include "graph/breadth-first.h"
#include "graph/traffic.h"
#include "io/internal/node-values.h"

namespace pcsma
{

namespace
{

constexpr const char* ALL_HOPS = "hops in all flows together";

/// The nodes in the column of paths, and past it if it is the last. A name may hold spaces.
std::vector<uint32_t>
ReadPath(const Layout& layout, const Row& row, const NodeFinder& finder)
{
    const std::size_t at = layout.roles[Roles::PATH];
    Fields words;
    for (std::size_t column = at;
         column < row.size && (column == at || at + 1 == layout.headings.size());
         ++column)
    {
        const Fields items = finder.Find(row[column]) == NO_NODE ? SplitList(row[column])
                                                                 : Fields{std::string(row[column])};
        std::copy_if(items.begin(), items.end(), std::back_inserter(words), [&](auto& word) {
            return !IsIn(word, "-> > -- -") || finder.Find(word) != NO_NODE;
        });
    }
    constexpr std::size_t MOST_WORDS = 9;
    std::vector<uint32_t> path;
    for (auto first = words.begin(); first != words.end();)
    {
        auto end =
            first +
            std::min({finder.mostWords, MOST_WORDS, static_cast<std::size_t>(words.end() - first)});
        const auto join = [&] { return Join({first, end}, " "); };
        while (end > first + 1 && finder.Find(join()) == NO_NODE)
        {
            --end;
        }
        path.push_back(finder.Get(row, join()));
        first = end;
    }
    return path;
}

/// Routes the flows as they come, and holds them to the limits.
struct Router
{
    bool IsBroadcast(std::string_view to) const
    {
        return IsIn(ToLower(to), "* broadcast") && finder.Find(to) == NO_NODE;
    }

    /// Add @p flow. Without a path it takes a shortest one, or its source alone for a broadcast.
    void Add(const Row& row, std::string_view from, std::string_view to, Flow flow)
    {
        const Source& file = row.table->source;
        std::vector<uint32_t>& path = flow.path;
        if (path.empty() && (from.empty() || to.empty()))
        {
            row.Fail(from.empty() ? "the source is missing" : "the destination is missing");
        }
        const uint32_t source = from.empty() ? path.front() : finder.Get(row, from);
        const uint32_t destination = IsBroadcast(to) ? source
                                     : to.empty()    ? path.back()
                                                     : finder.Get(row, to);
        file.At(row.line, [&] {
            CheckPath(path, graph, "the path");
            path = path.empty() ? FindPath(graph, source, destination) : path;
        });
        nHops += path.size() - 1;
        file.RequireAtMost(row.line, path.size() - 1, MAX_PATH_HOPS, "hops in a path");
        file.RequireAtMost(row.line, nHops, MAX_TOTAL_HOPS, ALL_HOPS);
        file.RequireAtMost(row.line, flows.size() + 1, MAX_FLOWS, "flows");
        const auto name = [this](uint32_t node) { return Quote(graph.GetName(node)); };
        if (path.front() != source || path.back() != destination)
        {
            row.Fail("the path must run from " + name(source) + " to " + name(destination) +
                     ", with both ends");
        }
        if (source == destination && !IsBroadcast(to))
        {
            row.Fail("the flow is from " + name(source) +
                     " to itself; the destination of a broadcast is *");
        }
        flows.push_back(std::move(flow));
    }

    const Graph& graph;
    const NodeFinder finder{graph, 0};
    std::vector<Flow> flows{};
    std::size_t nHops{0};
};

/// Add the flows of @p layout, if it has a row for each source and a column for each destination.
bool
AddMatrix(Layout layout, const NodeColumn& load, Router& router)
{
    const Graph& graph = router.graph;
    const std::vector<Row>& rows = layout.table.rows;
    Headings& headings = layout.headings;
    const auto isEnd = [&](const Heading& to) {
        return router.finder.Find(to.text) != NO_NODE || router.IsBroadcast(to.text);
    };
    const auto square = layout.table.hasRecords ? std::nullopt : FindSquare(layout.table);
    const std::size_t offset = !square || square->rowLabels ? 1 : 0;
    if (square && (square->header || square->n == graph.GetNNodes()))
    {
        layout.rows.clear();
        headings = square->header ? rows[square->firstRow - 1].GetHeadings() : Headings();
        for (uint32_t i = 0; i < square->n; ++i)
        {
            const Row& row = *layout.rows.emplace_back(&rows[square->firstRow + i]);
            headings.resize(std::max<std::size_t>(headings.size(), i + 1),
                            Heading(offset > 0 ? row[0] : graph.GetName(i)));
        }
        headings.insert(headings.begin(), square->n + offset - headings.size(), Heading());
    }
    // Else there may be fewer sources than destinations. Records have their headings already.
    const auto isHeader = [&](const Row& row) {
        const Headings own = row.GetHeadings();
        return own.size() > 1 && !row.IsForeign() && !isEnd(own[0]) &&
               std::all_of(own.begin() + 1, own.end(), isEnd);
    };
    const auto end =
        rows.begin() +
        (square || layout.table.hasRecords ? 0 : std::min(rows.size(), MAX_TITLE_ROWS));
    if (const auto top = std::find_if(rows.begin(), end, isHeader); top != end)
    {
        headings = top->GetHeadings();
        remove_erase_if(layout.rows, [&](const Row* row) { return row <= &*top; });
    }
    if (headings.size() <= offset || !std::all_of(headings.begin() + offset, headings.end(), isEnd))
    {
        return false;
    }
    const Unit unit = offset > 0 ? headings[0].unit : Unit();
    boost::for_each(headings, [&](Heading& heading) { heading.unit = unit; });
    layout.roles = Roles();
    layout.roles[Roles::VALUE] = offset;
    FindValueColumn(layout, load);
    bool warned = false;
    for (std::size_t i = 0; i < layout.rows.size(); ++i)
    {
        const Row& row = *layout.rows[i];
        const std::string_view from = offset > 0 ? row[0] : headings[i].text;
        layout.RequireAtMost(row, headings.size());
        for (std::size_t column = offset; column < row.size; ++column)
        {
            const std::string& to = headings[column].text;
            const bool blank = IsUnmeasured(row[column]) && ToLower(row[column]) != "inf";
            const double value = blank ? 0 : GetValue(layout, row, column, load);
            if (value > 0 && router.finder.Get(row, from) != router.finder.Find(to))
            {
                router.Add(row, from, to, {{}, value});
            }
            else if (value > 0 && !std::exchange(warned, true))
            {
                layout.source.Warn(row.line,
                                   "left out the diagonal, which is traffic from a node to itself");
            }
        }
    }
    return true;
}

/// Add a flow for each row of @p layout.
void
AddList(Layout& layout, const NodeColumn& load, Router& router)
{
    const Roles& roles = layout.roles;
    FindValueColumn(layout, load);
    if (!roles.Has(Roles::VALUE) || !(roles.HasEnds() || roles.Has(Roles::PATH)))
    {
        const Row& row = layout.header ? *layout.header : *layout.rows[0];
        row.Fail("expected a header with the columns source, destination and load, or a "
                 "matrix with the graph's nodes on both sides, not " +
                 Quote(row.GetText()));
    }
    layout.Settle(router.finder.Find((*layout.rows.back())[0]) == NO_NODE);
    layout.source.RequireAtMost(0, layout.rows.size(), MAX_FLOWS, "flows");
    // Each route takes a search, so on a large graph it would be minutes before the limit is met.
    std::vector<Edge> ends;
    for (const Row* row : layout.rows)
    {
        ends.emplace_back(router.finder.Find((*row)[roles[Roles::SOURCE]]),
                          router.finder.Find((*row)[roles[Roles::TARGET]]));
    }
    layout.source.RequireAtMost(0, BoundHops(router.graph, ends), MAX_TOTAL_HOPS, ALL_HOPS);
    layout.IgnoreUnit(roles[Roles::WEIGHT]);
    WarnOfSwitches(layout, "flow");
    WarnOfOtherEnds(layout);
    const std::size_t arrivals = Find(layout.headings, "arrivals arrival arrivalprocess");
    for (std::size_t column = 1; column < layout.headings.size(); ++column)
    {
        if (!roles.Uses(column) && layout.All(column, ParseQuantity) && !layout.Counts(column))
        {
            layout.Warn(
                "ignored " + layout.Describe(column) +
                "; a flow has a source, a destination, a load, a weight, arrivals and a path");
            break;
        }
    }
    for (const Row* row : layout.rows)
    {
        const Row& cells = *row;
        const bool spills = roles[Roles::PATH] + 1 == layout.headings.size();
        layout.RequireAtMost(cells, spills ? cells.size : layout.headings.size());
        Flow flow{ReadPath(layout, cells, router.finder),
                  GetValue(layout, cells, roles[Roles::VALUE], load)};
        const std::size_t weight = roles[Roles::WEIGHT];
        flow.weight = cells[weight].empty() ? 1 : GetValue(layout, cells, weight, WEIGHT_COLUMN);
        if (const std::string kind(cells[arrivals]); !kind.empty())
        {
            layout.source.At(cells.line, [&] { flow.arrivals = Arrivals::Parse(kind); });
        }
        router.Add(cells, cells[roles[Roles::SOURCE]], cells[roles[Roles::TARGET]], flow);
    }
}

} // namespace

std::vector<Flow>
ReadFlows(std::istream& input,
          const std::string& name,
          const Graph& graph,
          const std::string& encoding,
          const WarningHandler& warn,
          const NodeColumn& load)
{
    const Source source(input, name, encoding, warn);
    Table table(source);
    FillTable(table, true);
    Layout layout(table, load.name);
    Router router{graph};
    // Three columns need no header, unless they are the matrix of three nodes.
    const auto isFlow = [&](const Row* row) {
        return router.finder.Find((*row)[0]) != NO_NODE && (*row)[0] != (*row)[1] &&
               (router.finder.Find((*row)[1]) != NO_NODE || router.IsBroadcast((*row)[1]));
    };
    const bool bare = layout.headings.empty() && layout.GetWidth() == 3;
    const bool listed = bare ? all_of(layout.rows, isFlow)
                             : layout.roles.HasEnds() && layout.roles.ends == Roles::NAMED &&
                                   layout.roles.Has(Roles::VALUE);
    if (!layout.rows.empty() && (listed || !AddMatrix(layout, load, router)))
    {
        if (bare)
        {
            layout.headings = {Heading("source"), Heading("destination"), Heading(load.name)};
            layout.roles = Roles(layout.headings, load.name);
        }
        AddList(layout, load, router);
    }
    if (router.flows.empty())
    {
        source.Fail(0, "holds no flows, as rows of source, destination and load, or as a matrix");
    }
    return std::move(router.flows);
}

std::vector<Flow>
ReadFlows(const std::string& path,
          const Graph& graph,
          const std::string& encoding,
          const WarningHandler& warn,
          const NodeColumn& load)
{
    std::ifstream file = OpenInput(path);
    return ReadFlows(file, path, graph, encoding, warn, load);
}

} // namespace pcsma
