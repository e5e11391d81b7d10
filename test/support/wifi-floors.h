// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_WIFI_FLOORS_H
#define PCSMA_TEST_WIFI_FLOORS_H

#include "pcsma-generators.h"
#include "pcsma-site.h"

#include <array>
#include <cmath>

namespace pcsma::test
{

/**
 * 802.11ax cells at random in a square, at 20 dBm, each with 1 to 3 stations within 15 m, and no
 * flows.
 * @param isMixed whether each cell draws a power, an OBSS/PD level and one of up to three channels
 * @param spacing metres between access points; 0 to draw it, from 25 to 45
 * @param nStations of each cell; 0 to draw it
 */
inline Site
MakeFloor(uint32_t nCells,
          uint64_t seed,
          bool isMixed = false,
          double spacing = 0,
          uint32_t nStations = 0)
{
    Random random(seed, 79);
    const double side = std::sqrt(nCells) * (spacing > 0 ? spacing : random.Uniform(25, 45));
    const uint32_t nChannels = 1 + random.Below(3);
    Site site;
    site.radio.txPowerDbm = 20;
    for (uint32_t cell = 0; cell < nCells; ++cell)
    {
        const Position at{random.Uniform(0, side), random.Uniform(0, side)};
        const uint32_t ap = site.AddAccessPoint("ap" + std::to_string(cell), at);
        for (uint32_t count = nStations > 0 ? nStations : 1 + random.Below(3); count > 0; --count)
        {
            const double length = random.Uniform(2, 15);
            const double angle = random.Uniform(0, 6.2832);
            site.AddStation("sta" + std::to_string(site.nodes.size()),
                            {at.x + length * std::cos(angle), at.y + length * std::sin(angle)},
                            ap);
        }
        const double power = std::array{12, 15, 17, 20}.at(random.Below(4));
        const double level = std::array{-82, -82, -78, -74, -70}.at(random.Below(5));
        const uint32_t channel = 36 + 4 * random.Below(nChannels);
        for (uint32_t node = ap; isMixed && node < site.nodes.size(); ++node)
        {
            site.nodes[node].powerDbm = power;
            site.nodes[node].obssPdDbm = level;
            site.nodes[node].channel = channel;
        }
    }
    return site;
}

/// Cells in a row, so many metres apart, each with one station 5 m to the side. Downlink is
/// saturated.
inline Site
MakeRow(uint32_t nCells, double metres)
{
    Site site;
    for (uint32_t cell = 0; cell < nCells; ++cell)
    {
        const uint32_t ap = site.AddAccessPoint("ap" + std::to_string(cell), {cell * metres, 0});
        site.AddStation("sta" + std::to_string(cell), {cell * metres, 5}, ap);
    }
    site.AddFlows(SATURATED_LOAD);
    return site;
}

} // namespace pcsma::test

#endif // PCSMA_TEST_WIFI_FLOORS_H
