// SPDX-License-Identifier: GPL-2.0-only

#include "io/node-table.h"

#include "io/internal/line-reader.h"
#include "io/internal/node-values.h"

namespace pcsma
{

std::unique_ptr<std::istream>
OpenFile(const std::string& path)
{
    return std::make_unique<std::ifstream>(OpenInput(path));
}

std::optional<NodeTable>
ReadNodeTable(std::istream& input,
              const std::string& name,
              GraphFileOptions options,
              const std::vector<NodeColumn>& columns,
              const std::vector<std::string>& texts,
              bool isSure)
{
    options.sinr = true; // so that positions need no range
    const Source source(input, name, options);
    Table table(source);
    try
    {
        FillTable(table);
        static_cast<void>(Layout(table));
    }
    catch (const InputError&)
    {
        return isSure ? throw : std::nullopt;
    }
    const Layout layout(table);
    const std::size_t parents = Find(layout.headings, "ap accesspoint");
    const std::size_t names = layout.roles[Roles::NAME];
    const auto isRoot = [&](const Row* row) {
        return IsUnmeasured((*row)[parents]) ||
               (names != parents && (*row)[parents] == (*row)[names]);
    };
    if (parents == NO_COLUMN ||
        !(isSure || (layout.roles.HasPlace() && any_of(layout.rows, isRoot))))
    {
        return std::nullopt;
    }
    Layout places = layout; // which is to know nothing of the other columns
    places.roles[Roles::NAME] = names == parents ? NO_COLUMN : names;
    std::vector<std::size_t> at;
    at.reserve(columns.size() + texts.size() + 1);
    for (const NodeColumn& column : columns)
    {
        at.push_back(Find(layout.headings, column.name));
    }
    for (const std::string& heading : texts)
    {
        at.push_back(Find(layout.headings, heading));
    }
    at.push_back(parents);
    for (std::size_t column = 0; column < places.headings.size(); ++column)
    {
        places.headings[column].key =
            boost::count(at, column) > 0 ? "" : places.headings[column].key;
    }
    NodeTable read{ReadPositions(places)};
    const NodeFinder finder(read.file.graph, 0);
    for (const Row* row : places.rows)
    {
        const std::size_t own = places.roles[Roles::NAME];
        NodeTable::Node& node = read.nodes.emplace_back();
        node.index = own == NO_COLUMN ? read.nodes.size() - 1 : finder.Get(*row, (*row)[own]);
        node.line = row->line;
        node.ap = finder.Find((*row)[parents]);
        if (node.ap == NO_NODE && !IsUnmeasured((*row)[parents]))
        {
            row->Fail("there is no access point " + Quote((*row)[parents]));
        }
        for (std::size_t i = 0; i < columns.size(); ++i)
        {
            NodeColumn column = columns[i];
            column.name = layout.GetHeading(at[i]).text;
            node.values.push_back(
                IsUnmeasured((*row)[at[i]]) ? NAN : GetValue(layout, *row, at[i], column));
        }
        for (std::size_t i = 0; i < texts.size(); ++i)
        {
            node.texts.emplace_back((*row)[at[columns.size() + i]]);
        }
    }
    return read;
}

} // namespace pcsma
