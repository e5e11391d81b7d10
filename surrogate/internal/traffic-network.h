// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRAFFIC_NETWORK_H
#define PCSMA_TRAFFIC_NETWORK_H

#include "dense.h"
#include "solver/predict/corrector.h"

namespace pcsma
{

/// The architecture TRAFFIC, natively: dense layers with SiLU, the same for every sender.
class TrafficNetwork : public Corrector
{
  public:
    TrafficNetwork(const Weights& weights, const Kernels& kernels);

    /// The pullback must not outlive this object.
    Pullback Correct(const std::vector<double>& features,
                     std::vector<double>& corrections) const override;

    std::vector<std::string> GetWarnings(const Network& network) const override;

  private:
    const Kernels* m_kernels;
    TrainingRange m_range;
    std::vector<Dense> m_layers; ///< the head is the last
};

} // namespace pcsma

#endif // PCSMA_TRAFFIC_NETWORK_H
