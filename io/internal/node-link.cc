// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "io/internal/graph-builder.h"
#include "io/internal/graph-readers.h"

#include <nlohmann/json.hpp>

#include <sstream>

namespace pcsma
{

namespace
{

using Json = nlohmann::json;

/// Takes the nodes and links one at a time from the parser, so that each has its line.
class NodeLinkReader
{
  public:
    explicit NodeLinkReader(const Source& source)
        : m_source(source),
          m_input(std::string(source.GetText())),
          m_lines(source.GetText()),
          m_builder(source)
    {
    }

    Graph Read()
    {
        Parse();
        if (!m_hasLinks && !m_source.GetOptions().range)
        {
            m_source.Fail(0,
                          "has no array \"links\" or \"edges\", as node-link JSON does; give "
                          "--range if it holds positions");
        }
        for (const Link& link : m_links)
        {
            const uint32_t node = FindEnd(link.line, link.source);
            m_builder.AddEdge(link.line, node, FindEnd(link.line, link.target));
        }
        return m_builder.Build();
    }

  private:
    struct Link
    {
        std::size_t line;
        std::string source;
        std::string target;
    };

    void Parse()
    {
        const std::string_view text = m_source.GetText();
        std::string_view rest = Trim(text);
        while (StartsWith(rest, "#"))
        {
            TakeLine(rest);
            rest = Trim(rest);
        }
        m_input.seekg(rest.data() - text.data());
        try
        {
            const auto take = [this](int depth, Json::parse_event_t event, Json& value) {
                return Take(depth, event, value);
            };
            if (!Json::parse(m_input, take, true, true).is_object())
            {
                m_source.Fail(0, "is not a JSON object with \"nodes\" and \"links\"");
            }
        }
        catch (const Json::exception& error)
        {
            // The library's text goes on to quote the input, which may be long or binary.
            std::string_view cause = error.what();
            cause.remove_prefix(cause.find(" - ") == std::string_view::npos
                                    ? cause.find(']') + 2
                                    : cause.find(" - ") + 3);
            m_source.Fail(GetLine(),
                          "bad JSON: " +
                              std::string(cause.substr(
                                  0,
                                  std::min(cause.find("; last read"), cause.find(" parsing")))) +
                              (IsUtf8(text) ? "" : "; name the file's code page with --encoding"));
        }
    }

    std::size_t GetLine()
    {
        const std::streamoff read = m_input.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
        return m_lines.GetLine(read > 0 ? static_cast<std::size_t>(read - 1) : 0);
    }

    /// @return whether the parser should keep @p value
    bool Take(int depth, Json::parse_event_t event, const Json& value)
    {
        using Event = Json::parse_event_t;
        const std::size_t line = GetLine();
        m_source.RequireAtMost(line,
                               static_cast<std::size_t>(depth),
                               MAX_FILE_NESTING,
                               "levels of nesting");
        const bool links = m_member == "links" || m_member == "edges";
        const bool opens = event == Event::object_start || event == Event::array_start;
        if (depth == 1 && event == Event::key)
        {
            m_member = ToLower(value.get<std::string>());
            return true;
        }
        if (depth == 0 || (!links && m_member != "nodes"))
        {
            return depth == 0;
        }
        if (depth == 1)
        {
            if (event != Event::array_start && event != Event::array_end)
            {
                m_source.Fail(line, "\"" + m_member + "\" is not an array");
            }
            m_hasLinks = m_hasLinks || links;
        }
        if (depth == 2 && (opens || event == Event::value))
        {
            m_itemLine = line;
        }
        if (depth != 2 || opens)
        {
            return true;
        }
        links ? AddLink(value) : AddNode(value);
        return false;
    }

    static const Json* FindMember(const Json& object, std::initializer_list<std::string_view> keys)
    {
        for (const std::string_view key : keys)
        {
            for (auto member = object.begin(); object.is_object() && member != object.end();
                 ++member)
            {
                if (ToLower(member.key()) == key)
                {
                    return &*member;
                }
            }
        }
        return nullptr;
    }

    /// A node's id as Python prints it; the nodes of a NetworkX grid are tuples.
    std::string ToName(const Json* id, const char* what) const
    {
        if (id == nullptr || id->is_null() || id->is_object())
        {
            m_source.Fail(m_itemLine, std::string("expected a number or a string for ") + what);
        }
        if (id->is_array())
        {
            std::string name;
            for (const Json& part : *id)
            {
                name += (name.empty() ? "" : ", ") + ToName(&part, what);
            }
            return "(" + name + ")";
        }
        if (id->is_number_float())
        {
            return FormatNumber(id->get<double>());
        }
        return id->is_string() ? std::string(Trim(id->get_ref<const std::string&>())) : id->dump();
    }

    void AddNode(const Json& item)
    {
        const Json* id = item.is_object() ? FindMember(item, {"id", "name"}) : &item;
        const uint32_t node = m_builder.DeclareNode(m_itemLine, ToName(id, "the node's \"id\""));
        for (const char* key : {"x", "y", "z", "pos", "position"})
        {
            if (const Json* value = FindMember(item, {key}))
            {
                m_builder.SetAttribute(node,
                                       key,
                                       value->is_string() ? value->get<std::string>()
                                                          : value->dump());
            }
        }
    }

    void AddLink(const Json& item)
    {
        m_source.RequireAtMost(m_itemLine, m_links.size() + 1, MAX_FILE_EDGES, "edges");
        const bool pair = item.is_array() && item.size() >= 2;
        m_links.push_back({m_itemLine,
                           ToName(pair ? &item[0] : FindMember(item, {"source", "from"}),
                                  "the link's \"source\""),
                           ToName(pair ? &item[1] : FindMember(item, {"target", "to"}),
                                  "the link's \"target\"")});
    }

    uint32_t FindEnd(std::size_t line, const std::string& name) const
    {
        const auto node = m_builder.FindNode(name);
        if (!node)
        {
            m_source.Fail(line,
                          "the link names node " + Quote(name) + ", which is not in \"nodes\"");
        }
        return *node;
    }

    const Source& m_source;
    std::istringstream m_input;
    LineCounter m_lines;
    GraphBuilder m_builder;
    std::vector<Link> m_links; ///< kept until the end, since they may come before the nodes
    std::string m_member;      ///< the key of the outer object that is being read
    std::size_t m_itemLine{0};
    bool m_hasLinks{false};
};

} // namespace

Graph
ReadNodeLinkJson(const Source& source)
{
    return NodeLinkReader(source).Read();
}

} // namespace pcsma
