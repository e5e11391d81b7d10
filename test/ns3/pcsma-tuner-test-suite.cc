// SPDX-License-Identifier: GPL-2.0-only

// The tuner, which by default updates at slots 0, 1000, 2000 and so on. Most cases use T = 1, where
// the best p is known: a node's weight over the total of itself and its active neighbours.

#include "pcsma-error.h"
#include "pcsma-product-form.h"
#include "pcsma-tuner-helper.h"
#include "pcsma-utility-policy.h"
#include "pcsma-utility.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/paper-cases.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <iostream>

/// Each device's p must be as listed.
#define EXPECT_P(network, ...) ExpectP(network, {__VA_ARGS__}, {"p", __FILE__, __LINE__})

namespace ns3::tests
{

namespace
{

using Values = std::vector<double>;
using pcsma::test::PaperCase;

Values
GetP(const Network& network)
{
    Values p;
    for (uint32_t i = 0; i < network.channel->GetNDevices(); ++i)
    {
        p.push_back(network[i]->GetProbability());
    }
    return p;
}

/// An update ignores gains below 1e-7, and utility is quadratic in the error of p.
void
ExpectP(const Network& network, const Values& expected, const Site& site)
{
    for (std::size_t i = 0; i < expected.size(); ++i)
    {
        ExpectNear(GetP(network).at(i), expected[i], 1e-3, site);
    }
}

PcsmaHelper
MakeMac(uint32_t txSlots)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("TxSlots", UintegerValue(txSlots));
    mac.SetDeviceAttribute("Saturated", StringValue("true"));
    return mac;
}

PcsmaTunerHelper
MakeTuning(const char* model = "exact")
{
    PcsmaTunerHelper tuning;
    tuning.SetPolicyAttribute("Model", StringValue(model));
    return tuning;
}

Values
Solve(const Network& network)
{
    const auto exact = pcsma::ProductForm().Bind(network.channel->GetGraph());
    return exact->Evaluate(GetP(network), network.channel->GetTxSlots());
}

/// Takes what is written to std::clog while it lives.
class Log : public std::ostringstream
{
  public:
    ~Log() override
    {
        std::clog.rdbuf(m_original);
    }

  private:
    std::streambuf* m_original{std::clog.rdbuf(rdbuf())};
};

/// A user's policy.
class FunctionPolicy : public PcsmaPolicy
{
  public:
    explicit FunctionPolicy(std::function<PcsmaDecision(const PcsmaSnapshot&)> decide)
        : m_decide(std::move(decide))
    {
    }

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override
    {
        return m_decide(snapshot);
    }

  private:
    std::function<PcsmaDecision(const PcsmaSnapshot&)> m_decide;
};

/// A user's model: exact, but for at most @c maxEdges.
struct SmallModel : pcsma::ProductForm
{
    std::unique_ptr<pcsma::BoundModel> Bind(const pcsma::Graph& graph) const override
    {
        ++nBinds;
        if (graph.GetNEdges() > maxEdges)
        {
            throw pcsma::LimitError("too many edges");
        }
        return ProductForm::Bind(graph);
    }

