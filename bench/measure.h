// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_MEASURE_H
#define PCSMA_BENCH_MEASURE_H

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <string>

namespace pcsma::bench
{

/// The processor time of all this process's threads, which other load hardly changes.
inline double
GetCpuSeconds()
{
    timespec now{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// The bytes that are allocated now.
inline double
GetHeapBytes()
{
    const auto info = mallinfo2();
    return static_cast<double>(info.uordblks + info.hblkhd);
}

/// The seconds that one call of @p job takes: the least of five batches of at least 20 ms.
template <typename Job>
double
MeasureSeconds(const Job& job)
{
    double least = HUGE_VAL;
    for (long calls = 1, batches = 0; batches < 5;)
    {
        const double start = GetCpuSeconds();
        for (long call = 0; call < calls; ++call)
        {
            job();
        }
        const double seconds = GetCpuSeconds() - start;
        if (seconds < 0.02)
        {
            calls *= 2;
            continue;
        }
        least = std::min(least, seconds / static_cast<double>(calls));
        ++batches;
    }
    return least;
}

/// One row of a table of results.
inline void
PrintRatio(const std::string& what, double ratio, const std::string& target)
{
    std::printf("  %-56s %8.3g   (target: %s)\n", what.c_str(), ratio, target.c_str());
    std::fflush(stdout);
}

} // namespace pcsma::bench

#endif // PCSMA_BENCH_MEASURE_H
