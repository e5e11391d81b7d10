// SPDX-License-Identifier: GPL-2.0-only

// A comparison's tables, CSV and plots.

#include "base/text.h"
#include "pcsma-comparison.h"
#include "pcsma-escape.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace ns3
{

namespace
{

struct Column
{
    const char* heading;
    const char* csvName;
    int nDecimals;
};

/// By PcsmaComparison::Figure. The gain's names go on with the reference's.
constexpr std::array<Column, 10> COLUMNS{{{"utility", "utility", 3},
                                          {"throughput", "throughput", 3},
                                          {"fairness", "fairness", 3},
                                          {"total", "total", 3},
                                          {"weakest", "weakest", 4},
                                          {"delay (ms)", "delay_ms", 1},
                                          {"vs ", "percent_vs_", 2},
                                          {"delivery", "delivery_ratio", 4},
                                          {"95th pct (ms)", "delay_p95_ms", 1},
                                          {"jitter (ms)", "jitter_ms", 1}}};

/// The least width of a table's column.
constexpr std::size_t WIDTH = 16;

std::string
FormatCell(const PcsmaEstimate& estimate, int nDecimals)
{
    if (std::isnan(estimate.mean))
    {
        return "-";
    }
    std::ostringstream cell;
    cell << std::fixed << std::setprecision(nDecimals) << estimate.mean;
    if (std::isfinite(estimate.halfWidth))
    {
        cell << " +- " << std::setw(5) << estimate.halfWidth;
    }
    return cell.str();
}

/// The first column to the left, and the others to the right.
std::string
Align(const std::vector<std::vector<std::string>>& rows)
{
    std::vector<std::size_t> widths(rows.front().size(), WIDTH);
    for (const auto& row : rows)
    {
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            widths[i] = std::max(widths[i], row[i].size());
        }
    }
    std::string text;
    for (const auto& row : rows)
    {
        text += row[0] + std::string(widths[0] - row[0].size(), ' ');
        for (std::size_t i = 1; i < row.size(); ++i)
        {
            text += std::string(1 + widths[i] - row[i].size(), ' ') + row[i];
        }
        text += '\n';
    }
    return text;
}

/// Quoted only if it must be, since names such as "1/(1 + degree)" are usual.
std::string
FormatName(const std::string& name)
{
    const bool isPlain =
        name.find_first_of(",\"\r\n") == std::string::npos && !pcsma::IsFormula(name);
    return isPlain ? name : pcsma::EscapeCsv(name);
}

/// Add @p estimate near @p x, in the given place of a row of @p count points.
void
AddInterval(pcsma::Series& series,
            std::size_t x,
            std::size_t place,
            std::size_t count,
            const PcsmaEstimate& estimate)
{
    const double offset = (static_cast<double>(place) + 0.5) / static_cast<double>(count) - 0.5;
    series.points.emplace_back(static_cast<double>(x) + 0.6 * offset, estimate.mean);
    series.halfWidths.push_back(estimate.halfWidth);
}

} // namespace

std::string
PcsmaComparison::FormatTable(const std::string& scenario) const
{
    std::vector<std::vector<std::string>> cells{{scenario}};
    for (const Figure figure : m_figures)
    {
        cells[0].push_back(COLUMNS[figure].heading + (figure == GAIN ? m_label + " (%)" : ""));
    }
    for (const Row* row : GetRows(scenario))
    {
        cells.push_back({row->policy});
        for (const Figure figure : m_figures)
        {
            cells.back().push_back(
                FormatCell(Get(scenario, row->policy, figure), COLUMNS[figure].nDecimals));
        }
    }
    return '\n' + Align(cells);
}

std::string
PcsmaComparison::FormatCsv() const
{
    std::string csv = "network,policy";
    for (const Figure figure : m_figures)
    {
        std::string name = COLUMNS[figure].csvName + (figure == GAIN ? m_label : "");
        std::replace(name.begin(), name.end(), ' ', '_');
        csv += ',' + FormatName(name) + ',' + FormatName(name + "_ci95");
    }
    csv += '\n';
    for (const Row& row : m_rows)
    {
        csv += FormatName(row.scenario) + ',' + FormatName(row.policy);
        for (const Figure figure : m_figures)
        {
            const PcsmaEstimate estimate = Get(row.scenario, row.policy, figure);
            for (const double value : {estimate.mean, estimate.halfWidth})
            {
                csv += ',' + (std::isfinite(value) ? pcsma::FormatNumber(value, 6) : "");
            }
        }
        csv += '\n';
    }
    return csv;
}

pcsma::Series
PcsmaComparison::MakeSeries(const std::string& policy, pcsma::Series::Style style) const
{
    if (policy == m_reference)
    {
        return {policy, style == pcsma::Series::SOLID ? pcsma::Series::DASHED : style, 0};
    }
    const auto place = std::find(m_policies.begin(), m_policies.end(), policy);
    const auto nBefore =
        place - m_policies.begin() - std::count(m_policies.begin(), place, m_reference);
    return {policy, style, static_cast<std::size_t>(1 + nBefore)};
}

pcsma::Panel
PcsmaComparison::PlotGains(const std::string& title) const
{
    pcsma::Panel panel{title,
                       {"network", false, m_scenarios},
                       {"geometric mean vs " + m_label + " (%)"}};
    for (const std::string& policy : m_policies)
    {
        if (policy == m_reference)
        {
            continue;
        }
        pcsma::Series series = MakeSeries(policy, pcsma::Series::INTERVALS);
        for (const Row& row : m_rows)
        {
            if (row.policy == policy)
            {
                const auto x = std::find(m_scenarios.begin(), m_scenarios.end(), row.scenario) -
                               m_scenarios.begin();
                AddInterval(series,
                            x,
                            panel.series.size(),
                            m_policies.size() - 1,
                            Get(row.scenario, policy, GAIN));
            }
        }
        panel.series.push_back(series);
    }
    panel.series.push_back(MakeSeries(m_reference, pcsma::Series::SOLID));
    panel.series.back().points = {{-0.5, 0}, {static_cast<double>(m_scenarios.size()) - 0.5, 0}};
    return panel;
}

pcsma::Panel
PcsmaComparison::PlotRates(const std::string& scenario, const std::string& label) const
{
    pcsma::Panel panel{scenario, {"link"}, {label}};
    const std::vector<const Row*> rows = GetRows(scenario);
    for (const Row* row : rows)
    {
        pcsma::Series series = MakeSeries(row->policy, pcsma::Series::INTERVALS);
        for (const PcsmaEstimate& rate : row->Estimate(&Replication::rates))
        {
            AddInterval(series, series.points.size(), panel.series.size(), rows.size(), rate);
        }
        panel.series.push_back(series);
    }
    return panel;
}

pcsma::Panel
PcsmaComparison::PlotCourse(const std::string& scenario, double start, double period) const
{
    pcsma::Panel panel{scenario, {"time (s)"}, {"geometric-mean throughput"}};
    for (const Row* row : GetRows(scenario))
    {
        pcsma::Series series = MakeSeries(row->policy, pcsma::Series::SOLID);
        for (const PcsmaEstimate& utility : row->Estimate(&Replication::utilities))
        {
            const double middle = static_cast<double>(series.points.size()) + 0.5;
            series.points.emplace_back(start + period * middle, std::exp(utility.mean));
        }
        panel.series.push_back(series);
    }
    return panel;
}

} // namespace ns3
