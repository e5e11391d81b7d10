// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NATIVE_H
#define PCSMA_NATIVE_H

#include "inference.h"
#include "kernels.h"

namespace pcsma
{

/**
 * The native back end: forward and backward passes that allocate nothing once bound.
 * @throws InputError for a baseline architecture
 */
std::shared_ptr<const Inference> MakeNativeInference(const Weights& weights,
                                                     const Kernels& kernels);

std::shared_ptr<const Inference> MakePaperInference(const Weights& weights, const Kernels& kernels);

std::shared_ptr<const Inference> MakeExtendedInference(const Weights& weights,
                                                       const Kernels& kernels);

} // namespace pcsma

#endif // PCSMA_NATIVE_H
