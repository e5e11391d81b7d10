// SPDX-License-Identifier: GPL-2.0-only

// GCC 12 warns of the deliberately undefined vectors inside its own AVX-512 intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include "simd-kernels.h"

const pcsma::Kernels pcsma::AVX512_KERNELS = pcsma::simd::MakeKernels("AVX512");
