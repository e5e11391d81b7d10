// SPDX-License-Identifier: GPL-2.0-only

// Tuners under traffic. With T = 1 nobody defers, so the best p is known: a node's weight, over the
// total weight of its own link and those that it can harm.

#include "pcsma-distributed-policy.h"
#include "pcsma-flow-helper.h"
#include "pcsma-product-form.h"
#include "pcsma-tuner-helper.h"
#include "pcsma-utility-policy.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/temporary-folder.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

using Values = std::vector<double>;

constexpr std::array POLICIES{"ns3::PcsmaUtilityPolicy", "ns3::PcsmaDistributedPolicy"};

Ptr<PcsmaTuner>
Tune(const Network& network, const char* policy = POLICIES[0])
{
    PcsmaTunerHelper tuning;
    tuning.SetPolicy(policy);
    return tuning.Install(network.devices);
}

/// Flows of real packets, of which a tuner is told nothing.
struct Scenario : Network
{
    Scenario(const pcsma::Graph& graph,
             const std::vector<pcsma::Flow>& paths,
             pcsma::Reception::Rule rule = pcsma::Reception::SAME_SLOT)
        : Network(PcsmaHelper().InstallWithoutTraffic(
              NodeContainer(graph.GetNNodes()),
              {graph, {std::vector<uint32_t>(graph.GetNNodes(), 1)}, {}, {rule}})),
          flows(devices, paths),
          nFlows(paths.size())
    {
        flows.AssignStreams(100);
    }

    /// The packets that each flow delivers in a slot, from slot 30,000 to 50,000.
    Values Measure() const
    {
        Values rates(nFlows);
        for (const double end : {3e4, 5e4})
        {
            RunUntil(end);
            for (uint32_t i = 0; i < nFlows; ++i)
            {
                rates[i] = static_cast<double>(flows.GetCounters(i).delivered) / 2e4 - rates[i];
            }
        }
        return rates;
    }

    PcsmaFlowHelper flows;
    std::size_t nFlows;
};

/// Four standard errors of a rate over 20,000 slots, which is at most that of a fair coin.
constexpr double NOISE = 0.015;

/// The default policy, which keeps what it was last shown.
struct Witness : PcsmaUtilityPolicy
{
    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override
    {
        last = snapshot;
        return PcsmaUtilityPolicy::Decide(snapshot);
    }

    PcsmaSnapshot last;
};

void
LightLoadsArrive()
{
    // Five nodes wake together: for one packet each, or for a burst that a lone node began.
    for (const char* policy : POLICIES)
    {
        for (const uint32_t burst : {1, 8})
        {
            const Network network(pcsma::MakeClique(6), 0.1);
            Tune(network, policy);
            for (uint32_t i = 0; i < 90; ++i)
            {
                network.Send(1, 0);
            }
            for (uint32_t round = 0; round < 200 / burst; ++round)
            {
                RunUntil(5000 + 500 * burst * round);
                for (uint32_t i = 0; i < 5 * burst; ++i)
                {
                    network.Send(1 + i % 5, 0);
                }
            }
            RunUntil(110000);
            uint64_t delivered = 0;
            for (uint32_t node = 1; node <= 5; ++node)
            {
                delivered += network[node]->GetTrafficCounters().delivered;
            }
            PCSMA_EXPECT_NEAR(static_cast<double>(delivered), 1090, 10);
        }
    }
}

/// Ten clients send to node 0, which answers one packet in @p perReply. Under a window, each answer
/// lets as many more go. Without one, they send 500 packets a second in all.
struct Cell : Network
{
    Cell(uint32_t perReply, uint32_t window)
        : Network(pcsma::MakeClique(11), 0.1)
    {
        for (uint32_t i = 0; i <= 10; ++i)
        {
            (*this)[i]->SetReceiveCallback(NetDevice::ReceiveCallback(
                [=, self = this](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address& from) {
                    self->Receive(i,
                                  (*self)[0]->FindReceiver(Mac48Address::ConvertFrom(from)),
                                  perReply,
                                  window > 0);
                    return true;
                }));
            for (uint32_t k = 0; i > 0 && k < (window > 0 ? window : 1000); ++k)
            {
                Simulator::Schedule(Slots(200 * k + 20 * i), [i, this] { Send(i, 0, 1000); });
            }
        }
    }

    void Receive(uint32_t node, uint32_t from, uint32_t perReply, bool isPaced)
    {
        ++(node == 0 ? received[from] : nReplies);
        if (node == 0 && received[from] % perReply == 0)
        {
            Send(0, from, 40);
        }
        for (uint32_t k = 0; node > 0 && isPaced && k < perReply; ++k)
        {
            Send(node, 0, 1000);
        }
    }