    std::size_t maxEdges{2};
    mutable int nBinds{0};
};

void
NoteProbability(std::vector<std::string>* notes, uint32_t device, double p)
{
    notes->push_back(Show(Simulator::Now().GetMilliSeconds()) + ":" + Show(device) + "=" + Show(p));
}

void
NoteUtility(Values* utilities, double utility)
{
    utilities->push_back(utility);
}

void
NoteFailure(std::vector<std::string>* reasons, const std::string& reason)
{
    reasons->push_back(reason);
}

void
ReachesPapersOptimum()
{
    const PaperCase problem = pcsma::test::GetTenNodeCase();
    for (const char* model : {"exact", "hybrid"})
    {
        const Network network(problem.graph, 0.1, MakeMac(PaperCase::TX_SLOTS));
        PcsmaTunerHelper tuning = MakeTuning(model);
        tuning.SetWeights(problem.weights);
        Values predicted;
        tuning.Install(network.devices)
            ->TraceConnectWithoutContext("Utility", MakeBoundCallback(NoteUtility, &predicted));
        RunUntil(1500);
        PCSMA_EXPECT_NEAR(pcsma::GetUtility(Solve(network), problem.weights),
                          problem.bestUtility,
                          1e-5);
        PCSMA_EXPECT_EQ(predicted.size(), 2);
        PCSMA_EXPECT_NEAR(predicted.back(), problem.bestUtility, 1e-5);
    }
}

void
SmallBudgetsAddUp()
{
    const PaperCase problem = pcsma::test::GetTenNodeCase();
    const Network network(problem.graph, 0.9, MakeMac(PaperCase::TX_SLOTS));
    PcsmaTunerHelper tuning = MakeTuning();
    tuning.SetWeights(problem.weights);
    tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(4));
    // No decision arrives for five updates, so the warm start must be the policy's own.
    tuning.SetAttribute("ControlDelay", TimeValue(Slots(5000)));
    const Ptr<PcsmaTuner> tuner = tuning.Install(network.devices);
    Values predicted;
    tuner->TraceConnectWithoutContext("Utility", MakeBoundCallback(NoteUtility, &predicted));
    int nEvaluations = 0;
    tuner->AddConstraint([&](const Values&, Values&) {
        ++nEvaluations;
        return -1.0;
    });
    RunUntil(500);
    PCSMA_EXPECT_EQ(nEvaluations, 4);
    RunUntil(25000);
    PCSMA_EXPECT(predicted.at(0) < problem.bestUtility - 0.01);
    PCSMA_EXPECT(predicted.at(1) > predicted.at(0));
    PCSMA_EXPECT_NEAR(predicted.back(), problem.bestUtility, 1e-3);
}

void
DecisionsArriveAfterDelay()
{
    const Network network(pcsma::MakePath(2), 0.1, MakeMac(5));
    PcsmaTunerHelper tuning;
    tuning.SetPolicy("ns3::PcsmaDegreePolicy");
    tuning.SetAttribute("Interval", TimeValue(MilliSeconds(20)));
    tuning.SetAttribute("ControlDelay", TimeValue(MilliSeconds(30)));
    const Ptr<PcsmaTuner> tuner = tuning.Install(network.devices);
    std::vector<std::string> notes;
    tuner->TraceConnectWithoutContext("Probability", MakeBoundCallback(NoteProbability, &notes));
    RunUntil(299);
    EXPECT_P(network, 0.1, 0.1);
    RunUntil(650);
    EXPECT_P(network, 0.5, 0.5);
    tuner->Stop(); // The decisions of 40 and 60 ms are on their way.
    RunUntil(2000);
    tuner->Start(MilliSeconds(5));
    RunUntil(2400);
    PCSMA_EXPECT_EQ(Show(notes), "30:0=0.5 30:1=0.5 50:0=0.5 50:1=0.5 235:0=0.5 235:1=0.5");
}

void
FollowsMobility()
{
    // Node 2 comes within range of node 1 after 0.95 s, and of node 0 after 1.45 s.
    const NodeContainer nodes(3);
    for (uint32_t i = 0; i < 3; ++i)
    {
        const auto model = CreateObject<ConstantVelocityMobilityModel>();
        model->SetPosition({i == 2 ? 24.5 : 5.0 * i, 0, 0});
        model->SetVelocity({i == 2 ? -10.0 : 0, 0, 0});
        nodes.Get(i)->AggregateObject(model);
    }
    PcsmaHelper mac = MakeMac(1);
    mac.SetRange(10);
    const Network network(mac.Install(nodes));
    MakeTuning().Install(network.devices);
    RunUntil(9000);
    EXPECT_P(network, 0.5, 0.5, 0.99);
    RunUntil(12500);
    EXPECT_P(network, 0.5, 1 / 3.0, 0.5);
    RunUntil(17500);
    EXPECT_P(network, 1 / 3.0, 1 / 3.0, 1 / 3.0);
}

