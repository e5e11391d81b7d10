// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DATASET_TRAFFIC_H
#define PCSMA_DATASET_TRAFFIC_H

#include "pcsma-generators.h"
#include "pcsma-recipe.h"

namespace pcsma
{

template <typename T>
const T&
Pick(const std::vector<T>& choices, Random& random)
{
    return choices[random.Below(static_cast<uint32_t>(choices.size()))];
}

/// A whole number from @p span, uniform in its logarithm.
uint32_t DrawTxSlots(Span span, Random& random);

/**
 * Give @p sample, which has its graph and T, the rest of a network. It has its p too, unless
 * @p mix is TUNED or CAUTIOUS.
 * @param txSlots what unequal frames are drawn from
 */
void DrawTraffic(const Recipe& recipe, Span txSlots, Mix mix, Sample& sample, Random& random);

} // namespace pcsma

#endif // PCSMA_DATASET_TRAFFIC_H
