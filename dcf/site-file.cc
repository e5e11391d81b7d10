// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/site-file.h"

#include "base/text.h"
#include "dcf/site-settings.h"
#include "io/node-table.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <numeric>

namespace pcsma
{

namespace
{

/// The optional columns, each by its headings. Site::Check() has the finer limits.
enum Column
{
    CHANNEL,
    POWER,
    OBSS_PD,
    WINDOW
};

constexpr std::array<NodeColumn, 4> COLUMNS{
    {{"channel ch chan channelnumber", 1, 255, true},
     {"power txpower transmitpower", -500, 500, false, "dBm"},
     {"obsspd obsspdlevel obss", MIN_OBSS_PD_DBM, MAX_OBSS_PD_DBM, false, "dBm"},
     {"cw window contentionwindow", 1, MAX_WINDOW, true, "slots"}}};

/// Whether a column that is not read looks like a setting, unlike the results in our own files.
bool
SeemsSetting(const std::string& heading)
{
    const std::string key = ToKey(heading);
    const auto words = {"chan", "width", "freq", "pow", "pwr", "obss", "cw", "load", "link", "mcs"};
    const auto isRead = [&key](const NodeColumn& column) {
        return (" " + std::string(column.name) + " ").find(" " + key + " ") != std::string::npos;
    };
    const bool hasUnit = EndsWith(key, "dbm") || EndsWith(key, "mw");
    return !hasUnit && !StartsWith(key, "before") &&
           std::none_of(COLUMNS.begin(), COLUMNS.end(), isRead) &&
           std::any_of(words.begin(), words.end(), [&key](const char* word) {
               return key.find(word) != std::string::npos;
           });
}

} // namespace

std::optional<Site>
FindSite(std::istream& input, const std::string& name, const GraphFileOptions& options, bool isSure)
{
    const auto table = ReadNodeTable(input,
                                     name,
                                     options,
                                     {COLUMNS.begin(), COLUMNS.end()},
                                     {"settings", "losses"},
                                     isSure);
    if (!table)
    {
        return isSure ? throw InputError(name + ": a site needs the column ap, with each station's "
                                                "access point, and a blank for an access point")
                      : std::nullopt;
    }
    for (const std::string& heading : table->file.ignoredColumns)
    {
        if (SeemsSetting(heading))
        {
            const std::string message = name + ": ignored the column " + Quote(heading) +
                                        "; a site has channel, power, obss_pd and cw";
            options.warn ? options.warn(message) : void(std::clog << message << '\n');
        }
    }
    const Graph& graph = table->file.graph;
    std::vector<uint32_t> places(table->nodes.size());
    for (uint32_t place = 0; place < places.size(); ++place)
    {
        places[table->nodes[place].index] = place;
    }
    NodeNames names;
    Site site;
    site.file = name;
    for (const auto& [index, ap, line, values, texts] : table->nodes)
    {
        const auto get = [&values = values](Column column, double blank) {
            return std::isnan(values[column]) ? blank : values[column];
        };
        names[graph.GetName(index)] = site.nodes.size();
        site.nodes.push_back(
            {graph.GetName(index),
             graph.GetPositions()[index],
             places[ap == AD_HOC ? index : ap],
             static_cast<uint32_t>(get(CHANNEL, 0)),
             std::isnan(values[POWER]) ? std::nullopt : std::optional(values[POWER]),
             get(OBSS_PD, MIN_OBSS_PD_DBM),
             static_cast<uint32_t>(get(WINDOW, 0)),
             line});
    }
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        try
        {
            ReadSettings(table->nodes[node].texts[0], site);
            ReadLosses(table->nodes[node].texts[1], node, names, site);
        }
        catch (const InputError& error)
        {
            throw InputError(Locate(name, site.nodes[node].line, error.what()));
        }
    }
    return site;
}

Site
ReadSite(const std::string& path, const GraphFileOptions& options)
{
    return FindSite(*OpenFile(path), path, options, true).value_or(Site());
}

Report
ReportSite(const Site& site)
{
    const std::vector<std::string> names = ListNames(site.GetGraph());
    std::vector<uint32_t> all(names.size());
    std::iota(all.begin(), all.end(), 0);
    const std::vector<SiteNode>& nodes = site.nodes;
    Report report(site.GetGraph());
    report.AddColumnOf("x", nodes, [](const SiteNode& node) { return node.position.x; });
    report.AddColumnOf("y", nodes, [](const SiteNode& node) { return node.position.y; });
    if (std::any_of(nodes.begin(), nodes.end(), [](auto& node) { return node.position.z != 0; }))
    {
        report.AddColumnOf("z", nodes, [](const SiteNode& node) { return node.position.z; });
    }
    report.AddColumnOf("ap", all, [&](uint32_t node) {
        return site.IsStation(node) ? names[nodes[node].ap] : "";
    });
    report.AddColumnOf("channel", all, [&](uint32_t node) { return site.GetChannel(node); });
    report.AddColumnOf("power", all, [&](uint32_t node) { return site.GetPowerDbm(node); });
    report.AddColumnOf("obss_pd", nodes, &SiteNode::obssPdDbm);
    report.AddColumnOf("cw", nodes, [](const SiteNode& node) {
        return node.window > 0 ? 1.0 * node.window : NAN;
    });
    report.LeaveBlanks();
    if (const std::string settings = FormatSettings(site); !settings.empty())
    {
        report.AddColumnOf("settings", all, [&](uint32_t node) {
            return node == 0 ? settings : "";
        });
        report.LeaveOut(Format::TABLE);
    }
    if (!site.losses.empty())
    {
        report.AddColumn("losses", FormatLosses(site, names));
        report.LeaveOut(Format::TABLE);
    }
    return report;
}

void
WriteSite(const std::string& path, const Site& site)
{
    if (std::any_of(site.nodes.begin(), site.nodes.end(), [](auto& node) {
            return node.ap == AD_HOC;
        }))
    {
        throw InputError("a site's file holds access points and stations, but no ad hoc node");
    }
    AtomicFile file(path);
    file.Write(ReportSite(site).ToString(Format::CSV));
    file.Commit();
}

} // namespace pcsma
