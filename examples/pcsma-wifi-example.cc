// SPDX-License-Identifier: GPL-2.0-only

// Overlapping 802.11 networks under plain DCF, the best single contention window, and the tuner.
//
// One access point stands amid the others, which do not hear each other. It must wait until all of
// them are silent at once, so under plain DCF its stations nearly starve.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/pcsma-module.h"
#include "ns3/ssid.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <array>
#include <cstdio>
#include <numeric>

using namespace ns3;

namespace
{

constexpr uint32_t PACKET_BYTES = 1472;
constexpr double SETTLING_SECONDS = 1.25; // to associate, and then for the tuner to act
constexpr double PLAIN_DCF = 0;
constexpr double TUNED = -1;

struct Settings
{
    uint32_t nNetworks{4};
    uint32_t nStations{2};
    bool isUplink{false};
    double seconds{1.5};
    uint32_t nRuns{1};
    std::string plot{"pcsma-wifi-example.png"};
};

struct Tally
{
    std::vector<double> packets;
    double delay{0};
};

void
Count(Tally* tally, std::size_t flow, Ptr<const Packet> packet, const Address&, const Address&)
{
    SeqTsHeader header;
    packet->PeekHeader(header);
    if (Simulator::Now().GetSeconds() >= SETTLING_SECONDS)
    {
        tally->packets[flow] += 1;
        tally->delay += (Simulator::Now() - header.GetTs()).GetSeconds();
    }
}

/// The access point first, and then its stations, 4 m from it.
NodeContainer
Place(const Settings& settings, uint32_t network)
{
    const auto toward = [](double metres, double turns) {
        return Vector(metres * std::cos(2 * M_PI * turns), metres * std::sin(2 * M_PI * turns), 0);
    };
    const Vector centre = toward(network == 0 ? 0 : 42, network / (settings.nNetworks - 1.0));
    NodeContainer nodes(1 + settings.nStations);
    MobilityHelper().Install(nodes);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Vector offset = toward(i == 0 ? 0 : 4, 1.0 * i / settings.nStations);
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(centre + offset);
    }
    return nodes;
}

/// UDP between the access point and each station: in all, a little more than one network carries.
void
AddFlows(const Settings& settings,
         const NodeContainer& nodes,
         const Ipv4InterfaceContainer& addresses,
         Tally& tally)
{
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        const uint32_t to = settings.isUplink ? 0 : i;
        UdpClientHelper client(addresses.GetAddress(to), 9000 + i);
        client.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
        client.SetAttribute("PacketSize", UintegerValue(PACKET_BYTES));
        client.SetAttribute("Interval", TimeValue(MicroSeconds(370 * settings.nStations + i)));
        client.Install(nodes.Get(i - to)).Start(MilliSeconds(250 + tally.packets.size()));
        const Ptr<Application> server = UdpServerHelper(9000 + i).Install(nodes.Get(to)).Get(0);
        server->TraceConnectWithoutContext("RxWithAddresses",
                                           MakeBoundCallback(&Count, &tally, tally.packets.size()));
        tally.packets.push_back(0);
    }
}

/// @param window one for all devices, or PLAIN_DCF, or TUNED
PcsmaCourse
Simulate(const Settings& settings, double window)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    const StringValue mode("OfdmRate54Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", mode);
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    NetDeviceContainer devices;
    Tally tally;
    for (uint32_t network = 0; network < settings.nNetworks; ++network)
    {
        const NodeContainer nodes = Place(settings, network);
        const SsidValue ssid(Ssid("network-" + std::to_string(network)));
        NetDeviceContainer added;
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            WifiMacHelper mac;
            mac.SetType(i == 0 ? "ns3::ApWifiMac" : "ns3::StaWifiMac", "Ssid", ssid);
            added.Add(wifi.Install(phy, mac, nodes.Get(i)));
        }
        InternetStackHelper().Install(nodes);
        const Ipv4InterfaceContainer interfaces = addresses.Assign(added);
        NeighborCacheHelper().PopulateNeighborCache(interfaces);
        AddFlows(settings, nodes, interfaces, tally);
        addresses.NewNetwork();
        devices.Add(added);
    }
    wifi.AssignStreams(devices, 0);

    if (window == TUNED)
    {
        PcsmaWifiTunerHelper().Install(devices);
    }
    for (uint32_t i = 0; window > 0 && i < devices.GetN(); ++i)
    {
        const Ptr<Txop> dcf = DynamicCast<WifiNetDevice>(devices.Get(i))->GetMac()->GetTxop();
        dcf->SetMinCw(std::lround(window));
        dcf->SetMaxCw(std::lround(window));
    }
    Simulator::Stop(Seconds(SETTLING_SECONDS + settings.seconds));
    Simulator::Run();

    PcsmaOutcome outcome;
    for (const double packets : tally.packets)
    {
        // A flow that starves counts as one packet, so that the geometric mean stays above 0.
        outcome.rates.push_back(std::max(packets, 1.0) * PACKET_BYTES * 8e-6 / settings.seconds);
    }
    outcome.delay = tally.delay / std::accumulate(tally.packets.begin(), tally.packets.end(), 0.0);
    return {outcome};
}

void
Run(const Settings& settings)
{
    using Figure = PcsmaComparison::Figure;
    const std::string scenario = "802.11a at 54 Mb/s, in Mb/s";
    const auto [dcf, single, tuned] = std::array{"plain DCF", "best single window", "tuned"};
    pcsma::CheckPlotPath(settings.plot);
    PcsmaComparison comparison(settings.nRuns,
                               {Figure::TOTAL, Figure::WEAKEST, Figure::DELAY, Figure::GAIN});
    comparison.SetReference(dcf, "DCF");
    comparison.Add(scenario, dcf, [&] { return Simulate(settings, PLAIN_DCF); });
    comparison.AddBest(scenario, single, {31, 63, 127}, [&](double window) {
        return Simulate(settings, window);
    });
    comparison.Add(scenario, tuned, [&] { return Simulate(settings, TUNED); });

    std::printf("network station %19s %19s %19s\n", dcf, single, tuned);
    for (uint32_t i = 0; i < settings.nNetworks * settings.nStations; ++i)
    {
        const auto get = [&](auto policy) { return comparison.GetRates(scenario, policy)[i].mean; };
        std::printf("%7u %7u ", i / settings.nStations, i % settings.nStations);
        std::printf("%19.2f %19.2f %19.2f\n", get(dcf), get(single), get(tuned));
    }
    std::printf("%s", comparison.FormatTable(scenario).c_str());
    pcsma::WritePlot({comparison.PlotRates(scenario, "Mb/s")}, settings.plot);
}

} // namespace

int
main(int argc, char* argv[])
{
    Settings settings;
    PcsmaCommandLine line(__FILE__);
    line.AddCount("networks", "The number of access points", settings.nNetworks, 2, 20);
    line.AddCount("stations", "The stations of each", settings.nStations, 1, 20);
    line.AddValue("uplink", "Send from the stations, and not to them", settings.isUplink);
    line.AddNumber("seconds", "How long to measure each run", settings.seconds, 0.01, 1000);
    line.AddCount("runs", "The replications", settings.nRuns, 1, 100);
    line.AddText("plot", "The picture, or gnuplot script, to write", settings.plot);
    return line.Run(argc, argv, [&] { Run(settings); });
}
