// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_GRAPH_BUILDER_H
#define PCSMA_INTERNAL_GRAPH_BUILDER_H

#include "io/internal/source.h"

namespace pcsma
{

/// A weight or a coordinate that the file does not give.
constexpr double UNKNOWN = std::numeric_limits<double>::quiet_NaN();

/// The strongest of received powers. Other weights are seldom so low.
constexpr double STRONGEST_DBM = -30;

/// No frame is received at this power.
constexpr double UNHEARD_DBM = -100;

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

    uint32_t GetNNodes() const
    {
        return static_cast<uint32_t>(names.size());
    }

    /// Say which unit heads the weights. Bounds that name none are in it.
    void SetWeightUnit(const Unit& unit);

    /// @p weight in the unit of the bounds, or UNKNOWN if there are none and it is not known.
    double Weigh(std::size_t line, Quantity weight);

    /**
     * A link from @p a to @p b, unless its weight has a sign that the options rule out.
     * @throws InputError for a self-loop, unless the options drop them or ask for weights
     */
    void AddEdge(std::size_t line, uint32_t a, uint32_t b, double weight = UNKNOWN);

    /**
     * The graph, in its final node order, and cut as the options say. With a range among them, a
     * file without edges gets them from its positions.
     * @param named false when the reader, not the file, numbered the nodes from 0
     */
    GraphFile Build(GraphFormat format, bool named = true);

    std::vector<std::string> names{}; ///< of the nodes so far
    std::vector<std::size_t> lines{}; ///< where each first appears
    // The reader fills in the rest.
    std::vector<Position> positions{};   ///< one for each node, or none
    std::function<bool(Edge)> isApart{}; ///< the pairs that --range is not to join, however near
    GraphFile file{};

  private:
    /// The nodes in their final order.
    std::vector<uint32_t> Sort() const;

    std::vector<Edge> JoinWithinRange(double range) const;

    const Source& m_source;
    std::unordered_map<std::string, uint32_t> m_index;
    Unit m_headed;             ///< of the weights that name none
    Unit m_unit;               ///< of the bounds
    std::vector<Edge> m_edges; ///< those without a weight; the rest are in file
    std::size_t m_nEdges{0};   ///< dropped self-loops too, since they also take time
    bool m_leftOut{false};     ///< a link, for its weight's sign
    bool m_assumed{false};     ///< the unit of a weight
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_GRAPH_BUILDER_H
