// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_WIFI_TRIALS_H
#define PCSMA_TEST_WIFI_TRIALS_H

#include "pcsma-generators.h"
#include "pcsma-radio.h"
#include "pcsma-wifi.h"

#include <cmath>

namespace pcsma::test
{

/// From 10 to 30 saturated 802.11 links.
struct WifiTrial
{
    Network network;
    std::vector<uint32_t> windows; ///< fixed ones to try, from 15 to 127
};

/// Links on a disk graph for an odd seed, and else on G(n, q), of mean degree 3 to 8.
inline Network
MakeLinksOnGraph(uint32_t nLinks, uint64_t seed, Random& random)
{
    const double degree = random.Uniform(3, seed % 2 == 1 ? 8 : 7);
    return MakeNetwork(seed % 2 == 1 ? MakeDisk(nLinks, degree, random)
                                     : MakeErdosRenyi(nLinks, degree / nLinks, random),
                       1);
}

/// Links of 2 to 15 m in a square, each with 500 to 1,800 square metres. The senders come first.
inline Network
MakeLinksInPlane(uint32_t nLinks, Random& random)
{
    const double side = std::sqrt(nLinks) * random.Uniform(22, 42);
    std::vector<Position> at(2 * nLinks);
    Network network = MakeNetwork(Graph(2 * nLinks), 1);
    for (uint32_t i = 0; i < nLinks; ++i)
    {
        at[i] = {random.Uniform(0, side), random.Uniform(0, side)};
        const double length = random.Uniform(2, 15);
        const double angle = random.Uniform(0, 6.2832);
        at[nLinks + i] = {at[i].x + length * std::cos(angle), at[i].y + length * std::sin(angle)};
        network.traffic.flows.push_back({{i, nLinks + i}});
    }
    network.graph.SetPositions(at);
    SetRadio(network);
    return network;
}

inline WifiTrial
MakeWifiTrial(bool isPlane, uint64_t seed)
{
    Random random(seed, 77);
    const uint32_t nLinks = 10 + random.Below(21);
    WifiTrial trial{isPlane ? MakeLinksInPlane(nLinks, random)
                            : MakeLinksOnGraph(nLinks, seed, random),
                    {}};
    trial.network.traffic.retries = DCF_RETRIES; // as ns-3 has by default
    for (uint32_t node = 0; node < trial.network.graph.GetNNodes(); ++node)
    {
        trial.windows.push_back(static_cast<uint32_t>(random.LogUniform(15, 127)));
    }
    return trial;
}

} // namespace pcsma::test

#endif // PCSMA_TEST_WIFI_TRIALS_H
