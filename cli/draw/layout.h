// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_DRAW_LAYOUT_H
#define PCSMA_CLI_DRAW_LAYOUT_H

#include "pcsma-graph.h"

#include <optional>
#include <vector>

/// @file
/// Where the nodes go. Everything here is flat, and ignores z.

namespace pcsma
{

/// A layout by Graphviz, or nothing if that is not installed or fails.
std::optional<std::vector<Position>> LayOutWithGraphviz(const Graph& graph);

std::vector<Position> LayOutOnCircle(uint32_t nNodes);

/// The smallest rectangle that holds some places.
struct Bounds
{
    /// @param places at least one
    explicit Bounds(const std::vector<Position>& places);

    Position low;
    Position high;
};

/**
 * The factor that leaves most of @p places well over @p spacing from all others, but keeps the
 * picture's area in proportion to their number.
 */
double ChooseScale(const std::vector<Position>& places, double spacing);

/**
 * Move each place that is within @p spacing of an earlier one to a free spot close by.
 * @return how many moved
 */
std::size_t Separate(std::vector<Position>& places, double spacing);

} // namespace pcsma

#endif // PCSMA_CLI_DRAW_LAYOUT_H
