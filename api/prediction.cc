// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"

#include "api/network.h"

#include <cmath>

namespace pcsma
{

namespace
{

/// There is no delay where nothing gets through.
std::vector<double>
GetDelays(std::vector<double> delays, const std::vector<double>& throughput)
{
    for (std::size_t i = 0; i < delays.size(); ++i)
    {
        delays[i] = throughput[i] > 0 ? delays[i] : NAN;
    }
    return delays;
}

} // namespace

MemoryOption::MemoryOption(OptionGroup* owner, const char* helpText)
    : NumberOption(owner, "--memory MIB", helpText, {0.01, 1e9}, DEFAULT_MEMORY_BUDGET >> 20U)
{
}

std::size_t
MemoryOption::GetBytes() const
{
    return static_cast<std::size_t>(Get() * (1U << 20U));
}

Report
ReportEstimate(const Graph& graph,
               const std::vector<double>& p,
               const Estimate& estimate,
               const Stopwatch& stopwatch)
{
    Report report(graph,
                  p,
                  estimate.prediction.throughput,
                  estimate.method,
                  stopwatch.GetSeconds());
    WarnOfEach(estimate.warnings);
    report.AddKey("exact", estimate.isExact);
    report.AddKey("error", estimate.error);
    return report;
}

void
AddTraffic(Report& report, const Network& network, const Estimate& estimate)
{
    const Prediction& prediction = estimate.prediction;
    report.AddColumn("delay", GetDelays(prediction.delay, prediction.throughput));
    if (!network.traffic.flows.empty())
    {
        report.AddColumn("backlog", prediction.backlog);
        report.AddColumn("overloaded", estimate.overloaded);
        report.AddKey("states", estimate.jammed ? 2 : 1);
    }
    if (estimate.jammed)
    {
        report.AddColumn("jammed_throughput", estimate.jammed->throughput);
    }
    if (HasPaths(network))
    {
        Report flows = ReportFlows(network,
                                   prediction.flowThroughput,
                                   GetDelays(prediction.flowDelay, prediction.flowThroughput));
        if (estimate.jammed)
        {
            flows.AddColumn("jammed_flow_throughput", estimate.jammed->flowThroughput);
        }
        report.AddTable(flows);
    }
    report.AddKey("converged", estimate.isConverged);
}

} // namespace pcsma
