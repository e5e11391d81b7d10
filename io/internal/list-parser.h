// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_LIST_PARSER_H
#define PCSMA_INTERNAL_LIST_PARSER_H

#include "io/internal/source.h"

namespace pcsma
{

/**
 * Walks the nested lists of numbers in a dataset's cell, as Python or NumPy print them. Where
 * semicolons part the items, commas are decimal marks. The caller knows the depth, so nothing
 * recurses. Every method throws an InputError that names the column.
 */
class ListParser
{
  public:
    /// Both arguments must outlive the parser.
    ListParser(std::string_view cell, std::string_view column)
        : m_rest(cell),
          m_column(column),
          m_separator(cell.find(';') == std::string_view::npos ? ',' : ';')
    {
    }

    /// Enter the list that comes next.
    void Open()
    {
        if (m_rest.empty() || (m_rest[0] != '[' && m_rest[0] != '('))
        {
            Fail(m_rest.empty() ? "is empty" : "needs a list in [brackets] at " + Quote(m_rest));
        }
        m_rest.remove_prefix(1);
    }

    /// Whether the current list has another item. If not, it is left.
    bool HasItem()
    {
        for (bool parted = false; !m_rest.empty() && IsGap(m_rest[0]); m_rest.remove_prefix(1))
        {
            if (m_rest[0] == m_separator && std::exchange(parted, true))
            {
                Fail("has an empty item");
            }
        }
        if (m_rest.empty())
        {
            Fail("is cut short: a bracket is never closed");
        }
        const bool ends = IsCloser(m_rest[0]);
        m_rest.remove_prefix(ends ? 1 : 0);
        return !ends;
    }

    /// The finite number that comes next.
    double ReadNumber()
    {
        // NumPy 2 prints the items of a list as np.float64(0.5).
        const bool wrapped = StartsWith(m_rest, "np.");
        const std::size_t start = wrapped ? m_rest.find('(') + 1 : 0;
        std::size_t end = start;
        while (end < m_rest.size() && !IsGap(m_rest[end]) && !IsCloser(m_rest[end]))
        {
            ++end;
        }
        const std::string_view word = m_rest.substr(start, end - start);
        m_rest.remove_prefix(std::min(end + (wrapped ? 1 : 0), m_rest.size()));

        // Most of a file is the single digits of its matrices.
        if (word.size() == 1 && IsDigit(word[0]))
        {
            return word[0] - '0';
        }
        const auto value = ParseNumber(word);
        if (!value)
        {
            Fail(word == "..." ? "was abridged to '...' when it was saved"
                               : "holds " + Quote(word) + ", which is not a number");
        }
        return *value;
    }

    /// Check that nothing follows the outermost list.
    void Finish()
    {
        if (!Trim(m_rest).empty())
        {
            Fail("has " + Quote(m_rest) + " after its list");
        }
    }

    [[noreturn]] void Fail(const std::string& cause) const
    {
        throw InputError(std::string(m_column) + " " + cause);
    }

  private:
    static bool IsCloser(char c)
    {
        return c == ']' || c == ')';
    }

    bool IsGap(char c) const
    {
        return c == m_separator || IsBlank(c) || c == '\n';
    }

    std::string_view m_rest;
    std::string_view m_column;
    char m_separator;
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_LIST_PARSER_H
