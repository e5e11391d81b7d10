// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/compile.h"

#include "solver/exact/internal/branch.h"
#include "solver/exact/internal/sweep.h"

namespace pcsma
{

std::optional<Circuit>
Compile(const Graph& graph, Markers markers, Order& order, std::size_t budget)
{
    const uint32_t n = graph.GetNNodes();
    const double density = 2 * static_cast<double>(graph.GetNEdges()) / n / n;
    // Where the times of the two methods cross, on random and disk graphs.
    if (n <= 16 || (n <= 32 && density > 0.28) || (n <= MAX_BRANCHING_NODES && density > 0.4))
    {
        return CompileByBranching(graph, markers, budget);
    }
    // There is about one value to two gates.
    const std::size_t maxGates = budget / (sizeof(Circuit::Gate) + Circuit::BYTES_PER_VALUE / 2);
    if (order.nodes.empty())
    {
        order = FindOrder(graph, static_cast<double>(maxGates));
    }
    return CompileBySweeping(graph, order, markers, budget);
}

} // namespace pcsma
