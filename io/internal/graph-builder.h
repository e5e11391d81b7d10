// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_GRAPH_BUILDER_H
#define PCSMA_INTERNAL_GRAPH_BUILDER_H

#include "io/internal/source.h"

#include <unordered_map>

namespace pcsma
{

/// Collects what a reader finds, and applies the rules on names, order and limits to every format.
class GraphBuilder
{
  public:
    /// @param source must outlive the builder
    explicit GraphBuilder(const Source& source);

    /// The node called @p name, which is added if it is new.
    uint32_t AddNode(std::size_t line, std::string_view name);

    /// Add a node that must be new.
    uint32_t DeclareNode(std::size_t line, std::string_view name);

    std::optional<uint32_t> FindNode(std::string_view name) const;

    uint32_t GetNNodes() const;

    /// @throws InputError for a self-loop, unless the options drop them
    void AddEdge(std::size_t line, uint32_t a, uint32_t b);

    /// Give @p node an attribute. Those named x, y, z and pos are kept.
    void SetAttribute(uint32_t node, std::string_view name, std::string_view value);

    void SetPosition(uint32_t node, const Position& position);

    /**
     * The graph, in its final node order. It has positions if every node has one. With a range
     * among the options, a file without edges gets them from its positions.
     * @param named false when the reader, not the file, numbered the nodes from 0
     */
    Graph Build(bool named = true);

  private:
    /// The nodes in their final order.
    std::vector<uint32_t> Sort() const;

    const Source& m_source;
    std::unordered_map<std::string, uint32_t> m_index;
    std::vector<std::string> m_names;
    std::vector<std::size_t> m_lines; ///< where each node first appears

    std::vector<Position> m_positions; ///< x and y are NaN until known
    std::vector<Edge> m_edges;
    std::size_t m_nEdges{0}; ///< dropped self-loops too, since they also take time
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_GRAPH_BUILDER_H
