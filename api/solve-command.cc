// SPDX-License-Identifier: GPL-2.0-only

#include "api/network.h"
#include "api/prediction.h"
#include "graph/traffic.h"
#include "pcsma-error.h"
#include "pcsma-models.h"

#include <cmath>

namespace pcsma
{

namespace
{

[[noreturn]] void
ThrowInexact(const std::string& what)
{
    throw InputError("there is no exact solution for " + what +
                     "; estimate with 'pcsma predict' or 'pcsma simulate'");
}

/// @p p, with 0 for the nodes that have nothing to send. All others must be saturated.
std::vector<double>
SilenceIdleNodes(const Network& network, const std::vector<double>& p)
{
    if (!IsIdeal(network.reception))
    {
        ThrowInexact("any --reception but same-slot, on links that lose nothing");
    }
    std::vector<double> attempts(p.size());
    std::vector<bool> sends(p.size());
    for (const Flow& flow : network.GetFlows())
    {
        const uint32_t source = flow.path.front();
        if (flow.load == 0)
        {
            continue;
        }
        if (flow.load != SATURATED_LOAD)
        {
            ThrowInexact("a load below saturation");
        }
        if (CountHops(flow.path) > 1 || sends[source])
        {
            ThrowInexact("flows that are relayed or share a queue");
        }
        sends[source] = true;
        attempts[source] = p[source];
    }
    return attempts;
}

/// A saturated frame waits for nothing but its own success, unless it may be dropped first.
std::vector<double>
GetDelays(const Network& network, const std::vector<double>& throughput)
{
    std::vector<double> delays(throughput.size(), NAN);
    for (std::size_t node = 0; node < delays.size() && !network.traffic.retries; ++node)
    {
        delays[node] = throughput[node] > 0 ? network.frames.txSlots[node] / throughput[node] : NAN;
    }
    return delays;
}

Report
ReportOneHopFlows(const Network& network, const std::vector<double>& throughput)
{
    const std::vector<double> delays = GetDelays(network, throughput);
    std::vector<double> flowThroughput;
    std::vector<double> flowDelays;
    for (const Flow& flow : network.traffic.flows)
    {
        flowThroughput.push_back(flow.load > 0 ? throughput[flow.path.front()] : 0);
        flowDelays.push_back(flow.load > 0 ? delays[flow.path.front()] : NAN);
    }
    return ReportFlows(network, flowThroughput, flowDelays);
}

struct SolveRequest : NetworkRequest
{
    Report Answer() const override;

    Option method{this,
                  "--method product-form|markov|renewal|renewal-clique",
                  "How to solve.",
                  "product-form"};
    MemoryOption memory{this};
};

Report
SolveRequest::Answer() const
{
    const auto solver = MakeModel(method.Get(), std::nullopt, memory.GetBytes());
    const Network network = ReadNetwork();
    const std::vector<double> given = ReadValues(p, network.graph);
    const std::vector<double> attempts = SilenceIdleNodes(network, given);

    const Stopwatch stopwatch;
    const auto model = solver->Bind(network.graph);
    const std::vector<double>& throughput = model->EvaluateFrames(attempts, network.frames);
    const double seconds = stopwatch.GetSeconds();

    if (!solver->IsExact())
    {
        Warn(solver->GetName() + " is an approximation, which can be far off except on a clique");
    }
    WarnOfEach(model->GetWarnings());
    Report report(network.graph, given, throughput, solver->GetName(), seconds);
    report.AddKey("exact", solver->IsExact());
    if (!IsPlain(network))
    {
        report.AddColumn("delay", GetDelays(network, throughput));
    }
    if (HasPaths(network))
    {
        report.AddTable(ReportOneHopFlows(network, throughput));
    }
    return report;
}

const Registration REGISTRATION(
    {MakeRequest<SolveRequest>,
     "solve",
     "GRAPH -p P -T N [options]",
     "Compute saturation throughput exactly",
     "The product form is exact at any T, for sparse graphs of thousands of nodes and dense "
     "ones of about 60. The Markov chain is exact too, for about a dozen nodes. Past the memory "
     "budget both refuse, with exit status 3. The two renewal methods are approximations, for "
     "comparison: one sets each node against its neighbours, the other against all nodes.\n\n"
     "With a T per node, the product form needs --collision-slots, and the Markov chain does "
     "not. Each node must be silent, or saturated with frames for one hop, and reception must "
     "be same-slot. For all else there is 'pcsma predict'.",
     "pcsma solve campus.edges -p 0.1 -T 5\n"
     "pcsma solve campus.edges -p 0.1 -T lengths.csv --collision-slots 2"});

} // namespace

} // namespace pcsma
