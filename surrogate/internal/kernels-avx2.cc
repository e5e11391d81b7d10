// SPDX-License-Identifier: GPL-2.0-only

#include "simd-kernels.h"

const pcsma::Kernels pcsma::AVX2_KERNELS = pcsma::simd::MakeKernels("AVX2");
