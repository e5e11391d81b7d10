// SPDX-License-Identifier: GPL-2.0-only

// The grammar is Graphviz's. Boost's reader recurses without a limit, and loses both the order of
// the nodes and their lines, and the licence of Graphviz's own library does not suit ns-3's.

#include "io/internal/link-reader.h"

#include <set>

namespace pcsma
{

namespace
{

using Nodes = std::vector<uint32_t>;

enum class Kind
{
    NAME,     ///< a word, a number, or a string without its quotes
    SYNTAX,   ///< a keyword in lower case, an edge operator, or any other single character
    UNCLOSED, ///< a string or a comment that runs to the end of the file
    END,
};

struct DotToken
{
    Kind kind{Kind::END};
    std::string text;
    std::size_t line{0};

    bool Is(std::string_view syntax) const
    {
        return kind == Kind::SYNTAX && text == syntax;
    }
};

/// Splits Graphviz's DOT language into tokens. It never fails: the parser judges them.
class DotLexer
{
  public:
    explicit DotLexer(std::string_view text)
        : m_rest(text),
          m_lines{text}
    {
    }

    DotToken Next()
    {
        bool closed = SkipSpace();
        DotToken token{Kind::NAME, "", m_lines.GetLine(m_rest.data() - m_lines.text.data())};
        if (!closed || m_rest.empty())
        {
            token.kind = Kind::END;
        }
        else if (m_rest[0] == '"')
        {
            closed = TakeString(token.text);
        }
        else if (m_rest[0] == '<')
        {
            closed = TakeHtml(token.text);
        }
        else
        {
            const std::size_t word = MeasureWord();
            const bool edge = StartsWith(m_rest, "--") || StartsWith(m_rest, "->");
            token.text = m_rest.substr(0, std::max<std::size_t>(word, edge ? 2 : 1));
            m_rest.remove_prefix(token.text.size());
            const std::string lower = ToLower(token.text);
            if (word == 0 ||
                IsOneOf(lower, {"strict", "graph", "digraph", "subgraph", "node", "edge"}))
            {
                token = {Kind::SYNTAX, lower, token.line};
            }
        }
        token.kind = closed ? token.kind : Kind::UNCLOSED;
        return token;
    }

  private:
    /// Pass over white space and comments. @return false inside a comment that never closes
    bool SkipSpace()
    {
        for (m_rest = SkipComments(m_rest); StartsWith(m_rest, "/*");)
        {
            const std::size_t end = m_rest.find("*/", 2);
            if (end == NONE)
            {
                return false;
            }
            m_rest = SkipComments(m_rest.substr(end + 2));
        }
        return true;
    }

    /// Append a token's text. @return false if it never closes
    bool TakeString(std::string& text)
    {
        for (m_rest.remove_prefix(1); !m_rest.empty();)
        {
            const std::string_view pair = m_rest.substr(0, 2);
            if (pair[0] == '"')
            {
                m_rest.remove_prefix(1);
                return true;
            }
            if (IsOneOf(pair, {"\\\"", "\\\\", "\\\n"}))
            {
                text += pair[1] == '\n' ? "" : pair.substr(1);
                m_rest.remove_prefix(2);
            }
            else
            {
                constexpr std::string_view AMPERSAND = "&amp;";
                text += pair[0];
                m_rest.remove_prefix(StartsWith(m_rest, AMPERSAND) ? AMPERSAND.size() : 1);
            }
        }
        return false;
    }

    bool TakeHtml(std::string& text)
    {
        std::size_t depth = 0;
        for (std::size_t end = 0; end < m_rest.size(); ++end)
        {
            depth += m_rest[end] == '<' ? 1 : 0;
            if (m_rest[end] == '>' && --depth == 0)
            {
                text += m_rest.substr(1, end - 1);
                m_rest.remove_prefix(end + 1);
                return true;
            }
        }
        return false;
    }

    static bool IsWordCharacter(char c)
    {
        return IsDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
               c == '.' || static_cast<unsigned char>(c) >= 0x80;
    }

    std::size_t MeasureWord() const
    {
        // Graphviz would split ap-1 and 10.0.0.1 into several nodes, which no author means.
        const auto continues = [this](std::size_t i) {
            const bool hyphen =
                m_rest[i] == '-' && i + 1 < m_rest.size() && IsWordCharacter(m_rest[i + 1]);
            return hyphen || IsWordCharacter(m_rest[i]);
        };
        std::size_t length = 0;
        while (length < m_rest.size() && continues(length))
        {
            ++length;
        }
        return length;
    }

    std::string_view m_rest;
    LineCounter m_lines;
};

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
          m_records{source}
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
            if (depth == 0)
            {
                members.clear();
            }
        }
        boost::sort(members);
        members.erase(std::unique(members.begin(), members.end()), members.end());
        return members;
    }

    /// Nodes, a subgraph, a chain of edges between such, or "name = value".
    void ReadStatement(std::size_t depth, Nodes& members)
    {
        Nodes ends = ReadEnds(depth, false);
        members.insert(members.end(), ends.begin(), ends.end());
        std::vector<std::pair<std::size_t, Edge>> edges;
        for (std::size_t line = m_token.line; Accept("--") || Accept("->"); line = m_token.line)
        {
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
        if (edges.empty() && ends.size() == 1)
        {
            Record& record = m_records.attributes[ends[0]];
            record.insert(record.end(), attributes.begin(), attributes.end());
        }
        for (const auto& [line, edge] : edges)
        {
            m_records.links.AddRecord(line, attributes);
            m_records.ends.push_back(edge);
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
