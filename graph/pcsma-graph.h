// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_H
#define PCSMA_GRAPH_H

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace pcsma
{

/// The longest frame, in slots, that any part accepts.
constexpr uint32_t MAX_TX_SLOTS = 1000000;

/// Two nodes that hear each other, by index.
using Edge = std::pair<uint32_t, uint32_t>;

/// A point in space, in metres.
struct Position
{
    double x{0};
    double y{0};
    double z{0};
};

/// An undirected conflict graph on the nodes 0 .. n-1. Its edges are fixed at construction.
class Graph
{
  public:
    /// One node's neighbours in rising order. Valid while the graph lives.
    class Neighbours
    {
      public:
        Neighbours(const uint32_t* first, const uint32_t* last)
            : m_first(first),
              m_last(last)
        {
        }

        const uint32_t* begin() const
        {
            return m_first;
        }

        const uint32_t* end() const
        {
            return m_last;
        }

      private:
        const uint32_t* m_first;
        const uint32_t* m_last;
    };

    Graph() = default;

    /**
     * An edge given twice, or both ways, counts once.
     * @throws InputError for a self-loop, or an end that is not below @p nNodes.
     */
    explicit Graph(uint32_t nNodes, const std::vector<Edge>& edges = {});

    uint32_t GetNNodes() const
    {
        return static_cast<uint32_t>(m_offsets.size() - 1);
    }

    std::size_t GetNEdges() const
    {
        return m_neighbours.size() / 2;
    }

    uint32_t GetDegree(uint32_t node) const
    {
        return static_cast<uint32_t>(m_offsets[node + 1] - m_offsets[node]);
    }

    Neighbours GetNeighbours(uint32_t node) const
    {
        return {m_neighbours.data() + m_offsets[node], m_neighbours.data() + m_offsets[node + 1]};
    }

    bool HasEdge(uint32_t a, uint32_t b) const;

    /// Each edge once, smaller end first, sorted.
    std::vector<Edge> GetEdges() const;

    /// The same nodes, with their names and positions, joined by @p edges instead.
    Graph WithEdges(const std::vector<Edge>& edges) const;

    /// Whether SetNames() has named the nodes.
    bool HasNames() const;

    /// The node's label in its file; its index in decimal when the graph has no names.
    std::string GetName(uint32_t node) const;

    /// @throws InputError unless there is one name per node.
    void SetNames(std::vector<std::string> names);

    /// One position per node, or none when they are unknown.
    const std::vector<Position>& GetPositions() const;

    /// @throws InputError unless there is one position per node.
    void SetPositions(std::vector<Position> positions);

  private:
    std::vector<std::size_t> m_offsets{0};
    std::vector<uint32_t> m_neighbours;
    std::vector<std::string> m_names;
    std::vector<Position> m_positions;
};

} // namespace pcsma

#endif // PCSMA_GRAPH_H
