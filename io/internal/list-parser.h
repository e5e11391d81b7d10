// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_LIST_PARSER_H
#define PCSMA_INTERNAL_LIST_PARSER_H

#include <string>
#include <string_view>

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
    ListParser(std::string_view cell, std::string_view column);

    /// Enter the list that comes next.
    void Open();

    /// Whether the current list has another item. If not, it is left.
    bool HasItem();

    /// The finite number that comes next.
    double ReadNumber();

    /// Check that nothing follows the outermost list.
    void Finish();

    [[noreturn]] void Fail(const std::string& cause) const;

  private:
    bool IsGap(char c) const;

    std::string_view m_rest;
    std::string_view m_column;
    char m_separator;
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_LIST_PARSER_H
