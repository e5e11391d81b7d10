// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_LABELLER_H
#define PCSMA_LABELLER_H

#include "pcsma-dataset.h"

namespace ns3
{

/**
 * @ingroup pcsma
 * Labels a dataset's rows through PcsmaSimulate(), with a run of @p slots for each.
 */
pcsma::Labeller PcsmaMakeLabeller(uint64_t slots);

} // namespace ns3

#endif // PCSMA_LABELLER_H
