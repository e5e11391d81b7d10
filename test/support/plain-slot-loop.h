// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_PLAIN_SLOT_LOOP_H
#define PCSMA_TEST_PLAIN_SLOT_LOOP_H

#include "pcsma-generators.h"
#include "pcsma-network.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

namespace pcsma::test
{

/// The frames that one node has passed on, or one flow has brought to its destination.
struct PlainTally
{
    uint64_t delivered{0};
    uint64_t deliveredSlots{0};
    uint64_t delaySlots{0};
    uint64_t queueDrops{0};
    uint64_t retryDrops{0};
    uint64_t collisions{0};      ///< nodes only
    uint64_t backloggedSlots{0}; ///< nodes only
};

/**
 * The protocol as the manual states it, by visiting each node in each slot and tossing its coins.
 * It shares no code with the MAC, and serves as the tests' twin and the benchmarks' yardstick.
 */
class PlainSlotLoop
{
  public:
    std::vector<PlainTally> nodes;
    std::vector<PlainTally> flows; ///< in the order of Network::GetFlows()

    /// The network must outlive the loop.
    PlainSlotLoop(const Network& network, const std::vector<double>& p, uint64_t seed)
        : nodes(p.size()),
          m_network(network),
          m_flows(network.GetFlows()),
          m_nodes(p.size()),
          m_random(Random(seed).Bits()),
          m_sinr(network.reception.rule == Reception::SINR),
          m_sense(m_sinr ? FromDb(network.reception.senseDbm) : 1),
          m_noise(FromDb(network.reception.noiseDbm)),
          m_ratio(FromDb(network.reception.sinrDb))
    {
        flows.resize(m_flows.size());
        for (uint32_t i = 0; i < p.size(); ++i)
        {
            m_nodes[i].p = p[i];
            for (uint32_t neighbour : network.graph.GetNeighbours(i))
            {
                if (!m_sinr)
                {
                    m_nodes[i].reach.emplace_back(neighbour, 1);
                }
            }
        }
        for (std::size_t i = 0; m_sinr && i < network.reception.powers.size(); ++i)
        {
            const LinkValue& power = network.reception.powers[i];
            m_nodes[power.from].reach.emplace_back(power.to, FromDb(power.value));
            if (network.graph.HasEdge(power.from, power.to))
            {
                m_nodes[power.from].signals[power.to] = FromDb(power.value);
            }
        }
        for (const LinkValue& loss : network.reception.losses)
        {
            m_nodes[loss.from].losses[loss.to] = loss.value;
        }
        for (uint32_t flow = 0; flow < m_flows.size(); ++flow)
        {
            const uint32_t source = m_flows[flow].path.front();
            if (m_flows[flow].load == SATURATED_LOAD)
            {
                m_nodes[source].queue.push_back({flow, 0, 0, 0});
                ++m_nodes[source].nSaturated;
            }
            else if (m_flows[flow].load > 0)
            {
                const double rate = m_flows[flow].load / network.frames.txSlots[source];
                m_sources.emplace_back(flow, std::exp(-rate));
            }
        }
    }

    void Run(uint64_t nSlots)
    {
        for (uint64_t i = 0; i < nSlots; ++i)
        {
            Start();
            ++m_slot;
            Arrive();
            End();
        }
    }

  private:
    struct Frame
    {
        uint32_t flow;
        uint32_t hop;
        uint64_t born;
        uint64_t queued;
    };

    struct Node
    {
        double p{0};
        double heard{0}; ///< the summed power or, on a graph, the neighbours on air
        uint32_t slotsLeft{0};
        uint32_t retries{0};
        uint32_t nSaturated{0};
        bool collided{false};
        bool lost{false};
        std::deque<Frame> queue;
        std::vector<std::pair<uint32_t, double>> reach;     ///< what it adds to others' heard
        std::vector<std::pair<uint32_t, double>> receivers; ///< of its frame, with its signal
        std::vector<bool> wasClear;                         ///< for each, before this slot's starts
        std::map<uint32_t, double> signals;
        std::map<uint32_t, double> losses;
    };

    static double FromDb(double db)
    {
        return std::pow(10, db / 10);
    }

    /// The top of a linear congruential generator, which is quick enough not to flatter the MAC.
    double Toss()
    {
        m_random = m_random * 6364136223846793005U + 1442695040888963407U;
        return static_cast<double>(static_cast<int64_t>(m_random >> 11U)) * 0x1p-53;
    }

    /// Whether a receiver can read a signal, over all else that it hears.
    bool IsClear(uint32_t receiver, double signal, double others) const
    {
        return m_nodes[receiver].slotsLeft == 0 &&
               (m_sinr ? signal >= m_ratio * (m_noise + others) : others == 0);
    }

    void Radiate(const Node& node, double sign)
    {
        for (const auto& [other, power] : node.reach)
        {
            m_nodes[other].heard += sign * power;
        }
    }

