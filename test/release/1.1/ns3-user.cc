// SPDX-License-Identifier: GPL-2.0-only
// Traffic, and the ways to extend the tuner. Its argument is the folder of files that 1.1 stored.

#include "print-interface.h"

#include "ns3/double.h"
#include "ns3/packet.h"
#include "ns3/pcsma-module.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"

#include <fstream>

using namespace ns3;

namespace
{

void
PrintStats(const std::string& name, const PcsmaStats& stats)
{
    for (const PcsmaNodeStats& node : stats.nodes)
    {
        const PcsmaCounters& c = node.counters;
        Print(name + " node " + node.name,
              std::vector{c.attempts, c.successes, c.collisions, c.overlaps, c.errors, c.unheard},
              c.successSlots,
              node.traffic.queueDrops,
              node.traffic.retryDrops,
              node.delay.mean,
              node.delay95.mean);
    }
    for (const PcsmaFlowStats& flow : stats.flows)
    {
        Print(name + " flow",
              flow.traffic.offered,
              flow.traffic.delivered,
              flow.throughput.mean,
              flow.delay.mean,
              flow.traffic.delays.GetQuantile(0.5));
    }
}

void
RunFor(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

NetDeviceContainer
Install(const pcsma::Network& network, double p)
{
    const uint32_t nNodes = network.graph.GetNNodes();
    NetDeviceContainer devices = PcsmaHelper().Install(NodeContainer(nNodes), network);
    PcsmaHelper::SetProbabilities(devices, std::vector(nNodes, p));
    PcsmaHelper::AssignStreams(devices, 0);
    return devices;
}

void
UseTraffic()
{
    const std::vector<double> p = {0.1, 0.2, 0.3, 0.15};
    pcsma::Network network = MakeChain();
    PrintStats("hidden", PcsmaSimulate(network, p, 50000, 3));

    network.frames.collisionSlots = 2;
    network.traffic = {{{{0, 1, 2, 3}}, {{2}, 0.4}}, 5, 2};
    network.reception = {};
    network.reception.losses = {{1, 2, 0.2}};
    PrintStats("lossy", PcsmaSimulate(network, p, 50000, 3));

    network = MakeChain();
    network.graph.SetPositions({{0, 0, 0}, {20, 0, 0}, {45, 0, 0}, {65, 0, 0}});
    pcsma::SetRadio(network);
    PrintStats("sinr", PcsmaSimulate(network, p, 50000, 3));

    network = MakeChain();
    const auto devices = PcsmaHelper().InstallWithoutTraffic(NodeContainer(4), network);
    PcsmaHelper::SetProbabilities(devices, p);
    PcsmaFlowHelper flows(devices, network.traffic.flows, 100);
    flows.AssignStreams(PcsmaHelper::AssignStreams(devices, 0));
    flows.SetLoad(1, 0.08);
    PcsmaStatsHelper stats(devices, Seconds(0), Seconds(0.5));
    flows.AddTo(stats);
    RunFor(0.5);
    PrintStats("packets", stats.GetStats());
    Print("packets offered", flows.GetCounters(0).offered, PcsmaHelper::GetProbabilities(devices));
    Simulator::Destroy();
}

/// Tells its neighbours its degree, and yields to the greatest that it hears of.
class OwnAgent : public PcsmaAgent
{
    double Decide(const PcsmaLocalView& view, PcsmaMessage& message) override
    {
        auto degree = static_cast<float>(view.neighbours.size());
        message.push_back(degree);
        for (const auto& [node, heard] : view.neighbours)
        {
            degree = std::max(degree, heard->empty() ? 0 : heard->front());
        }
        const bool isBusy = view.device.isSaturated && view.slots >= 0 && view.fairness == 1;
        return isBusy ? 1 / (1.0 + degree) : view.minP;
    }
};

void
UseAgent()
{
    const NetDeviceContainer devices = Install(pcsma::MakeNetwork(pcsma::MakePath(4), 5), 0.9);
    const auto policy = CreateObject<PcsmaDistributedPolicy>();
    policy->SetAgentFactory([](uint32_t) { return CreateObject<OwnAgent>(); });
    PcsmaTunerHelper().Install(devices)->SetPolicy(policy);
    RunFor(0.55);
    Print("agent", PcsmaHelper::GetProbabilities(devices));
    Print("messages", policy->GetNMessages(), policy->GetNBytes(), policy->GetNLost());
    Simulator::Destroy();
}

/// Three devices in a row, which take p in steps of 0.05. The first sends to the second.
class OwnTarget : public PcsmaTarget
{
  public:
    OwnTarget()
    {
        for (uint32_t i = 0; i < 3; ++i)
        {
            m_devices.Add(CreateObject<SimpleNetDevice>());
            m_devices.Get(i)->SetAddress(Mac48Address::Allocate());
        }
    }

    uint32_t GetNDevices() const override
    {
        return m_devices.GetN();
    }

    Ptr<NetDevice> GetDevice(uint32_t index) const override
    {
        return m_devices.Get(index);
    }

    Time GetSlotTime() const override
    {
        return MicroSeconds(10);
    }

    double Round(uint32_t /*device*/, double wanted) const override
    {
        return std::round(wanted * 20) / 20;
    }

    void Apply(uint32_t device, double wanted) override
    {
        p.at(device) = Round(device, wanted);
    }

    void Restore(uint32_t device) override
    {
        p.at(device) = 0.1;
    }

    void NotifyStopped() override
    {
        Print("target stopped");
    }

    void Send(bool arrives)
    {
        const Packet packet(100);
        const Address to = GetDevice(1)->GetAddress();
        NotifyOffered(0, to, packet);
        NotifyAttempts(0, to, 2, arrives ? 1 : 0, 10);
        arrives ? NotifyDelivered(0, to, packet) : NotifyDropped(0, to, packet);
    }

    std::vector<double> p{0.1, 0.1, 0.1};

  private:
    bool PollMedium(PcsmaMedium& medium) override
    {
        const bool isFirst = medium.graph.GetNNodes() == 0;
        medium = {pcsma::MakePath(3), {}, 0, 5};
        return isFirst;
    }

    PcsmaDeviceReport PollDevice(uint32_t device) override
    {
        return {true, true, true, p.at(device), 5, 1, 1};
    }

    NetDeviceContainer m_devices;
};

void
UseTarget()
{
    const auto target = CreateObject<OwnTarget>();
    target->Observe();
    for (const bool arrives : {true, true, false})
    {
        target->Send(arrives);
    }
    RunFor(0.01);
    const PcsmaObservation seen = target->Observe();
    const PcsmaLinkReport link = seen.devices.at(0).links.at(0);
    const PcsmaFlowReport flow = seen.flows.at(0);
    Print("observed", seen.slots, seen.mediumVersion, seen.medium.graph.GetNEdges());
    Print("observed link", link.receiver, link.attempts, link.successes, link.airSlots);
    Print("observed packets", link.offered, link.delivered, flow.path, flow.delivered);

    PcsmaTunerHelper tuning;
    tuning.SetPolicy("ns3::PcsmaDegreePolicy");
    const Ptr<PcsmaTuner> tuner = tuning.InstallOn(target);
    RunFor(0.35);
    Print("target", target->p, tuner->GetTarget() == target, tuner->GetNFailures());
    tuner->Stop();
    Simulator::Destroy();
}

/// The first two cells of each line, which say what was learned about.
void
PrintLinks(const std::string& path)
{
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);)
    {
        Print("learned", line.substr(0, line.find(',', line.find(',') + 1)));
    }
}

