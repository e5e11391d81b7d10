// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/tree.h"

#include "io/internal/link-reader.h"

namespace pcsma
{

namespace
{

/// @p item as a record. The items of a list take the @p names in turn.
Record
ToRecord(const Tree& tree, Tree::Item item, const Fields& names)
{
    if (tree.GetKind(item) == Tree::OBJECT)
    {
        return tree.Flatten(item);
    }
    Record record;
    // NetworkX lists a node with its attributes as a pair.
    Tree::Items parts = tree.GetChildren(item);
    if (parts.empty() || (names.size() == 1 && tree.GetKind(parts.back()) != Tree::OBJECT))
    {
        parts = {item};
    }
    for (std::size_t part = 0; part < parts.size(); ++part)
    {
        if (tree.GetKind(parts[part]) == Tree::OBJECT)
        {
            record = tree.Flatten(parts[part], record);
        }
        else if (part < names.size())
        {
            record.emplace_back(names[part], tree.GetText(parts[part]));
        }
    }
    return record;
}

/// The ends of all @p links as rows of @p nodes, by the names in @p column, or else by index.
std::optional<std::vector<Edge>>
Resolve(const Layout& nodes, const Layout& links, std::size_t column)
{
    std::unordered_map<std::string, uint32_t> index;
    for (uint32_t node = 0; node < nodes.rows.size(); ++node)
    {
        index.emplace(column == NO_COLUMN ? std::to_string(node)
                                          : std::string((*nodes.rows[node])[column]),
                      node);
    }
    std::vector<Edge> ends;
    for (const Row* row : links.rows)
    {
        const auto from = index.find(std::string((*row)[links.roles[Roles::SOURCE]]));
        const auto to = index.find(std::string((*row)[links.roles[Roles::TARGET]]));
        if (from == index.end() || to == index.end())
        {
            return std::nullopt;
        }
        ends.emplace_back(from->second, to->second);
    }
    return ends;
}

} // namespace

void
Tree::Add(std::size_t line, Kind kind, std::string_view key, std::string_view text)
{
    source.RequireAtMost(line, m_open.size(), MAX_FILE_NESTING, "levels of nesting");
    source.RequireAtMost(line, m_entries.size(), 3 * MAX_FILE_EDGES, "items");
    const auto item = static_cast<Item>(m_entries.size());
    const auto start = static_cast<uint32_t>(m_text.size());
    const auto keyEnd = static_cast<uint32_t>(start + key.size());
    m_entries.push_back({static_cast<uint32_t>(line), start, keyEnd, item + 1, kind});
    m_text.append(key).append(text);
    if (kind != SCALAR)
    {
        m_open.push_back(item);
    }
}

void
Tree::Close()
{
    m_entries[m_open.back()].end = static_cast<Item>(m_entries.size());
    m_open.pop_back();
}

std::string_view
Tree::GetKey(Item item) const
{
    return std::string_view(m_text).substr(m_entries[item].key,
                                           m_entries[item].text - m_entries[item].key);
}

Tree::Items
Tree::GetChildren(Item item) const
{
    Items children;
    for (Item child = item + 1; child < m_entries[item].end; child = m_entries[child].end)
    {
        children.push_back(child);
    }
    return children;
}

std::string
Tree::GetText(Item item) const
{
    if (GetKind(item) == SCALAR)
    {
        const std::size_t end =
            item + 1 < m_entries.size() ? m_entries[item + 1].key : m_text.size();
        return m_text.substr(m_entries[item].text, end - m_entries[item].text);
    }
    std::string text;
    for (const Item part : GetKind(item) == ARRAY ? GetChildren(item) : Items())
    {
        text.append(text.empty() ? "" : ", ").append(GetName(part));
    }
    return text.empty() ? "" : "(" + text + ")";
}

std::string
Tree::GetName(Item item) const
{
    const auto id =
        GetKind(item) == OBJECT ? Find(item, "id nodeid node neighbor neighbour") : item;
    return GetText(id ? *id : Find(item, "name mac").value_or(item));
}

std::optional<Tree::Item>
Tree::Find(Item item, std::string_view keys) const
{
    const Items children = GetChildren(item);
    const auto found =
        find_if(children, [&](Item child) { return IsIn(ToKey(GetKey(child)), keys); });
    return found == children.end() ? std::nullopt : std::optional(*found);
}

Record
Tree::Flatten(Item object, Record record) const
{
    const bool qualified = IsIn(GetKey(object), "source target geometry");
    const Items children = GetChildren(object);
    for (const Item child : children)
    {
        const std::string key =
            (qualified ? std::string(GetKey(object)) + "." : "") + std::string(GetKey(child));
        // GML writes a list by repeating its key.
        if (GetKind(child) == SCALAR && child != children[0] && !record.empty() &&
            record.back().first == key)
        {
            record.back().second += ", " + GetText(child);
        }
        else if (GetKind(child) != OBJECT)
        {
            record.emplace_back(key, GetText(child));
        }
    }
    for (const Item child : children)
    {
        record = GetKind(child) == OBJECT ? Flatten(child, std::move(record)) : std::move(record);
    }
    return record;
}

Headings
Tree::GetNestedKeys(Item item) const
{
    Headings keys;
    for (Item child = item + 1;
         GetKind(item) == OBJECT && child < m_entries[item].end && keys.size() < 100;
         child = m_entries[child].end)
    {
        keys.emplace_back(GetKind(child) == SCALAR ? "" : GetKey(child));
    }
    return keys;
}

std::vector<std::pair<std::size_t, Record>>
Tree::Transpose(Item object) const
{
    std::vector<std::pair<std::size_t, Record>> rows;
    for (const Item column : GetChildren(object))
    {
        const Items cells = GetChildren(column);
        rows.resize(rows.empty() ? cells.size() : rows.size());
        for (std::size_t row = 0; row < cells.size() && cells.size() == rows.size(); ++row)
        {
            auto& [line, record] = rows[row];
            if (record.empty() && GetKind(column) == OBJECT)
            {
                record.emplace_back("index", GetKey(cells[row]));
            }
            line = GetLine(cells[row]);
            record.emplace_back(GetKey(column), GetText(cells[row]));
        }
    }
    return rows;
}

GraphFile
ReadNodeLink(const Tree& tree,
             const Tree::Items& nodes,
             const Tree::Items& links,
             GraphFormat format)
{
    const Source& source = tree.source;
    Records records{source};
    for (const Tree::Item node : nodes)
    {
        // In an object of nodes, the keys are their names.
        Record record = ToRecord(tree, node, {"id"});
        const bool keyed = format == GraphFormat::JSON && !tree.GetKey(node).empty();
        if (keyed && tree.GetKind(node) == Tree::ARRAY)
        {
            record = {{"pos", tree.GetText(node)}};
        }
        record.insert(record.begin(), keyed ? 1 : 0, {"id", std::string(tree.GetKey(node))});
        records.nodes.AddRecord(tree.GetLine(node), record);
    }
    for (const Tree::Item link : links)
    {
        records.links.AddRecord(tree.GetLine(link),
                                ToRecord(tree, link, {"source", "target", "weight"}));
    }
    const Layout nodeLayout(records.nodes);
    const Layout linkLayout(records.links);
    const Roles& roles = linkLayout.roles;
    if (!links.empty() && !roles.HasEnds())
    {
        source.Fail(tree.GetLine(links[0]),
                    "the links have no \"source\" and \"target\"; name their ends with --columns "
                    "source=A,target=B");
    }

    // The links may call the nodes by another attribute than the one that names them, or by index.
    std::vector<std::size_t> columns = FindNameColumns(nodeLayout.headings);
    columns.insert(columns.begin(),
                   {nodeLayout.given[Roles::NAME],
                    Find(nodeLayout.headings, "id"),
                    Find(nodeLayout.headings, "name")});
    boost::remove_erase(columns, NO_COLUMN);
    std::size_t names = columns.empty() ? NO_COLUMN : columns[0];
    std::optional<std::vector<Edge>> ends;
    // Any other attribute will do, but numbers fit by chance where the ends are indices.
    const auto byIndex = Resolve(nodeLayout, linkLayout, NO_COLUMN);
    for (std::size_t column = 0; column < std::min<std::size_t>(nodeLayout.headings.size(), 100);
         ++column)
    {
        const bool fits = !nodeLayout.All(column, IsValue) ||
                          (!links.empty() && (!byIndex || (names == NO_COLUMN && column == 0)));
        columns.insert(columns.end(), fits && !nodeLayout.roles.Uses(column) ? 1 : 0, column);
    }
    for (auto column = columns.begin(); column != columns.end() && !ends; ++column)
    {
        ends = nodeLayout.IsKey(*column) ? Resolve(nodeLayout, linkLayout, *column) : std::nullopt;
        const std::size_t label = Find(nodeLayout.headings, "label");
        const bool labelled = format == GraphFormat::GML &&
                              nodeLayout.headings[*column].key == "id" && nodeLayout.IsKey(label);
        names = !ends || nodeLayout.given.Has(Roles::NAME) ? names : labelled ? label : *column;
    }
    if (!ends && (names == NO_COLUMN || format == GraphFormat::JSON))
    {
        ends = byIndex;
        if (ends && !links.empty() && nodeLayout.All(names, ParseInteger))
        {
            source.Warn(
                tree.GetLine(links[0]),
                "took the links' ends for places in the list of nodes, since some are not in " +
                    nodeLayout.Describe(names));
        }
    }
    for (const Row* row : nodeLayout.rows)
    {
        if (names != NO_COLUMN && (*row)[names].empty())
        {
            row->Fail("the node has no " + Quote(nodeLayout.headings[names].text));
        }
        records.builder.DeclareNode(row->line,
                                    names == NO_COLUMN ? std::to_string(records.builder.GetNNodes())
                                                       : std::string((*row)[names]));
    }
    records.nameColumn = names;
    records.ends = ends.value_or(std::vector<Edge>());
    const auto find = [&](const Row& row, Roles::Role end) {
        const std::string_view name = row[roles[end]];
        if (!nodes.empty() && !records.builder.FindNode(name))
        {
            row.Fail("the link names node " + Quote(name) + ", which is not among the nodes");
        }
        return records.builder.AddNode(row.line, name);
    };
    for (std::size_t link = records.ends.size(); link < links.size(); ++link)
    {
        const Row& row = records.links.rows[link];
        records.ends.push_back({find(row, Roles::SOURCE), find(row, Roles::TARGET)});
    }
    return records.Build(format, names != NO_COLUMN || nodes.empty());
}

} // namespace pcsma
