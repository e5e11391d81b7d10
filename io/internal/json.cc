// SPDX-License-Identifier: GPL-2.0-only

// JSON holds a graph as lists of nodes and links, or else as what amounts to a table.

#include "io/internal/graph-readers.h"
#include "io/internal/tree.h"

#include <nlohmann/json.hpp>

#include <sstream>
#include <utility>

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

/// @p text with an empty string for each NaN and Infinity, which Python writes though JSON has
/// none.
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

/// Takes the items one at a time from the library's parser, so that each has its line.
class Parser : public nlohmann::json_sax<Json>
{
  public:
    explicit Parser(Tree& tree)
        : m_tree(tree),
          m_text(tree.GetSource().GetText()),
          m_input(BlankNonFinite(std::string(m_text))),
          m_lines(m_text)
    {
    }

    /// @return the file's one value, or an array of all those in JSON Lines
    Item Parse()
    {
        m_tree.Add(1, Tree::ARRAY, "");
        std::string_view rest = SkipComments(m_text);
        do
        {
            m_input.clear();
            m_input.seekg(rest.data() - m_text.data());
            Json::sax_parse(m_input, this, Json::input_format_t::json, false, true);
            rest = SkipComments(m_text.substr(GetOffset()));
        } while (!rest.empty());
        m_tree.Close();
        return m_tree.GetChildren(0).size() == 1 ? 1 : 0;
    }

    bool null() override
    {
        return Add(Tree::SCALAR, "");
    }

    bool boolean(bool value) override
    {
        return Add(Tree::SCALAR, value ? "true" : "false");
    }

    bool number_integer(number_integer_t value) override
    {
        return Add(Tree::SCALAR, std::to_string(value));
    }

    bool number_unsigned(number_unsigned_t value) override
    {
        return Add(Tree::SCALAR, std::to_string(value));
    }

    bool number_float(number_float_t value, const string_t& /*text*/) override
    {
        return Add(Tree::SCALAR, FormatNumber(value));
    }

    bool string(string_t& value) override
    {
        return Add(Tree::SCALAR, Trim(value));
    }

    bool binary(binary_t& /*value*/) override
    {
        return false;
    }

    bool key(string_t& value) override
    {
        m_key = Trim(value);
        return true;
    }

    bool start_object(std::size_t /*size*/) override
    {
        return Add(Tree::OBJECT, "");
    }

    bool start_array(std::size_t /*size*/) override
    {
        return Add(Tree::ARRAY, "");
    }

    bool end_object() override
    {
        return end_array();
    }

    bool end_array() override
    {
        m_tree.Close();
        return true;
    }

    bool parse_error(std::size_t /*offset*/,
                     const std::string& /*token*/,
                     const Json::exception& error) override
    {
        // The library's text goes on to quote the input, which may be long or binary.
        std::string_view cause = error.what();
        cause.remove_prefix(cause.find(" - ") == std::string_view::npos ? cause.find(']') + 2
                                                                        : cause.find(" - ") + 3);
        cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing")));
        const bool python = m_text.find('"') == std::string_view::npos &&
                            m_text.find(':') != std::string_view::npos;
        m_tree.GetSource().Fail(GetLine(),
                                "bad JSON: " + std::string(cause) +
                                    (!IsUtf8(m_text) ? "; name the file's code page with --encoding"
                                     : python ? "; if Python printed it, write it with json.dump"
                                              : ""));
    }

