// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_INTERNAL_DCF_MODEL_H
#define PCSMA_SOLVER_INTERNAL_DCF_MODEL_H

#include "pcsma-predictor.h"
#include "pcsma-wifi.h"

namespace pcsma
{

/// What a collision costs under 802.11 beyond the slot model's account, as fitted to ns-3.
struct DcfCorrection
{
    double pause{0};          ///< added to a collider's window, as it waits for an ACK in vain
    double collisionSlots{0}; ///< added to a collision's length
};

/// The fit for access with or without QoS. `pcsma-wifi-bench fit` repeats it.
DcfCorrection GetDcfCorrection(const WifiTiming& timing);

/// Bianchi's mean window over a frame's attempts under plain DCF, if this share of them fail.
double GetMeanWindow(double failure, uint32_t retries);

/**
 * 802.11 as slotted CSMA.
 *
 * EDCA counts down in every slot, so a window W is the odds p / (1 - p) = 2 / W. DCF counts idle
 * slots alone. So it contends at odds of 2 / (W - 1) after one idle slot, and a winner who draws 0
 * sends again unopposed: a turn lasts T (1 + 1 / W) + 1. The model keeps one frame length, and
 * scales each node's odds to give its turns their true weight.
 *
 * That and the DcfCorrection are for links. Stations take p = 2 / (W + 2) as it is, as they do in a
 * dataset and under the tuner, so that one model learned from 802.11's labels serves all three.
 */
class DcfModel
{
  public:
    /// @param network from PrepareForWifi()
    DcfModel(const Network& network,
             const WifiTiming& timing,
             const std::shared_ptr<const ThroughputModel>& model,
             const DcfCorrection& correction);

    /// Solve for the failures and the windows, which depend on each other.
    WifiResult Evaluate(const std::vector<uint32_t>& windows);

    /// The p of a node with the mean window @p window, that begins each frame with @p first.
    double ToProbability(double window, double first, double failure) const;

    /// The fixed window in @p range that comes nearest to @p p, for a node that never fails.
    uint32_t ToWindow(double p, const WindowRange& range) const;

    Predictor& GetPredictor();

    /// The Mb/s in a unit of the predictor's throughput, for a node with that first window.
    double GetCapacity(double first) const;

  private:
    double GetTurnSlots(double first) const;

    WifiTiming m_timing;
    DcfCorrection m_correction;
    double m_idleSlots; ///< that precede each contention: 1 for links under DCF, and else 0
    uint32_t m_txSlots;
    std::vector<Flow> m_flows; ///< with the loads as given
    Predictor m_predictor;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_INTERNAL_DCF_MODEL_H
