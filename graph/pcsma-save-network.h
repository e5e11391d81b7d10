// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SAVE_NETWORK_H
#define PCSMA_SAVE_NETWORK_H

#include "pcsma-network.h"

namespace pcsma
{

/**
 * Write @p prefix followed by ".graphml", ".nodes.csv" and, if there are flows, ".flows.csv".
 * @param p each node's attempt probability
 * @return the arguments with which `pcsma predict`, or any other command, reads them
 * @throws InputError for a bad network or p, for links' losses, which no file holds, or if a file
 *         cannot be written
 */
std::vector<std::string> SaveNetwork(const Network& network,
                                     const std::vector<double>& p,
                                     const std::string& prefix);

} // namespace pcsma

#endif // PCSMA_SAVE_NETWORK_H
