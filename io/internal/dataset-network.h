// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_DATASET_NETWORK_H
#define PCSMA_INTERNAL_DATASET_NETWORK_H

#include "pcsma-dataset.h"

#include <string_view>

/// @file
/// The cell of DatasetLayout::NETWORK: one JSON object with all that the paper's columns lack.

namespace pcsma
{

std::string FormatNetworkCell(const Sample& sample);

/// Complete @p sample, which has its graph. @throws InputError with the cause alone
void ParseNetworkCell(std::string_view cell, Sample& sample);

} // namespace pcsma

#endif // PCSMA_INTERNAL_DATASET_NETWORK_H
