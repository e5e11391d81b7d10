// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/plan-goal.h"

#include "base/text.h"
#include "dcf/internal/batch-means.h"
#include "pcsma-error.h"

#include <numeric>

namespace pcsma
{

namespace
{

/// A flow counts as at least this, or a tenth of its load: a frame in a replay of the search.
constexpr double LEAST_MBPS = 0.01;

/// The delay of a flow that delivers nothing, in slots: longer than any replay of the search.
constexpr double LOST_SLOTS = 1e6;

/// ns-3's stations leave after ten lost beacons in a row, which at this share takes half an hour.
constexpr double LEAST_BEACONS = 0.6;

/// A station gives up a frame after seven tries, which at this share of successes is under 1%. If
/// that is its answer to a request for block acks, ns-3.37 stalls the whole cell for good.
constexpr double LEAST_UPLINK = 0.5;

/// The sampling error that is allowed for in those two shares.
constexpr double SLACK = 0.1;

/// A limit that is missed by 10% doubles its multiplier in two generations.
constexpr double MULTIPLIER_GAIN = 3.5;

/// @p values, or else @p otherwise for each flow.
std::vector<double>
Complete(const char* name, const std::vector<double>& values, const std::vector<double>& otherwise)
{
    if (!values.empty() && values.size() != otherwise.size())
    {
        throw InputError(std::string(name) + " has " + std::to_string(values.size()) +
                         " values, but there are " + std::to_string(otherwise.size()) + " flows");
    }
    if (!std::all_of(values.begin(), values.end(), [](double x) { return x >= 0 && x < HUGE_VAL; }))
    {
        throw InputError(std::string(name) + " must be finite, and at least 0");
    }
    return values.empty() ? otherwise : values;
}

} // namespace

PlanGoal::PlanGoal(const Site& site,
                   const PlanSpace& space,
                   const OptimizerOptions& goal,
                   const WifiResult& before)
    : m_site(site),
      m_space(space),
      m_fairness(goal.fairness),
      m_delayWeight(goal.delayWeight),
      m_percentile(goal.delayPercentile),
      m_weights(GetWeights({{}, {}, site.traffic},
                           Complete("weight", goal.weights, GetWeights({{}, {}, site.traffic}))))
{
    const std::vector<Flow>& flows = site.traffic.flows;
    const double mean = std::accumulate(m_weights.begin(), m_weights.end(), 0.0) / flows.size();
    if (!(mean > 0))
    {
        throw InputError("no flow has both a load and a weight");
    }
    const std::vector<double> none(flows.size());
    const std::vector<double> least = Complete("min_throughput", goal.minThroughput, none);
    const std::vector<double> most = Complete("max_delay", goal.maxDelay, none);
    for (uint32_t flow = 0; flow < flows.size(); ++flow)
    {
        m_weights[flow] /= mean;
        const uint32_t cell = space.GetCell(flows[flow].path.front());
        if (least[flow] > 0)
        {
            m_limits.push_back({Limit::THROUGHPUT, flow, cell, least[flow]});
        }
        if (most[flow] > 0 && flows[flow].load > 0 && flows[flow].load < SATURATED_LOAD)
        {
            m_limits.push_back({Limit::DELAY, flow, cell, most[flow]});
        }
    }
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        for (const auto& [kind, share] :
             {std::pair(Limit::BEACONS, std::min(LEAST_BEACONS, before.beacons[node] - SLACK)),
              {Limit::UPLINK, std::min(LEAST_UPLINK, before.success[node] - SLACK)}})
        {
            if (site.IsStation(node) && share > 0)
            {
                m_limits.push_back({kind, node, space.GetCell(node), share});
            }
        }
    }
}

std::vector<double>
PlanGoal::GetExcesses(const WifiResult& result) const
{
    const std::vector<double> delays = result.GetFlowDelays(m_percentile);
    const std::array figures{&result.flowMbps, &delays, &result.beacons, &result.success};
    std::vector<double> excesses;
    for (const Limit& limit : m_limits)
    {
        const double ratio = figures.at(limit.kind)->at(limit.index) / limit.bound;
        const double excess = limit.kind == Limit::DELAY ? std::log(ratio) : 1 - ratio;
        excesses.push_back(std::isnan(excess) ? 1 : excess);
    }
    return excesses;
}

double
PlanGoal::GetMargin(const Limit& limit, double margin) const
{
    // No flow can deliver more than its load. The other figures are noisier.
    return limit.kind == Limit::THROUGHPUT
               ? std::min(margin, (m_site.traffic.flows[limit.index].load / limit.bound - 1) / 2)
               : (limit.kind == Limit::DELAY     ? 2
                  : limit.kind == Limit::BEACONS ? 3
                                                 : 6) *
                     margin;
}

