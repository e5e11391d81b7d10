// SPDX-License-Identifier: GPL-2.0-only

#include "own-model.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/pcsma-channel.h"
#include "ns3/pcsma-counters.h"
#include "ns3/pcsma-helper.h"
#include "ns3/pcsma-module.h"
#include "ns3/pcsma-net-device.h"
#include "ns3/pcsma-policy.h"
#include "ns3/pcsma-position-tracker.h"
#include "ns3/pcsma-simulate.h"
#include "ns3/pcsma-stats-helper.h"
#include "ns3/pcsma-stats.h"
#include "ns3/pcsma-tuner-helper.h"
#include "ns3/pcsma-tuner.h"
#include "ns3/pcsma-utility-policy.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <iostream>

// A user's structs are filled by braces, and so lack the members of later releases.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

using namespace ns3;

namespace
{

/// A user's policy, which reads every member of the snapshot.
class OwnPolicy : public PcsmaPolicy
{
    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override
    {
        const auto& active = snapshot.isActive;
        std::cout << "snapshot " << Simulator::Now().GetSeconds() << ' '
                  << snapshot.graph.GetNEdges() << ' ' << snapshot.graphVersion << ' '
                  << snapshot.txSlots << ' ' << snapshot.goal.weights.at(1) << ' '
                  << snapshot.goal.start.at(1) << '\n';
        const auto nActive = static_cast<double>(std::count(active.begin(), active.end(), true));
        return {std::vector<double>(active.size(), 1 / nActive), -1, {}};
    }
};

void
PrintInterface(const TypeId& type)
{
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const auto attribute = type.GetAttribute(i);
        // A pointer's default is an address, and the tuner's model is free to improve.
        const bool isPinned = attribute.checker->GetValueTypeName() != "ns3::PointerValue" &&
                              attribute.name != "Model";
        std::cout << "attribute " << type.GetName() << "::" << attribute.name << ' '
                  << (isPinned ? attribute.initialValue->SerializeToString(attribute.checker) : "-")
                  << '\n';
    }
    for (std::size_t i = 0; i < type.GetTraceSourceN(); ++i)
    {
        const auto trace = type.GetTraceSource(i);
        std::cout << "trace " << type.GetName() << "::" << trace.name << ' ' << trace.callback
                  << '\n';
    }
}

void
PrintCounters(const std::string& name, const PcsmaCounters& c)
{
    std::cout << name << ' ' << c.slots << ' ' << c.attempts << ' ' << c.successes << ' '
              << c.collisions << ' ' << c.airSlots << ' ' << c.backloggedSlots << ' '
              << c.delaySlots << '\n';
}

/// A grid of six, on which @p arrange sets the scene for half a second.
void
Run(const std::string& name,
    const std::string& rule,
    const std::function<void(const NetDeviceContainer&)>& arrange)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(4));
    mac.SetChannelAttribute("ReceptionRule", StringValue(rule));
    mac.SetDeviceAttribute("Saturated", BooleanValue(true));
    mac.SetDeviceAttribute("RetryLimit", UintegerValue(2));
    mac.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("5p"));
    const NetDeviceContainer devices = mac.Install(NodeContainer(6), pcsma::MakeGrid(2, 3));
    PcsmaHelper::SetProbabilities(devices, {0.1, 0.2, 0.3, 0.15, 0.25, 0.35});
    PcsmaHelper::AssignStreams(devices, 10);
    arrange(devices);
    const PcsmaStatsHelper stats(devices, Seconds(0.1), Seconds(0.5), 4);
    Simulator::Stop(Seconds(0.5));
    Simulator::Run();
    for (const PcsmaNodeStats& node : stats.GetStats().nodes)
    {
        PrintCounters(name + " counters " + node.name, node.counters);
        std::cout << name << " stats " << node.name << ' ' << node.throughput.mean << ' '
                  << node.throughput.halfWidth << ' ' << node.airtime << ' ' << node.backlog << ' '
                  << node.accessDelay << '\n';
    }
    const auto packets = DynamicCast<PcsmaNetDevice>(devices.Get(0))->GetPacketCounts();
    std::cout << name << " packets " << packets.offered << ' ' << packets.delivered << ' '
              << packets.queued << ' ' << packets.dropped[PcsmaNetDevice::DROP_QUEUE_FULL] << ' '
              << packets.GetDropped() << '\n';
    Simulator::Destroy();
}

