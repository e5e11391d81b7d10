// SPDX-License-Identifier: GPL-2.0-only

#include "bench/measure.h"
#include "bench/wifi-bench.h"
#include "dcf/internal/dcf-model.h"
#include "dcf/wifi-stations.h"
#include "pcsma-models.h"
#include "pcsma-wifi-predict.h"

#include <array>
#include <cstdlib>

namespace pcsma::bench
{

namespace
{

double
GetError(const std::vector<double>& mbps, const WifiLabel& label)
{
    double error = 0;
    double total = 0;
    for (std::size_t i = 0; i < mbps.size(); ++i)
    {
        error += std::abs(mbps[i] - label.mbps[i]);
        total += label.mbps[i];
    }
    return error / total;
}

double
GetSlotError(const WifiLabel& label, const DcfCorrection& correction)
{
    const WifiTiming timing = GetWifiTiming(label.wifi);
    const Network network = PrepareForWifi(label.trial.network, timing, label.trial.windows);
    DcfModel model(network, timing, MakeModel("auto"), correction);
    return GetError(model.Evaluate(label.trial.windows).mbps, label);
}

} // namespace

void
MeasureAccuracy(const WifiRuns& runs)
{
    std::printf("NMAE on %s, against %g s of ns-3's Wi-Fi\n", runs.kind.c_str(), runs.seconds);
    std::printf(
        "  seed links  predicted        slot model  the run's noise  5 s of it / a prediction\n");
    const char* modelName = std::getenv("PCSMA_BENCH_MODEL");
    const auto model = MakeModel(modelName != nullptr ? modelName : "auto");
    std::array<double, 4> means{};
    const auto print = [](const std::array<double, 4>& row) {
        std::printf(" %9.1f%% %16.1f%% %15.1f%% %25.0f\n",
                    100 * row[0],
                    100 * row[1],
                    100 * row[2],
                    row[3]);
        std::fflush(stdout);
    };
    for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
    {
        const WifiLabel label = MakeLabel(runs.kind, seed, runs.seconds);
        const auto predict = [&](bool mayReplay) {
            return PredictWifi(label.trial.network,
                               label.wifi,
                               label.trial.windows,
                               model,
                               mayReplay);
        };
        const std::array<double, 4> row{GetError(predict(true).mbps, label),
                                        GetError(predict(false).mbps, label),
                                        label.noise,
                                        5 * label.cost / MeasureSeconds([&] { predict(true); })};
        std::printf("  %4lu %5zu", seed, label.flowMbps.size());
        print(row);
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            means[i] += row[i] / runs.nLayouts;
        }
    }
    std::printf("  %-10s", "mean");
    print(means);
}

void
FitCorrection(const WifiRuns& runs)
{
    const std::string suffix = runs.kind == "a" ? "" : "-" + runs.kind;
    std::vector<WifiLabel> labels;
    for (const std::string& access : {"-dcf" + suffix, "-fixed" + suffix})
    {
        for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
        {
            labels.push_back(MakeLabel("graph" + access, seed, runs.seconds));
        }
        labels.push_back(MakeLabel("clique" + access, 8, runs.seconds));
    }
    std::printf("Mean NMAE by pause (down) and collision slots (across)\n     ");
    const std::vector<double> lengths = {0, -1, -2, -3, -4, -5};
    for (const double slots : lengths)
    {
        std::printf("%7g", slots);
    }
    for (int pause = 0; pause <= 12; pause += 2)
    {
        std::printf("\n%5d", pause);
        for (const double slots : lengths)
        {
            double total = 0;
            for (const WifiLabel& label : labels)
            {
                total += GetSlotError(label, {1.0 * pause, slots});
            }
            std::printf("%6.2f%%", 100 * total / labels.size());
        }
    }
    std::printf("\n");
}

} // namespace pcsma::bench
