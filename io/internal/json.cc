// SPDX-License-Identifier: GPL-2.0-only

// JSON holds a graph as lists of nodes and links, or else as what amounts to a table.

#include "io/internal/tree.h"

#include <nlohmann/json.hpp>

#include <sstream>

namespace pcsma
{

namespace
{

using Json = nlohmann::json;
using Item = Tree::Item;
using Items = Tree::Items;

constexpr std::string_view NODES = "nodes vertices";
constexpr std::string_view DEVICES =
    "devices stations aps accesspoints clients motes sensors gateways hosts routers switches";
constexpr std::string_view LINKS = "links edges connections conflicts";

/// @p text with an empty string for each NaN and Infinity, which are Python's and not JSON's.
std::string
BlankNonFinite(std::string text)
{
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at)
    {
        quoted = quoted != (text[at] == '"');
        at += quoted && text[at] == '\\' ? 1 : 0;
        for (const std::string_view word : {"NaN", "Infinity", "-Infinity"})
        {
            if (!quoted && text[at] == word[0] && text.compare(at, word.size(), word) == 0)
            {
                text.replace(at, word.size(), std::string(word.size() - 2, ' ') + "\"\"");
                at += word.size() - 1;
            }
        }
    }
    return text;
}

/// A scalar as a table would hold it; nothing for null.
std::string
ToText(const Json& value)
{
    return value.is_string()         ? std::string(Trim(value.get_ref<const std::string&>()))
           : value.is_number_float() ? FormatNumber(value.get<double>())
           : value.is_number() || value.is_boolean() ? value.dump()
                                                     : "";
}

/// Fill @p tree from its source. @return the file's one value, or an array of those in JSON Lines
Item
Parse(Tree& tree)
{
    const std::string_view text = tree.source.GetText();
    std::istringstream input(BlankNonFinite(std::string(text)));
    const auto getOffset = [&input] {
        return static_cast<std::size_t>(input.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    };
    LineCounter lines{text};
    const auto getLine = [&] { return lines.GetLine(std::max<std::size_t>(getOffset(), 1) - 1); };
    std::string_view rest = SkipComments(text);
    std::string key;
    using Event = Json::parse_event_t;
    const auto take = [&](int depth, Event event, const Json& value) {
        if (event == Event::object_end || event == Event::array_end)
        {
            tree.Close();
        }
        else if (event != Event::key)
        {
            const Tree::Kind nest = event == Event::array_start ? Tree::ARRAY : Tree::OBJECT;
            tree.Add(getLine(), event == Event::value ? Tree::SCALAR : nest, key, ToText(value));
        }
        key = event == Event::key ? ToText(value) : "";
        const bool opens = event == Event::key || value.is_discarded();
        if (depth == 0 && !opens)
        {
            // The parser would refuse a second value.
            rest = SkipComments(text.substr(getOffset()));
            input.seekg(0, std::ios::end);
        }
        return opens; // so that it keeps nothing that is complete
    };
    tree.Add(1, Tree::ARRAY, "");
    try
    {
        do
        {
            input.clear();
            std::ignore = Json::parse(input.seekg(rest.data() - text.data()), take, true, true);
        } while (!rest.empty());
    }
    catch (const Json::exception& error)
    {
        // The library's text goes on to quote the input, which may be long or binary.
        std::string_view cause = error.what();
        cause.remove_prefix(cause.find(" - ") == NONE ? cause.find(']') + 2
                                                      : cause.find(" - ") + 3);
        cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing")));
        const bool python = text.find('"') == NONE && text.find(':') != NONE;
        tree.source.Fail(getLine(),
                         "bad JSON: " + std::string(cause) +
                             (!IsUtf8(text) ? "; name the file's code page with --encoding"
                              : python      ? "; if Python printed it, write it with json.dump"
                                            : ""));
    }
    tree.Close();
    return tree.GetChildren(0).size() == 1 ? 1 : 0;
}

/// The kind of the first item in @p item, if that is an array that has any.
std::optional<Tree::Kind>
GetInnerKind(const Tree& tree, Item item)
{
    const bool full = tree.GetKind(item) == Tree::ARRAY && !tree.GetChildren(item).empty();
    return full ? std::optional(tree.GetKind(item + 1)) : std::nullopt;
}

/// Pass through the objects that only wrap one other, perhaps with a title or a schema beside it.
Item
Unwrap(const Tree& tree, Item item)
{
    Items inner = tree.GetChildren(item);
    const bool hasRecords = tree.GetKind(item) == Tree::OBJECT && any_of(inner, [&](Item child) {
                                return GetInnerKind(tree, child) == Tree::OBJECT;
                            });
    const auto isExtra = [&](Item child) {
        return tree.GetKind(child) == Tree::SCALAR ||
               (hasRecords && tree.GetKind(child) == Tree::OBJECT) ||
               IsIn(tree.GetKey(child), "meta metadata crs bbox fields") ||
               (tree.GetKey(child) == "data" && tree.Find(item, "elements"));
    };
    remove_erase_if(inner, isExtra);
    Items rest = inner;
    remove_erase_if(rest, [&](Item child) { return IsScenery(tree, child); });
    inner = tree.source.Places() && rest.size() == 1 && GetInnerKind(tree, rest[0]) > Tree::SCALAR
                ? rest
                : inner;
    const bool wraps = inner.size() == 1 &&
                       (tree.GetKind(item) == Tree::OBJECT || tree.Find(inner[0], LINKS)) &&
                       !IsQuantity(Heading(tree.GetKey(inner[0])));
    return wraps && !tree.Find(item, LINKS) && !tree.Find(item, NODES) ? Unwrap(tree, inner[0])
                                                                       : item;
}

/**
 * Add the one list of rows among @p members, framed by the lists of names beside it: the "split"
 * form of pandas, a matrix with labels, or NetworkX's adjacency_data.
 * @return whether there is such a list
 */
bool
AddFrame(const Tree& tree, const Items& members, Table& table)
{
    const auto isBody = [&](Item member) { return GetInnerKind(tree, member) == Tree::ARRAY; };
    if (count_if(members, isBody) != 1)
    {
        return false;
    }
    const Items rows = tree.GetChildren(*find_if(members, isBody));
    const auto getNames = [&tree](Item list, Fields names) {
        for (const Item item : tree.GetChildren(list))
        {
            names.push_back(tree.GetName(item));
        }
        return names;
    };
    Fields header;
    Fields labels;
    for (const Item member : members)
    {
        const bool heads = tree.GetKey(member) == "columns";
        if (GetInnerKind(tree, member) && !isBody(member) &&
            (heads || (labels.empty() && tree.GetChildren(member).size() == rows.size())))
        {
            (heads ? header : labels) = getNames(member, {});
        }
    }
    const auto isSquare = [&](Item row) { return tree.GetChildren(row).size() == rows.size(); };
    if (header.empty() && labels.empty())
    {
        return false;
    }
    header = header.empty() && all_of(rows, isSquare) ? labels : header;
    if (!header.empty())
    {
        header.insert(header.begin(), labels.empty() ? 0 : 1, "");
        table.AddRow(tree.GetLine(members[0]), header);
    }
    for (std::size_t row = 0; row < rows.size(); ++row)
    {
        const Fields cells = getNames(rows[row], labels.empty() ? Fields() : Fields{labels[row]});
        if (!cells.empty())
        {
            table.AddRow(tree.GetLine(rows[row]), cells, header.empty() ? Table::LABEL : ',');
        }
    }
    return true;
}

/// Add a row for each member of @p item. Those of an object start with their keys.
void
Tabulate(const Tree& tree, Item item, Table& table, bool ofValues)
{
    const Items members = tree.GetChildren(item);
    const bool keyed = tree.GetKind(item) == Tree::OBJECT;
    const Headings keys = tree.GetNestedKeys(item);
    const Roles roles(keys, "");
    const bool axes = (roles.Has(Roles::X) || roles.Has(Roles::LON)) && keys.size() < 10;
    if (axes || (roles.HasEnds() && roles.ends == Roles::NAMED) ||
        (ofValues && any_of(keys, IsQuantity)))
    {
        for (const auto& [line, record] : tree.Transpose(item))
        {
            table.AddRecord(line, record);
        }
        return;
    }
    if (keyed && AddFrame(tree, members, table))
    {
        return;
    }
    // In {"a": {"b": {}}}, as NetworkX has it, the inner keys are neighbours.
    const auto isNested = [&](Item member) {
        const Items inner = tree.GetChildren(member);
        return tree.GetKind(member) == Tree::OBJECT &&
               (inner.empty() || any_of(members, [&](Item other) {
                    return tree.GetKey(other) == tree.GetKey(inner[0]);
                }));
    };
    const bool nested = keyed && !ofValues &&
                        std::all_of(members.begin(),
                                    members.begin() + std::min<std::size_t>(members.size(), 2),
                                    isNested);
    for (const Item member : members)
    {
        const std::string key(tree.GetKey(member));
        if (tree.GetKind(member) != Tree::OBJECT)
        {
            Fields cells(keyed ? 1 : 0, key);
            for (const Item cell :
                 tree.GetKind(member) == Tree::SCALAR ? Items{member} : tree.GetChildren(member))
            {
                cells.push_back(tree.GetName(cell));
            }
            if (!cells.empty())
            {
                table.AddRow(tree.GetLine(member), cells, keyed ? Table::LABEL : ',');
            }
            continue;
        }
        const Record named(keyed ? 1 : 0, {nested ? "source" : "node", key});
        table.AddRecord(tree.GetLine(member), nested ? named : tree.Flatten(member, named));
        for (const Item link : nested ? tree.GetChildren(member) : Items())
        {
            // With a number for each pair it is a matrix, which marks those that have no link.
            if (tree.GetKind(link) != Tree::SCALAR || table.source.options.maxLink ||
                !IsOneOf(tree.GetText(link), {"", "0", "false"}))
            {
                const std::string to(tree.GetKey(link));
                const Record ends = {{"source", key},
                                     {"target", to},
                                     {"weight", tree.GetText(link)}};
                table.AddRecord(tree.GetLine(link), tree.Flatten(link, ends));
            }
        }
    }
}

/// GeoJSON's points.
GraphFile
ReadFeatures(const Tree& tree, Items features)
{
    const auto others = boost::stable_partition(features, [&](Item feature) {
        const auto type = tree.Find(tree.Find(feature, "geometry").value_or(feature), "type");
        return type && tree.GetText(*type) == "Point";
    });
    if (others == features.begin())
    {
        tree.source.Fail(0, "is GeoJSON without points, which alone are read");
    }
    if (others != features.end())
    {
        tree.source.Warn(tree.GetLine(*others),
                         "left out " + std::to_string(features.end() - others) +
                             " of the features, which are not points");
    }
    Table table(tree.source);
    for (auto feature = features.begin(); feature != others; ++feature)
    {
        Record record = tree.Flatten(*feature);
        // Programs number the features as they write them, so a property is the better name.
        if (const auto id = tree.Find(*feature, "id"); id && tree.GetKind(*id) == Tree::SCALAR)
        {
            const Record::value_type own(tree.GetKey(*id), tree.GetText(*id));
            boost::remove_erase(record, own);
            record.emplace_back("feature_id", tree.GetText(*id));
        }
        table.AddRecord(tree.GetLine(*feature), record);
    }
    // The properties may repeat the place, or have names that only look like one.
    Layout layout(table);
    for (const auto role : {Roles::X, Roles::Y, Roles::LON, Roles::LAT})
    {
        layout.roles[role] = layout.given[role];
    }
    return ReadPositions(layout);
}

GraphFile
ReadTree(const Tree& tree, Item root)
{
    const Source& source = tree.source;
    const Item item = Unwrap(tree, root);
    const Items members = tree.GetChildren(item);
    if (!members.empty() && tree.Find(members[0], "geometry") && tree.Find(members[0], "type"))
    {
        return ReadFeatures(tree, members);
    }
    if (Table points(source); !tree.Find(item, LINKS) && AddGroups(tree, root, points))
    {
        return ReadGraphTable(points);
    }
    const auto get = [&](std::optional<Item> part) {
        if (part && tree.GetKind(*part) == Tree::SCALAR)
        {
            source.Fail(tree.GetLine(*part), Quote(tree.GetKey(*part)) + " is not an array");
        }
        return part ? tree.GetChildren(*part) : Items();
    };
    const auto list = tree.Find(item, NODES);
    const auto links = tree.Find(item, LINKS);
    Items nodes = get(list);
    for (const Item member : list ? Items() : members)
    {
        const Items more =
            IsIn(ToKey(tree.GetKey(member)), DEVICES) ? tree.GetChildren(member) : Items();
        nodes.insert(nodes.end(), more.begin(), more.end());
    }
    Table table(source);
    const bool framed = !links && list && AddFrame(tree, members, table);
    if (links || (list && source.Places() && !framed))
    {
        const auto count = tree.Find(item, "n numnodes nnodes nodecount");
        GraphFile file = ReadNodeLink(tree, nodes, get(links), GraphFormat::JSON);
        if (count && ParseInteger(tree.GetText(*count)) > int64_t{file.graph.GetNNodes()})
        {
            source.Warn(tree.GetLine(*count),
                        "counts more nodes than the " + std::to_string(file.graph.GetNNodes()) +
                            " that it names");
        }
        return file;
    }
    if (!members.empty() && tree.Find(members[0], LINKS) && tree.Find(members[0], NODES))
    {
        source.Fail(tree.GetLine(members.back()), "holds several graphs; keep one");
    }
    if (!framed)
    {
        Tabulate(tree, list.value_or(item), table, false);
    }
    const Roles roles = Layout(table).roles;
    if (list && !framed && !roles.HasEnds())
    {
        source.Fail(0,
                    "has no array \"links\" or \"edges\", as NetworkX's node_link_data writes",
                    {{"--range R", "to join the nodes by their positions"}});
    }
    if (table.hasRecords ? !roles.HasEnds() && !roles.HasPlace()
                         : !framed && any_of(members, [&](Item member) {
                               return tree.GetKind(member) == Tree::SCALAR;
                           }))
    {
        source.Fail(0, "is JSON, but has neither \"links\" nor lists of neighbours nor positions");
    }
    return ReadGraphTable(table);
}

} // namespace

bool
IsJson(std::string_view text)
{
    text = SkipComments(text);
    if (StartsWith(text, "["))
    {
        return StartsWith(Trim(text.substr(1)), "{");
    }
    // A k7 trace is a table under one line of JSON.
    const std::string_view first = Trim(TakeLine(text));
    text = SkipComments(text);
    return StartsWith(first, "{") &&
           (!EndsWith(first, "}") || text.empty() || text.find_first_of("{}],\"/") == 0);
}

GraphFile
ReadJson(const Source& source)
{
    Tree tree(source);
    GraphFile file = ReadTree(tree, Parse(tree));
    file.format = GraphFormat::JSON;
    return file;
}

void
FillTable(Table& table, bool ofFlows)
{
    const std::string_view text = table.source.GetText();
    if (!IsJson(text) && (!StartsWith(SkipComments(text), "[\n") || IsNestedList(text)))
    {
        table.Split(true);
        return;
    }
    Tree tree(table.source);
    const Item root = Parse(tree);
    // In {"a": {"b": 0.1}}, a is no wrapper, but the one source of flows.
    const Item inner = Unwrap(tree, root);
    const auto isScalar = [&tree](Item part) { return tree.GetKind(part) == Tree::SCALAR; };
    const Item item = ofFlows && all_of(tree.GetChildren(inner), isScalar) ? root : inner;
    const auto list = tree.Find(item, "flows nodes");
    const Items rows = list ? tree.GetChildren(*list) : Items();
    Tabulate(tree,
             !rows.empty() && tree.GetKind(rows[0]) == Tree::OBJECT ? *list : item,
             table,
             true);
}

} // namespace pcsma
