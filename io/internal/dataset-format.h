// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_DATASET_FORMAT_H
#define PCSMA_INTERNAL_DATASET_FORMAT_H

#include "io/internal/source.h"
#include "pcsma-dataset.h"

namespace pcsma
{

// The headings that datasets are written with. The matrix, p and saturation are the paper's.
constexpr const char* MATRIX_HEADING = "adj_matrix";
constexpr const char* EDGES_HEADING = "edges";
constexpr const char* P_HEADING = "transmission_prob";
constexpr const char* THROUGHPUT_HEADING = "saturation_throughput";
constexpr const char* TX_SLOTS_HEADING = "T";
constexpr const char* NETWORK_HEADING = "network";
/// Beside a network. Release 1.0 refuses it, and would else take such rows for saturated ones.
constexpr const char* CARRIED_HEADING = "carried_throughput";

std::string FormatNetworkCell(const Sample& sample);

/// Complete @p sample, which has its graph. @throws InputError with the cause alone
void ParseNetworkCell(std::string_view cell, Sample& sample);

/// ForEachSample() on an open stream, which messages call @p name.
void ParseDataset(std::istream& input,
                  const std::string& name,
                  std::optional<uint32_t> txSlots,
                  const std::function<void(Sample&&)>& visit);

} // namespace pcsma

#endif // PCSMA_INTERNAL_DATASET_FORMAT_H
