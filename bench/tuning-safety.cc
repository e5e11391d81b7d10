// SPDX-License-Identifier: GPL-2.0-only

// The tuner beside no tuner, in the random scenarios of the suite pcsma-robustness.

#include "bench/random-safety.h"
#include "bench/tuning-bench.h"

namespace pcsma::bench
{

void
CompareSafety(const TuningOptions& options)
{
    for (const std::string& policy : options.policies)
    {
        std::printf("%s. ", policy.c_str());
        const auto tune = [&](const ns3::NetDeviceContainer& devices) {
            InstallTuner(devices, policy);
        };
        const auto install = [](const ns3::NodeContainer& nodes) {
            return ns3::tests::InstallRandomMac(nodes, ns3::MicroSeconds(100));
        };
        MeasureSafety({install, tune, 1000, 15, 0}, options.firstSeed, options.nCases);
    }
}

} // namespace pcsma::bench
