// SPDX-License-Identifier: GPL-2.0-only

#include "bench/measure.h"
#include "bench/wifi-bench.h"
#include "pcsma-error.h"
#include "pcsma-models.h"
#include "pcsma-wifi-predict.h"
#include "pcsma-wifi-simulate.h"
#include "solver/internal/dcf-model.h"
#include "solver/wifi-stations.h"
#include "test/support/wifi-trials.h"

#include <numeric>

namespace pcsma::bench
{

namespace
{

/// A layout, and what ns-3's Wi-Fi made of it.
struct Label
{
    test::WifiTrial trial;
    Wifi wifi;
    std::vector<double> mbps;
    double noise; ///< the NMAE that the run's own spread would give to a perfect model
    double cost;  ///< seconds of processor time for each that is simulated
};

/// @param kind as "graph-dcf", "plane-fixed" or "plane-dcf-ax"; a clique has as many links as its
/// seed
Label
MakeLabel(const std::string& kind, uint64_t seed, double seconds)
{
    const auto has = [&kind](const char* word) { return kind.find(word) != std::string::npos; };
    if (has("graph") + has("plane") + has("clique") != 1 || has("dcf") == has("fixed"))
    {
        throw InputError("there are no layouts of the kind " + kind);
    }
    Label label{test::MakeWifiTrial(has("plane"), seed), {}, {}, 0, 0};
    if (has("clique"))
    {
        label.trial = {MakeNetwork(MakeClique(seed), 1), std::vector<uint32_t>(seed, 15)};
        label.trial.network.traffic.retries = DCF_RETRIES;
    }
    if (has("dcf"))
    {
        label.trial.windows.clear();
    }
    label.wifi = has("-ax")  ? Wifi{"802.11ax", 86}
                 : has("-n") ? Wifi{"802.11n", 65, 1500, false, 1}
                             : Wifi();
    label.wifi.hasRts = has("rts");

    const std::string name = kind + "-" + std::to_string(seed) + "-" + std::to_string(seconds);
    label.mbps = Remember(name, [&] {
        const double start = GetCpuSeconds();
        WifiResult result = ns3::PcsmaWifiSimulate(label.trial.network,
                                                   label.wifi,
                                                   label.trial.windows,
                                                   seconds,
                                                   1);
        const double cost = (GetCpuSeconds() - start) / (1.1 * seconds);
        const auto sum = [](const auto& x) { return std::accumulate(x.begin(), x.end(), 0.0); };
        const double noise = sum(result.halfWidth) / sum(result.mbps) * 0.8 / 2.09; // E|z| over t
        result.mbps.insert(result.mbps.end(), {noise, cost});
        return result.mbps;
    });
    label.cost = label.mbps.back();
    label.noise = label.mbps.end()[-2];
    label.mbps.resize(label.mbps.size() - 2);
    return label;
}

double
GetError(const std::vector<double>& mbps, const Label& label)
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

/// The error of the slot model, whatever PredictWifi() would choose.
double
GetSlotError(const Label& label, const DcfCorrection& correction)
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
        "  seed links  predicted  slot model alone  the run's noise  5 s of it / a prediction\n");
    const auto model = MakeModel("auto");
    for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
    {
        const Label label = MakeLabel(runs.kind, seed, runs.seconds);
        WifiResult result;
        const double seconds = MeasureSeconds([&] {
            result = PredictWifi(label.trial.network, label.wifi, label.trial.windows, model);
        });
        std::printf("  %4lu %5zu %9.1f%% %16.1f%% %15.1f%% %25.0f\n",
                    seed,
                    result.flowMbps.size(),
                    100 * GetError(result.mbps, label),
                    100 * GetSlotError(label, {}),
                    100 * label.noise,
                    5 * label.cost / seconds);
        std::fflush(stdout);
    }
}

void
FitCorrection(const WifiRuns& runs)
{
    const std::string suffix = runs.kind == "a" ? "" : "-" + runs.kind;
    std::vector<Label> labels;
    for (const std::string access : {"-dcf", "-fixed"})
    {
        for (uint64_t seed = runs.firstSeed; seed < runs.firstSeed + runs.nLayouts; ++seed)
        {
            labels.push_back(MakeLabel("graph" + access + suffix, seed, runs.seconds));
        }
        labels.push_back(MakeLabel("clique" + access + suffix, 8, runs.seconds));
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
            for (const Label& label : labels)
            {
                total += GetSlotError(label, {1.0 * pause, slots});
            }
            std::printf("%6.2f%%", 100 * total / labels.size());
        }
    }
    std::printf("\n");
}

} // namespace pcsma::bench
