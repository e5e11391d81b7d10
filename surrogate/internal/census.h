// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CENSUS_H
#define PCSMA_CENSUS_H

#include "shapes.h"
#include "topology.h"

namespace pcsma
{

/**
 * What the independent sets of a topology say of each node, were there no collisions. It is a layer
 * of the extended D-GCN that has no weights of its own, and both back ends run this code.
 */
class Census
{
  public:
    /// The columns of a node's findings. All are 0 outside the counted components.
    enum Column
    {
        IS_COUNTED,
        LOG_ROOM, ///< the chance that it and its neighbours are silent, over that in a clique
        AIRTIME,
        LOG_SILENCE, ///< that chance itself, scaled to about the size of the others
    };

    /// @p topology must outlive it.
    explicit Census(const Topology& topology);

    /// @param offers each node's weight in a set, which is eased off below its limit
    void Forward(const double* offers);

    /// extended::FINDINGS values for each node.
    const std::vector<double>& GetFindings() const
    {
        return m_findings;
    }

    /// After Forward(): the gradient by the offers.
    const std::vector<double>& Backward(const double* byFindings);

  private:
    /// A number, and its derivative along the direction that Backward() sets.
    struct Dual
    {
        double value{0};
        double slope{0};
    };

    struct Node
    {
        Dual weight;
        Dual silence;
        double crowd{1}; ///< 1, and its own and its neighbours' weights
    };

    void Count();
    void CountSlopes();

    const Topology& m_topology;
    std::vector<Node> m_nodes;
    std::vector<Dual> m_sums;   ///< by gate
    std::vector<Dual> m_shares; ///< by gate: the derivative of its root's logarithm by its sum
    std::vector<double> m_findings;
    std::vector<double> m_byOffers;
};

} // namespace pcsma

#endif // PCSMA_CENSUS_H
