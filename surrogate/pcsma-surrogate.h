// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SURROGATE_H
#define PCSMA_SURROGATE_H

#include "pcsma-throughput-model.h"

namespace pcsma
{

class Inference;

/// What runs a surrogate's network.
enum class Backend
{
    NATIVE,  ///< built in and vectorised; runs the two D-GCN architectures
    LIBTORCH ///< a plugin, loaded on first use; runs the baselines too
};

/// How widely one layer opens its gate to the messages of one neighbour.
struct Attention
{
    uint32_t layer;     ///< from 0
    uint32_t node;      ///< the receiver
    uint32_t neighbour; ///< the sender
    double weight;      ///< in [0, 1]; the mean of the gates, where a layer has several
};

/// A trained graph network that predicts throughput.
class Surrogate : public ThroughputModel
{
  public:
    /**
     * @param model "default", "paper", or the path of a weights file
     * @throws InputError for a missing or damaged file, or a back end that cannot run it
     */
    explicit Surrogate(const std::string& model = "default", Backend backend = Backend::NATIVE);

    /// The @c model that it was made from.
    std::string GetName() const override;
    bool IsExact() const override;
    std::unique_ptr<BoundModel> Bind(const Graph& graph) const override;

    /**
     * The gates of every layer and directed edge, by layer, then node, then neighbour. The
     * layers that join nodes two hops apart are left out.
     * @throws InputError for a baseline architecture, which has no gates, or with Backend::LIBTORCH
     */
    std::vector<Attention> GetAttention(const Graph& graph,
                                        const std::vector<double>& p,
                                        uint32_t txSlots) const;

  private:
    std::string m_name;
    std::shared_ptr<const Inference> m_inference;
};

} // namespace pcsma

#endif // PCSMA_SURROGATE_H
