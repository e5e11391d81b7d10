// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_RECIPE_H
#define PCSMA_RECIPE_H

#include "pcsma-dataset.h"
#include "pcsma-throughput-model.h"

namespace pcsma
{

/// The least mean degree of a random graph.
constexpr double MIN_MEAN_DEGREE = 0.01;

/// A kind of random graph.
enum class Family
{
    ERDOS_RENYI,
    DISK,
    GRID,
    CLUSTERED,
    MESH,
    TEXTBOOK,
    TREE
};

/// A way to draw p.
enum class Mix
{
    UNIFORM,   ///< on [0, 1], as in the paper
    OPERATING, ///< around 1 / (1 + degree)
    OPTIMUM,   ///< around the exact optimum
    TUNED,     ///< around the optimum of Recipe::tuningModel; with traffic, of the analytic model
    COMMON,    ///< one for all nodes
    CAUTIOUS,  ///< around Predictor::GetCautiousP(), which heeds hidden terminals
    BOLD       ///< far above that, but with the loads that it would carry
};

/// How a row's frame lengths are drawn from its entry of Recipe::txSlots.
enum class FrameKind
{
    EQUAL,   ///< one for all
    UNEQUAL, ///< one for each node
    RTS      ///< the same, with collisions no longer than the shortest
};

/// Who sends to whom.
enum class TrafficKind
{
    BROADCAST, ///< each node to all its neighbours
    LINKS,     ///< each node to one neighbour
    FLOWS,     ///< a flow of up to six hops for about every third node
    NEAREST,   ///< some or all nodes to their nearest neighbour, or without positions to any
    SINK,      ///< some or all nodes to one, with equal loads
    PAIRS      ///< each even node to the next, which is moved near it; always under SINR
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

    Labeller labeller; ///< by default the exact solver
    std::size_t memoryBudget{DEFAULT_MEMORY_BUDGET};
    bool redraw{false}; ///< replace a graph that is past the budget
    DatasetLayout layout{DatasetLayout::MATRIX};

    // All but the defaults of these need a labeller, and the layout NETWORK.
    std::vector<FrameKind> frames{FrameKind::EQUAL};
    std::vector<TrafficKind> traffic{TrafficKind::BROADCAST};
    std::vector<Reception::Rule> rules{Reception::SAME_SLOT};
    /// Each flow's load is drawn as a share of what it delivers when all are saturated, by the
    /// analytic model. A share above 3 makes it saturated.
    std::vector<Span> loads{{SATURATED_LOAD, SATURATED_LOAD}};

    std::vector<Span> queues{{100, 100}};
    /// SATURATED_LOAD stands for no limit.
    std::vector<Span> retries{{SATURATED_LOAD, SATURATED_LOAD}};
    std::vector<Span> losses{{0, 0}}; ///< each link draws its own
    std::vector<Arrivals> arrivals{}; ///< one for all the flows of a row; by default Poisson

    /// Whether those are all at their defaults.
    bool IsPlain() const;

    /// @throws InputError for a list that is empty, or a value out of range
    void Check() const;
};

} // namespace pcsma

#endif // PCSMA_RECIPE_H
