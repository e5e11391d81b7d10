// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-models.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-hybrid-model.h"
#include "pcsma-markov-chain.h"
#include "pcsma-renewal.h"
#include "surrogate/internal/dispatch.h"
#include "surrogate/internal/traffic-network.h"

namespace pcsma
{

namespace
{

class DefaultModel : public Surrogate, public TrafficNetwork
{
  public:
    explicit DefaultModel(Backend backend)
        : Surrogate("default", backend),
          TrafficNetwork(LoadWeights("traffic"), GetBestKernels())
    {
    }
};

class AutoModel : public HybridModel, public TrafficNetwork
{
  public:
    AutoModel(const std::shared_ptr<const ThroughputModel>& fallback, const Weights& weights)
        : HybridModel(fallback),
          TrafficNetwork(weights, GetBestKernels()),
          m_quick(fallback, QUICK_BYTES_PER_NODE)
    {
    }

    const ThroughputModel* GetQuickKernel() const override
    {
        return &m_quick;
    }

  private:
    /// To try for a larger circuit would take longer than the rest of a prediction.
    static constexpr std::size_t QUICK_BYTES_PER_NODE = 1000;

    HybridModel m_quick;
};

} // namespace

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
    if (name == "hybrid")
    {
        return std::make_shared<HybridModel>(
            std::make_shared<Surrogate>("default", backend.value_or(Backend::NATIVE)));
    }
    if (name == "default")
    {
        return std::make_shared<DefaultModel>(backend.value_or(Backend::NATIVE));
    }
    const Weights weights = LoadWeights(name == "auto" ? "traffic" : name);
    const Architecture architecture = weights.design.architecture;
    if (architecture == Architecture::TRAFFIC)
    {
        return std::make_shared<AutoModel>(
            std::make_shared<Surrogate>("default", backend.value_or(Backend::NATIVE)),
            weights);
    }
    const bool isNative =
        architecture == Architecture::DGCN || architecture == Architecture::EXTENDED;
    return std::make_shared<Surrogate>(
        name,
        backend.value_or(isNative ? Backend::NATIVE : Backend::LIBTORCH));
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
