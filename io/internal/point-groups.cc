// SPDX-License-Identifier: GPL-2.0-only

// JSON that keeps its points in several lists, side by side or one within another.

#include "io/internal/layout.h"
#include "io/internal/tree.h"

#include <set>

namespace pcsma
{

namespace
{

using Item = Tree::Item;

/// Points that share a list, or one that stands alone.
struct Group
{
    std::string key;
    Tree::Items points;
};

/// Whether @p item has coordinates of its own. A bare pair may be an edge, unless a flag says not.
bool
IsPoint(const Tree& tree, Item item)
{
    const Tree::Items parts = tree.GetChildren(item);
    const GraphFileOptions& options = tree.GetSource().GetOptions();
    if (tree.GetKind(item) == Tree::ARRAY)
    {
        const auto isNumber = [&](Item part) { return ParseNumber(tree.GetText(part)); };
        return (options.range || options.sinr) && (parts.size() == 2 || parts.size() == 3) &&
               std::all_of(parts.begin(), parts.end(), isNumber);
    }
    Headings keys;
    for (std::size_t part = 0; part < std::min<std::size_t>(parts.size(), 100); ++part)
    {
        const std::string_view key = tree.GetKey(parts[part]);
        keys.emplace_back(IsIn(ToKey(key), "location loc") ? "pos" : key);
    }
    return Roles(keys, "").HasPlace();
}

/// Append the groups in @p item. Within a point, only a list of records can be another.
void
FindGroups(const Tree& tree, Item item, bool inPoint, std::vector<Group>& groups)
{
    const Tree::Items members = tree.GetChildren(item);
    const std::string key(tree.GetKey(item));
    if (members.empty() ||
        (inPoint &&
         (tree.GetKind(item) != Tree::ARRAY || tree.GetKind(members[0]) != Tree::OBJECT)) ||
        HasAffix(ToKey(key),
                 "area size bounds box origin wall walls obstacle obstacles building buildings "
                 "rooms polygon path waypoints trajectory track history"))
    {
        return;
    }
    const bool lists = IsPoint(tree, members[0]) &&
                       tree.GetKind(members.back()) == tree.GetKind(members[0]) &&
                       IsPoint(tree, members.back());
    if (!lists && tree.GetKind(item) == Tree::OBJECT && IsPoint(tree, item))
    {
        groups.push_back({key, {item}});
    }
    else if (lists)
    {
        groups.push_back({key, members});
    }
    const bool placed = !groups.empty() && groups.back().points[0] == item;
    for (const Item member : members)
    {
        for (const Item inner : lists ? tree.GetChildren(member) : Tree::Items{member})
        {
            FindGroups(tree, inner, lists || placed, groups);
        }
    }
}

} // namespace

bool
AddGroups(const Tree& tree, Item root, Table& table)
{
    std::vector<Group> groups;
    FindGroups(tree, root, false, groups);
    if (groups.size() < 2)
    {
        return false;
    }

    struct Point
    {
        Item item;
        std::string group;
        std::string name;
        Record record;
    };

    std::vector<Point> points;
    std::map<std::string, std::size_t> uses; // of each name
    for (const auto& [key, items] : groups)
    {
        for (const Item item : items)
        {
            Record record = {{"pos", tree.GetText(item)}};
            record.resize(tree.GetKind(item) == Tree::ARRAY ? 1 : 0);
            Headings keys;
            if (record.empty())
            {
                tree.Flatten(item, record);
            }
            for (const auto& [attribute, value] : record)
            {
                keys.emplace_back(attribute);
            }
            const std::vector<std::size_t> ids = FindNameColumns(keys);
            const std::string name = ids.empty() || !tree.GetKey(item).empty()
                                         ? std::string(tree.GetKey(item))
                                         : record[ids[0]].second;
            ++uses[name];
            points.push_back({item, key, name, std::move(record)});
        }
    }
    // Lists that have no names, or that each count from the start, lend their keys: "stations_2".
    const bool distinct = uses.size() == points.size() && uses.count("") == 0;
    std::map<std::string, std::size_t> counts;
    std::set<std::string> taken;
    for (auto& [item, group, name, record] : points)
    {
        const std::string numbered = group + "_" + std::to_string(counts[group]++);
        const std::string own = distinct || (!name.empty() && uses[name] == 1 && !ParseNumber(name))
                                    ? name
                                : name.empty() ? numbered
                                               : group + "_" + name;
        record.insert(record.begin(),
                      {"node", taken.insert(own).second ? own : numbered + "_" + name});
        table.AddRecord(tree.GetLine(item), record);
    }
    return true;
}

} // namespace pcsma
