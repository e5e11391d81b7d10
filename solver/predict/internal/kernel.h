// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_KERNEL_H
#define PCSMA_SOLVER_KERNEL_H

#include "pcsma-throughput-model.h"
#include "solver/predict/internal/balance.h"

namespace pcsma
{

/// A saturated model, as a judge of the cliques' approximation to the product form.
class Kernel
{
  public:
    Kernel(const ThroughputModel& model, const Graph& sensing);

    /**
     * The model's own throughputs, or none if it does not take these frames.
     * @param p by node, with 0 for a silent one
     */
    Vars Evaluate(Tape& tape, const Vars& p, const Frames& frames);

    /**
     * By node, the logarithm of the model's throughput over that by cliques, were the nodes
     * saturated and as eager as @p balance has them in the mean. Unequal frames are first made
     * equal, with each node's odds scaled to keep its airtime.
     */
    Vars GetLogGains(Tape& tape,
                     const Balance& balance,
                     const Balance::Inputs& inputs,
                     double tolerance);

    const BoundModel& GetModel() const;

  private:
    std::unique_ptr<BoundModel> m_model;
    std::optional<Frames> m_refused;
    Balance m_twin; ///< with equal frames
    Frames m_twinFrames;
    Vars m_twinP;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_KERNEL_H
