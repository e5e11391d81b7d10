// SPDX-License-Identifier: GPL-2.0-only

// The slot engine, which skips slots, against a plain twin that visits every node in every slot.

#include "engine/slot-engine.h"
#include "test/ns3/mac-fixture.h"

#include <cmath>
#include <set>

namespace ns3::tests
{

namespace
{

/// The protocol as the manual states it. It shares only the random draws with the engine.
class PlainEngine
{
  public:
    PlainEngine(uint32_t nNodes, uint32_t txSlots, bool overlapLoss)
        : m_nodes(nNodes),
          m_txSlots(txSlots),
          m_overlapLoss(overlapLoss)
    {
        for (uint32_t i = 0; i < nNodes; ++i)
        {
            m_nodes[i].countdown.SetSeed(i);
        }
    }

    void SetProbability(uint32_t i, double p)
    {
        if (p != m_nodes[i].p)
        {
            m_nodes[i].p = p;
            m_nodes[i].countdown.SetProbability(p);
            Draw(m_nodes[i]);
        }
    }

    void SetActivity(uint32_t i, bool present, bool backlogged)
    {
        Node& node = m_nodes[i];
        if (present && backlogged && !node.IsActive())
        {
            Draw(node);
            node.headSince = node.slotsLeft > 0 ? node.headSince : m_slot;
        }
        node.present = present;
        node.backlogged = backlogged;
        if (present)
        {
            return;
        }
        if (node.slotsLeft > 0)
        {
            node.slotsLeft = 0;
            ++node.counters.attempts;
            node.counters.collisions += node.collided;
        }
        for (Node& other : m_nodes)
        {
            other.listeners.erase(i);
        }
    }

    void SetEdge(uint32_t a, uint32_t b, bool joined)
    {
        for (const auto& [from, to] : {pcsma::Edge{a, b}, pcsma::Edge{b, a}})
        {
            if (joined)
            {
                m_nodes[from].neighbours.insert(to);
            }
            else
            {
                m_nodes[from].neighbours.erase(to);
                m_nodes[from].listeners.erase(to);
            }
        }
        MarkOverlaps();
    }

    void RunThrough(uint64_t last)
    {
        while (m_slot <= last)
        {
            if (m_slot > 0)
            {
                EndSlot();
            }
            BeginSlot();
        }
    }

    const PcsmaCounters& GetCounters(uint32_t i) const
    {
        return m_nodes[i].counters;
    }

  private:
    struct Node
    {
        pcsma::Countdown countdown;
        double p{0};
        bool present{true};
        bool backlogged{false};
        bool collided{false};
        uint32_t slotsLeft{0};
        uint64_t wait{0};
        uint64_t headSince{0};
        std::set<uint32_t> neighbours;
        std::set<uint32_t> listeners; ///< who has heard all of its frame
        std::set<uint32_t> garbledAt;
        PcsmaCounters counters;

        bool IsActive() const
        {
            return present && backlogged;
        }
    };

    void Draw(Node& node) const
    {
        node.wait = node.p > 0 ? node.countdown.Draw(m_slot) : 0;
    }

    /// The frames that the node sends or hears.
    uint32_t CountFrames(const Node& node) const
    {
        uint32_t count = node.slotsLeft > 0;
        for (uint32_t neighbour : node.neighbours)
        {
            count += m_nodes[neighbour].slotsLeft > 0;
        }
        return count;
    }

    void MarkOverlaps()
    {
        for (uint32_t i = 0; m_overlapLoss && i < m_nodes.size(); ++i)
        {
            if (CountFrames(m_nodes[i]) > 1)
            {
                for (uint32_t neighbour : m_nodes[i].neighbours)
                {
                    m_nodes[neighbour].garbledAt.insert(i);
                }
            }
        }
    }

    void BeginSlot()
    {
        std::vector<Node*> starters;
        for (Node& node : m_nodes)
        {
            if (node.IsActive() && node.p > 0 && CountFrames(node) == 0 && node.wait-- == 0)
            {
                starters.push_back(&node);
            }
        }
        ++m_slot;
        for (Node* node : starters)
        {
            node->slotsLeft = m_txSlots;
            Draw(*node);
        }
        for (Node* node : starters)
        {
            node->collided = CountFrames(*node) > 1;
            node->garbledAt.clear();
            node->listeners.clear();
            for (uint32_t neighbour : node->neighbours)
            {
                if (m_nodes[neighbour].present)
                {
                    node->listeners.insert(neighbour);
                }
            }
        }
        MarkOverlaps();
    }

    void EndSlot()
    {
        for (Node& node : m_nodes)
        {
            ++node.counters.slots;
            node.counters.backloggedSlots += node.IsActive();
            node.counters.airSlots += node.slotsLeft > 0;
            if (node.slotsLeft == 0 || --node.slotsLeft > 0)
            {
                continue;
            }
            bool lost = node.collided;
            for (uint32_t listener : node.listeners)
            {
                lost |= node.garbledAt.count(listener) > 0;
            }
            ++node.counters.attempts;
            node.counters.collisions += node.collided;
            if (!lost)
            {
                ++node.counters.successes;
                node.counters.delaySlots += m_slot - m_txSlots - node.headSince;
                node.headSince = m_slot;
            }
        }
    }

