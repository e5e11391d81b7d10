// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_WIFI_BENCH_H
#define PCSMA_BENCH_WIFI_BENCH_H

#include "test/support/wifi-trials.h"

#include <functional>

namespace pcsma::bench
{

/// Which layouts a part runs, and for how long.
struct WifiRuns
{
    std::string kind;
    uint64_t firstSeed;
    uint64_t nLayouts;
    double seconds; ///< measured in each run
};

/// A layout, and what ns-3's Wi-Fi made of it.
struct WifiLabel
{
    test::WifiTrial trial;
    Wifi wifi{};
    std::vector<double> mbps{};
    std::vector<double> flowMbps{};
    double noise{0}; ///< the NMAE that the run's own spread would give to a perfect model
    double cost{0};  ///< seconds of processor time for each that is simulated
};

/// @param kind as "graph-dcf", "plane-fixed" or "plane-dcf-ax". A clique has @p seed links.
WifiLabel MakeLabel(const std::string& kind, uint64_t seed, double seconds);

/// The figures that @p run returns; from the folder in PCSMA_BENCH_CACHE, if they are there.
std::vector<double> Remember(const std::string& name,
                             const std::function<std::vector<double>()>& run);

/// Predictions beside ns-3's Wi-Fi, in error and in time.
void MeasureAccuracy(const WifiRuns& runs);

/// The DcfCorrection that best fits ns-3's Wi-Fi.
void FitCorrection(const WifiRuns& runs);

/// The tuner, and the windows of OptimizeWifi(), beside plain DCF.
void MeasureGains(const WifiRuns& runs, const std::string& policy);

/// The tuner in random scenarios, beside plain DCF; or in a growing cell, beside fixed windows.
void MeasureWifiSafety(const WifiRuns& runs);

/// PredictSite() beside ns-3's Wi-Fi, on sites of 3 to 12 cells.
void MeasureSites(const WifiRuns& runs);

/// PlanSite() beside simpler plans, on sites of 5 to 12 cells.
void MeasurePlans(const WifiRuns& runs);

/// The tuner with powers and levels beside windows alone, on the same sites.
void MeasureSiteTuner(const WifiRuns& runs);

/// The cost of PredictSite() and PlanSite() as sites grow, at one density.
void MeasureScale(const WifiRuns& runs);

} // namespace pcsma::bench

#endif // PCSMA_BENCH_WIFI_BENCH_H
