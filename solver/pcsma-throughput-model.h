// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_THROUGHPUT_MODEL_H
#define PCSMA_THROUGHPUT_MODEL_H

#include "pcsma-graph.h"

#include <memory>
#include <string>
#include <vector>

namespace pcsma
{

struct Frames;

/// The highest p that the optimiser chooses. At 1 a node never lets go of the medium.
constexpr double MAX_OPTIMIZED_P = 1 - 1e-6;

/// The memory that an exact method may use unless it is told otherwise, in bytes: 2 GiB.
constexpr std::size_t DEFAULT_MEMORY_BUDGET = std::size_t{2} << 30U;

/**
 * A throughput model prepared for one graph. It owns all that it needs, so it may outlive both
 * the graph and the model. One object serves one thread at a time.
 */
class BoundModel
{
  public:
    virtual ~BoundModel() = default;

    uint32_t GetNNodes() const;

    /**
     * Saturation throughput per node, as a share of all slots.
     * @param p each node's attempt probability, in [0, 1]
     * @param txSlots T, the frame length in slots, from 1 to MAX_TX_SLOTS
     * @return a buffer that the next call overwrites
     * @throws InputError for a bad p or T; LimitError past the model's budget
     */
    const std::vector<double>& Evaluate(const std::vector<double>& p, uint32_t txSlots);

    /**
     * Evaluate() with a T per node and a collision length; see pcsma-network.h.
     * @throws InputError also if the model cannot take these frames. Every model takes frames that
     *         have a common length.
     */
    const std::vector<double>& EvaluateFrames(const std::vector<double>& p, const Frames& frames);

    /**
     * The vector-Jacobian product at the last evaluation: entry j is the derivative of
     * sum_i weights[i] * throughput[i] by p[j].
     * @return a buffer that the next call overwrites
     */
    const std::vector<double>& Gradient(const std::vector<double>& weights);

    /// Reasons to distrust the last Evaluate(), one line each.
    virtual std::vector<std::string> GetWarnings() const;

    /**
     * For a model that is exact in part, the nodes that the last evaluation solved exactly. It is 0
     * for the others, of which ThroughputModel::IsExact() tells.
     */
    virtual uint32_t GetNExact() const;

  protected:
    explicit BoundModel(uint32_t nNodes);

    /// The p of the last Evaluate().
    const std::vector<double>& GetP() const;

    /// The T of the last evaluation, or its longest frame or collision; 0 before the first.
    uint32_t GetTxSlots() const;

  private:
    /// Fill @p throughput, which has one entry per node, for GetP() and GetTxSlots().
    virtual void DoEvaluate(std::vector<double>& throughput) = 0;

    /// Fill @p gradient, which has one entry per node. DoEvaluate() or DoEvaluateFrames() has run.
    virtual void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) = 0;

    /// DoEvaluate() for valid @p frames with no common length. Unless overridden, it refuses them.
    virtual void DoEvaluateFrames(const Frames& frames, std::vector<double>& throughput);

    /// @param unequal null where all frames take @p txSlots
    const std::vector<double>& Run(const std::vector<double>& p,
                                   uint32_t txSlots,
                                   const Frames* unequal);

    uint32_t m_txSlots{0};
    std::vector<double> m_p;
    std::vector<double> m_throughput;
    std::vector<double> m_gradient;
};

/// A way to find throughput: exact, approximate or learned. Threads may share one.
class ThroughputModel
{
  public:
    virtual ~ThroughputModel() = default;

    /// A short name for reports, such as "product-form".
    virtual std::string GetName() const = 0;

    /// Whether its results are exact for every graph that it accepts.
    virtual bool IsExact() const = 0;

    /**
     * Do the work that depends on the graph alone.
     * @throws LimitError when the graph is past the model's budget
     */
    virtual std::unique_ptr<BoundModel> Bind(const Graph& graph) const = 0;
};

} // namespace pcsma

#endif // PCSMA_THROUGHPUT_MODEL_H
