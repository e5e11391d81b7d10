// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-models.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-hybrid-model.h"
#include "pcsma-markov-chain.h"
#include "pcsma-renewal.h"
#include "surrogate/internal/weights.h"

namespace pcsma
{

std::shared_ptr<const ThroughputModel>
MakeModel(const std::string& name, std::optional<Backend> backend, std::size_t memoryBudget)
{
    if (name == "exact" || name == "product-form")
    {
        return std::make_shared<ProductForm>(memoryBudget);
    }
    if (name == "markov")
    {
        return std::make_shared<MarkovChain>(memoryBudget);
    }
    if (name == "renewal" || name == "renewal-clique")
    {
        return std::make_shared<Renewal>(name == "renewal" ? Renewal::Domain::NEIGHBOURS
                                                           : Renewal::Domain::NETWORK);
    }
    if (name == "hybrid" || name == "auto")
    {
        return std::make_shared<HybridModel>(MakeModel("default", backend));
    }
    if (!backend)
    {
        const Architecture architecture = LoadWeights(name).design.architecture;
        const bool isNative =
            architecture == Architecture::DGCN || architecture == Architecture::EXTENDED;
        backend = isNative ? Backend::NATIVE : Backend::LIBTORCH;
    }
    return std::make_shared<Surrogate>(name, *backend);
}

Backend
ParseBackend(const std::string& name)
{
    if (name != "native" && name != "libtorch")
    {
        throw InputError("the back end is " + Quote(name) + ", but must be native or libtorch");
    }
    return name == "native" ? Backend::NATIVE : Backend::LIBTORCH;
}

} // namespace pcsma
