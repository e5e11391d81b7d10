// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"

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
ReportPrediction(Predictor& predictor, const std::vector<double>& p, const Stopwatch& stopwatch)
{
    const Network& network = predictor.GetNetwork();
    const Prediction& prediction = predictor.Evaluate(p);
    Report report(network.graph,
                  p,
                  prediction.throughput,
                  predictor.GetMethod(),
                  stopwatch.GetSeconds());
    WarnOfEach(predictor.GetWarnings());
    report.AddColumn("delay", GetDelays(prediction.delay, prediction.throughput));
    if (!network.traffic.flows.empty())
    {
        std::vector<bool> overloaded;
        for (uint32_t node = 0; node < network.graph.GetNNodes(); ++node)
        {
            overloaded.push_back(predictor.IsOverloaded(node));
        }
        report.AddColumn("backlog", prediction.backlog);
        report.AddColumn("overloaded", overloaded);
    }
    if (HasPaths(network))
    {
        report.AddTable(ReportFlows(network,
                                    prediction.flowThroughput,
                                    GetDelays(prediction.flowDelay, prediction.flowThroughput)));
    }
    report.AddKey("exact", predictor.IsExact());
    report.AddKey("converged", predictor.IsConverged());
    return report;
}

} // namespace pcsma
