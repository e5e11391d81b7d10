// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Checked predictions against long runs of the MAC. doc/checking.rst has the results.

#include "measure.h"
#include "pcsma-models.h"
#include "pcsma-simulate.h"
#include "predict-bench.h"
#include "solver/predict/measure.h"
#include "test/support/unseen-networks.h"

#include <map>

namespace pcsma::bench
{
namespace
{

/// Means over networks. A wild answer counts as 100% off.
struct Row
{
    static constexpr std::array
        COLUMNS{"analytic", "model", "answer", "stated", "engine", "warned", "silent"};

    void Add(const std::array<double, COLUMNS.size()>& figures)
    {
        ++count;
        for (std::size_t i = 0; i < figures.size(); ++i)
        {
            sums[i] += std::min(figures[i], 1.0);
        }
    }

    void Print(const std::string& name) const
    {
        std::printf("%-22s %5d", name.c_str(), count);
        for (double sum : sums)
        {
            std::printf(" %8.2f", 100 * sum / count);
        }
        std::printf("\n");
    }

    int count{0};
    std::array<double, COLUMNS.size()> sums{};
};

} // namespace

Prediction
SimulateLong(const TrafficCase& drawn, uint64_t run, double leastFrames)
{
    const double txSlots = drawn.network.frames.GetCommonLength().value_or(20);
    const auto simulate = [&](double frames) {
        return ns3::PcsmaSimulate(drawn.network, drawn.p, std::lround(frames * txSlots), run);
    };
    double rate = 0;
    for (const ns3::PcsmaFlowStats& flow : simulate(1e4).flows)
    {
        rate += flow.throughput.mean / static_cast<double>(drawn.network.traffic.flows.size());
    }
    const ns3::PcsmaStats stats = simulate(std::clamp(5000 / rate, leastFrames, 1e6));
    Prediction truth{stats.GetThroughput()};
    for (const ns3::PcsmaFlowStats& flow : stats.flows)
    {
        truth.flowThroughput.push_back(flow.throughput.mean);
    }
    return truth;
}

void
RunFamilies(const std::string& name, uint64_t seed)
{
    constexpr int N_DRAWS = 6;
    const auto model = MakeModel(name);
    std::map<std::string, Row> rows;
    const auto judge = [&](const TrafficCase& drawn, std::vector<std::string> groups) {
        const Prediction truth = SimulateLong(drawn, seed);
        Predictor predictor(drawn.network, model);
        const Estimate estimate = Predict(predictor, drawn.p);
        const double error = GetNmae(estimate.prediction, truth);
        const bool hasWarned = !estimate.warnings.empty();
        const double stated = estimate.error;
        groups.emplace_back(hasWarned       ? "warned"
                            : stated < 0.01 ? "stated: 0 to 1%"
                            : stated < 0.02 ? "stated: 1 to 2%"
                                            : "stated: 2 to 5%");
        const std::array figures{GetNmae(Predictor(drawn.network).Evaluate(drawn.p), truth),
                                 GetNmae(predictor.Evaluate(drawn.p), truth),
                                 error,
                                 stated,
                                 estimate.method == "engine" ? 1.0 : 0,
                                 hasWarned ? 1.0 : 0,
                                 !hasWarned && error > 0.06 ? 1.0 : 0};
        for (const std::string& group : groups)
        {
            rows[group].Add(figures);
        }
    };

    Random random(seed);
    for (std::size_t i = 0; i < test::FAMILIES.size(); ++i)
    {
        const std::string family = test::FAMILIES[i];
        for (const test::TrafficKind& kind : test::TRAFFIC_KINDS)
        {
            for (int draw = 0; draw < N_DRAWS; ++draw)
            {
                judge(test::DrawUnseen(family, kind, random),
                      {"family: " + family,
                       std::string("traffic: ") + kind.name,
                       i < test::N_UNSEEN_FAMILIES ? "all unseen families" : "all seen families"});
            }
        }
    }
    for (int draw = 0; draw < 5 * N_DRAWS; ++draw)
    {
        judge(test::DrawPairs(random), {"traffic: SINR pairs"});
    }

    std::printf(
        "Percent: NMAE of the analytic model, the corrected one and the checked answer; the error\n"
        "stated; answers by the engine, with a warning, and over 6%% off without one.\n%28s",
        "");
    for (const char* column : Row::COLUMNS)
    {
        std::printf(" %8s", column);
    }
    std::printf("\n");
    for (const auto& [group, row] : rows)
    {
        row.Print(group);
    }
}

} // namespace pcsma::bench
