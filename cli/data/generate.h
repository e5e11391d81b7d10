// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_GENERATE_H
#define PCSMA_CLI_GENERATE_H

#include "cli/data/recipe.h"
#include "cli/data/workers.h"

namespace pcsma
{

/// The work of @p recipe, which must outlive it. A job's items are groups, and its text their rows.
Task MakeDatasetTask(const Recipe& recipe);

/**
 * Write a dataset, going on from where a run with the same recipe stopped. Reports to stderr.
 * @param workers running MakeDatasetTask() of the same recipe
 * @param restart discard what an earlier run left
 */
void WriteDataset(const Recipe& recipe, const std::string& path, Workers& workers, bool restart);

} // namespace pcsma

#endif // PCSMA_CLI_GENERATE_H
