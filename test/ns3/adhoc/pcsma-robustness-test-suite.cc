// SPDX-License-Identifier: GPL-2.0-only

// Nothing that a tuner observes may end a simulation. PCSMA_SCENARIOS=N draws N longer scenarios.

#include "pcsma-tuner-helper.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/random-scenario.h"

#include <cstdlib>

namespace ns3::tests
{

namespace
{

constexpr std::array POLICIES{"ns3::PcsmaUtilityPolicy",
                              "ns3::PcsmaDistributedPolicy",
                              "ns3::PcsmaDegreePolicy"};

/// Under each policy, no update may fail, and the flows must deliver as they do untuned.
void
ExpectSameDeliveries(const pcsma::Graph& graph,
                     IpScenario::Routing routing,
                     double tolerance,
                     const std::function<void(IpScenario&)>& addFlows)
{
    const auto run = [&](const char* policy) {
        const NetDeviceContainer devices =
            PcsmaHelper().Install(NodeContainer(graph.GetNNodes()), graph);
        PcsmaHelper::AssignStreams(devices, 0);
        IpScenario scenario(devices, routing);
        addFlows(scenario);
        Ptr<PcsmaTuner> tuner;
        if (policy != nullptr)
        {
            PcsmaTunerHelper tuning;
            tuning.SetPolicy(policy);
            tuner = tuning.Install(devices);
        }
        std::vector<double> bytes = scenario.RunUntil(30);
        PCSMA_EXPECT(!tuner || tuner->GetNFailures() == 0);
        return bytes;
    };
    const std::vector<double> untuned = run(nullptr);
    for (const char* policy : POLICIES)
    {
        const std::vector<double> tuned = run(policy);
        for (std::size_t flow = 0; flow < tuned.size(); ++flow)
        {
            PCSMA_EXPECT(untuned[flow] > 0);
            PCSMA_EXPECT_NEAR(tuned[flow], untuned[flow], tolerance);
        }
    }
}

void
TransfersFinish()
{
    ExpectSameDeliveries(pcsma::MakeClique(3), IpScenario::ONE_HOP, 0, [](IpScenario& scenario) {
        scenario.AddTcp({0, 1}, 100000).Start(Seconds(0.5));
    });
}

void
RoutesAreFound()
{
    // The last packet may be on its way.
    ExpectSameDeliveries(pcsma::MakePath(3), IpScenario::AODV, 1000, [](IpScenario& scenario) {
        scenario.AddUdp({0, 2}, 5, 1000).Start(Seconds(0.5));
    });
}

void
LonePacketsAreAnswered()
{
    ExpectSameDeliveries(pcsma::MakePath(2), IpScenario::ONE_HOP, 0, [](IpScenario& scenario) {
        scenario.AddUdp({0, 1}, 10, 64, 64).Start(Seconds(0.5));
        scenario.AddUdp({1, 0}, 10, 1000, 1000).Start(Seconds(1));
    });
}

/// Two idle devices, whose medium cannot be described in the first half of a second.
class BlindTarget : public PcsmaTarget
{
  public:
    explicit BlindTarget(const Network& network)
        : m_devices(network.devices)
    {
    }

    uint32_t GetNDevices() const override
    {
        return 2;
    }

    Ptr<NetDevice> GetDevice(uint32_t index) const override
    {
        return m_devices.Get(index);
    }

    Time GetSlotTime() const override
    {
        return Slots(1);
    }

    void Apply(uint32_t /*device*/, double /*p*/) override
    {
    }

    void Restore(uint32_t /*device*/) override
    {
    }

  private:
    bool PollMedium(PcsmaMedium& medium) override
    {
        if (Simulator::Now() < Seconds(0.45))
        {
            throw std::out_of_range("the medium is hidden");
        }
        medium.graph = pcsma::MakePath(2);
        return true;
    }

    PcsmaDeviceReport PollDevice(uint32_t /*device*/) override
    {
        return {};
    }

    NetDeviceContainer m_devices;
};

void
FailedObservationsFailTheUpdate()
{
    const Network network(pcsma::MakePath(2), 0.1);
    const Ptr<PcsmaTuner> tuner = PcsmaTunerHelper().InstallOn(CreateObject<BlindTarget>(network));
    RunUntil(1e4);
    PCSMA_EXPECT_EQ(tuner->GetNFailures(), 5);
}

void
RandomScenariosRunToTheirEnd()
{
    const char* wanted = std::getenv("PCSMA_SCENARIOS");
    const uint64_t nScenarios = wanted != nullptr ? std::stoul(wanted) : 12;
    double delivered = 0;
    for (uint64_t seed = 0; seed < nScenarios; ++seed)
    {
        const auto install = [](const NodeContainer& nodes) {
            return InstallRandomMac(nodes, MilliSeconds(1));
        };
        std::string failures;
        const auto tune = [&](const NetDeviceContainer& devices) {
            PcsmaTunerHelper tuning;
            tuning.SetPolicy(POLICIES.at(seed % 3));
            tuning.SetAttribute("Interval", TimeValue(MilliSeconds(seed % 7 < 2 ? 100 : 400)));
            tuning.Install(devices)->TraceConnectWithoutContext(
                "UpdateFailed",
                Callback<void, const std::string&>([&](const std::string& reason) {
                    failures = "seed " + Show(seed) + ": " + reason;
                }));
        };
        // The longest time-out is the 100 s for which a vanished packet is awaited.
        const ScenarioFrame frame{install,
                                  tune,
                                  100,
                                  wanted != nullptr ? 40.0 : 8.0,
                                  wanted != nullptr || seed == 0 ? 125.0 : 12.0};
        for (const double bytes : RunRandomScenario(seed, frame))
        {
            delivered += bytes;
        }
        PCSMA_EXPECT_EQ(failures, "");
    }
    PCSMA_EXPECT(delivered > 0);
}

MacSuite g_suite("pcsma-robustness",
                 {{"a TCP transfer finishes", TransfersFinish},
                  {"AODV finds its route", RoutesAreFound},
                  {"a lone packet is answered", LonePacketsAreAnswered},
                  {"a failed observation fails only the update", FailedObservationsFailTheUpdate},
                  {"random scenarios run to their end", RandomScenariosRunToTheirEnd}});

} // namespace

} // namespace ns3::tests
