// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HYBRID_MODEL_H
#define PCSMA_HYBRID_MODEL_H

#include "pcsma-product-form.h"

namespace pcsma
{

/**
 * Exact when cheap, and else another model. The choice is made for each connected component, by
 * the size of its circuit and never by the clock, so it is the same on every run. Unequal frames
 * go to the other model too where they have no product form, or their larger circuit is not cheap.
 */
class HybridModel : public ThroughputModel
{
  public:
    /// A few thousand multiplications per node and evaluation.
    static constexpr std::size_t DEFAULT_BYTES_PER_NODE = std::size_t{64} << 10U;

    /**
     * @param fallback for the components that are not cheap
     * @param bytesPerNode a component is cheap if ProductForm needs at most this for each node
     * @throws InputError for a null @p fallback
     */
    explicit HybridModel(std::shared_ptr<const ThroughputModel> fallback,
                         std::size_t bytesPerNode = DEFAULT_BYTES_PER_NODE);

    std::string GetName() const override;
    bool IsExact() const override;
    std::unique_ptr<BoundModel> Bind(const Graph& graph) const override;

  private:
    std::shared_ptr<const ThroughputModel> m_fallback;
    std::size_t m_bytesPerNode;
};

} // namespace pcsma

#endif // PCSMA_HYBRID_MODEL_H
