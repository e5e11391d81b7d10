// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_INTERNAL_WIFI_ESTIMATOR_H
#define PCSMA_SOLVER_INTERNAL_WIFI_ESTIMATOR_H

#include "dcf/internal/dcf-model.h"

namespace pcsma
{

/// Predicts one network under 802.11: by the slot model, or by the replay where that model fails.
class WifiEstimator
{
  public:
    /// @param network from PrepareForWifi()
    WifiEstimator(Network network, WifiTiming timing, std::shared_ptr<const ThroughputModel> model);

    /**
     * @param windows one per node, or none for plain DCF
     * @param effort how many times its usual length a replay runs
     */
    WifiResult Estimate(const std::vector<uint32_t>& windows, double effort = 1);

    /// Bound on the first call.
    DcfModel& GetSlotModel();

  private:
    Network m_network;
    WifiTiming m_timing;
    std::shared_ptr<const ThroughputModel> m_model;
    bool m_needsReplay;
    std::optional<Network> m_stations;
    std::optional<DcfModel> m_slotModel;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_INTERNAL_WIFI_ESTIMATOR_H