/// The first three devices send packets, and the graph changes meanwhile.
void
SendPackets(const NetDeviceContainer& devices)
{
    const Ptr<PcsmaChannel> channel = PcsmaHelper::GetChannel(devices);
    for (uint32_t i = 0; i < 3; ++i)
    {
        const Ptr<PcsmaNetDevice> device = channel->GetPcsmaDevice(i);
        const Address to = i < 2 ? devices.Get(i + 1)->GetAddress() : device->GetBroadcast();
        device->SetSaturated(false);
        for (uint32_t k = 0; k < 150; ++k)
        {
            Simulator::ScheduleWithContext(
                device->GetNode()->GetId(),
                MicroSeconds(3171 * k + i),
                [device, to] { device->Send(Create<Packet>(100), to, 0x0800); });
        }
    }
    Simulator::Schedule(Seconds(0.20005), &PcsmaChannel::AddEdge, channel, 0, 4);
    Simulator::Schedule(Seconds(0.30005), &PcsmaChannel::RemoveEdge, channel, 1, 4);
    Simulator::Schedule(Seconds(0.40005),
                        &PcsmaNetDevice::SetPresent,
                        channel->GetPcsmaDevice(5),
                        false);
}

} // namespace

int
main()
{
    for (const TypeId& type : {PcsmaChannel::GetTypeId(),
                               PcsmaNetDevice::GetTypeId(),
                               PcsmaPositionTracker::GetTypeId(),
                               PcsmaTuner::GetTypeId(),
                               PcsmaUtilityPolicy::GetTypeId()})
    {
        PrintInterface(type);
    }
    for (const uint32_t side : {3, 9})
    {
        const std::vector<double> p(side * side, 0.2);
        PrintCounters(
            "simulate",
            PcsmaSimulate(pcsma::MakeGrid(side, side), p, 5, 20000, 3).nodes.at(4).counters);
    }
    for (const std::string rule : {"SameSlot", "HiddenTerminals"})
    {
        Run("saturated " + rule, rule, [](const NetDeviceContainer&) {});
        Run("packets " + rule, rule, SendPackets);
    }
    Run("own policy", "SameSlot", [](const NetDeviceContainer& devices) {
        PcsmaTunerHelper tuning;
        tuning.SetWeights({1, 2, 1, 1, 1, 1});
        const Ptr<PcsmaTuner> tuner = tuning.Install(devices);
        tuner->SetPolicy(CreateObject<OwnPolicy>());
        tuner->SetBounds(2, 0.3, 0.4);
        Simulator::Schedule(Seconds(0.25),
                            &PcsmaNetDevice::SetSaturated,
                            DynamicCast<PcsmaNetDevice>(devices.Get(5)),
                            false);
    });
    Run("degree policy", "SameSlot", [](const NetDeviceContainer& devices) {
        PcsmaTunerHelper tuning;
        tuning.SetPolicy("ns3::PcsmaDegreePolicy");
        tuning.SetAttribute("ControlDelay", TimeValue(MilliSeconds(150)));
        tuning.Install(devices);
    });

    // The own model's best p is 1 / (1 + degree), however the network fares with it.
    const auto policy = CreateObject<PcsmaUtilityPolicy>();
    policy->SetModel(std::make_shared<OwnModel>());
    PcsmaSnapshot snapshot{pcsma::MakeRing(4), 1, 5, std::vector<bool>(4, true), {}};
    snapshot.goal.start.assign(4, 0.1);
    std::cout.precision(2);
    std::cout << "own model " << policy->GetModel()->GetName() << ' '
              << policy->Decide(snapshot).p.at(0) << '\n';
}
