// SPDX-License-Identifier: GPL-2.0-only

// Predictions and tuning beside ns-3's own 802.11. With no arguments it runs one small layout of
// each part. A simulated second of 20 links takes about five seconds.

#include "base/text.h"
#include "bench/wifi-bench.h"
#include "pcsma-error.h"

#include <cmath>
#include <iostream>

namespace pcsma::bench
{

namespace
{

constexpr const char* USAGE = R"(usage: pcsma-wifi-bench [PART KIND FIRST-SEED LAYOUTS SECONDS]
  accuracy             graph or plane, then -dcf or -fixed, and perhaps -n or -ax, and -rts
  fit                  a, or n, which has no aggregation
  tuner, tuner2        graph, plane, clique, ax-down, ax-up, ax-ideal, tcp or minstrel
  safety               random, or growing
  optimize, optimize2  graph, plane or clique
  sites                mixed, or wide for channels of 20 to 80 MHz; and perhaps -up, for uplink
  plans                one or three channels, and perhaps -up
  live                 one, or one-up
  scale                predict or plan, and perhaps -three for three channels
A part that ends in 2 sets only windows of 2^k - 1. PCSMA_BENCH_CACHE names a folder that keeps
ns-3's untuned runs, and PCSMA_BENCH_MODEL the weights that correct the slot model.)";

void
Run(const std::vector<std::string>& words)
{
    if (words.empty())
    {
        MeasureAccuracy({"graph-dcf", 3, 1, 1});
        MeasureAccuracy({"plane-dcf", 3, 1, 1});
        MeasureGains({"plane", 3, 1, 1}, "tuner");
        return;
    }
    const auto getNumber = [&words](std::size_t place) {
        const double number = words.size() == 5 ? ParseNumber(words[place]).value_or(0) : 0;
        return number > 0 && number < 1e6 ? number : throw InputError(USAGE);
    };
    const auto getCount = [&](std::size_t place) {
        return static_cast<uint64_t>(std::ceil(getNumber(place)));
    };
    const double seconds = getNumber(4);
    const WifiRuns runs{words[1], getCount(2), getCount(3), seconds};
    if (words[0] == "accuracy")
    {
        MeasureAccuracy(runs);
    }
    else if (IsOneOf(words[0], {"sites", "plans", "scale"}))
    {
        (words[0] == "sites"   ? MeasureSites
         : words[0] == "plans" ? MeasurePlans
                               : MeasureScale)(runs);
    }
    else if (words[0] == "live")
    {
        MeasureSiteTuner(runs);
    }
    else if (words[0] == "fit")
    {
        FitCorrection(runs);
    }
    else if (words[0] == "safety")
    {
        MeasureWifiSafety(runs);
    }
    else if (IsOneOf(words[0], {"tuner", "tuner2", "optimize", "optimize2"}))
    {
        MeasureGains(runs, words[0]);
    }
    else
    {
        throw InputError(USAGE);
    }
}

} // namespace

} // namespace pcsma::bench

int
main(int argc, char* argv[])
{
    try
    {
        pcsma::bench::Run({argv + 1, argv + argc});
    }
    catch (const pcsma::InputError& error)
    {
        std::cerr << error.what() << '\n';
        return 2;
    }
    return 0;
}
