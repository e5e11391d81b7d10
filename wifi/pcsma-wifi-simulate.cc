// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-simulate.h"

#include "base/text.h"
#include "dcf/wifi-stations.h"
#include "helper/simulation-scope.h"
#include "pcsma-error.h"
#include "pcsma-stats.h"
#include "wifi/internal/stations.h"
#include "wifi/internal/traffic.h"

#include "ns3/sta-wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3
{

namespace
{

constexpr double MIN_SECONDS = 1e-3;
constexpr double MAX_SECONDS = 1e6;
constexpr double MAX_JOINING_SECONDS = 10;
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

/// Run until each station has joined its cell, and has agreed on block acks with it both ways.
void
Associate(const pcsma::Site& site,
          const NetDeviceContainer& devices,
          const PcsmaSimulationScope& scope)
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        const auto device = StaticCast<WifiNetDevice>(devices.Get(node));
        const auto mac = DynamicCast<StaWifiMac>(device->GetMac());
        const Time deadline = Simulator::Now() + Seconds(MAX_JOINING_SECONDS);
        while (mac && !mac->IsAssociated())
        {
            if (Simulator::Now() > deadline)
            {
                throw pcsma::LimitError("in ns-3, station " + pcsma::Quote(site.nodes[node].name) +
                                        " did not associate");
            }
            scope.Run(Simulator::Now() + MilliSeconds(50));
        }
        if (mac)
        {
            // Two packets open an agreement. Under load its frames are lost, and it takes seconds.
            const Ptr<NetDevice> ap = devices.Get(site.nodes[node].ap);
            for (int packet = 0; packet < 2; ++packet)
            {
                ap->Send(Create<Packet>(1), device->GetAddress(), 0);
                device->Send(Create<Packet>(1), ap->GetAddress(), 0);
            }
            scope.Run(Simulator::Now() + MilliSeconds(5));
        }
    }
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
    const pcsma::Site stations = pcsma::ToStations(network, wifi, windows);
    return pcsma::KeepNodes(PcsmaWifiSimulate(stations, seconds, run, progress), network);
}

pcsma::WifiResult
PcsmaWifiSimulate(const pcsma::Site& site,
                  double seconds,
                  uint64_t run,
                  const std::function<void(uint64_t, uint64_t)>& progress)
{
    if (!(seconds >= MIN_SECONDS && seconds <= MAX_SECONDS))
    {
        throw pcsma::InputError("the run is " + pcsma::FormatNumber(seconds, 6) +
                                " s, outside 0.001 to 1000000");
    }
    site.Check();
    pcsma::WifiTally tally(site);
    std::optional<WifiTraffic> traffic; // Its listeners must outlive the devices.
    const PcsmaSimulationScope scope(run);
    const NetDeviceContainer devices = InstallStations(site);
    Associate(site, devices, scope);
    traffic.emplace(site, devices, run, tally);

    const Time start = Simulator::Now();
    const double settling = start.GetSeconds() + seconds / 10;
    const auto report = [&] {
        if (progress)
        {
            progress((Simulator::Now() - start).GetMilliSeconds(),
                     (Seconds(settling + seconds) - start).GetMilliSeconds());
        }
    };
    report();
    scope.Run(Seconds(settling), report);
    tally = pcsma::WifiTally(site);
    std::vector<std::vector<double>> batches(site.nodes.size());
    std::vector<double> last(batches.size());
    pcsma::WifiResult result;
    for (uint32_t batch = 0; batch < N_BATCHES; ++batch)
    {
        scope.Run(Seconds(settling + seconds * ((batch + 1.0) / N_BATCHES)), report);
        result = tally.Sum(site, seconds * 1e6);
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
