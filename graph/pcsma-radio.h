// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_RADIO_H
#define PCSMA_RADIO_H

#include "pcsma-network.h"

#include <functional>

namespace pcsma
{

/// Log-distance path loss, with ns-3's defaults.
struct Radio
{
    double txPowerDbm{16.0206};
    double referenceLossDb{46.6777}; ///< at 1 m and nearer
    double exponent{3};              ///< positive
    double lossPerMetreDb{0};        ///< on top of that, for walls; at least 0

    /// The loss between two points.
    double GetLossDb(const Position& a, const Position& b) const;
};

/// A signal this far below both the noise and the sensing threshold is dropped.
constexpr double NEGLIGIBLE_DB = 60;

/// The senders that each receiver tells apart, unless more of them are strong.
constexpr uint32_t DEFAULT_SOURCES = 512;

/**
 * Put @p network under the SINR rule, with the given received powers in dBm. Its graph keeps its
 * nodes, and now joins those that decode each other. Set the thresholds first.
 * A pair that is listed one way only is taken to be alike both ways.
 */
void SetPowers(Network& network, std::vector<LinkValue> powers);

/// The dBm at which one node receives another.
using PowerFunction = std::function<double(uint32_t from, uint32_t to)>;

/**
 * SetPowers() for placed nodes, at a cost per node that does not grow with their number.
 *
 * With up to @p nSources other nodes, each pair has its own power. With more, a receiver pools
 * distant senders that lie close together: one of them, picked at random, bears the power of all.
 * That keeps the far field's mean, which is too large to drop, but makes it more uneven. Each
 * pool stays 10 dB below the least power that is sensed or decoded.
 * @throws InputError unless the network's graph has finite positions
 * @throws LimitError when that leaves more than 20 million pairs
 */
void SamplePowers(Network& network,
                  const PowerFunction& getDbm,
                  uint32_t nSources = DEFAULT_SOURCES);

/**
 * SamplePowers() for nodes that all have this radio.
 * @throws InputError also for an exponent that is not positive
 */
void SetRadio(Network& network, const Radio& radio = {}, uint32_t nSources = DEFAULT_SOURCES);

} // namespace pcsma

#endif // PCSMA_RADIO_H
