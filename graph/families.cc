// SPDX-License-Identifier: GPL-2.0-only

#include "graph/families.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pcsma
{

namespace
{

/// Search for the range that gives the mean degree, to within 5% where the positions allow.
Graph
JoinToDegree(const std::vector<Position>& positions, double meanDegree)
{
    const auto n = static_cast<double>(positions.size());
    const double wanted = n * std::min(meanDegree, n - 1) / 2;
    double low = 0;
    double high = INFINITY;
    double range = std::sqrt(meanDegree) / 4;
    Graph graph;
    for (int step = 0; step < 30; ++step)
    {
        graph = MakeFromPositions(positions, range);
        const double excess = static_cast<double>(graph.GetNEdges()) - wanted;
        if (std::abs(excess) <= std::max(0.05 * wanted, 0.5))
        {
            break;
        }
        (excess < 0 ? low : high) = range;
        range = std::isinf(high) ? 2 * low : (low + high) / 2;
    }
    return graph;
}

/// Grows a mesh piece by piece. A piece is the nodes first .. last-1.
class MeshBuilder
{
  public:
    explicit MeshBuilder(Random& random)
        : m_random(random)
    {
    }

    void AddClump(uint32_t first, uint32_t last)
    {
        const double density = std::min(m_random.Uniform(0.5, 1.3), 1.0);
        for (const auto& [a, b] : MakeErdosRenyi(last - first, density, m_random).GetEdges())
        {
            m_edges.emplace_back(first + a, first + b);
        }
    }

    void AddHub(uint32_t first, uint32_t last)
    {
        const double sideLinks = m_random.Uniform(-0.3, 0.7);
        for (uint32_t leaf = first + 1; leaf < last; ++leaf)
        {
            m_edges.emplace_back(first, leaf);
            if (m_random.Uniform() < sideLinks)
            {
                m_edges.emplace_back(first + m_random.Below(leaf - first), leaf);
            }
        }
    }

    void AddChain(uint32_t first, uint32_t last)
    {
        for (uint32_t node = first + 1; node < last; ++node)
        {
            m_edges.emplace_back(node - 1, node);
        }
    }

    /// Link a piece to the nodes before it. A second link stays local, and so closes a short cycle.
    void Attach(uint32_t first, uint32_t last)
    {
        const uint32_t anchor = m_random.Below(first);
        m_edges.emplace_back(anchor, first);
        if (m_random.Uniform() < 0.35)
        {
            const uint32_t near = anchor - m_random.Below(std::min(anchor + 1, 6U));
            m_edges.emplace_back(near, first + m_random.Below(last - first));
        }
    }

    const std::vector<Edge>& GetEdges() const
    {
        return m_edges;
    }

  private:
    Random& m_random;
    std::vector<Edge> m_edges;
};

/// A node's number holds one digit for each factor.
std::vector<Edge>
ListProductEdges(uint32_t nNodes, Random& random)
{
    std::vector<Edge> edges;
    const double ringShare = random.Uniform(-0.5, 1.5);
    for (uint32_t stride = 1, size = 0; stride < nNodes; stride *= size)
    {
        const uint32_t rest = nNodes / stride;
        const bool isLast = random.Uniform() < (stride == 1 ? 0.1 : 0.7);
        size = isLast ? rest : 2 + random.Below(static_cast<uint32_t>(std::sqrt(rest)));
        while (rest % size != 0)
        {
            ++size;
        }
        const Graph factor = size <= 5 && random.Uniform() < 0.1        ? MakeClique(size)
                             : size > 2 && random.Uniform() < ringShare ? MakeRing(size)
                                                                        : MakePath(size);
        for (uint32_t node = 0; node < nNodes; ++node)
        {
            const uint32_t digit = node / stride % size;
            for (uint32_t other : factor.GetNeighbours(digit))
            {
                edges.emplace_back(node, node - digit * stride + other * stride);
            }
        }
    }
    return edges;
}

/// A square lattice, as it is, or less every other rung, or with one diagonal or both.
std::vector<Edge>
ListLatticeEdges(uint32_t nNodes, Random& random)
{
    std::vector<Edge> edges;
    const auto columns = 2 + static_cast<uint32_t>(random.Uniform(0.4, 1) * std::sqrt(nNodes));
    const uint32_t degree = std::array{3, 4, 6, 8}.at(random.Below(4));
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        const uint32_t column = node % columns;
        const auto join = [&](bool isWanted, uint32_t step) {
            if (isWanted && node + step < nNodes)
            {
                edges.emplace_back(node, node + step);
            }
        };
        join(column + 1 < columns, 1);
        const bool holdsLast = node + columns + 1 == nNodes; // which may be alone in its row
        join(degree > 3 || (column + node / columns) % 2 == 0 || holdsLast, columns);
        join(degree >= 6 && column + 1 < columns, columns + 1);
        join(degree == 8 && column > 0, columns - 1);
    }
    return edges;
}

std::vector<Edge>
ListMultipartiteEdges(uint32_t nNodes, Random& random)
{
    const uint32_t nParts = random.Uniform() < 0.7 ? 2 : 3 + random.Below(3);
    const uint32_t period = nParts + (random.Uniform() < 0.6 ? 0 : 1 + random.Below(5));
    std::vector<Edge> edges = MakeClique(nNodes).GetEdges();
    const auto getPart = [&](uint32_t node) { return std::min(node % period, nParts - 1); };
    const auto isWithin = [&](const Edge& e) { return getPart(e.first) == getPart(e.second); };
    edges.erase(std::remove_if(edges.begin(), edges.end(), isWithin), edges.end());
    return edges;
}

/// One ring with chords, or two joined by spokes, of which the inner has chords alone.
std::vector<Edge>
ListCirculantEdges(uint32_t nNodes, Random& random)
{
    const bool isDouble = nNodes % 2 == 0 && random.Uniform() < 0.6;
    const uint32_t size = isDouble ? nNodes / 2 : nNodes;
    std::vector<Edge> edges;
    const auto addChords = [&](uint32_t first, uint32_t step) {
        for (uint32_t i = 0; i < size && step % size != 0; ++i)
        {
            edges.emplace_back(first + i, first + (i + step) % size);
        }
    };
    addChords(0, 1);
    for (uint32_t left = isDouble ? 1 : random.Below(3); left > 0; --left)
    {
        addChords(nNodes - size, 2 + random.Below(1 + std::min(size / 2, 6U)));
    }
    for (uint32_t i = size; i < nNodes; ++i)
    {
        edges.emplace_back(i - size, i);
    }
    return edges;
}

} // namespace

