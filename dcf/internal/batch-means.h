// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_INTERNAL_BATCH_MEANS_H
#define PCSMA_DCF_INTERNAL_BATCH_MEANS_H

#include "dcf/site-links.h"
#include "pcsma-optimizer.h"
#include "solver/predict/measure.h"

namespace pcsma
{

/// WifiResult::method
constexpr const char* REPLAY = "dcf-replay";

/**
 * Replay a valid site until its batches agree to @p precision by @p aim, or the budget is spent.
 * The error is that of the sampling of the throughputs alone.
 */
WifiResult MeasureSite(const Site& site,
                       const Gains& gains,
                       double precision,
                       uint64_t seed,
                       Aim aim = Aim::NMAE,
                       const Extras& extras = {});

/// What a measurement must give of the delays, for @p goal.
Extras GetExtras(const OptimizerOptions& goal);

/// WifiResult::GetFlowDelays(), with @p otherwise for a flow that has none.
std::vector<double> GetDelays(const WifiResult& result, double percentile, double otherwise);

/// Add to the error of a replay how far the longest one is from ns-3's Wi-Fi.
WifiResult AddReplayError(WifiResult result, const Wifi& wifi);

} // namespace pcsma

#endif // PCSMA_DCF_INTERNAL_BATCH_MEANS_H