    void Start()
    {
        m_starters.clear();
        for (uint32_t i = 0; i < m_nodes.size(); ++i)
        {
            Node& node = m_nodes[i];
            nodes[i].backloggedSlots += node.queue.empty() ? 0 : 1;
            if (!node.queue.empty() && node.slotsLeft == 0 && node.heard < m_sense &&
                Toss() < node.p)
            {
                m_starters.push_back(i);
                Address(i);
            }
        }
        for (uint32_t i : m_starters)
        {
            m_nodes[i].slotsLeft = m_network.frames.txSlots[i];
            Radiate(m_nodes[i], 1);
        }
        for (uint32_t i : m_starters)
        {
            Node& node = m_nodes[i];
            node.collided = !m_sinr && node.heard > 0;
            for (std::size_t k = 0; m_sinr && k < node.receivers.size(); ++k)
            {
                const auto [to, signal] = node.receivers[k];
                node.collided |=
                    node.wasClear[k] && !IsClear(to, signal, m_nodes[to].heard - signal);
            }
            node.lost = node.collided;
            if (node.collided && m_network.frames.collisionSlots > 0)
            {
                node.slotsLeft = m_network.frames.collisionSlots;
            }
        }
        if (m_network.reception.rule == Reception::SAME_SLOT)
        {
            return;
        }
        for (Node& node : m_nodes)
        {
            for (std::size_t k = 0; node.slotsLeft > 0 && !node.lost && k < node.receivers.size();
                 ++k)
            {
                const auto [to, signal] = node.receivers[k];
                node.lost = !IsClear(to, signal, m_nodes[to].heard - signal);
            }
        }
    }

    /// List the receivers of the node's first frame.
    void Address(uint32_t i)
    {
        Node& node = m_nodes[i];
        const std::vector<uint32_t>& path = m_flows[node.queue.front().flow].path;
        const uint32_t* next = path.data() + node.queue.front().hop + 1;
        node.receivers.clear();
        node.wasClear.clear();
        for (uint32_t to :
             path.size() > 1 ? Graph::Neighbours(next, next + 1) : m_network.graph.GetNeighbours(i))
        {
            node.receivers.emplace_back(to, m_sinr ? node.signals.at(to) : 1);
            if (m_sinr)
            {
                node.wasClear.push_back(
                    IsClear(to, node.receivers.back().second, m_nodes[to].heard));
            }
        }
    }

    /// Knuth's method: count the uniforms whose product stays above exp(-rate).
    void Arrive()
    {
        for (const auto& [flow, bound] : m_sources)
        {
            double product = Toss();
            while (product > bound)
            {
                Offer({flow, 0, m_slot, m_slot});
                product *= Toss();
            }
        }
    }

    void Offer(const Frame& frame)
    {
        const uint32_t i = m_flows[frame.flow].path[frame.hop];
        if (m_nodes[i].queue.size() - m_nodes[i].nSaturated < m_network.traffic.queue)
        {
            m_nodes[i].queue.push_back(frame);
            return;
        }
        ++nodes[i].queueDrops;
        ++flows[frame.flow].queueDrops;
    }

    void End()
    {
        for (uint32_t i = 0; i < m_nodes.size(); ++i)
        {
            Node& node = m_nodes[i];
            if (node.slotsLeft == 0 || --node.slotsLeft > 0)
            {
                continue;
            }
            Radiate(node, -1);
            for (std::size_t k = 0; !node.losses.empty() && k < node.receivers.size(); ++k)
            {
                node.lost |= Toss() < node.losses[node.receivers[k].first];
            }
            nodes[i].collisions += node.collided ? 1 : 0;
            if (!node.lost || node.retries++ == m_network.traffic.retries)
            {
                Depart(i);
            }
        }
    }

    void Depart(uint32_t i)
    {
        Node& node = m_nodes[i];
        const Frame frame = node.queue.front();
        const Flow& flow = m_flows[frame.flow];
        node.queue.pop_front();
        node.retries = 0;
        if (frame.hop == 0 && flow.load == SATURATED_LOAD)
        {
            node.queue.push_back({frame.flow, 0, m_slot, m_slot});
        }
        if (node.lost)
        {
            ++nodes[i].retryDrops;
            ++flows[frame.flow].retryDrops;
            return;
        }
        const auto count = [this](PlainTally& tally, uint32_t sender, uint64_t since) {
            ++tally.delivered;
            tally.deliveredSlots += m_network.frames.txSlots[sender];
            tally.delaySlots += m_slot - since;
        };
        count(nodes[i], i, frame.queued);
        if (frame.hop + 2 < flow.path.size())
        {
            Offer({frame.flow, frame.hop + 1, frame.born, m_slot});
        }
        else
        {
            count(flows[frame.flow], flow.path.front(), frame.born);
        }
    }

    const Network& m_network;
    std::vector<Flow> m_flows;
    std::vector<Node> m_nodes;
    std::vector<std::pair<uint32_t, double>> m_sources; ///< a flow, and exp(-its rate)
    std::vector<uint32_t> m_starters;
    uint64_t m_random;
    uint64_t m_slot{0};
    bool m_sinr;
    double m_sense;
    double m_noise;
    double m_ratio;
};

} // namespace pcsma::test

#endif // PCSMA_TEST_PLAIN_SLOT_LOOP_H
