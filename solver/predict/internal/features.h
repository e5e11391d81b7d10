// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_FEATURES_H
#define PCSMA_SOLVER_FEATURES_H

#include "solver/predict/internal/balance.h"

/// @file
/// What a Corrector reads and writes. Any change here needs new weights.

namespace pcsma
{

/// Corrector::N_FEATURES for each sender, from a solved @p balance and the kernel's verdict on it.
Vars GetFeatures(const Balance& balance, const Balance::Inputs& inputs, const Vars& logGains);

/// How far each correction may turn its knob: not at all for a node that nothing disturbs.
Vars GetScales(const Balance& balance, const TrafficLayout& layout);

/// Turn each sender's @p knobs by its Corrector::N_CORRECTIONS.
void ApplyCorrections(const Vars& corrections,
                      const Vars& scales,
                      const TrafficLayout& layout,
                      std::vector<Knobs>& knobs);

} // namespace pcsma

#endif // PCSMA_SOLVER_FEATURES_H
