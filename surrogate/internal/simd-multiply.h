// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMD_MULTIPLY_H
#define PCSMA_SIMD_MULTIPLY_H

// Matrix products for thin matrices. The right side is small enough to stay in cache as it lies,
// so there is none of the packing that makes a general BLAS slow at these sizes.

#include "simd-math.h"

namespace pcsma::simd
{

/// Six rows of 2 vectors fill 12 of 16 registers; six of 4 fill 24 of AVX-512's 32.
constexpr std::size_t TILE_ROWS = 6;

/// The rows that one strip of the right side serves while both sit in the first-level cache.
constexpr std::size_t BLOCK_ROWS = 8 * TILE_ROWS;

/// One tile of the result, summed in registers.
template <typename V, std::size_t ROWS, std::size_t VECTORS>
inline void
MultiplyTile(const Product& product, std::size_t row, std::size_t column)
{
    const std::size_t columns = product.columns;
    V sums[ROWS * VECTORS];
#pragma GCC unroll 32
    for (std::size_t i = 0; i < ROWS * VECTORS; ++i)
    {
        const std::size_t at =
            (row + i / VECTORS) * product.addendStride + column + i % VECTORS * V::size;
        sums[i] = product.addend != nullptr ? Load<V>(product.addend + at) : V(0.0F);
    }
    const float* left = product.left + row * product.leftRowStride;
    const float* right = product.right + column;
    for (std::size_t k = 0; k < product.depth; ++k)
    {
#pragma GCC unroll 32
        for (std::size_t i = 0; i < ROWS * VECTORS; ++i)
        {
            sums[i] = xsimd::fma(
                V(left[i / VECTORS * product.leftRowStride + k * product.leftDepthStride]),
                Load<V>(right + k * columns + i % VECTORS * V::size),
                sums[i]);
        }
    }
    float* result = product.result + row * columns + column;
#pragma GCC unroll 32
    for (std::size_t i = 0; i < ROWS * VECTORS; ++i)
    {
        sums[i].store_unaligned(result + i / VECTORS * columns + i % VECTORS * V::size);
    }
}

/// The rows from @p row to @p end of one strip, in the tallest tiles that fit.
template <typename V, std::size_t ROWS, std::size_t VECTORS>
void
MultiplyStrip(const Product& product, std::size_t row, std::size_t end, std::size_t column)
{
    for (; row + ROWS <= end; row += ROWS)
    {
        MultiplyTile<V, ROWS, VECTORS>(product, row, column);
    }
    if constexpr (ROWS > 1)
    {
        MultiplyStrip<V, ROWS == TILE_ROWS ? 4 : ROWS / 2, VECTORS>(product, row, end, column);
    }
}

template <typename V>
void
Multiply(const Product& product)
{
    constexpr std::size_t WIDE = V::size == LANES ? 4 : 2;
    for (std::size_t row = 0; row < product.rows; row += BLOCK_ROWS)
    {
        const std::size_t end = product.rows - row < BLOCK_ROWS ? product.rows : row + BLOCK_ROWS;
        std::size_t column = 0;
        for (; column + WIDE * V::size <= product.columns; column += WIDE * V::size)
        {
            MultiplyStrip<V, TILE_ROWS, WIDE>(product, row, end, column);
        }
        for (; column < product.columns; column += V::size)
        {
            MultiplyStrip<V, TILE_ROWS, 1>(product, row, end, column);
        }
    }
}

template <typename V>
std::size_t
Spin(std::size_t rounds, float* sink)
{
    constexpr std::size_t CHAINS = 12; // more than latency times ports on any current core
    const V factor(*sink);
    V sums[CHAINS];
    for (std::size_t i = 0; i < CHAINS; ++i)
    {
        sums[i] = V(static_cast<float>(i));
    }
    for (std::size_t round = 0; round < rounds; ++round)
    {
#pragma GCC unroll 12
        for (V& sum : sums)
        {
            sum = xsimd::fma(sum, factor, factor);
        }
    }
    for (const V& sum : sums)
    {
        *sink += SumLanes(sum);
    }
    return rounds * CHAINS * V::size;
}

} // namespace pcsma::simd

#endif // PCSMA_SIMD_MULTIPLY_H
