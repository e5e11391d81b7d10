// SPDX-License-Identifier: GPL-2.0-only

// A distributed rule of your own, beside the built-in one, among hidden terminals.

#include "ns3/core-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;

namespace
{

// [agent]
/// Tells its neighbours how crowded it is, and takes the p that suits the most crowded of them.
class CrowdAgent : public PcsmaAgent
{
    double Decide(const PcsmaLocalView& view, PcsmaMessage& message) override
    {
        auto crowd = static_cast<float>(view.neighbours.size());
        message = {crowd};
        for (const auto& [neighbour, heard] : view.neighbours)
        {
            crowd = std::max(crowd, heard->empty() ? 0 : heard->front());
        }
        return 1 / (1.0 + crowd * view.device.txSlots);
    }
};

void
InstallCrowdAgents(const NetDeviceContainer& devices)
{
    const auto policy = CreateObject<PcsmaDistributedPolicy>();
    policy->SetAgentFactory([](uint32_t) { return CreateObject<CrowdAgent>(); });
    PcsmaTunerHelper().Install(devices)->SetPolicy(policy);
}

// [end]

void
Run(uint32_t nNodes, uint32_t nRuns)
{
    PcsmaComparison comparison(nRuns, {PcsmaComparison::TOTAL, PcsmaComparison::GAIN});
    const auto add = [&](const char* name, void (*install)(const NetDeviceContainer&)) {
        comparison.Add("hidden", name, [&] {
            const NetDeviceContainer devices = PcsmaInstallTrial("hidden", nNodes, 5, 0.1);
            install(devices);
            return PcsmaMeasureCourse(devices, Seconds(5), Seconds(5));
        });
    };
    add("p = 0.1", [](const NetDeviceContainer&) {});
    add("crowd agents", InstallCrowdAgents);
    add("built-in agents", [](const NetDeviceContainer& devices) {
        PcsmaTunerHelper tuning;
        tuning.SetPolicy("ns3::PcsmaDistributedPolicy");
        tuning.Install(devices);
    });
    std::cout << comparison.FormatTable("hidden");
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t nNodes = 20;
    uint32_t nRuns = 5;
    PcsmaCommandLine line(__FILE__);
    line.AddCount("nodes", "The number of nodes", nNodes, 6, 1000);
    line.AddCount("runs", "The replications", nRuns, 1, 1000);
    return line.Run(argc, argv, [&] { Run(nNodes, nRuns); });
}
