// SPDX-License-Identifier: GPL-2.0-only

// An office floor with an 802.11ax access point in each room, run as it was installed, and then
// with the channels, powers, OBSS/PD levels and windows that one call has planned for it.

#include "ns3/core-module.h"
#include "ns3/he-configuration.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"
#include "ns3/ssid.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cstdio>
#include <map>
#include <numeric>

using namespace ns3;

namespace
{

constexpr uint32_t DESKS = 2; // in each room
constexpr double ROOM_METRES = 20;
constexpr uint32_t PACKET_BYTES = 1500;
constexpr double SETTLING_SECONDS = 0.6; // to associate, and for the queues to fill

struct Settings
{
    uint32_t nRooms{8};
    double seconds{2};
    double effort{1};
    std::string plot{"pcsma-office.png"};
};

/// A room's access point, and then its stations. Rooms lie on both sides of a corridor.
NetDeviceContainer
InstallRoom(uint32_t room, YansWifiPhyHelper& phy, pcsma::Random& random)
{
    const NodeContainer nodes(1 + DESKS);
    MobilityHelper().Install(nodes);
    const uint32_t along = room / 2;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const double reach = i == 0 ? 0.1 : 0.45;
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(
            {ROOM_METRES * (along + random.Uniform(-reach, reach)),
             ROOM_METRES * (room % 2 + random.Uniform(-reach, reach)),
             0});
    }
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211ax);
    wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    wifi.SetObssPdAlgorithm("ns3::ConstantObssPdAlgorithm");
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        WifiMacHelper mac;
        mac.SetType(i == 0 ? "ns3::ApWifiMac" : "ns3::StaWifiMac",
                    "Ssid",
                    SsidValue(Ssid("room-" + std::to_string(room))));
        devices.Add(wifi.Install(phy, mac, nodes.Get(i)));
    }
    const auto ap = StaticCast<WifiNetDevice>(devices.Get(0));
    ap->GetHeConfiguration()->SetAttribute("BssColor", UintegerValue(1 + room));
    return devices;
}

void
Send(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    from->Send(Create<Packet>(PACKET_BYTES), to->GetAddress(), 0x0800);
}

/// Offer each station more than it can get.
void
Flood(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    Send(from, to);
    Simulator::Schedule(MicroSeconds(180), &Flood, from, to);
}

/// The floor: its cells by channel, with the stations joined to their access points.
pcsma::Panel
Draw(const pcsma::Site& site, const std::string& title)
{
    pcsma::Panel panel{title, {"metres"}, {"metres"}};
    std::map<uint32_t, std::size_t> colours;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        const pcsma::Position& at = site.nodes[node].position;
        const pcsma::Position& ap = site.nodes[site.nodes[node].ap].position;
        const auto [entry, isNew] = colours.try_emplace(site.GetChannel(node), 1 + colours.size());
        panel.series.push_back({isNew ? "channel " + std::to_string(entry->first) : "",
                                site.IsStation(node) ? pcsma::Series::SOLID : pcsma::Series::MARKED,
                                entry->second,
                                {{ap.x, ap.y}, {at.x, at.y}}});
    }
    return panel;
}

/// Run the floor, draw it, and add each station's Mb/s to @p rates.
pcsma::Panel
Run(const Settings& settings, bool isPlanned, pcsma::Panel& rates)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    phy.Set("ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
    pcsma::Random random(1);
    NetDeviceContainer devices;
    for (uint32_t room = 0; room < settings.nRooms; ++room)
    {
        devices.Add(InstallRoom(room, phy, random));
    }
    if (isPlanned)
    {
        pcsma::PlanOptions options{pcsma::ParseKnobs("cw,power,obss-pd,channel"), {36, 40, 44}};
        options.effort = settings.effort;
        PcsmaPlanWifi(devices, options);
    }

    const pcsma::Site site = PcsmaDescribeWifi(devices);
    std::vector<double> mbps(std::size_t{settings.nRooms} * DESKS);
    for (uint32_t node = 0, station = 0; node < devices.GetN(); ++node)
    {
        if (site.IsStation(node))
        {
            const auto receive = [&, own = station++](auto, auto, auto, const auto&) {
                const bool counts = Simulator::Now() > Seconds(SETTLING_SECONDS);
                mbps[own] += counts ? 8e-6 * PACKET_BYTES / settings.seconds : 0;
                return true;
            };
            devices.Get(node)->SetReceiveCallback(receive);

            // One packet first, to agree on block acks. ns-3.37 can stall if it does so under load.
            const Ptr<NetDevice> from = devices.Get(site.nodes[node].ap);
            const Ptr<NetDevice> to = devices.Get(node);
            Simulator::Schedule(MilliSeconds(200 + node), &Send, from, to);
            Simulator::Schedule(MicroSeconds(400000 + random.Below(1000)), &Flood, from, to);
        }
    }
    Simulator::Stop(Seconds(SETTLING_SECONDS + settings.seconds));
    Simulator::Run();
    Simulator::Destroy();

    const char* name = isPlanned ? "planned" : "as installed";
    std::printf("%-14s %8.1f %16.1f %9.1f\n",
                name,
                std::accumulate(mbps.begin(), mbps.end(), 0.0),
                pcsma::GetGeometricMean(mbps),
                *std::min_element(mbps.begin(), mbps.end()));
    rates.series.push_back({name, pcsma::Series::DOTS, rates.series.size()});
    for (std::size_t station = 0; station < mbps.size(); ++station)
    {
        rates.series.back().points.emplace_back(station, mbps[station]);
    }
    return Draw(site, name);
}

} // namespace

int
main(int argc, char* argv[])
{
    Settings settings;
    PcsmaCommandLine line(__FILE__);
    line.AddCount("rooms", "The number of access points", settings.nRooms, 1, 60);
    line.AddNumber("seconds", "How long to measure each run", settings.seconds, 0.01, 1000);
    line.AddNumber("effort", "Multiplies the length of the search", settings.effort, 0.01, 100);
    line.AddText("plot", "The picture, or gnuplot script, to write", settings.plot);
    return line.Run(argc, argv, [&] {
        pcsma::CheckPlotPath(settings.plot);
        std::printf("Mb/s              total   geometric mean   weakest\n");
        pcsma::Panel rates{"What ns-3 delivered", {"station"}, {"Mb/s"}};
        const pcsma::Plot plot{Run(settings, false, rates), Run(settings, true, rates), rates};
        pcsma::WritePlot(plot, settings.plot);
        std::printf("Drew the floor before and after in %s\n", settings.plot.c_str());
    });
}
