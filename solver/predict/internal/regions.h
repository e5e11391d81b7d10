// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_REGIONS_H
#define PCSMA_SOLVER_REGIONS_H

#include "base/hash-index.h"
#include "pcsma-graph.h"

namespace pcsma
{

/// A clique, and the power to which its factor is raised.
struct Term
{
    uint32_t clique;
    int32_t count;
};

using Terms = std::vector<Term>;

/**
 * Kikuchi's regions of a graph: its maximal cliques and their intersections, counted by inclusion
 * and exclusion so that each node and edge counts once. The chance that a set of nodes is silent is
 * about the product, over the regions, of the chance for the part of each that lies in the set.
 * A graph with too many maximal cliques gets just enough of them to cover its edges.
 */
class Regions
{
  public:
    /// What a sender has to fear from nodes that it does not hear.
    struct Exposure
    {
        Terms silence;             ///< of the hidden nodes, given that of the sender's neighbours
        std::vector<Terms> hidden; ///< each one's regions, within those nodes and neighbours
    };

    /// Nodes without edges have a region each if @p isSender marks them.
    Regions(const Graph& graph, const std::vector<bool>& isSender);

    /// The regions that hold @p node.
    const Terms& GetTerms(uint32_t node) const
    {
        return m_terms[node];
    }

    /// @param hidden nodes that are neither @p sender nor its neighbours
    Exposure Expose(const Graph& graph, uint32_t sender, const std::vector<uint32_t>& hidden);

    /// The members of each clique that a term has named. Those of other cliques are dropped.
    std::vector<std::vector<uint32_t>> TakeCliques();

  private:
    static constexpr uint32_t NONE = UINT32_MAX;

    /// Count a clique once, and take off what was counted of it before.
    void Include(const std::vector<uint32_t>& members);

    /// The clique of those members of @p clique whose mark is at least @p mark; NONE if empty.
    uint32_t Restrict(uint32_t clique, uint8_t mark);

    uint32_t Intern(uint64_t key, const std::vector<uint32_t>& members);

    /// Each region that holds one of @p nodes, once.
    Terms GetTouched(const std::vector<uint32_t>& nodes);

    /// Add up the counts of each clique, and drop those of none.
    void Merge(Terms& terms);

    /// Merge(), and keep the cliques that remain.
    void Keep(Terms& terms);

    struct Clique
    {
        std::vector<uint32_t> members;
        uint64_t key{0}; ///< the sum of its members' random keys
        int32_t count{0};
        int32_t scratch{0}; ///< 0 between calls
        bool isKept{false};
    };

    std::vector<Clique> m_cliques;
    HashIndex m_byKey;
    std::vector<uint64_t> m_keys;
    std::vector<Terms> m_terms;
    std::vector<uint8_t> m_marks; ///< by node; 0 between calls
    std::vector<uint32_t> m_part;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_REGIONS_H
