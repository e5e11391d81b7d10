// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMD_EXTENDED_H
#define PCSMA_SIMD_EXTENDED_H

// The extended layer, after its projection [s, z, a, b, r, t] = h W + bias. With activity e:
//
//     m_u      = e_u tanh(z_u)
//     c_uv     = sum over common neighbours k of the first 16 channels of m_k
//     g_uv     = sigmoid(a_u + b_v + (r_u + t_v) c_uv)
//     update_v = silu(s_v + sum over neighbours u of g_uv m_u)
//
// In a two-hop layer u runs over the nodes two hops from v, and g_uv has a further factor c_uv / 4,
// so that nothing passes where all the nodes in between are silent.
//
// Both directions of a pair share c_uv, so the loops visit each pair once. The backward pass
// works out c and g again: storing them would cost memory per pair and layer.

#include "simd-math.h"

namespace pcsma::simd
{

/// One vector of the gates of one directed pair.
template <typename V, bool TWO_HOPS>
struct Gate
{
    Gate(const ExtendedPass& pass, uint32_t from, uint32_t to, std::size_t lane, const V& common)
        : sender(from * extended::PROJECTION + lane),
          receiver(to * extended::PROJECTION + lane),
          activity(pass.activity[from]),
          scale(Load<V>(pass.projection + sender + extended::SENDER_SCALE) +
                Load<V>(pass.projection + receiver + extended::RECEIVER_SCALE)),
          sigmoid(Sigmoid(
              xsimd::fma(scale,
                         common,
                         Load<V>(pass.projection + sender + extended::SENDER_BIAS) +
                             Load<V>(pass.projection + receiver + extended::RECEIVER_BIAS)))),
          value(TWO_HOPS ? sigmoid * (common * V(extended::TWO_HOP_SCALE)) : sigmoid)
    {
    }

    /// Add the gated message to the receiver's sum.
    void Send(float* projection) const
    {
        const V weight = value * activity;
        for (std::size_t c = 0; c < WIDTH; c += extended::GATES)
        {
            AddTo(projection + receiver + extended::SELF + c,
                  weight * Load<V>(projection + sender + extended::MESSAGE + c));
        }
    }

    /// Send the receiver's gradient back, and return the part that belongs to @p common.
    V SendBack(const float* projection, float* gradient, const V& common) const
    {
        V byValue(0.0F);
        for (std::size_t c = 0; c < WIDTH; c += extended::GATES)
        {
            const V bySum = Load<V>(gradient + receiver + extended::SELF + c);
            const std::size_t message = sender + extended::MESSAGE + c;
            byValue = xsimd::fma(bySum, Load<V>(projection + message), byValue);
            AddTo(gradient + message, value * bySum);
        }
        byValue *= activity;
        const V byLogit = byValue * value * (V(1.0F) - sigmoid);
        AddTo(gradient + sender + extended::SENDER_BIAS, byLogit);
        AddTo(gradient + receiver + extended::RECEIVER_BIAS, byLogit);
        AddTo(gradient + sender + extended::SENDER_SCALE, byLogit * common);
        AddTo(gradient + receiver + extended::RECEIVER_SCALE, byLogit * common);
        return TWO_HOPS ? xsimd::fma(byValue * sigmoid, V(extended::TWO_HOP_SCALE), byLogit * scale)
                        : byLogit * scale;
    }

