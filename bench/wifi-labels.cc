// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "bench/measure.h"
#include "bench/wifi-bench.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-wifi-simulate.h"

#include <fstream>
#include <iterator>
#include <numeric>

namespace pcsma::bench
{

std::vector<double>
Remember(const std::string& name, const std::function<std::vector<double>()>& run)
{
    const char* folder = std::getenv("PCSMA_BENCH_CACHE");
    if (folder == nullptr)
    {
        return run();
    }
    const std::string path = folder + ("/" + name);
    if (std::ifstream known{path})
    {
        return {std::istream_iterator<double>(known), {}};
    }
    AtomicFile file(path);
    std::vector<double> values = run();
    for (const double value : values)
    {
        file.Write(FormatNumber(value) + "\n");
    }
    file.Commit();
    return values;
}

WifiLabel
MakeLabel(const std::string& kind, uint64_t seed, double seconds)
{
    const auto has = [&kind](const char* word) { return kind.find(word) != std::string::npos; };
    if (has("graph") + has("plane") + has("clique") != 1 || has("dcf") == has("fixed"))
    {
        throw InputError("there are no layouts of the kind " + kind);
    }
    WifiLabel label{test::MakeWifiTrial(has("plane"), seed)};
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
    const std::vector<double> all = Remember(name, [&] {
        const double start = GetCpuSeconds();
        WifiResult result = ns3::PcsmaWifiSimulate(label.trial.network,
                                                   label.wifi,
                                                   label.trial.windows,
                                                   seconds,
                                                   1);
        const double cost = (GetCpuSeconds() - start) / (1.1 * seconds);
        const auto sum = [](const auto& x) { return std::accumulate(x.begin(), x.end(), 0.0); };
        const double noise = sum(result.halfWidth) / sum(result.mbps) * 0.8 / 2.09; // E|z| over t
        result.mbps.insert(result.mbps.end(), result.flowMbps.begin(), result.flowMbps.end());
        result.mbps.insert(result.mbps.end(), {noise, cost});
        return result.mbps;
    });
    const auto flows = all.begin() + label.trial.network.graph.GetNNodes();
    label.mbps.assign(all.begin(), flows);
    label.flowMbps.assign(flows, all.end() - 2);
    label.noise = all.end()[-2];
    label.cost = all.back();
    return label;
}

} // namespace pcsma::bench
