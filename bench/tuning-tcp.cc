// SPDX-License-Identifier: GPL-2.0-only

// Bulk TCP between an access point and its clients, who all hear each other.

#include "bench/tuning-bench.h"
#include "pcsma-generators.h"
#include "pcsma-helper.h"
#include "pcsma-utility.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <cstdio>

namespace pcsma::bench
{

namespace
{

using namespace ns3;

constexpr uint32_t SEGMENT = 536; ///< bytes: ns-3's default

/// The geometric mean of the clients' segments a second, over the second half of 40 s.
double
RunTcp(uint32_t nClients, bool isUplink, const std::string& policy, double p)
{
    const NodeContainer nodes(nClients + 1);
    const NetDeviceContainer devices = PcsmaHelper().Install(nodes, MakeClique(nClients + 1));
    PcsmaHelper::AssignStreams(devices, 0);
    if (policy.empty())
    {
        PcsmaHelper::SetProbabilities(devices, std::vector<double>(nClients + 1, p));
    }
    else
    {
        InstallTuner(devices, policy);
    }
    InternetStackHelper internet;
    internet.Install(nodes);
    internet.AssignStreams(nodes, 1000);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    ApplicationContainer sinks;
    for (uint32_t client = 1; client <= nClients; ++client)
    {
        const uint32_t to = isUplink ? 0 : client;
        const InetSocketAddress address(interfaces.GetAddress(to), 1000 + client);
        BulkSendHelper source("ns3::TcpSocketFactory", address);
        source.Install(nodes.Get(client - to)).Start(MilliSeconds(100 + 10 * client));
        sinks.Add(PacketSinkHelper("ns3::TcpSocketFactory", address).Install(nodes.Get(to)));
    }

    constexpr double HALF = 20;
    std::vector<double> rates(nClients, 0.5 / HALF);
    for (const double sign : {-1, 1})
    {
        Simulator::Stop(Seconds(HALF));
        Simulator::Run();
        for (uint32_t i = 0; i < nClients; ++i)
        {
            const uint64_t bytes = DynamicCast<PacketSink>(sinks.Get(i))->GetTotalRx();
            rates[i] += sign * static_cast<double>(bytes) / SEGMENT / HALF;
        }
    }
    Simulator::Destroy();
    return GetGeometricMean(rates);
}

} // namespace

void
CompareTcp(const TuningOptions& options)
{
    std::printf("Bulk TCP, in percent of the best single p (target: 98)\n");
    for (const uint32_t nClients : {5, 20})
    {
        for (const bool isUplink : {false, true})
        {
            const auto run = [&](const std::string& policy, double p) {
                std::vector<double> rates(options.nCases);
                for (uint32_t i = 0; i < options.nCases; ++i)
                {
                    RngSeedManager::SetRun(options.firstSeed + i);
                    rates[i] = RunTcp(nClients, isUplink, policy, p);
                }
                return GetGeometricMean(rates);
            };
            std::pair<double, double> best{0, 0};
            for (const double p : {0.1, 0.15, 0.2, 0.28, 0.36, 0.5})
            {
                best = std::max(best, {run("", p), p});
            }
            std::printf("%2u clients, %-4s: p = %.2f gives %5.1f segments a second each;",
                        nClients,
                        isUplink ? "up" : "down",
                        best.second,
                        best.first);
            for (const std::string& policy : options.policies)
            {
                std::printf(" %s %.1f", policy.c_str(), 100 * run(policy, 0) / best.first);
            }
            std::printf("\n");
        }
    }
}

} // namespace pcsma::bench
