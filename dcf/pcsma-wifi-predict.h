// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_PREDICT_H
#define PCSMA_WIFI_PREDICT_H

#include "pcsma-network.h"
#include "pcsma-optimizer.h"
#include "pcsma-wifi.h"

namespace pcsma
{

/**
 * Estimate what 802.11 delivers on a network, whose own frame lengths are ignored. The same input
 * gives the same result.
 *
 * Where flows have destinations, the nodes are stations. Otherwise each node is a link, whose two
 * ends hear both ends of its neighbours. A load is a share of WifiTiming::GetCapacity().
 *
 * @param windows each node's fixed contention window, or none for plain DCF
 * @param model the kernel and the learned correction of the slot model, as for a Predictor
 * @param mayReplay whether a replay of DCF answers for stations, and for aggregates under load. It
 *        is the more accurate, and uses no model. WifiResult::method says what answered.
 * @param tolerance past this error of its own, the slot model gives way to the replay, or warns
 * @throws InputError for a bad setting, or a network that 802.11 has no counterpart of
 */
WifiResult PredictWifi(const Network& network,
                       const Wifi& wifi,
                       const std::vector<uint32_t>& windows = {},
                       const std::shared_ptr<const ThroughputModel>& model = nullptr,
                       bool mayReplay = true,
                       double tolerance = DEFAULT_TOLERANCE);

/// The best windows found, beside what they replace.
struct WifiOptimum
{
    std::vector<uint32_t> windows{}; ///< per node
    WifiResult tuned{};              ///< with those
    uint32_t commonWindow{0};        ///< the best for all nodes to share
    WifiResult common{};             ///< with that
    WifiResult dcf{};                ///< with plain DCF
    std::vector<double> weights{};   ///< per flow, as they counted
    bool keepsDcf{false}; ///< plain DCF does better than those windows, so `tuned` is `dcf`
};

/**
 * Choose a fixed window for each node, to maximise the utility of the flows as Optimize() does,
 * and check the choice on the replay as OptimizeChecked() does.
 * @param goal its minimum throughputs are shares of WifiTiming::GetCapacity(). @p range replaces
 *        its bounds on p, and it has no use for a start.
 * @throws LimitError if the goal cannot be met
 */
WifiOptimum OptimizeWifi(const Network& network,
                         const Wifi& wifi,
                         OptimizerOptions goal = {},
                         const WindowRange& range = {},
                         const std::shared_ptr<const ThroughputModel>& model = nullptr);

} // namespace pcsma

#endif // PCSMA_WIFI_PREDICT_H
