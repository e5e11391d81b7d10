// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/site-links.h"

#include "base/interrupt.h"
#include "dcf/wifi-rates.h"
#include "pcsma-generators.h"

#include <algorithm>

namespace pcsma
{

namespace
{

constexpr std::size_t MAX_PAIRS = 25000000;
constexpr uint32_t N_COLOURS = 63;

/// In capacities of 20 MHz. It overfills a queue even in 160 MHz, and more would only cost time.
constexpr double MAX_LOAD = 10;

/// The pairs that are near enough for the strongest node to reach.
Graph
JoinWithinReach(const Site& site)
{
    std::vector<Position> positions;
    double most = -HUGE_VAL;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        positions.push_back(site.nodes[node].position);
        most = std::max(most, site.GetPowerDbm(node));
    }
    double range = 1;
    while (range < 1e9 && most - site.radio.GetLossDb({}, {range}) >= WEAKEST_DBM)
    {
        range *= 1.05;
    }
    return MakeFromPositions(std::move(positions), range, MAX_PAIRS);
}

} // namespace

Gains
ListGains(const Site& site)
{
    Gains gains(site.nodes.size());
    const auto add = [&](uint32_t from, uint32_t to, double lossDb) {
        if (site.GetPowerDbm(from) - lossDb >= WEAKEST_DBM)
        {
            gains[from].push_back({to, static_cast<float>(FromDb(-std::max(lossDb, 0.0)))});
        }
    };
    for (const auto& [pair, loss] : site.losses)
    {
        add(pair.first, pair.second, loss);
    }
    const Graph near = site.losses.empty() ? JoinWithinReach(site) : Graph(gains.size());
    for (uint32_t from = 0; from < gains.size(); ++from)
    {
        CheckInterrupt();
        gains[from].reserve(near.GetDegree(from));
        for (const uint32_t to : near.GetNeighbours(from))
        {
            add(from, to, site.GetLossDb(from, to));
        }
        std::stable_sort(gains[from].begin(), gains[from].end(), [](const Gain& a, const Gain& b) {
            return a.share > b.share;
        });
    }
    return gains;
}

bool
HasSpectrum(const Site& site)
{
    std::map<uint32_t, WifiChannel> channels;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        if (const auto [entry, isNew] = channels.try_emplace(site.GetChannel(node)); isNew)
        {
            entry->second = FindChannel(entry->first, FindStandard(site.wifi.standard));
        }
    }
    bool hasSpectrum = site.hasLeakage;
    for (const auto& [number, channel] : channels)
    {
        for (const auto& [otherNumber, other] : channels)
        {
            hasSpectrum |=
                number == otherNumber ? channel.widthMhz > 20 : channel.GetOverlap(other) > 0;
        }
    }
    return hasSpectrum && !site.hasSeparateChannels;
}

std::vector<uint8_t>
ListColours(const Site& site)
{
    std::vector<uint8_t> colours(site.nodes.size());
    if (site.hasColours && FindStandard(site.wifi.standard).isHe)
    {
        for (uint32_t node = 0, nCells = 0; node < colours.size(); ++node)
        {
            colours[node] = site.nodes[node].ap == node ? 1 + nCells++ % N_COLOURS : 0;
        }
        for (uint32_t node = 0; node < colours.size(); ++node)
        {
            colours[node] = colours[site.IsStation(node) ? site.nodes[node].ap : node];
        }
    }
    return colours;
}

double
GetNeededDbm(const Site& site, uint32_t channel)
{
    const uint32_t width = FindChannel(channel, FindStandard(site.wifi.standard)).widthMhz;
    const double spreadDb = 10 * std::log10(width / 20.0);
    const double sinrDb = 10 * std::log10(ListRates(site.wifi, width).front().data.medianSinr);
    return std::max(std::max(site.detectDbm, site.noiseDbm + PREAMBLE_SINR_DB) +
                        (site.hasSeparateChannels ? 0 : spreadDb),
                    site.noiseDbm + sinrDb + spreadDb);
}

uint32_t
GetBacklog(const Site& site)
{
    const uint32_t widthMhz = FindStandard(site.wifi.standard).maxWidthMhz;
    return 2 * ListRates(site.wifi, widthMhz).back().airtimes.size();
}

double
GetArrivalRate(const Flow& flow, const WifiTiming& timing)
{
    return std::min(flow.load, MAX_LOAD * timing.GetCapacity()) * timing.packets / timing.bits;
}

} // namespace pcsma
