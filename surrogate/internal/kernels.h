// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_KERNELS_H
#define PCSMA_KERNELS_H

// This header is compiled for several instruction sets. It must hold no inline function, since
// the linker could keep the AVX-512 copy for a processor that cannot run it.

#include "shapes.h"

#include <cstdint>

namespace pcsma
{

/// The floats in the widest vector. Row lengths are multiples of it.
constexpr std::size_t LANES = 16;

/// The arrays of a Topology, with one of its two sets of pairs.
struct TopologyView
{
    std::size_t nNodes;
    const uint32_t* offsets;
    const uint32_t* neighbours;
    bool twoHops;
    std::size_t nPairs;
    const uint32_t* ends;
    const uint32_t* commonOffsets;
    const uint32_t* common;
};

/// result = addend + left * right, where right and result are dense and row-major.
struct Product
{
    std::size_t rows;
    std::size_t depth;
    std::size_t columns; ///< a multiple of LANES
    const float* left;
    std::size_t leftRowStride;
    std::size_t leftDepthStride;
    const float* right;
    const float* addend;      ///< null for none; may be the result itself
    std::size_t addendStride; ///< 0 for a bias that every row shares
    float* result;
};

/// The message passing of one layer of the paper's D-GCN.
struct PaperPass
{
    TopologyView topology;
    const float* gateWeight; ///< WIDTH
    float gateBias;
    float* projection; ///< per node, WIDTH for itself, then WIDTH for its neighbours
    float* gates;      ///< one per node; the forward pass fills it
};

/// The message passing of one layer of the extended D-GCN.
struct ExtendedPass
{
    TopologyView topology;
    const float* activity; ///< one per node

    /// extended::PROJECTION per node. The forward pass leaves in it what the backward pass needs.
    float* projection;
};

/// The vectorised loops, built for one instruction set. States have WIDTH floats per node.
struct Kernels
{
    const char* name;

    void (*multiply)(const Product& product);

    /// @p count is a multiple of LANES.
    void (*silu)(const float* input, float* output, std::size_t count);
    void (*siluBackward)(const float* input, float* gradient, std::size_t count);

    void (*sumNeighbours)(const TopologyView& topology, const float* state, float* sums);

    /// @p scratch is as large as a state.
    void (*paperForward)(const PaperPass& pass, float* scratch, float* state);
    /// Overwrites @p stateGradient.
    void (*paperBackward)(const PaperPass& pass, float* stateGradient, float* projectionGradient);

    void (*extendedForward)(const ExtendedPass& pass, float* update);
    /// Adds to @p activityGradient, unless that is null.
    void (*extendedBackward)(const ExtendedPass& pass,
                             const float* updateGradient,
                             float* projectionGradient,
                             float* activityGradient);
    /// After the forward pass: each edge's mean gate from its first end, then from its second.
    void (*extendedGates)(const ExtendedPass& pass, float* gates);

    /// Run multiply-adds that touch no memory, and return how many: the yardstick for multiply.
    std::size_t (*spin)(std::size_t rounds, float* sink);
};

extern const Kernels PORTABLE_KERNELS;
extern const Kernels AVX2_KERNELS;
extern const Kernels AVX512_KERNELS;

} // namespace pcsma

#endif // PCSMA_KERNELS_H