void
UseLearning(const std::string& stored)
{
    const auto policy = CreateObject<PcsmaUtilityPolicy>();
    policy->LoadLearning(stored + "/learning.csv");
    policy->SaveLearning("again.csv");
    PrintLinks("again.csv");

    const NetDeviceContainer devices = Install(MakeChain(), 0.15);
    const Ptr<PcsmaTuner> tuner = PcsmaTunerHelper().Install(devices);
    tuner->SetPolicy(policy);
    tuner->SetFlowWeight(0, 2, 3);
    tuner->SetFlowMinThroughput(3, 2, 0.01);
    tuner->SetFlowMaxDelay(0, 2, Seconds(1));
    const PcsmaCourse course = PcsmaMeasureCourse(devices, Seconds(1), Seconds(2));
    PrintNear("tuned flow", course.at(0).rates.at(1), 0.05, 0.15);
    policy->SaveLearning("learning.csv");
    Simulator::Destroy();
}

void
UseComparison()
{
    using Comparison = PcsmaComparison;
    Comparison comparison(2, {Comparison::GAIN, Comparison::TOTAL, Comparison::WEAKEST});
    comparison.SetReference("static", "untuned");
    const auto run = [](const std::string& kind, double p, bool isTuned) {
        const NetDeviceContainer devices = PcsmaInstallTrial(kind, 8, 5, p);
        if (isTuned)
        {
            PcsmaTunerHelper().Install(devices);
        }
        return PcsmaMeasureCourse(devices, Seconds(isTuned ? 3 : 0.1), Seconds(0.2), 2);
    };
    for (const std::string kind : {"fixed", "both"})
    {
        comparison.Add(kind, "static", [&] { return run(kind, 0.6, false); });
        comparison.AddBest(kind, "best", {0.05, 0.2}, [&](double p) {
            return run(kind, p, false);
        });
        const PcsmaEstimate gain = comparison.Get(kind, "best", Comparison::GAIN);
        Print("gain " + kind, gain.mean, gain.halfWidth, comparison.GetRates(kind, "best").size());
    }
    const std::string csv = comparison.FormatCsv();
    Print("heading", csv.substr(0, csv.find('\n')));
    comparison.Add("fixed", "tuned", [&] { return run("fixed", 0.6, true); });
    Print("tuning gains", comparison.Get("fixed", "tuned", Comparison::GAIN).mean > 0);
    Print("reports",
          comparison.FormatTable("fixed").empty(),
          comparison.PlotGains("gains").series.empty(),
          comparison.PlotRates("fixed", "rate").series.empty(),
          comparison.PlotCourse("fixed", 0, 0.2).series.empty());

    for (const auto& kinds : {PcsmaGetSaturatedTrials(), PcsmaGetTrafficTrials()})
    {
        for (const std::string& kind : kinds)
        {
            Print("trial", kind);
        }
    }
    Print("trial edges", PcsmaMakeTrial("hidden", 8, 5).graph.GetNEdges());
    const double best = PcsmaFindBestP({{{1, 1}, {1, 1}, 0, pcsma::MakePath(2)}}, 1);
    PrintNear("best p of a pair", best, 0.5, 0.01);
}

} // namespace

int
main(int /*argc*/, char** argv)
{
    UseTraffic();
    UseAgent();
    UseTarget();
    UseLearning(argv[1]);
    UseComparison();
    for (const std::string type : {"Channel",
                                   "NetDevice",
                                   "PositionTracker",
                                   "Tuner",
                                   "UtilityPolicy",
                                   "DistributedPolicy",
                                   "PriceAgent"})
    {
        PrintInterface("ns3::Pcsma" + type);
    }
}
