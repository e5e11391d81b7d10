// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_POLICY_H
#define PCSMA_POLICY_H

#include "pcsma-optimizer.h"

#include "ns3/object.h"

#include <limits>

namespace ns3
{

/// The network as a PcsmaTuner sees it at one update. Node i is the channel's device i.
struct PcsmaSnapshot
{
    /// The conflicts among the active devices.
    pcsma::Graph graph;
    /// Changes whenever `graph` does, so that work on the graph can be kept until then.
    uint64_t graphVersion{0};
    uint32_t txSlots{1};
    /// Whether each device is present and backlogged. Only those have their p set.
    std::vector<bool> isActive;
    /**
     * The weights, fairness, bounds, minimums and constraints, with the present p as the start.
     * A device that is not active has no weight and no minimum, and is bound to its present p.
     */
    pcsma::OptimizerOptions goal;
};

/// What a PcsmaPolicy makes of a snapshot.
struct PcsmaDecision
{
    /// One per device, in [0, 1]. The tuner moves each within its bounds.
    std::vector<double> p;
    /// The predicted utility at p, or NaN for no prediction.
    double utility{std::numeric_limits<double>::quiet_NaN()};
    /// Reasons to distrust it, one line each.
    std::vector<std::string> warnings;
};

/**
 * @ingroup pcsma
 * Chooses attempt probabilities for a PcsmaTuner. Derive from it to plug in a rule of your own.
 * One policy serves one tuner.
 */
class PcsmaPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * Called at each update in which some active device has a weight.
     * @throws std::exception to fail the update, which leaves every p as it is
     */
    virtual PcsmaDecision Decide(const PcsmaSnapshot& snapshot) = 0;
};

/**
 * @ingroup pcsma
 * The rule of thumb p = 1 / (1 + active neighbours). It needs no model, and ignores the goal.
 */
class PcsmaDegreePolicy : public PcsmaPolicy
{
  public:
    static TypeId GetTypeId();

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;
};

} // namespace ns3

#endif // PCSMA_POLICY_H
