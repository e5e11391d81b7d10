// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CHECKPOINT_H
#define PCSMA_CHECKPOINT_H

#include "pcsma-training.h"
#include "weights.h"

namespace pcsma
{

/// How far a run has come. The schedules are functions of it.
struct TrainingState
{
    uint64_t steps{0};
    std::vector<EpochReport> curve;
};

/// All that a run needs in order to go on as if it had not stopped.
struct Checkpoint
{
    std::map<std::string, std::string> run; ///< the settings that a resumed run must share
    Weights best;                           ///< of the best epoch so far
    TrainingState progress;
    std::map<std::string, StoredTensor>
        state; ///< the current parameters and the optimiser's moments
};

/// The file is also a weights file, which holds the best epoch.
void SaveCheckpoint(const Checkpoint& checkpoint, const std::string& path);

/// @throws InputError for a damaged file, or one whose settings differ from @p run
Checkpoint LoadCheckpoint(const std::string& path, const std::map<std::string, std::string>& run);

/// Write the learning curve as CSV.
void SaveCurve(const std::vector<EpochReport>& curve, const std::string& path);

} // namespace pcsma

#endif // PCSMA_CHECKPOINT_H
