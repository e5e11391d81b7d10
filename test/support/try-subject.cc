// SPDX-License-Identifier: GPL-2.0-only

// An ordinary ns-3 program, for the tests of `pcsma try`.

#include "pcsma-helper.h"
#include "pcsma-tuner-helper.h"
#include "test/support/wifi-site.h"

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"

using namespace ns3;

int
main(int argc, char** argv)
{
    std::string kind;
    CommandLine line;
    line.AddNonOption("kind", "wifi, endless, relay, crowd, seeded, tuned or empty", kind);
    line.Parse(argc, argv);
    if (kind == "seeded")
    {
        RngSeedManager::SetRun(5);
    }

    if (kind == "wifi" || kind == "endless")
    {
        tests::WifiSitePlan plan;
        plan.mbps = 2;
        plan.start = Seconds(kind == "wifi" ? 0.25 : 1e6);
        tests::WifiSite site(plan);
        if (kind == "wifi")
        {
            Simulator::Stop(Seconds(1.25));
        }
        Simulator::Run();
    }
    else if (kind == "relay") // It ends when its events do.
    {
        const NetDeviceContainer devices =
            PcsmaHelper().Install(NodeContainer(3), pcsma::MakePath(3));
        devices.Get(1)->SetReceiveCallback(NetDevice::ReceiveCallback(
            [&](Ptr<NetDevice> self, Ptr<const Packet> packet, uint16_t protocol, const Address&) {
                return self->Send(packet->Copy(), devices.Get(2)->GetAddress(), protocol);
            }));
        for (int i = 0; i < 101; ++i)
        {
            Simulator::Schedule(MilliSeconds(20 * i), [&] {
                devices.Get(0)->Send(Create<Packet>(500), devices.Get(1)->GetAddress(), 1);
            });
        }
        Simulator::Run();
    }
    else
    {
        PcsmaHelper mac;
        mac.SetChannelAttribute("TxSlots", UintegerValue(1));
        mac.SetDeviceAttribute("Saturated", BooleanValue(true));
        mac.SetDeviceAttribute("Probability", DoubleValue(0.5));
        const NetDeviceContainer devices =
            kind == "empty" ? NetDeviceContainer()
                            : mac.Install(NodeContainer(4), pcsma::MakeClique(4));
        if (kind == "tuned")
        {
            PcsmaTunerHelper().Install(devices);
        }
        Simulator::Stop(Seconds(10));
        Simulator::Run();
    }
    Simulator::Destroy();
}