    std::vector<Node> m_nodes;
    uint32_t m_txSlots;
    bool m_overlapLoss;
    uint64_t m_slot{0}; ///< the next to begin
};

/// Make the same random changes to both engines, with pauses both short and long between them.
void
CompareEngines(uint32_t nNodes, uint32_t txSlots, bool overlapLoss, uint32_t nChanges)
{
    pcsma::Random random(nNodes, txSlots);
    PlainEngine plain(nNodes, txSlots, overlapLoss);
    pcsma::SlotEngine engine;
    engine.SetReception(
        {overlapLoss ? pcsma::Reception::HIDDEN_TERMINALS : pcsma::Reception::SAME_SLOT});
    const auto setP = [&](uint32_t node, double p) {
        plain.SetProbability(node, p);
        engine.SetProbability(node, p);
    };
    const auto setEdge = [&](uint32_t a, uint32_t b, bool joined) {
        plain.SetEdge(a, b, joined);
        engine.SetEdge(a, b, joined);
    };
    std::vector<bool> backlogged(nNodes, true);
    for (uint32_t i = 0; i < nNodes; ++i)
    {
        engine.AddNode();
        engine.SetSeed(i, i);
        engine.SetTxSlots(i, txSlots);
        engine.SetBacklogged(i, true);
        plain.SetActivity(i, true, true);
        setP(i, random.Uniform());
    }
    for (const auto& [a, b] : pcsma::MakeErdosRenyi(nNodes, 2.0 / nNodes, random).GetEdges())
    {
        setEdge(a, b, true);
    }

    uint64_t slot = 0;
    for (uint32_t change = 0; change < nChanges; ++change)
    {
        slot += random.Below(change % 10 == 0 ? 150 : 3);
        plain.RunThrough(slot);
        engine.RunThrough(slot, nullptr);
        const uint32_t node = random.Below(nNodes);
        switch (random.Below(5))
        {
        case 0:
            setP(node, std::clamp(random.Uniform(-0.1, 1.1), 0.0, 1.0));
            break;
        case 1:
            backlogged[node] = random.Below(4) > 0;
            engine.SetBacklogged(node, backlogged[node]);
            break;
        case 2:
            engine.SetPresent(node, random.Below(4) > 0);
            break;
        default:
            setEdge(node, (node + 1 + random.Below(nNodes - 1)) % nNodes, random.Below(2) > 0);
        }
        plain.SetActivity(node, engine.IsPresent(node), backlogged[node]);
    }
    for (uint32_t i = 0; i < nNodes; ++i)
    {
        PCSMA_EXPECT_EQ(engine.GetCounters(i), plain.GetCounters(i));
    }
}

void
MatchesTwinUnderChange()
{
    for (const bool overlapLoss : {false, true})
    {
        for (const uint32_t txSlots : {1, 2, 3, 5, 8, 40})
        {
            CompareEngines(4, txSlots, overlapLoss, 600);
            CompareEngines(7, txSlots, overlapLoss, 300);
        }
    }
}

void
MatchesTwinAtMaskWidth()
{
    for (const uint32_t nNodes : {63, 64, 65, 70})
    {
        CompareEngines(nNodes, 3, false, 60);
    }
}

void
CountdownIsGeometric()
{
    constexpr uint32_t N_DRAWS = 50000;
    for (const double p : {0.01, 0.2, 0.5, 0.9, 1.0})
    {
        pcsma::Countdown countdown;
        countdown.SetSeed(7);
        countdown.SetProbability(p);
        std::vector<uint64_t> waits;
        for (uint32_t slot = 0; slot < N_DRAWS; ++slot)
        {
            waits.push_back(countdown.Draw(slot));
        }
        for (const uint64_t least : {1, 2, 3, 4, 5, 6, 20, 200})
        {
            const auto count = std::count_if(waits.begin(), waits.end(), [least](uint64_t wait) {
                return wait >= least;
            });
            const double tail = std::pow(1 - p, least);
            PCSMA_EXPECT_NEAR(count, N_DRAWS * tail, 5 * std::sqrt(N_DRAWS * tail * (1 - tail)));
        }
    }
}

void
TinyProbabilityNeverStarts()
{
    Network network(pcsma::MakePath(3), 0);
    network.Saturate({1e-300, 1, 5e-324});
    RunUntil(10000);
    PCSMA_EXPECT_EQ(network[0]->GetCounters().attempts, 0);
    PCSMA_EXPECT_EQ(network[1]->GetCounters().successes, 2000);
    PCSMA_EXPECT_EQ(network[2]->GetCounters().attempts, 0);
}

MacSuite g_suite("pcsma-engine",
                 {{"the countdown is geometric", CountdownIsGeometric},
                  {"a tiny p never starts", TinyProbabilityNeverStarts},
                  {"it matches a plain twin under random changes", MatchesTwinUnderChange},
                  {"it matches the twin around 64 nodes", MatchesTwinAtMaskWidth}});

} // namespace

} // namespace ns3::tests
