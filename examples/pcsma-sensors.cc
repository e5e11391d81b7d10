// SPDX-License-Identifier: GPL-2.0-only

// A field of battery-powered sensors that report to one sink over UDP. It runs with one p for all,
// and then with the p that bound every sensor's delay, and plots the delays and the energy.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/energy-module.h"
#include "ns3/internet-module.h"
#include "ns3/network-module.h"
#include "ns3/pcsma-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::energy;

namespace
{

constexpr pcsma::Powers RADIO{0.052, 0.056, 0.001}; // watts, for a radio that naps while it listens
constexpr uint32_t TX_SLOTS = 10;

struct Settings
{
    uint32_t side{5};
    double period{2};
    double seconds{200};
    double joules{20};
    double p{0.02};
    double bound{150};
    std::string out{"pcsma-sensors"};
};

struct Findings
{
    PcsmaStats stats;
    pcsma::Network network;
};

/// Node 0, in a corner, is the sink.
Findings
Simulate(const Settings& settings, const std::vector<double>& p)
{
    NodeContainer nodes(settings.side * settings.side);
    PcsmaHelper mac;
    mac.SetChannelAttribute("SlotTime", TimeValue(MicroSeconds(320))); // as in IEEE 802.15.4
    mac.SetChannelAttribute("DataRate", StringValue("250kbps"));
    mac.SetChannelAttribute("TxSlots", UintegerValue(TX_SLOTS));
    mac.SetChannelAttribute("ReceptionRule", StringValue("HiddenTerminals"));
    mac.SetDeviceAttribute("Mtu", UintegerValue(80));
    const NetDeviceContainer devices =
        mac.Install(nodes, pcsma::MakeGrid(settings.side, settings.side));
    mac.AssignStreams(devices, 0);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        devices.Get(i)->SetAttribute("Probability", DoubleValue(p[i]));
    }
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.Install(nodes);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    PcsmaRoutingHelper::PopulateRoutes(interfaces);

    const InetSocketAddress sink(interfaces.GetAddress(0), 9000);
    PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(nodes.Get(0));
    OnOffHelper sensor("ns3::UdpSocketFactory", sink);
    sensor.SetConstantRate(DataRate(std::lround(8 * 40 / settings.period)), 40);
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(settings.joules));
    const auto phase =
        CreateObjectWithAttributes<UniformRandomVariable>("Stream", IntegerValue(1 << 20));
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        sensor.Install(nodes.Get(i)).Start(Seconds(phase->GetValue(0, settings.period)));
        // [battery]
        PcsmaEnergyModel::Install(devices.Get(i), battery.Install(nodes.Get(i)).Get(0), RADIO);
        // [end]
    }

    // [stats]
    PcsmaStatsHelper helper(devices, Seconds(0), Seconds(settings.seconds));
    helper.CountEnergy(RADIO);
    helper.CountBlame();
    Simulator::Stop(Seconds(settings.seconds));
    Simulator::Run();
    Findings findings{helper.GetStats(), helper.GetNetwork()};
    // [end]
    Simulator::Destroy();
    return findings;
}

/// Print a row of figures, and add the run's curves to the plots of delay and of energy.
void
Report(const std::string& name, const PcsmaStats& stats, pcsma::Plot& plot)
{
    const PcsmaOutcome all = PcsmaScoreFlows(stats);
    std::printf("%-8s %9.4f %10.1f %10.1f %10.1f %12.1f\n",
                name.c_str(),
                all.delivery,
                1000 * all.delay,
                1000 * all.delay95,
                1000 * all.jitter,
                1e6 * stats.GetJoulesPerBit());
    const std::size_t colour = plot[1].series.size() + 1;
    for (pcsma::Series curve : stats.PlotDelays().series)
    {
        curve.style = curve.colour == 0 ? pcsma::Series::SOLID : pcsma::Series::DASHED;
        curve.title = name + ": " + curve.title;
        curve.colour = colour;
        plot[0].series.push_back(curve);
    }
    plot[1].series.push_back({name, pcsma::Series::MARKED, colour});
    for (const PcsmaNodeStats& node : stats.nodes)
    {
        plot[1].series.back().points.emplace_back(plot[1].series.back().points.size(), node.joules);
    }
}

void
Study(const Settings& settings)
{
    pcsma::CheckPlotPath(settings.out + ".plt");
    pcsma::Plot plot{PcsmaStats().PlotDelays(), {"Energy", {"node"}, {"joules"}}};
    std::printf("%-8s %9s %10s %10s %10s %12s\n",
                "p",
                "delivery",
                "delay (ms)",
                "95th pct",
                "jitter",
                "uJ per bit");
    Findings common = Simulate(settings, std::vector(settings.side * settings.side, settings.p));
    Report("common", common.stats, plot);

    if (common.network.traffic.flows.front().load == 0)
    {
        throw pcsma::LimitError("no sensor is reporting by the end; raise --joules or --seconds");
    }

    // [plan]
    for (pcsma::Flow& flow : common.network.traffic.flows)
    {
        flow.arrivals.isPeriodic = true;
    }
    pcsma::Predictor predictor(common.network, pcsma::MakeModel("auto"));
    pcsma::OptimizerOptions goal;
    goal.maxDelay.assign(common.network.traffic.flows.size(),
                         settings.bound / 1000 / common.stats.slotSeconds);
    goal.delayPercentile = 95;
    const pcsma::OptimizerSummary plan = pcsma::OptimizeChecked(predictor, goal).summary;
    // [end]
    const Findings planned = Simulate(settings, plan.p);
    Report("planned", planned.stats, plot);
    std::cout << "\nThe search " << plan.message << ".\n";

    const PcsmaNodeStats& relay = planned.stats.nodes[1];
    for (std::size_t i = 0; i < std::min<std::size_t>(relay.blame.size(), 3); ++i)
    {
        const auto& [name, harm] = relay.blame[i];
        std::printf("Node %s made node 1 defer for %.0f slots, and lose %.0f attempts.\n",
                    name.c_str(),
                    harm.deferredSlots,
                    harm.losses);
    }

    pcsma::WritePlot(plot, settings.out + ".plt");
    std::cout << "\nWrote " << settings.out
              << ".plt for gnuplot, and the network, for\npcsma explain";
    for (const std::string& argument : pcsma::SaveNetwork(common.network, plan.p, settings.out))
    {
        std::cout << ' ' << argument;
    }
    std::cout << '\n';
}

} // namespace

int
main(int argc, char* argv[])
{
    Settings settings;
    PcsmaCommandLine line(__FILE__);
    line.AddCount("side", "The nodes along each side of the grid", settings.side, 2, 16);
    line.AddNumber("period", "The seconds between a sensor's reports", settings.period, 0.01, 60);
    line.AddNumber("seconds", "The length of each run", settings.seconds, 1, 1e6);
    line.AddNumber("joules", "What each battery holds", settings.joules, 1e-3, 1e9);
    line.AddNumber("p", "The attempt probability of the first run", settings.p, 1e-4, 1);
    line.AddNumber("bound",
                   "Milliseconds that 95% of each sensor's reports may take",
                   settings.bound,
                   1,
                   1e6);
    line.AddText("out", "The start of the files' names", settings.out);
    return line.Run(argc, argv, [&] { Study(settings); });
}
