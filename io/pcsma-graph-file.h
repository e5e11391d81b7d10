// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_FILE_H
#define PCSMA_GRAPH_FILE_H

#include "pcsma-graph.h"

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pcsma
{

constexpr uint32_t MAX_FILE_NODES = 1000000;     ///< nodes in a graph that is read from a file
constexpr std::size_t MAX_FILE_EDGES = 20000000; ///< edges in such a graph, repeats included
constexpr std::size_t MAX_FILE_BYTES = std::size_t{256} << 20; ///< size of a graph or value file
constexpr uint32_t MAX_FILE_NESTING = 64; ///< depth of brackets, elements or subgraphs

/// The ways in which a file can hold a graph.
enum class GraphFormat
{
    AUTO,      ///< told from the content
    EDGE_LIST, ///< two labels a line, or one for a lone node
    MATRIX,    ///< an adjacency matrix, as a table or as nested lists
    POSITIONS, ///< a table of coordinates; needs GraphFileOptions::range
    GRAPHML,
    DOT,
    JSON, ///< NetworkX's node-link form
    DIMACS,
};

/// What a file cannot say for itself. Each field has a command-line flag, which messages name.
struct GraphFileOptions
{
    /// --input-format
    GraphFormat format{GraphFormat::AUTO};
    /// --range: read positions, and join the nodes that are at most this far apart: in the unit of
    /// x and y, or in metres for latitude and longitude.
    std::optional<double> range;
    /// --columns: what a table's columns hold, from the left ({"name", "-", "x", "y"}) or by their
    /// headings ({"x=east", "y=north"}).
    std::vector<std::string> columns;
    /// --skip-lines: the number of title lines above a table. Found from the content when unset.
    std::optional<uint32_t> skipLines;
    /// --encoding: an iconv name, for a file that is not in a Unicode encoding.
    std::string encoding;
    /// --symmetrize: accept an asymmetric matrix, joining nodes of which either hears the other.
    bool symmetrize{false};
    /// --drop-self-loops: ignore an edge from a node to itself.
    bool dropSelfLoops{false};
    /// Takes one line for each guess that the reader made. When empty, they go to std::clog.
    std::function<void(const std::string&)> warn;
};

/**
 * Read a conflict graph. Nodes are in numeric order if all their names are integers, and else in
 * order of appearance.
 * @throws InputError with the file, the line, the cause, and the flag that settles it
 * @throws LimitError past one of the MAX_FILE limits
 */
Graph ReadGraph(const std::string& path, const GraphFileOptions& options = {});

/// A quantity that each node has: its column in a file, and its range, ends included.
struct NodeColumn
{
    std::string_view name;
    double min{0};
    double max{1};
};

constexpr NodeColumn P_COLUMN{"p", 0, 1};
constexpr NodeColumn WEIGHT_COLUMN{"weight", 0, std::numeric_limits<double>::max()};
constexpr NodeColumn MIN_THROUGHPUT_COLUMN{"min_throughput", 0, 1};

/**
 * Read one value per node of @p graph.
 * @param source one number for all nodes, a comma list in node order, or the path of a table with
 *        a "node" column and the column that @p column names
 * @param encoding an iconv name, for a file that is not in a Unicode encoding
 * @throws InputError for a value out of range, a list of the wrong length, or a node that is
 *         unknown, missing or given two values
 */
std::vector<double> ReadNodeValues(const std::string& source,
                                   const Graph& graph,
                                   const NodeColumn& column = P_COLUMN,
                                   const std::string& encoding = "");

} // namespace pcsma

#endif // PCSMA_GRAPH_FILE_H
