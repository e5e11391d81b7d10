// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_DATASET_READER_H
#define PCSMA_INTERNAL_DATASET_READER_H

#include "pcsma-dataset.h"

#include <iosfwd>

namespace pcsma
{

/// ForEachSample() on an open stream, which messages call @p name.
void ParseDataset(std::istream& input,
                  const std::string& name,
                  std::optional<uint32_t> txSlots,
                  const std::function<void(Sample&&)>& visit);

} // namespace pcsma

#endif // PCSMA_INTERNAL_DATASET_READER_H
