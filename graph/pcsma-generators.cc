// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-generators.h"

#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr double PI = 3.14159265358979323846;
constexpr uint64_t GOLDEN_GAMMA = 0x9e3779b97f4a7c15;

/// SplitMix64's output function: a bijection in which every input bit affects every output bit.
uint64_t
Scramble(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

std::vector<Edge>
PathEdges(uint32_t nNodes)
{
    std::vector<Edge> edges;
    for (uint32_t node = 1; node < nNodes; ++node)
    {
        edges.emplace_back(node - 1, node);
    }
    return edges;
}

/// The chance that two uniform points of the unit square are at most r apart, for r <= sqrt(2).
double
ChanceWithin(double r)
{
    const double r2 = r * r;
    if (r <= 1)
    {
        return r2 * (PI - 8 * r / 3 + r2 / 2);
    }
    return 1.0 / 3 + r2 * (PI - 2 - r2 / 2 - 4 * std::acos(1 / r)) +
           4 * (2 * r2 + 1) * std::sqrt(r2 - 1) / 3;
}

/// The inverse of ChanceWithin(), by bisection.
double
RadiusForChance(double chance)
{
    double low = 0;
    double high = std::sqrt(2.0);
    for (int step = 0; step < 40; ++step)
    {
        const double middle = (low + high) / 2;
        (ChanceWithin(middle) < chance ? low : high) = middle;
    }
    return high;
}

/// A node in a grid of cubes. The key packs the cube's three coordinates, z highest.
struct Occupant
{
    uint64_t cell;
    uint32_t node;

    bool operator<(const Occupant& other) const
    {
        return cell < other.cell;
    }
};

constexpr int AXIS_BITS = 21;

/**
 * Number the cells along one axis, from 1, so that nodes within range are in the same cell or
 * adjacent ones. Cells begin at nodes, not at multiples of the range, so an outlier costs nothing.
 */
void
AddAxis(std::vector<Occupant>& occupants,
        const std::vector<Position>& positions,
        double Position::*axis,
        double range)
{
    std::sort(occupants.begin(), occupants.end(), [&](const Occupant& a, const Occupant& b) {
        return positions[a.node].*axis < positions[b.node].*axis;
    });
    // Each cell holds enough nodes for the numbers, with a free one at each end, to fit their bits.
    const std::size_t fewest = (occupants.size() >> (AXIS_BITS - 1)) + 1;
    uint64_t cell = 1;
    std::size_t first = 0;
    for (std::size_t i = 0; i < occupants.size(); ++i)
    {
        const double gap =
            positions[occupants[i].node].*axis - positions[occupants[first].node].*axis;
        if (gap > range && i - first >= fewest)
        {
            ++cell;
            first = i;
        }
        occupants[i].cell = (occupants[i].cell << AXIS_BITS) | cell;
    }
}

std::vector<Occupant>
SortIntoCells(const std::vector<Position>& positions, double range)
{
    std::vector<Occupant> occupants;
    occupants.reserve(positions.size());
    for (const auto& [x, y, z] : positions)
    {
        if (!std::isfinite(x) || !std::isfinite(y) || !std::isfinite(z))
        {
            throw InputError("the position of node " + std::to_string(occupants.size()) +
                             " is not finite");
        }
        occupants.push_back({0, static_cast<uint32_t>(occupants.size())});
    }
    for (auto axis : {&Position::z, &Position::y, &Position::x})
    {
        AddAxis(occupants, positions, axis, range);
    }
    std::sort(occupants.begin(), occupants.end());
    return occupants;
}

bool
IsWithin(const Position& a, const Position& b, double range)
{
    const double dx = a.x - b.x;
    const double dy = a.y - b.y;
    const double dz = a.z - b.z;
    return std::sqrt(dx * dx + dy * dy + dz * dz) <= range;
}

} // namespace

Random::Random(uint64_t seed, uint64_t stream)
    : m_state(Scramble(Scramble(seed + GOLDEN_GAMMA) + stream))
{
}

uint64_t
Random::Bits()
{
    m_state += GOLDEN_GAMMA;
    return Scramble(m_state);
}

double
Random::Uniform(double low, double high)
{
    return low + (high - low) * (static_cast<double>(Bits() >> 11) * 0x1p-53);
}

double
Random::LogUniform(double low, double high)
{
    return low * std::pow(high / low, Uniform());
}

uint32_t
Random::Below(uint32_t count)
{
    // The remainder of 64 bits is biased by less than 2^-32.
    return static_cast<uint32_t>(Bits() % count);
}

double
Random::Normal()
{
    const double radius = std::sqrt(-2 * std::log1p(-Uniform()));
    return radius * std::cos(Uniform(0, 2 * PI));
}

std::vector<double>
Random::Uniforms(std::size_t count, double low, double high)
{
    std::vector<double> values(count);
    for (double& value : values)
    {
        value = Uniform(low, high);
    }
    return values;
}

Graph
MakePath(uint32_t nNodes)
{
    return Graph(nNodes, PathEdges(nNodes));
}