    std::array<uint32_t, 11> received{};
    uint32_t nReplies{0};
};

void
RepliesPaceTheirFlows()
{
    // The replies in the second half of a run that starts at p.
    const auto count = [](double p, Ptr<PcsmaPolicy> policy) {
        Cell cell(2, 16);
        cell.SetAll("RetryLimit", UintegerValue(100));
        PcsmaHelper::SetProbabilities(cell.devices, Values(11, p));
        if (policy)
        {
            Tune(cell)->SetPolicy(policy);
        }
        RunUntil(1e5);
        const uint32_t before = cell.nReplies;
        RunUntil(2e5);
        return cell.nReplies - before;
    };
    const auto witness = CreateObject<Witness>();
    const double best = count(0.15, nullptr); // the best single p
    PCSMA_EXPECT(count(0.4, nullptr) < 0.7 * best);
    PCSMA_EXPECT(count(0.4, witness) > 0.98 * best);

    // Each client's data is paced, and the replies to it are not.
    std::vector kinds(2, std::vector<uint32_t>(2));
    for (const PcsmaFlow& flow : witness->last.flows)
    {
        ++kinds[flow.path[0] > 0][flow.isPaced];
    }
    PCSMA_EXPECT_EQ(Show(kinds[0]) + ", " + Show(kinds[1]), "10 0, 0 10");
}

void
EchoesAreNotThrottled()
{
    Cell cell(1, 0);
    Tune(cell);
    RunUntil(2.1e5);
    PCSMA_EXPECT_NEAR(cell.nReplies, 10000, 100);
}

void
FindsFlows()
{
    const Scenario scenario(pcsma::MakePath(4),
                            {{{0, 1, 2, 3}, 0.02}, {{2, 1}, 0.01}, {{3}, 0.01}});
    const auto witness = CreateObject<Witness>();
    Tune(scenario)->SetPolicy(witness);
    bool isTagged = false;
    scenario[3]->TraceConnectWithoutContext(
        "MacRx",
        Callback<void, Ptr<const Packet>>(
            [&](Ptr<const Packet> packet) { isTagged |= packet->GetByteTagIterator().HasNext(); }));
    RunUntil(1e5);
    std::map<std::string, double> rates;
    for (const PcsmaFlow& flow : witness->last.flows)
    {
        rates[Show(flow.path)] = flow.isStray ? 0 : flow.rate;
    }
    for (const auto& [path, load] : {std::pair("0 1 2 3", 0.02), {"2 1", 0.01}, {"3", 0.01}})
    {
        PCSMA_EXPECT_NEAR(rates[path], load, 4 * std::sqrt(load / 1e5));
        rates.erase(path);
    }
    for (const auto& [path, rate] : rates)
    {
        PCSMA_EXPECT_NEAR(rate, 0, 1e-3);
    }
    PCSMA_EXPECT(!isTagged);
}

void
SparesHiddenTerminals()
{
    // Node 2 harms the link from 0, and does not hear it. So their p are 1/2 and the greatest.
    for (const char* policy : POLICIES)
    {
        const Scenario scenario(pcsma::MakePath(4),
                                {{{0, 1}}, {{2, 3}}},
                                pcsma::Reception::HIDDEN_TERMINALS);
        Tune(scenario, policy);
        const Values rates = scenario.Measure();
        PCSMA_EXPECT_NEAR(std::sqrt(rates[0] * rates[1]), std::sqrt(0.99 * 0.25), NOISE);
    }
}

void
ServesWholePaths()
{
    // Three links that all conflict, of which one flow needs two. If it gets a and the other b,
    // then p (1 - p) (1 - q) = a and (1 - p)^2 q = b, and a b is greatest at p = 1/4 and q = 1/2.
    const double best = std::sqrt(3.0 / 32 * 9 / 32);
    for (const char* policy : POLICIES)
    {
        const Scenario scenario(pcsma::MakeClique(3), {{{0, 1, 2}}, {{2, 0}}});
        Tune(scenario, policy);
        const Values rates = scenario.Measure();
        PCSMA_EXPECT_NEAR(std::sqrt(rates[0] * rates[1]), best, NOISE);
    }
}

void
ClearsFramesForBrokenLinks()
{
    // Twenty rivals keep p near 0.02, at which 800 attempts would take some 7 s.
    const Network network(pcsma::MakeClique(22), 0.02);
    for (uint32_t i = 2; i < 22; ++i)
    {
        network[i]->SetAttribute("Saturated", BooleanValue(true));
    }
    Tune(network);
    RunUntil(5500);
    network.channel->RemoveEdge(0, 1);
    for (uint32_t i = 0; i < 100; ++i)
    {
        network.Send(0, 1);
    }
    RunUntil(35500);
    PCSMA_EXPECT_EQ(network[0]->GetTrafficCounters().retryDrops, 100);
}

