// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GENERATE_H
#define PCSMA_GENERATE_H

#include "pcsma-recipe.h"

namespace pcsma
{

/// How to share out the work. None of it changes the file.
struct GenerateOptions
{
    uint32_t workers{0}; ///< processes to fork; by default one per core
    bool restart{false}; ///< discard the rows that an unfinished run left
    /// Where mpirun or srun started this process as one of several, start MPI and use those ranks.
    bool useMpi{false};
    /// Called first with the rows that an earlier run left, and then as more are written.
    std::function<void(uint64_t rows, uint64_t total)> onProgress{};
};

/// What one call did. All is 0 on an MPI rank other than the first.
struct GenerateSummary
{
    uint64_t rows{0};    ///< in the file
    uint64_t graphs{0};  ///< drawn, with those that were then replaced
    uint64_t redraws{0}; ///< graphs that were past the solver's budget
};

/**
 * Write a dataset, going on from where a run with the same recipe stopped. The file grows as
 * PATH.partial, and takes its name when it is whole.
 * @throws InputError for a bad recipe or path; LimitError past the budget, or on a full disk
 */
GenerateSummary GenerateDataset(const Recipe& recipe,
                                const std::string& path,
                                const GenerateOptions& options = {});

} // namespace pcsma

#endif // PCSMA_GENERATE_H
