// SPDX-License-Identifier: GPL-2.0-only

#include "solver/internal/compile.h"

#include "solver/internal/branch.h"
#include "solver/internal/order.h"
#include "solver/internal/sweep.h"

namespace pcsma
{

std::optional<Circuit>
Compile(const Graph& graph, std::size_t budget)
{
    const double n = graph.GetNNodes();
    const double density = 2.0 * static_cast<double>(graph.GetNEdges()) / (n * n);
    if (n <= 20 || (n <= 32 && density > 0.15) || (n <= 512 && density > 0.35))
    {
        return CompileByBranching(graph, budget);
    }
    return CompileBySweeping(graph, FindOrder(graph), budget);
}

} // namespace pcsma
