// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-stats.h"

#include "pcsma-atomic-file.h"
#include "pcsma-escape.h"
#include "pcsma-utility.h"

#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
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
    // The quantile is dear, and comes up for node after node with the same n.
    thread_local double quantileN = 0;
    thread_local double quantile = 0;
    if (n != quantileN)
    {
        quantile = boost::math::quantile(boost::math::students_t(n - 1), 0.975);
        quantileN = n;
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

void
PcsmaStats::PrintTable(std::ostream& stream) const
{
    std::vector<std::vector<std::string>> rows{{"node",
                                                "throughput",
                                                "95% +/-",
                                                "attempts",
                                                "collisions",
                                                "airtime",
                                                "backlog",
                                                "delay (ms)"}};
    for (const PcsmaNodeStats& node : nodes)
    {
        rows.push_back({node.name,
                        Show(node.throughput.mean, 4, "-"),
                        Show(node.throughput.halfWidth, 2, "-"),
                        std::to_string(node.counters.attempts),
                        std::to_string(node.counters.collisions),
                        Show(node.airtime, 4, "-"),
                        Show(node.backlog, 4, "-"),
                        Show(node.accessDelay * 1000, 4, "-")});
    }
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
    stream << "Jain's index: " << Show(GetFairness(), 4, "-") << '\n';
}

void
PcsmaStats::PrintCsv(std::ostream& stream) const
{
    stream << "node,throughput,ci95,attempts,successes,collisions,airtime,backlog,access_delay_s,"
              "jain_index\n";
    const auto show = [](double value) { return Show(value, 10, ""); };
    const std::string fairness = show(GetFairness());
    for (const PcsmaNodeStats& node : nodes)
    {
        stream << pcsma::EscapeCsv(node.name) << ',' << show(node.throughput.mean) << ','
               << show(node.throughput.halfWidth) << ',' << node.counters.attempts << ','
               << node.counters.successes << ',' << node.counters.collisions << ','
               << show(node.airtime) << ',' << show(node.backlog) << ',' << show(node.accessDelay)
               << ',' << fairness << '\n';
    }
}

void
PcsmaStats::WriteCsv(const std::string& path) const
{
    std::ostringstream text;
    PrintCsv(text);
    pcsma::WriteFile(path, text.str());
}

} // namespace ns3
