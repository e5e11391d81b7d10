// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/batch-means.h"

#include "dcf/internal/dcf-replay.h"
#include "dcf/wifi-rates.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace pcsma
{

namespace
{

/// Four such batches are a second of 802.11a at 54 Mb/s, and five of 802.11ax's aggregates.
constexpr double BATCH_FRAMES = 750;
constexpr double BATCH_AGGREGATES = 330;
constexpr std::size_t LEAST_BATCHES = 4;

/// The most batches, at a precision of 1.
constexpr double BUDGET = 0.1;

/// The NMAE against ns-3's Wi-Fi that is left in an endless replay; see doc/sites.rst.
constexpr double SINGLES_ERROR = 0.03;
constexpr double AGGREGATES_ERROR = 0.05;

Prediction
ToRates(const WifiResult& result)
{
    return {result.mbps, {}, {}, result.flowMbps};
}

/// Whether the site is of a kind in which a later ns-3 differs from 3.37. For OBSS/PD that is so
/// only after 3.43, which the site's retry rules tell.
bool
DiffersInLaterNs3(const Site& site)
{
    std::set<uint32_t> channels;
    bool doFramesOverlap = false;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        channels.insert(site.GetChannel(node));
        doFramesOverlap |=
            site.wifi.limitsAllRetries && site.nodes[node].obssPdDbm > MIN_OBSS_PD_DBM;
    }
    const WifiStandard& standard = FindStandard(site.wifi.standard);
    for (const uint32_t a : channels)
    {
        for (const uint32_t b : channels)
        {
            doFramesOverlap |= a < b && !site.hasSeparateChannels &&
                               FindChannel(a, standard).GetOverlap(FindChannel(b, standard)) > 0;
        }
    }
    return site.wifi.rateRule == RateRule::AUTO && doFramesOverlap;
}

} // namespace

Extras
GetExtras(const OptimizerOptions& goal)
{
    const auto isBound = [](double most) { return most > 0; };
    return {goal.delayWeight > 0 ||
                std::any_of(goal.maxDelay.begin(), goal.maxDelay.end(), isBound),
            goal.delayPercentile};
}

std::vector<double>
GetDelays(const WifiResult& result, double percentile, double otherwise)
{
    std::vector<double> delays = result.GetFlowDelays(percentile);
    const auto isNone = [](double delay) { return std::isnan(delay); };
    std::replace_if(delays.begin(), delays.end(), isNone, otherwise);
    return delays;
}

WifiResult
MeasureSite(const Site& site,
            const Gains& gains,
            double precision,
            uint64_t seed,
            Aim aim,
            const Extras& extras)
{
    const WifiTiming timing = GetWifiTiming(site.wifi);
    const double duration = (timing.packets > 1 ? BATCH_AGGREGATES : BATCH_FRAMES) *
                            timing.GetSuccessSlots() * timing.slot;
    const auto sum = [&](const WifiTally& tally, std::size_t nBatches) {
        return tally.Sum(site, duration * static_cast<double>(nBatches));
    };

    const auto toDelays = [&extras](const WifiResult& one) {
        return Prediction{{}, {}, {}, GetDelays(one, extras.percentile, 0)};
    };

    // Batches merge as the run grows, so they outlast slow swings.
    std::vector<WifiTally> groups;
    std::size_t nBatches = 0;
    std::size_t size = 1;
    WifiResult result;
    ReplayDcf(site, gains, duration / 4, duration, seed, [&](const WifiTally& batch) {
        if (nBatches++ % size == 0)
        {
            groups.emplace_back(site);
        }
        groups.back() += batch;
        if (nBatches % size != 0 || groups.size() < LEAST_BATCHES)
        {
            return true;
        }
        WifiTally total(site);
        std::for_each(groups.begin(), groups.end(), [&](const WifiTally& one) { total += one; });
        result = sum(total, nBatches);
        const double share =
            1 / (static_cast<double>(groups.size()) * std::sqrt(groups.size() - 1));
        double delayError = 0;
        for (const WifiTally& group : groups)
        {
            const WifiResult own = sum(group, size);
            result.error += share * GetDistance(aim, ToRates(own), ToRates(result));
            delayError += share * GetDistance(Aim::EVERY_FLOW, toDelays(own), toDelays(result));
        }
        if (groups.size() == 2 * LEAST_BATCHES)
        {
            for (std::size_t i = 0; i < LEAST_BATCHES; ++i)
            {
                groups[i] += groups[i + 1];
                groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(i) + 1);
            }
            size *= 2;
        }
        return (std::max(result.error, extras.hasDelays ? delayError : 0) > precision ||
                AwaitsFlow(aim, ToRates(result), site.traffic.flows)) &&
               static_cast<double>(nBatches) < BUDGET / std::pow(std::max(precision, 0.01), 2);
    });
    result.method = REPLAY;
    return result;
}

WifiResult
AddReplayError(WifiResult result, const Wifi& wifi)
{
    const bool hasAggregates = GetWifiTiming(wifi).packets > 1;
    result.error = std::hypot(result.error, hasAggregates ? AGGREGATES_ERROR : SINGLES_ERROR);
    return result;
}

WifiResult
PredictSite(const Site& site, double tolerance, uint64_t seed)
{
    site.Check();
    if (site.traffic.flows.empty())
    {
        throw InputError("the site has no flows");
    }
    WifiResult result = MeasureSite(site, ListGains(site), tolerance, seed);
    if (result.error > tolerance)
    {
        result.warnings.push_back(DescribeError(result.error, tolerance) +
                                  "replays of this site settle slowly");
    }
    if (DiffersInLaterNs3(site))
    {
        result.warnings.emplace_back(
            "where OBSS/PD or overlapping channels meet rate control, the replay follows ns-3.37, "
            "from which later releases have differed by up to a third");
    }
    return AddReplayError(result, site.wifi);
}

} // namespace pcsma
