// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-simulate.h"

#include "base/text.h"
#include "dcf/wifi-stations.h"
#include "helper/simulation-scope.h"
#include "pcsma-error.h"
#include "pcsma-stats.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/traffic.h"

#include <algorithm>

namespace ns3
{

namespace
{

constexpr double MIN_SECONDS = 1e-3;
constexpr double MAX_SECONDS = 1e6;
constexpr uint32_t N_BATCHES = 20;

/// In a random network, a node with no neighbour to send to broadcasts. Among stations it is
/// silent.
pcsma::Network
DropLoners(pcsma::Network network)
{
    std::vector<pcsma::Flow>& flows = network.traffic.flows;
    if (pcsma::HasStations(network))
    {
        const auto isLoner = [](const pcsma::Flow& flow) { return flow.path.size() == 1; };
        flows.erase(std::remove_if(flows.begin(), flows.end(), isLoner), flows.end());
    }
    else if (network.graph.GetEdges().empty())
    {
        network.reception = {};
    }
    return network;
}

} // namespace

pcsma::WifiResult
PcsmaWifiSimulate(const pcsma::Network& network,
                  const pcsma::Wifi& wifi,
                  const std::vector<uint32_t>& windows,
                  double seconds,
                  uint64_t run,
                  const std::function<void(uint64_t, uint64_t)>& progress)
{
    if (!(seconds >= MIN_SECONDS && seconds <= MAX_SECONDS))
    {
        throw pcsma::InputError("the run is " + pcsma::FormatNumber(seconds, 6) +
                                " s, outside 0.001 to 1000000");
    }
    const pcsma::WifiTiming timing = pcsma::GetWifiTiming(wifi);
    const pcsma::Network stations =
        pcsma::ToStations(pcsma::PrepareForWifi(network, timing, windows));
    pcsma::WifiTally tally(stations);
    std::optional<WifiTraffic> traffic; // Its listeners must outlive the devices.
    const PcsmaSimulationScope scope(run);
    traffic.emplace(stations, wifi, InstallStations(stations, wifi, windows), run, tally);

    const double settling = seconds / 10;
    const auto report = [&] {
        if (progress)
        {
            progress(Simulator::Now().GetMilliSeconds(),
                     Seconds(settling + seconds).GetMilliSeconds());
        }
    };
    report();
    scope.Run(Seconds(settling), report);
    tally = pcsma::WifiTally(stations);
    std::vector<std::vector<double>> batches(network.graph.GetNNodes());
    std::vector<double> last(batches.size());
    pcsma::WifiResult result;
    for (uint32_t batch = 0; batch < N_BATCHES; ++batch)
    {
        scope.Run(Seconds(settling + seconds * ((batch + 1.0) / N_BATCHES)), report);
        result = tally.Sum(network, timing, windows, seconds * 1e6);
        for (std::size_t node = 0; node < batches.size(); ++node)
        {
            batches[node].push_back(N_BATCHES * (result.mbps[node] - last[node]));
        }
        last = result.mbps;
    }
    for (const std::vector<double>& samples : batches)
    {
        result.halfWidth.push_back(PcsmaEstimateMean(samples).halfWidth);
    }
    result.method = "ns3-wifi";
    return result;
}

pcsma::Labeller
PcsmaMakeWifiLabeller(const pcsma::Wifi& wifi, double seconds)
{
    const pcsma::WifiTiming timing = pcsma::GetWifiTiming(wifi);
    const auto label = [wifi, timing, seconds](pcsma::Sample& sample, uint64_t run) {
        std::vector<uint32_t> windows;
        for (double& p : sample.p)
        {
            windows.push_back(pcsma::WindowRange().Round(p));
            p = pcsma::WindowToProbability(windows.back());
        }
        const pcsma::Network network =
            pcsma::PrepareForWifi(DropLoners(sample.GetNetwork()), timing, windows);
        const pcsma::WifiResult result = PcsmaWifiSimulate(network, wifi, windows, seconds, run);
        sample.txSlots = network.frames.txSlots.at(0);
        sample.frames = network.frames;
        sample.reception = network.reception;
        sample.throughput = timing.ToShares(result.mbps);
        if (!network.traffic.flows.empty())
        {
            sample.traffic = network.traffic;
            sample.flowThroughput = timing.ToShares(result.flowMbps);
        }
    };
    std::string name = timing.standard + "-mcs" + std::to_string(timing.mcs) + "-";
    name += std::to_string(timing.packets) + "x" + std::to_string(wifi.payload);
    return {name + (wifi.hasRts ? "-rts-" : "-") + pcsma::FormatNumber(seconds) + "s", label};
}

} // namespace ns3
