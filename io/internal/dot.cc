// SPDX-License-Identifier: GPL-2.0-only

// The grammar is Graphviz's. Boost's reader recurses without a limit, and loses both the order of
// the nodes and their lines, and the licence of Graphviz's own library does not suit ns-3's.

#include "base/text.h"
#include "io/internal/dot-lexer.h"
#include "io/internal/graph-readers.h"
#include "io/internal/link-reader.h"

#include <algorithm>
#include <set>
#include <utility>

namespace pcsma
{

namespace
{

using Kind = DotToken::Kind;
using Nodes = std::vector<uint32_t>;

/// Take "strict graph NAME {" from @p lexer. @return the token that should be the brace
DotToken
TakeOpening(DotLexer& lexer)
{
    DotToken token = lexer.Next();
    token = token.Is("strict") ? lexer.Next() : token;
    if (!token.Is("graph") && !token.Is("digraph"))
    {
        return {Kind::END, "", token.line};
    }
    token = lexer.Next();
    return token.kind == Kind::NAME ? lexer.Next() : token;
}

class DotReader
{
  public:
    explicit DotReader(const Source& source)
        : m_source(source),
          m_lexer(source.GetText()),
          m_token(TakeOpening(m_lexer)),
          m_records(source)
    {
    }

    GraphFile Read()
    {
        if (!m_token.Is("{"))
        {
            m_source.Fail(m_token.line, "expected DOT, which starts with 'graph {'");
        }
        ReadBlock(0);
        Accept(";");
        if (m_token.kind != Kind::END)
        {
            FailToFind("the end of the file, which holds one graph");
        }
        return m_records.Build(GraphFormat::DOT);
    }

  private:
    [[noreturn]] void FailToFind(const std::string& expected) const
    {
        if (m_token.kind == Kind::UNCLOSED)
        {
            m_source.Fail(m_token.line, "a string or a comment is never closed");
        }
        m_source.Fail(
            m_token.line,
            "expected " + expected + ", but found " +
                (m_token.kind == Kind::END ? "the end of the file" : Quote(m_token.text)));
    }

    bool Accept(std::string_view syntax)
    {
        const bool found = m_token.Is(syntax);
        if (found)
        {
            m_token = m_lexer.Next();
        }
        return found;
    }

    std::string ReadName(const char* expected)
    {
        std::string name;
        do
        {
            if (m_token.kind != Kind::NAME)
            {
                FailToFind(expected);
            }
            name += std::exchange(m_token, m_lexer.Next()).text;
        } while (Accept("+"));
        return name;
    }

    /// "{ statements }". @return the nodes that it names, unless it is the whole graph
    Nodes ReadBlock(std::size_t depth)
    {
        m_source.RequireAtMost(m_token.line, depth, MAX_FILE_NESTING, "levels of nesting");
        if (!Accept("{"))
        {
            FailToFind("'{'");
        }
        Nodes members;
        while (!Accept("}"))
        {
            if (Accept("graph") || Accept("node") || Accept("edge"))
            {
                ReadAttributes();
            }
            else if (!Accept(";"))
            {
                ReadStatement(depth, members);
            }
            members.resize(depth == 0 ? 0 : members.size());
        }
        std::sort(members.begin(), members.end());
        members.erase(std::unique(members.begin(), members.end()), members.end());
        return members;
    }

    /// Nodes, a subgraph, a chain of edges between such, or "name = value".
    void ReadStatement(std::size_t depth, Nodes& members)
    {
        Nodes ends = ReadEnds(depth, false);
        members.insert(members.end(), ends.begin(), ends.end());
        std::vector<std::pair<std::size_t, Edge>> edges;
        bool linked = false;
        for (std::size_t line = m_token.line; Accept("--") || Accept("->"); line = m_token.line)
        {
            linked = true;
            const Nodes starts = std::exchange(ends, ReadEnds(depth, true));
            members.insert(members.end(), ends.begin(), ends.end());
            m_source.RequireAtMost(line,
                                   edges.size() + starts.size() * ends.size(),
                                   MAX_FILE_EDGES,
                                   "edges");
            for (const uint32_t start : starts)
            {
                for (const uint32_t end : ends)
                {
                    edges.push_back({line, {start, end}});
                }
            }
        }
        const Record attributes = ReadAttributes();
        // One position cannot be meant for many nodes.
        if (!linked && ends.size() == 1)
        {
            Record& record = m_records.GetAttributes(ends[0]);
            record.insert(record.end(), attributes.begin(), attributes.end());
        }
        for (const auto& [line, edge] : edges)
        {
            m_records.AddLink(line, edge, attributes);
        }
    }

    /// A subgraph, or "a:port, b". "name = value" gives no nodes.
    Nodes ReadEnds(std::size_t depth, bool afterEdge)
    {
        const std::size_t line = m_token.line;
        if (Accept("subgraph") || m_token.Is("{"))
        {
            const bool reopened = !m_token.Is("{") && !m_subgraphs.insert(ReadName("'{'")).second;
            Nodes members = ReadBlock(depth + 1);
            if (reopened && (afterEdge || m_token.Is("--") || m_token.Is("->")))
            {
                m_source.Fail(line,
                              "an edge ends at a subgraph that is defined twice; list its nodes");
            }
            return members;
        }
        Nodes nodes;
        do
        {
            const std::string name = ReadName(afterEdge ? "a node" : "a node or '}'");
            if (!afterEdge && nodes.empty() && Accept("="))
            {
                ReadName("a value");
                break;
            }
            nodes.push_back(m_records.AddNode(line, Trim(name)));
            while (Accept(":"))
            {
                ReadName("a port");
            }
        } while (Accept(","));
        return nodes;
    }

    /// Any number of "[name = value, ...]".
    Record ReadAttributes()
    {
        Record attributes;
        while (Accept("["))
        {
            while (!Accept("]"))
            {
                const std::string name = ReadName("an attribute or ']'");
                attributes.emplace_back(name, Accept("=") ? ReadName("a value") : "");
                static_cast<void>(Accept(",") || Accept(";"));
            }
        }
        return attributes;
    }

    const Source& m_source;
    DotLexer m_lexer;
    DotToken m_token; ///< the next one
    Records m_records;
    std::set<std::string> m_subgraphs;
};

} // namespace

bool
IsDot(std::string_view text)
{
    DotLexer lexer(text);
    return TakeOpening(lexer).Is("{");
}

GraphFile
ReadDot(const Source& source)
{
    return DotReader(source).Read();
}

} // namespace pcsma
