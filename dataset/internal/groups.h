// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GROUPS_H
#define PCSMA_GROUPS_H

#include "pcsma-recipe.h"

namespace pcsma
{

/// The rows that share one graph.
struct Group
{
    std::vector<Sample> samples;
    uint32_t redraws{0};
};

uint64_t CountGroups(const Recipe& recipe);

/**
 * Draw and label one group. The result depends on the arguments alone.
 * @throws LimitError when the graph is past the solver's budget
 */
Group MakeGroup(const Recipe& recipe, uint64_t index);

/// Equal for recipes whose rows are equal, as far as both go: a line for each option.
std::string GetFingerprint(const Recipe& recipe);

} // namespace pcsma

#endif // PCSMA_GROUPS_H
