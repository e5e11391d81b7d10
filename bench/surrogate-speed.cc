// SPDX-License-Identifier: GPL-2.0-only

#include "bench/measure.h"
#include "bench/surrogate-bench.h"
#include "pcsma-generators.h"
#include "surrogate/internal/dense.h"
#include "surrogate/internal/dispatch.h"

#include <cstdlib>

namespace pcsma::bench
{

namespace
{

struct Cost
{
    double seconds; ///< of one value and gradient
    double heapBytes;
};

Cost
MeasureStep(const Surrogate& surrogate, const Graph& graph)
{
    const auto p = Random(1).Uniforms(graph.GetNNodes(), 0.02, 0.3);
    const double before = GetHeapBytes();
    const auto bound = surrogate.Bind(graph);
    const double heapBytes = GetHeapBytes() - before;
    return {MeasureSeconds([&] {
                bound->Evaluate(p, 5);
                bound->Gradient(p);
            }),
            heapBytes};
}

void
PrintAgainstTorch([[maybe_unused]] const std::string& model)
{
#ifdef PCSMA_HAVE_TORCH
    // Both libraries read these when the plugin loads them.
    setenv("OMP_NUM_THREADS", "1", 1);
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    const Surrogate native(model);
    const Surrogate torch(model, Backend::LIBTORCH);
    Random random(1);
    std::puts("Value and gradient: LibTorch's time over the native back end's");
    for (uint32_t n : {10, 20, 1000})
    {
        const Graph graph = n < 1000 ? MakeErdosRenyi(n, 0.5, random) : MakeDisk(n, 8, random);
        const double seconds = MeasureStep(native, graph).seconds;
        PrintRatio(std::to_string(n) + " nodes, native " +
                       std::to_string(std::lround(1e6 * seconds)) + " us",
                   MeasureStep(torch, graph).seconds / seconds,
                   n < 1000 ? ">= 5" : ">= 2");
    }
#endif
}

/// The four products of one extended layer's two passes, on as many rows as a large graph has.
double
MeasureShareOfPeak(const Kernels& kernels)
{
    constexpr std::size_t ROWS = 10000;
    const Weights weights = RandomWeights({Architecture::EXTENDED, 1}, 1);
    const Dense project(kernels, weights, {"layers.0.project"});
    const Dense update(kernels, weights, {"layers.0.update"});
    const Floats state(ROWS * WIDTH, 0.5F);
    Floats projection(ROWS * extended::PROJECTION);
    Floats sum(ROWS * WIDTH);
    const double seconds = MeasureSeconds([&] {
        project.Forward(ROWS, state.data(), projection.data());
        update.AddForward(ROWS, state.data(), sum.data());
        update.Backward(ROWS, state.data(), sum.data());
        project.AddBackward(ROWS, projection.data(), sum.data());
    });
    const double products = 2.0 * ROWS * WIDTH * (extended::PROJECTION + WIDTH);

    std::size_t spun = 0;
    const double spinSeconds = MeasureSeconds([&] {
        float sink = 0.5F;
        spun = kernels.spin(100000, &sink);
    });
    return products / seconds / (static_cast<double>(spun) / spinSeconds);
}

void
PrintScaling(const Surrogate& surrogate)
{
    Random random(2);
    const Cost small = MeasureStep(surrogate, MakeDisk(1000, 8, random));
    std::printf("Cost per node over that at 1,000 nodes (%.1f us, %.1f kB), at mean degree 8\n",
                1e3 * small.seconds,
                1e-6 * small.heapBytes);
    for (uint32_t n : {10000, 100000})
    {
        const Cost cost = MeasureStep(surrogate, MakeDisk(n, 8, random));
        const std::string nodes = std::to_string(n) + " nodes, ";
        PrintRatio(nodes + "time", cost.seconds / small.seconds * 1000 / n, "about 1");
        PrintRatio(nodes + "memory", cost.heapBytes / small.heapBytes * 1000 / n, "about 1");
    }
}

} // namespace

void
PrintSpeed(const std::string& model)
{
    PrintAgainstTorch(model);
    std::puts("The dense layers' share of the core's multiply-add peak, at 10,000 nodes");
    for (const Kernels* kernels : ListKernels())
    {
        PrintRatio(kernels->name, MeasureShareOfPeak(*kernels), ">= 0.5");
    }
    PrintScaling(Surrogate(model));
}

} // namespace pcsma::bench
