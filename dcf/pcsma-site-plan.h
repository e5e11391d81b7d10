// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SITE_PLAN_H
#define PCSMA_SITE_PLAN_H

#include "pcsma-optimizer.h"
#include "pcsma-site.h"

namespace pcsma
{

/// What a plan may change.
struct Knobs
{
    bool window{true};
    bool power{false};
    bool obssPd{false};
    bool channel{false};
};

/// From a list such as "cw,power,obss-pd,channel". @throws InputError for any other word
Knobs ParseKnobs(const std::string& list);

/// What to plan, for which goal, and how hard to search.
struct PlanOptions
{
    Knobs knobs{};
    std::vector<uint32_t> channels{}; ///< from which to choose, if that is a knob
    WindowRange windows{};
    /// Its weights, fairness, minimums in Mb/s, seed, and all that it says of delay count.
    OptimizerOptions goal{};
    /// No power is cut so far that a station, or its access point, has less than this to spare.
    double marginDb{3};
    std::vector<uint32_t> keptNodes{};  ///< whose settings stay, and so their cell's channel too
    std::vector<uint32_t> keptLevels{}; ///< the nodes whose OBSS/PD level alone stays
    double effort{1};                   ///< multiplies the replays of the search; up to 1000
    uint32_t nThreads{0};               ///< 0 for one on each core. The plan is the same for any.
    std::function<void(uint64_t done, uint64_t total)> progress{}; ///< in generations
};

/// A plan, with figures from replays that had no part in finding it.
struct SitePlan
{
    Site site{};
    WifiResult before{};
    WifiResult after{};
    bool keepsSite{false}; ///< nothing was found that is surely better, so nothing has changed
};

/**
 * Choose the channels, powers, OBSS/PD levels and windows of a site together, to maximise the
 * utility of its flows. No power rises. Where levels are chosen, each node's power is at most
 * 21 - (level + 82) dBm, as 802.11ax asks. doc/planning.rst has the method.
 * @throws InputError for a bad site or option, or a knob that its standard lacks
 * @throws LimitError if the minimums and delays cannot be met
 */
SitePlan PlanSite(const Site& site, const PlanOptions& options = {});

} // namespace pcsma

#endif // PCSMA_SITE_PLAN_H
