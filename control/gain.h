// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_GAIN_H
#define PCSMA_CONTROL_GAIN_H

#include <array>
#include <cmath>
#include <vector>

namespace pcsma::control
{

/// A normal estimate. By default it knows nothing.
struct Belief
{
    double mean{0};
    double variance{HUGE_VAL};

    /// With an independent estimate of the same, each weighted by its precision.
    Belief Combine(const Belief& other) const;
};

/// What one flow got under one Arm, measured or predicted.
struct ArmTally
{
    double slots{0};
    double offered{0}; ///< packets
    double delivered{0};
    double delaySlots{0};      ///< in total over those
    double closedLoopSlots{0}; ///< in which its source offered only what got through

    /// Fade this by a factor, and add @p more.
    void Add(const ArmTally& more, double fade = 1);
};

/// One flow under both arms, with its weights.
struct FlowTallies
{
    std::array<ArmTally, 2> arms{};
    double weight{1};
    double packetSlots{1};
    double packetBytes{1};
    /// The packets that arrive or are lost together, as in an aggregate; 0 if nothing is random.
    double burst{1};
    double delayWeight{0}; ///< see OptimizerOptions
};

/**
 * By how much the tuned arm is better, in the log of the flows' mean rate, less the cost of their
 * delays. doc/control.rst has the equations.
 * @param guardsWeakest whether it is a goal that no flow fall far below the untuned weakest
 */
Belief EstimateGain(const std::vector<FlowTallies>& flows, double fairness, bool guardsWeakest);

/// By what share the flows' demands differ between the arms. Their rates may differ as much for
/// that.
double GetDemandChange(const std::vector<FlowTallies>& flows);

} // namespace pcsma::control

#endif // PCSMA_CONTROL_GAIN_H
