// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SURROGATE_NAMED_MODEL_H
#define PCSMA_SURROGATE_NAMED_MODEL_H

#include "pcsma-hybrid-model.h"
#include "pcsma-surrogate.h"

namespace pcsma
{

/**
 * The model that users call @p name: "exact"; "hybrid", which is exact where cheap and else the
 * default surrogate; or any name that Surrogate takes.
 * @param memoryBudget of "exact", in bytes
 */
inline std::shared_ptr<const ThroughputModel>
MakeNamedModel(const std::string& name,
               Backend backend,
               std::size_t memoryBudget = DEFAULT_MEMORY_BUDGET)
{
    if (name == "exact")
    {
        return std::make_shared<ProductForm>(memoryBudget);
    }
    if (name == "hybrid")
    {
        return std::make_shared<HybridModel>(std::make_shared<Surrogate>("default", backend));
    }
    return std::make_shared<Surrogate>(name, backend);
}

} // namespace pcsma

#endif // PCSMA_SURROGATE_NAMED_MODEL_H
