// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_FROZEN_TRUNK_H
#define PCSMA_FROZEN_TRUNK_H

#include "architectures.h"
#include "pcsma-dataset.h"

#include <unordered_map>

namespace pcsma
{

/**
 * Runs an extended network of which only the counting stage is trained. It keeps each row's state
 * after the trunk, and its graph's balls, so that later epochs do neither again.
 */
class FrozenTrunk
{
  public:
    explicit FrozenTrunk(const Weights& weights);

    /**
     * Predict() for @p rows side by side.
     * @param trained the counting stage's tensors
     */
    at::Tensor Predict(const std::vector<const Sample*>& rows,
                       Parameters trained,
                       const at::Tensor& p,
                       const at::Tensor& txSlots);

    /// Compile the balls of @p samples, which must outlive this. Rows in a run often share them.
    void Expect(const std::vector<Sample>& samples);

  private:
    struct Row
    {
        std::shared_ptr<const Neighbourhoods> neighbourhoods;
        at::Tensor state; ///< undefined until the row is first run
    };

    Design m_design;
    Parameters m_parameters;
    std::unordered_map<const Sample*, Row> m_rows;
};

} // namespace pcsma

#endif // PCSMA_FROZEN_TRUNK_H
