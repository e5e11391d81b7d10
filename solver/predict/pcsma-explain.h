// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_EXPLAIN_H
#define PCSMA_EXPLAIN_H

#include "pcsma-estimate.h"

#include <functional>

namespace pcsma
{

/// What a node or a flow would gain if one node fell silent.
struct Blame
{
    uint32_t victim;
    uint32_t by;      ///< never the victim, nor a node that sends the victim's frames
    double gain;      ///< in throughput
    double delayGain; ///< the slots by which its mean delay would fall
};

/// Where the time goes, and who starves whom.
struct Explanation
{
    Estimate estimate{};             ///< Its error is the greatest of all that went into this.
    std::vector<TimeUse> time{};     ///< per node, as shares
    std::vector<TimeUse> flowTime{}; ///< per flow: what its frames' delay is spent on, as shares
    std::vector<Blame> blame{};      ///< by node, and for each by falling gain
    std::vector<Blame> flowBlame{};
};

/// The shares of each node's time: exact where the product form is, and else from the slot engine.
std::vector<TimeUse> PredictTimeUse(Predictor& predictor, const std::vector<double>& p);

/**
 * Predict() as things are, and again with each sender silent in turn.
 * @param nGreatest the entries of blame for each node and flow, at most
 * @param progress is told the nodes done so far, and their number
 */
Explanation Explain(Predictor& predictor,
                    const std::vector<double>& p,
                    uint32_t nGreatest = 3,
                    double tolerance = DEFAULT_TOLERANCE,
                    Remedy remedy = Remedy::SIMULATE,
                    const std::function<void(uint64_t, uint64_t)>& progress = {});

} // namespace pcsma

#endif // PCSMA_EXPLAIN_H
