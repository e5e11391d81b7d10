// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_PLUGIN_H
#define PCSMA_PLUGIN_H

#include "inference.h"
#include "pcsma-training.h"

namespace pcsma
{

/// What the LibTorch plugin offers. It exports one of these under PLUGIN_SYMBOL.
struct Plugin
{
    /// The pcsma that it was built with. This stays the first member, so any version can read it.
    const char* version;

    std::shared_ptr<const Inference> (*makeInference)(const Weights& weights);
    decltype(&Train) train;
};

constexpr const char* PLUGIN_SYMBOL = "PCSMA_TORCH_PLUGIN";

/**
 * Load the plugin on the first call. It stays loaded.
 * @throws InputError when it is not installed or does not load
 */
const Plugin& GetPlugin();

} // namespace pcsma

#endif // PCSMA_PLUGIN_H
