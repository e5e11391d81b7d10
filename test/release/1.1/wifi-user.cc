// SPDX-License-Identifier: GPL-2.0-only

#include "print-interface.h"

#include "ns3/boolean.h"
#include "ns3/mobility-helper.h"
#include "ns3/packet.h"
#include "ns3/pcsma-generators.h"
#include "ns3/pcsma-wifi-simulate.h"
#include "ns3/pcsma-wifi-tuner-helper.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

namespace
{

/// The packets that arrive when two stations each send 400 to a third, in two seconds.
double
CountDeliveries(bool isTuned)
{
    const NodeContainer nodes(3);
    MobilityHelper().Install(nodes);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
    const NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), nodes);
    wifi.AssignStreams(devices, 0);

    uint32_t count = 0;
    const auto receive = [&](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
        return ++count > 0;
    };
    devices.Get(0)->SetReceiveCallback(NetDevice::ReceiveCallback(receive));
    for (uint32_t k = 0; k < 800; ++k)
    {
        const uint32_t from = 1 + k % 2;
        Simulator::ScheduleWithContext(nodes.Get(from)->GetId(), MicroSeconds(2500 * k), [=] {
            devices.Get(from)->Send(Create<Packet>(500), devices.Get(0)->GetAddress(), 0x0800);
        });
    }
    Ptr<PcsmaTuner> tuner;
    if (isTuned)
    {
        PcsmaWifiTunerHelper tuning;
        tuning.SetTargetAttribute("MinWindow", UintegerValue(7));
        tuning.SetTargetAttribute("MaxWindow", UintegerValue(255));
        tuning.SetTargetAttribute("PowersOfTwo", BooleanValue(true));
        tuning.SetWeights({1, 2, 1});
        tuner = tuning.Install(devices);
    }
    Simulator::Stop(Seconds(2.2));
    Simulator::Run();
    if (isTuned)
    {
        const Ptr<PcsmaTarget> target = tuner->GetTarget();
        Print("target", target->GetNDevices(), target->GetSlotTime().GetMicroSeconds());
        Print("rounded", target->Round(1, 0.06), target->Round(1, 0.001));
        tuner->Stop();
    }
    Simulator::Destroy();
    return count;
}

} // namespace

int
main()
{
    PrintNear("untuned", CountDeliveries(false), 800, 0.02);
    PrintNear("tuned", CountDeliveries(true), 800, 0.02);

    // The draws are those of ns-3's own Wi-Fi, and differ among its releases.
    pcsma::Network cell = pcsma::MakeNetwork(pcsma::MakeClique(3), 1);
    cell.traffic.flows = {{{1, 0}}, {{2, 0}}};
    const pcsma::WifiResult result = PcsmaWifiSimulate(cell, {"802.11a", 54}, {}, 0.3, 1);
    PrintNear("simulated", result.flowMbps.at(0) + result.flowMbps.at(1), 30.9, 0.05);
    Print("sizes", result.mbps.size(), result.halfWidth.size(), result.success.size());
    Print("labeller", PcsmaMakeWifiLabeller({}, 1).name.empty());

    PrintInterface("ns3::PcsmaWifiTarget");
    PrintInterface("ns3::PcsmaWifiPolicy");
}
