// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/dot-lexer.h"

#include "base/text.h"

#include <algorithm>

namespace pcsma
{

namespace
{

bool
IsWordCharacter(char c)
{
    return IsDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.' ||
           static_cast<unsigned char>(c) >= 0x80;
}

} // namespace

DotLexer::DotLexer(std::string_view text)
    : m_rest(text),
      m_size(text.size()),
      m_lines(text)
{
}

DotToken
DotLexer::Next()
{
    using Kind = DotToken::Kind;
    bool closed = SkipSpace();
    DotToken token{Kind::NAME, "", m_lines.GetLine(m_size - m_rest.size())};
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
        if (word == 0 || IsOneOf(lower, {"strict", "graph", "digraph", "subgraph", "node", "edge"}))
        {
            token = {Kind::SYNTAX, lower, token.line};
        }
    }
    token.kind = closed ? token.kind : Kind::UNCLOSED;
    return token;
}

bool
DotLexer::SkipSpace()
{
    while (!m_rest.empty())
    {
        if (m_rest[0] == '#' || StartsWith(m_rest, "//"))
        {
            TakeLine(m_rest);
        }
        else if (StartsWith(m_rest, "/*"))
        {
            const std::size_t end = m_rest.find("*/", 2);
            if (end == std::string_view::npos)
            {
                return false;
            }
            m_rest.remove_prefix(end + 2);
        }
        else if (IsBlank(m_rest[0]) || m_rest[0] == '\n')
        {
            m_rest.remove_prefix(1);
        }
        else
        {
            break;
        }
    }
    return true;
}

bool
DotLexer::TakeString(std::string& text)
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

bool
DotLexer::TakeHtml(std::string& text)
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

std::size_t
DotLexer::MeasureWord() const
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

} // namespace pcsma
