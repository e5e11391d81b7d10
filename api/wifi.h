// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_WIFI_H
#define PCSMA_API_WIFI_H

#include "api/network.h"
#include "pcsma-site.h"

namespace pcsma
{

/// --wifi, and the options that have no effect without it.
struct WifiOptions : OptionGroup
{
    explicit WifiOptions(OptionGroup* owner);

    /// Whether --wifi was given. @throws InputError if not, for any other option but @p exception
    bool IsOn(const Option* exception = nullptr) const;

    /// @p wifi, with the options that are given.
    Wifi Get(Wifi wifi = {"802.11ax"}) const;

    Option standard{
        this,
        "--wifi STANDARD",
        "802.11a, g, n, ac or ax, in place of -p and -T. Each node is a link; with flows, a "
        "station"};
    CountOption payload{this,
                        "--payload BYTES",
                        "a packet's size",
                        {0, UINT32_MAX},
                        Wifi().payload};
    Option rts{this, "--rts", "open each exchange with RTS and CTS"};
    CountOption aggregation{this,
                            "--aggregation N",
                            "from 802.11n, the most packets in a frame; by default all that fit",
                            {1, 64}};
    Option rate{this,
                "--rate MBPS",
                "the data rate in 20 MHz with one stream; or per link, auto as IdealWifiManager "
                "chooses, or sensitivity. By default auto for a site, and else the highest"};
    CountOption guard{this, "--guard NS", "the guard interval", {0, UINT32_MAX}, Wifi().guardNs};
    CountOption streams{this,
                        "--streams N",
                        "each node's antennas, and so spatial streams",
                        {1, 4},
                        1};
};

/// A request about a network that may be one of 802.11.
struct WifiRequest : NetworkRequest
{
    WifiRequest();

    /// With the settings that other groups hold. After FindSite(), over those of its file.
    Wifi GetWifi() const;

    /// The checked site with its flows, if any, if that is what the graph's file holds.
    std::optional<Site> FindSite() const;

    /// Under the rule that suits its MAC.
    Network ReadAnyNetwork() const;

    /// With --wifi, a share is a rate too, and a slot is a time. A site's are in Mb/s.
    std::string ListEqual(std::string_view unit) const override;

    /// None for plain DCF.
    std::vector<uint32_t> ReadWindows(const Graph& graph) const;

    WifiOptions wifi{this};
    ValuesOption windows{
        &wifi,
        "--cw CW",
        "a fixed contention window, per node as for -p (column cw); without it, plain DCF",
        {"cw", 1, MAX_WINDOW, true, "slots"}};
    Option retryRules{&wifi,
                      "--retry-rules 3.37|3.44",
                      "the release of ns-3 whose rules for retries a prediction follows",
                      "3.37"};

    OptionGroup cells{&wifi, "Sites: tables of positions with a column ap"};
    ValuesOption downlink{
        &cells,
        "--downlink LOAD",
        "a flow to each station, in Mb/s or saturated; per node as for -p (column downlink)",
        {"downlink", 0, SATURATED_LOAD, false, "share"}};
    ValuesOption uplink{&cells,
                        "--uplink LOAD",
                        "a flow from each station, likewise (column uplink)",
                        {"uplink", 0, SATURATED_LOAD, false, "share"}};

  private:
    mutable std::optional<Wifi> m_siteWifi; ///< as the file has it, if that is a site
};

/// The Mb/s of all flows.
double GetTotal(const WifiResult& result);

/// The Mb/s that each node receives, as the destination of @p flows.
std::vector<double> GetReceived(const std::vector<Flow>& flows, const WifiResult& result);

/// @throws InputError that says how to give some, if there are none
void RequireFlows(const Site& site);

/// The site's own columns, and then what it delivers. It passes on the result's warnings.
Report ReportSite(const Site& site,
                  const WifiResult& result,
                  double seconds,
                  double percentile = 0);

/// The column of that @p percentile of the flows' delays, unless it is 0.
void AddPercentile(Report& flows, const WifiResult& result, double percentile);

/// The keys for the flows' total, their geometric mean and the weakest, each after @p prefix.
void AddSummary(Report& report, const std::string& prefix, const WifiResult& result);

/// The columns and keys that the commands share. It passes on the result's warnings.
Report ReportWifi(const Network& network,
                  const Wifi& wifi,
                  const WifiResult& result,
                  double seconds,
                  double percentile = 0);

/// The cause to give in a build without ns-3's Wi-Fi.
constexpr const char* NO_WIFI =
    "this build lacks ns-3's wifi module, so only predict and optimize take --wifi";

} // namespace pcsma

#endif // PCSMA_API_WIFI_H
