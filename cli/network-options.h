// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_NETWORK_OPTIONS_H
#define PCSMA_CLI_NETWORK_OPTIONS_H

#include "cli/shared-options.h"
#include "pcsma-network.h"

/// @file
/// The options that describe a Network.

namespace pcsma
{

/// GRAPH, -p, --format and NetworkFlags(): all that solve, simulate and predict share.
std::vector<Option> NetworkOptions();

/// -T, the flags for traffic and reception, and GraphFileFlags().
std::vector<Option> NetworkFlags();

/// Whether the user gave a flag for traffic or reception, or a collision length.
bool HasTrafficFlags(const Arguments& arguments);

/**
 * Read and check the network. The command must have GraphOperand() and NetworkFlags().
 * @param txSlots the length of every frame, in place of -T
 * @param sinrDb in place of --sinr-threshold. It makes sinr the default rule for --flows.
 */
Network GetNetwork(const Arguments& arguments,
                   std::optional<uint32_t> txSlots = std::nullopt,
                   std::optional<double> sinrDb = std::nullopt);

} // namespace pcsma

#endif // PCSMA_CLI_NETWORK_OPTIONS_H
