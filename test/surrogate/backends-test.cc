// SPDX-License-Identifier: GPL-2.0-only

// The native kernels against LibTorch's own operators and autograd, through the plugin.

#ifdef PCSMA_HAVE_TORCH

#include "pcsma-generators.h"
#include "surrogate/internal/dispatch.h"
#include "surrogate/internal/native.h"
#include "surrogate/internal/plugin.h"
#include "test/surrogate/comparisons.h"

namespace pcsma
{
namespace
{

void
ExpectBackendsAgree(const Weights& weights)
{
    Random random(8);
    const auto torch = GetPlugin().makeInference(weights);
    for (const Graph& graph : {Graph(1),
                               MakeStar(7),
                               MakeErdosRenyi(10, 0.15, random),
                               MakeErdosRenyi(20, 0.5, random),
                               MakeDisk(70, 6, random)})
    {
        const uint32_t n = graph.GetNNodes();
        const uint32_t txSlots = 2 + random.Below(7);
        auto p = random.Uniforms(n, 0, 0.5);
        if (n == 7)
        {
            p[1] = 0;
            p[2] = 0.999;
        }
        const auto direction = random.Uniforms(n, -1, 1);
        const auto reference = torch->Bind(graph);
        const auto throughput = reference->Evaluate(p, txSlots);
        for (const Kernels* kernels : ListKernels())
        {
            SCOPED_TRACE(std::string(kernels->name) + " on " + std::to_string(n) + " nodes");
            const auto native = MakeNativeInference(weights, *kernels)->Bind(graph);
            test::ExpectClose(native->Evaluate(p, txSlots), throughput, 2e-5);
            test::ExpectClose(native->Gradient(direction), reference->Gradient(direction), 2e-4);
        }
    }
}

TEST(Backends, AgreeOnTheShippedModels)
{
    ExpectBackendsAgree(LoadWeights("default"));
    ExpectBackendsAgree(LoadWeights("paper"));
}

TEST(Backends, AgreeOnEachVariant)
{
    ExpectBackendsAgree(RandomWeights({Architecture::DGCN, 2, false}, 1));
    ExpectBackendsAgree(RandomWeights({Architecture::EXTENDED, 2, true, Reach::EDGES}, 1));
    ExpectBackendsAgree(RandomWeights({Architecture::EXTENDED, 3, true, Reach::TWO_HOPS}, 1));
    ExpectBackendsAgree(RandomWeights({Architecture::EXTENDED, 3, true, Reach::COMPONENTS}, 1));
}

} // namespace
} // namespace pcsma

#endif // PCSMA_HAVE_TORCH
