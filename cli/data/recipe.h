// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_RECIPE_H
#define PCSMA_CLI_RECIPE_H

#include "pcsma-dataset.h"
#include "pcsma-throughput-model.h"

namespace pcsma
{

/// The longest simulation behind one label.
constexpr uint64_t MAX_LABEL_SLOTS = 1000000000000;

enum class Family
{
    ERDOS_RENYI,
    DISK,
    GRID,
    CLUSTERED,
    MESH
};

enum class Mix
{
    UNIFORM,
    OPERATING,
    OPTIMUM,
    TUNED
};

enum class Labels
{
    EXACT,
    NS3
};

/// A range to draw from, ends included. Equal ends make it one value.
struct Span
{
    double low;
    double high;
};

/**
 * All that decides a dataset's bytes. The rows that share a graph are a group. Groups take the
 * sizes in turn, and a size's rows take the entries of txSlots in turn, so any start of the file
 * is balanced. From each other list one entry is drawn.
 */
struct Recipe
{
    std::vector<Span> nodes;   ///< the sizes
    std::vector<Graph> graphs; ///< the user's own, which stand in for the sizes
    std::vector<Family> families{Family::ERDOS_RENYI};
    std::vector<Span> edgeProbabilities{{0.5, 0.5}}; ///< empty to go by the mean degree
    std::vector<Span> meanDegrees{{6, 6}};
    std::vector<Span> txSlots;
    std::vector<Mix> mixes{Mix::UNIFORM};
    std::shared_ptr<const ThroughputModel> tuningModel; ///< for Mix::TUNED

    uint64_t count{0}; ///< rows per size; a multiple of rowsPerGraph
    uint32_t rowsPerGraph{1};
    uint64_t seed{1};

    Labels labels{Labels::EXACT};
    uint64_t slots{1000000}; ///< simulated for each label
    std::size_t memoryBudget{DEFAULT_MEMORY_BUDGET};
    bool redraw{false}; ///< replace a graph that is past the budget
    DatasetLayout layout{DatasetLayout::MATRIX};

    uint64_t GetNSizes() const;
    uint64_t GetNGroups() const;

    /// Equal for recipes whose rows are equal, as far as both go.
    std::string GetFingerprint() const;
};

struct Group
{
    std::vector<Sample> samples;
    uint32_t redraws{0};
};

/**
 * Draw and label one group. The result depends on the arguments alone.
 * @throws LimitError when the graph is past the solver's budget
 */
Group MakeGroup(const Recipe& recipe, uint64_t index);

} // namespace pcsma

#endif // PCSMA_CLI_RECIPE_H
