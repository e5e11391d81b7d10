// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_WIFI_OPTIONS_H
#define PCSMA_CLI_WIFI_OPTIONS_H

#include "cli/arguments.h"
#include "io/report.h"
#include "pcsma-optimizer.h"
#include "pcsma-wifi.h"

/// @file
/// --wifi and its flags, and what the commands do with them.

namespace pcsma
{

struct Recipe;

/// The flags of predict and simulate.
std::vector<Option> WifiFlags();

/// The flags of generate.
std::vector<Option> WifiLabelFlags();

/// The flags of optimize, but for --rate, which has another meaning there too.
std::vector<Option> WifiOptimizeFlags();

/**
 * Whether --wifi was given.
 * @param flags the command's, from above
 * @throws InputError for one of them without it
 */
bool HasWifi(const Arguments& arguments, const std::vector<Option>& flags);

/// The network, under a rule that suits 802.11. The command must have NetworkFlags() and -p.
Network GetWifiNetwork(const Arguments& arguments);

Wifi GetWifi(const Arguments& arguments);

/// --cw, or none for plain DCF.
std::vector<uint32_t> GetWindows(const Arguments& arguments, const Graph& graph);

/// The columns and keys that all three commands share. It prints the result's warnings.
Report ReportWifi(const Network& network,
                  const Wifi& wifi,
                  const WifiResult& result,
                  double seconds);

Report AnswerWifiPredict(const Arguments& arguments,
                         const std::shared_ptr<const ThroughputModel>& model);

/// @throws InputError in a build without ns-3's Wi-Fi
Report AnswerWifiSimulate(const Arguments& arguments, uint64_t slots, uint64_t run);

/// @param network from GetWifiNetwork()
Report AnswerWifiOptimize(const Arguments& arguments,
                          const Network& network,
                          const OptimizerOptions& goal,
                          const std::shared_ptr<const ThroughputModel>& model);

/// Give @p recipe the frames of 802.11, and labels from ns-3's Wi-Fi.
void LabelByWifi(const Arguments& arguments, Recipe& recipe);

} // namespace pcsma

#endif // PCSMA_CLI_WIFI_OPTIONS_H
