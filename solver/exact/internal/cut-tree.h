// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_CUT_TREE_H
#define PCSMA_SOLVER_CUT_TREE_H

#include "pcsma-generators.h"
#include "pcsma-graph.h"

namespace pcsma
{

/**
 * The tree of regions that an order makes of a connected graph, with a guess at the gates that a
 * sweep of it needs. A node's region is itself and its children's regions.
 *
 * The guess rests on the edges that leave each region. With a >= b the numbers of such edges at
 * an edge's two ends, the region's table has about 2^(1.65 sum a^-0.9 b^-0.5) states. That is a fit
 * to disk graphs, lattices and sparse random graphs, and is typically off by a factor of 2.
 */
class CutTree
{
  public:
    /// Gives up, with an infinite cost, when the regions have over @p maxCutEdges edges in all.
    CutTree(const Graph& graph, const std::vector<uint32_t>& order, std::size_t maxCutEdges);

    /// The guess, in gates.
    double GetCost() const;

    /// The part of it that falls to one node.
    double GetCost(uint32_t node) const;

    /// The edges that have been looked at, which measures the time taken.
    double GetWork() const;

    /// An order that makes this tree, and finishes each region before it begins another.
    std::vector<uint32_t> GetOrder() const;

    /// Lower the cost by simulated annealing, until about @p work more is done.
    void Anneal(double work, Random& random);

  private:
    struct Region
    {
        std::vector<uint32_t> children;
        std::vector<Edge> cut; ///< the inner end first
        double size{0};        ///< the guess at its states
        double cost{0};        ///< of joining its children and deciding its node
    };

    struct Weight
    {
        double asLarger{0};
        double asSmaller{0};
    };

    /// Add to @p region's cut the edges of its children that do not end at @p node.
    void InheritCut(Region& region, uint32_t node) const;

    double GuessSize(const std::vector<Edge>& cut);
    double GuessCost(const std::vector<uint32_t>& children, double size) const;

    /// Decide @p lower after its parent, if that leaves their cost below @p slack times the old.
    void TryRotation(uint32_t lower, double slack, double floor);

    const Graph* m_graph;
    std::vector<Region> m_regions;
    std::vector<uint32_t> m_parents;
    uint32_t m_root;
    double m_work{0};

    std::vector<Weight> m_weights;    ///< by the number of cut edges at an end
    std::vector<uint32_t> m_cutEdges; ///< per node; 0 between uses
    Region m_trial;
    std::vector<uint32_t> m_kept;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_CUT_TREE_H