Graph
MakeRing(uint32_t nNodes)
{
    auto edges = PathEdges(nNodes);
    if (nNodes > 2)
    {
        edges.emplace_back(0, nNodes - 1);
    }
    return Graph(nNodes, edges);
}

Graph
MakeStar(uint32_t nNodes)
{
    std::vector<Edge> edges;
    for (uint32_t leaf = 1; leaf < nNodes; ++leaf)
    {
        edges.emplace_back(0, leaf);
    }
    return Graph(nNodes, edges);
}

Graph
MakeClique(uint32_t nNodes)
{
    std::vector<Edge> edges;
    for (uint32_t a = 0; a < nNodes; ++a)
    {
        for (uint32_t b = a + 1; b < nNodes; ++b)
        {
            edges.emplace_back(a, b);
        }
    }
    return Graph(nNodes, edges);
}

Graph
MakeGrid(uint32_t rows, uint32_t columns)
{
    if (uint64_t{rows} * columns > UINT32_MAX)
    {
        throw LimitError("a grid of " + std::to_string(rows) + " by " + std::to_string(columns) +
                         " has too many nodes");
    }
    std::vector<Edge> edges;
    std::vector<Position> positions;
    for (uint32_t row = 0; row < rows; ++row)
    {
        for (uint32_t column = 0; column < columns; ++column)
        {
            const uint32_t node = row * columns + column;
            positions.push_back({static_cast<double>(column), static_cast<double>(row), 0});
            if (column + 1 < columns)
            {
                edges.emplace_back(node, node + 1);
            }
            if (row + 1 < rows)
            {
                edges.emplace_back(node, node + columns);
            }
        }
    }
    Graph graph(rows * columns, edges);
    graph.SetPositions(std::move(positions));
    return graph;
}

Graph
MakeErdosRenyi(uint32_t nNodes, double edgeProbability, Random& random)
{
    if (std::isnan(edgeProbability) || edgeProbability < 0 || edgeProbability > 1)
    {
        throw InputError("the edge probability must be in [0, 1]");
    }
    if (edgeProbability == 0)
    {
        return Graph(nNodes);
    }

    // Walk the pairs (a, b), a < b, jumping over the geometric runs that hold no edge.
    const double logMiss = std::log1p(-edgeProbability);
    std::vector<Edge> edges;
    uint64_t a = 0;
    uint32_t b = 1;
    while (b < nNodes)
    {
        const double run = std::log1p(-random.Uniform()) / logMiss;
        a += static_cast<uint64_t>(std::min(run, 0x1p63));
        while (b < nNodes && a >= b)
        {
            a -= b++;
        }
        if (b < nNodes)
        {
            edges.emplace_back(static_cast<uint32_t>(a++), b);
        }
    }
    return Graph(nNodes, edges);
}

Graph
MakeDisk(uint32_t nNodes, double meanDegree, Random& random, double range)
{
    if (!std::isfinite(meanDegree) || meanDegree <= 0 || !std::isfinite(range) || range <= 0)
    {
        throw InputError("a disk graph needs a positive mean degree and range");
    }
    const double chance = meanDegree / std::max(nNodes - 1.0, 1.0);
    const double side = range / (chance < 1 ? RadiusForChance(chance) : 2.0);
    std::vector<Position> positions(nNodes);
    for (auto& position : positions)
    {
        position.x = random.Uniform(0, side);
        position.y = random.Uniform(0, side);
    }
    return MakeFromPositions(std::move(positions), range);
}

Graph
MakeFromPositions(std::vector<Position> positions, double range, std::size_t maxEdges)
{
    if (!std::isfinite(range) || range < 0)
    {
        throw InputError("the range must be a finite number of metres, 0 or more");
    }
    const auto occupants = SortIntoCells(positions, range);

    // Three cells in a line along x are one run of the sorted list. These five lines hold all the
    // adjacent cells that sort later, and the start of each run only ever moves forward.
    constexpr uint64_t Y = uint64_t{1} << AXIS_BITS;
    constexpr uint64_t Z = Y << AXIS_BITS;
    constexpr std::array<uint64_t, 5> LINES{0, Y, Z - Y, Z, Z + Y};
    std::array<std::size_t, LINES.size()> starts{};

    std::vector<Edge> edges;
    for (std::size_t i = 0; i < occupants.size(); ++i)
    {
        const uint32_t node = occupants[i].node;
        starts[0] = i + 1;
        for (std::size_t line = 0; line < LINES.size(); ++line)
        {
            const uint64_t middle = occupants[i].cell + LINES[line];
            std::size_t& start = starts[line];
            while (start < occupants.size() && occupants[start].cell < middle - 1)
            {
                ++start;
            }
            for (auto j = start; j < occupants.size() && occupants[j].cell <= middle + 1; ++j)
            {
                if (IsWithin(positions[node], positions[occupants[j].node], range))
                {
                    edges.emplace_back(node, occupants[j].node);
                }
            }
        }
        if (edges.size() > maxEdges)
        {
            throw LimitError("the range joins more than " + std::to_string(maxEdges) +
                             " pairs of nodes");
        }
    }
    Graph graph(static_cast<uint32_t>(positions.size()), edges);
    graph.SetPositions(std::move(positions));
    return graph;
}

} // namespace pcsma
