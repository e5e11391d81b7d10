// SPDX-License-Identifier: GPL-2.0-only

// Tuners beside the best static p, over the second half of 40 s.

#include "bench/measure.h"
#include "bench/tuning-bench.h"
#include "pcsma-flow-helper.h"
#include "pcsma-helper.h"
#include "pcsma-utility.h"

#include "ns3/config.h"
#include "ns3/simulator.h"

#include <fstream>
#include <iterator>

namespace pcsma::bench
{

namespace
{

using Values = std::vector<double>;

struct Result
{
    double rate{0}; ///< the geometric mean over the flows
    Values p;       ///< the mean of each node's
};

/// @param policy empty for none
Result
Run(const Network& network, const std::string& policy, const Values& p = {})
{
    constexpr int N_PERIODS = 20;
    // A case with a retry limit is sent as real packets, whose paths a tuner has to find.
    const bool hasPackets = network.traffic.retries.has_value();
    const ns3::NetDeviceContainer devices = InstallCase(network, hasPackets);
    ns3::PcsmaStatsHelper stats(devices, ns3::Seconds(N_PERIODS), ns3::Seconds(2 * N_PERIODS));
    if (hasPackets)
    {
        ns3::PcsmaFlowHelper flows(devices, network.traffic.flows);
        flows.AssignStreams(devices.GetN());
        flows.AddTo(stats);
    }
    if (!p.empty())
    {
        ns3::PcsmaHelper::SetProbabilities(devices, p);
    }
    if (!policy.empty())
    {
        InstallTuner(devices, policy);
    }
    Result result{0, Values(devices.GetN())};
    for (int period = 0; period < N_PERIODS; ++period)
    {
        ns3::Simulator::Schedule(ns3::Seconds(20.05 + period), [&] {
            for (uint32_t i = 0; i < devices.GetN(); ++i)
            {
                result.p[i] +=
                    ns3::DynamicCast<ns3::PcsmaNetDevice>(devices.Get(i))->GetProbability() /
                    N_PERIODS;
            }
        });
    }
    ns3::Simulator::Stop(ns3::Seconds(2 * N_PERIODS));
    ns3::Simulator::Run();
    const double halfFrame = 0.5 * network.frames.txSlots[0] / 2e5;
    Values rates;
    for (const ns3::PcsmaFlowStats& flow : stats.GetStats().flows)
    {
        rates.push_back(std::max(flow.throughput.mean, halfFrame));
    }
    result.rate = GetGeometricMean(rates);
    ns3::Simulator::Destroy();
    return result;
}

/// The search is the dear part, so its result may be kept in the file at @p path.
Hindsight
Recall(const std::string& path, const Network& network, std::vector<Values> starts)
{
    Hindsight best;
    std::ifstream input(path);
    input >> best.singleP;
    best.p.assign(std::istream_iterator<double>(input), {});
    if (best.p.size() != network.graph.GetNNodes())
    {
        best = SearchOffline(network, std::move(starts));
        std::ofstream output(path);
        output << best.singleP << '\n';
        std::copy(best.p.begin(), best.p.end(), std::ostream_iterator<double>(output, "\n"));
    }
    return best;
}

} // namespace

void
CompareIntervals(const TuningOptions& options)
{
    std::printf("The rate at an Interval of 20 and 500 ms, in percent of that at 100 (target: 97 "
                "to 103)\n");
    for (const std::string& kind : options.kinds)
    {
        for (const std::string& policy : options.policies)
        {
            const auto run = [&](int milliseconds) {
                ns3::Config::SetDefault("ns3::PcsmaTuner::Interval",
                                        ns3::TimeValue(ns3::MilliSeconds(milliseconds)));
                Values rates(options.nCases);
                for (uint32_t i = 0; i < options.nCases; ++i)
                {
                    rates[i] =
                        Run(DrawCase(kind, options.firstSeed + i, options.maxNodes), policy).rate;
                }
                return GetGeometricMean(rates);
            };
            const double usual = run(100) / 100;
            std::printf("%-8s%-12s%8.1f%8.1f\n",
                        kind.c_str(),
                        policy.c_str(),
                        run(20) / usual,
                        run(500) / usual);
        }
    }
}

void
CompareKinds(const TuningOptions& options)
{
    std::printf("Percent of the best static p per node: mean, least; then the least percent of the "
                "best single p\n%-8s%8s",
                "kind",
                "single p");
    for (const std::string& policy : options.policies)
    {
        std::printf("%20s", policy.c_str());
    }
    std::printf("\n");
    for (const std::string& kind : options.kinds)
    {
        Values singles;
        std::vector<Values> shares(options.policies.size());
        Values leads(options.policies.size(), HUGE_VAL);
        for (uint32_t seed = options.firstSeed; seed < options.firstSeed + options.nCases; ++seed)
        {
            const Network network = DrawCase(kind, seed, options.maxNodes);
            Values rates;
            std::vector<Values> starts;
            for (const std::string& policy : options.policies)
            {
                const Result result = Run(network, policy);
                rates.push_back(result.rate);
                starts.push_back(result.p);
            }
            const uint32_t nNodes = network.graph.GetNNodes();
            const std::string name =
                kind + "-" + std::to_string(seed) + "-" + std::to_string(nNodes);
            const Hindsight best =
                Recall(options.cache.empty() ? "" : options.cache + "/" + name, network, starts);
            const double single = Run(network, "", Values(nNodes, best.singleP)).rate;
            const double top = std::max(single, Run(network, "", best.p).rate);
            singles.push_back(100 * single / top);
            for (std::size_t i = 0; i < rates.size(); ++i)
            {
                shares[i].push_back(100 * rates[i] / top);
                leads[i] = std::min(leads[i], 100 * rates[i] / single);
            }
            if (options.isVerbose)
            {
                std::printf("  %-16s T %2u: %5.1f",
                            name.c_str(),
                            network.frames.txSlots[0],
                            singles.back());
                for (const Values& share : shares)
                {
                    std::printf(" %5.1f", share.back());
                }
                std::printf("\n");
            }
        }
        std::printf("%-8s%8.1f", kind.c_str(), GetGeometricMean(singles));
        for (std::size_t i = 0; i < shares.size(); ++i)
        {
            std::printf("%8.1f%6.1f%6.1f",
                        GetGeometricMean(shares[i]),
                        *std::min_element(shares[i].begin(), shares[i].end()),
                        leads[i]);
        }
        std::printf("\n");
        std::fflush(stdout);
    }
}

} // namespace pcsma::bench
