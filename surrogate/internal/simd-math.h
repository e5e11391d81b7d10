// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMD_MATH_H
#define PCSMA_SIMD_MATH_H

// The simd-*.h headers are compiled once per instruction set, by the kernels-*.cc files. All that
// they define is a template on the vector type V, so the copies never share a symbol.

#include "kernels.h"

#include <xsimd/xsimd.hpp>

namespace pcsma::simd
{

/// The widest vector that the compiler's flags allow.
#if XSIMD_VERSION_MAJOR < 8
using Widest = xsimd::simd_type<float>;
#else
using Widest = xsimd::batch<float>;
#endif

template <typename V>
inline V
Load(const float* from)
{
#if XSIMD_VERSION_MAJOR < 8
    return V(from, xsimd::unaligned_mode());
#else
    return V::load_unaligned(from);
#endif
}

template <typename V>
inline void
AddTo(float* to, const V& value)
{
    (Load<V>(to) + value).store_unaligned(to);
}

/// xsimd renamed this and the next between the versions that we support.
template <typename V>
inline float
GetFirstLane(const V& value)
{
    float lanes[V::size];
    value.store_unaligned(lanes);
    return lanes[0];
}

template <typename V>
inline float
SumLanes(const V& value)
{
    float lanes[V::size];
    value.store_unaligned(lanes);
    for (std::size_t half = V::size / 2; half > 0; half /= 2)
    {
        for (std::size_t i = 0; i < half; ++i)
        {
            lanes[i] += lanes[i + half];
        }
    }
    return lanes[0];
}

template <typename V>
inline V
Sigmoid(const V& x)
{
    // The clip keeps products of gates clear of denormal numbers, which are slow.
    return V(1.0F) / (V(1.0F) + xsimd::exp(xsimd::min(xsimd::max(-x, V(-30.0F)), V(30.0F))));
}

template <typename V>
inline V
Tanh(const V& x)
{
    return xsimd::fma(V(2.0F), Sigmoid(x + x), V(-1.0F));
}

template <typename V>
inline V
Silu(const V& x)
{
    return x * Sigmoid(x);
}

template <typename V>
inline V
SiluSlope(const V& x)
{
    const V sigmoid = Sigmoid(x);
    return sigmoid * xsimd::fma(x, V(1.0F) - sigmoid, V(1.0F));
}

template <typename V>
inline V
WherePositive(const V& test, const V& value)
{
    return xsimd::select(test > V(0.0F), value, V(0.0F));
}

template <typename V>
void
SiluForward(const float* input, float* output, std::size_t count)
{
    for (std::size_t i = 0; i < count; i += V::size)
    {
        Silu(Load<V>(input + i)).store_unaligned(output + i);
    }
}

template <typename V>
void
SiluBackward(const float* input, float* gradient, std::size_t count)
{
    for (std::size_t i = 0; i < count; i += V::size)
    {
        (SiluSlope(Load<V>(input + i)) * Load<V>(gradient + i)).store_unaligned(gradient + i);
    }
}

} // namespace pcsma::simd

#endif // PCSMA_SIMD_MATH_H
