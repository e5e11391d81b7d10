// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_RADIO_H
#define PCSMA_RADIO_H

#include "pcsma-network.h"

namespace pcsma
{

/// Log-distance path loss, with ns-3's defaults.
struct Radio
{
    double txPowerDbm{16.0206};
    double referenceLossDb{46.6777}; ///< at 1 m and nearer
    double exponent{3};              ///< positive
};

/// A signal this far below both the noise and the sensing threshold is dropped.
constexpr double NEGLIGIBLE_DB = 10;

/// The weakest power that counts under @p reception.
double GetFloorDbm(const Reception& reception);

/**
 * Put @p network under the SINR rule, with the given received powers in dBm, less those below
 * GetFloorDbm(). Its graph keeps its nodes, and now joins those that decode each other.
 * Set the thresholds first. A pair that is listed one way only is taken to be alike both ways.
 */
void SetPowers(Network& network, std::vector<LinkValue> powers);

/**
 * SetPowers() from the positions of the network's graph, in time linear in the pairs that count.
 * @throws InputError without positions, or for an exponent that is not positive
 * @throws LimitError when too many pairs count
 */
void SetRadio(Network& network, const Radio& radio = {});

} // namespace pcsma

#endif // PCSMA_RADIO_H