std::vector<PlanGoal::Share>
PlanGoal::Split(const WifiResult& result) const
{
    std::vector<Share> shares(m_space.GetNCells());
    const std::vector<double> delays = GetDelays(result, m_percentile, LOST_SLOTS);
    for (std::size_t i = 0; i < m_weights.size(); ++i)
    {
        const Flow& flow = m_site.traffic.flows[i];
        if (m_weights[i] > 0)
        {
            const long double mbps =
                std::max(result.flowMbps[i], std::min(LEAST_MBPS, flow.load / 10));
            shares[m_space.GetCell(flow.path.front())] +=
                {m_weights[i],
                 m_weights[i] * (m_fairness == 1 ? std::log(mbps) : std::pow(mbps, 1 - m_fairness)),
                 flow.load < SATURATED_LOAD ? m_delayWeight * m_weights[i] * std::log(delays[i])
                                            : 0};
        }
    }
    const std::vector<double> excesses = GetExcesses(result);
    for (std::size_t i = 0; i < m_limits.size(); ++i)
    {
        shares[m_limits[i].cell].penalty += m_limits[i].multiplier * excesses[i];
    }
    return shares;
}

double
PlanGoal::GetScore(const Share& share) const
{
    const long double mean = share.utility / share.weight;
    const auto logMean =
        static_cast<double>(m_fairness == 1 ? mean : std::log(mean) / (1 - m_fairness));
    return (share.weight > 0 ? share.weight * logMean : 0) - share.slowness - share.penalty;
}

double
PlanGoal::GetLogMean(const WifiResult& result) const
{
    Share all;
    for (const Share& share : Split(result))
    {
        all += {share.weight, share.utility, share.slowness};
    }
    return GetScore(all) / all.weight;
}

void
PlanGoal::UpdateMultipliers(const std::vector<WifiResult>& results, double margin)
{
    std::vector<double> sums(m_limits.size());
    for (const WifiResult& result : results)
    {
        std::transform(sums.begin(),
                       sums.end(),
                       GetExcesses(result).begin(),
                       sums.begin(),
                       std::plus<>());
    }
    for (std::size_t i = 0; i < m_limits.size(); ++i)
    {
        Limit& limit = m_limits[i];
        const double excess = sums[i] / results.size() + GetMargin(limit, margin);
        limit.multiplier = std::clamp(
            (1 + limit.multiplier) * std::exp(std::clamp(MULTIPLIER_GAIN * excess, -0.5, 0.5)) - 1,
            0.0,
            1e6);
    }
}

bool
PlanGoal::Meets(const WifiResult& result, double margin) const
{
    const auto isMet = [&](const Limit& limit, double excess) {
        return limit.kind >= Limit::BEACONS ||
               excess + std::max(0.0, GetMargin(limit, margin)) <= 0;
    };
    return std::equal(m_limits.begin(), m_limits.end(), GetExcesses(result).begin(), isMet);
}

bool
PlanGoal::KeepsStations(const WifiResult& result) const
{
    const auto isMet = [](const Limit& limit, double excess) {
        return limit.kind < Limit::BEACONS || excess <= 0;
    };
    return std::equal(m_limits.begin(), m_limits.end(), GetExcesses(result).begin(), isMet);
}

std::string
PlanGoal::DescribeMiss(const WifiResult& result) const
{
    // The limits of the flows come first.
    const std::vector<double> excesses = GetExcesses(result);
    const auto isOfFlow = [](const Limit& limit) { return limit.kind < Limit::BEACONS; };
    const auto end = excesses.begin() + std::count_if(m_limits.begin(), m_limits.end(), isOfFlow);
    const auto worst =
        m_limits.begin() + (std::max_element(excesses.begin(), end) - excesses.begin());
    const auto name = [this](uint32_t node) { return Quote(m_site.nodes[node].name); };
    const uint32_t index = worst->index;
    const std::vector<uint32_t>& path = m_site.traffic.flows[index].path;
    const bool isLate = worst->kind == Limit::DELAY;
    return "the flow from " + name(path.front()) + " to " + name(path.back()) + " has " +
           FormatNumber((isLate ? result.GetFlowDelays(m_percentile) : result.flowMbps)[index], 3) +
           (isLate ? " slots of delay, for at most " : " Mb/s, for at least ") +
           FormatNumber(worst->bound, 3);
}

} // namespace pcsma