void
FollowsJoinsAndLeaves()
{
    const PcsmaHelper mac = MakeMac(1);
    const Network network(pcsma::MakeClique(3), 0.1, mac);
    MakeTuning().Install(network.devices);
    RunUntil(500);
    network[2]->SetPresent(false);
    RunUntil(1500);
    EXPECT_P(network, 0.5, 0.5, 1 / 3.0); // The absent keep their p.
    network[2]->SetPresent(true);
    mac.Install(NodeContainer(1), network.channel);
    network.channel->AddEdge(0, 3);
    RunUntil(2500);
    EXPECT_P(network, 0.25, 1 / 3.0, 1 / 3.0, 0.5);
}

void
FollowsWeights()
{
    const Network network(pcsma::MakePath(3), 0.1, MakeMac(1));
    PcsmaTunerHelper tuning = MakeTuning();
    tuning.SetWeights({3, 1, 1});
    const Ptr<PcsmaTuner> tuner = tuning.Install(network.devices);
    RunUntil(500);
    EXPECT_P(network, 0.75, 0.2, 0.5);
    tuner->SetWeight(0, 0);
    RunUntil(1500);
    EXPECT_P(network, 0, 0.5, 0.5);
    tuner->SetWeight(0, 2);
    RunUntil(2500);
    EXPECT_P(network, 2 / 3.0, 0.25, 0.5);
}

void
FollowsBacklog()
{
    const Network network(pcsma::MakeClique(3), 0.1, MakeMac(1));
    network[2]->SetSaturated(false);
    const Ptr<PcsmaTuner> tuner = MakeTuning().Install(network.devices);
    RunUntil(500);
    EXPECT_P(network, 0.5, 0.5, 0.1);
    network.Send(2, 0); // Its 8 attempts cannot fill a fifth of an interval but by a rare chance.
    tuner->SetAttribute("BacklogThreshold", DoubleValue(0.2));
    RunUntil(1500);
    EXPECT_P(network, 0.5, 0.5, 0.1);
    for (int packet = 0; packet < 90; ++packet)
    {
        network.Send(2, 0);
    }
    RunUntil(2500);
    EXPECT_P(network, 1 / 3.0, 1 / 3.0, 1 / 3.0);
    RunUntil(5500);
    EXPECT_P(network, 0.5, 0.5);

    network.SetAll("Saturated", StringValue("false"));
    RunUntil(8500);
    PCSMA_EXPECT_EQ(tuner->GetNFailures(), 0);
}

void
TakesFairnessBoundsAndConstraints()
{
    const Network network(pcsma::MakePath(2), 0.1, MakeMac(1));
    PcsmaTunerHelper tuning = MakeTuning();
    tuning.SetWeights({8, 1});
    tuning.SetAttribute("Fairness", DoubleValue(2));
    tuning.SetPolicyAttribute("ConstraintTolerance", DoubleValue(1e-4));
    const Ptr<PcsmaTuner> tuner = tuning.Install(network.devices);
    RunUntil(500);
    EXPECT_P(network, 2 / 3.0, 1 / 3.0); // These minimise 8 / p^2 + 1 / (1 - p)^2.
    tuner->SetAttribute("Fairness", DoubleValue(1));
    tuner->SetBounds(0, 0.2, 0.6);
    RunUntil(1500);
    EXPECT_P(network, 0.6, 1 / 9.0);
    tuner->AddConstraint([](const Values& p, Values& gradient) {
        gradient[1] = -1;
        return 0.3 - p[1];
    });
    RunUntil(4500);
    EXPECT_P(network, 0.6, 0.3);
}

void
MeetsMinimumsOnSmallBudgets()
{
    const PaperCase problem = pcsma::test::GetTenNodeCase();
    for (const uint32_t budget : {5U, 20U, 100U})
    {
        const Log log;
        const Network network(problem.graph, 0.1, MakeMac(5));
        PcsmaTunerHelper tuning = MakeTuning();
        tuning.SetMinThroughputs({0, 0, 0.4, 0, 0, 0, 0.35, 0, 0, 0});
        tuning.SetPolicyAttribute("MaxEvaluations", UintegerValue(budget));
        tuning.Install(network.devices);
        RunUntil(1000.0 * 500 / budget);
        // Without minimums both have less than 0.2. No more is given than the tolerance asks.
        PCSMA_EXPECT_NEAR(Solve(network)[2], 0.4 * 1.006, 0.4 * 0.006);
        PCSMA_EXPECT_NEAR(Solve(network)[6], 0.35 * 1.006, 0.35 * 0.006);
    }
}

