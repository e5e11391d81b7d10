// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INFERENCE_H
#define PCSMA_INFERENCE_H

#include "pcsma-surrogate.h"
#include "weights.h"

namespace pcsma
{

/// A network bound to a graph, which warns of input that its training did not cover.
class BoundNetwork : public BoundModel
{
  public:
    std::vector<std::string> GetWarnings() const override;

    /**
     * The gates of the last Evaluate(), in any order.
     * @throws InputError from a network that has none
     */
    virtual std::vector<Attention> GetAttention();

  protected:
    BoundNetwork(const Graph& graph, const Design& design, const TrainingRange& range);

  private:
    Design m_design;
    TrainingRange m_range;
    uint32_t m_maxDegree{0};
};

/// One set of weights, in the form that one back end runs.
class Inference
{
  public:
    virtual ~Inference() = default;
    virtual std::unique_ptr<BoundNetwork> Bind(const Graph& graph) const = 0;
};

/// Inference whose bound networks share one set of packed weights.
template <typename Packed, typename Bound>
class SharingInference : public Inference
{
  public:
    template <typename... Arguments>
    explicit SharingInference(const Arguments&... arguments)
        : m_packed(std::make_shared<const Packed>(arguments...))
    {
    }

    std::unique_ptr<BoundNetwork> Bind(const Graph& graph) const override
    {
        return std::make_unique<Bound>(m_packed, graph);
    }

  private:
    std::shared_ptr<const Packed> m_packed;
};

} // namespace pcsma

#endif // PCSMA_INFERENCE_H
