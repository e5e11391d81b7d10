// SPDX-License-Identifier: GPL-2.0-only

// JSON that keeps its points in several lists, side by side or one within another.

#include "io/internal/tree.h"

namespace pcsma
{

namespace
{

constexpr std::size_t MOST_MEMBERS = 100; ///< of an object that is a point, or holds lists of them

struct Point
{
    std::size_t line;
    Tree::Item list; ///< or the point itself, if it stands alone
    std::string name;
    Record record;
};

/// Whether @p item has coordinates of its own. A bare pair may be an edge, unless a flag says not.
bool
IsPoint(const Tree& tree, Tree::Item item)
{
    const Tree::Items parts = tree.GetChildren(item);
    const auto isNumber = [&](Tree::Item part) { return ParseQuantity(tree.GetText(part)); };
    if (tree.GetKind(item) == Tree::ARRAY || parts.size() > MOST_MEMBERS)
    {
        return tree.source.Places() && (parts.size() == 2 || parts.size() == 3) &&
               all_of(parts, isNumber);
    }
    Headings keys;
    for (const Tree::Item part : parts)
    {
        keys.emplace_back(tree.GetKind(part) == Tree::SCALAR ? tree.GetKey(part) : "");
    }
    return Roles(keys, "").HasPlace() ||
           tree.Find(item, "pos position loc location coordinates coords");
}

/// Append the points in @p item. Within a point, only a list of records can hold more.
void
FindPoints(const Tree& tree, Tree::Item item, bool inPoint, std::vector<Point>& points)
{
    const Tree::Items members = tree.GetChildren(item);
    if (IsScenery(tree, item) || (inPoint && (tree.GetKind(item) != Tree::ARRAY ||
                                              tree.GetKind(members[0]) != Tree::OBJECT)))
    {
        return;
    }
    const auto add = [&](std::size_t line, std::string_view key, const Record& record) {
        Headings keys;
        boost::for_each(record, [&keys](auto& pair) { keys.emplace_back(pair.first); });
        const std::vector<std::size_t> ids = FindNameColumns(keys);
        points.push_back({line,
                          item,
                          key.empty() && !ids.empty() ? record[ids[0]].second : std::string(key),
                          record});
    };
    if (const Roles axes(tree.GetNestedKeys(item), "");
        members.size() < 10 && (axes.Has(Roles::X) || axes.Has(Roles::LON)))
    {
        boost::for_each(tree.Transpose(item), [&](auto& row) { add(row.first, "", row.second); });
        return;
    }
    const bool alone = tree.GetKind(item) == Tree::OBJECT && IsPoint(tree, item);
    const bool lists = !alone && IsPoint(tree, members[0]) && IsPoint(tree, members.back());
    const Tree::Items own = alone ? Tree::Items{item} : lists ? members : Tree::Items();
    for (const Tree::Item point : own)
    {
        const bool bare = tree.GetKind(point) == Tree::ARRAY;
        add(tree.GetLine(point),
            tree.GetKey(point),
            bare ? Record{{"pos", tree.GetText(point)}} : tree.Flatten(point));
    }
    for (const Tree::Item parent :
         own.empty() && members.size() <= MOST_MEMBERS ? Tree::Items{item} : own)
    {
        for (const Tree::Item inner : tree.GetChildren(parent))
        {
            FindPoints(tree, inner, !own.empty(), points);
        }
    }
}

} // namespace

bool
IsScenery(const Tree& tree, Tree::Item item)
{
    return tree.GetChildren(item).empty() ||
           HasAffix(ToKey(tree.GetKey(item)),
                    "area size bounds box origin wall walls obstacle obstacles polygon path "
                    "waypoints trajectory track history");
}

bool
AddGroups(const Tree& tree, Tree::Item root, Table& table)
{
    std::vector<Point> points;
    FindPoints(tree, root, false, points);
    if (all_of(points, [&](const Point& point) { return point.list == points[0].list; }))
    {
        return false;
    }
    const auto isPremises = [&](const Point& point) {
        return IsIn(ToKey(tree.GetKey(point.list)), "rooms buildings");
    };
    if (const auto odd = find_if(points, isPremises); odd != points.end())
    {
        tree.source.Warn(odd->line, "took the " + Quote(tree.GetKey(odd->list)) + " for nodes too");
    }
    std::map<std::string, std::size_t> uses; // of each name
    boost::for_each(points, [&uses](const Point& point) { ++uses[point.name]; });
    const bool distinct = uses.size() == points.size() && uses.count("") == 0;
    // Lists that have no names, or that each count from the start, lend their keys: "stations_2".
    std::map<std::string, std::size_t> counts;
    for (auto& [line, list, name, record] : points)
    {
        const std::string prefix = std::string(tree.GetKey(list)) + "_";
        const std::string numbered = prefix + std::to_string(counts[prefix]++);
        const bool own = distinct || (uses[name] == 1 && !name.empty() && !ParseNumber(name));
        const bool fresh = !name.empty() && uses[prefix + name]++ == 0;
        const std::string counted = name.empty() ? numbered : Join({numbered, name}, "_");
        record.emplace(record.begin(), "node", own ? name : fresh ? prefix + name : counted);
        table.AddRecord(line, record);
    }
    return true;
}

} // namespace pcsma
