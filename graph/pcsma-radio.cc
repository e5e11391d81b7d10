// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-radio.h"

#include "pcsma-error.h"
#include "pcsma-generators.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <tuple>

namespace pcsma
{

namespace
{

constexpr std::size_t MAX_PAIRS = 20000000;

/// How far a pool stays below what is sensed or decoded.
constexpr double POOL_MARGIN_DB = 10;

constexpr std::array AXES{&Position::x, &Position::y, &Position::z};

double
GetSquaredDistance(const Position& a, const Position& b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

/// Nodes that lie together: a cell of a k-d tree.
struct Pool
{
    uint32_t first; ///< its nodes are a range of the tree's order
    uint32_t size;
    Position low{};
    Position high{};
    uint32_t halves{0}; ///< the index of the first of its two halves

    /// About its power at @p point. Infinite if it is too near for its nodes to be alike.
    double Weigh(const Position& point) const
    {
        Position nearest;
        for (const auto axis : AXES)
        {
            nearest.*axis = std::clamp(point.*axis, low.*axis, high.*axis);
        }
        const double square = GetSquaredDistance(point, nearest);
        return square > GetSquaredDistance(low, high) ? size / (square * std::sqrt(square))
                                                      : HUGE_VAL;
    }
};

/// Halves the nodes again and again, each time across their longest side.
class PoolTree
{
  public:
    explicit PoolTree(const std::vector<Position>& at)
        : m_order(at.size()),
          m_pools{{0, static_cast<uint32_t>(at.size())}}
    {
        std::iota(m_order.begin(), m_order.end(), 0);
        for (std::size_t i = 0; i < m_pools.size(); ++i)
        {
            if (m_pools[i].size > 1)
            {
                Split(i, at);
            }
        }
    }

    const Pool& operator[](uint32_t index) const
    {
        return m_pools[index];
    }

    uint32_t Pick(const Pool& pool, Random& random) const
    {
        return m_order[pool.first + (pool.size > 1 ? random.Below(pool.size) : 0)];
    }

    /// Part all nodes into @p count pools or more, by halving the strongest at @p point each time.
    std::vector<uint32_t> Part(const Position& point, std::size_t count) const
    {
        std::vector<uint32_t> parts;
        std::vector<std::pair<double, uint32_t>> heap;
        const auto add = [&](uint32_t index) {
            if (m_pools[index].size == 1)
            {
                parts.push_back(index);
                return;
            }
            heap.emplace_back(m_pools[index].Weigh(point), index);
            std::push_heap(heap.begin(), heap.end());
        };
        add(0);
        while (!heap.empty() && (parts.size() + heap.size() < count || heap[0].first == HUGE_VAL))
        {
            const uint32_t halves = m_pools[heap[0].second].halves;
            std::pop_heap(heap.begin(), heap.end());
            heap.pop_back();
            add(halves);
            add(halves + 1);
        }
        for (const auto& entry : heap)
        {
            parts.push_back(entry.second);
        }
        std::sort(parts.begin(), parts.end()); // A heap's order differs between libraries.
        return parts;
    }

  private:
    void Split(std::size_t index, const std::vector<Position>& at)
    {
        Pool& pool = m_pools[index];
        const auto first = m_order.begin() + pool.first;
        const auto last = first + pool.size;
        const auto along = [&at](double Position::*axis) {
            return [&at, axis](uint32_t a, uint32_t b) {
                return std::tie(at[a].*axis, a) < std::tie(at[b].*axis, b);
            };
        };
        auto longest = AXES[0];
        for (const auto axis : AXES)
        {
            const auto [least, most] = std::minmax_element(first, last, along(axis));
            pool.low.*axis = at[*least].*axis;
            pool.high.*axis = at[*most].*axis;
            if (pool.high.*axis - pool.low.*axis > pool.high.*longest - pool.low.*longest)
            {
                longest = axis;
            }
        }
        const uint32_t half = pool.size / 2;
        std::nth_element(first, first + half, last, along(longest));
        pool.halves = static_cast<uint32_t>(m_pools.size());
        m_pools.insert(m_pools.end(), {{pool.first, half}, {pool.first + half, pool.size - half}});
    }

    std::vector<uint32_t> m_order;
    std::vector<Pool> m_pools;
};

bool
IsBefore(const LinkValue& a, const LinkValue& b)
{
    return std::tie(a.from, a.to) < std::tie(b.from, b.to);
}

double
GetFloorDbm(const Reception& reception)
{
    return std::min(reception.noiseDbm + std::min(reception.sinrDb, 0.0), reception.senseDbm) -
           NEGLIGIBLE_DB;
}

/// Adopt sorted powers, and join the nodes that decode each other.
void
Adopt(Network& network, std::vector<LinkValue> powers)
{
    Reception& reception = network.reception;
    const double needed = reception.noiseDbm + reception.sinrDb;
    std::vector<Edge> edges;
    for (const LinkValue& power : powers)
    {
        if (power.from < power.to && power.value >= needed)
        {
            const LinkValue wanted{power.to, power.from};
            const auto back = std::lower_bound(powers.begin(), powers.end(), wanted, IsBefore);
            if (back != powers.end() && !IsBefore(wanted, *back) && back->value >= needed)
            {
                edges.emplace_back(power.from, power.to);
            }
        }
    }
    network.graph = network.graph.WithEdges(edges);
    reception.rule = Reception::SINR;
    reception.powers = std::move(powers);
}

} // namespace

double
Radio::GetLossDb(const Position& a, const Position& b) const
{
    const double square = GetSquaredDistance(a, b);
    return referenceLossDb + 5 * exponent * std::log10(std::max(square, 1.0)) +
           lossPerMetreDb * std::sqrt(square);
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
    const auto isFaint = [floor = GetFloorDbm(network.reception)](const LinkValue& power) {
        return power.value < floor;
    };
    powers.erase(std::remove_if(powers.begin(), powers.end(), isFaint), powers.end());
    Adopt(network, std::move(powers));
}

void
SamplePowers(Network& network, const PowerFunction& getDbm, uint32_t nSources)
{
    const std::vector<Position>& at = network.graph.GetPositions();
    if (at.size() != network.graph.GetNNodes())
    {
        throw InputError("the SINR rule needs each node's position, or measured powers");
    }
    if (!std::all_of(at.begin(), at.end(), [](const Position& position) {
            return std::isfinite(GetSquaredDistance(position, {}));
        }))
    {
        throw InputError("a node's position is too large, or not a number");
    }
    const Reception& reception = network.reception;
    const double floor = GetFloorDbm(reception);
    const double ceiling =
        std::min(reception.senseDbm, reception.noiseDbm + reception.sinrDb) - POOL_MARGIN_DB;

    const PoolTree tree(at);
    Random random(0);
    std::vector<std::vector<LinkValue>> bySender(at.size());
    std::size_t nPairs = 0;
    for (uint32_t to = 0; to < at.size(); ++to)
    {
        std::vector<uint32_t> parts = tree.Part(at[to], std::size_t{nSources} + 1);
        for (std::size_t i = 0; i < parts.size(); ++i)
        {
            const Pool& pool = tree[parts[i]];
            const uint32_t from = tree.Pick(pool, random);
            if (from == to)
            {
                continue;
            }
            const double dbm = getDbm(from, to) + 10 * std::log10(pool.size);
            if (pool.size > 1 && dbm > ceiling)
            {
                parts.insert(parts.end(), {pool.halves, pool.halves + 1});
            }
            else if (!(dbm < floor))
            {
                bySender[from].push_back({from, to, dbm});
                ++nPairs;
            }
        }
        if (nPairs > MAX_PAIRS)
        {
            throw LimitError("under the SINR rule, more than " + std::to_string(MAX_PAIRS) +
                             " pairs of nodes would count");
        }
    }
    std::vector<LinkValue> powers;
    powers.reserve(nPairs);
    for (std::vector<LinkValue>& sent : bySender)
    {
        powers.insert(powers.end(), sent.begin(), sent.end());
        std::vector<LinkValue>().swap(sent);
    }
    Adopt(network, std::move(powers));
}

void
SetRadio(Network& network, const Radio& radio, uint32_t nSources)
{
    if (!(radio.exponent > 0))
    {
        throw InputError("the path-loss exponent must be positive");
    }
    const std::vector<Position>& at = network.graph.GetPositions();
    const auto getDbm = [&](uint32_t from, uint32_t to) {
        return radio.txPowerDbm - radio.GetLossDb(at[from], at[to]);
    };
    SamplePowers(network, getDbm, nSources);
}

} // namespace pcsma
