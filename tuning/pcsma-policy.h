// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_POLICY_H
#define PCSMA_POLICY_H

#include "pcsma-observation.h"
#include "pcsma-optimizer.h"

#include "ns3/object.h"

#include <limits>

namespace ns3
{

/// A flow that a PcsmaTuner has found, with its goal. One that stops stays a while, at rate 0.
struct PcsmaFlow
{
    uint32_t id{0};               ///< It keeps this while it lasts.
    std::vector<uint32_t> path{}; ///< A broadcast's is its source alone.
    /// Packets offered per slot, pooled since that last changed; or pcsma::SATURATED_LOAD.
    double rate{0};
    /// Its source always has a frame and drops few, as under TCP: it would send more if it could.
    bool isElastic{false};
    bool isStray{false};   ///< It has stopped, or has offered too few packets to have a rate.
    double packetSlots{1}; ///< the airtime of a packet at the source
    double delivered{0};   ///< since the last update
    double delaySlots{0};  ///< in total over those
    double weight{1};
    double minThroughput{0}; ///< as a share of the slots, at the source's T
    double maxDelay{0};      ///< the mean, in slots; 0 for no limit
    double packetBytes{0};   ///< a recent mean; 0 if unknown
    bool isPaced{false};     ///< It is elastic, and a flow of small replies paces it.
};

/// The network as a PcsmaTuner sees it at one update. Node i is its target's device i.
struct PcsmaSnapshot
{
    /// The conflicts among the active devices.
    pcsma::Graph graph;
    /// Changes whenever `graph` does, so that work on the graph can be kept until then.
    uint64_t graphVersion{0};
    uint32_t txSlots{1};
    /// Whether each device is present and backlogged. See PcsmaPolicy::SeesTraffic().
    std::vector<bool> isActive;
    /**
     * The weights, fairness, bounds, minimums and constraints, with the present p as the start.
     * A device that is not active has no weight and no minimum, and is bound to its present p.
     */
    pcsma::OptimizerOptions goal;

    /// All that was measured, of active and idle devices alike.
    PcsmaObservation observation{};
    std::vector<PcsmaFlow> flows{};
    /// The bounds on each present device's p, whether or not it is active.
    std::vector<double> minP{};
    std::vector<double> maxP{};
    pcsma::Frames frames{};         ///< as measured
    std::vector<double> untunedP{}; ///< each device's p before the tuner first set it
    bool isUntuned{true};           ///< Whether no decision is in force.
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
    /// Instead of taking p, the devices go back to how they contended before any tuning.
    bool isUntuned{false};
    /// What each of the snapshot's flows should deliver at p, or empty for no prediction.
    std::vector<double> flowThroughput{};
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

    /**
     * If true, Decide() is called at every update, and sets the p of idle devices too. By default
     * it is false, and a device that is not active keeps its p.
     */
    virtual bool SeesTraffic() const;
};

/**
 * @ingroup pcsma
 * The rule of thumb p = 1 / (1 + neighbours that are active or send a flow). It needs no model,
 * and ignores the goal.
 */
class PcsmaDegreePolicy : public PcsmaPolicy
{
  public:
    static TypeId GetTypeId();

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;
    bool SeesTraffic() const override;
};

} // namespace ns3

#endif // PCSMA_POLICY_H
