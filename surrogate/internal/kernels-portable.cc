// SPDX-License-Identifier: GPL-2.0-only

#include "simd-kernels.h"

const pcsma::Kernels pcsma::PORTABLE_KERNELS = pcsma::simd::MakeKernels("portable");
