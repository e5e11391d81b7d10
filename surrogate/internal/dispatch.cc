// SPDX-License-Identifier: GPL-2.0-only

#include "dispatch.h"

namespace pcsma
{

std::vector<const Kernels*>
ListKernels()
{
    std::vector<const Kernels*> kernels;
#ifdef PCSMA_X86_KERNELS
    // Unlike xsimd 8's own detection, these also ask whether the system saves the registers.
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("fma"))
    {
        kernels.push_back(&AVX512_KERNELS);
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    {
        kernels.push_back(&AVX2_KERNELS);
    }
#endif
    kernels.push_back(&PORTABLE_KERNELS);
    return kernels;
}

const Kernels&
GetBestKernels()
{
    static const Kernels* const best = ListKernels().front();
    return *best;
}

} // namespace pcsma
