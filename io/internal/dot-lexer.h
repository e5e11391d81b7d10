// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_DOT_LEXER_H
#define PCSMA_INTERNAL_DOT_LEXER_H

#include "io/internal/source.h"

namespace pcsma
{

struct DotToken
{
    enum class Kind
    {
        NAME,     ///< a word, a number, or a string without its quotes
        SYNTAX,   ///< a keyword in lower case, an edge operator, or any other single character
        UNCLOSED, ///< a string or a comment that runs to the end of the file
        END,
    };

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
    explicit DotLexer(std::string_view text);

    DotToken Next();

  private:
    /// Pass over white space and comments. @return false inside a comment that never closes
    bool SkipSpace();

    /// These append a token's text, and return false if it never closes.
    bool TakeString(std::string& text);
    bool TakeHtml(std::string& text);

    std::size_t MeasureWord() const;

    std::string_view m_rest;
    std::size_t m_size;
    LineCounter m_lines;
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_DOT_LEXER_H
