// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_FILE_H
#define PCSMA_GRAPH_FILE_H

#include "pcsma-network.h"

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
    JSON, ///< NetworkX's node-link form, NetJSON, a meshviewer map, or GeoJSON points
    DIMACS,
    ADJACENCY_LIST, ///< a node and all its neighbours on each line
    GML,
    NS2, ///< the starting positions in an ns-2 mobility file
};

/// The names that --input-format takes, in the order of GraphFormat.
const std::vector<std::string>& GetGraphFormatNames();

/// Takes one line for each guess that a reader made. When empty, they go to std::clog.
using WarningHandler = std::function<void(const std::string&)>;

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
    WarningHandler warn;
    /// --min-link: keep only the links whose weight, such as RSSI or delivery, is at least this.
    std::optional<double> minLink{};
    /// --max-link: keep only the links whose weight, such as loss or distance, is at most this.
    std::optional<double> maxLink{};
    /// --reception sinr: the file must hold received powers in dBm, or positions, which then need
    /// no range. GraphFile::links is empty in the second case.
    bool sinr{false};
    /// The unit of the range, such as "km", if it is not that of x. Bare coordinates are metres.
    std::string rangeUnit{};
    /// The unit of minLink and maxLink, such as "dBm", if it is not that of the weights.
    std::string linkUnit{};
};

/// What a file held, and how it was read.
struct GraphFile
{
    Graph graph{};
    /// The weights of the links that were kept, in each direction that the file gives. Repeated
    /// measurements are averaged. Under GraphFileOptions::sinr, they are for SetPowers().
    std::vector<LinkValue> links{};
    GraphFormat format{GraphFormat::AUTO};
    std::vector<std::string> usedColumns{};    ///< or attributes, each as "role=heading"
    std::vector<std::string> ignoredColumns{}; ///< by heading, or by number from 1
};

/**
 * Read a conflict graph. Nodes are in numeric order if all their names are integers, and else in
 * order of appearance.
 * @throws InputError with the file, the line, the cause, and the flag that settles it
 * @throws LimitError past one of the MAX_FILE limits
 */
Graph ReadGraph(const std::string& path, const GraphFileOptions& options = {});

/// As ReadGraph(), with the weights of the links and an account of the reading.
GraphFile ReadGraphFile(const std::string& path, const GraphFileOptions& options = {});

/// A quantity that each node has: its column in a file, and its range, ends included.
struct NodeColumn
{
    std::string_view name;
    double min{0};
    double max{1};       ///< at SATURATED_LOAD, a value may be the word "saturated"
    bool isWhole{false}; ///< fractions are refused
    /// What a value of 1 is, so that others can be converted: a unit such as "slots", or equal
    /// quantities such as "share, 24 Mbps, 2000 pps". Empty for a pure number.
    std::string_view unit{};
};

constexpr NodeColumn P_COLUMN{"p", 0, 1};
constexpr NodeColumn WEIGHT_COLUMN{"weight", 0, std::numeric_limits<double>::max()};
constexpr NodeColumn MIN_THROUGHPUT_COLUMN{"min_throughput", 0, 1, false, "share"};
constexpr NodeColumn TX_SLOTS_COLUMN{"T", 1, MAX_TX_SLOTS, true, "slots"};
constexpr NodeColumn LOAD_COLUMN{"load", 0, SATURATED_LOAD, false, "share"};

/**
 * Read one value per node of @p graph.
 * @param source one number for all nodes, a comma list in node order, or the path of a table with
 *        a "node" column and the column that @p column names
 * @param encoding an iconv name, for a file that is not in a Unicode encoding
 * @throws InputError for a value out of range or in a unit that cannot be converted, a list of the
 *         wrong length, or a node that is unknown, missing or given two values
 */
std::vector<double> ReadNodeValues(const std::string& source,
                                   const Graph& graph,
                                   const NodeColumn& column = P_COLUMN,
                                   const std::string& encoding = "",
                                   const WarningHandler& warn = {});

/**
 * Read flows, in the file's order, from a table with the columns source, destination and load, and
 * perhaps weight and path, or from a traffic matrix. A load may be "saturated". A path is names
 * parted by spaces; a flow without one takes FindPath().
 * @param load whose unit says which rates can be converted
 * @throws InputError with the file, the line and the cause: an unknown node, a path with a missing
 *         edge or a loop, no route, or a negative load
 * @throws LimitError past MAX_FLOWS, MAX_PATH_HOPS or MAX_TOTAL_HOPS
 */
std::vector<Flow> ReadFlows(const std::string& path,
                            const Graph& graph,
                            const std::string& encoding = "",
                            const WarningHandler& warn = {},
                            const NodeColumn& load = LOAD_COLUMN);

} // namespace pcsma

#endif // PCSMA_GRAPH_FILE_H
