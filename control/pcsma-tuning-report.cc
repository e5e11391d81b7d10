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
    Report table;
    table.AddColumnOf("source", rows, [](const auto& row) { return row.first.first; });
    table.AddColumnOf("destination", rows, [](const auto& row) {
        return row.first.second == BROADCAST ? "broadcast" : std::to_string(row.first.second);
    });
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