void
LeavesOtherDevicesAlone()
{
    const Network network(pcsma::MakeClique(3), 0.1, MakeMac(1));
    PcsmaTunerHelper tuning = MakeTuning();
    tuning.SetWeights({2});
    tuning.Install(NetDeviceContainer(network[1]));
    RunUntil(500);
    EXPECT_P(network, 0.1, 0.5, 0.1);
}

void
FollowsRngRun()
{
    const auto simulate = [](uint64_t run) {
        RngSeedManager::SetRun(run);
        const Network network(pcsma::MakeRing(5), 0.1, MakeMac(5));
        network[0]->SetSaturated(false);
        for (int packet = 0; packet < 50; ++packet)
        {
            network.Send(0, 1);
        }
        PcsmaTunerHelper tuning;
        tuning.SetAttribute("Interval", TimeValue(Slots(300)));
        std::vector<std::string> notes;
        tuning.Install(network.devices)
            ->TraceConnectWithoutContext("Probability", MakeBoundCallback(NoteProbability, &notes));
        RunUntil(4000);
        PCSMA_EXPECT(notes.size() > 50);
        return Show(notes) + Show(network.GetCounters());
    };
    const uint64_t original = RngSeedManager::GetRun();
    PCSMA_EXPECT_EQ(simulate(7), simulate(7));
    PCSMA_EXPECT(simulate(7) != simulate(8));
    RngSeedManager::SetRun(original);
}

void
TakesUsersPolicy()
{
    const Log log;
    const Network network(pcsma::MakePath(4), 0.1, MakeMac(3));
    network[3]->SetPresent(false);
    const Ptr<PcsmaTuner> tuner = MakeTuning().Install(network.devices);
    tuner->SetWeight(1, 4);
    PcsmaSnapshot seen;
    tuner->SetPolicy(CreateObject<FunctionPolicy>([&](const PcsmaSnapshot& snapshot) {
        seen = snapshot;
        return PcsmaDecision{{0.2, 0.3, 1, 0.4}, -1, {"a guess"}};
    }));
    RunUntil(1500);
    EXPECT_P(network, 0.2, 0.3, 0.99, 0.1);
    PCSMA_EXPECT_EQ(seen.graph, "0-1 1-2");
    PCSMA_EXPECT_EQ(seen.txSlots, 3);
    PCSMA_EXPECT_EQ(seen.goal.weights, "1 4 1 0");
    PCSMA_EXPECT_EQ(seen.goal.start, GetP(network));
    PCSMA_EXPECT_EQ(log.str(), "PcsmaTuner: at 0 s: a guess\n");
}

void
FailureKeepsLastGoodP()
{
    const Log log;
    const Network network(pcsma::MakePath(3), 0.1, MakeMac(1));
    const Ptr<PcsmaTuner> tuner = MakeTuning().Install(network.devices);
    const auto model = std::make_shared<SmallModel>();
    DynamicCast<PcsmaUtilityPolicy>(tuner->GetPolicy())->SetModel(model);
    std::vector<std::string> reasons;
    tuner->TraceConnectWithoutContext("UpdateFailed", MakeBoundCallback(NoteFailure, &reasons));
    RunUntil(1500);
    const Values good = GetP(network);
    network.channel->AddEdge(0, 2);
    RunUntil(3500);
    PCSMA_EXPECT_EQ(GetP(network), good);
    PCSMA_EXPECT_EQ(reasons, "too many edges too many edges");
    PCSMA_EXPECT_EQ(
        log.str(),
        "PcsmaTuner: at 0.2 s: keeping the last good p until an update succeeds: too many edges\n");
    PCSMA_EXPECT_EQ(model->nBinds, 2); // once for each graph

    network.channel->RemoveEdge(0, 1);
    RunUntil(4500);
    EXPECT_P(network, 0.5, 0.5, 1 / 3.0);
    tuner->SetMinThroughput(0, 0.6);
    tuner->SetMinThroughput(2, 0.6);
    RunUntil(50500);
    EXPECT_P(network, 0.5, 0.5, 1 / 3.0);
    PCSMA_EXPECT(reasons.back().find("minimum throughput: node 0") != std::string::npos);

    // A long spell of minimums that cannot be met must leave no trace.
    tuner->SetMinThroughput(2, 0);
    tuner->SetMinThroughput(0, 0.1);
    RunUntil(51500);
    EXPECT_P(network, 0.5, 0.5, 1 / 3.0);
    PCSMA_EXPECT_EQ(tuner->GetNFailures(), 2 + 46);

    tuner->SetPolicy(CreateObject<FunctionPolicy>([](const PcsmaSnapshot&) {
        return PcsmaDecision{{0.2, NAN, 0.2}, 0, {}};
    }));
    RunUntil(52500);
    EXPECT_P(network, 0.5, 0.5, 1 / 3.0);
    PCSMA_EXPECT_EQ(reasons.back(), "the policy did not give one p in [0, 1] for each device");
}

