// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_RANDOM_NETWORK_H
#define PCSMA_TEST_RANDOM_NETWORK_H

#include "pcsma-generators.h"
#include "pcsma-radio.h"

namespace ns3::tests
{

/**
 * Eight nodes with unequal frames, short queues and flows of every kind, and a p for each.
 * The seeds 0 to 11 cover each rule, with and without a collision length and lossy links.
 */
inline std::pair<pcsma::Network, std::vector<double>>
MakeRandomNetwork(uint32_t seed)
{
    constexpr uint32_t N_NODES = 8;
    pcsma::Random random(seed);
    pcsma::Network network{pcsma::Graph(N_NODES)};
    std::vector<pcsma::Position> positions;
    std::vector<double> p;
    for (uint32_t i = 0; i < N_NODES; ++i)
    {
        positions.push_back({15.0 * i + random.Uniform(0, 8), random.Uniform(0, 20)});
        network.frames.txSlots.push_back(1 + random.Below(7));
        p.push_back(random.Uniform(0.03, 0.2));
    }
    network.graph.SetPositions(positions);
    network.reception.sinrDb = seed % 2 == 0 ? 10 : 15;
    pcsma::SetRadio(network);
    network.reception.rule = static_cast<pcsma::Reception::Rule>(seed % 3);
    network.frames.collisionSlots = seed / 3 % 2 == 0 ? 0 : 1 + random.Below(5);
    if (seed / 6 % 2 == 1)
    {
        network.traffic.retries = random.Below(3);
        for (const auto& [a, b] : network.graph.GetEdges())
        {
            network.reception.losses.push_back({a, b, random.Uniform(0, 0.4)});
        }
    }
    network.traffic.queue = 1 + random.Below(5);
    for (uint32_t i = 0; i < 7; ++i)
    {
        const uint32_t source = random.Below(N_NODES);
        const uint32_t destination = i % 3 == 0 ? source : random.Below(N_NODES);
        network.traffic.flows.push_back({pcsma::FindPath(network.graph, source, destination),
                                         i < 2 ? pcsma::SATURATED_LOAD : random.Uniform(0, 0.1)});
    }
    return {network, p};
}

} // namespace ns3::tests

#endif // PCSMA_TEST_RANDOM_NETWORK_H