Graph
MakeTextbook(uint32_t nNodes, Random& random)
{
    // The last has edges in proportion to the square of its nodes, so large graphs leave it out.
    constexpr std::array KINDS{ListProductEdges,
                               ListProductEdges,
                               ListProductEdges,
                               ListLatticeEdges,
                               ListCirculantEdges,
                               ListMultipartiteEdges};
    const uint32_t kind = random.Below(KINDS.size() - (nNodes > 40 ? 1 : 0));
    return Graph(nNodes, nNodes < 2 ? std::vector<Edge>() : KINDS.at(kind)(nNodes, random));
}

Graph
MakeTree(uint32_t nNodes, Random& random)
{
    const auto reach = static_cast<uint32_t>(random.LogUniform(1, nNodes + 1));
    std::vector<Edge> edges;
    for (uint32_t node = 1; node < nNodes; ++node)
    {
        edges.emplace_back(node - 1 - random.Below(std::min(node, reach)), node);
    }
    return Graph(nNodes, edges);
}

Graph
MakeSquareGrid(uint32_t nNodes)
{
    const auto columns = static_cast<uint32_t>(std::ceil(std::sqrt(nNodes)));
    std::vector<Position> positions(nNodes);
    for (uint32_t node = 0; node < nNodes; ++node)
    {
        const uint32_t row = node / columns;
        positions[node] = {static_cast<double>(node % columns), static_cast<double>(row), 0};
    }
    return MakeFromPositions(std::move(positions), 1);
}

Graph
MakeClustered(uint32_t nNodes, double meanDegree, Random& random)
{
    // The square holds one node per unit of area, and each cluster is a few times denser.
    const double side = std::sqrt(nNodes);
    const double largest = std::max(2.0, std::min(nNodes / 2.0, 6 * meanDegree));
    std::vector<Position> positions;
    while (positions.size() < nNodes)
    {
        const Position centre{random.Uniform(0, side), random.Uniform(0, side), 0};
        const auto size = static_cast<uint32_t>(random.LogUniform(1, largest + 1));
        const double spread = std::sqrt(size) * random.LogUniform(0.12, 0.4);
        const double stretch = random.LogUniform(1, 4);
        const double angle = random.Uniform(0, std::acos(-1.0));
        for (uint32_t i = 0; i < size && positions.size() < nNodes; ++i)
        {
            const double along = random.Normal() * spread * stretch;
            const double across = random.Normal() * spread / stretch;
            positions.push_back({centre.x + along * std::cos(angle) - across * std::sin(angle),
                                 centre.y + along * std::sin(angle) + across * std::cos(angle),
                                 0});
        }
    }
    return JoinToDegree(positions, meanDegree);
}

Graph
MakeMesh(uint32_t nNodes, double meanDegree, Random& random)
{
    MeshBuilder mesh(random);
    const double clumpShare = random.Uniform(0.2, 0.7);
    for (uint32_t first = 0, last = 0; first < nNodes; first = last)
    {
        const auto take = [&](double size) {
            last = first + static_cast<uint32_t>(std::min<double>(size, nNodes - first));
        };
        if (random.Uniform() < clumpShare)
        {
            take(random.Uniform(2, 3 + 2 * meanDegree));
            mesh.AddClump(first, last);
        }
        else if (random.Uniform() < 0.5)
        {
            take(random.LogUniform(3, 4 + 4 * meanDegree));
            mesh.AddHub(first, last);
        }
        else
        {
            take(random.LogUniform(1, 6));
            mesh.AddChain(first, last);
        }
        if (first > 0)
        {
            mesh.Attach(first, last);
        }
    }
    return Graph(nNodes, mesh.GetEdges());
}

} // namespace pcsma
