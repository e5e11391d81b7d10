// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DATASET_H
#define PCSMA_DATASET_H

#include "pcsma-network.h"

#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace pcsma
{

/// One row of a dataset: a network, its settings and its label.
struct Sample
{
    Graph graph;
    uint32_t txSlots{0};            ///< T, the frame length in slots; the longest, if they differ
    std::vector<double> p;          ///< per node, in [0, 1]
    std::vector<double> throughput; ///< per node, in [0, 1]

    // The rest is for DatasetLayout::NETWORK.
    Frames frames{}; ///< without lengths, each is txSlots
    Traffic traffic{};
    Reception reception{};
    // Further labels, as in a Prediction. Each is empty if unknown, and NaN where nothing arrived.
    std::vector<double> backlog{};
    std::vector<double> delay{};
    std::vector<double> flowThroughput{};
    std::vector<double> flowDelay{};

    Network GetNetwork() const;

    /// Whether the graph and txSlots tell all: saturated nodes, equal frames and the default rule.
    bool IsPlain() const;
};

/// A structured binding names a Sample's first four members, which were all that it first had.
template <std::size_t I,
          typename S,
          typename = std::enable_if_t<std::is_same_v<std::decay_t<S>, Sample>>>
auto&&
get(S&& sample) // NOLINT(readability-identifier-naming): the language looks for this name
{
    constexpr std::tuple MEMBERS{&Sample::graph, &Sample::txSlots, &Sample::p, &Sample::throughput};
    return std::forward<S>(sample).*std::get<I>(MEMBERS);
}

/// Fills in the labels of a sample that has its network and p.
struct Labeller
{
    std::string name{}; ///< differs between labellers whose labels differ; fit for a file name
    std::function<void(Sample&, uint64_t seed)> label{}; ///< depends on its arguments alone
};

/**
 * Read a whole dataset file.
 * @param txSlots T for a file that has no T column, as the paper's files do not.
 * @throws InputError with the file, the line and the cause.
 */
std::vector<Sample> ReadDataset(const std::string& path,
                                std::optional<uint32_t> txSlots = std::nullopt);

/// As ReadDataset(), but one row at a time, so that a file of any size fits in memory.
void ForEachSample(const std::string& path,
                   std::optional<uint32_t> txSlots,
                   const std::function<void(Sample&&)>& visit);

/// How a dataset file holds each row's graph.
enum class DatasetLayout
{
    MATRIX, ///< the column adj_matrix, as in the paper's files
    EDGES,  ///< the column edges, a list of pairs; compact for large sparse graphs
    NETWORK ///< those edges, and a column of JSON for frames, traffic, reception and more labels
};

/// The first line of a dataset file, with its newline.
std::string FormatDatasetHeader(DatasetLayout layout);

/**
 * Append one line, from which every number reads back exactly, to @p text.
 * @throws InputError for a sample that is not plain, unless the layout is NETWORK
 */
void AppendSample(std::string& text, const Sample& sample, DatasetLayout layout);

} // namespace pcsma

template <>
struct std::tuple_size<pcsma::Sample> : std::integral_constant<std::size_t, 4>
{
};

template <std::size_t I>
struct std::tuple_element<I, pcsma::Sample>
{
    using type = std::decay_t<decltype(pcsma::get<I>(pcsma::Sample()))>;
};

#endif // PCSMA_DATASET_H
