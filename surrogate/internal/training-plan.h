// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRAINING_PLAN_H
#define PCSMA_TRAINING_PLAN_H

#include "checkpoint.h"

namespace pcsma
{

/**
 * A run before its first epoch: the starting weights, with the range and command that they will
 * have once trained.
 * @throws InputError for options or data that cannot be trained on
 */
Checkpoint StartCheckpoint(const TrainOptions& options,
                           const std::vector<Sample>& training,
                           const std::vector<Sample>& validation);

/**
 * How much of a row's graph the network may see. Nearly all graphs with exact labels are small
 * enough for a census. So it is withheld from some, and most of the larger, to teach how to do
 * without.
 */
Reach GetTrainingReach(const Design& design, const Sample& sample, std::size_t row);

std::string GetCheckpointPath(const TrainOptions& options);

/// The numbers below @p count, in an order that depends on the arguments alone.
std::vector<std::size_t> ShuffleRows(std::size_t count, uint64_t seed, uint32_t epoch);

} // namespace pcsma

#endif // PCSMA_TRAINING_PLAN_H