  private:
    std::size_t GetOffset()
    {
        return static_cast<std::size_t>(
            m_input.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    }

    std::size_t GetLine()
    {
        return m_lines.GetLine(std::max<std::size_t>(GetOffset(), 1) - 1);
    }

    bool Add(Tree::Kind kind, std::string_view text)
    {
        m_tree.Add(GetLine(), kind, std::exchange(m_key, ""), text);
        return true;
    }

    Tree& m_tree;
    std::string_view m_text;
    std::istringstream m_input;
    LineCounter m_lines;
    std::string m_key; ///< of the next item
};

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
    const bool hasRecords = tree.GetKind(item) == Tree::OBJECT &&
                            std::any_of(inner.begin(), inner.end(), [&](Item child) {
                                return GetInnerKind(tree, child) == Tree::OBJECT;
                            });
    const auto isExtra = [&](Item child) {
        return tree.GetKind(child) == Tree::SCALAR ||
               (hasRecords && tree.GetKind(child) == Tree::OBJECT) ||
               IsIn(tree.GetKey(child), "meta metadata crs bbox fields") ||
               (tree.GetKey(child) == "data" && tree.Find(item, "elements"));
    };
    inner.erase(std::remove_if(inner.begin(), inner.end(), isExtra), inner.end());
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
    if (std::count_if(members.begin(), members.end(), isBody) != 1)
    {
        return false;
    }
    const Items rows = tree.GetChildren(*std::find_if(members.begin(), members.end(), isBody));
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
    header = header.empty() && std::all_of(rows.begin(), rows.end(), isSquare) ? labels : header;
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

/// Add the columns of {"x": [...], "y": [...]}, as pandas and `--format json` write them.
void
AddColumns(const Tree& tree, const Items& columns, Table& table)
{
    std::vector<std::pair<std::size_t, Record>> rows;
    for (const Item column : columns)
    {
        const Items cells = tree.GetChildren(column);
        rows.resize(rows.empty() ? cells.size() : rows.size());
        for (std::size_t row = 0; row < cells.size() && cells.size() == rows.size(); ++row)
        {
            auto& [line, record] = rows[row];
            if (record.empty() && tree.GetKind(column) == Tree::OBJECT)
            {
                record.emplace_back("index", tree.GetKey(cells[row]));
            }
            line = tree.GetLine(cells[row]);
            record.emplace_back(tree.GetKey(column), tree.GetText(cells[row]));
        }
    }
    for (const auto& [line, record] : rows)
    {
        table.AddRecord(line, record);
    }
}

/// Add a row for each member of @p item. Those of an object start with their keys.
void
Tabulate(const Tree& tree, Item item, Table& table, bool ofValues)
{
    const Items members = tree.GetChildren(item);
    const bool keyed = tree.GetKind(item) == Tree::OBJECT;
    Headings keys;
    for (auto member = members.begin(); keyed && member != members.end() && keys.size() < 100;
         ++member)
    {
        keys.emplace_back(tree.GetKind(*member) == Tree::SCALAR ? "" : tree.GetKey(*member));
    }
    const Roles roles(keys, "");
    const bool axes = (roles.Has(Roles::X) || roles.Has(Roles::LON)) && keys.size() < 10;
    if (axes || (roles.HasEnds() && roles.ends == Roles::NAMED) ||
        (ofValues && std::any_of(keys.begin(), keys.end(), IsQuantity)))
    {
        AddColumns(tree, members, table);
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
               (inner.empty() || std::any_of(members.begin(), members.end(), [&](Item other) {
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
        Record record(keyed ? 1 : 0, {nested ? "source" : "node", key});
        if (!nested)
        {
            tree.Flatten(member, record);
        }
        table.AddRecord(tree.GetLine(member), record);
        for (const Item link : nested ? tree.GetChildren(member) : Items())
        {
            // With a number for each pair it is a matrix, which marks those that have no link.
            if (tree.GetKind(link) == Tree::SCALAR &&
                IsOneOf(tree.GetText(link), {"", "0", "false"}) &&
                !table.GetSource().GetOptions().maxLink)
            {
                continue;
            }
            record = {{"source", key},
                      {"target", std::string(tree.GetKey(link))},
                      {"weight", tree.GetText(link)}};
            tree.Flatten(link, record);
            table.AddRecord(tree.GetLine(link), record);
        }
    }
}

/// GeoJSON's points.
GraphFile
ReadFeatures(const Tree& tree, Items features)
{
    const auto others = std::stable_partition(features.begin(), features.end(), [&](Item feature) {
        const auto type = tree.Find(tree.Find(feature, "geometry").value_or(feature), "type");
        return type && tree.GetText(*type) == "Point";
    });
    if (others == features.begin())
    {
        tree.GetSource().Fail(0, "is GeoJSON without points, which alone are read");
    }
    if (others != features.end())
    {
        tree.GetSource().Warn(tree.GetLine(*others),
                              "left out " + std::to_string(features.end() - others) +
                                  " of the features, which are not points");
    }
    Table table(tree.GetSource());
    for (auto feature = features.begin(); feature != others; ++feature)
    {
        Record record;
        tree.Flatten(*feature, record);
        // Programs number the features as they write them, so a property is the better name.
        if (const auto id = tree.Find(*feature, "id"); id && tree.GetKind(*id) == Tree::SCALAR)
        {
            const Record::value_type own(tree.GetKey(*id), tree.GetText(*id));
            record.erase(std::remove(record.begin(), record.end(), own), record.end());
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
    const Source& source = tree.GetSource();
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
    const auto get = [&](std::string_view keys) {
        const auto list = tree.Find(item, keys);
        if (list && tree.GetKind(*list) == Tree::SCALAR)
        {
            source.Fail(tree.GetLine(*list), Quote(tree.GetKey(*list)) + " is not an array");
        }
        return list ? tree.GetChildren(*list) : Items();
    };
    Items nodes = get(NODES);
    for (const Item member : tree.Find(item, NODES) ? Items() : members)
    {
        const Items more =
            IsIn(ToKey(tree.GetKey(member)), DEVICES) ? tree.GetChildren(member) : Items();
        nodes.insert(nodes.end(), more.begin(), more.end());
    }
    const bool placing = source.GetOptions().range || source.GetOptions().sinr;
    Table table(source);
    const bool framed =
        !tree.Find(item, LINKS) && tree.Find(item, NODES) && AddFrame(tree, members, table);
    if (tree.Find(item, LINKS) || (tree.Find(item, NODES) && placing && !framed))
    {
        const auto count = tree.Find(item, "n numnodes nnodes nodecount");
        GraphFile file = ReadNodeLink(tree, nodes, get(LINKS), GraphFormat::JSON);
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
    const auto list = tree.Find(item, NODES);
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
    if (table.HasRecords()
            ? !roles.HasEnds() && !roles.HasPlace()
            : !framed && std::any_of(members.begin(), members.end(), [&](Item member) {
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
    GraphFile file = ReadTree(tree, Parser(tree).Parse());
    file.format = GraphFormat::JSON;
    return file;
}

void
FillTable(Table& table)
{
    const std::string_view text = table.GetSource().GetText();
    if (!IsJson(text) && (!StartsWith(SkipComments(text), "[\n") || IsNestedList(text)))
    {
        table.Split(true);
        return;
    }
    Tree tree(table.GetSource());
    const Item item = Unwrap(tree, Parser(tree).Parse());
    const auto list = tree.Find(item, "flows nodes");
    const Items rows = list ? tree.GetChildren(*list) : Items();
    Tabulate(tree,
             !rows.empty() && tree.GetKind(rows[0]) == Tree::OBJECT ? *list : item,
             table,
             true);
}

} // namespace pcsma
