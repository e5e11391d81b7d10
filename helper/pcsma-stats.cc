// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-stats.h"

#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"
#include "pcsma-utility.h"

#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <map>
#include <numeric>
#include <sstream>

namespace ns3
{

namespace
{

/// A figure with @p digits significant digits, or @p undefined in place of NaN.
std::string
Show(double value, int digits, const char* undefined)
{
    std::ostringstream text;
    text << std::setprecision(digits) << value;
    return std::isnan(value) ? undefined : text.str();
}

/// The characters of UTF-8 text.
std::size_t
GetWidth(const std::string& text)
{
    return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

using Row = std::vector<std::string>;

void
Append(Row& row, const Row& more)
{
    row.insert(row.end(), more.begin(), more.end());
}

void
PrintAligned(std::ostream& stream, const std::vector<Row>& rows)
{
    std::vector<std::size_t> widths(rows.front().size());
    for (const auto& row : rows)
    {
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            widths[i] = std::max(widths[i], GetWidth(row[i]) + (i > 0 ? 2 : 0));
        }
    }
    for (const auto& row : rows)
    {
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            stream << std::string(widths[i] - GetWidth(row[i]), ' ') << row[i];
        }
        stream << '\n';
    }
}

bool
HasOtherLosses(const std::vector<PcsmaNodeStats>& nodes)
{
    return std::any_of(nodes.begin(), nodes.end(), [](const PcsmaNodeStats& node) {
        return node.counters.overlaps + node.counters.errors + node.counters.unheard > 0;
    });
}

bool
HasTraffic(const std::vector<PcsmaNodeStats>& nodes)
{
    return std::any_of(nodes.begin(), nodes.end(), [](const PcsmaNodeStats& node) {
        return node.traffic.offered + node.traffic.delivered > 0;
    });
}

/// The cells that nodes and flows share, in a table and in CSV.
template <typename Stats>
Row
ShowTraffic(const Stats& stats)
{
    const PcsmaTrafficCounters& traffic = stats.traffic;
    return {std::to_string(traffic.delivered),
            std::to_string(traffic.queueDrops + traffic.retryDrops + traffic.otherDrops),
            Show(stats.delay.mean, 4, "-"),
            Show(stats.delay95.mean, 4, "-")};
}

constexpr auto TRAFFIC_CSV = ",offered,delivered,queue_drops,retry_drops,other_drops,delay_slots,"
                             "delay_ci95,delay_p95_slots,delay_p95_ci95";

template <typename Stats>
void
PrintTrafficCsv(std::ostream& stream, const Stats& stats)
{
    const PcsmaTrafficCounters& traffic = stats.traffic;
    stream << ',' << traffic.offered << ',' << traffic.delivered << ',' << traffic.queueDrops << ','
           << traffic.retryDrops << ',' << traffic.otherDrops;
    for (const PcsmaEstimate& delay : {stats.delay, stats.delay95})
    {
        stream << ',' << Show(delay.mean, 10, "") << ',' << Show(delay.halfWidth, 10, "");
    }
}

/// What only flows have: the delivery ratio, the jitter, and the further percentiles.
Row
ShowFlowExtras(const PcsmaFlowStats& flow,
               const PcsmaStats& stats,
               int digits,
               const char* undefined)
{
    Row row{Show(flow.traffic.GetDeliveryRatio(), digits, undefined),
            Show(flow.traffic.delays.GetJitter(), digits, undefined)};
    row.resize(stats.showsDelivery ? row.size() : 0);
    for (const double percentile : stats.percentiles)
    {
        if (!(percentile >= 0 && percentile <= 100))
        {
            throw pcsma::InputError("a percentile is from 0 to 100, not " +
                                    Show(percentile, 6, "NaN"));
        }
        row.push_back(Show(flow.traffic.delays.GetQuantile(percentile / 100), digits, undefined));
    }
    return row;
}

bool
HasEnergy(const std::vector<PcsmaNodeStats>& nodes)
{
    return !nodes.empty() && !std::isnan(nodes.front().joules);
}

/// The shares of time in which a node sends, receives and listens, and its joules.
Row
ShowEnergy(const PcsmaNodeStats& node, int digits)
{
    return {Show(node.time.Weigh({1, 0, 0}), digits, ""),
            Show(node.time.Weigh({0, 1, 0}), digits, ""),
            Show(node.time.Weigh({0, 0, 1}), digits, ""),
            Show(node.joules, digits, "")};
}

void
PrintCells(std::ostream& stream, const Row& row)
{
    for (const std::string& cell : row)
    {
        stream << ',' << cell;
    }
}

} // namespace

