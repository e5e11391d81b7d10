// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_TUNING_BENCH_H
#define PCSMA_BENCH_TUNING_BENCH_H

#include "pcsma-network.h"

#include "ns3/net-device-container.h"

#include <string>
#include <vector>

namespace pcsma::bench
{

/// What the command line asks for.
struct TuningOptions
{
    std::vector<std::string> kinds;
    std::vector<std::string> policies;
    uint32_t firstSeed{0};
    uint32_t nCases{0};
    uint32_t maxNodes{0};
    std::string cache; ///< a folder for the results of the offline searches, or empty
    bool isVerbose{false};
};

/// The best static choices for one network.
struct Hindsight
{
    double singleP{0};
    std::vector<double> p;
};

/// The network of one kind and seed: 12 to @p maxNodes nodes, and T from 5 to 20.
Network DrawCase(const std::string& kind, uint32_t seed, uint32_t maxNodes);

/// Search by simulation, from the best of @p starts and the best single p.
Hindsight SearchOffline(const Network& network, std::vector<std::vector<double>> starts);

/// @param policy "unlearning", "distributed", "deaf", or the name of a model
void InstallTuner(const ns3::NetDeviceContainer& devices, const std::string& policy);

/// The network on a new channel, with fixed streams; without its flows if @p isIdle.
ns3::NetDeviceContainer InstallCase(const Network& network, bool isIdle = false);

void CompareKinds(const TuningOptions& options);
void CompareIntervals(const TuningOptions& options);
void CompareRecovery(const TuningOptions& options);
void CompareTcp(const TuningOptions& options);
void CompareSafety(const TuningOptions& options);
void CompareDelays(const TuningOptions& options);
void CompareBounds(const TuningOptions& options);
void CompareCost(const TuningOptions& options);

} // namespace pcsma::bench

#endif // PCSMA_BENCH_TUNING_BENCH_H
