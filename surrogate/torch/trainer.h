// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRAINER_H
#define PCSMA_TRAINER_H

#include "pcsma-training.h"

namespace pcsma
{

/// Train(), inside the plugin.
std::vector<EpochReport> RunTraining(const TrainOptions& options,
                                     const std::vector<Sample>& training,
                                     const std::vector<Sample>& validation);

} // namespace pcsma

#endif // PCSMA_TRAINER_H
