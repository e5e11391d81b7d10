// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"

#include "api/network.h"
#include "base/quantity.h"
#include "base/text.h"
#include "pcsma-error.h"

#include <cmath>
#include <numeric>

namespace pcsma
{

std::vector<double>
GetDelays(std::vector<double> delays, const std::vector<double>& throughput)
{
    for (std::size_t i = 0; i < delays.size(); ++i)
    {
        delays[i] = throughput[i] > 0 ? delays[i] : NAN;
    }
    return delays;
}

CheckingOptions::CheckingOptions(OptionGroup* owner)
    : OptionGroup(owner)
{
}

Remedy
GetRemedy(const std::string& model)
{
    return model == "auto" ? Remedy::SIMULATE : Remedy::WARN;
}

MemoryOption::MemoryOption(OptionGroup* owner, const char* helpText)
    : NumberOption(owner, "--memory MIB", helpText, {0.01, 1e9}, DEFAULT_MEMORY_BUDGET >> 20U)
{
}

std::size_t
MemoryOption::GetBytes() const
{
    return static_cast<std::size_t>(Get() * (1U << 20U));
}

EnergyOptions::EnergyOptions(OptionGroup* owner)
    : OptionGroup(owner)
{
}

std::optional<Powers>
EnergyOptions::Find() const
{
    if (!powers.IsGiven())
    {
        RejectUnused("without --energy");
        return std::nullopt;
    }
    const std::vector<std::string> items = powers.GetItems();
    if (items.size() != 3 || !std::all_of(items.begin(), items.end(), ParseQuantity))
    {
        throw InputError("--energy needs three powers, for sending, receiving and listening, not " +
                         Quote(powers.Get()));
    }
    const auto get = [&](int i) { return ParseQuantity(items[i])->Get("W", powers.name); };
    const Powers watts{get(0), get(1), get(2)};
    watts.Check();
    return watts;
}

void
EnergyOptions::AddTo(Report& report,
                     const std::vector<TimeUse>& time,
                     const std::vector<double>& throughput) const
{
    TimeUse all;
    for (const TimeUse& use : time)
    {
        all.Add(use);
    }
    for (const auto& [name, each] : {std::pair{"sending_time", Powers{1, 0, 0}},
                                     {"receiving_time", {0, 1, 0}},
                                     {"listening_time", {0, 0, 1}},
                                     {"joules_per_second", *Find()}})
    {
        report.AddColumnOf(name, time, [each = each](auto& use) { return use.Weigh(each); });
    }
    if (bitRate.IsGiven())
    {
        const double bits = bitRate.GetNumber(1e-3, 1e15, "bps") *
                            std::accumulate(throughput.begin(), throughput.end(), 0.0);
        report.AddKey("joules_per_bit", all.Weigh(*Find()) / bits);
    }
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
        if (!estimate.flowPercentile.empty())
        {
            flows.AddColumn("flow_delay_percentile", estimate.flowPercentile);
        }
        if (estimate.jammed)
        {
            flows.AddColumn("jammed_flow_throughput", estimate.jammed->flowThroughput);
        }
        report.AddTable(flows);
    }
    else if (!estimate.flowPercentile.empty())
    {
        report.AddColumn("delay_percentile", estimate.flowPercentile);
    }
    report.AddKey("converged", estimate.isConverged);
}

} // namespace pcsma