PcsmaEstimate
PcsmaEstimateMean(const std::vector<double>& samples)
{
    const auto n = static_cast<double>(samples.size());
    const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / n;
    if (samples.size() < 2)
    {
        return {mean, NAN};
    }
    double squares = 0;
    for (double sample : samples)
    {
        squares += (sample - mean) * (sample - mean);
    }
    // The quantile is dear, and comes up for node after node with the same few n.
    thread_local std::map<std::size_t, double> quantiles;
    double& quantile = quantiles[samples.size()];
    if (quantile == 0)
    {
        quantile = boost::math::quantile(boost::math::students_t(n - 1), 0.975);
    }
    return {mean, quantile * std::sqrt(squares / (n - 1) / n)};
}

std::vector<double>
PcsmaStats::GetThroughput() const
{
    std::vector<double> throughput;
    throughput.reserve(nodes.size());
    for (const PcsmaNodeStats& node : nodes)
    {
        throughput.push_back(node.throughput.mean);
    }
    return throughput;
}

double
PcsmaStats::GetFairness() const
{
    return pcsma::GetJainIndex(GetThroughput());
}

double
PcsmaStats::GetJoulesPerBit() const
{
    double joules = 0;
    for (const PcsmaNodeStats& node : nodes)
    {
        joules += node.joules;
    }
    return joules / deliveredBits;
}

void
PcsmaStats::PrintTable(std::ostream& stream) const
{
    const Row trafficHeadings{"delivered", "dropped", "queue+air (slots)", "95th pct"};
    const bool losses = HasOtherLosses(nodes);
    const bool traffic = HasTraffic(nodes);
    std::vector<Row> rows{{"node", "throughput", "95% +/-", "attempts", "collisions"}};
    Append(rows.back(), losses ? Row{"overlaps", "errors", "unheard"} : Row{});
    Append(rows.back(), {"airtime", "backlog", "delay (ms)"});
    Append(rows.back(), traffic ? trafficHeadings : Row{});
    Append(rows.back(),
           HasEnergy(nodes) ? Row{"sending", "receiving", "listening", "joules"} : Row{});
    for (const PcsmaNodeStats& node : nodes)
    {
        const PcsmaCounters& counters = node.counters;
        Row& row = rows.emplace_back(Row{node.name,
                                         Show(node.throughput.mean, 4, "-"),
                                         Show(node.throughput.halfWidth, 2, "-"),
                                         std::to_string(counters.attempts),
                                         std::to_string(counters.collisions)});
        if (losses)
        {
            Append(row,
                   {std::to_string(counters.overlaps),
                    std::to_string(counters.errors),
                    std::to_string(counters.unheard)});
        }
        Append(row,
               {Show(node.airtime, 4, "-"),
                Show(node.backlog, 4, "-"),
                Show(node.accessDelay * 1000, 4, "-")});
        Append(row, traffic ? ShowTraffic(node) : Row{});
        Append(row, HasEnergy(nodes) ? ShowEnergy(node, 4) : Row{});
    }
    PrintAligned(stream, rows);
    stream << "Jain's index: " << Show(GetFairness(), 4, "-") << '\n';
    if (HasEnergy(nodes))
    {
        stream << "Joules per delivered bit: " << Show(GetJoulesPerBit(), 4, "-") << '\n';
    }
    if (flows.empty())
    {
        return;
    }

    rows = {{"flow", "throughput", "95% +/-"}};
    Append(rows.back(), trafficHeadings);
    Append(rows.back(), showsDelivery ? Row{"delivery", "jitter"} : Row{});
    for (const double percentile : percentiles)
    {
        rows.back().push_back("pct " + Show(percentile, 6, ""));
    }
    for (const PcsmaFlowStats& flow : flows)
    {
        rows.push_back({flow.name,
                        Show(flow.throughput.mean, 4, "-"),
                        Show(flow.throughput.halfWidth, 2, "-")});
        Append(rows.back(), ShowTraffic(flow));
        Append(rows.back(), ShowFlowExtras(flow, *this, 4, "-"));
    }
    stream << '\n';
    PrintAligned(stream, rows);
}

