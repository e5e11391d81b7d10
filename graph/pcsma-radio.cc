// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-radio.h"

#include "pcsma-error.h"
#include "pcsma-generators.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace pcsma
{

namespace
{

constexpr std::size_t MAX_PAIRS = 20000000;

bool
IsBefore(const LinkValue& a, const LinkValue& b)
{
    return std::tie(a.from, a.to) < std::tie(b.from, b.to);
}

} // namespace

double
GetFloorDbm(const Reception& reception)
{
    return std::min(reception.noiseDbm, reception.senseDbm) - NEGLIGIBLE_DB +
           std::min(reception.sinrDb, 0.0);
}

void
SetPowers(Network& network, std::vector<LinkValue> powers)
{
    // The sort is stable, so a power that was given wins over one that was mirrored.
    const std::size_t nGiven = powers.size();
    for (std::size_t i = 0; i < nGiven; ++i)
    {
        powers.push_back({powers[i].to, powers[i].from, powers[i].value});
    }
    std::stable_sort(powers.begin(), powers.end(), IsBefore);
    const auto isSame = [](const LinkValue& a, const LinkValue& b) { return !IsBefore(a, b); };
    powers.erase(std::unique(powers.begin(), powers.end(), isSame), powers.end());

    Reception& reception = network.reception;
    std::vector<Edge> edges;
    for (const LinkValue& power : powers)
    {
        const double needed = reception.noiseDbm + reception.sinrDb;
        const LinkValue back{power.to, power.from};
        if (power.from < power.to && power.value >= needed &&
            std::lower_bound(powers.begin(), powers.end(), back, IsBefore)->value >= needed)
        {
            edges.emplace_back(power.from, power.to);
        }
    }
    const auto isFaint = [floor = GetFloorDbm(reception)](const LinkValue& power) {
        return power.value < floor;
    };
    powers.erase(std::remove_if(powers.begin(), powers.end(), isFaint), powers.end());
    network.graph = network.graph.WithEdges(edges);
    reception.rule = Reception::SINR;
    reception.powers = std::move(powers);
}

void
SetRadio(Network& network, const Radio& radio)
{
    const std::vector<Position>& at = network.graph.GetPositions();
    if (at.size() != network.graph.GetNNodes())
    {
        throw InputError("the SINR rule needs each node's position, or measured powers");
    }
    if (!(radio.exponent > 0))
    {
        throw InputError("the path-loss exponent must be positive");
    }
    const double nearDbm = radio.txPowerDbm - radio.referenceLossDb;
    const double decades = (nearDbm - GetFloorDbm(network.reception)) / (10 * radio.exponent);
    const double reach = std::pow(10, std::min(decades, 100.0));
    std::vector<LinkValue> powers;
    for (const auto& [a, b] : MakeFromPositions(at, reach, MAX_PAIRS).GetEdges())
    {
        const double metres = std::hypot(at[a].x - at[b].x, at[a].y - at[b].y, at[a].z - at[b].z);
        powers.push_back({a, b, nearDbm - 10 * radio.exponent * std::log10(std::max(metres, 1.0))});
    }
    SetPowers(network, std::move(powers));
}

} // namespace pcsma
