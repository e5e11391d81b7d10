// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_MIXES_H
#define PCSMA_MIXES_H

#include "pcsma-generators.h"
#include "pcsma-predictor.h"

/// @file
/// Ways to draw p that cover where networks really run. The paper's U(0, 1) rarely goes there.

namespace pcsma
{

/// About c / (1 + degree) with noise; now and then one p for all, or a few nodes at 0 or near 1.
std::vector<double> DrawOperatingP(const Graph& graph, Random& random);

/// Near the proportional-fair optimum of @p model, under equal or random weights.
std::vector<double> DrawOptimumP(const Graph& graph,
                                 BoundModel& model,
                                 uint32_t txSlots,
                                 Random& random);

/// Close to where a tuner that trusts @p model ends up, which is where its errors flatter most.
std::vector<double> DrawTunedP(const Graph& graph,
                               BoundModel& model,
                               uint32_t txSlots,
                               Random& random);

/// From half to several times the cautious p, by node or as one value for all.
std::vector<double> DrawCautiousP(const Predictor& predictor, Random& random);

/// Around the p that are best for the predictor's flows.
std::vector<double> DrawTunedP(Predictor& predictor, Random& random);

/// @p p with all its odds multiplied by one factor, from 2 to 50.
std::vector<double> Embolden(std::vector<double> p, Random& random);

} // namespace pcsma

#endif // PCSMA_MIXES_H
