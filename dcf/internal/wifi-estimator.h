// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_INTERNAL_WIFI_ESTIMATOR_H
#define PCSMA_SOLVER_INTERNAL_WIFI_ESTIMATOR_H

#include "dcf/internal/dcf-model.h"
#include "dcf/site-links.h"
#include "solver/predict/measure.h"

namespace pcsma
{

/// Predicts one network under 802.11: by the slot model, or by the replay where that model fails.
class WifiEstimator
{
  public:
    /// @param network from PrepareForWifi()
    WifiEstimator(Network network, Wifi wifi, std::shared_ptr<const ThroughputModel> model);

    /// @param windows one per node, or none for plain DCF. The rest are as for PredictWifi().
    WifiResult Predict(const std::vector<uint32_t>& windows, bool mayReplay, double tolerance);

    /**
     * MeasureSite() on the network's stations. Past the replay's limit, the slot model stands in.
     */
    WifiResult Replay(const std::vector<uint32_t>& windows,
                      double precision,
                      uint64_t seed,
                      Aim aim = Aim::NMAE,
                      const Extras& extras = {});

    /// Add to the error of @p result how far its method is from ns-3's Wi-Fi at best.
    WifiResult AddMethodError(WifiResult result) const;

    /// Bound on the first call.
    DcfModel& GetSlotModel();

  private:
    Network m_network;
    Wifi m_wifi;
    WifiTiming m_timing;
    std::shared_ptr<const ThroughputModel> m_model;
    std::optional<Site> m_stations;
    Gains m_gains;
    std::optional<DcfModel> m_slotModel;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_INTERNAL_WIFI_ESTIMATOR_H
