// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-readers.h"
#include "io/internal/node-finder.h"
#include "io/internal/node-values.h"
#include "pcsma-error.h"

namespace pcsma
{

namespace
{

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
    constexpr std::size_t MOST_WORDS = 8;
    std::vector<uint32_t> path;
    for (std::size_t first = 0; first < words.size();)
    {
        std::string name = words[first];
        std::string longest = name;
        for (std::size_t end = ++first, last = std::min(words.size(), end + MOST_WORDS);
             end < last;)
        {
            if (finder.Find(name.append(" ").append(words[end++])) != NO_NODE)
            {
                longest = name;
                first = end;
            }
        }
        path.push_back(finder.Get(row, longest));
    }
    return path;
}

/// The flow's path: as given, or a shortest one, or its source alone if it is a broadcast.
std::vector<uint32_t>
Route(const Layout& layout, const Row& row, const Graph& graph, const NodeFinder& finder)
{
    std::vector<uint32_t> path = ReadPath(layout, row, finder);
    const std::string_view from = row[layout.roles[Roles::SOURCE]];
    const std::string_view to = row[layout.roles[Roles::TARGET]];
    if (path.empty() && (from.empty() || to.empty()))
    {
        layout.source.Fail(row.line,
                           std::string("the ") + (from.empty() ? "source" : "destination") +
                               " is missing");
    }
    const bool broadcast = IsIn(ToLower(to), "* broadcast") && finder.Find(to) == NO_NODE;
    const uint32_t source = from.empty() ? path.front() : finder.Get(row, from);
    const uint32_t destination = broadcast    ? source
                                 : to.empty() ? path.back()
                                              : finder.Get(row, to);
    const auto name = [&graph](uint32_t node) { return Quote(graph.GetName(node)); };
    try
    {
        path = path.empty() ? FindPath(graph, source, destination) : path;
    }
    catch (const InputError& error)
    {
        layout.source.Fail(row.line, error.what());
    }
    layout.source.RequireAtMost(row.line, path.size() - 1, MAX_PATH_HOPS, "hops in a path");
    for (auto node = path.begin() + 1; node != path.end(); ++node)
    {
        if (std::find(path.begin(), node, *node) != node)
        {
            layout.source.Fail(row.line, "the path has a loop: it returns to " + name(*node));
        }
        if (!graph.HasEdge(node[-1], *node))
        {
            layout.source.Fail(row.line,
                               "the path needs an edge between " + name(node[-1]) + " and " +
                                   name(*node) + ", which the graph lacks");
        }
    }
    if (path.front() != source || path.back() != destination)
    {
        layout.source.Fail(row.line,
                           "the path must run from " + name(source) + " to " + name(destination) +
                               ", with both ends");
    }
    if (source == destination && !broadcast)
    {
        layout.source.Fail(row.line,
                           "the flow is from " + name(source) +
                               " to itself; the destination of a broadcast is *");
    }
    return path;
}

} // namespace

std::vector<Flow>
ReadFlowTable(const Source& source, const Graph& graph)
{
    Table table(source);
    FillTable(table);
    Layout layout(table, LOAD_COLUMN.name);
    Roles& roles = layout.roles;
    const NodeFinder finder(graph, 0);
    if (layout.headings.empty() && layout.GetWidth() == 3)
    {
        layout.headings = {Heading("source"), Heading("destination"), Heading("load")};
        roles = Roles(layout.headings, LOAD_COLUMN.name);
    }
    if (layout.rows.empty() || !roles.Has(Roles::VALUE) ||
        !(roles.HasEnds() || roles.Has(Roles::PATH)))
    {
        const Row* row = layout.rows.empty() ? nullptr
                         : layout.header     ? layout.header
                                             : layout.rows[0];
        source.Fail(
            row ? row->line : 0,
            (row ? "" : "holds no flows; ") +
                std::string("expected a header with the columns source, destination and load") +
                (row ? ", not " + Quote(row->GetText()) : ""));
    }
    layout.Settle(finder.Find((*layout.rows.back())[0]) == NO_NODE);
    source.RequireAtMost(0, layout.rows.size(), MAX_FLOWS, "flows");
    for (std::size_t column = 1; column < layout.headings.size(); ++column)
    {
        if (!roles.Uses(column) && layout.All(column, ParseNumber) && !layout.Counts(column))
        {
            source.Warn(layout.line,
                        "ignored " + layout.Describe(column) +
                            "; a flow has a source, a destination, a load, a weight and a path");
            break;
        }
    }
    std::vector<Flow> flows;
    for (const Row* row : layout.rows)
    {
        if (roles[Roles::PATH] + 1 != layout.headings.size())
        {
            layout.RequireAtMost(*row, layout.headings.size());
        }
        const bool weighted = !(*row)[roles[Roles::WEIGHT]].empty();
        flows.push_back(
            {Route(layout, *row, graph, finder),
             GetValue(layout, *row, roles[Roles::VALUE], LOAD_COLUMN),
             weighted ? GetValue(layout, *row, roles[Roles::WEIGHT], WEIGHT_COLUMN) : 1});
    }
    return flows;
}

} // namespace pcsma
