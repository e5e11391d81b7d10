// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SNAPSHOT_H
#define PCSMA_SNAPSHOT_H

#include "pcsma-observation.h"
#include "pcsma-optimizer.h"

#include <limits>

namespace pcsma
{

/// A flow that a PcsmaTuner has found, with its goal. One that stops stays a while, at rate 0.
struct TrackedFlow
{
    uint32_t id{0};               ///< It keeps this while it lasts.
    std::vector<uint32_t> path{}; ///< A broadcast's is its source alone.
    /// Packets offered per slot, pooled since that last changed; or SATURATED_LOAD.
    double rate{0};
    /// Its source always has a frame and drops few, as under TCP: it would send more if it could.
    bool isElastic{false};
    bool isStray{false};   ///< It has stopped, or has offered too few packets to have a rate.
    double packetSlots{1}; ///< the airtime of a packet at the source
    double delivered{0};   ///< since the last update
    double delaySlots{0};  ///< in total over those
    double weight{1};
    double minThroughput{0};         ///< as a share of the slots, at the source's T
    double maxDelay{0};              ///< the mean, in slots; 0 for no limit
    double packetBytes{0};           ///< a recent mean; 0 if unknown
    bool isPaced{false};             ///< It is elastic, and a flow of small replies paces it.
    FlowKind kind{FlowKind::OPAQUE}; ///< Packets of one kind on one path are one flow.
    double offered{0};               ///< packets since the last update, or SATURATED_LOAD
    bool isClosedLoop{false};        ///< Its source offers only what gets through: TCP, say.
    bool isAuxiliary{false}; ///< It only serves other flows, as routing and acknowledgements do.
    bool isModelled{true};   ///< If not, it is measured, but no p is chosen for its sake.
};

/// The network as a PcsmaTuner sees it at one update. Node i is its target's device i.
struct Snapshot
{
    /// The conflicts among the active devices.
    Graph graph;
    /// Changes whenever `graph` does, so that work on the graph can be kept until then.
    uint64_t graphVersion{0};
    uint32_t txSlots{1};
    /// Whether each device is present and backlogged. See PcsmaPolicy::SeesTraffic().
    std::vector<bool> isActive;
    /**
     * The weights, fairness, bounds, minimums and constraints, with the present p as the start.
     * A device that is not active has no weight and no minimum, and is bound to its present p.
     */
    OptimizerOptions goal;

    /// All that was measured, of active and idle devices alike.
    Observation observation{};
    std::vector<TrackedFlow> flows{};
    /// The bounds on each present device's p, whether or not it is active.
    std::vector<double> minP{};
    std::vector<double> maxP{};
    Frames frames{};                ///< as measured
    std::vector<double> untunedP{}; ///< each device's p when the tuner last left it alone
    bool isUntuned{true};           ///< Whether no decision is in force.
};

/// What a PcsmaPolicy makes of a snapshot.
struct Decision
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
    /// Why it changes course, if it does, for the tuner's report.
    std::string reason{};
};

} // namespace pcsma

/// The names by which scenarios know them.
namespace ns3
{

using PcsmaFlow = pcsma::TrackedFlow;
using PcsmaSnapshot = pcsma::Snapshot;
using PcsmaDecision = pcsma::Decision;

} // namespace ns3

#endif // PCSMA_SNAPSHOT_H
