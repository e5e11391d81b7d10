// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DISPATCH_H
#define PCSMA_DISPATCH_H

#include "kernels.h"

#include <vector>

namespace pcsma
{

/// The kernels that this processor can run, fastest first.
std::vector<const Kernels*> ListKernels();

/// The first of ListKernels().
const Kernels& GetBestKernels();

} // namespace pcsma

#endif // PCSMA_DISPATCH_H