void
BadTunerSettingsAreRefused()
{
    const Network network(pcsma::MakePath(2), 0.1);
    PCSMA_EXPECT_REFUSED(MakeTuning("missing.safetensors").Install(network.devices), "missing");
    PcsmaTunerHelper tuning = MakeTuning();
    tuning.SetWeights({1});
    PCSMA_EXPECT_REFUSED(tuning.Install(network.devices), "1 weights given for 2 devices");
    tuning.SetWeights({1, -1});
    PCSMA_EXPECT_REFUSED(tuning.Install(network.devices), "weight of device 1");

    const Ptr<PcsmaTuner> tuner = MakeTuning().Install(network.devices);
    PCSMA_EXPECT_REFUSED(MakeTuning().Install(network.devices), "only one tuner");
    PCSMA_EXPECT_REFUSED(tuner->SetWeight(2, 1), "no device 2");
    PCSMA_EXPECT_REFUSED(tuner->SetWeight(0, NAN), "must be finite");
    PCSMA_EXPECT_REFUSED(tuner->SetMinThroughput(0, 2), "[0, 1]");
    PCSMA_EXPECT_REFUSED(tuner->SetBounds(0, 0.6, 0.5), "the lower first");
    PCSMA_EXPECT_REFUSED(tuner->SetPolicy(nullptr), "null");
    PCSMA_EXPECT_REFUSED(CreateObject<PcsmaTuner>()->Start(), "needs a channel");
}

void
TeardownReleasesTuner()
{
    Ptr<PcsmaPolicy> policy;
    {
        const Network network(pcsma::MakePath(2), 0.1, MakeMac(5));
        policy = MakeTuning().Install(network.devices)->GetPolicy();
        RunUntil(1500);
        PCSMA_EXPECT(network.channel->GetObject<PcsmaTuner>());
    }
    PCSMA_EXPECT_EQ(policy->GetReferenceCount(), 1);
}

MacSuite g_suite("pcsma-tuner",
                 {{"it reaches the paper's optimum", ReachesPapersOptimum},
                  {"small budgets add up through warm starts", SmallBudgetsAddUp},
                  {"decisions arrive after the control delay", DecisionsArriveAfterDelay},
                  {"it follows mobility", FollowsMobility},
                  {"it follows joins and leaves", FollowsJoinsAndLeaves},
                  {"it follows weights", FollowsWeights},
                  {"it follows the backlog", FollowsBacklog},
                  {"it takes fairness, bounds and constraints", TakesFairnessBoundsAndConstraints},
                  {"it meets minimums on small budgets", MeetsMinimumsOnSmallBudgets},
                  {"it leaves other devices alone", LeavesOtherDevicesAlone},
                  {"it follows RngRun", FollowsRngRun},
                  {"it takes a user's policy", TakesUsersPolicy},
                  {"a failed update keeps the last good p", FailureKeepsLastGoodP},
                  {"bad settings are refused", BadTunerSettingsAreRefused},
                  {"teardown releases the tuner", TeardownReleasesTuner}});

} // namespace

} // namespace ns3::tests
