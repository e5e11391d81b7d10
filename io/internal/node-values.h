// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_NODE_VALUES_H
#define PCSMA_INTERNAL_NODE_VALUES_H

#include "io/internal/graph-readers.h"
#include "io/streams.h"

#include <boost/algorithm/string/replace.hpp>

/// @file
/// Tables about the nodes of a graph that has been read already.

namespace pcsma
{

constexpr uint32_t NO_NODE = UINT32_MAX;

/// Finds nodes by name: exactly, or else in the one way that a spreadsheet could have changed it.
class NodeFinder
{
  public:
    /// @param first the number that the file gives to the first node of a graph without names
    NodeFinder(const Graph& graph, uint32_t first)
    {
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            const auto name = graph.HasNames() ? graph.GetName(node) : std::to_string(node + first);
            m_exact.emplace(name, node);
            mostWords = std::max<std::size_t>(mostWords, boost::count(name, ' ') + 1);
            if (IsFormula(name))
            {
                m_exact.insert_or_assign("'" + name, node); // as our own CSV spells it
            }
            if (const auto [entry, fresh] = m_loose.emplace(Loosen(name), node); !fresh)
            {
                entry->second = NO_NODE;
            }
        }
    }

    uint32_t Find(std::string_view name) const
    {
        if (const auto exact = m_exact.find(std::string(name)); exact != m_exact.end())
        {
            return exact->second;
        }
        const auto loose = m_loose.find(Loosen(name));
        return loose == m_loose.end() ? NO_NODE : loose->second;
    }

    /// The node that a @p row calls @p name.
    uint32_t Get(const Row& row, std::string_view name) const
    {
        const uint32_t node = Find(name);
        if (node == NO_NODE)
        {
            row.Fail("the graph has no node " + Quote(name) +
                     (IsUtf8(name) ? "" : "; name the file's code page with --encoding"));
        }
        return node;
    }

    std::size_t mostWords{1}; ///< in a name

  private:
    static std::string Loosen(std::string_view name)
    {
        name.remove_prefix(StartsWith(name, "'") ? 1 : 0);
        const auto number = ParseWholeNumber(name);
        // A table never holds a no-break space, but JSON and XML can spell one in a name.
        return number ? std::to_string(*number)
                      : boost::replace_all_copy(ToLower(name), "\u00A0", " ");
    }

    std::unordered_map<std::string, uint32_t> m_exact;
    std::unordered_map<std::string, uint32_t> m_loose;
};

/**
 * One value per node from @p text, which is one number or a list in node order.
 * @return nothing when @p text is not made of numbers
 */
std::optional<std::vector<double>> ParseValueList(std::string_view text,
                                                  uint32_t nNodes,
                                                  const NodeColumn& column);

/// Give the role VALUE to the one column that is like @p column, if no heading has given it.
void FindValueColumn(Layout& layout, const NodeColumn& column);

/// The value in the cell @p at of @p row, in the unit of @p column. @throws InputError out of range
double GetValue(const Layout& layout, const Row& row, std::size_t at, const NodeColumn& column);

} // namespace pcsma

#endif // PCSMA_INTERNAL_NODE_VALUES_H
