// SPDX-License-Identifier: GPL-2.0-only

#include "api/network.h"
#include "api/prediction.h"
#include "pcsma-explain.h"
#include "pcsma-models.h"

namespace pcsma
{

namespace
{

struct ExplainRequest : NetworkRequest
{
    Report Answer() const override;

    CountOption top{this,
                    "--top N",
                    "How many of the nodes that cost it most to list for each node and flow.",
                    {1, UINT32_MAX},
                    3};
    CheckingOptions checking{this};
    Option backend{this, "--backend native|libtorch", "What runs a surrogate.", "native"};
};

void
AddTimeUse(Report& report, const std::string& prefix, const std::vector<TimeUse>& time)
{
    std::size_t state = 0;
    for (const char* name : {"sending", "colliding", "lost", "deferring", "backoff"})
    {
        report.AddColumnOf(prefix + name, time, [state](auto& use) { return use[state]; });
        ++state;
    }
}

/// The columns that follow that of the victims.
void
AddBlame(Report& report,
         const std::string& prefix,
         const Graph& graph,
         const std::vector<Blame>& rows)
{
    report.AddColumnOf(prefix + "by", rows, [&](auto& row) { return graph.GetName(row.by); });
    report.AddColumnOf(prefix + "gain", rows, &Blame::gain);
    report.AddColumnOf(prefix + "delay_gain", rows, &Blame::delayGain);
}

Report
ExplainRequest::Answer() const
{
    const Network network = ReadNetwork();
    const Graph& graph = network.graph;
    const std::vector<double> given = ReadValues(p, graph);
    const Stopwatch stopwatch;
    const std::string name = checking.model.GetOr("auto");
    Predictor predictor(network, MakeModel(name, ParseBackend(backend.Get())));
    const Explanation found = Explain(predictor,
                                      given,
                                      top.Get(),
                                      checking.tolerance.Get(),
                                      GetRemedy(name),
                                      ShowProgress("node"));

    Report report = ReportEstimate(graph, given, found.estimate, stopwatch);
    AddTimeUse(report, "", found.time);
    report.AddColumnOf("idle", found.time, [](const TimeUse& use) {
        return use[TimeUse::HEARING] + use[TimeUse::IDLE];
    });
    Report blame;
    blame.AddColumnOf("blame_node", found.blame, [&](auto& row) {
        return graph.GetName(row.victim);
    });
    AddBlame(blame, "blame_", graph, found.blame);
    report.AddTable(blame);
    if (HasPaths(network))
    {
        const Prediction& prediction = found.estimate.prediction;
        Report flows = ReportFlows(network,
                                   prediction.flowThroughput,
                                   GetDelays(prediction.flowDelay, prediction.flowThroughput));
        AddTimeUse(flows, "flow_", found.flowTime);
        report.AddTable(flows);
        Report ofFlows;
        ofFlows.AddColumnOf("flow_blame_flow", found.flowBlame, [](auto& row) {
            return row.victim + 1;
        });
        AddBlame(ofFlows, "flow_blame_", graph, found.flowBlame);
        report.AddTable(ofFlows);
    }
    return report;
}

const Registration REGISTRATION(
    {MakeRequest<ExplainRequest>,
     "explain",
     "GRAPH -p P -T N [options]",
     "Say where each node's time goes, and who starves whom",
     "A node's time is shared between frames that succeed (sending), that collide, and that are "
     "lost to hidden terminals; deferring to others; its own backoff; and having no frame (idle). "
     "A flow's shares are those of its delay. blame_gain is the throughput that blame_node would "
     "gain if blame_by fell silent, and blame_delay_gain the slots of delay that it would save. "
     "Flows are numbered from 1. It takes one prediction for each sender, and is exact where "
     "predict is.",
     "pcsma explain campus.edges -p 0.1 -T 5\n"
     "pcsma explain campus.edges -p 0.05 -T 5 --load 0.02 --reception hidden-terminals"});

} // namespace

} // namespace pcsma
