// SPDX-License-Identifier: GPL-2.0-only

#include "cli/command.h"
#include "cli/memory-option.h"
#include "cli/network-options.h"
#include "pcsma-models.h"

namespace pcsma
{

namespace
{

void
RunSolve(const Arguments& arguments)
{
    const Format format = GetFormat(arguments);
    const uint32_t txSlots = GetTxSlots(arguments);
    const auto method =
        MakeModel(arguments.GetString("--method"), std::nullopt, GetMemoryBudget(arguments));
    const Graph graph = GetGraph(arguments);
    const std::vector<double> p = GetNodeValues(arguments, graph);

    const Stopwatch stopwatch;
    const auto model = method->Bind(graph);
    const std::vector<double>& throughput = model->Evaluate(p, txSlots);
    const double seconds = stopwatch.GetSeconds();

    if (!method->IsExact())
    {
        Warn(method->GetName() + " is an approximation, which can be far off except on a clique");
    }
    for (const std::string& warning : model->GetWarnings())
    {
        Warn(warning);
    }
    Report report(graph, p, throughput, method->GetName(), seconds);
    report.AddKey("exact", method->IsExact());
    report.Print(format);
}

Command
DescribeSolve()
{
    Command command;
    command.name = "solve";
    command.usage = "GRAPH -p P -T N [options]";
    command.summary = "Compute saturation throughput exactly";
    command.description =
        "The product form is exact at any T, for sparse graphs of thousands of nodes and dense "
        "ones of about 60. The Markov chain is exact too, for about a dozen nodes. Past the memory "
        "budget both refuse, with exit status 3. The two renewal methods are approximations, for "
        "comparison: one sets each node against its neighbours, the other against all nodes.";
    command.example = "pcsma solve campus.edges -p 0.1 -T 5";
    command.Add({GraphOperand(), ProbabilityOption(), TxSlotsOption(), FormatOption()});
    command.Add(GraphFileFlags());
    command.Add({{"--method",
                  "product-form|markov|renewal|renewal-clique",
                  "How to solve.",
                  "product-form"},
                 MemoryOption()});
    command.run = RunSolve;
    return command;
}

const CommandRegistration REGISTRATION(DescribeSolve);

} // namespace

} // namespace pcsma