    std::size_t sender;
    std::size_t receiver;
    V activity;
    V scale;
    V sigmoid;
    V value;
};

/// Call visit(pair, lane, common sum, gate there, gate back) for each vector of each pair's gates.
template <typename V, bool TWO_HOPS, typename Visit>
inline void
VisitGates(const ExtendedPass& pass, const Visit& visit)
{
    const TopologyView& topology = pass.topology;
    for (std::size_t pair = 0; pair < topology.nPairs; ++pair)
    {
        const uint32_t u = topology.ends[2 * pair];
        const uint32_t v = topology.ends[2 * pair + 1];
        for (std::size_t lane = 0; lane < extended::GATES; lane += V::size)
        {
            const float* messages = pass.projection + extended::MESSAGE + lane;
            V common(0.0F);
            for (auto at = topology.commonOffsets[pair]; at < topology.commonOffsets[pair + 1];
                 ++at)
            {
                const uint32_t k = topology.common[at];
                common = xsimd::fma(V(pass.activity[k]),
                                    Load<V>(messages + k * extended::PROJECTION),
                                    common);
            }
            visit(pair,
                  lane,
                  common,
                  Gate<V, TWO_HOPS>(pass, u, v, lane, common),
                  Gate<V, TWO_HOPS>(pass, v, u, lane, common));
        }
    }
}

template <typename V, typename Visit>
inline void
ForEachGate(const ExtendedPass& pass, const Visit& visit)
{
    pass.topology.twoHops ? VisitGates<V, true>(pass, visit) : VisitGates<V, false>(pass, visit);
}

template <typename V>
[[gnu::flatten]] void
ExtendedForward(const ExtendedPass& shared, float* update)
{
    const ExtendedPass pass = shared; // Vector stores may alias anything but a local copy.
    for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
    {
        float* message = pass.projection + node * extended::PROJECTION + extended::MESSAGE;
        for (std::size_t c = 0; c < WIDTH; c += V::size)
        {
            Tanh(Load<V>(message + c)).store_unaligned(message + c);
        }
    }
    ForEachGate<V>(pass, [&pass](auto, auto, const V&, const auto& there, const auto& back) {
        there.Send(pass.projection);
        back.Send(pass.projection);
    });
    for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
    {
        SiluForward<V>(pass.projection + node * extended::PROJECTION + extended::SELF,
                       update + node * WIDTH,
                       WIDTH);
    }
}

template <typename V>
[[gnu::flatten]] void
ExtendedBackward(const ExtendedPass& shared,
                 const float* updateGradient,
                 float* gradient,
                 float* activityGradient)
{
    const ExtendedPass pass = shared;
    const TopologyView& topology = pass.topology;
    for (std::size_t node = 0; node < topology.nNodes; ++node)
    {
        const std::size_t row = node * extended::PROJECTION;
        for (std::size_t c = 0; c < WIDTH; c += V::size)
        {
            const std::size_t at = row + extended::SELF + c;
            (SiluSlope(Load<V>(pass.projection + at)) * Load<V>(updateGradient + node * WIDTH + c))
                .store_unaligned(gradient + at);
        }
        for (std::size_t c = extended::MESSAGE; c < extended::PROJECTION; c += V::size)
        {
            V(0.0F).store_unaligned(gradient + row + c);
        }
    }
    ForEachGate<V>(pass,
                   [&](auto pair, auto lane, const V& common, const auto& there, const auto& back) {
                       V byCommon = there.SendBack(pass.projection, gradient, common);
                       byCommon += back.SendBack(pass.projection, gradient, common);
                       const uint32_t end = topology.commonOffsets[pair + 1];
                       for (uint32_t at = topology.commonOffsets[pair]; at < end; ++at)
                       {
                           const std::size_t row = topology.common[at] * extended::PROJECTION;
                           AddTo(gradient + row + extended::MESSAGE + lane, byCommon);
                       }
                   });
    // The message columns now hold the gradient by m: carry it on to z and to the activity.
    for (std::size_t node = 0; node < topology.nNodes; ++node)
    {
        const V activity(pass.activity[node]);
        V byActivity(0.0F);
        for (std::size_t c = 0; c < WIDTH; c += V::size)
        {
            const std::size_t at = node * extended::PROJECTION + extended::MESSAGE + c;
            const V tanh = Load<V>(pass.projection + at);
            const V byMessage = Load<V>(gradient + at);
            byActivity = xsimd::fma(byMessage, tanh, byActivity);
            (byMessage * activity * (V(1.0F) - tanh * tanh)).store_unaligned(gradient + at);
        }
        if (activityGradient != nullptr)
        {
            activityGradient[node] += SumLanes(byActivity);
        }
    }
}

template <typename V>
void
ExtendedGates(const ExtendedPass& pass, float* gates)
{
    ForEachGate<V>(pass,
                   [gates](auto pair, auto lane, const V&, const auto& there, const auto& back) {
                       float* mean = gates + 2 * pair;
                       mean[0] = (lane > 0 ? mean[0] : 0) + SumLanes(there.value) / extended::GATES;
                       mean[1] = (lane > 0 ? mean[1] : 0) + SumLanes(back.value) / extended::GATES;
                   });
}

} // namespace pcsma::simd

#endif // PCSMA_SIMD_EXTENDED_H
