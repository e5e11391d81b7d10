// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_MODELS_H
#define PCSMA_MODELS_H

#include "pcsma-surrogate.h"

#include <optional>

namespace pcsma
{

/**
 * The model that the commands and the tuner's policy know as @p name.
 *
 * @param name "exact" or "product-form"; "markov"; "renewal" or "renewal-clique"; "hybrid", which
 *        is exact where cheap and else the default surrogate; any name that Surrogate takes;
 * "auto", which is "hybrid" and, like "default", gives a Predictor learned corrections; or a file
 * of such corrections, for "auto" with those
 * @param backend of a surrogate; by default the native one if that can run it, and else LibTorch
 * @param memoryBudget of an exact method, in bytes
 * @throws InputError for a missing or damaged weights file, or a back end that cannot run it
 */
std::shared_ptr<const ThroughputModel> MakeModel(const std::string& name,
                                                 std::optional<Backend> backend = std::nullopt,
                                                 std::size_t memoryBudget = DEFAULT_MEMORY_BUDGET);

/// @throws InputError unless @p name is "native" or "libtorch"
Backend ParseBackend(const std::string& name);

} // namespace pcsma

#endif // PCSMA_MODELS_H
