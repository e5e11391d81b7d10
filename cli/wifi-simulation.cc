// SPDX-License-Identifier: GPL-2.0-only

// The part of wifi-options.h that calls ns-3. It stands apart so that the rest links without it.

#include "base/progress.h"
#include "cli/wifi-options.h"
#include "pcsma-error.h"
#include "pcsma-recipe.h"

#ifdef PCSMA_HAVE_WIFI
#include "pcsma-wifi-simulate.h"
#endif

#include <cmath>

namespace pcsma
{

#ifdef PCSMA_HAVE_WIFI

Report
AnswerWifiSimulate(const Arguments& arguments, uint64_t slots, uint64_t run)
{
    const Network network = GetWifiNetwork(arguments);
    const std::vector<uint32_t> windows = GetWindows(arguments, network.graph);
    const Wifi wifi = GetWifi(arguments);
    const double seconds = 1e-6 * GetWifiTiming(wifi).slot * static_cast<double>(slots);
    const Stopwatch stopwatch;
    const WifiResult result = ns3::PcsmaWifiSimulate(network,
                                                     wifi,
                                                     windows,
                                                     seconds,
                                                     run,
                                                     ShowProgress("simulated millisecond"));
    Report report = ReportWifi(network, wifi, result, stopwatch.GetSeconds());
    report.AddKey("slots", slots);
    report.AddKey("seed", run);
    return report;
}

void
LabelByWifi(const Arguments& arguments, Recipe& recipe)
{
    for (const char* flag : {"-T", "--frames", "--labels", "--layout"})
    {
        arguments.RejectUnused(flag, "with --wifi");
    }
    const Wifi wifi = GetWifi(arguments);
    const WifiTiming timing = GetWifiTiming(wifi);
    const double txSlots = std::round(timing.GetSuccessSlots());
    const auto slots = static_cast<double>(arguments.GetInteger("--slots", 1000, 10000000000));
    recipe.txSlots = {{txSlots, txSlots}};
    recipe.layout = DatasetLayout::NETWORK;
    recipe.labeller = ns3::PcsmaMakeWifiLabeller(wifi, slots * timing.slot / 1e6);
}

#else

constexpr const char* NO_WIFI =
    "this build lacks ns-3's wifi module, so only predict and optimize take --wifi";

Report
AnswerWifiSimulate(const Arguments& /*arguments*/, uint64_t /*slots*/, uint64_t /*run*/)
{
    throw InputError(NO_WIFI);
}

void
LabelByWifi(const Arguments& /*arguments*/, Recipe& /*recipe*/)
{
    throw InputError(NO_WIFI);
}

#endif

} // namespace pcsma