void
TakesFlowGoals()
{
    // Two rivals get p^2 and (1 - p)^2.
    const std::vector<pcsma::Flow> rivals{{{0, 2}}, {{1, 2}}};
    {
        const Scenario scenario(pcsma::MakeClique(3), rivals);
        const Ptr<PcsmaTuner> tuner = Tune(scenario);
        tuner->SetFlowWeight(0, 2, 3);
        PCSMA_EXPECT_NEAR(scenario.Measure()[0], 0.75 * 0.75, NOISE);
        PCSMA_EXPECT_REFUSED(tuner->SetFlowWeight(0, 0, 1), "to itself");
        PCSMA_EXPECT_REFUSED(tuner->SetFlowMinThroughput(0, 3, 0.1), "no device 3");
    }
    {
        const Scenario scenario(pcsma::MakeClique(3), rivals);
        Tune(scenario)->SetFlowMinThroughput(1, 2, 0.49);
        const Values rates = scenario.Measure();
        PCSMA_EXPECT_NEAR(rates[0], 0.09, NOISE);
        PCSMA_EXPECT_NEAR(rates[1], 0.49, NOISE);
    }
    Values delays;
    for (const double limit : {0, 3})
    {
        const Scenario scenario(pcsma::MakeClique(3), {{{0, 2}, 0.1}, {{1, 2}}});
        Tune(scenario)->SetFlowMaxDelay(0, 2, Slots(limit));
        RunUntil(3e4);
        const PcsmaTrafficCounters before = scenario.flows.GetCounters(0);
        RunUntil(1e5);
        delays.push_back((scenario.flows.GetCounters(0) - before).delays.GetMean());
    }
    // The limit binds. The tuner aims at 95% of it, and also counts the half slot for which a
    // packet waits for its first slot to begin.
    PCSMA_EXPECT(delays[0] > 6);
    PCSMA_EXPECT_NEAR(delays[1] + 0.5, 0.95 * 3, 0.24);
}

void
AddPrediction(Values* sums, const PcsmaFlow& flow, double predicted, double measured)
{
    if (flow.path.size() == 3)
    {
        *sums = {sums->at(0) + predicted, sums->at(1) + measured};
    }
}

/// Predicted over measured, up to a slot, for two hops of which the second loses half.
double
MeasureBias(Ptr<PcsmaUtilityPolicy> policy, double from, double to)
{
    const Scenario scenario(pcsma::MakePath(3), {{{0, 1, 2}}});
    const auto errors = CreateObject<RateErrorModel>();
    errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    errors->SetRate(0.5);
    errors->AssignStreams(200);
    scenario[2]->SetReceiveErrorModel(errors);
    const Ptr<PcsmaTuner> tuner = Tune(scenario);
    tuner->SetPolicy(policy);
    RunUntil(from);
    Values sums(2);
    tuner->TraceConnectWithoutContext("Prediction", MakeBoundCallback(&AddPrediction, &sums));
    RunUntil(to);
    return sums[0] / sums[1];
}

void
LearnsLossyLinks()
{
    // Some 3,000 packets arrive, so four standard errors are 7%.
    const auto learning = CreateObject<PcsmaUtilityPolicy>();
    PCSMA_EXPECT_NEAR(MeasureBias(learning, 3e4, 5e4), 1, 0.07);
    const auto makeFrozen = [] {
        return CreateObjectWithAttributes<PcsmaUtilityPolicy>("Learning", BooleanValue(false));
    };
    PCSMA_EXPECT(MeasureBias(makeFrozen(), 3e4, 5e4) > 1.3);

    const pcsma::test::TemporaryFolder folder;
    learning->SaveLearning(folder.Path("learned.csv"));
    const auto heir = makeFrozen();
    heir->LoadLearning(folder.Path("learned.csv"));
    folder.Write("bad.csv", "sender,receiver,measured,predicted\n1,2,many,3\n");
    PCSMA_EXPECT_REFUSED(heir->LoadLearning(folder.Path("bad.csv")), "bad.csv:2");
    PCSMA_EXPECT_REFUSED(heir->LoadLearning(folder.Path("none.csv")), "cannot be opened");
    PCSMA_EXPECT_NEAR(MeasureBias(heir, 3e4, 5e4), 1, 0.07);
}

/// A model by which nobody hears anybody.
struct DeafModel : pcsma::ProductForm
{
    std::unique_ptr<pcsma::BoundModel> Bind(const pcsma::Graph& graph) const override
    {
        return ProductForm::Bind(pcsma::Graph(graph.GetNNodes(), {}));
    }
};

