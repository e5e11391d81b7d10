// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_DATASET_COLUMNS_H
#define PCSMA_INTERNAL_DATASET_COLUMNS_H

/// @file
/// The headings that datasets are written with. The matrix, p and saturation are the paper's.

namespace pcsma
{

constexpr const char* MATRIX_HEADING = "adj_matrix";
constexpr const char* EDGES_HEADING = "edges";
constexpr const char* P_HEADING = "transmission_prob";
constexpr const char* THROUGHPUT_HEADING = "saturation_throughput";
constexpr const char* TX_SLOTS_HEADING = "T";
constexpr const char* NETWORK_HEADING = "network";
/// Beside a network. Release 1.0 refuses it, and would else take such rows for saturated ones.
constexpr const char* CARRIED_HEADING = "carried_throughput";

} // namespace pcsma

#endif // PCSMA_INTERNAL_DATASET_COLUMNS_H