void
PcsmaStats::PrintCsv(std::ostream& stream) const
{
    const bool wide = HasOtherLosses(nodes) || HasTraffic(nodes);
    stream << "node,throughput,ci95,attempts,successes,collisions,airtime,backlog,access_delay_s,"
              "jain_index"
           << (wide ? std::string(",overlaps,errors,unheard") + TRAFFIC_CSV : "")
           << (HasEnergy(nodes) ? ",sending,receiving,listening,joules" : "") << '\n';
    const auto show = [](double value) { return Show(value, 10, ""); };
    const std::string fairness = show(GetFairness());
    for (const PcsmaNodeStats& node : nodes)
    {
        const PcsmaCounters& counters = node.counters;
        stream << pcsma::EscapeCsv(node.name) << ',' << show(node.throughput.mean) << ','
               << show(node.throughput.halfWidth) << ',' << counters.attempts << ','
               << counters.successes << ',' << counters.collisions << ',' << show(node.airtime)
               << ',' << show(node.backlog) << ',' << show(node.accessDelay) << ',' << fairness;
        if (wide)
        {
            stream << ',' << counters.overlaps << ',' << counters.errors << ',' << counters.unheard;
            PrintTrafficCsv(stream, node);
        }
        PrintCells(stream, HasEnergy(nodes) ? ShowEnergy(node, 10) : Row{});
        stream << '\n';
    }
}

void
PcsmaStats::PrintFlowsCsv(std::ostream& stream) const
{
    stream << "flow,throughput,ci95" << TRAFFIC_CSV
           << (showsDelivery ? ",delivery_ratio,jitter_slots" : "");
    for (const double percentile : percentiles)
    {
        stream << ",delay_p" << Show(percentile, 6, "") << "_slots";
    }
    stream << '\n';
    for (const PcsmaFlowStats& flow : flows)
    {
        stream << pcsma::EscapeCsv(flow.name) << ',' << Show(flow.throughput.mean, 10, "") << ','
               << Show(flow.throughput.halfWidth, 10, "");
        PrintTrafficCsv(stream, flow);
        PrintCells(stream, ShowFlowExtras(flow, *this, 10, ""));
        stream << '\n';
    }
}

void
PcsmaStats::PrintBlameCsv(std::ostream& stream) const
{
    stream << "node,by,deferred_slots,losses\n";
    for (const PcsmaNodeStats& node : nodes)
    {
        for (const auto& [name, harm] : node.blame)
        {
            stream << pcsma::EscapeCsv(node.name) << ',' << pcsma::EscapeCsv(name) << ','
                   << Show(harm.deferredSlots, 10, "") << ',' << Show(harm.losses, 10, "") << '\n';
        }
    }
}

pcsma::Panel
PcsmaStats::PlotDelays() const
{
    constexpr std::size_t MOST_CURVES = 6;
    constexpr int N_POINTS = 200;
    std::vector<std::pair<std::string, PcsmaDelays>> curves;
    PcsmaDelays all;
    for (const PcsmaFlowStats& flow : flows)
    {
        if (flow.traffic.delivered > 0)
        {
            all += curves.emplace_back(flow.name, flow.traffic.delays).second;
        }
    }
    if (curves.size() > MOST_CURVES)
    {
        const auto [best, worst] =
            std::minmax_element(curves.begin(), curves.end(), [](const auto& a, const auto& b) {
                return a.second.GetMean() < b.second.GetMean();
            });
        curves = {{"all flows", all}, *best, *worst};
    }
    pcsma::Panel panel{"Delay from end to end",
                       {"delay (ms)", true},
                       {"share of packets within it"}};
    for (const auto& [name, delays] : curves)
    {
        panel.series.push_back({name, pcsma::Series::SOLID, panel.series.size()});
        for (int point = 1; point <= N_POINTS; ++point)
        {
            const double share = static_cast<double>(point) / N_POINTS;
            panel.series.back().points.emplace_back(1000 * slotSeconds * delays.GetQuantile(share),
                                                    share);
        }
    }
    return panel;
}

void
PcsmaStats::WriteCsv(const std::string& path) const
{
    std::ostringstream text;
    PrintCsv(text);
    pcsma::WriteFile(path, text.str());
}

} // namespace ns3
