// SPDX-License-Identifier: GPL-2.0-only

#include "try/paired-gains.h"

#include "pcsma-error.h"
#include "pcsma-stats.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// Seconds. A lone packet would otherwise have the rate of the channel.
constexpr double SHORTEST_FLOW = 0.1;

using Values = std::vector<double>;

/// One flow, untuned or tuned, over the runs in which it counts.
struct Side
{
    Values logMbps;
    FlowRecord sum;

    double GetMbps() const
    {
        return sum.payloadBytes > 0 ? std::exp(ns3::PcsmaEstimateMean(logMbps).mean) : 0;
    }
};

struct Row
{
    std::size_t simulation;
    uint32_t source;
    std::string name;
    std::string destination;
    std::array<Side, 2> sides;
};

/// The logs of the ratios of tuned to untuned, for one seed.
struct Ratios
{
    Values flows;
    Values weakest; ///< for each simulation
};

using Rows = std::map<std::pair<std::size_t, SimulationRecord::Key>, Row>;

/// Add the flows that deliver on either side of one simulation.
void
AddSimulation(const RunPair& pair, std::size_t index, Rows& rows, Ratios& ratios)
{
    std::map<SimulationRecord::Key, std::array<FlowRecord, 2>> flows;
    for (const std::size_t side : {0, 1})
    {
        if (index < pair.at(side).size())
        {
            for (const auto& [key, flow] : pair.at(side)[index].flows)
            {
                flows[key].at(side) = flow;
            }
        }
    }
    std::array weakest{HUGE_VAL, HUGE_VAL};
    for (const auto& [key, both] : flows)
    {
        const FlowRecord& better = both.at(both[1].payloadBytes > both[0].payloadBytes ? 1 : 0);
        if (better.payloadBytes == 0)
        {
            continue;
        }
        Row& row = rows[{index, key}];
        row = {index + 1, std::get<0>(key), std::get<1>(key), better.destination, row.sides};
        const double seconds = std::max(std::max(both[0].lastSeconds, both[1].lastSeconds) -
                                            std::min(both[0].firstSeconds, both[1].firstSeconds),
                                        SHORTEST_FLOW);
        for (const std::size_t i : {0, 1})
        {
            const FlowRecord& flow = both.at(i);
            const double bytes = flow.payloadBytes > 0 ? flow.payloadBytes
                                                       : better.payloadBytes / better.delivered / 2;
            Side& side = row.sides.at(i);
            side.logMbps.push_back(std::log(8e-6 * bytes / seconds));
            side.sum.offered += flow.offered;
            side.sum.delivered += flow.delivered;
            side.sum.payloadBytes += flow.payloadBytes;
            side.sum.delaySeconds += flow.delaySeconds;
            weakest.at(i) = std::min(weakest.at(i), side.logMbps.back());
        }
        ratios.flows.push_back(row.sides[1].logMbps.back() - row.sides[0].logMbps.back());
    }
    if (std::isfinite(weakest[0]))
    {
        ratios.weakest.push_back(weakest[1] - weakest[0]);
    }
}

void
AddColumns(const std::vector<Row>& rows, Report& report)
{
    report.AddColumnOf("simulation", rows, [](const Row& row) { return row.simulation; });
    report.AddColumnOf("source", rows, [](const Row& row) { return std::to_string(row.source); });
    report.AddColumnOf("destination", rows, [](const Row& row) { return row.destination; });
    report.AddColumnOf("flow", rows, [](const Row& row) { return row.name; });
    const auto add = [&](const std::string& name, double (*get)(const Side&)) {
        report.AddColumnOf("untuned_" + name, rows, [=](auto& row) { return get(row.sides[0]); });
        report.AddColumnOf("tuned_" + name, rows, [=](auto& row) { return get(row.sides[1]); });
    };
    add("mbps", [](const Side& side) { return side.GetMbps(); });
    add("delivery", [](const Side& side) {
        return std::isinf(side.sum.offered) ? NAN : side.sum.delivered / side.sum.offered;
    });
    add("delay_ms", [](const Side& side) {
        return side.sum.delaySeconds > 0 ? 1e3 * side.sum.delaySeconds / side.sum.delivered : NAN;
    });
}

Plot
MakePlot(const std::vector<Row>& rows)
{
    Panel panel{"Each flow, with and without the tuner", {"flow"}, {"throughput (Mb/s)"}};
    panel.series = {{"untuned", Series::BARS, 0}, {"tuned", Series::BARS, 1}};
    for (const Row& row : rows)
    {
        for (const std::size_t i : {0, 1})
        {
            panel.series[i].points.emplace_back(panel.x.categories.size(),
                                                row.sides.at(i).GetMbps());
        }
        panel.x.categories.push_back(std::to_string(row.source) + " to " + row.destination);
    }
    return {panel};
}

} // namespace

PairedGains
ComparePairs(const std::vector<RunPair>& pairs)
{
    Rows byKey;
    Values gains;
    Values weakest;
    std::set<std::string> seeds;
    std::set<std::string> warnings;
    std::array<double, 2> seconds{};
    for (const RunPair& pair : pairs)
    {
        if (!seeds.insert(pair[0].at(0).seed).second)
        {
            warnings.insert("the program sets its own seed and run, so the runs are all one");
            continue;
        }
        Ratios ratios;
        for (std::size_t i = 0; i < std::max(pair[0].size(), pair[1].size()); ++i)
        {
            AddSimulation(pair, i, byKey, ratios);
        }
        if (!ratios.flows.empty())
        {
            gains.push_back(ns3::PcsmaEstimateMean(ratios.flows).mean);
            weakest.push_back(*std::min_element(ratios.weakest.begin(), ratios.weakest.end()));
        }
        for (const SimulationRecord& record : pair[1])
        {
            warnings.insert(record.warnings.begin(), record.warnings.end());
            seconds = {seconds[0] + record.untunedSeconds, seconds[1] + record.tunedSeconds};
        }
    }
    if (gains.empty())
    {
        throw InputError("the program's p-CSMA and Wi-Fi devices deliver no data, tuned or not");
    }

    std::vector<Row> rows;
    for (const auto& [key, row] : byKey)
    {
        rows.push_back(row);
    }
    PairedGains result{{}, MakePlot(rows), {warnings.begin(), warnings.end()}};
    AddColumns(rows, result.report);
    const ns3::PcsmaEstimate gain = ns3::PcsmaEstimateMean(gains);
    result.report.AddKey("gain", std::expm1(gain.mean));
    result.report.AddKey("gain_low", std::expm1(gain.mean - gain.halfWidth));
    result.report.AddKey("gain_high", std::expm1(gain.mean + gain.halfWidth));
    result.report.AddKey("weakest_gain", std::expm1(ns3::PcsmaEstimateMean(weakest).mean));
    result.report.AddKey("tuned_share",
                         seconds[1] > 0 ? seconds[1] / (seconds[0] + seconds[1]) : 0);
    result.report.AddKey("runs", gains.size());
    return result;
}

} // namespace pcsma
