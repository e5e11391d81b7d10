// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_WIFI_H
#define PCSMA_API_WIFI_H

#include "api/network.h"
#include "pcsma-wifi.h"

namespace pcsma
{

/// --wifi, and the options that have no effect without it.
struct WifiOptions : OptionGroup
{
    explicit WifiOptions(OptionGroup* owner);

    /// Whether --wifi was given. @throws InputError if not, for any other option but @p exception
    bool IsOn(const Option* exception = nullptr) const;

    Wifi Get() const;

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
    NumberOption rate{this, "--rate MBPS", "the data rate; by default the highest in 20 MHz", {1}};
};

/// A request about a network that may be one of 802.11.
struct WifiRequest : NetworkRequest
{
    WifiRequest();

    /// Under the rule that suits its MAC.
    Network ReadAnyNetwork() const;

    /// With --wifi, a share is a rate too, and a slot is a time.
    std::string ListEqual(std::string_view unit) const override;

    /// None for plain DCF.
    std::vector<uint32_t> ReadWindows(const Graph& graph) const;

    WifiOptions wifi{this};
    ValuesOption windows{
        &wifi,
        "--cw CW",
        "a fixed contention window, per node as for -p (column cw); without it, plain DCF",
        {"cw", 1, MAX_WINDOW, true, "slots"}};
};

/// The Mb/s of all flows.
double GetTotal(const WifiResult& result);

/// The columns and keys that the commands share. It passes on the result's warnings.
Report ReportWifi(const Network& network,
                  const Wifi& wifi,
                  const WifiResult& result,
                  double seconds);

/// The cause to give in a build without ns-3's Wi-Fi.
constexpr const char* NO_WIFI =
    "this build lacks ns-3's wifi module, so only predict and optimize take --wifi";

} // namespace pcsma

#endif // PCSMA_API_WIFI_H
