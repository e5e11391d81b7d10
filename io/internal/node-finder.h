// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_NODE_FINDER_H
#define PCSMA_INTERNAL_NODE_FINDER_H

#include "io/internal/table.h"

#include <unordered_map>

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
            row.table->GetSource().Fail(
                row.line,
                "the graph has no node " + Quote(name) +
                    (IsUtf8(name) ? "" : "; name the file's code page with --encoding"));
        }
        return node;
    }

  private:
    static std::string Loosen(std::string_view name)
    {
        name.remove_prefix(StartsWith(name, "'") ? 1 : 0);
        const auto number = ParseWholeNumber(name);
        std::string loose = number ? std::to_string(*number) : ToLower(name);
        // A table never holds a no-break space, but JSON and XML can spell one in a name.
        for (auto at = loose.find("\u00A0"); at != std::string::npos; at = loose.find("\u00A0", at))
        {
            loose.replace(at, 2, " ");
        }
        return loose;
    }

    std::unordered_map<std::string, uint32_t> m_exact;
    std::unordered_map<std::string, uint32_t> m_loose;
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_NODE_FINDER_H
