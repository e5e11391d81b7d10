// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SHAPES_H
#define PCSMA_SHAPES_H

#include <cstddef>

namespace pcsma
{

constexpr std::size_t WIDTH = 64;      ///< channels of a node's state
constexpr std::size_t HEAD_WIDTH = 32; ///< channels of the head's hidden layer

/// The constants of the extended D-GCN, whose equations are in doc/surrogate.rst.
namespace extended
{

constexpr std::size_t FEATURES = 8;
constexpr std::size_t GATES = 16; ///< per directed edge; gate g scales each channel c = g mod 16

// The columns of a layer's projection.
constexpr std::size_t SELF = 0;
constexpr std::size_t MESSAGE = SELF + WIDTH;
constexpr std::size_t SENDER_BIAS = MESSAGE + WIDTH;
constexpr std::size_t RECEIVER_BIAS = SENDER_BIAS + GATES;
constexpr std::size_t SENDER_SCALE = RECEIVER_BIAS + GATES;
constexpr std::size_t RECEIVER_SCALE = SENDER_SCALE + GATES;
constexpr std::size_t PROJECTION = RECEIVER_SCALE + GATES;

/// In a two-hop layer a message is also scaled by this times the sum over the common neighbours.
constexpr float TWO_HOP_SCALE = 0.25F;

constexpr std::size_t FINDINGS = 4; ///< of a Census, for each node
constexpr double MAX_FACTOR = 8;    ///< on a node's offer to it; an untrained network gives 1

// The head's outputs. A network without a census has only the first.
constexpr std::size_t EXPONENT = 0;
constexpr std::size_t COUNTED_EXPONENT = 1; ///< in its place, for a node that is counted
constexpr std::size_t ROOM_EXPONENT = 2;    ///< less 1
constexpr std::size_t OUTPUTS = 3;

// Factors on p that keep -log(1 - p) finite at p = 1.
constexpr double FEATURE_SHRINK = 0.999;     ///< in the features, which must stay moderate
constexpr double SILENCE_SHRINK = 1 - 1e-12; ///< in the known factor, which must stay exact

/// The cap on log(throughput / p), so that p = 0 never meets an infinity.
constexpr double MAX_LOG_GAIN = 60;

} // namespace extended

} // namespace pcsma

#endif // PCSMA_SHAPES_H
