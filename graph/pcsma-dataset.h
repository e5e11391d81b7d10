// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DATASET_H
#define PCSMA_DATASET_H

#include "pcsma-graph.h"

#include <optional>
#include <string>
#include <vector>

namespace pcsma
{

/// One row of a dataset: a network, its settings and its label.
struct Sample
{
    Graph graph;
    uint32_t txSlots{0};            ///< T, the frame length in slots
    std::vector<double> p;          ///< per node, in [0, 1]
    std::vector<double> throughput; ///< per node, in [0, 1]
};

/**
 * Read a whole dataset file.
 * @param txSlots T for a file that has no T column, as the paper's files do not.
 * @throws InputError with the file, the line and the cause.
 */
std::vector<Sample> ReadDataset(const std::string& path,
                                std::optional<uint32_t> txSlots = std::nullopt);

} // namespace pcsma

#endif // PCSMA_DATASET_H
