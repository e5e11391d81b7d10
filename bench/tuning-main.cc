// SPDX-License-Identifier: GPL-2.0-only

#include "bench/tuning-bench.h"
#include "pcsma-helper.h"
#include "pcsma-tuner-helper.h"

#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/string.h"

#include <iostream>
#include <map>
#include <sstream>

namespace pcsma::bench
{

void
InstallTuner(const ns3::NetDeviceContainer& devices, const std::string& policy)
{
    ns3::PcsmaTunerHelper tuning;
    if (policy == "distributed" || policy == "deaf")
    {
        tuning.SetPolicy("ns3::PcsmaDistributedPolicy",
                         "MessageLossRate",
                         ns3::DoubleValue(policy == "deaf" ? 0.2 : 0));
    }
    else if (policy == "unlearning")
    {
        tuning.SetPolicyAttribute("Learning", ns3::BooleanValue(false));
    }
    else
    {
        tuning.SetPolicyAttribute("Model", ns3::StringValue(policy));
    }
    tuning.Install(devices);
}

ns3::NetDeviceContainer
InstallCase(const Network& network, bool isIdle)
{
    const ns3::PcsmaHelper mac;
    const ns3::NodeContainer nodes(network.graph.GetNNodes());
    auto devices = isIdle ? mac.InstallWithoutTraffic(nodes, network) : mac.Install(nodes, network);
    ns3::PcsmaHelper::AssignStreams(devices, 0);
    return devices;
}

namespace
{

std::vector<std::string>
Split(const std::string& list)
{
    std::vector<std::string> items;
    std::istringstream stream(list);
    for (std::string item; std::getline(stream, item, ',');)
    {
        items.push_back(item);
    }
    return items;
}

} // namespace

} // namespace pcsma::bench

int
main(int argc, char** argv)
{
    using namespace pcsma::bench;
    std::string part = "kinds";
    std::string kinds = "load,hidden,flows,both,lossy,sinr";
    std::string policies = "auto,distributed";
    TuningOptions options{{}, {}, 1000, 2, 20, "", false};
    ns3::CommandLine line;
    line.AddNonOption("part",
                      "kinds, intervals, recovery, tcp, safety, delays, bounds or cost",
                      part);
    line.AddValue("kinds", "The kinds of network; for cost, also star", kinds);
    line.AddValue("policies",
                  "Of: distributed; deaf, which loses a fifth of its messages; unlearning; a model",
                  policies);
    line.AddValue("seed", "The first seed", options.firstSeed);
    line.AddValue("cases", "The seeds for each kind", options.nCases);
    line.AddValue("nodes",
                  "The most nodes in a case, from 12; those of each, for cost",
                  options.maxNodes);
    line.AddValue("cache", "A folder that keeps the offline searches' results", options.cache);
    line.AddValue("verbose", "Print each case", options.isVerbose);
    line.Parse(argc, argv);
    options.kinds = Split(kinds);
    options.policies = Split(policies);

    const std::map<std::string, void (*)(const TuningOptions&)> parts{
        {"kinds", CompareKinds},
        {"intervals", CompareIntervals},
        {"recovery", CompareRecovery},
        {"tcp", CompareTcp},
        {"safety", CompareSafety},
        {"delays", CompareDelays},
        {"bounds", CompareBounds},
        {"cost", CompareCost}};
    if (parts.count(part) == 0 || options.nCases == 0 || options.maxNodes < 12)
    {
        line.PrintHelp(std::cerr);
        return 2;
    }
    parts.at(part)(options);
}
