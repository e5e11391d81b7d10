// SPDX-License-Identifier: GPL-2.0-only

#include "cli/wifi-options.h"

#include "base/progress.h"
#include "cli/command.h"
#include "cli/network-options.h"
#include "pcsma-utility.h"
#include "pcsma-wifi-predict.h"

#include <numeric>

namespace pcsma
{

namespace
{

constexpr NodeColumn WINDOW_COLUMN{"cw", 1, MAX_WINDOW, true};

std::vector<Option>
WithSharedFlags(const std::vector<Option>& own)
{
    std::vector<Option> flags = {
        {"--wifi",
         "STANDARD",
         "802.11a, g, n, ac or ax, in place of -p and -T. Each node is a link; with flows, a "
         "station"},
        {"--payload", "BYTES", "for --wifi, a packet's size", std::to_string(Wifi().payload)},
        {"--rts", "", "for --wifi, open each exchange with RTS and CTS"},
        {"--aggregation",
         "N",
         "from 802.11n, the most packets in a frame; by default all that fit"},
    };
    flags.insert(flags.end(), own.begin(), own.end());
    return flags;
}

double
GetTotal(const WifiResult& result)
{
    return std::accumulate(result.flowMbps.begin(), result.flowMbps.end(), 0.0);
}

} // namespace

Wifi
GetWifi(const Arguments& arguments)
{
    Wifi wifi;
    wifi.standard = arguments.GetString("--wifi");
    wifi.rate = arguments.Has("--rate") ? arguments.GetNumber("--rate", 1) : 0;
    wifi.payload = arguments.GetInteger("--payload", 0, UINT32_MAX);
    wifi.hasRts = arguments.Has("--rts");
    wifi.aggregation =
        arguments.Has("--aggregation") ? arguments.GetInteger("--aggregation", 1, 64) : 0;
    return wifi;
}

std::vector<uint32_t>
GetWindows(const Arguments& arguments, const Graph& graph)
{
    if (!arguments.Has("--cw"))
    {
        return {};
    }
    const std::vector<double> windows = GetNodeValues(arguments, graph, "--cw", WINDOW_COLUMN);
    return {windows.begin(), windows.end()};
}

Report
ReportWifi(const Network& network, const Wifi& wifi, const WifiResult& result, double seconds)
{
    for (const std::string& warning : result.warnings)
    {
        Warn(warning);
    }
    const WifiTiming timing = GetWifiTiming(wifi);
    std::vector<double> p;
    for (const double window : result.window)
    {
        p.push_back(WindowToProbability(window));
    }
    Report report(network.graph, p, timing.ToShares(result.mbps), result.method, seconds);
    report.AddColumn("cw", result.window);
    report.AddColumn("mbps", result.mbps);
    if (!result.halfWidth.empty())
    {
        report.AddColumn("mbps_ci95", result.halfWidth);
    }
    report.AddColumn("success", result.success);
    if (!network.traffic.flows.empty())
    {
        report.AddColumn("delay", result.delay);
    }
    if (HasPaths(network))
    {
        Report flows = ReportFlows(network, timing.ToShares(result.flowMbps), result.flowDelay);
        flows.AddColumn("flow_mbps", result.flowMbps);
        report.AddTable(flows);
    }
    report.AddKey("exact", false);
    report.AddKey("standard", timing.standard);
    report.AddKey("rate", timing.rate);
    report.AddKey("T", timing.GetSuccessSlots());
    report.AddKey("slot_us", timing.slot);
    report.AddKey("capacity_mbps", timing.GetCapacity());
    report.AddKey("total_mbps", GetTotal(result));
    report.AddKey("jain_index", GetJainIndex(result.flowMbps));
    return report;
}

std::vector<Option>
WifiFlags()
{
    std::vector<Option> flags = WifiLabelFlags();
    flags.emplace_back("--cw",
                       "CW",
                       "for --wifi, a fixed contention window, per node as for -p (column cw); "
                       "without it, plain DCF");
    return flags;
}

std::vector<Option>
WifiLabelFlags()
{
    return WithSharedFlags(
        {{"--rate", "MBPS", "for --wifi, the data rate; by default the highest in 20 MHz"}});
}

std::vector<Option>
WifiOptimizeFlags()
{
    const WindowRange range;
    return WithSharedFlags({
        {"--min-cw", "CW", "for --wifi, the smallest window", std::to_string(range.min)},
        {"--max-cw", "CW", "for --wifi, the largest window", std::to_string(range.max)},
        {"--powers-of-two", "", "for --wifi, choose only windows of 2^k - 1, as hardware has"},
    });
}

bool
HasWifi(const Arguments& arguments, const std::vector<Option>& flags)
{
    if (arguments.Has("--wifi"))
    {
        return true;
    }
    for (const Option& flag : flags)
    {
        arguments.RejectUnused(flag.name, "without --wifi");
    }
    return false;
}

Network
GetWifiNetwork(const Arguments& arguments)
{
    arguments.RejectUnused("-p", "with --wifi, where the contention window takes its place");
    arguments.RejectUnused("-T", "with --wifi, where --rate and --payload settle it");
    arguments.RejectUnused("--collision-slots", "with --wifi; see --rts");
    arguments.RejectUnused("--sinr-threshold", "with --wifi, where --rate settles it");
    Network network = GetNetwork(arguments, 1, GetWifiTiming(GetWifi(arguments)).sinrDb);
    if (network.reception.rule == Reception::SINR && !arguments.Has("--reception") &&
        !network.graph.HasNames())
    {
        // Two bare columns could be either.
        Warn("took GRAPH for positions; say so with --reception sinr, or give --reception "
             "hidden-terminals if it lists edges");
    }
    return network;
}

Report
AnswerWifiPredict(const Arguments& arguments, const std::shared_ptr<const ThroughputModel>& model)
{
    const Network network = GetWifiNetwork(arguments);
    const std::vector<uint32_t> windows = GetWindows(arguments, network.graph);
    const Wifi wifi = GetWifi(arguments);
    const Stopwatch stopwatch;
    const WifiResult result = PredictWifi(network, wifi, windows, model, !arguments.Has("--model"));
    return ReportWifi(network, wifi, result, stopwatch.GetSeconds());
}

Report
AnswerWifiOptimize(const Arguments& arguments,
                   const Network& network,
                   const OptimizerOptions& goal,
                   const std::shared_ptr<const ThroughputModel>& model)
{
    arguments.RejectUnused("--min-p", "with --wifi; see --max-cw");
    arguments.RejectUnused("--max-p", "with --wifi; see --min-cw");
    for (const char* flag : {"--engine", "--trajectory", "--load-growth"})
    {
        arguments.RejectUnused(flag, "with --wifi");
    }
    const Wifi wifi = GetWifi(arguments);
    WindowRange range;
    range.min = arguments.GetInteger("--min-cw", 1, MAX_WINDOW);
    range.max = arguments.GetInteger("--max-cw", 1, MAX_WINDOW);
    range.isPowerOfTwo = arguments.Has("--powers-of-two");

    const Stopwatch stopwatch;
    const WifiOptimum optimum = OptimizeWifi(network, wifi, goal, range, model);
    Report report = ReportWifi(network, wifi, optimum.tuned, stopwatch.GetSeconds());
    const std::vector<double>& weights = optimum.weights;
    report.AddColumn("dcf_mbps", optimum.dcf.mbps);
    report.AddKey("geometric_mean_mbps", GetGeometricMean(optimum.tuned.flowMbps, weights));
    report.AddKey("dcf_total_mbps", GetTotal(optimum.dcf));
    report.AddKey("dcf_geometric_mean_mbps", GetGeometricMean(optimum.dcf.flowMbps, weights));
    report.AddKey("common_cw", optimum.commonWindow);
    report.AddKey("common_total_mbps", GetTotal(optimum.common));
    report.AddKey("common_geometric_mean_mbps", GetGeometricMean(optimum.common.flowMbps, weights));
    return report;
}

} // namespace pcsma
