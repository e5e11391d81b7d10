// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-tuning-report.h"

#include "base/text.h"
#include "graph/traffic.h"
#include "io/report.h"

#include <cmath>
#include <ostream>
#include <set>

namespace pcsma
{

namespace
{

/// A table whose rows begin with the ends of the flow that @p get gives.
template <typename Row>
Report
ListFlows(const std::vector<Row>& rows, Edge Row::*get)
{
    Report table;
    table.AddColumnOf("source", rows, [=](const Row& row) { return (row.*get).first; });
    table.AddColumnOf("destination", rows, [=](const Row& row) {
        return (row.*get).second == BROADCAST ? "broadcast" : std::to_string((row.*get).second);
    });
    return table;
}

} // namespace

std::string
TuningReport::Goal::DescribeMiss() const
{
    return "the flow from device " + std::to_string(flow.first) + " to " +
           (flow.second == BROADCAST ? "all" : "device " + std::to_string(flow.second)) +
           " has missed its goal: its " + quantity + " is " + FormatNumber(lately, 3) +
           ", and should be at " + (isMinimum ? "least " : "most ") + FormatNumber(limit, 3);
}

void
TuningReport::Add(const Observation& observation, bool wasTuned)
{
    (wasTuned ? tunedSeconds : untunedSeconds) += observation.seconds;
    std::set<Edge> counted;
    for (const FlowReport& flow : observation.flows)
    {
        if (flow.kind != FlowKind::SIGNALLING && observation.slots > 0)
        {
            const Edge ends{flow.path[0], GetDestination(flow.path)};
            Totals& totals = wasTuned ? flows[ends].tuned : flows[ends].untuned;
            totals.seconds += counted.insert(ends).second ? observation.seconds : 0;
            totals.offered += flow.offered;
            totals.delivered += flow.delivered;
            totals.payloadBytes += flow.payloadBytes;
            totals.delaySeconds += flow.delaySlots * observation.seconds / observation.slots;
        }
    }
}

void
TuningReport::Print(std::ostream& stream) const
{
    stream << "Tuned for " << FormatNumber(tunedSeconds, 6) << " s, and untuned for "
           << FormatNumber(untunedSeconds, 6) << " s.\n";

    const std::vector<std::pair<Edge, Pair>> rows(flows.begin(), flows.end());
    Report table = ListFlows(rows, &std::pair<Edge, Pair>::first);
    const auto add = [&](const std::string& name, auto get) {
        const auto getOrNan = [get](const Totals& totals) {
            const double value = get(totals);
            return std::isfinite(value) ? value : NAN;
        };
        table.AddColumnOf("untuned_" + name, rows, [=](const auto& row) {
            return getOrNan(row.second.untuned);
        });
        table.AddColumnOf("tuned_" + name, rows, [=](const auto& row) {
            return getOrNan(row.second.tuned);
        });
    };
    add("mbps", [](const Totals& all) { return 8e-6 * all.payloadBytes / all.seconds; });
    add("pps", [](const Totals& all) { return all.delivered / all.seconds; });
    add("delay_ms", [](const Totals& all) {
        return all.delaySeconds > 0 ? 1e3 * all.delaySeconds / all.delivered : NAN;
    });
    stream << (rows.empty() ? "No flow was seen.\n" : table.ToString(Format::TABLE));

    Report verdicts = ListFlows(goals, &Goal::flow);
    verdicts.AddColumnOf("goal", goals, &Goal::quantity);
    verdicts.AddColumnOf("limit", goals, &Goal::limit);
    verdicts.AddColumnOf("measured", goals, &Goal::measured);
    verdicts.AddColumnOf("lately", goals, &Goal::lately);
    verdicts.AddColumnOf("verdict", goals, [](const Goal& goal) {
        return std::string(goal.isMet ? "met" : "missed");
    });
    stream << (goals.empty() ? "" : verdicts.ToString(Format::TABLE));

    for (const Event& event : events)
    {
        stream << "At " << FormatNumber(event.seconds, 6) << " s: " << event.reason << ".\n";
    }
    for (const std::string& warning : warnings)
    {
        stream << "Warning: " << warning << ".\n";
    }
}

std::ostream&
operator<<(std::ostream& stream, const TuningReport& report)
{
    report.Print(stream);
    return stream;
}

} // namespace pcsma
