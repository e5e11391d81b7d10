// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_TEXTBOOK_GRAPHS_H
#define PCSMA_TEST_TEXTBOOK_GRAPHS_H

// Graphs to judge a surrogate by. surrogate/models/train.sh draws textbook graphs of no size that
// is used here.

#include "pcsma-generators.h"

namespace pcsma::test
{

using NamedGraphs = std::vector<std::pair<std::string, Graph>>;

/// Nodes are joined where one coordinate agrees, and the other is joined in its factor.
inline Graph
MakeProduct(const Graph& rows, const Graph& columns)
{
    const uint32_t width = columns.GetNNodes();
    std::vector<Edge> edges;
    for (uint32_t node = 0; node < rows.GetNNodes() * width; ++node)
    {
        for (uint32_t row : rows.GetNeighbours(node / width))
        {
            edges.emplace_back(node, row * width + node % width);
        }
        for (uint32_t column : columns.GetNeighbours(node % width))
        {
            edges.emplace_back(node, node - node % width + column);
        }
    }
    return Graph(rows.GetNNodes() * width, edges);
}

inline Graph
MakeBipartite(uint32_t left, uint32_t right)
{
    std::vector<Edge> edges;
    for (uint32_t i = 0; i < left * right; ++i)
    {
        edges.emplace_back(i % left, left + i / left);
    }
    return Graph(left + right, edges);
}

inline Graph
MakePetersen()
{
    std::vector<Edge> edges;
    for (uint32_t i = 0; i < 5; ++i)
    {
        edges.insert(edges.end(), {{i, (i + 1) % 5}, {i, 5 + i}, {5 + i, 5 + (i + 2) % 5}});
    }
    return Graph(10, edges);
}

/// A square grid with one diagonal in each cell.
inline Graph
MakeTriangular(uint32_t side)
{
    std::vector<Edge> edges = MakeGrid(side, side).GetEdges();
    for (uint32_t i = 0; i < (side - 1) * (side - 1); ++i)
    {
        const uint32_t node = i + i / (side - 1);
        edges.emplace_back(node, node + side + 1);
    }
    return Graph(side * side, edges);
}

inline NamedGraphs
ListTextbookGraphs()
{
    const Graph cube = MakeProduct(MakeRing(4), MakePath(2));
    return {{"ring of 4", MakeRing(4)},
            {"ring of 5", MakeRing(5)},
            {"ring of 6", MakeRing(6)},
            {"ring of 8", MakeRing(8)},
            {"K(3, 3)", MakeBipartite(3, 3)},
            {"K(3, 5)", MakeBipartite(3, 5)},
            {"K(5, 5)", MakeBipartite(5, 5)},
            {"K(8, 8)", MakeBipartite(8, 8)},
            {"Petersen", MakePetersen()},
            {"cube", cube},
            {"4-cube", MakeProduct(cube, MakePath(2))},
            {"5-cube", MakeProduct(cube, MakeRing(4))},
            {"grid 4 x 4", MakeGrid(4, 4)},
            {"grid 5 x 5", MakeGrid(5, 5)},
            {"grid 6 x 6", MakeGrid(6, 6)},
            {"torus 5 x 5", MakeProduct(MakeRing(5), MakeRing(5))},
            {"torus 6 x 6", MakeProduct(MakeRing(6), MakeRing(6))},
            {"triangular 6 x 6", MakeTriangular(6)}};
}

/// Those past 36 nodes.
inline NamedGraphs
ListLargeTextbookGraphs()
{
    return {{"ring of 100", MakeRing(100)},
            {"grid 7 x 7", MakeGrid(7, 7)},
            {"grid 8 x 8", MakeGrid(8, 8)},
            {"grid 10 x 10", MakeGrid(10, 10)},
            {"grid 4 x 25", MakeGrid(4, 25)},
            {"triangular 8 x 8", MakeTriangular(8)}};
}

} // namespace pcsma::test

#endif // PCSMA_TEST_TEXTBOOK_GRAPHS_H
