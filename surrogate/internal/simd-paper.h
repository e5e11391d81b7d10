// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMD_PAPER_H
#define PCSMA_SIMD_PAPER_H

// The paper's layer, after its projection [s, z] = h W + b:
//
//     h'_v = relu(s_v + sum over neighbours u of sigmoid(a . z_u + c) relu(z_u))

#include "simd-math.h"

namespace pcsma::simd
{

/// Add the states of the node's neighbours to @p sums, which has WIDTH / V::size vectors.
template <typename V>
inline void
Gather(const TopologyView& topology, std::size_t node, const float* state, V* sums)
{
    for (uint32_t at = topology.offsets[node]; at < topology.offsets[node + 1]; ++at)
    {
        const float* row = state + topology.neighbours[at] * WIDTH;
        for (std::size_t i = 0; i < WIDTH / V::size; ++i)
        {
            sums[i] += Load<V>(row + i * V::size);
        }
    }
}

template <typename V>
void
SumNeighbours(const TopologyView& topology, const float* state, float* sums)
{
    for (std::size_t node = 0; node < topology.nNodes; ++node)
    {
        V total[WIDTH / V::size];
        for (V& part : total)
        {
            part = V(0.0F);
        }
        Gather(topology, node, state, total);
        for (std::size_t i = 0; i < WIDTH / V::size; ++i)
        {
            total[i].store_unaligned(sums + node * WIDTH + i * V::size);
        }
    }
}

template <typename V>
void
PaperForward(const PaperPass& pass, float* messages, float* state)
{
    for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
    {
        const float* z = pass.projection + node * 2 * WIDTH + WIDTH;
        V logit(0.0F);
        for (std::size_t c = 0; c < WIDTH; c += V::size)
        {
            logit = xsimd::fma(Load<V>(z + c), Load<V>(pass.gateWeight + c), logit);
        }
        const V gate = Sigmoid(V(SumLanes(logit) + pass.gateBias));
        pass.gates[node] = GetFirstLane(gate);
        for (std::size_t c = 0; c < WIDTH; c += V::size)
        {
            (gate * xsimd::max(Load<V>(z + c), V(0.0F)))
                .store_unaligned(messages + node * WIDTH + c);
        }
    }
    for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
    {
        float* self = pass.projection + node * 2 * WIDTH;
        V total[WIDTH / V::size];
        for (std::size_t i = 0; i < WIDTH / V::size; ++i)
        {
            total[i] = Load<V>(self + i * V::size);
        }
        Gather(pass.topology, node, messages, total);
        for (std::size_t i = 0; i < WIDTH / V::size; ++i)
        {
            total[i].store_unaligned(self + i * V::size); // The backward pass needs its sign.
            xsimd::max(total[i], V(0.0F)).store_unaligned(state + node * WIDTH + i * V::size);
        }
    }
}

template <typename V>
void
PaperBackward(const PaperPass& pass, float* stateGradient, float* projectionGradient)
{
    for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
    {
        for (std::size_t c = 0; c < WIDTH; c += V::size)
        {
            float* slope = stateGradient + node * WIDTH + c;
            const std::size_t at = node * 2 * WIDTH + c;
            const V masked = WherePositive(Load<V>(pass.projection + at), Load<V>(slope));
            masked.store_unaligned(slope);
            masked.store_unaligned(projectionGradient + at);
        }
    }
    for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
    {
        const std::size_t row = node * 2 * WIDTH + WIDTH;
        V message[WIDTH / V::size];
        for (V& part : message)
        {
            part = V(0.0F);
        }
        Gather(pass.topology, node, stateGradient, message);
        V byGate(0.0F);
        for (std::size_t i = 0; i < WIDTH / V::size; ++i)
        {
            const V z = Load<V>(pass.projection + row + i * V::size);
            message[i] = WherePositive(z, message[i]);
            byGate = xsimd::fma(message[i], z, byGate);
        }
        const float gate = pass.gates[node];
        const V byLogit(SumLanes(byGate) * gate * (1 - gate));
        for (std::size_t i = 0; i < WIDTH / V::size; ++i)
        {
            xsimd::fma(byLogit, Load<V>(pass.gateWeight + i * V::size), V(gate) * message[i])
                .store_unaligned(projectionGradient + row + i * V::size);
        }
    }
}

} // namespace pcsma::simd

#endif // PCSMA_SIMD_PAPER_H