void
GoesBackOnHarm()
{
    // The model asks for p = 0.99, at which nothing arrives. Each node's share at p is
    // T p (1 - p)^4 / (T - (T - 1) (1 - p)^5).
    const Network network(pcsma::MakeClique(5), 0.1);
    network.Saturate(Values(5, 0.1));
    DynamicCast<PcsmaUtilityPolicy>(Tune(network)->GetPolicy())
        ->SetModel(std::make_shared<DeafModel>());
    PcsmaStatsHelper stats(network.devices, Seconds(20), Seconds(40));
    RunUntil(4e5);
    const double untuned = 0.5 * std::pow(0.9, 4) / (5 - 4 * std::pow(0.9, 5));
    double mean = 0;
    for (const double throughput : stats.GetStats().GetThroughput())
    {
        mean += throughput / 5;
    }
    PCSMA_EXPECT_NEAR(mean, untuned, 0.03 * untuned);
}

void
FollowsRngRunAlone()
{
    const uint64_t original = RngSeedManager::GetRun();
    for (const char* policy : POLICIES)
    {
        std::vector<std::string> results;
        for (const uint64_t run : {7, 8, 7})
        {
            RngSeedManager::SetRun(run);
            const Scenario scenario(pcsma::MakePath(4), {{{0, 1, 2}, 0.3}, {{3, 2}, 0.3}});
            Tune(scenario, policy);
            RunUntil(1e4);
            results.push_back(Show(scenario.GetCounters()));
        }
        PCSMA_EXPECT_EQ(results[0], results[2]);
        PCSMA_EXPECT(results[0] != results[1]);
    }
    RngSeedManager::SetRun(original);
}

/// Passes on the highest index that it has heard of, and shows it in its p.
class Gossip : public PcsmaAgent
{
    double Decide(const PcsmaLocalView& view, PcsmaMessage& message) override
    {
        message = {static_cast<float>(view.node)};
        for (const auto& [neighbour, last] : view.neighbours)
        {
            message[0] = std::max(message[0], last->empty() ? 0 : last->front());
        }
        return message[0] / 8;
    }
};

Ptr<PcsmaDistributedPolicy>
InstallGossip(const Network& network, double lossRate)
{
    auto policy = CreateObjectWithAttributes<PcsmaDistributedPolicy>("MessageLossRate",
                                                                     DoubleValue(lossRate));
    policy->SetAgentFactory([](uint32_t) { return CreateObject<Gossip>(); });
    Tune(network)->SetPolicy(policy);
    return policy;
}

void
MessagesGoOneHop()
{
    const Network network(pcsma::MakePath(4), 0.1);
    const auto policy = InstallGossip(network, 0);
    double slot = -500;
    for (const char* p : {"0 0.125 0.25 0.375", "0.125 0.25 0.375 0.375", "0.25 0.375 0.375 0.375"})
    {
        RunUntil(slot += 1000);
        PCSMA_EXPECT_EQ(PcsmaHelper::GetProbabilities(network.devices), p);
    }
    PCSMA_EXPECT_EQ(policy->GetNMessages(), 12);
    PCSMA_EXPECT_EQ(policy->GetNBytes(), 48);
    PCSMA_EXPECT_EQ(policy->GetNLost(), 0);
}

void
MessagesAreLost()
{
    // 6,000 receptions, so four standard deviations are 124.
    const Network network(pcsma::MakePath(4), 0.1);
    const auto policy = InstallGossip(network, 0.2);
    RunUntil(999500);
    PCSMA_EXPECT_NEAR(static_cast<double>(policy->GetNLost()), 1200, 124);
}

MacSuite g_suite("pcsma-traffic-tuning",
                 {{"light loads arrive, periodic or bursty", LightLoadsArrive},
                  {"replies pace their flows", RepliesPaceTheirFlows},
                  {"echoes are not throttled", EchoesAreNotThrottled},
                  {"it finds flows from hop to hop", FindsFlows},
                  {"it spares hidden terminals", SparesHiddenTerminals},
                  {"it serves whole paths", ServesWholePaths},
                  {"it clears frames for a broken link", ClearsFramesForBrokenLinks},
                  {"it takes flows' weights, minimums and delays", TakesFlowGoals},
                  {"it learns lossy links, and saves that", LearnsLossyLinks},
                  {"it goes back on a harmful decision", GoesBackOnHarm},
                  {"it follows RngRun alone", FollowsRngRunAlone},
                  {"a message goes one hop an update", MessagesGoOneHop},
                  {"messages are lost at the given rate", MessagesAreLost}});

} // namespace

} // namespace ns3::tests
