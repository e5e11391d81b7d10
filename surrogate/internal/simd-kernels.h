// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMD_KERNELS_H
#define PCSMA_SIMD_KERNELS_H

#include "simd-extended.h"
#include "simd-multiply.h"
#include "simd-paper.h"

namespace pcsma::simd
{

/// The kernels on one vector type.
template <typename V = Widest>
constexpr Kernels
MakeKernels(const char* name)
{
    return {name,
            &Multiply<V>,
            &SiluForward<V>,
            &SiluBackward<V>,
            &SumNeighbours<V>,
            &PaperForward<V>,
            &PaperBackward<V>,
            &ExtendedForward<V>,
            &ExtendedBackward<V>,
            &ExtendedGates<V>,
            &Spin<V>};
}

} // namespace pcsma::simd

#endif // PCSMA_SIMD_KERNELS_H
